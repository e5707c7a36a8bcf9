"""Workbooks: choosing the sheet, and reading it with calamine."""

from __future__ import annotations

import io
import warnings
from typing import Any

import python_calamine as calamine

from .._base.errors import Error, InputError, InputWarning
from .._base.messages import some
from . import biff, ods, xlsx
from .grid import Grid, Origin
from .header import SEARCHED_ROWS, Matcher
from .survey import Survey, unpack


def grid(data: bytes, name: str, wanted: str | int | None, matcher: Matcher) -> Grid:
    try:
        surveys = _surveys(data, name)
        with calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            surveys = _renamed(surveys, book.sheet_names)
            sheet = _choose(book, name, wanted, matcher, surveys)
            found = surveys[sheet.name]
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            found.merged = found.merged or sheet.merged_cell_ranges or []
        origin = Origin(name, sheet.name)
        found.apply(rows, origin)
    except (Error, Warning, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"{name} is damaged, has a password, or is not a workbook ({error}). "
            "Open it in a spreadsheet, and save it as xlsx or CSV."
        ) from None
    return Grid(origin, rows, range(1, len(rows) + 1), found.merged)


def _surveys(data: bytes, name: str) -> dict[str, Survey]:
    """What is known of each sheet, by its name."""
    if not data.startswith(b"PK"):
        return biff.survey(data, name)
    parts = unpack(data, name)
    if "xl/workbook.xml" in parts:
        return xlsx.survey(parts)
    if "content.xml" in parts:
        return ods.survey(parts, name)
    raise InputError(f"{name} is an archive, but not an xlsx or ods workbook. Save it as xlsx.")


def _renamed(surveys: dict[str, Survey], titles: list[str]) -> dict[str, Survey]:
    """By calamine's names, which an old code page or an entity may make differ from ours."""
    if len(set(titles)) < len(titles):
        raise ValueError("two sheets have one name")
    if len(titles) == len(surveys) and set(titles) != surveys.keys():
        return dict(zip(titles, surveys.values(), strict=True))
    return surveys


def _choose(
    book: calamine.CalamineWorkbook,
    name: str,
    wanted: str | int | None,
    matcher: Matcher,
    surveys: dict[str, Survey],
) -> calamine.CalamineSheet:
    def load(title: str) -> calamine.CalamineSheet:
        # With no survey, errors would pass for empty cells, and struck text would count.
        if title not in surveys:
            raise ValueError(f"its sheet {title!r} cannot be found")
        surveys[title].check(origin := Origin(name, title))
        sheet = book.get_sheet_by_name(title)
        if sheet.end is not None:  # Malformed tags may hide a cell from the survey.
            Survey(sheet.end[0] + 1, sheet.end[1] + 1).check(origin)
        return sheet

    listed = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    titles = [s.name for s in listed]
    if wanted is not None:
        found = [t for t in titles if t.strip().casefold() == str(wanted).strip().casefold()]
        if not found and str(wanted).isdecimal() and int(wanted):
            found = titles[int(wanted) - 1 : int(wanted)]
        if not found:
            raise InputError(f"{name} has no sheet {wanted!r}. Its sheets are {some(titles, 30)}.")
        return load(found[0])
    best, rivals, most = None, [], (-1, False)
    for title in [s.name for s in listed if s.visible == calamine.SheetVisibleEnum.Visible]:
        sheet = load(title)
        if sheet.start is None:
            continue
        top = sheet.to_python(nrows=SEARCHED_ROWS)
        score, at = matcher.find(top)
        merit = (score, at + 1 < len(top))
        rivals.append((merit, title))
        if merit > most:
            best, most = sheet, merit
    if best is None:
        raise InputError(f"{name} is empty. It needs a header, and rows under it.")
    equal = [title for merit, title in rivals if merit == most]
    if len(equal) > 1:
        raise InputError(
            f"{name}: the sheets {some(equal, 30)} could each be the table. "
            f'Choose one, as in --sheet "{equal[0]}".'
        )
    if near := [title for merit, title in rivals if 3 <= merit[0] < most[0] and merit[1]]:
        warnings.warn(
            f"{name}: the sheet {best.name!r} was read, and not {some(near)}. Choose with --sheet.",
            InputWarning,
            stacklevel=4,
        )
    return best

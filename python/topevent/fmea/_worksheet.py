"""What every method takes from a worksheet: its items, and the columns that several share."""

from __future__ import annotations

import math
import numbers
import re
import reprlib
import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.messages import some, suggest
from .._sheets import Sheet, read, units, without_totals
from .._sheets.tracked import tracked
from . import _rows
from ._headers import NAMES, Names

Array = NDArray[np.float64]
Columns = dict[str, tuple[str, ...]]  # a key, and the usual headers besides the key itself

ITEMS: Columns = {
    "item": ("component", "sub-assembly", "assembly", "equipment", "name", "item/function", "part"),
    "mode": ("failure mode", "potential failure mode", "failure modes"),
    "subsystem": ("sub-system", "system"),
    "cause": (),
    "effect": (),
    "residual": (),
}
RATE: Columns = {"failure_rate": ("rate", "lambda", "λ", "failures per year", "F")}
DETECTION: Columns = {
    "non_detection": ("D", "not detection", "probability of non-detection", "undetected"),
    "failures": ("number of failures", "failure count"),
    "caught": ("caught faults", "faults caught", "detected faults", "faults detected"),
}
PART: Columns = {"part_cost": ("parts cost", "spare part cost", "material cost")}
_TEXTS = (*NAMES, "residual", "event", "maintenance")

# A header such as "Downtime (days)" names the right column in the wrong unit.
_WRONG_UNITS = {
    "downtime_hours": ("hours", r"d|days?|weeks?|min|minutes?"),
    "repair_days": ("days", r"h|hrs?|hours?|weeks?"),
}
_NOT_YEARLY = re.compile(r"(/|per )[\d ,.^e]*(h|hrs?|hours?|days?|months?)\b|\bfit\b|fpmh", re.I)


class Reading(TypedDict, total=False):
    sheet: str | None
    encoding: str | None
    decimal: str | None
    columns: Mapping[str, str | Sequence[str]] | None


def open_sheet(
    source: Any,
    columns: Columns,
    reading: Reading,
    table: str = "",
    others: Sequence[str] = (),
    matching: type[Names] = Names,
) -> Sheet:
    """Read the worksheet, or its side `table`, whose keys the user writes as TABLE.KEY."""
    if unknown := sorted(set(reading) - set(Reading.__annotations__)):
        raise InputError(f"this method has no option {some(unknown)}")
    rename = {}
    for name, header in (reading.get("columns") or {}).items():
        owner, _, key = str(name).rpartition(".")
        if owner == table and (key in columns or key == "ignore"):
            rename[key] = header
        elif owner == table or not (table or owner in others):
            raise InputError(f"there is no column key {name!r}; choose from {', '.join(columns)}")
    sheet = read(
        source,
        {key: (key, *usual) for key, usual in columns.items()},
        sheet=None if table else reading.get("sheet"),
        encoding=reading.get("encoding"),
        decimal=reading.get("decimal"),
        rename=rename,
        matching=matching,
        legends=True,
    )
    key = name_key(sheet)
    figures = [k for k in columns if k in sheet and k not in _TEXTS and not k.endswith("_after")]
    sheet = without_totals(tracked(sheet).one_per_merge(figures), key, NAMES)
    if not len(sheet):
        raise InputError(f"{sheet.name}: there are no rows under the header")
    # A row that gives any figure is one of its own, and is never joined to another.
    figures = [k for k in columns if k in sheet and k not in NAMES]
    return _rows.completed(_rows.joined(sheet, key, figures), key, figures)


def name_key(sheet: Sheet) -> str:
    for key in ("item", "mode", "subsystem"):
        if key in sheet:
            return key
    raise missing(sheet, "item")


def names(sheet: Sheet, key: str | None = None) -> list[str]:
    return _rows.names(sheet, key or name_key(sheet))


def folded(name: str) -> str:
    """`name` without what two spellings of it differ in."""
    return " ".join(name.casefold().replace("_", " ").replace("-", " ").split())


def missing(sheet: Sheet, key: str, instead: str = "") -> InputError:
    return InputError(
        f"{sheet.name}: there is no column for {key} among {some(list(sheet.headers), 12)}. "
        f"Name it with --column {key}=HEADER" + (f", or give {instead}" if instead else "")
    )


def amounts(sheet: Sheet, key: str, high: float = math.inf, instead: str = "") -> Array:
    """A column that must be there, of numbers from 0 to `high`."""
    if key not in sheet:
        raise missing(sheet, key, instead)
    unit, wrong = _WRONG_UNITS.get(key, ("", ""))
    if wrong and re.search(rf"\b({wrong})\b", header := sheet.header(key), re.I):
        raise InputError(f"{sheet.name}: column {header!r} must be in {unit}; convert it")
    return sheet.numbers(key, 0, high)


def yearly(sheet: Sheet, key: str) -> None:
    """Refuse rates whose header gives another unit of time."""
    if key not in sheet:
        return
    factor = units.per_hour(header := sheet.header(key))
    if _NOT_YEARLY.search(header) or (factor and not math.isclose(factor * 8760, 1)):
        raise InputError(f"{sheet.name}: column {header!r} must be failures a year; convert it")


def refuse(sheet: Sheet, wrong: NDArray[np.bool_], key: str, message: str) -> None:
    if wrong.any():
        raise sheet.error(int(wrong.argmax()), key, message)


def non_detection(sheet: Sheet) -> Array:
    """D as given, or as failures over failures and caught faults."""
    if "non_detection" in sheet or "caught" not in sheet:
        return amounts(sheet, "non_detection", 1, "columns of failures and caught faults")
    failures = amounts(sheet, "failures")
    faults = failures + amounts(sheet, "caught")
    refuse(sheet, faults == 0, "caught", "with no fault at all D is undefined; give non_detection")
    return failures / faults


def choice(what: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        hint = suggest(str(value), choices, f"Choose from {some(choices)}")
        raise InputError(f"{what} cannot be {value!r}. {hint}")
    return value


def number(what: str, value: Any, high: float = math.inf) -> float:
    """An option's value, from 0 to `high`."""
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if real and 0 <= value <= min(high, sys.float_info.max):
        return float(value)
    span = "of 0 or more" if high == math.inf else f"from 0 to {high:g}"
    raise InputError(f"{what} must be a number {span}, not {brief(value)}")


def brief(value: Any) -> str:
    """A value of any size or depth, as Python writes it, cut short."""
    writer = reprlib.Repr()
    writer.maxstring = writer.maxother = 80
    try:
        return writer.repr(value)
    except ValueError:  # Python refuses to write so many
        return "(a value with thousands of digits)"

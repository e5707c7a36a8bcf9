"""A table under its header, whose columns are read as texts, numbers or flags."""

from __future__ import annotations

import math
import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.errors import InputError, InputWarning
from .._base.messages import some
from . import merges, numbers, units
from .grid import DASHES, ERROR, Flaw, Origin, Percent, Range, UnsurePercent, text

_LABELS = re.compile(r"(.*\b)?(id|no|nr|ref|item|pos|number|step|version|rev|code|wbs|date)\b|#")
_PERCENT = re.compile(r"%|\bper ?cent\b", re.IGNORECASE)
_MULTIPLE = re.compile(
    r"[(\[][^(\[\n]*(\b[kKMm] ?(?:[€$£]|EUR|USD)|[€$£] ?[kKMm]\b|000|thousand|million)"
)
_FLAGS = dict.fromkeys(("1", "true", "yes", "y", "x", "✓", "✔", "ja", "oui", "si", "wahr"), True)
_FLAGS |= dict.fromkeys(("", "0", "false", "no", "n", "-", "nein", "non", "falsch"), False)


def _plain(cell: Any) -> Any:
    return (
        str(cell) if isinstance(cell, Flaw) else float(cell) if isinstance(cell, Percent) else cell
    )


@dataclass(frozen=True)
class Column:
    index: int  # in the source
    cells: Sequence[Any]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A `key` is one of the keys given to `read`, or a header as written. Rows count from 0."""

    _origin: Origin
    _columns: Mapping[str, Column]
    _keys: Mapping[str, str]
    _spellings: Mapping[str, Sequence[str]]
    _lines: Sequence[int]
    _decimal: str | None
    _whole: Sheet | None = None  # what this was taken from, where the evidence for a mark is
    _marks: dict[str, set[str]] = field(default_factory=dict)
    _merged: Sequence[Range] = ()  # in a workbook, whose row 0 is line 1

    def __len__(self) -> int:
        return len(self._lines)

    def __contains__(self, key: object) -> bool:
        return key in self._keys or (key in self._columns and not self._spellings.get(str(key)))

    @property
    def name(self) -> str:
        """The file, and the sheet of a workbook, as messages give them."""
        return str(self._origin)

    @property
    def headers(self) -> list[str]:
        return list(self._columns)

    def header(self, key: str) -> str:
        if key in self:
            return self._keys.get(key, key)
        raise InputError(
            f"{self.name}: no column is headed {some([*self._spellings.get(key, ())] or [key])}. "
            f"The columns are {some(self.headers, 30)}. Name one with --column {key}=HEADER."
        )

    def error(self, row: int, key: str | None, message: str) -> InputError:
        if key is None or key not in self:
            return InputError(f"{self._origin.place(self._lines[row])}: {message}")
        header = self.header(key)
        place = self._origin.place(self._lines[row], self._columns[header].index)
        return InputError(f"{place}, column {header!r}: {message}")

    def line(self, row: int) -> int:
        """The number by which the user knows a row."""
        return self._lines[row]

    def cells(self, key: str) -> Sequence[Any]:
        """A column as the source gives it, unchecked."""
        return self._columns[self.header(key)].cells

    def texts(self, key: str) -> list[str]:
        cells = self.cells(key)
        try:
            texts = list(map(str.strip, cells))
        except TypeError:
            self._refuse_flaws(key)
            texts = list(map(text, cells))
        # A text file keeps a workbook's errors as texts.
        joined = "".join(texts) if self._origin.is_file else ""
        if "#" in joined or "Err:" in joined:
            for shown in filter(ERROR.fullmatch, texts):
                raise self.error(texts.index(shown), key, Flaw(shown).message)
        # Names that look the same must compare equal.
        if all(map(str.isascii, texts)):
            return texts
        return [
            t if t.isascii() else unicodedata.normalize("NFC", t).replace("\xa0", " ")
            for t in texts
        ]

    def flags(self, key: str) -> NDArray[np.bool_]:
        """Yes or no for each row. An empty cell is no."""
        texts = self.texts(key)
        meanings = {word: _FLAGS.get(word.casefold()) for word in dict.fromkeys(texts)}
        for word, meaning in meanings.items():
            if meaning is None:
                values = set(numbers.readings(word).values())
                if values not in ({0}, {1}):
                    message = f"{word!r} is neither yes nor no. Write yes, no, 1 or 0."
                    raise self.error(texts.index(word), key, message)
                meanings[word] = values == {1}
        return np.array([meanings[word] for word in texts], dtype=np.bool_)

    def numbers(
        self,
        key: str,
        low: float = -math.inf,
        high: float = math.inf,
        *,
        whole: bool = False,
        optional: bool = False,
    ) -> NDArray[np.float64]:
        """Finite numbers from `low` to `high`. If `optional`, an empty cell is NaN."""
        cells = self.cells(key)
        values = numbers.at_once(cells, self._decimal)
        if values is None:
            self._refuse_flaws(key)
            values = self._parse(key, cells, optional)
        values = self._in_units(key, cells, values)
        empty = np.isnan(values)
        bad = (values < low) | (values > high) | np.isinf(values)
        if whole:
            bad |= ~empty & (values != np.rint(values))
        if not optional:
            bad |= empty
        if not bad.any():
            return values
        row = int(bad.argmax())
        wanted = "a whole number" if whole else "a number"
        if high < math.inf:
            wanted += f" from {low:g} to {high:g}" if low > -math.inf else f" of at most {high:g}"
        elif low > -math.inf:
            wanted += f" of at least {low:g}"
        if empty[row]:
            raise self.error(row, key, f"the cell is empty. Give {wanted}, or remove the row.")
        remedy = "Correct the cell"
        if high == 1 and 1 < values[row] <= 100 and not whole:
            remedy += "; a percentage needs its % sign"
        raise self.error(row, key, f"{text(cells[row])!r} is not {wanted}. {remedy}.")

    def other_cells(self, used_keys: Iterable[str]) -> dict[str, Sequence[Any]]:
        """The columns of no such key, by header, as the source gives them."""
        used = {self.header(key) for key in used_keys if key in self}
        return {header: c.cells for header, c in self._columns.items() if header not in used}

    def others(self, used_keys: Iterable[str]) -> dict[str, list[Any]]:
        return {
            header: list(map(_plain, cells))
            if {Flaw, Percent, UnsurePercent} & set(map(type, cells))
            else list(cells)
            for header, cells in self.other_cells(used_keys).items()
        }

    def take(self, rows: ArrayLike) -> Sheet:
        """The rows with these indices, or those where a mask is true."""
        given = np.asarray(rows)
        kept = (np.flatnonzero(given) if given.dtype == np.bool_ else given).tolist()
        columns = {
            header: Column(column.index, [column.cells[row] for row in kept])
            for header, column in self._columns.items()
        }
        lines = [self._lines[row] for row in kept]
        return replace(self, _columns=columns, _lines=lines, _whole=self._whole or self)

    def one_per_merge(self, keys: Iterable[str]) -> Sheet:
        """With one row for the rows over which the cells of these keys are merged, apart from
        empty ones. Where another column's cells differ, their texts are joined with "; "."""
        columns = [self._columns[self.header(key)] for key in keys if key in self]
        starts = merges.starts(self._merged, self._lines, {c.index: c.cells for c in columns})
        if len(starts) == len(self):
            return self
        joined = {
            header: Column(column.index, merges.join(column.cells, starts, self._lines))
            for header, column in self._columns.items()
        }
        lines = [self._lines[row] for row in starts]
        return replace(self, _columns=joined, _lines=lines, _whole=self._whole or self)

    def _refuse_flaws(self, key: str) -> None:
        cells = self.cells(key)
        kinds = set(map(type, cells))
        if Flaw in kinds:
            row, flaw = next((r, cell) for r, cell in enumerate(cells) if isinstance(cell, Flaw))
            raise replace(self, _lines=[flaw.line or self.line(row)]).error(0, key, flaw.message)
        if UnsurePercent in kinds and _PERCENT.search(self.header(key)):
            row = list(map(type, cells)).index(UnsurePercent)
            message = (
                f"spreadsheets show this as {cells[row]:.15g} or as {text(cells[row])}, since its "
                "row or column has a percent format and the cell has none. Format the cell."
            )
            raise self.error(row, key, message)

    def _parse(self, key: str, cells: Sequence[Any], optional: bool) -> NDArray[np.float64]:
        known: dict[str, float] = {}
        values = []
        mark = cache(lambda: (self._whole or self)._mark(self.header(key)))
        for row, cell in enumerate(cells):
            try:
                if not isinstance(cell, str):
                    values.append(cell if type(cell) is float else numbers.other(cell))
                    continue
                if cell not in known:
                    absent = optional and cell.strip().casefold() in (*DASHES, "n/a")
                    known[cell] = math.nan if absent else numbers.value(cell, self._decimal, mark)
                values.append(known[cell])
            except numbers.UnreadableError as error:
                raise self.error(row, key, str(error)) from None
        return np.array(values, dtype=np.float64)

    def _evidence(self, header: str) -> set[str]:
        if header not in self._marks:
            cells = self._columns[header].cells
            self._marks[header] = numbers.evidence(cells[:1000]) or numbers.evidence(cells)
        return self._marks[header]

    def _mark(self, header: str) -> str | None:
        """The decimal mark that the column shows, or else the rest of the table."""
        marks = self._evidence(header)
        if not marks:
            # An item numbered 1.2 says nothing about decimals.
            measures = [h for h in self._columns if not _LABELS.match(h.lower().replace("_", " "))]
            marks = set().union(*map(self._evidence, measures))
        if not marks and (self._origin.separator == "," or not self._origin.is_file):
            # Python and comma-separated files have points, unless this column casts doubt on it.
            cells = self._columns[header].cells
            if not any("," in cell for cell in cells if isinstance(cell, str)):
                return "."
        return next(iter(marks)) if len(marks) == 1 else None

    def _in_units(
        self, key: str, cells: Sequence[Any], values: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        header = self.header(key)
        note = None
        if _PERCENT.search(header):
            signed = ("%" in c if isinstance(c, str) else isinstance(c, Percent) for c in cells)
            unsigned = ~np.fromiter(signed, np.bool_, len(cells))
            # A data frame that was read from a workbook has 0.05 for a cell that shows 5%.
            if self._origin.is_file or (values[unsigned] > 1).any():
                return np.where(unsigned, values / 100, values)
            if (values[unsigned] > 0).any():
                note = "has no value above 1, so 0.5 was read as 50%. If it is 0.5%, write it so"
        elif _MULTIPLE.search(header) and not units.per_hour(header):
            note = "was read as written, without the multiple in its header"
        if note:
            warnings.warn(f"{self.name}: column {header!r} {note}.", InputWarning, stacklevel=3)
        return values

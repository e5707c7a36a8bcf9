"""What a look into a workbook finds before calamine reads it.

Calamine allocates the whole rectangle around a sheet's values, however few they are. It gives
errors and uncalculated formulas as empty cells, and tells nothing of formats. So the sizes and
those cells are found by `xlsx`, `ods` and `biff`, and laid over calamine's values here.
"""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from .._base.errors import InputError, InputWarning
from .._base.messages import size, some
from .grid import MAX_BYTES, MAX_CELLS, Flaw, Origin, Range, letters
from .look import Look

Mark = tuple[int, int, Look | Flaw]  # with its row and column

_FULL_SHEETS = 3  # what a workbook may hold in all, if it is read at once


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    marks: list[Mark] = field(default_factory=list)
    blocks: list[tuple[Range, Look | Flaw]] = field(default_factory=list)  # one mark, many cells
    merged: list[Range] = field(default_factory=list)
    repeated: int = 0  # bytes of text that the file holds once, and calamine copies to many cells

    def check(self, origin: Origin) -> None:
        # Each row costs a list, however narrow it is.
        if self.height * max(self.width, 8) > MAX_CELLS:
            raise InputError(
                f"{origin}: values reach row {self.height:,} and column {letters(self.width - 1)}, "
                f"which spans more than {MAX_CELLS:,} cells. Delete any stray cells far from the "
                "table, or copy the table to a new workbook."
            )
        _check_text(origin, self.repeated)

    def apply(self, rows: list[list[Any]], origin: Origin) -> None:
        """Turn the values in `rows` into what the cells show."""
        self._make_room(rows, origin)
        height, width = len(rows), len(rows[0]) if rows else 0
        edited = []
        for row, column, mark in chain(self.marks, self._spread(height, width)):
            if row >= height or column >= width:
                continue
            if isinstance(mark, Flaw):
                rows[row][column] = mark
                continue
            rows[row][column] = mark.show(rows[row][column])
            if mark.runs and mark.is_partly_struck:
                edited.append(f"{letters(column)}{row + 1}")
        if edited:
            message = f"{origin}: the struck-through text in {some(edited)} was left out."
            warnings.warn(message, InputWarning, stacklevel=4)
        # A merged cell holds for each of its rows, and hides whatever else lies under it.
        for (top, left), (bottom, right) in _within(self.merged, height, width):
            shown = [rows[top][left], *[""] * (right - left)]
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = shown

    def _make_room(self, rows: list[list[Any]], origin: Origin) -> None:
        """For the cells that lie beyond the last one that calamine gives."""
        ends = [
            (row, column) for row, column, mark in self.marks if isinstance(mark, Flaw) or mark.runs
        ]
        ends += [last for (_, last), mark in self.blocks if isinstance(mark, Flaw) or mark.runs]
        if not ends:
            return
        width = max(len(rows[0]) if rows else 0, 1 + max(column for _, column in ends))
        height = max(len(rows), 1 + max(row for row, _ in ends))
        Survey(height, width).check(origin)
        rows += [[] for _ in range(len(rows), height)]
        for cells in rows:
            cells += [""] * (width - len(cells))

    def _spread(self, height: int, width: int) -> Iterator[Mark]:
        blocks = [block for block in self.blocks if _starts_within(block[0], height, width)]
        ranges = _within([cells for cells, _ in blocks], height, width)
        for ((top, left), (bottom, right)), (_, mark) in zip(ranges, blocks, strict=True):
            for row in range(top, bottom + 1):
                for column in range(left, right + 1):
                    yield row, column, mark


def check_together(surveys: Collection[Survey], name: str) -> None:
    """For xls and ods, of which calamine reads every sheet as it opens the file."""
    if sum(each.height * each.width for each in surveys) > (most := _FULL_SHEETS * MAX_CELLS):
        raise InputError(
            f"{name}: its sheets span more than {most:,} cells in all. "
            "Copy the table to a new workbook."
        )
    _check_text(Origin(name), sum(each.repeated for each in surveys))


def _check_text(origin: Origin, total: int) -> None:
    if total > MAX_BYTES:
        raise InputError(
            f"{origin}: the cells hold {size(total)} of text, and the limit is {size(MAX_BYTES)}. "
            "Delete the long texts that many cells repeat."
        )


def _starts_within(cells: Range, height: int, width: int) -> bool:
    (top, left), (bottom, right) = cells
    return 0 <= top <= min(bottom, height - 1) and 0 <= left <= min(right, width - 1)


def _within(ranges: list[Range], height: int, width: int) -> list[Range]:
    """The parts of `ranges` that lie in the grid."""
    cut = [
        (first, (min(last[0], height - 1), min(last[1], width - 1)))
        for first, last in ranges
        if _starts_within((first, last), height, width)
    ]
    if sum((b - t + 1) * (r - c + 1) for (t, c), (b, r) in cut) > MAX_CELLS:
        raise ValueError("its ranges overlap")
    return cut


def unpack(data: bytes, name: str) -> dict[str, bytes]:
    """The members of an archive, by their names in lower case."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_BYTES:
            raise InputError(
                f"{name} unpacks to {size(unpacked)}, and the limit is {size(MAX_BYTES)}. "
                "Save the table alone, as CSV."
            )
        parts = {}
        for member in archive.infolist():
            # Reading stops at the declared size, and a false size then fails the checksum.
            with archive.open(member) as file:
                parts[member.filename.replace("\\", "/").lower()] = file.read(member.file_size + 1)
    return parts

"""Cells as a source gives them, before the header is found, and the names of their places."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

MAX_BYTES = 500_000_000  # of a workbook once unpacked
MAX_CELLS = 20_000_000  # in the rectangle from A1 that holds every value


@dataclass(frozen=True)
class Flaw:
    """A workbook's cell that shows an error, or has a formula that was never calculated."""

    text: str

    def __str__(self) -> str:
        return self.text


UNCALCULATED = Flaw("(formula with no value)")


@dataclass(frozen=True)
class Origin:
    name: str
    sheet: str | None = None
    separator: str | None = None  # of a text file

    def __str__(self) -> str:
        return self.name if self.sheet is None else f"{self.name}, sheet {self.sheet!r}"

    @property
    def is_file(self) -> bool:
        return self.sheet is not None or self.separator is not None

    def place(self, line: int, column: int | None = None) -> str:
        if self.sheet is not None and column is not None:
            return f"{self}, cell {letters(column)}{line}"
        return f"{self}, {'line' if self.separator else 'row'} {line}"


@dataclass
class Grid:
    origin: Origin
    rows: list[list[Any]]  # an empty cell is ""
    lines: Sequence[int]  # the number by which the user knows each row


def letters(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(name: str) -> int:
    index = 0
    for letter in name:
        index = index * 26 + ord(letter) - 64
    return index - 1


def text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))  # a workbook holds part 12 as 12.0
    return str(cell).strip()


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell.strip()

"""Aligned text, with bold headings on a terminal.

Not drawn by rich: importing it takes longer than the whole analysis of a small tree.
"""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TextIO

from .text import printable

if TYPE_CHECKING:
    from ..._model.flat import FlatTree

APPROXIMATE = "approximate"
GAP = "  "
NARROWEST_WRAP = 20


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    right: bool = True


def label_column(names: Sequence[str], labels: Mapping[str, str]) -> list[Column]:
    """A column of labels, or none if no name has one."""
    cells = [labels.get(name, "") for name in names]
    return [Column("Label", cells, right=False)] if any(cells) else []


class Page:
    """Headings, lines and tables on one stream. Text is never read as markup."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        terminal = stream.isatty()
        self._bold = terminal and os.environ.get("TERM") != "dumb" and not os.getenv("NO_COLOR")
        self._columns = os.get_terminal_size(stream.fileno()).columns if terminal else 0

    def heading(self, text: str) -> None:
        self._write(printable(text), bold=True)

    def line(self, text: str = "") -> None:
        self._write(printable(text))

    def top(self, name: str, labels: Mapping[str, str]) -> None:
        label = labels.get(name)
        self.heading(f"Top event {name}" + (f": {label}" if label else ""))

    def section(self, title: str, columns: Sequence[Column]) -> None:
        """A table under its own heading, set off from what came before."""
        self.line()
        self.heading(title)
        self.line()
        self.table(columns)

    def times_shown(self, shown: int, count: int) -> None:
        if shown < count:
            self.line(f"{shown} of {count:,} times shown; --format csv or json gives all.")

    def rows_shown(self, shown: int, count: int, what: str) -> None:
        if shown < count:
            self.line(f"{shown:,} of {count:,} {what} shown; --rows all gives all.")

    def table(self, columns: Sequence[Column]) -> None:
        """On a terminal, a last column of text wraps within itself."""
        *leading, last = [_aligned(column) for column in columns]
        for row, (*cells, tail) in enumerate(zip(*leading, last, strict=True)):
            head = GAP.join(["", *cells, ""])
            for part in self._wrapped(tail.rstrip(), self._columns - _width(head)):
                self._write((head + part).rstrip(), bold=row == 0)
                head = " " * _width(head)

    def _wrapped(self, text: str, room: int) -> list[str]:
        if room < NARROWEST_WRAP or len(text) <= room:
            return [text]
        import textwrap

        return textwrap.wrap(text, room)

    def _write(self, text: str, bold: bool = False) -> None:
        self._stream.write(f"\x1b[1m{text}\x1b[0m\n" if bold and self._bold else f"{text}\n")


def _aligned(column: Column) -> list[str]:
    cells = [printable(cell) for cell in (column.title, *column.cells)]
    widths = [_width(cell) for cell in cells]
    widest = max(widths)
    pads = (" " * (widest - width) for width in widths)
    return [p + c if column.right else c + p for c, p in zip(cells, pads, strict=True)]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c)
    )


class Nature(NamedTuple):
    """What output must say of a top that is a frequency, or whose figures are not exact."""

    scale: float = 1.0
    caveat: str = ""

    @classmethod
    def of(cls, tree: FlatTree) -> Nature:
        return cls(tree.scale, tree.caveat)

    @property
    def title(self) -> str:
        return "Probability" if self.scale == 1 else "Frequency"

    @property
    def is_sum(self) -> bool:
        """Whether the scale is only the device that adds up initiators, and means nothing."""
        if self.scale == 1:
            return False
        from ...formats._shared.plant import _RARE

        return self.scale >= _RARE

    def method(self, otherwise: str) -> str:
        return APPROXIMATE if self.caveat else otherwise

    def as_json(self) -> dict[str, object]:
        return {key: value for key, value in self._asdict().items() if value != getattr(PLAIN, key)}

    def tell(self, page: Page, top: str) -> None:
        if self.is_sum:
            page.line(f"{top} is a frequency: the sum over its initiators.")
        elif self.scale != 1:
            page.line(f"{top} is a frequency: {self.scale:.15g} times a probability.")
        if self.caveat:
            page.line(f"{top} is not exact. {self.caveat}")


PLAIN = Nature()

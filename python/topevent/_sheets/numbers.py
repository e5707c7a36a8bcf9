"""Numbers as people write them, and the evidence for a decimal point or a decimal comma."""

from __future__ import annotations

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .grid import ERROR, Flaw, Percent

_MONEY = (
    r"(?:(?:US|CA?|AU?|NZ|HK|R)?\$|[¢£¤¥\u20a0-\u20bf]|EUR|USD|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD"
    r"|DKK|NOK|SEK|PLN|CZK|INR|BRL|[Ee]uros?|kr\.?|zł|Kč|Fr\.)"
)
_NUMBER = re.compile(
    rf"([-+]?) ?(?:{_MONEY} ?)?([-+]?) ?([\d.,](?:[\d.,' ]*[\d.,])?)"
    rf"(?:(?:[eE]| ?[xX×*·⋅∙•✕] ?10\^)([-+]?\d{{1,4}}))? ?(%|{_MONEY})?"
)
_RAISED = re.compile("(?<=10)[⁺⁻]?[⁰¹²³⁴-⁹]+(?![\\d.,])")
_POWER = re.compile(r"10 ?(?:\^|\*\*) ?(?:[({]([-+]?\d+)[)}]|([-+]?\d+))")
_BARE_POWER = re.compile(rf"^([-+(]? ?(?:{_MONEY} ?)?)(?=10\^)")
_FORMS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:([{other} '])\d{{3}})(?:\1\d{{3}})*{lakh})(?:[{mark}]\d*)?"
    )
    for mark, other, lakh in ((".", ",", r"|[1-9]\d?(?:,\d\d)+,\d{3}"), (",", ".", ""))
}
_SIGNS = str.maketrans("−–‐‑’ʼ", "----''", "\u200b\u200e\u200f\ufeff")
_ONES = bytes.maketrans(b"23456789", b"11111111")
_EXPONENT = re.compile(rb"[\d.,][eE][-+\d]")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[-/. ]+[A-Za-z]{3}|[A-Za-z]{3}[- ]\d\d")


class UnreadableError(Exception):
    """Why a cell is no number, worded to follow the cell's place."""


def readings(cell: str) -> dict[str, float]:
    """The value of a text under each decimal mark that makes it a number."""
    if len(cell) > 100:
        return {}
    if not cell.isascii():
        cell = _RAISED.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), cell)
        if any(unicodedata.category(c) == "No" for c in cell):  # 5³ is not 53
            return {}
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    cell = " ".join(cell.split()).removeprefix("'")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    if "^" in cell or "**" in cell:
        cell = _BARE_POWER.sub(r"\g<1>1x", _POWER.sub(r"10^\1\2", cell))
    if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus
        cell = "-" + cell[1:-1]
    match = _NUMBER.fullmatch(cell)
    if not match:
        return {}
    before, after, digits, exponent, unit = match.groups()
    if (before and after) or not digits.strip(".,"):
        return {}
    power = int(exponent or 0) - 2 * (unit == "%")
    values = {}
    for mark, other in (".,", ",."):
        if _FORMS[mark].fullmatch(digits) and not (exponent and other in digits):
            bare = digits.replace(other, "").replace(" ", "").replace("'", "").replace(",", ".")
            values[mark] = float(f"{before}{after}{bare}e{power}")
    return values


def evidence(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    marks: set[str] = set()
    for cell in {c for c in cells if isinstance(c, str) and ("," in c or "." in c)}:
        if len(values := readings(cell)) == 1:
            marks.update(values)
    return marks


def at_once(cells: Sequence[Any], decimal: str | None) -> NDArray[np.float64] | None:
    """A whole column, or None if it must be read cell by cell. An empty cell is NaN."""
    try:
        if cells and isinstance(cells[0], str):
            return _by_shape(cells, decimal)
        if set(map(type, cells)) <= {float, int, Percent}:
            return np.array(cells, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    return None


def _by_shape(cells: Sequence[str], decimal: str | None) -> NDArray[np.float64] | None:
    """Numbers have few shapes, such as €1,111.11. If stripping each shape to its digits reads
    it rightly, the same holds for every cell."""
    joined = "\n".join(cells).encode()
    if joined.count(b"\n") != len(cells) - 1:
        return None
    # A leading zero matters to a shape. Most other zeros are hidden, to keep the shapes few.
    outline = joined.translate(_ONES).replace(b"10", b"11").replace(b"10", b"11")
    shapes = {shape: readings(shape.decode()) for shape in set(outline.split(b"\n")) if shape}
    marks = [m for m in decimal or ".," if all(m in values for values in shapes.values())]
    if not marks or any(values[marks[0]] != values[marks[-1]] for values in shapes.values()):
        return None
    wanted = b"0123456789+-%\n" + marks[0].encode()
    if any(map(_EXPONENT.search, shapes)):
        wanted += b"eE"
    junk = bytes(byte for byte in range(256) if byte not in wanted)

    def strip(text: bytes) -> bytes:
        text = text.replace("−".encode(), b"-").translate(None, junk)
        return text.replace(b",", b".").replace(b"%", b"e-2")

    if any(float(strip(shape)) != values[marks[0]] for shape, values in shapes.items()):
        return None
    parts = strip(joined).split(b"\n")
    if b"" in parts:
        parts = [part or b"nan" for part in parts]
    return np.fromiter(map(float, parts), np.float64, len(parts))


def value(cell: str, decimal: str | None, usual_mark: Callable[[], str | None]) -> float:
    """The number in a text. `usual_mark` is asked only if the text leaves the mark in doubt."""
    values = readings(cell)
    if not values:
        return other(cell)
    if not decimal and len(distinct := set(values.values())) == 1:
        return distinct.pop()
    return _choose(cell, values, decimal or usual_mark())


def _choose(cell: str, values: dict[str, float], mark: str | None) -> float:
    """The reading of a cell that has several, or one that `mark` may contradict."""
    if mark in values:
        return values[mark]
    if mark:
        raise UnreadableError(
            f"{cell!r} is not a number with --decimal '{mark}'. Correct the cell or the option."
        )
    raise UnreadableError(
        f"{cell!r} is {values['.']:.15g} with a decimal point and {values[',']:.15g} with a "
        "decimal comma, and the other cells do not settle which. "
        "Give --decimal '.' or --decimal ',', or write the number in another way."
    )


def other(cell: Any) -> float:
    """The value of a cell that is not the text of a number; NaN if it is empty."""
    if isinstance(cell, str) and not cell.strip():
        return math.nan
    if isinstance(cell, Flaw):
        raise UnreadableError(cell.message)
    shown = str(cell).strip()
    if ERROR.fullmatch(shown):
        raise UnreadableError(Flaw(shown).message)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta) or (
        isinstance(cell, str) and _DATE.fullmatch(shown)
    ):
        raise UnreadableError(
            f"{shown!r} is a date or time, not a number; a spreadsheet may have changed what was "
            "typed. Format the column as numbers and type the value again."
        )
    if not isinstance(cell, str | bytes | bool):
        try:
            return float(cell)
        except (TypeError, ValueError, OverflowError):
            pass
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    raise UnreadableError(f"{shown!r} is not a number. Write one number, with no unit or remark.")

"""The survey of an xls workbook, from its records."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from . import xls
from .grid import MAX_BYTES, UNCALCULATED, Flaw, Origin
from .look import PERCENT_FORMATS, PLAIN, Font, Look, Runs, look
from .survey import Mark, Survey, check_together

_START, _SHEET, _FONT, _FORMAT, _STYLE, _STRINGS, _MORE = 0x809, 0x85, 0x31, 0x41E, 0xE0, 0xFC, 0x3C
_CALCULATOR, _STALE, _SIZE, _MERGED = 0x1C1, 0x5E, 0x200, 0xE5
_FORMULA, _ERROR, _NUMBERS, _SHARED, _RICH = 0x06, 0x205, 0xBD, 0xFD, 0xD6
_CELLS = {_FORMULA, _ERROR, _NUMBERS, _SHARED, _RICH, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def survey(data: bytes, name: str) -> dict[str, Survey]:
    book = _Book(xls.stream(data))
    surveys = {title: book.sheet(start, Origin(name, title)) for title, start in book.sheets}
    check_together(surveys.values(), name)
    # A program that cannot calculate names no calculator, and saves 0 or "" for every formula.
    if not book.calculated:
        for found, mark in book.idle:
            found.marks.append(mark)
    return surveys


class _Book:
    def __init__(self, stream: bytes) -> None:
        self.stream = stream
        self.sheets: list[tuple[str, int]] = []
        self.fonts: dict[int, Font] = {}
        self.unicode, self.calculated = True, False
        self.idle: list[tuple[Survey, Mark]] = []  # formulas that give 0 or ""
        codes, styles, strings, last = dict(PERCENT_FORMATS), [], [], 0
        for kind, record in xls.records(stream, 0):
            last = last if kind == _MORE else kind
            if last == _STRINGS:
                strings.append(record)
            elif kind == _START:
                self.unicode = record[:2] != b"\0\5"
            elif kind == _SHEET:
                start, length, wide = struct.unpack_from("<I2xBB", record)
                title = record[8 if wide < 2 else 7 :].decode(
                    "utf-16-le" if wide == 1 else "latin-1"
                )
                self.sheets.append((title[:length], start))
            elif kind == _FONT:
                flags, height = struct.unpack_from("<2xH4xH", record)
                number = len(self.fonts) + (len(self.fonts) >= 4)  # no font has the number 4
                self.fonts[number] = Font((height == 1) - (height == 2), bool(flags & 8))
            elif kind == _FORMAT:
                code = self._text(record, 2)[0] if self.unicode else record[3:].decode("latin-1")
                codes[int.from_bytes(record[:2], "little")] = code
            elif kind == _STYLE:
                styles.append(struct.unpack_from("<HH", record))
            elif kind == _CALCULATOR:
                self.calculated = True
        looks = (look(codes.get(code, ""), self.fonts.get(font, Font())) for font, code in styles)
        self.styles = {number: found for number, found in enumerate(looks) if found != PLAIN}
        self.strings = strings
        self.rich: dict[int, Runs] = {}
        if strings and any(map(any, self.fonts.values())):
            for number, (letters, changes) in enumerate(_strings(strings)):
                if changes:
                    self.rich[number] = self._runs(
                        letters, list(struct.iter_unpack("<HH", changes))
                    )

    @cached_property
    def _lengths(self) -> dict[int, int]:
        """Of the shared strings, by their numbers."""
        return dict(enumerate(len(letters) // 2 for letters, _ in _strings(self.strings)))

    def _text(self, record: bytes, at: int) -> tuple[str, int]:
        """The text at a position, and where it ends."""
        (length,) = struct.unpack_from("<H", record, at)
        wide = self.unicode and record[at + 2] & 1
        start = at + 2 + self.unicode
        end = start + length * (1 + wide)
        return record[start:end].decode("utf-16-le" if wide else "latin-1", "replace"), end

    def _runs(self, letters: bytes, changes: list[tuple[int, int]]) -> Runs:
        """`letters` are UTF-16, and each change is a position and the font from there on."""
        edges = [0, *sorted(2 * at for at, _ in changes), len(letters)]
        fonts = [None, *(self.fonts.get(font, Font()) for _, font in sorted(changes))]
        parts = (
            letters[start:end].decode("utf-16-le", "replace") for start, end in pairwise(edges)
        )
        return tuple(zip(parts, fonts, strict=True))

    def sheet(self, start: int, origin: Origin) -> Survey:
        found, stale, shared = Survey(), False, []
        for kind, record in xls.records(self.stream, start):
            if kind == _SIZE and len(record) == 14:
                Survey(*struct.unpack_from("<4xI2xH", record)).check(origin)
            if kind == _MERGED and len(record) < 2 + 8 * int.from_bytes(record[:2], "little"):
                raise ValueError("its list of merged cells is cut short")  # calamine would panic
            stale |= kind == _STALE
            if kind not in _CELLS:
                continue
            row, column, style = struct.unpack_from("<HHH", record)
            if kind == _NUMBERS:
                for offset, (style,) in enumerate(struct.iter_unpack("<H4x", record[4:-2])):
                    if style in self.styles:
                        found.marks.append((row, column + offset, self.styles[style]))
                column += (len(record) - 12) // 6
            elif (mark := self._mark(kind, record, self.styles.get(style, PLAIN))) is not PLAIN:
                found.marks.append((row, column, mark))
            found.height, found.width = max(found.height, row + 1), max(found.width, column + 1)
            if kind == _SHARED:
                shared.append(record[6:10])
            if kind != _FORMULA:
                continue
            if record[6:14] != bytes(8) and (record[6], record[12:14]) != (3, b"\xff\xff"):
                self.calculated = True
            elif stale:
                found.marks.append((row, column, UNCALCULATED))
            else:
                self.idle.append((found, (row, column, UNCALCULATED)))
        # Measuring the strings is slow, and most sheets have too few for it to matter.
        if len(shared) * min(sum(map(len, self.strings)), 0xFFFF) * len(self.sheets) > MAX_BYTES:
            found.repeated = sum(self._lengths.get(int.from_bytes(n, "little"), 0) for n in shared)
        found.check(origin)
        return found

    def _mark(self, kind: int, record: bytes, style: Look) -> Look | Flaw:
        if kind == _ERROR and record[7]:
            return Flaw(_ERRORS.get(record[6], "#N/A"))
        if kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff":
            return Flaw(_ERRORS.get(record[8], "#N/A"))
        runs: Runs = ()
        if kind == _SHARED and self.rich:
            runs = self.rich.get(int.from_bytes(record[6:10], "little"), ())
        elif kind == _RICH:
            text, end = self._text(record, 6)
            changes = struct.iter_unpack(
                "<HH" if self.unicode else "<BB", record[end + 1 + self.unicode :]
            )
            runs = self._runs(text.encode("utf-16-le"), list(changes))
        if runs and (any(style.font) or any(font and any(font) for _, font in runs)):
            return style._replace(runs=runs)
        return style


def _strings(records: list[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """Each shared string in UTF-16, and its changes of font."""
    data, at = b"".join(records), 8
    ends = iter(map(len, records))
    end = next(ends)
    for _ in range(int.from_bytes(data[4:8], "little")):
        if at >= len(data):
            return
        length, flags = struct.unpack_from("<HB", data, at)
        layout = "<" + ("H" if flags & 8 else "") + ("I" if flags & 4 else "")
        sizes = struct.unpack_from(layout, data, at + 3)
        changes, extra = 4 * sizes[0] if flags & 8 else 0, sizes[-1] if flags & 4 else 0
        at += 3 + struct.calcsize(layout)
        while end < at:
            end += next(ends)
        letters = b""
        while length:
            if at >= end:  # each further record says anew how wide its letters are
                flags, at, end = data[end], end + 1, end + next(ends)
            width = 1 + (flags & 1)
            count = min(length, (end - at) // width)
            part = data[at : at + count * width]
            letters += part if width == 2 else part.decode("latin-1").encode("utf-16-le")
            at, length = at + count * width if count else end, length - count
        yield letters, data[at : at + changes]
        at += changes + extra

"""The survey of an xlsx workbook. Searches find the few cells that need a closer look."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from .grid import MAX_BYTES, UNCALCULATED, Cell, Flaw, column_index, letters
from .look import PERCENT_FORMATS, PLAIN, Font, Look, Runs, look
from .survey import Survey
from .xml import attributes, content, elements, tags, without_cdata

_TRUE = ("1", "true")
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^<>]*)(?<!/)>')
_IRREGULAR = re.compile(rb'<c(?! r="[A-Z]+\d+")[\s/>]')
_PLACED = re.compile(rb"<(row|c)(?=[\s/>])([^<>]*)>")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_FAR = re.compile(rb'<c r="[A-Z](?:[A-Z]|[2-9]\d{5}|\d{7})')
_FAILED = re.compile(rb"""t=["']e["']""")
_DOUBTFUL = re.compile(rb"<f(?:\s[^<>]*)?(?:/>|>[^<]*</f>)(?!\s*<v>(?!0(?:\.0*)?<)[^<])")
_VALUE = re.compile(rb"<v(?:\s[^<>]*)?>([^<]*)")
_STYLE = re.compile(rb"""s=["'](\d+)["']""")
_UNSTYLED = re.compile(rb"<c r=(?![^<>]*\ss=)")
_SHARED = re.compile(rb"""t=["']s["'][^<>]*>\s*<v>(\d+)""")
_EFFECT = re.compile(rb"""<(?:strike(?! val=["'](?:0|false))|vertAlign(?! val=["']baseline))""")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")

_attributes = lru_cache(maxsize=1024)(attributes)


@lru_cache(maxsize=1024)
def _column(name: bytes) -> int:
    if len(name) > 7:  # The last column is XFD, and a long name would take quadratic time.
        raise ValueError("a cell's address is too long")
    return column_index(name.decode())


def survey(parts: dict[str, bytes]) -> dict[str, Survey]:
    book = parts["xl/workbook.xml"]
    links = tags(parts["xl/_rels/workbook.xml.rels"], b"Relationship")
    targets = {link["Id"]: posixpath.join("/xl", link["Target"].lower()) for link in links}
    # Programs that cannot calculate save 0 for a formula, and ask for a recalculation.
    stale = any(tag.get("fullCalcOnLoad") in _TRUE for tag in tags(book, b"calcPr"))
    styles = _styles(_plain(parts.get("xl/styles.xml", b"")))
    strings = _plain(parts.get("xl/sharedstrings.xml", b""))
    rich = {}
    if _EFFECT.search(strings) or any(any(style.font) for style in styles.values()):
        items = enumerate(elements(strings, b"si"))
        rich = {b"%d" % number: item for number, item in items if b"<rPr" in item}
    longest = max(map(len, strings.split(b"</si>")))
    surveys = {}
    for tag in tags(book, b"sheet"):
        if tag.get("id") in targets:
            xml = parts.get(posixpath.normpath(targets[tag["id"]])[1:], b"")
            sheet = _Sheet(xml, styles, rich, stale)
            found = surveys[tag["name"]] = sheet.survey()
            if longest * sheet.xml.count(b"<v") > MAX_BYTES:  # which is seldom
                lengths = dict(enumerate(map(len, elements(strings, b"si"))))
                found.repeated = sum(lengths.get(int(n), 0) for n in _SHARED.findall(sheet.xml))
    return surveys


def _plain(xml: bytes) -> bytes:
    if re.search(rb":(?:c|si|xf)[\s/>]", xml):
        xml = re.sub(rb"(</?)\w+:", rb"\1", xml)
    return without_cdata(xml)


def _placed(xml: bytes) -> bytes:
    """With each cell's address first in its tag. A file may leave addresses out."""
    row = column = 0

    def place(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given, rest = _PLACE.search(tag[2]), _PLACE.sub(b"", tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
            return b'<row r="%d"%b>' % (row, rest)
        column = _column(given[1].upper()) + 1 if given else column + 1
        line = int(given[2]) if given else row
        return b'<c r="%b%d"%b>' % (letters(column - 1).encode(), line, rest)

    return _PLACED.sub(place, xml) if _IRREGULAR.search(xml) else xml


def _font(xml: bytes) -> Font:
    if not _EFFECT.search(xml):
        return Font()
    heights = {tag.get("val") for tag in tags(xml, b"vertAlign")}
    struck = any(tag.get("val", "1") in _TRUE for tag in tags(xml, b"strike"))
    return Font(("superscript" in heights) - ("subscript" in heights), struck)


def _styles(xml: bytes) -> dict[str, Look]:
    """Those that matter, by their numbers."""
    formats, fonts, styles = (
        b"".join(elements(xml, n)) for n in (b"numFmts", b"fonts", b"cellXfs")
    )
    codes = {str(number): code for number, code in PERCENT_FORMATS.items()}
    codes |= {t.get("numFmtId", ""): t.get("formatCode", "") for t in tags(formats, b"numFmt")}
    faces = {str(number): _font(font) for number, font in enumerate(elements(fonts, b"font"))}
    looks = (
        look(codes.get(tag.get("numFmtId", "0"), ""), faces.get(tag.get("fontId", "0"), Font()))
        for tag in tags(styles, b"xf")
    )
    return {str(number): found for number, found in enumerate(looks) if found != PLAIN}


def _runs(item: bytes) -> Runs:
    def written(xml: bytes) -> str:
        texts = (content(t.partition(b">")[2].partition(b"<")[0]) for t in elements(xml, b"t"))
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), "".join(texts))

    item = item.partition(b"<rPh")[0]  # the pronunciation
    lead = written(re.split(rb"<r[\s>]", item, maxsplit=1)[0])
    runs = [(written(run), _font(run) if b"<rPr" in run else None) for run in elements(item, b"r")]
    return ((lead, None), *runs)


def _corner(name: str) -> Cell:
    column = name.rstrip("0123456789")
    return int(name[len(column) :]) - 1, _column(column.upper().encode())


class _Sheet:
    def __init__(
        self, xml: bytes, styles: dict[str, Look], rich: dict[bytes, bytes], stale: bool
    ) -> None:
        self.xml = _placed(_plain(xml))
        self.styles, self.rich, self.stale = styles, rich, stale
        self.found = Survey()
        self.rows: dict[int, str] = {}  # the styles of whole rows and columns
        self.columns: dict[int, str] = {}
        if not styles:
            return
        for tag in tags(b"".join(elements(self.xml.partition(b"<sheetData")[0], b"cols")), b"col"):
            if tag.get("style") in styles and len(self.columns) < 16_384:
                span = range(int(tag["min"]) - 1, int(tag["max"]))[:16_384]
                self.columns |= dict.fromkeys(span, tag["style"])
        for row in re.findall(rb"""<row(\s[^<>]*customFormat=["'][1t][^<>]*)""", self.xml):
            if "r" in (tag := attributes(row)):
                self.rows[int(tag["r"]) - 1] = tag.get("s", "0")

    def survey(self) -> Survey:
        xml, found = self.xml, self.found
        if _FAR.search(xml):  # otherwise all is within Z199999
            cells = _CELL.findall(xml)
            found.height = max((int(row) for _, row, _ in cells), default=0)
            found.width = max((_column(name) + 1 for name, _, _ in cells), default=0)
        for cell, body in self._cells(sorted(hit.end() for hit in self._hits())):
            row, column, given = int(cell[2]) - 1, _column(cell[1]), _attributes(cell[3])
            if mark := self._flaw(given, body) or self._look(row, column, given, body):
                found.marks.append((row, column, mark))
        return found

    def _hits(self) -> Iterator[re.Match[bytes]]:
        xml = self.xml
        for pattern in _FAILED, _DOUBTFUL, _EFFECT:
            yield from pattern.finditer(xml)
        if styles := {number.encode() for number in self.styles}:
            yield from (hit for hit in _STYLE.finditer(xml) if hit[1] in styles)
        if self.columns or self.styles.keys() & {"0", *self.rows.values()}:
            yield from _UNSTYLED.finditer(xml)
        if rich := {number for number, item in self.rich.items() if _EFFECT.search(item)}:
            yield from (hit for hit in _SHARED.finditer(xml) if hit[1] in rich)

    def _cells(self, positions: Iterable[int]) -> Iterator[tuple[re.Match[bytes], bytes]]:
        """The tag and the content of the cell at each position."""
        xml, done = self.xml, 0
        for position in positions:
            if position <= done:
                continue
            start, done = xml.rfind(b"<c r", done, position), position
            if start >= 0 and (cell := _CELL.match(xml, start)):
                end = xml.find(b"</c>", start)
                if end < 0:
                    return
                done = max(done, end)
                yield cell, xml[cell.end() : end]

    def _flaw(self, given: dict[str, str], body: bytes) -> Flaw | None:
        kind = given.get("t")
        if kind != "e" and not (b"<f" in body and _DOUBTFUL.search(body)):
            return None
        saved = _VALUE.search(body)
        value = content(saved[1]).strip() if saved else ""
        if kind == "e":
            return Flaw(value or "#N/A")
        if value:
            missing = self.stale and kind != "s" and value.rstrip("0") in ("", "0.")
        else:  # a formula may well give an empty text
            missing = b"<is" not in body and (self.stale or kind != "str" or b"<v" not in body)
        if not missing:
            return None
        formula = tags(body, b"f")[0]
        if formula.get("t") == "array" and ":" in formula.get("ref", ""):
            first, last = map(_corner, formula["ref"].replace("$", "").split(":"))
            self.found.blocks.append(((first, last), UNCALCULATED))
        return UNCALCULATED

    def _look(self, row: int, column: int, given: dict[str, str], body: bytes) -> Look | None:
        style = self.styles.get(given.get("s", "0"), PLAIN)
        if "s" not in given:
            # LibreOffice shows such a cell in the style of its row or column, and Excel does not.
            around = self.styles.get(self.rows.get(row) or self.columns.get(column, ""))
            style = around._replace(unsure=True) if around else style
        if given.get("t") == "s" and self.rich and (saved := _VALUE.search(body)):
            body = self.rich.get(saved[1], b"")
        if b"<rPr" in body and (any(style.font) or _EFFECT.search(body)):
            return style._replace(runs=_runs(body))
        return None if style is PLAIN else style

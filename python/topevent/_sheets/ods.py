"""The survey of an ods workbook."""

from __future__ import annotations

import re
from bisect import bisect
from functools import cache, lru_cache

from .grid import ERROR, UNCALCULATED, Flaw, Origin
from .look import PLAIN, Font, Look, Runs, look
from .survey import Survey, check_together
from .xml import attributes, content, elements, tags, without_cdata

# The last group is the content of a cell that has just one plain paragraph.
_PART = re.compile(
    rb"<table:(table-cell|covered-table-cell|table-row|table-column|table)(?=[\s/>])([^<>]*)>"
    rb"(<text:p>[^<]*</text:p></)?"
)
_OWN = re.compile(rb'(?:office:value|office:string-value|table:formula)="[^"]*"')
_ZERO = re.compile(rb""":value=["'](?:0(?:\.0*)?)?["']""")
_END = re.compile(rb"</?table:(?:covered-)?table-(?:cell|row)[\s/>]")
_MARKUP = re.compile(rb"<(/?)([\w:-]+)([^<>]*)>([^<]*)")
_SPACES = {b"text:s": " ", b"text:tab": "\t", b"text:line-break": "\n"}
_MAX_SPACES = 100


class _Styles:
    def __init__(self, xml: bytes) -> None:
        self.styles = {}
        for style in elements(xml, b"style:style"):
            given = attributes(style)
            if not style.partition(b">")[0].endswith(b"/"):
                given |= next(iter(tags(style, b"text-properties")), {})
            self.styles[given.get("family"), given.get("name")] = given
        self.formats = {
            attributes(style).get("name"): (kind, style)
            for kind in (b"percentage", b"number", b"currency", b"text")
            for style in elements(xml, b"number:%b-style" % kind)
        }
        self.cell, self.font = cache(self._cell), cache(self._font)

    def _inherited(self, family: str, name: str | None) -> list[dict[str, str]]:
        """A style and its ancestors, the oldest first."""
        line: list[dict[str, str]] = []
        while (style := self.styles.get((family, name))) and len(line) < 50:
            line.insert(0, style)
            name = style.get("parent-style-name")
        return line

    def _font(self, name: str | None, around: Font, family: str = "text") -> Font:
        height, struck = around
        for style in self._inherited(family, name):
            if position := style.get("text-position", "").partition(" ")[0]:
                shift = {"super": 1, "sub": -1}.get(position) or float(position.rstrip("%"))
                height = (shift > 0) - (shift < 0)
            line = {style.get(f"text-line-through-{part}") for part in ("style", "type")} - {None}
            struck = "none" not in line if line else struck
        return Font(height, struck)

    def _section(self, name: str | None) -> str:
        kind, style = self.formats.get(name, (b"", b""))
        if kind == b"percentage":
            return "0%"
        words = b"".join(text.partition(b">")[2] for text in elements(style, b"number:text"))
        digits = "0" if re.search(rb"<number:(number|scientific|fraction)", style) else ""
        return digits + '"' + content(words).replace('"', "") + '"'

    def _cell(self, name: str | None, percentage: bool) -> Look:
        formats = [style.get("data-style-name") for style in self._inherited("table-cell", name)]
        last = next(filter(None, reversed(formats)), None)
        # As the format would be written in xlsx.
        sections = [
            f"[{case.get('condition', '').removeprefix('value()').replace('!=', '<>')}]"
            + self._section(case.get("apply-style-name"))
            for case in tags(self.formats.get(last, (b"", b""))[1], b"map")
        ]
        code = ";".join([*sections, self._section(last)])
        font = self.font(name, Font(), "table-cell")
        found = look("0%" if percentage and "%" not in code else code, font)
        return PLAIN if found == PLAIN else found

    def runs(self, body: bytes, font: Font) -> Runs:
        runs: list[tuple[str, Font]] = []
        fonts, hidden, paragraphs = [font], 0, 0
        for closing, name, tag, after in _MARKUP.findall(body):
            step = -1 if closing else 0 if tag.endswith(b"/") else 1
            if name == b"office:annotation" or name.startswith(b"draw:"):
                hidden += step
            elif hidden:
                continue
            elif name in (b"text:p", b"text:span"):
                if name == b"text:p" and not closing:
                    runs.append(("\n" if paragraphs else "", Font()))
                    paragraphs += 1
                if step > 0:
                    fonts.append(self.font(_attributes(tag).get("style-name"), fonts[-1]))
                elif step and len(fonts) > 1:
                    fonts.pop()
            elif name in _SPACES and not closing:
                count = min(int(_attributes(tag).get("c", 1)), _MAX_SPACES)
                runs.append((_SPACES[name] * count, fonts[-1]))
            if after and not hidden and len(fonts) > 1:
                runs.append((content(after), fonts[-1]))
        return tuple(runs)


_attributes = lru_cache(maxsize=4096)(attributes)


def survey(parts: dict[str, bytes], name: str) -> dict[str, Survey]:
    xml = without_cdata(parts["content.xml"])
    styles = _Styles(parts.get("styles.xml", b"") + xml[: max(xml.find(b"<office:body"), 0)])
    surveys: dict[str, Survey] = {}
    title, found = "", Survey()
    row = rows = column = 0
    row_style = None
    column_ends: list[int] = []
    column_styles: list[str | None] = [None]
    for match in _PART.finditer(xml):
        kind, tag, simple = match.groups()
        # Without their values, tags are much alike.
        given = _attributes(_OWN.sub(b"", tag))
        columns = int(given.get("number-columns-repeated", 1))
        if kind == b"table":
            title = given.get("name", "")
            found = surveys[title] = Survey()
            row, rows, column_ends, column_styles = 0, 0, [], [None]
        elif kind == b"table-column":
            column_ends.append(columns + (column_ends[-1] if column_ends else 0))
            column_styles.insert(-1, given.get("default-cell-style-name"))
        elif kind == b"table-row":
            row, rows, column = row + rows, int(given.get("number-rows-repeated", 1)), 0
            row_style = given.get("default-cell-style-name")
        else:
            if b"-spanned" in tag:
                down, across = (
                    int(given.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns")
                )
                if down * across > 1:
                    found.merged.append(((row, column), (row + down - 1, column + across - 1)))
            if b"value" in tag or b"formula" in tag or _text(match, Font(), styles)[0]:
                found.height, found.width = row + rows, max(found.width, column + columns)
                if rows * columns > 1:
                    found.repeated += rows * columns * _length(match)
                    found.check(Origin(name, title))
                own = given.get("style-name") or row_style
                # A repeated cell may cross columns of several styles.
                left, end = column, column + columns
                while left < end:
                    at = bisect(column_ends, left)
                    right = min(end, column_ends[at]) if at < len(column_ends) else end
                    style = styles.cell(own or column_styles[at], b"percentage" in tag)
                    plain = simple and b"value" in tag and b"formula" not in tag
                    mark = style if plain and b"#" not in simple else _mark(match, style, styles)
                    if mark is not PLAIN and rows == right - left == 1:
                        found.marks.append((row, left, mark))
                    elif mark is not PLAIN:
                        found.blocks.append((((row, left), (row + rows - 1, right - 1)), mark))
                    left = right
            column += columns
    for title, found in surveys.items():
        found.check(Origin(name, title))
    check_together(surveys.values(), name)
    return surveys


def _length(cell: re.Match[bytes]) -> int:
    """The bytes of a cell's text and formula, with any markup within them."""
    end = None if cell[2].endswith(b"/") else _END.search(cell.string, cell.end(2))
    body = end.start() - cell.end(2) if end else 0
    return body + sum(map(len, _OWN.findall(cell[2])))


def _text(cell: re.Match[bytes], font: Font, styles: _Styles) -> tuple[str, Runs]:
    """What a cell shows, whole and in runs. It has no runs if it has no paragraph."""
    runs: Runs = ()
    if cell[3]:
        runs = ((content(cell[3].removeprefix(b"<text:p>").removesuffix(b"</text:p></")), font),)
    elif not cell[2].endswith(b"/") and (end := _END.search(cell.string, cell.end())):
        runs = styles.runs(cell.string[cell.end() : end.start()], font)
    return "".join(part for part, _ in runs).strip(), runs


def _mark(cell: re.Match[bytes], style: Look, styles: _Styles) -> Look | Flaw:
    tag = cell[2]
    kind = _attributes(_OWN.sub(b"", tag)).get("value-type")
    shown, runs = _text(cell, style.font, styles)
    # Some programs save an error as the number 0, and no result as a 0 that is not shown.
    if kind == "error" or ERROR.fullmatch(shown):
        return Flaw(shown or "#N/A")
    if b":formula=" in tag and not runs and (_ZERO.search(tag) or b"value=" not in tag):
        return UNCALCULATED
    styled = any(font != style.font for part, font in runs if part.strip())
    # Calamine takes a text for an empty cell unless it is declared as one.
    if (kind == "string" and styled) or (kind is None and shown):
        return style._replace(runs=runs)
    return style

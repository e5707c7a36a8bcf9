"""A look into a workbook before calamine reads it.

Calamine allocates the whole rectangle around a sheet's values, however few they are, and gives
errors and uncalculated formulas as empty cells. So the sizes and those cells are found here.
"""

from __future__ import annotations

import html
import io
import posixpath
import re
import struct
import zipfile
from dataclasses import dataclass, field

from .._errors import InputError
from .._messages import size
from . import _xls
from ._grid import MAX_BYTES, MAX_CELLS, UNCALCULATED, Flaw, Origin, column_index, letters

Cell = tuple[int, int]  # row and column, from 0

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_FAR = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]+\d|[2-9]\d{5}|\d{7})""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)")
_END = re.compile(rb"</(?:\w+:)?c>")
_ODS = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_ATTRIBUTE = re.compile(rb"""([\w-]+)=(?:"([^"]*)"|'([^']*)')""")
_ODS_TEXT = re.compile(rb"<text:p>([^<]*)")
_XLS_SHEET, _XLS_SIZE, _XLS_FORMULA, _XLS_ERROR, _XLS_RUN = 0x85, 0x200, 0x06, 0x205, 0xBD
_XLS_CELLS = {_XLS_FORMULA, _XLS_ERROR, _XLS_RUN, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    flaws: dict[Cell, Flaw] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)

    def check(self, origin: Origin) -> None:
        # Each row costs a list, however narrow it is.
        if self.height * max(self.width, 8) > MAX_CELLS:
            raise InputError(
                f"{origin}: values reach row {self.height:,} and column {letters(self.width - 1)}, "
                f"which spans more than {MAX_CELLS:,} cells. Delete any stray cells far from the "
                "table, or copy the table to a new workbook."
            )


def survey(data: bytes, name: str) -> dict[str, Survey]:
    """What is known of each sheet, by its name."""
    if not data.startswith(b"PK"):
        return _xls_sheets(_xls.stream(data), name)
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
    if "xl/workbook.xml" in parts:
        return _xlsx(parts)
    if "content.xml" in parts:
        return _ods(parts["content.xml"], name)
    raise InputError(f"{name} is an archive, but not an xlsx or ods workbook. Save it as xlsx.")


def _attributes(tag: bytes) -> dict[str, str]:
    """By their names without a prefix."""
    return {k.decode(): html.unescape((a or b).decode()) for k, a, b in _ATTRIBUTE.findall(tag)}


def _tags(xml: bytes, name: bytes) -> list[dict[str, str]]:
    pattern = rb"""<(?:\w+:)?%b\s(?:"[^"<]*"|'[^'<]*'|[^<>"'])*>""" % name
    return list(map(_attributes, re.findall(pattern, xml)))


def _xlsx(parts: dict[str, bytes]) -> dict[str, Survey]:
    book = parts["xl/workbook.xml"]
    links = _tags(parts["xl/_rels/workbook.xml.rels"], b"Relationship")
    targets = {link["Id"]: posixpath.join("/xl", link["Target"].lower()) for link in links}
    stale = any(tag.get("fullCalcOnLoad") in ("1", "true") for tag in _tags(book, b"calcPr"))
    return {
        tag["name"]: _xlsx_sheet(parts.get(posixpath.normpath(targets[tag["id"]])[1:], b""), stale)
        for tag in _tags(book, b"sheet")
        if tag.get("id") in targets
    }


def _xlsx_sheet(xml: bytes, stale: bool) -> Survey:
    found = Survey()
    if _FAR.search(xml):  # otherwise all is within Z199999
        cells = _CELL.findall(xml)
        found.height = max((int(row) for _, row in cells), default=0)
        names = {name for name, _ in cells}
        found.width = max((column_index(name.decode().upper()) + 1 for name in names), default=0)
    if not (b't="e"' in xml or b"<f" in xml or b":f>" in xml):
        return found
    zeros, calculated = [], False
    for match in _CELL.finditer(xml):
        end = _END.search(xml, match.end())
        if end is None:
            break
        failed = b't="e"' in match[0]
        if not failed and not _FORMULA.search(xml, match.end(), end.start()):
            continue
        cell = int(match[2]) - 1, column_index(match[1].decode().upper())
        value = _VALUE.search(xml, match.end(), end.start())
        if failed:
            found.flaws[cell] = Flaw(value[1].decode() if value else "#N/A")
        elif not (value and value[1]):
            if b't="str"' not in match[0]:
                found.flaws[cell] = UNCALCULATED
        elif value[1] == b"0":
            zeros.append(cell)
        else:
            calculated = True
    # Programs that cannot calculate save 0 for every formula, and ask for a recalculation.
    if stale and not calculated:
        found.flaws.update(dict.fromkeys(zeros, UNCALCULATED))
    return found


def _ods(xml: bytes, name: str) -> dict[str, Survey]:
    surveys: dict[str, Survey] = {}
    seen: dict[bytes, dict[str, str]] = {}
    found = Survey()
    row = rows = column = 0
    for match in _ODS.finditer(xml):
        kind, tag = match.groups()
        if kind == b"table":
            found = surveys[_attributes(tag).get("name", "")] = Survey()
            row = rows = 0
            continue
        given: dict[str, str] = {}
        if b"number-" in tag or b"formula" in tag or b"error" in tag:
            given = seen.get(tag) or seen.setdefault(tag, _attributes(tag))
        if kind == b"table-row":
            row, rows, column = row + rows, int(given.get("number-rows-repeated", 1)), 0
            continue
        if (span := int(given.get("number-rows-spanned", 1))) > 1:
            found.merged.append(((row, column), (row + span - 1, column)))
        if given.get("value-type") == "error":
            shown = _ODS_TEXT.match(xml, match.end())
            found.flaws[row, column] = Flaw(shown[1].decode() if shown else "#N/A")
        elif "formula" in given and "value-type" not in given and tag.endswith(b"/"):
            found.flaws[row, column] = UNCALCULATED
        column += int(given.get("number-columns-repeated", 1))
        if b"value" in tag or b"formula" in tag:
            found.height, found.width = row + rows, max(found.width, column)
    for title, found in surveys.items():  # calamine reads every sheet as it opens the file
        found.check(Origin(name, title))
    return surveys


def _xls_sheets(book: bytes, name: str) -> dict[str, Survey]:
    surveys = {}
    for kind, entry in _xls.records(book, 0):
        if kind != _XLS_SHEET:
            continue
        start, length, wide = struct.unpack_from("<I2xBB", entry)
        title = entry[8 if wide < 2 else 7 :].decode("utf-16-le" if wide == 1 else "latin-1")
        found = surveys[title[:length]] = Survey()
        for kind, record in _xls.records(book, start):
            if kind == _XLS_SIZE and len(record) == 14:
                height, width = struct.unpack_from("<4xI2xH", record)
                Survey(height, width).check(Origin(name, title))
            if kind not in _XLS_CELLS:
                continue
            row, column = struct.unpack_from("<HH", record)
            last = column + (len(record) - 12) // 6 if kind == _XLS_RUN else column
            found.height, found.width = max(found.height, row + 1), max(found.width, last + 1)
            if kind == _XLS_ERROR and record[7]:
                found.flaws[row, column] = Flaw(_XLS_ERRORS.get(record[6], "#N/A"))
            elif kind == _XLS_FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff":
                found.flaws[row, column] = Flaw(_XLS_ERRORS.get(record[8], "#N/A"))
        found.check(Origin(name, title))  # calamine reads every sheet as it opens the file
    return surveys

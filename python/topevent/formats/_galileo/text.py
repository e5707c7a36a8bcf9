"""The text of a Galileo file, cut into statements and words."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING

from ..._base.input import check_records
from ..._base.messages import error_at

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .._shared.draft import Draft

MISSING_END = "Is a semicolon missing before it?"
# A word keeps its quotes, so that a quoted one is never a keyword.
WORD = re.compile(r'"[^"\n]*"|[pP](?i:and|or)<=|[^\s="]+|=')
_STATEMENT = re.compile(r'(\s*+)("[^"\n]*"|[^\s;="]++|=|)((?:[^;"]++|"[^"\n]*")*+)(;|"|\Z)')
_CODE = re.compile(r'((?:[^"/]++|"[^"\n]*"|/(?![/*]))*+)(//[^\n]*|/\*.*?\*/|/\*|"|\Z)', re.DOTALL)


def decoded(draft: Draft, file: str, data: bytes) -> str:
    encoding = draft.table_options.get("encoding")
    if not encoding and data.isascii() and b"\0" not in data:
        return data.decode().rstrip("\x1a")
    from ..._sheets.text import decode

    return decode(data, file, encoding)


def statements(file: str, text: str) -> Iterator[tuple[int, str, str]]:
    """The line, the first word and the rest of each."""
    check_records(file, text.count(";"), "statements")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "//" in text or "/*" in text:
        text = _without_comments(file, text)
    line = 1
    for space, first, rest, end in _STATEMENT.findall(text):
        line += 1 if space == "\n" else space.count("\n")
        if end != ";" and (first or end):
            if end:
                place = file, line + rest.count("\n")
                raise error_at(place, "a quote is opened and not closed. Close it.")
            place = file, line + rest.rstrip().count("\n")
            raise error_at(place, "the last statement has no end. Add a semicolon.")
        if first:
            yield line, first, rest
            if "\n" in rest:
                line += rest.count("\n")


def _without_comments(file: str, text: str) -> str:
    parts: list[str] = []
    for match in _CODE.finditer(text):
        code, comment = match.groups()
        if comment in ('"', "/*"):
            what = "quote" if comment == '"' else "comment"
            place = file, text.count("\n", 0, match.end()) + 1
            raise error_at(place, f"a {what} is opened and not closed. Close it.")
        parts += code, "\n" * comment.count("\n") or " "
    return "".join(parts)


def lines_before(rest: str, word: str) -> int:
    """How many lines into the rest of a statement this word or name first stands."""
    return first_lines(rest).get(word, 0)


@lru_cache(maxsize=1)  # `validate` asks again for each undefined name of a long statement
def first_lines(rest: str) -> dict[str, int]:
    """That for every word, both as written and without its quotes."""
    found: dict[str, int] = {}
    for number, line in enumerate(rest.split("\n")):
        for word in WORD.findall(line):
            found.setdefault(word, number)
            found.setdefault(word.strip('"'), number)
    return found

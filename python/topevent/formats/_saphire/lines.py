"""The line of each event of a .JSInp file. The reader keeps none, as finding them is slow."""

from __future__ import annotations

import json
import os
import re

from ..._base.errors import InputError
from ..._base.input import contents
from ..._sheets.text import decode

_NAME = re.compile(r'"name"\s*:\s*("(?:[^"\\]|\\.)*")')


def event_lines(file: str) -> dict[str, int]:
    """By name. It is empty for a file of another kind, or one that cannot be read again."""
    try:
        text = decode(contents(file), file, None) if os.path.isfile(file) else ""
    except (OSError, InputError):
        return {}
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if '"saphiresolveinput"' not in text or (start := text.find('"eventlist"')) < 0:
        return {}
    lines: dict[str, int] = {}
    line, at = 1, 0
    for found in _NAME.finditer(text, start):
        line, at = line + text.count("\n", at, found.start()), found.start()
        try:
            lines.setdefault(json.loads(found[1]).strip(), line)
        except ValueError:  # The file has changed since it was read.
            return {}
    return lines

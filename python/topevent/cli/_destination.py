"""The options --format and -o: in what form results are written, and where."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import TextIO

from .._errors import InputError
from .._output import atomic_text

FORMATS = ("table", "json", "csv")
# A text table under one of these names would pass for something that it is not.
MISLEADING = ("html", "ods", "pdf", "png", "svg", "tsv", "xls", "xlsx", "xml")


def add(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format",
        type=str.lower,
        choices=FORMATS,
        help="a table to read, or every number in full (default: by FILE's extension, else table)",
    )
    group.add_argument(
        "-o", "--output", metavar="FILE", help="write to FILE, which a failed run leaves as it was"
    )


def chosen_format(args: argparse.Namespace) -> str:
    if args.format:
        return str(args.format)
    extension = os.path.splitext(args.output or "")[1][1:].lower()
    if extension in MISLEADING:
        raise InputError(
            f"cannot write {args.output}: results are not offered as {extension}. "
            "End the name in .json, .csv or .txt"
        )
    return extension if extension in FORMATS else "table"


def opened(path: str | None, inputs: Iterable[str] = ()) -> AbstractContextManager[TextIO]:
    """The stream for results. Open it before the work, so that a bad path costs no wait."""
    if path is None or path == "-":
        return nullcontext(sys.stdout)
    for source in inputs:
        with suppress(OSError):
            if os.path.isfile(path) and os.path.samefile(path, source):
                raise InputError(f"cannot write {path}: it is an input; choose another name")
    return atomic_text(path)

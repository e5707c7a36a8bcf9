"""The options --format and -o: in what form results are written, and where."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import BinaryIO, TextIO

from .._errors import InputError
from .._output import atomic_binary, atomic_text

FORMATS = ("table", "json", "csv")
# A text table under one of these names would pass for something that it is not.
MISLEADING = ("html", "ods", "pdf", "png", "svg", "tsv", "xls", "xlsx", "xml")


def add(
    parser: argparse.ArgumentParser, formats: Sequence[str] = FORMATS
) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format",
        type=str.lower,
        choices=formats,
        help="a table to read, or every number in full (default: by FILE's extension, else table)",
    )
    group.add_argument(
        "-o", "--output", metavar="FILE", help="write to FILE, which a failed run leaves as it was"
    )
    return group


def chosen_format(args: argparse.Namespace, formats: Sequence[str] = FORMATS) -> str:
    if args.format:
        return str(args.format)
    extension = os.path.splitext(args.output or "")[1][1:].lower()
    if extension in MISLEADING and extension not in formats:
        endings = ", ".join(f".{name}" for name in formats if name != "table")
        raise InputError(
            f"cannot write {args.output}: results are not offered as {extension}. "
            f"End the name in {endings} or .txt"
        )
    return extension if extension in formats else "table"


def opened(path: str | None, inputs: Iterable[str] = ()) -> AbstractContextManager[TextIO]:
    """The stream for results. Open it before the work, so that a bad path costs no wait."""
    if path is None or path == "-":
        return nullcontext(sys.stdout)
    _spare(path, inputs)
    return atomic_text(path)


def opened_binary(path: str | None, inputs: Iterable[str] = ()) -> AbstractContextManager[BinaryIO]:
    """`opened` for a workbook, which only a file can take."""
    if path is None or path == "-":
        raise InputError("a workbook is written to a file: give -o FILE")
    _spare(path, inputs)
    return atomic_binary(path)


def _spare(path: str, inputs: Iterable[str]) -> None:
    for source in inputs:
        with suppress(OSError):
            if os.path.isfile(path) and os.path.samefile(path, source):
                raise InputError(f"cannot write {path}: it is an input; choose another name")

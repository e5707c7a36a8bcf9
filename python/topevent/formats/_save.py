"""Writing a model in any known format."""

from __future__ import annotations

import os
import warnings
from importlib import import_module
from typing import NamedTuple

from .._errors import InputError, InputWarning
from .._model import Model
from .._output import atomic_binary
from ._export import Export


class Writer(NamedTuple):
    title: str  # starts a sentence
    suffixes: tuple[str, ...]
    module: str
    function: str = "write"


WRITERS = {
    "open-psa": Writer("Open-PSA XML", (".xml", ".opsa"), "_openpsa_writer"),
    "galileo": Writer("Galileo", (".dft",), "_galileo_writer"),
    "csv": Writer("a table", (".csv",), "_table_writer", "write_csv"),
    "tsv": Writer("a table", (".tsv",), "_table_writer", "write_tsv"),
    "xlsx": Writer("a table", (".xlsx",), "_table_writer", "write_workbook"),
    "dot": Writer("DOT", (".dot", ".gv"), "_dot_writer"),
}


def save(
    model: Model,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    top: str | None = None,
) -> None:
    """Write a model to a file, which a failure leaves as it was.

    `format` is "open-psa", "galileo", "csv", "tsv", "xlsx" or "dot", by default the one that the
    extension tells. With `top`, only that gate's tree is written. What the format does not keep is
    told in an `InputWarning`, and what would change a result is an `InputError`.
    """
    if not isinstance(model, Model):
        raise InputError(f"save takes a model and then a path, not {model!r:.80} first")
    if not isinstance(path, (str, os.PathLike)) or "\0" in os.fsdecode(path):
        raise InputError(f"save takes the path of a file, not {path!r:.80}")
    data = written(model, chosen(format, os.fsdecode(path)), top)
    with atomic_binary(path) as file:
        file.write(data)


def chosen(format: str | None, path: str) -> str:
    """The key of a writer, from its name or one of its extensions, or else from the path."""
    wanted = os.path.splitext(path)[1] if format is None else f".{format}"
    for key, writer in WRITERS.items():
        if wanted.lower() in (f".{key}", *writer.suffixes):
            return key
    if format is not None:
        raise InputError(f"the format {format!r} is not written. Choose from {', '.join(WRITERS)}.")
    endings = ", ".join(writer.suffixes[0] for writer in WRITERS.values())
    raise InputError(
        f"cannot tell a format to write from the name {path!r}. End it in one of {endings}, "
        "or name the format."
    )


def written(model: Model, format: str, top: str | None) -> bytes:
    writer = WRITERS[format]
    export = Export(model, top, writer.title)
    data: bytes = getattr(import_module(f".{writer.module}", __package__), writer.function)(export)
    for loss in export.losses:
        warnings.warn(loss, InputWarning, stacklevel=3)
    return data

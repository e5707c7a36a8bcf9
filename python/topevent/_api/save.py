"""Writing a model to a file."""

from __future__ import annotations

import os

from .._base.errors import InputError
from .._base.output import atomic_binary
from ..formats._save import chosen, written
from .model import Model


def save(
    model: Model,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    top: str | None = None,
) -> None:
    """Write a model to a file. If that fails, the file is left as it was.

    An `InputWarning` names whatever the format does not keep. If the loss would change a result,
    `InputError` is raised and nothing is written.

    Args:
        model: The `Model` to write.
        path: The path of the file.
        format: One of "open-psa", "galileo", "csv", "tsv", "xlsx" and "dot". By default the file's
            extension chooses.
        top: The name of a gate, to write only the tree under it.
    """
    if not isinstance(model, Model):
        raise InputError(f"save takes a model and then a path, not {model!r:.80} first")
    if not isinstance(path, (str, os.PathLike)) or "\0" in os.fsdecode(path):
        raise InputError(f"save takes the path of a file, not {path!r:.80}")
    model._spare_included(path)
    data = written(model, chosen(format, os.fsdecode(path)), top)
    with atomic_binary(path) as file:
        file.write(data)

"""Reading a model from files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ..formats._load import Path, read_model
from .model import Model


def load(
    *paths: Path | Iterable[Path],
    mission_time: float | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
) -> Model:
    """Read one or more files as one model, and return the `Model`.

    The format is recognized from a file's content, or else from its extension. A name that one file
    uses may be defined in another. A fault in a file raises `InputError` with the file, the line
    and the cause.

    Args:
        *paths: The paths of the files, or a list of them.
        mission_time: The time at which the model is evaluated when no other is given. The default
            is the one that a table states, or else 8760, which is a year in hours.
        sheet: The sheet of a workbook, by its name or by its position from 1.
        encoding: The encoding of a text table, such as "cp1251", if it cannot be detected.
        decimal: The decimal mark of a table, "." or ",", if it cannot be detected.
        columns: The header of each column that is not recognized, by its key. The key "ignore"
            takes a list of the headers of columns to leave out.
    """
    options = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "rename": columns}
    return read_model(Model, paths, mission_time, **options)

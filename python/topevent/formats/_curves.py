"""Measured probabilities as a table: a column of times, and a column for each event."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from .. import _sheets
from .._base.errors import InputError
from .._laws.curves import Curve

COLUMNS = {"time": ("time", "t", "times", "day", "days", "hour", "hours", "year", "years")}


def read_curves(
    source: Any,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> dict[str, Curve]:
    """Read a table of measured probabilities, and return a dict with a `Curve` for each event.

    One column is headed "time", and each other column is headed by an event's name. An empty cell
    means that there is no measurement. Give the result to `Diagram.what_if`.

    Args:
        source: The path of a text table or a workbook, a list of rows, or a data frame.
        sheet: The sheet of a workbook, by its name or by its position from 1.
        encoding: The encoding of a text table, such as "cp1251", if it cannot be detected.
        decimal: The decimal mark of a table, "." or ",", if it cannot be detected.
    """
    table = _sheets.read(source, COLUMNS, sheet=sheet, encoding=encoding, decimal=decimal)
    headers = table.headers
    if "time" not in table or len(headers) < 2:
        raise InputError(
            f"{table.name}: curves need a column headed 'time', and one headed by each event's "
            f"name. The columns are {', '.join(map(repr, headers[:30]))}."
        )
    times = table.numbers("time", 0)
    if (falls := np.diff(times) < 0).any():
        row = int(falls.argmax()) + 1
        message = f"{times[row]:g} comes after {times[row - 1]:g}. Sort the rows by time."
        raise table.error(row, "time", message)
    curves = {}
    for header in headers:
        if header == table.header("time"):
            continue
        name = re.sub(r"(?<!\s)\s*[(\[](%|-|)[)\]]$", "", header)
        if name in curves or re.sub(r" \(\d+\)$", "", name) in curves:
            raise InputError(f"{table.name}: column {header!r} repeats an event. Remove one.")
        values = table.numbers(header, 0, 1, optional=True)
        measured = ~np.isnan(values)
        if not measured.any():
            raise InputError(f"{table.name}: column {header!r} is empty. Fill it, or remove it.")
        curves[name] = Curve(times[measured], values[measured])
    return curves

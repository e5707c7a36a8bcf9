"""The risk priority number: occurrence × severity × detection, each a rating."""

from __future__ import annotations

import warnings
from typing import Any, Unpack

import numpy as np

from .._base.errors import InputWarning
from .._sheets import Sheet
from . import _ratings, _words
from ._cells import SAMPLE, content
from ._ranking import Ranking, from_sheet
from ._worksheet import Array, Reading, choice

COLUMNS = _ratings.COLUMNS
SCALES = _ratings.SCALES


def rpn(
    worksheet: Any,
    *,
    scale: str = "ten-point",
    ties: str = "competition",
    **reading: Unpack[Reading],
) -> Ranking:
    """Return a `Ranking` by risk priority number (RPN): occurrence × severity × detection.

    Each factor is a rating. A column of probabilities or failure rates may stand for occurrence.
    With no column for detection, the score is the product of the other two, with a warning. Ratings
    after action give the column `rpn_after`.

    Args:
        worksheet: A file's path, a data frame, a dict of columns, a list of dicts, or a list of
            rows under a row of headers.
        scale: "ten-point" has ratings from 1 to 10. "wind" rates occurrence as 1, 2, 3 or 5,
            severity from 1 to 4, and detection as 1, 4, 7 or 10.
        ties: "competition" ranks equal scores as 1, 2, 2, 4, and "dense" as 1, 2, 2, 3.
        **reading: `sheet`, `encoding`, `decimal` and `columns` say how to read the worksheet, as
            they do in `topevent.load`. An example is `columns={"item": "Part"}`.
    """
    choice("scale", scale, list(SCALES))
    rated = _ratings.Rated(worksheet, scale, reading)
    sheet, found, title = rated.sheet, rated.columns(), "RPN"
    used = list(found)
    scores = np.prod(list(rated.before.values()), axis=0)
    summary: dict[str, Any] = {}
    if "detection" not in rated.before:
        title = summary["formula"] = "severity × occurrence"
        message = f"{sheet.name}: no column rates detection, so the score is {title}."
        warnings.warn(message, InputWarning, stacklevel=2)
    if rated.after:
        found["rpn_after"] = after = np.prod(list(rated.after.values()), axis=0)
        latest = np.where(np.isnan(after), scores, after)
        summary["total_after"] = float(latest[~rated.unrated].sum())
    _check_own_rpn(sheet, scores)
    return from_sheet(
        "rpn",
        title,
        sheet,
        scores,
        found,
        used,
        ties,
        summary,
        unrated=rated.unrated,
        rated=rated.is_judged,
    )


def _check_own_rpn(sheet: Sheet, scores: Array) -> None:
    """A worksheet's own RPN that differs is out of date, or shows that a column was misread."""
    headers = [h for h in sheet.headers if _words.stem(h) in ("rpn", "rpz", "npr")]
    if len(headers) > 1:
        headers = [h for h in headers if _words.stage(h) != "after"]
    if not headers or _words.stage(headers[0]) == "after":
        return
    # Later columns may be before action too, if the worksheet has the two sets in that order.
    slips = []
    for header in headers:
        cells = zip(sheet.cells(header)[:SAMPLE], scores.tolist(), strict=False)
        own = [(content([c]).numbers, s) if isinstance(c, str) else ([c], s) for c, s in cells]
        pairs = [(row, n[0], s) for row, (n, s) in enumerate(own) if n and s == s]
        if pairs := [pair for pair in pairs if isinstance(pair[1], int | float)]:
            slips.append([(header, *pair) for pair in pairs if pair[1] != pair[2]])
    if slips and all(slips):
        header, row, given, score = slips[0][0]
        message = f"the worksheet has {given:g}, but its ratings give {score:g}, which is used."
        warnings.warn(str(sheet.error(row, header, message)), InputWarning, stacklevel=3)

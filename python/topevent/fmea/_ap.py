"""The Action Priority of the AIAG & VDA handbook (2019), for design and process FMEAs."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, Unpack

import numpy as np

from . import _ratings
from ._ranking import Ranking, from_sheet
from ._worksheet import Array, Reading, missing

COLUMNS = _ratings.COLUMNS

# The lowest rating of each band but the first.
_BANDS = {"severity": (2, 4, 7, 9), "occurrence": (2, 4, 6, 8), "detection": (2, 5, 7)}
# A line for each band of severity, a word for each of occurrence, a letter for each of detection.
_TABLE = (
    "LLLL LLLL LLLL LLLL LLLL",
    "LLLL LLLL LLLL LLLL LLMM",
    "LLLL LLLL LLLM LMMM MMHH",
    "LLLL LLMM MMMH MHHH HHHH",
    "LLLL LLMH MHHH HHHH HHHH",
)
_LEVELS = np.array([[[" LMH".index(c) for c in word] for word in line.split()] for line in _TABLE])
_LETTERS = (None, "L", "M", "H")
_GROUPS = {"H": "A", "M": "B", "L": "C"}


def ap(worksheet: Any, *, ties: str = "competition", **reading: Unpack[Reading]) -> Ranking:
    """Return a `Ranking` by Action Priority (AP), as in the AIAG & VDA FMEA Handbook of 2019.

    The ratings of severity, occurrence and detection, each from 1 to 10, give a priority. High
    scores 3 and is group A, medium scores 2 and is group B, and low scores 1 and is group C. Rows
    of equal priority are listed by severity, then occurrence, then detection. Priorities do not add
    up, so the total and the shares are `nan`.

    Args:
        worksheet: A file's path, a data frame, a dict of columns, a list of dicts, or a list of
            rows under a row of headers.
        ties: "competition" ranks equal scores as 1, 2, 2, 4, and "dense" as 1, 2, 2, 3.
        **reading: `sheet`, `encoding`, `decimal` and `columns` say how to read the worksheet, as
            they do in `topevent.load`. An example is `columns={"item": "Part"}`.
    """
    rated = _ratings.Rated(worksheet, "ten-point", reading)
    if "detection" not in rated.before:
        raise missing(rated.sheet, "detection", "--method rpn")
    scores = _levels(rated.before)
    found: dict[str, Any] = {"action_priority": _letters(scores), **rated.columns()}
    if rated.after:
        found["action_priority_after"] = _letters(_levels(rated.after))
    ranking = from_sheet(
        "ap",
        "action priority",
        rated.sheet,
        scores,
        found,
        rated.columns(),
        ties,
        unrated=rated.unrated,
        rated=rated.is_judged,
        tied=np.lexsort([-rated.before[kind] for kind in reversed(_BANDS)]),
    )
    letters = zip(ranking.columns["action_priority"], ranking.ranks.tolist(), strict=True)
    return dataclasses.replace(
        ranking,
        groups=tuple(_GROUPS[letter] if rank else "" for letter, rank in letters),
        shares=np.full(len(ranking), math.nan),
        total=math.nan,
    )


def _levels(ratings: dict[str, Array]) -> Array:
    bands = [np.searchsorted(ends, ratings[kind], side="right") for kind, ends in _BANDS.items()]
    return np.where(np.isnan(list(ratings.values())).any(axis=0), np.nan, _LEVELS[tuple(bands)])


def _letters(levels: Array) -> list[str | None]:
    return [_LETTERS[level] for level in np.nan_to_num(levels).astype(int).tolist()]

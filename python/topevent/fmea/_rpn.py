"""The risk priority number: occurrence × severity × detection, each a rating."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np

from .._sheets import Sheet
from ._ranking import Ranking, from_sheet
from ._worksheet import ITEMS, Array, Columns, Reading, amounts, choice, missing, open_sheet, refuse

_RATINGS = {"occurrence": ("O", "occ"), "severity": ("S", "sev"), "detection": ("D", "det")}
_AFTER = ("{} after", "new {}", "revised {}", "{} after action", "{}2")

COLUMNS: Columns = {
    **ITEMS,
    **{key: (*short, f"{key} rating") for key, short in _RATINGS.items()},
    **{
        f"{key}_after": tuple(form.format(word) for form in _AFTER for word in (key, *short))
        for key, short in _RATINGS.items()
    },
    "probability": ("probability of occurrence", "failure probability"),
}

SCALES: dict[str, dict[str, tuple[int, ...]]] = {
    "ten-point": dict.fromkeys(_RATINGS, tuple(range(1, 11))),
    "wind": {"occurrence": (1, 2, 3, 5), "severity": (1, 2, 3, 4), "detection": (1, 4, 7, 10)},
}
# Shafiee and Dinmohammadi's Tables A1 (the most that each rating stands for) and 2 (the least).
_TEN_POINT_ENDS = 1 / np.array([1_500_000, 150_000, 15_000, 2_000, 400, 80, 20, 8, 3])
_WIND_STARTS = np.array([0.001, 0.01, 0.1])


def rpn(
    worksheet: Any,
    *,
    scale: str = "ten-point",
    ties: str = "competition",
    **reading: Unpack[Reading],
) -> Ranking:
    """Rank by occurrence × severity × detection, rated on the "ten-point" or "wind" `scale`.

    A column of probabilities may stand for occurrence. Ratings after action give `rpn_after`.
    """
    choice("scale", scale, list(SCALES))
    sheet = open_sheet(worksheet, COLUMNS, reading)
    found = {}
    for key in _RATINGS:
        if key == "occurrence" and key not in sheet:
            found[key] = _rated(sheet, scale)
        else:
            found[key] = _ratings(sheet, key, scale)
    scores = np.prod(list(found.values()), axis=0)
    summary = {}
    if revised := [key for key in _RATINGS if f"{key}_after" in sheet]:
        after = {key: _ratings(sheet, f"{key}_after", scale) for key in revised}
        acted = ~np.isnan(list(after.values())).all(axis=0)
        product = np.ones(len(sheet))
        for key in _RATINGS:
            new = after.get(key, found[key])
            new = np.where(np.isnan(new), found[key], new)
            found[f"{key}_after"] = np.where(acted, new, np.nan)
            product *= new
        found["rpn_after"] = np.where(acted, product, np.nan)
        summary["total_after"] = float(product.sum())
    used = [key for key in found if key in COLUMNS]
    return from_sheet("rpn", "RPN", sheet, scores, found, used, ties, summary)


def _ratings(sheet: Sheet, key: str, scale: str) -> Array:
    if key not in sheet:
        raise missing(sheet, key)
    kind = key.removesuffix("_after")
    allowed = SCALES[scale][kind]
    found = sheet.numbers(key, 1, 10, whole=True, optional=kind != key)
    message = f"the {scale} scale rates {kind} as one of {', '.join(map(str, allowed))}"
    refuse(sheet, ~(np.isin(found, allowed) | np.isnan(found)), key, message)
    return found


def _rated(sheet: Sheet, scale: str) -> Array:
    """Occurrence from a probability. One that two ratings could claim takes the higher."""
    if "probability" not in sheet:
        raise missing(sheet, "occurrence", "a column of probabilities")
    p = amounts(sheet, "probability", 1)
    if scale == "wind":
        step = np.searchsorted(_WIND_STARTS, p, side="right")
    else:
        step = np.searchsorted(_TEN_POINT_ENDS, p)
    return np.array(SCALES[scale]["occurrence"], dtype=float)[step]

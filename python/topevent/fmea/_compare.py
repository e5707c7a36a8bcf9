"""Rankings side by side: how far each item moves, and how well the orders agree."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.errors import InputError
from ._ranking import Ranking, Table, levels
from ._worksheet import Array, folded


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Table):
    """Several rankings side by side. Get one from `compare`.

    Attributes:
        items: The names of the items that any of the rankings ranks.
        ranks: For each ranking, by name, an array with its rank of each of `items`. The rank is
            `nan` where the ranking lacks the item.
        shifts: For each ranking but the first, an array with the number of places that each item
            rises from the first ranking.
        correlations: For each ranking but the first, Spearman's rank correlation with the first,
            over the items that both rank. It is `nan` if either ranks them all alike.
    """

    items: tuple[str, ...]
    ranks: Mapping[str, Array]
    shifts: Mapping[str, Array]
    correlations: Mapping[str, float]

    def __repr__(self) -> str:
        others = ", ".join(f"{name} {rho:.3f}" for name, rho in self.correlations.items())
        return f"<Comparison: rank correlation with {next(iter(self.ranks))}: {others}>"

    def _table(self) -> dict[str, Any]:
        table: dict[str, Any] = {"item": self.items}
        for name, ranks in self.ranks.items():
            table[f"{name} rank"] = ranks
            if name in self.shifts:
                table[f"{name} shift"] = self.shifts[name]
        return table


def compare(rankings: Mapping[str, Ranking]) -> Comparison:
    """Set rankings beside each other, and return a `Comparison`. Items are paired by name.

    Args:
        rankings: A dict of two or more `Ranking` objects, by names of your choice. The others are
            compared with the first.
    """
    if not (
        isinstance(rankings, Mapping)
        and len(rankings) > 1
        and all(isinstance(ranking, Ranking) for ranking in rankings.values())
    ):
        raise InputError("compare two or more rankings, by name: {'onshore': a, 'offshore': b}")
    by_mode = any(len(set(each.items)) < len(each) for each in rankings.values())
    places: dict[str, int] = {}
    items: list[str] = []
    rows: dict[str, dict[int, int]] = {}
    for name, ranking in rankings.items():
        own = rows[name] = {}
        labels = ranking._labels() if by_mode else ranking.items
        for row, label in enumerate(labels[: np.count_nonzero(ranking.ranks)]):
            place = places.setdefault(folded(label), len(items))
            if place == len(items):
                items.append(label)
            if own.setdefault(place, row) != row:
                raise InputError(f"{name} has two rows for {label!r}; name them apart to compare")
    ranks = {}
    for name, own in rows.items():
        ranks[name] = np.full(len(items), np.nan)
        ranks[name][list(own)] = rankings[name].ranks[list(own.values())]
    first, *others = ranks
    shifts = {name: ranks[first] - ranks[name] for name in others}
    correlations = {}
    for name, shift in shifts.items():
        both = ~np.isnan(shift)
        if not both.any():
            raise InputError(f"{first} and {name} have no item in common; name the items alike")
        correlations[name] = _spearman(ranks[first][both], ranks[name][both])
    return Comparison(items=tuple(items), ranks=ranks, shifts=shifts, correlations=correlations)


def _spearman(a: Array, b: Array) -> float:
    x, y = _centred_places(a), _centred_places(b)
    scale = math.sqrt(float(x @ x) * float(y @ y))
    return float(x @ y) / scale if scale else math.nan


def _centred_places(ranks: Array) -> Array:
    """Places from the middle. Tied items take the mean of theirs."""
    level = levels(ranks)
    counts = np.bincount(level)
    return np.asarray(np.cumsum(counts) - counts / 2 - len(ranks) / 2)[level]

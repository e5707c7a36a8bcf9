"""Importance as a few shades, each light enough to carry dark text."""

from __future__ import annotations

from bisect import bisect_right
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from .._analysis.importance import BaseImportance
from .symbols import WHITE
from .text import MEASURE_TITLES

if TYPE_CHECKING:
    from .._engine.diagram import Compiled
    from .._laws.samples import Array
    from .._model.flat import FlatTree

# Darker is more, so they keep their order in grey print.
SHADES = ("#fff8dc", "#fee79e", "#fec566", "#fb9a4b", "#f5765a")
NEGATIVE = "#bcd9f0"


class Shading:
    """A value for each event, and for each gate the highest under it. `key` explains the fills."""

    def __init__(
        self, diagram: Compiled, drawn: FlatTree, time: float | None, measure: str | None
    ) -> None:
        tree = diagram._tree
        self.values: list[float] = []
        self.ceilings: dict[int, str] = {}  # in place of values that are only bounded
        self.key: list[tuple[str, str]] = []
        self.title = ""
        if measure is None or (measure != "structural" and any(law is None for law in tree.laws)):
            return
        if measure == "structural":
            halves = None if tree.dynamics else np.full(len(tree.events), 0.5)
            row = BaseImportance._of(diagram, None, halves).structural
            self.title = MEASURE_TITLES[measure]
        else:
            importance = BaseImportance._of(diagram, time)
            row = importance._measure(measure)[-1]
            moment = np.ravel(diagram.mission_time if time is None else time)[-1]
            self.title = f"{MEASURE_TITLES[measure]} at time {moment:g}"
        if diagram._is_bounded:
            from .bounds import ceiling, last_bounds

            low, high = last_bounds(diagram, diagram._samples(time, None), measure)
            row = low / 2 + high / 2
            self.ceilings = dict(enumerate(map(ceiling, low, high)))
            self.title += ", from proven bounds"
        if drawn is not tree:
            place = {name: column for column, name in enumerate(tree.events)}
            columns = [place.get(name, -1) for name in drawn.events]
            row = np.append(row, 0.0)[columns]  # An event with no column has no bearing on the top.
            known = self.ceilings
            self.ceilings = {e: known[c] for e, c in enumerate(columns) if c in known}
        self.values = row.tolist()
        highest = np.where(np.isnan(row), -np.inf, row).tolist()
        for start, stop in pairwise(drawn.offsets):
            highest.append(max(map(highest.__getitem__, drawn.arguments[start:stop]), default=0))
        self._highest = highest
        self._scale = Scale(row)
        self.key = self._scale.key

    def fill(self, node: int) -> str:
        return self._scale.fill(self._highest[node]) if self.values else WHITE


class Scale:
    """The shades for some values. `key` has each with its meaning."""

    def __init__(self, row: Array) -> None:
        self._edges = _edges(row[np.isfinite(row) & (row > 0)].tolist())
        self._shades = SHADES[len(SHADES) - len(self._edges) - 1 :]
        self.key = [(NEGATIVE, "negative")] * bool((row < 0).any())
        self.key += [(WHITE, "0")] * bool((row == 0).any())
        if self._edges:
            names = [f"{a:g} to {b:g}" for a, b in pairwise(self._edges)]
            names = [f"below {self._edges[0]:g}", *names, f"{self._edges[-1]:g} or more"]
            self.key += zip(self._shades, names, strict=True)
        elif (row > 0).any():
            self.key.append((SHADES[-1], f"{row[row > 0].min():.3g} or more"))

    def fill(self, value: float) -> str:
        if value > 0:
            return self._shades[bisect_right(self._edges, value)]
        return NEGATIVE if -np.inf < value < 0 else WHITE


def _edges(values: list[float]) -> list[float]:
    """Round numbers, evenly spaced on a log scale over the top three decades at most."""
    if not values:
        return []
    low, high = max(min(values), max(values) / 1e3), max(values)
    if high < 1.0001 * low:
        return []
    digits = 1 if high > 30 * low else 2 if high > 1.2 * low else 5
    exact = np.geomspace(low, high, len(SHADES) + 1)[1:-1]
    return sorted({float(f"{edge:.{digits}g}") for edge in exact})

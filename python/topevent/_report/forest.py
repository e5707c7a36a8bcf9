"""The fault trees that a report shows, with each node's figure at each stop of the time slider."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._analysis.gates import from_inputs
from .._api.solved import solved
from .._base.errors import Error
from .._base.intervals import SHARP, span
from .._engine.bounded import Bounded
from .._model.flat import Kind
from .._model.graph import GATE, Graph
from .._pictures.symbols import WHITE
from .words import counted, number

if TYPE_CHECKING:
    from .._engine.diagram import Compiled
    from .._laws.samples import Array
    from .._model.flat import FlatTree
    from .parts import Parts

SUM = "sum"  # a sort of node: frequencies that add up
# To solve a node as a top of its own costs far more than all gates together. So only the highest
# are, until their trees have so many nodes in all. Each counts as at least the second number.
_WORK_ALONE, _LEAST_WORK = 400_000, 1_000
_STEPS_ALONE = 20_000  # for the bounds of one of those
# The slider's steps, and the most nodes that get so many. The page stays within a few megabytes.
_STEPS = ((100, 3_000), (40, 8_000), (20, 20_000))


class Forest:
    """In `graph`, a gate comes after its inputs. The first root is shown first."""

    def __init__(self, graph: Graph, roots: list[int], parts: Parts) -> None:
        self.graph, self.roots = graph, roots
        self.times = _stops(parts, len(graph.names))
        self.moment = int(np.searchsorted(self.times, parts.moment or 0.0))
        self.figures: dict[int, str] = {}  # for each time, parted by "|"; or one for all times
        self._ranges = np.zeros((2, len(self.times), len(graph.names)))  # of the figures
        self._ranges[1] = 1
        self._alone = _WORK_ALONE
        self.bounded: set[int] = set()  # whose figures come from proven bounds
        self.approximate: set[int] = set()
        self.frequencies: set[int] = set()  # whose figures are frequencies
        self.fills = [WHITE] * len(graph.names)
        self.key: list[tuple[str, str]] = []  # each fill, with its meaning
        self.stand_ins: dict[str, list[str]] = {}  # the nodes that each stands for, by name

    def fill(self, nodes: Iterable[int], values: Array) -> None:
        """From exact values as (times, nodes). A node with NaN is left as it is."""
        known: dict[bytes, str] = {}
        for node, row in zip(nodes, np.ascontiguousarray(values.T), strict=True):
            if not np.isnan(row[0]):
                if (key := row.tobytes()) not in known:
                    known[key] = _joined(map(number, row.tolist()))
                self.figures[node], self._ranges[:, :, node] = known[key], row

    def fill_between(self, node: int, lower: Array, upper: Array) -> None:
        pairs = zip(lower.tolist(), upper.tolist(), strict=True)
        self.figures[node] = _joined(span(low, high, number) for low, high in pairs)
        self._ranges[:, :, node] = lower, upper
        self.bounded.add(node)

    def fill_from(self, node: int, diagram: Compiled) -> None:
        if isinstance(diagram, Bounded):
            lower, _, upper = diagram._close(diagram._samples(self.times, None))
            self.fill_between(node, lower, upper)
        else:
            self.fill([node], diagram.probability(self.times)[:, np.newaxis])

    def can_afford(self) -> bool:
        """Whether another node may be solved alone."""
        return self._alone > 0

    def spend(self, nodes: int) -> None:
        self._alone -= max(nodes, _LEAST_WORK)

    def solve_alone(self, node: int, tree: FlatTree, engine: Mapping[str, int]) -> None:
        """Exactly if that comes at once, and else between bounds. A refusal leaves no figure."""
        self.spend(len(tree.events) + len(tree.gates))
        tolerance = None if tree.inner else SHARP / 10
        try:
            found = solved(
                tree,
                self.times,
                tolerance=tolerance,
                threads=engine["threads"],
                max_memory=engine["max_memory"],
                most_steps=_STEPS_ALONE,
            )
            self.fill_from(node, found)
        except Error:
            return

    def figure(self, node: int) -> str:
        """At the report's moment."""
        texts = self.figures.get(node, "").split("|")
        return texts[min(self.moment, len(texts) - 1)] + self.remark(node)

    def remark(self, node: int) -> str:
        """What stands after a figure that is not exact."""
        if node in self.approximate:
            return " (approximate)"
        return " (bounds)" if node in self.bounded else ""

    def from_the_top(self) -> list[int]:
        """Every node, level by level."""
        seen, waiting = dict.fromkeys(self.roots), deque(self.roots)
        while waiting:
            for node in self.graph.arguments[waiting.popleft()]:
                if node not in seen:
                    seen[node] = None
                    waiting.append(node)
        return list(seen)

    def lacking(self) -> list[int]:
        """The nodes that have a probability and no figure yet, from the top down."""
        kinds = self.graph.kinds
        return [
            node
            for node in self.from_the_top()
            if node not in self.figures and kinds[node] < Kind.DEPENDENCY
        ]

    def bound_the_rest(self) -> None:
        """Gives wide bounds to the gates of a static tree that still have no figure."""
        graph = self.graph
        for node in sorted(set(self.lacking()) - self.frequencies):
            lower, upper = self._ranges[:, :, list(graph.arguments[node])]
            least = graph.bounds.get(node, (0, 0))[0]
            if graph.arguments[node]:
                self.fill_between(node, *from_inputs(graph.kinds[node], least, lower, upper))
            else:
                self.fill(
                    [node], np.full((len(self.times), 1), graph.kinds[node] == Kind.TRUE, float)
                )

    def note_gaps(self, parts: Parts) -> None:
        if gates := [node for node in self.lacking() if self.graph.sorts[node] == GATE]:
            reason = "not all could be solved with little work. Take one as the top to solve it"
            parts.gaps.append((f"The probability of {counted(len(gates), 'gate')}", reason))


def _joined(texts: Iterable[str]) -> str:
    first, *rest = texts
    return "|".join([first, *rest]) if any(text != first for text in rest) else first


def _stops(parts: Parts, nodes: int) -> Array:
    if parts.moment is None or parts.is_steady:
        return np.array([parts.moment or 0.0])
    steps = next((steps for steps, most in _STEPS if nodes <= most), 10)
    return np.union1d(np.linspace(parts.start, parts.stop, steps + 1), [parts.moment])

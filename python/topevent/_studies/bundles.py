"""Many sequences in one diagram, so that the fault trees that they share are built once.

Each sequence gets a new event, its *selector*, and the top is the OR of (selector AND sequence).
With all selectors at 0, a selector's Birnbaum importance is its sequence's probability, found with
no subtraction. With each at a tiny multiple of its sequence's weight, the top's probability is that
multiple of the weighted sum: the terms with two selectors lie far below the rounding.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple

from .._engine import batch
from .._engine.bounded import Bounded
from .._engine.race import Race
from .._engine.solver import Solver
from .._model.flat import Kind
from .._model.graph import EVENT, GATE
from .builder import SELECTOR, Builder

if TYPE_CHECKING:
    from .._engine.diagram import Compiled
    from .._model.flat import FlatTree
    from .._model.graph import Graph

# Sequences in a bundle. More share more work, and are likelier to need splitting.
MOST_SEQUENCES = 64
_SIFT_VISITS = 100  # for each node: about as long as a sweep of a thousand samples


class Settings(NamedTuple):
    threads: int
    memory: int
    tolerance: float | None


class Wish(NamedTuple):
    """Gates of one model that are to have one diagram."""

    graph: Graph
    names: list[str]  # of their sequences
    nodes: list[int]
    terms: list[list[int]]  # for each gate, the terms of the study that it serves
    variables: dict[str, int]  # by event

    def part(self, rows: slice) -> Wish:
        return self._replace(names=self.names[rows], nodes=self.nodes[rows], terms=self.terms[rows])


class Bundle(NamedTuple):
    """The diagram's events are its selectors, and then its variables. One gate has no selector."""

    diagram: Compiled
    terms: list[list[int]]
    variables: list[int]

    @property
    def selectors(self) -> int:
        return len(self.diagram.events) - len(self.variables)

    def sifted(self) -> Bundle:
        """With a diagram that is quicker to sweep, where there is room for it."""
        diagram = self.diagram
        if diagram._has_tape:
            with suppress(MemoryError):
                core = diagram._compiled.sifted(_SIFT_VISITS, diagram._resources(1))
                return self._replace(diagram=diagram._make(core, diagram._tree, diagram._stats))
        return self

    def at_its_best(self) -> Bundle:
        """The whole diagram may have come while the bounds were being closed."""
        whole = self.diagram._race.solver.whole if isinstance(self.diagram, Bounded) else None
        return self._replace(diagram=whole) if whole else self


def build(
    wishes: Sequence[Wish], builder: Builder, settings: Settings, executor: Executor | None
) -> list[Bundle]:
    bundles: list[Bundle] = []
    while wishes:
        wishes, trees = _distinct(wishes)
        with ExitStack() as stack:
            pool, threads = executor, 1
            if executor is None and len(trees) >= settings.threads > 1:
                pool = stack.enter_context(ThreadPoolExecutor(settings.threads))
            elif executor is None:
                threads = settings.threads
            found = batch.run(Builder.build, zip(trees, repeat(threads)), pool, builder)
        later: list[Wish] = []
        for wish, tree, diagram in zip(wishes, trees, found, strict=True):
            if diagram is None and len(wish.nodes) > 1:
                later += [wish.part(slice(i, i + 1)) for i in range(len(wish.nodes))]
                continue
            if diagram is None:
                race = Race(Solver(tree, settings.threads, settings.memory))
                diagram = Bounded._racing(race, tree, settings.tolerance)
            bundles.append(Bundle(diagram, wish.terms, _variables(wish, tree)))
        wishes = later
    return bundles


def _distinct(wishes: Sequence[Wish]) -> tuple[list[Wish], list[FlatTree]]:
    """Models often differ in their initiators alone, and then one diagram serves them all."""
    found: dict[tuple[tuple[int, ...], ...], tuple[Wish, FlatTree]] = {}
    for wish in wishes:
        tree = tree_of(wish)
        lists = _variables(wish, tree), tree.kinds, tree.lows, tree.highs, tree.offsets
        key = (*map(tuple, lists), tuple(tree.arguments), (len(wish.nodes),))
        if key in found:
            first, tree = found[key]
            wish = first._replace(
                terms=[a + b for a, b in zip(first.terms, wish.terms, strict=True)]
            )
        found[key] = wish, tree
    return [wish for wish, _ in found.values()], [tree for _, tree in found.values()]


def _variables(wish: Wish, tree: FlatTree) -> list[int]:
    selectors = len(wish.nodes) if len(wish.nodes) > 1 else 0
    return [wish.variables[event] for event in tree.events[selectors:]]


def tree_of(wish: Wish) -> FlatTree:
    graph = wish.graph.to_extend()
    graph.laws, graph.expressions, graph.parameters, graph.labels = {}, {}, {}, {}

    def gate(name: str | None, kind: Kind, arguments: list[int]) -> int:
        node = graph.add(name, GATE)
        graph.kinds[node], graph.arguments[node] = int(kind), arguments
        return node

    name, parts = wish.names[0], wish.nodes
    if len(parts) > 1:
        name += f" to {wish.names[-1]}"
        selectors = [graph.add(f"{SELECTOR}{i:06}", EVENT) for i in range(len(parts))]
        parts = [gate(None, Kind.AND, list(pair)) for pair in zip(selectors, parts, strict=True)]
    return graph.flatten(gate(name, Kind.OR, parts), 0.0)

"""A dynamic tree as it was written. The diagram's own tree is static, and has stand-ins."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._base import _core
from .._model.flat import FlatTree, Kind
from .._model.graph import EVENT, Graph


class Written(NamedTuple):
    tree: FlatTree  # Only its shape, names and labels hold, and its top may be any gate.
    roots: list[int]  # the top, then what acts on it from outside: rival spare gates, and rules
    dormancy: dict[int, float]
    chances: dict[int, float]
    origins: Sequence[int] = ()  # each node's number in the dynamic model


def written(tree: FlatTree) -> Written:
    if tree.dynamics is None:
        return Written(tree, [len(tree.events) + len(tree.gates) - 1], {}, {})
    graph, top, rules = tree.dynamics.graph, tree.dynamics.top, tree.dynamics.rules
    roots = [top, *_rivals(graph, [top, *rules]), *rules]
    order = graph.walk(roots)
    events = [node for node in order if graph.sorts[node] == EVENT]
    gates = [node for node in order if graph.sorts[node] != EVENT]
    number = {node: index for index, node in enumerate(events + gates)}
    offsets, arguments = _core.renumbered(graph.arguments, events, gates)
    bounds = [graph.bounds.get(gate, (0, 0)) for gate in gates]
    shape = tree._replace(
        events=tuple(graph.names[event] or "" for event in events),
        gates=tuple(graph.names[gate] for gate in gates),
        kinds=[graph.kinds[gate] for gate in gates],
        lows=[low for low, _ in bounds],
        highs=[high for _, high in bounds],
        offsets=offsets,
        arguments=arguments,
        labels=graph._by_name(graph.labels, order),
    )
    dormancy, chances = (
        {number[node]: value for node, value in table.items() if node in number}
        for table in (graph.dormancy, graph.chances)
    )
    return Written(shape, [number[root] for root in roots], dormancy, chances, events + gates)


def _rivals(graph: Graph, roots: list[int]) -> list[int]:
    """The spare gates that are under none of the roots, but can take a spare from one that is."""
    spares = [node for node, kind in enumerate(graph.kinds) if kind == Kind.SPARE]
    rivals: list[int] = []
    while True:
        drawn = set(graph.walk(roots + rivals))
        more = [g for g in spares if g not in drawn and not drawn.isdisjoint(graph.arguments[g])]
        if not more:
            return rivals
        rivals += more

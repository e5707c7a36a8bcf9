"""One top's tree as it was written, with the probability of every node."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import TYPE_CHECKING

import numpy as np

from .._analysis.gates import every_node, under
from .._base.errors import Error
from .._model.flat import Kind
from .._model.graph import EVENT, GATE, HOUSE, Graph
from .._model.what_if import changed
from .._pictures.shading import Shading
from .._pictures.written import Written, written
from .findings import leading_measure
from .forest import Forest

if TYPE_CHECKING:
    from .._laws.samples import Array
    from .._model.flat import FlatTree
    from .top import Top


def forest_of(top: Top, source: Graph | None) -> Forest:
    """`source` is the model's graph, which knows where each node was written."""
    tree = top.diagram._tree
    shown = written(tree)
    graph = _graph(shown, tree, tree.dynamics.graph if tree.dynamics else source)
    forest = Forest(graph, shown.roots, top)
    forest.stand_ins = {each.name: [*each.events] or [each.of] for each in top.stand_ins}
    if shading := top.attempt(
        "The shading of the tree",
        lambda: Shading(top.diagram, shown.tree, top.moment, leading_measure(top)),
    ):
        forest.fills = list(map(shading.fill, range(len(graph.names))))
        forest.key = shading.key
    if top.moment is not None:
        top.attempt("The gates' probabilities", lambda: _fill(forest, top, shown))
    return forest


def _graph(shown: Written, tree: FlatTree, source: Graph | None) -> Graph:
    shape, graph = shown.tree, Graph()
    laws = dict(zip(tree.events, tree.laws, strict=True))
    places = dict(zip(source.names, source.places, strict=True)) if source else {}
    for name in shape.events:
        expression = tree.expressions.get(name)
        node = graph.add(name, EVENT, places.get(name) or (expression and expression.place))
        law = laws[name] if name in laws or not source else source.laws.get(source.index[name])
        if law:
            graph.laws[node] = law
        if expression:
            graph.expressions[node] = expression
        if name in tree.costs:
            graph.costs[node] = tree.costs[name]
    for gate, (start, stop) in enumerate(pairwise(shape.offsets)):
        own, kind = shape.gates[gate], shape.kinds[gate]
        sort = HOUSE if own and kind in (Kind.TRUE, Kind.FALSE) else GATE
        node = graph.add(own, sort, places.get(own) if own else None)
        graph.kinds[node], graph.arguments[node] = kind, shape.arguments[start:stop]
        graph.bounds[node] = shape.lows[gate], shape.highs[gate]
    graph.labels = {
        n: shape.labels[name] for n, name in enumerate(graph.names) if name in shape.labels
    }
    graph.dormancy, graph.chances = shown.dormancy, shown.chances
    return graph


def _fill(forest: Forest, top: Top, shown: Written) -> None:
    diagram, tree = top.diagram, top.diagram._tree
    engine = {"threads": top.threads, "max_memory": diagram._stats["memory_limit"]}
    order = diagram._compiled.order() if diagram._has_tape else None
    values = every_node(tree, forest.times, order, engine["max_memory"])
    if tree.dynamics:
        _fill_dynamic(forest, tree, shown.origins, values, engine)
    else:
        forest.frequencies = _frequencies(forest, tree)
        values[:, sorted(forest.frequencies)] *= tree.scale
        forest.fill(range(values.shape[1]), values)
    if forest.roots[0] not in forest.figures:
        forest.fill_from(forest.roots[0], diagram)
    if not tree.dynamics:
        for node in takewhile(lambda _: forest.can_afford(), forest.lacking()):
            scale = tree.scale if node in forest.frequencies else 1.0
            own = under(tree, node - len(tree.events))._replace(scale=scale)
            forest.solve_alone(node, own, engine)
        forest.bound_the_rest()
    if tree.caveat:
        forest.approximate.add(forest.roots[0])
    forest.note_gaps(top)


def _frequencies(forest: Forest, tree: FlatTree) -> set[int]:
    """The top of a frequency, its initiators, and the gates between them."""
    if tree.scale == 1:
        return set()
    found = {*forest.roots, *(n for n, name in enumerate(tree.events) if name in tree.frequencies)}
    for node, arguments in enumerate(forest.graph.arguments):
        if not found.isdisjoint(arguments):
            found.add(node)
    return found


def _fill_dynamic(
    forest: Forest, tree: FlatTree, origins: Sequence[int], values: Array, engine: dict[str, int]
) -> None:
    """A node keeps its figure in the static tree, unless a chain or a rule acts on it."""
    from .._markov.reduce import reduced

    assert tree.dynamics
    graph, source = forest.graph, tree.dynamics.graph
    ruled = {
        node
        for kind, members in zip(graph.kinds, graph.arguments, strict=True)
        if kind >= Kind.DEPENDENCY
        for node in members[kind == Kind.DEPENDENCY :]
    }
    column = {name: i for i, name in enumerate((*tree.events, *tree.gates)) if name}
    kept = {
        node: column[name]
        for node, name in enumerate(graph.names)
        if name in column and name not in tree.inner and node not in ruled
    }
    forest.fill(kept, values[:, list(kept.values())])
    laws = dict(zip(tree.events, tree.laws, strict=True))
    for node in takewhile(lambda _: forest.can_afford(), forest.lacking()):
        forest.spend(len(source.names))  # for the rewriting, whether or not it succeeds
        with suppress(Error):  # such as a race between failures, that only this node feels
            own = reduced(source, origins[node], tree.mission_time)
            if not own.gates:  # an event on which nothing acts
                forest.fill([node], graph.laws[node].probability(forest.times)[:, np.newaxis])
                continue
            new = {name: laws[name] for name in tree.changed if name in own.events}
            forest.solve_alone(node, changed(own, new, None) if new else own, engine)

"""A forest as the page's script takes it, and as the table of gates that needs no script."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from .._model.flat import Kind
from .._model.graph import EVENT, GATE, HOUSE, Graph
from .._pictures import shapes, symbols
from .forest import SUM
from .words import amount

if TYPE_CHECKING:
    from .forest import Forest

_MOST_INPUTS = 30  # that a row of the table names
_WORDS = {
    Kind.PASS: "same as",
    Kind.PAND: "priority AND",
    Kind.POR: "priority OR",
    Kind.SPARE: "spare, primary first",
    Kind.SEQ: "in this order only",
    Kind.MUTEX: "mutually exclusive",
}


class Sort(NamedTuple):
    """What nodes that look alike have in common. The script knows `rule` by its name."""

    rule: str
    low: int
    high: int
    words: str
    symbol: str  # as SVG


class Gate(NamedTuple):
    node: int
    name: str
    label: str
    words: str
    inputs: str


def data(forest: Forest) -> dict[str, Any]:
    """Lists by node. A sort, a row of figures or a fill that many share is written once."""
    graph, nodes = forest.graph, range(len(forest.graph.names))
    sorts: dict[tuple[Any, ...], int] = {}
    models: list[Sort] = []
    rows: dict[tuple[str, str], int] = {}
    fills = {fill: i for i, fill in enumerate(dict.fromkeys(forest.fills))}

    def sort_of(node: int) -> int:
        kind = graph.kinds[node]
        inputs = len(graph.arguments[node]) * (kind == Kind.ATLEAST)
        key = graph.sorts[node], kind, graph.bounds.get(node), inputs, graph.chances.get(node)
        if key not in sorts:
            sorts[key] = len(models)
            models.append(_sort(graph, node))
        return sorts[key]

    def row_of(node: int) -> int:
        lead = "frequency " * (node in forest.frequencies)
        form = f"{lead}#{forest.remark(node)}"
        return rows.setdefault((form, forest.figures.get(node, "")), len(rows))

    return {
        "names": [name or "" for name in graph.names],
        "labels": [graph.labels.get(node, "") for node in nodes],
        "inputs": list(map(list, graph.arguments)),
        "sort": list(map(sort_of, nodes)),
        "sorts": models,
        "row": list(map(row_of, nodes)),
        "rows": list(rows),
        "fill": list(map(fills.__getitem__, forest.fills)),
        "fills": list(fills),
        "roots": forest.roots,
        "standIns": list(forest.stand_ins.items()),
        "times": _times(forest),
        "moment": forest.moment,
    }


def _times(forest: Forest) -> list[str]:
    """A peak lies just before its drop, so two stops may have the same digits."""
    texts = list(map(amount, forest.times.tolist()))
    return [f"just before {a}" if a == b else a for a, b in pairwise([*texts, ""])]


def gates(forest: Forest, without: set[int]) -> list[Gate]:
    """Those that have a name, from the top down."""
    graph = forest.graph
    return [
        Gate(node, name, graph.labels.get(node, ""), words(graph, node), _inputs(graph, node, 2))
        for node in forest.from_the_top()
        if graph.sorts[node] == GATE and (name := graph.names[node]) and node not in without
    ]


def _named(graph: Graph, node: int, depth: int) -> str:
    """A node's name, or else its formula to some depth."""
    if name := graph.names[node]:
        return name
    if not graph.arguments[node]:
        return words(graph, node)
    return f"{words(graph, node)}({_inputs(graph, node, depth - 1) if depth else '…'})"


def _inputs(graph: Graph, node: int, depth: int) -> str:
    every = graph.arguments[node]
    most = _MOST_INPUTS if graph.names[node] else _MOST_INPUTS // 5
    more = [f"{len(every) - most:,} more"] * (len(every) > most)
    return ", ".join([*(_named(graph, each, depth) for each in every[:most]), *more])


def words(graph: Graph, node: int) -> str:
    kind, (low, high) = Kind(graph.kinds[node]), graph.bounds.get(node, (0, 0))
    if graph.sorts[node] in (EVENT, SUM):
        return "sum" if graph.sorts[node] == SUM else ""
    if kind in (Kind.TRUE, Kind.FALSE):
        return kind.name.lower()
    if kind == Kind.ATLEAST:
        return f"at least {low} of {len(graph.arguments[node])}"
    if kind == Kind.CARDINALITY:
        return f"from {low} to {high}"
    if kind == Kind.DEPENDENCY:
        chance = graph.chances.get(node, 1)
        return "dependency, trigger first" + f", chance {chance:.15g}" * (chance != 1)
    return _WORDS.get(kind, kind.name) + ", no ties" * (kind in (Kind.PAND, Kind.POR) and low > 0)


def _sort(graph: Graph, node: int) -> Sort:
    kind, sort, (low, high) = graph.kinds[node], graph.sorts[node], graph.bounds.get(node, (0, 0))
    drawn: list[Any]
    if sort == EVENT:
        drawn = [symbols.event(0, 5, symbols.WHITE)]
    elif sort == HOUSE or kind in (Kind.TRUE, Kind.FALSE):
        drawn = [symbols.house(0, 5)]
    elif sort == SUM:
        drawn = [shapes.Words(0, 24, "Σ", 26)]
    elif kind >= Kind.PAND:
        drawn = symbols.dynamic(kind, False, graph.chances.get(node, 1), 0, 0)
    else:
        drawn = symbols.gate(kind, low, high, len(graph.arguments[node]), 0, 0)
    # A note beside a symbol would be cut off, and the words say it.
    drawn = [each for each in drawn if getattr(each, "centred", True)]
    rule = "EVENT" if sort == EVENT else Kind(kind).name
    return Sort(rule, low, high, words(graph, node), shapes.elements(drawn))

"""The model: fault trees with their events, laws and labels, ready to compile."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Self

from .._base.cached import cached_property
from .._base.errors import InputError, InputWarning
from .._base.messages import some, suggest
from .._laws.laws import Law, checked
from .flat import FlatTree, Kind
from .graph import EVENT, GATE, HOUSE, Graph

if TYPE_CHECKING:
    from .nodes import Node


class BaseModel:
    """A graph with its mission time. `Model` adds the ways to solve it."""

    def __init__(self, top: Node, *more_roots: Node, mission_time: float = 8760.0) -> None:
        self._adopt(_graph_of([top, *more_roots]), mission_time)

    @classmethod
    def _from_graph(cls, graph: Graph, mission_time: float) -> Self:
        model = cls.__new__(cls)
        model._adopt(graph, mission_time)
        return model

    def _adopt(self, graph: Graph, mission_time: float) -> None:
        self._mission_time = checked(mission_time, "the mission time")
        self._graph = graph
        self._roots = tuple(graph.roots())
        names = graph.names
        self._labels = {name: text for n, text in graph.labels.items() if (name := names[n])}
        self._costs = {name: cost for n, cost in graph.costs.items() if (name := names[n])}
        self._has_event_trees = graph.has_event_trees

    # Made on use: the way to a probability needs none of these three.
    @cached_property
    def _gates(self) -> tuple[str, ...]:
        kinds, index = self._graph.kinds, self._graph.index
        rule = int(Kind.DEPENDENCY)
        return tuple(name for name in self._graph.named(GATE) if kinds[index[name]] < rule)

    @cached_property
    def _events(self) -> tuple[str, ...]:
        return tuple(sorted(self._graph.named(EVENT)))

    @cached_property
    def _laws(self) -> dict[str, Law]:
        graph = self._graph
        names, made = graph.names, graph.sequence_nodes
        laws = ((n, names[n] or "", law) for n, law in graph.laws.items())
        return {name: law for n, name, law in laws if n not in made or graph.index.get(name) == n}

    @property
    def roots(self) -> tuple[str, ...]:
        """The names of the gates that no other gate uses, in the order written."""
        return self._roots

    @property
    def gates(self) -> tuple[str, ...]:
        """The names of all gates that have one, in the order written. Any can be the top."""
        return self._gates

    @property
    def sequences(self) -> tuple[str, ...]:
        """The names of the sequences that the event trees reach. Any can be the top."""
        return tuple(self._graph.sequences)

    @property
    def events(self) -> tuple[str, ...]:
        """The names of all basic events, sorted."""
        return self._events

    @property
    def labels(self) -> Mapping[str, str]:
        """A read-only mapping from the name of each gate or event that has a label to it."""
        return MappingProxyType(self._labels)

    @property
    def laws(self) -> Mapping[str, Law]:
        """A read-only mapping from the name of each basic event that has a `Law` to that law."""
        return MappingProxyType(self._laws)

    @property
    def costs(self) -> Mapping[str, float]:
        """A read-only mapping from the name of each event that has a renewal cost to that cost."""
        return MappingProxyType(self._costs)

    @property
    def mission_time(self) -> float:
        """The time at which a diagram is evaluated when it is given no other."""
        return self._mission_time

    @property
    def _tops(self) -> tuple[str, ...]:
        return self.sequences or self._roots

    def _spare_included(self, path: str | os.PathLike[str]) -> None:
        if os.path.realpath(path) in self._graph.included:
            raise InputError(
                f"cannot write {os.fspath(path)}: the model includes it; choose another name"
            )

    def _flatten(self, top: str | None = None) -> FlatTree:
        graph, node = self._graph, self._find_top(top)
        if graph.overlay is None:
            return graph.flatten(node, self._mission_time)
        tree = graph.overlay.flatten(graph, node, self._phased(top)[1], self._mission_time)
        if tree.caveat:
            warnings.warn(f"{tree.top!r} is not exact. {tree.caveat}", InputWarning, stacklevel=3)
        return tree

    def _phased(self, top: str | None) -> tuple[str | None, str | None]:
        """The two parts of TOP[PHASE], unless that is the name of something."""
        graph = self._graph
        if graph.overlay and isinstance(top, str) and top.endswith("]"):
            name, _, phases = top[:-1].rpartition("[")
            if name and top not in graph.sequence_names and graph.find(top) is None:
                graph.overlay.phases(phases)  # refuses those that are not known
                return name, phases
        return top, None

    def _find_top(self, top: str | None) -> int:
        top = self._phased(top)[0]
        if top is None:
            if len(tops := self._tops) > 1:
                what = "sequences" if self.sequences else "root gates"
                raise InputError(
                    f"the model has {len(tops)} {what}: {some(tops)}. Name one as the top."
                )
            if not tops:
                raise InputError("the model has no root gate. Give the file of its fault tree too.")
            top = tops[0]
        if not isinstance(top, str):
            raise InputError(f"the top must be the name of a gate, not {top!r}")
        node = self._graph.sequence_names.get(top, self._graph.find(top))
        roots = f"The {'sequences' if self.sequences else 'root gates'} are: {some(self._tops)}."
        if node is None:
            # An overlay's outcomes are costly to make, and lack nothing.
            outcomes = () if self._graph.overlay else self._graph.outcomes
            for lacking in (each.lacking for each in outcomes if each.name == top):
                message = f"{top!r} cannot be solved, as there is no data for {some(lacking, 50)}."
                raise InputError(f"{message} Give each a value in the file.")
            what = "gate or sequence" if self.sequences else "gate"
            remedy = suggest(top, self.sequences + self._gates, roots)
            raise InputError(f"the model has no {what} {top!r}. {remedy}")
        if (sort := self._graph.sorts[node]) != GATE:
            raise InputError(
                f"{top!r} is a {sort.replace('-', ' ')}, and the top must be a gate. {roots}"
            )
        if self._graph.kinds[node] >= Kind.DEPENDENCY:
            raise InputError(f"{top!r} is a rule, which has no output to be the top. {roots}")
        return node

    def __repr__(self) -> str:
        return (
            f"<Model of {some(self._tops, 3)}: gates={len(self._gates)}, "
            f"events={len(self._events)}, mission_time={self._mission_time!r}>"
        )


def _graph_of(roots: list[Node]) -> Graph:
    from .nodes import Event, Gate, House, Node, descendants, describe

    for root in roots:
        if not isinstance(root, Node):
            remedy = " (topevent.load reads a file)" if isinstance(root, str) else ""
            raise InputError(f"a model is made of gates{remedy}, not {describe(root)}")
    if roots[0]._is_rule:
        raise InputError(f"{roots[0].name!r} is a rule, and the top comes first: Model(top, rule).")
    nameless = {root for root in roots if not (isinstance(root, Gate) and root.name)}
    if len(nameless) > 1:
        raise InputError('only one root can go without a name. Name each, as in Or("name", a, b).')
    graph = Graph()
    nodes = descendants(roots)
    number = {node: i for i, node in enumerate(nodes)}
    for node in nodes:
        if isinstance(node, Gate):
            i = _add(graph, "top" if node in nameless else node.name, GATE)
            graph.kinds[i] = int(node._kind)
            graph.arguments[i] = tuple(map(number.__getitem__, node.arguments))
            if node._bounds:
                low, high, *_ = *node._bounds, 0
                graph.bounds[i] = low, high
        elif isinstance(node, House):
            i = _add(graph, node.name, HOUSE)
            graph.kinds[i] = int(Kind.TRUE if node.state else Kind.FALSE)
        else:
            i = _add(graph, node.name, EVENT)
            if isinstance(node, Event) and node.law:
                graph.laws[i] = node.law
            if isinstance(node, Event) and node.cost is not None:
                graph.costs[i] = node.cost
        if node.label:
            graph.labels[i] = node.label
    for root in nameless:
        if not isinstance(root, Gate):
            i = _add(graph, "top", GATE)
            graph.kinds[i], graph.arguments[i] = int(Kind.PASS), (number[root],)
    if graph.is_dynamic:
        from .dynamic_nodes import fill_in

        fill_in(graph, number, roots)
    return graph


def _add(graph: Graph, name: str | None, sort: str) -> int:
    node = graph.add(name, sort)
    if name and graph.index.setdefault(name, node) != node:
        note = " (a root with no name is called 'top')" if name == "top" else ""
        raise InputError(
            f"two different objects are named {name!r}{note}. To share an event or gate, make it "
            "once and use that object in each place; otherwise rename one."
        )
    return node

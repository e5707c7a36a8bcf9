"""The sequences and fault trees of a study's models as one graph, in which equal parts are one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._analysis.gates import every_node, under
from .._base import runtime
from .._engine.bracket import chances
from .._model.flat import Kind
from .._model.graph import EVENT, GATE, HOUSE, Graph
from .._pictures.shading import Scale
from .forest import SUM, Forest

if TYPE_CHECKING:
    from .._model.outcome import Share
    from .plant import PlantParts

_STEPS = 2_000_000  # for all gates of one fault tree; a plant has hundreds of them


class Merged:
    """`sequences` and `terms` give the node of each, by its number in the study."""

    def __init__(self, parts: PlantParts) -> None:
        self.parts, self.graph = parts, Graph()
        self.variables: dict[int, int] = {}  # of the events
        self.homes: dict[int, list[int]] = {}  # the models that have each named node
        self.sequences: dict[int, int] = {}
        self.terms: dict[int, int] = {}
        self._made: dict[tuple[Any, ...], int] = {}
        self._images: dict[int, dict[int, int]] = {}  # by model
        plant = parts.study._plant
        for sequence in parts.sequences:
            self._sequence(sequence.number, plant.homes[sequence.number])
        self.forest = Forest(self.graph, list(self.sequences.values()), parts)
        self._shade()
        parts.attempt("The gates' probabilities", self._fill)

    def branches(self, term: int) -> tuple[list[int], list[int], list[int]]:
        """The named nodes that must occur in a term, that must not, and that its formulas ask."""
        graph = self.graph
        failed, working, asked = [], [], dict[int, None]()
        for node in graph.arguments[self.terms[term]]:
            if graph.names[node]:
                failed.append(node)
            elif graph.kinds[node] == Kind.NOT and graph.names[graph.arguments[node][0]]:
                working.append(graph.arguments[node][0])
            else:
                waiting = [node]
                while waiting:
                    if (each := waiting.pop()) not in asked:
                        asked[each] = None
                        waiting += () if graph.names[each] else reversed(graph.arguments[each])
        return failed, working, [node for node in asked if graph.names[node]]

    def _sequence(self, number: int, home: int) -> None:
        graph, plant = self.graph, self.parts.study._plant
        outcome, terms = plant.sequences[number], self.parts.terms_of[number]
        source = plant.sources[home].model._graph
        for term, share in zip(terms, outcome.shares, strict=True):
            inputs = self._inputs(share, home)
            name = _part_name(share, source) if terms[1:] else outcome.name
            node = self.terms[term] = graph.add(name, GATE)
            graph.kinds[node], graph.arguments[node] = int(Kind.AND), inputs
        if len(terms) != 1:
            node = graph.add(outcome.name, SUM)
            graph.kinds[node] = int(Kind.OR)
            graph.arguments[node] = [self.terms[term] for term in terms]
        self.sequences[number] = node
        ends = " → ".join(filter(None, [outcome.initiator, outcome.end_state]))
        graph.labels[node] = plant.labels.get(outcome.name) or ends

    def _inputs(self, share: Share, home: int) -> list[int]:
        source = self.parts.study._plant.sources[home].model._graph
        tops = [share.node]
        if share.node in source.sequence_nodes and source.kinds[share.node] in (
            Kind.AND,
            Kind.TRUE,
        ):
            tops = list(source.arguments[share.node])
        image = self._images.setdefault(home, {})
        if new := [node for node in tops if node not in image]:
            for node in source.walk(new):
                if node not in image:
                    image[node] = self._node(source, node, image)
                    if source.names[node]:
                        self.homes.setdefault(image[node], []).append(home)
        return [image[node] for node in tops]

    def _node(self, source: Graph, node: int, image: dict[int, int]) -> int:
        graph, study = self.graph, self.parts.study
        name, sort, logic = source.names[node], source.sorts[node], node
        if source.kinds[node] == Kind.PASS and not source.names[source.arguments[node][0]]:
            logic = source.arguments[node][0]  # A fault tree and its top gate are one box.
        kind, bounds = source.kinds[logic], source.bounds.get(logic)
        arguments = tuple(map(image.__getitem__, source.arguments[logic]))
        variable = study._plant.variables.event(source, node) if sort == EVENT else -1
        key = name, sort, kind, bounds, arguments, variable
        if (made := self._made.get(key)) is None:
            made = self._made[key] = graph.add(name, sort, source.places[node])
            graph.kinds[made], graph.arguments[made] = kind, arguments
            if bounds:
                graph.bounds[made] = bounds
            if node in source.labels:
                graph.labels[made] = source.labels[node]
            if sort == EVENT:
                self.variables[made], graph.laws[made] = variable, study._variables.laws[variable]
                if variable in study._variables.written:
                    graph.expressions[made] = source.expressions[node]
        return made

    def _shade(self) -> None:
        if not (shares := self.parts.measures.get("criticality")):
            return
        graph, scale = self.graph, Scale(np.array(list(shares.values())))
        highest: list[float] = []
        for node, arguments in enumerate(graph.arguments):
            own = shares.get(graph.names[node] or "", 0.0) if node in self.variables else 0.0
            highest.append(max(map(highest.__getitem__, arguments), default=own))
        self.forest.fills, self.forest.key = list(map(scale.fill, highest)), scale.key

    def _fill(self) -> None:
        forest, graph, parts = self.forest, self.graph, self.parts
        settings = parts.study._plant.settings
        engine = {"threads": settings.threads, "max_memory": settings.memory}
        self._fill_frequencies()
        p = chances(parts.study._samples(forest.times), runtime.resources(1, settings.memory))[0]
        forest.fill(self.variables, p[:, list(self.variables.values())])
        # The negation of a fault tree comes later than the tree, and solves both.
        tops = {node for term in self.terms.values() for node in graph.arguments[term]}
        for top in sorted(tops, reverse=True):
            if top in forest.figures:
                continue
            tree = graph.flatten(top, parts.stop)
            gates = [node for node in graph.walk([top]) if graph.sorts[node] in (GATE, HOUSE)]
            values = every_node(tree, forest.times, None, settings.memory, _STEPS)
            new = [g for g, node in enumerate(gates) if node not in forest.figures]
            forest.fill([gates[g] for g in new], values[:, len(tree.events) :][:, new])
            for g in reversed(new):
                if gates[g] not in forest.figures and forest.can_afford():
                    forest.solve_alone(gates[g], under(tree, g), engine)
        forest.bound_the_rest()
        forest.note_gaps(parts)

    def _fill_frequencies(self) -> None:
        forest, parts = self.forest, self.parts
        values = parts.terms_at(forest.times)
        for sequence in parts.sequences:
            terms = parts.terms_of[sequence.number]
            sums = {self.terms[term]: [term] for term in terms}
            for node, own in (sums | {self.sequences[sequence.number]: terms}).items():
                lower, middle, upper = values[:, :, own].sum(axis=2)
                forest.frequencies.add(node)
                if sequence.frequency.method == "bounds":
                    forest.fill_between(node, lower, upper)
                else:
                    forest.fill([node], middle[:, np.newaxis])
                if sequence.frequency.method == "approximate":
                    forest.approximate.add(node)


def _part_name(share: Share, source: Graph) -> str:
    """A sequence is a sum over phases, each with a gate of its own, or else over initiators."""
    return source.names[share.node] or f"after {share.initiator or 'no initiator'}"

"""Alignments and substitutions, which bear on every top of a model.

Any gate can be a top, in any phase, and cut sets are costly. So a top is made when it is asked for.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._model.flat import FlatTree
from .._model.graph import Graph
from .._model.outcome import Outcome
from .factors import Factors
from .gates import Gates
from .phases import State, chosen
from .program import Substitution
from .substitutions import Rewriter, caveat
from .tops import Part, name_events, shares, top_gate

_TABLES = ("bounds", "labels", "laws", "expressions", "scales", "scale_expressions")


@dataclass(frozen=True, eq=False)
class Overlay:
    states: Sequence[State]
    constraint: int | None
    rules: Sequence[Substitution]  # those that have a source
    sequences: dict[int, tuple[Outcome, list[Part]]]  # by gate; the outcomes lack their shares

    def phases(self, written: str | None) -> Sequence[int]:
        return range(len(self.states)) if written is None else chosen(self.states, written)

    def flatten(self, graph: Graph, top: int, phases: str | None, mission_time: float) -> FlatTree:
        graph = graph.to_extend(*_TABLES)  # Threads may share the model.
        states = {number: self.states[number] for number in self.phases(phases)}
        factors, first = Factors(Gates(graph)), len(graph.names)
        stem = graph.names[top] or ""
        parts, note = self._parts(factors.gates, top, list(states))
        node = top_gate(factors, parts, states, top, graph.places[top] or ("", 0))
        name_events(factors, {top: stem}, {graph.names[n] or "" for n in graph.walk([node])})
        factors.make_laws(first)
        # Where nothing is added, the tree is the gate's own, and is drawn as it was written.
        if graph.arguments[node] == (top,):
            node = top
        graph.names[node] = stem if phases is None else f"{stem}[{phases}]"
        if top in graph.labels:
            graph.labels[node] = graph.labels[top]
        return graph.flatten(node, mission_time)._replace(caveat=note)

    def outcomes(self, graph: Graph) -> list[Outcome]:
        """Of the sequences, or else of the root gates. It adds their nodes to `graph`."""
        heads = {node: outcome for node, (outcome, _) in self.sequences.items()}
        heads = heads or {graph.index[name]: Outcome(name, ()) for name in graph.roots()}
        factors, found = Factors(Gates(graph)), []
        try:
            for node, head in heads.items():
                parts, note = self._parts(factors.gates, node, self.phases(None))
                own = shares(factors, parts, self.states, head.name, head.initiator)
                found.append(head._replace(shares=own, caveat=note))
        finally:
            graph.sequence_nodes = range(graph.sequence_nodes.start, len(graph.names))
        return found

    def _parts(self, gates: Gates, top: int, states: Sequence[int]) -> tuple[list[Part], str]:
        if top in self.sequences:
            parts = [part for part in self.sequences[top][1] if part.state in states]
        else:
            written = [top] if self.constraint is None else [top, self.constraint]
            parts = [
                Part(i, tuple(gates.collected(node, self.states[i].changes) for node in written))
                for i in states
            ]
        if not self.rules:
            return parts, ""
        rewriter, used = Rewriter(gates, self.rules), list[str]()
        for i, part in enumerate(parts):
            node, names = rewriter.rewritten(
                gates.conjunction(part.formulas),
                gates.graph.names[top] or "",
                self.states[part.state].changes.nodes,
            )
            if names:
                parts[i] = part._replace(formulas=(node,))
                used += names
        return parts, caveat(list(dict.fromkeys(used))) if used else ""

"""Make a gate and an outcome of each sequence of the event trees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable

from .._base.messages import error_at
from .._model.graph import Graph
from .._model.outcome import Leg, Outcome, Route
from . import phases
from .overlay import Overlay
from .program import Program, Routine, Start, States
from .tops import Part, name_events, shares, top_gate
from .walk import MOST_DRAWN, Walker

Key = tuple[str, Routine]  # an initiating event and a sequence
Legs = dict[tuple[tuple[tuple[str, str], ...], Routine], list[Leg]]  # by turns and sequence


def expand(graph: Graph, program: Program, end_states: States) -> None:
    first = len(graph.names)
    walker = Walker(graph, program.substitutions)
    factors = walker.factors
    both = phases.states(graph, program.alignments, walker.phase)
    states = [state._replace(changes=walker.definitions.changes(each)) for state, each in both]
    found: dict[Key, int] = {}
    made: dict[int, tuple[Start, Routine, list[Part]]] = {}
    walked: list[tuple[Start, Legs]] = []
    for start in program.starts:
        reached: dict[Routine, list[Part]] = {}
        legs: Legs = {}
        for number, (state, settings) in enumerate(both):
            frequency, terms = walker.walk(start, settings)
            for path in walker.walked:
                leg = Leg(path.formulas, path.factors, state.fraction, frequency)
                legs.setdefault((path.turns, path.sequence), []).append(leg)
            for sequence, term in terms.items():
                part = Part(number, term.formulas, term.factors, frequency)
                reached.setdefault(sequence, []).append(part)
        if len(legs) <= MOST_DRAWN:
            walked.append((start, legs))
        for sequence in sorted(reached, key=lambda each: each.rank):
            key, parts = (start.name, sequence), reached[sequence]
            node = top_gate(factors, parts, dict(enumerate(states)), key, sequence.place)
            graph.places[node] = sequence.place
            if sequence.label:
                graph.labels[node] = sequence.label
            found[key], made[node] = node, (start, sequence, parts)
    names = _named(graph, found)
    graph.routes = {
        (start.tree, start.name if start.names else None): [
            Route(turns, names[start.name, sequence], tuple(own))
            for (turns, sequence), own in legs.items()
        ]
        for start, legs in walked
    }
    name_events(factors, names, ())
    factors.make_laws(first)
    # A cycle is refused now, and not with some top.
    for state, (_, settings) in zip(states, both, strict=True):
        for gate in settings.gates:
            walker.gates.collected(gate, state.changes)
    sequences = {}
    for name, node in graph.sequences.items():
        start, sequence, parts = made[node]
        end, *others = end_states(start, sequence.name)
        initiator = start.name if start.names else None
        sequences[node] = Outcome(name, (), initiator, end, start.tree, tuple(others)), parts
    if program.alignments or program.substitutions:
        graph.overlay = Overlay(states, walker.constraint, walker.rules, sequences)
        vars(graph).pop("outcomes", None)
    else:
        graph.outcomes = [
            head._replace(shares=shares(factors, parts, states, head.name, head.initiator))
            for head, parts in sequences.values()
        ]


def _named(graph: Graph, found: dict[Key, int]) -> dict[Hashable, str]:
    """Give each sequence the shortest name that nothing else has."""
    spellings = {
        node: (each.name, f"{start}.{each.name}", f"{start}.{each.tree}.{each.name}")
        for (start, each), node in found.items()
    }
    uses = Counter(name for names in spellings.values() for name in names)
    for node, names in spellings.items():
        free = [name for name in names if uses[name] == 1 and graph.find(name) is None]
        if not free:
            message = f"sequence {names[0]!r} has the name of a gate or event. Rename one."
            raise error_at(graph.places[node], message)
        graph.names[node] = free[0]
        graph.sequences[free[0]] = node
        graph.sequence_names.update(dict.fromkeys(free, node))
    return {key: graph.names[node] or "" for key, node in found.items()}

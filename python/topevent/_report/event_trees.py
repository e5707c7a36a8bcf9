"""A study's event trees: their paths, and the frequency of each."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from .._api.model import Model
from .._api.study import Study
from .._base.errors import InputWarning
from .._event_trees.factors import joined
from .._event_trees.walk import MOST_DRAWN
from .._laws.expressions import Expression
from .._model.flat import Kind
from .._model.graph import GATE, Graph
from .._model.outcome import Leg, Outcome, Route, Share
from .ladder import Ladder, Turns
from .plant import Figure, PlantParts, Sequence

if TYPE_CHECKING:
    from .._model.model import BaseModel

WORKS, FAILS = "works", "fails"


class Path(NamedTuple):
    turns: Turns
    sequence: Sequence
    frequency: Figure | None  # None where only that of the whole sequence is known


class EventTree(NamedTuple):
    name: str
    initiator: str | None
    frequency: Figure  # its part of the total
    rows: list[Path]
    ladder: Ladder
    is_listed: bool  # Its file lists sequences and does not draw them, so some may be missing.


def event_trees(parts: PlantParts) -> list[EventTree]:
    """The one that gives most to the total comes first."""
    plant = parts.study._plant
    groups: dict[tuple[int, str, str | None], list[Sequence]] = {}
    for sequence in parts.all_sequences:
        home, outcome = plant.homes[sequence.number], plant.sequences[sequence.number]
        if outcome.event_tree:
            is_listed = plant.sources[home].model._graph.routes is None
            key = -1 if is_listed else home, outcome.event_tree, outcome.initiator
            groups.setdefault(key, []).append(sequence)
    found = []
    for (home, name, initiator), sequences in groups.items():
        if not any(parts.study._listed[each.number] for each in sequences):
            continue
        if home < 0:
            paths = sorted(_listed(parts, sequences), key=_successes_first)
        elif routes := (plant.sources[home].model._graph.routes or {}).get((name, initiator)):
            paths = _drawn(parts, home, routes, initiator)
        else:
            reason = f"it has more than {MOST_DRAWN:,} paths. Its sequences are in the table"
            parts.gaps.append((f"The drawing of event tree {name}", reason))
            continue
        ladder = Ladder([path.turns for path in paths])
        terms = [t for each in sequences if each.is_counted for t in parts.terms_of[each.number]]
        rows = [paths[i] for i in ladder.order]
        found.append(EventTree(name, initiator, parts.figure(terms), rows, ladder, home < 0))
    return sorted(found, key=lambda tree: -tree.frequency.value)


def _listed(parts: PlantParts, sequences: list[Sequence]) -> Iterator[Path]:
    """Such a sequence is the AND of fault trees and of their negations."""
    plant = parts.study._plant
    for sequence in sequences:
        graph = plant.sources[plant.homes[sequence.number]].model._graph
        turns = tuple(
            (graph.names[node], FAILS)
            if graph.names[node]
            else (graph.names[graph.arguments[node][0]], WORKS)
            for node in graph.arguments[plant.sequences[sequence.number].shares[0].node]
        )
        yield Path(
            tuple((name or "", state) for name, state in turns), sequence, sequence.frequency
        )


def _successes_first(path: Path) -> list[tuple[bool, str]]:
    return [(state == FAILS, name) for name, state in path.turns]


def _drawn(parts: PlantParts, home: int, routes: list[Route], initiator: str | None) -> list[Path]:
    plant = parts.study._plant
    model = plant.sources[home].model
    own = (s for s in parts.all_sequences if plant.homes[s.number] == home)
    by_name = {o.name: s for o, s in zip(model._graph.outcomes, own, strict=True)}
    sequences = [by_name[route.sequence] for route in routes]
    uses = Counter(route.sequence for route in routes)
    figures = [
        each.frequency if uses[r.sequence] == 1 else None
        for r, each in zip(routes, sequences, strict=True)
    ]
    # A substitution that works on cut sets has no meaning for one path.
    shared = [
        i for i, s in enumerate(sequences) if not figures[i] and s.frequency.method != "approximate"
    ]
    if shared:
        found = parts.attempt(
            "The frequency of each path",
            lambda: _frequencies(parts, model, [routes[i] for i in shared], initiator),
        )
        for i, figure in zip(shared, found or (), strict=False):
            figures[i] = figure
    return list(map(Path, (route.turns for route in routes), sequences, figures))


def _frequencies(
    parts: PlantParts, model: BaseModel, routes: list[Route], initiator: str | None
) -> list[Figure]:
    """From a study in which each path is a sequence."""
    graph = model._graph.to_extend()
    graph.outcomes = [
        Outcome(str(i), tuple(_share(graph, leg, initiator) for leg in route.legs), initiator)
        for i, route in enumerate(routes)
    ]
    threads, memory, tolerance = parts.study._plant.settings
    with warnings.catch_warnings():  # The model's own study has given them.
        warnings.simplefilter("ignore", InputWarning)
        paths = Model._from_graph(graph, model.mission_time)
        study = Study(paths, tolerance=tolerance, threads=threads, max_memory=memory)
    known = study._variables.events.keys() | study._variables.initiators.keys()
    study = study.what_if({k: v for k, v in parts.study._variables.changes.items() if k in known})
    found = sorted(study.sequences(parts.stop), key=lambda each: int(each.name))
    return [Figure(each.lower, each.frequency, each.upper, each.method) for each in found]


def _share(graph: Graph, leg: Leg, initiator: str | None) -> Share:
    node = graph.add(None, GATE)
    graph.kinds[node] = int(Kind.AND if leg.formulas else Kind.TRUE)
    graph.arguments[node] = tuple(dict.fromkeys(leg.formulas))
    fraction = Expression("float", ("", 0), leg.fraction)
    factor = joined("mul", [fraction, *leg.factors], (fraction, *leg.factors)[-1].place)
    return Share(node, initiator if leg.frequency else None, leg.frequency, factor)

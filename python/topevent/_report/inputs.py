"""Every input of a report, with its law and the line that gives it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from .._event_trees.factors import parts_of
from .._laws.expressions import Expression
from .._model.flat import Kind
from .._model.graph import EVENT, HOUSE, Graph
from ..formats._saphire.lines import event_lines
from .laws import described, digits, says_more, spelt
from .words import counted

if TYPE_CHECKING:
    from collections.abc import Mapping

    from .._base.messages import Place
    from .._laws.expressions import Parameter
    from .forest import Forest
    from .plant_forest import Merged
    from .top import Top

CHANGED = "Changed by the what-if"


class Input(NamedTuple):
    name: str
    label: str
    law: str
    parameters: str
    source: str
    node: int = -1  # in the forest


class Inputs(NamedTuple):
    events: list[Input]
    others: list[Input]  # initiators, branch expressions, named parameters, common-cause groups


class _Sources:
    def __init__(self) -> None:
        self._lines = cache(event_lines)

    def of(self, name: str, place: Place | None, file: str | None) -> str:
        """`file` is searched for a name that has no line."""
        if file and not (place and place[1]):
            place = file, self._lines(file).get(name.removesuffix(":frequency"), 0)
        return _where(place)


def of_top(top: Top, forest: Forest, model: Graph | None, files: list[str]) -> Inputs:
    tree, graph, sources = top.diagram._tree, forest.graph, _Sources()
    events, changed = [], set(tree.changed)
    for node in _leaves(graph):
        name, law = graph.names[node] or "", graph.laws.get(node)
        source = sources.of(name, graph.places[node], files[0] if len(files) == 1 else None)
        is_changed = not changed.isdisjoint([name, tree.variants.get(name)])
        row = _event(graph, node, CHANGED if is_changed else source)
        if law and name in tree.frequencies:
            frequency = digits(law.probability(0.0) * tree.scale)
            row = row._replace(law="Initiator", parameters=f"frequency {frequency}")
        events.append(row)
    used, others = list(graph.expressions.values()), []
    if scale := tree.scale_expression:
        used.append(scale)
        others.append(Input(tree.top, "", "Frequency", spelt(scale), _where(scale.place)))
    others += _parameters(used, tree.parameters)
    others += _groups(model, set(graph.names)) if model else ()
    return Inputs(events, others)


def of_plant(merged: Merged) -> Inputs:
    graph, study, sources = merged.graph, merged.parts.study, _Sources()
    models, base = study._plant.sources, study._plant.variables.laws
    events, used = [], dict[int, list[Expression]]()
    for node in _leaves(graph):
        name, (home, *more) = graph.names[node] or "", merged.homes[node]
        source = sources.of(name, graph.places[node], models[home].file)
        if source and more:
            source += f", and {counted(len(more), 'more file')}"
        is_changed = (
            node in merged.variables and graph.laws[node] is not base[merged.variables[node]]
        )
        events.append(_event(graph, node, CHANGED if is_changed else source))
        if node in graph.expressions:
            used.setdefault(home, []).append(graph.expressions[node])
    others: dict[tuple[str, ...], Input] = {}
    for row in _weights(merged, sources, used):
        others.setdefault(row[:4] if row.law == "Initiator" else row[:5], row)
    names = set(graph.names)
    for home, model in enumerate(models):
        own = model.model._graph
        for row in (*_parameters(used.get(home, ()), own.parameters), *_groups(own, names)):
            others.setdefault(row[:5], row)
    return Inputs(events, list(others.values()))


def _weights(
    merged: Merged, sources: _Sources, used: dict[int, list[Expression]]
) -> Iterator[Input]:
    """What multiplies the sequences' probabilities. Each expression is added to `used`."""
    plant, changes = merged.parts.study._plant, merged.parts.study._variables.changes
    for sequence in sorted(merged.parts.sequences, key=lambda each: each.initiator or ""):
        home, outcome = plant.homes[sequence.number], plant.sequences[sequence.number]
        for share in outcome.shares:
            if not (name := share.initiator or outcome.initiator):
                continue
            text, source = "no frequency is given, so it counts as 1", ""
            if name in changes:
                text, source = f"frequency {digits(changes[name])}", CHANGED
            elif share.frequency:
                used.setdefault(home, []).append(share.frequency)
                text = f"frequency {spelt(share.frequency)}"
                source = sources.of(name, share.frequency.place, plant.sources[home].file)
            yield Input(name, plant.labels.get(name, ""), "Initiator", text, source)
    for home, model in enumerate(plant.sources):
        graph = model.model._graph
        for (tree, _), routes in (graph.routes or {}).items():
            for factor in {
                id(f): f for r in routes for leg in r.legs for f in leg.factors
            }.values():
                used.setdefault(home, []).append(factor)
                yield Input(tree, "", "Branch expression", spelt(factor), _where(factor.place))
        for state in graph.overlay.states if graph.overlay else ():
            if state.name:
                share_of_time = f"fraction of the time {digits(state.fraction)}"
                yield Input(state.name, "", "Phase", share_of_time, "")


def _leaves(graph: Graph) -> list[int]:
    nodes = [node for node, sort in enumerate(graph.sorts) if sort in (EVENT, HOUSE)]
    return sorted(nodes, key=lambda node: graph.names[node] or "")


def _event(graph: Graph, node: int, source: str) -> Input:
    name, label = graph.names[node] or "", graph.labels.get(node, "")
    if graph.sorts[node] == HOUSE:
        state = "true" if graph.kinds[node] == Kind.TRUE else "false"
        return Input(name, label, "House event", state, source, node)
    law, expression = graph.laws.get(node), graph.expressions.get(node)
    title, parameters = described(law)
    facts = [parameters]
    if expression and says_more(expression, law):
        facts.append(f"written as {spelt(expression)}")
    if node in graph.dormancy:
        facts.append(f"dormancy factor {digits(graph.dormancy[node])}")
    if node in graph.costs:
        facts.append(f"renewal cost {digits(graph.costs[node])}")
    return Input(name, label, title, "; ".join(filter(None, facts)), source, node)


def _parameters(used: Iterable[Expression], known: Mapping[str, Parameter]) -> Iterator[Input]:
    whole = Expression("", ("", 0), arguments=tuple(used) if known else ())
    names = {each.name for each in parts_of(whole, known) if each.operator == "parameter"}
    for name in sorted(names & known.keys()):
        _, unit, label, place, expression = known[name]
        value = " ".join(filter(None, [spelt(expression), unit]))
        yield Input(name, label or "", "Parameter", value, _where(place))


def _groups(model: Graph, shown: set[str | None]) -> Iterator[Input]:
    for group in model.ccf_groups:
        members = [model.names[member] or "" for member in group.members]
        if not shown.isdisjoint(members):
            facts = [f"members {', '.join(members)}", f"each {spelt(group.distribution)}"]
            facts += (f"factor {level}: {spelt(each)}" for level, each in group.factors.items())
            law = f"Common cause, {group.model}"
            yield Input(group.name, group.label or "", law, "; ".join(facts), _where(group.place))


def _where(place: Place | None) -> str:
    file, line = place or ("", 0)
    return f"{file}, line {line}" if line else file

"""A plant's sequences, and the event-tree layer of Open-PSA that holds them for its writer.

The files list their sequences and do not draw them, so each tree is one fork with a path for each.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ..._base.messages import Place
    from ..._model.element import Element
    from ..._model.graph import Graph

Literal = tuple[int, bool]  # a named node, and whether it failed

_FORK = "sequence"


class Part(NamedTuple):
    """The AND of some branches, which follows an initiator or none."""

    branches: Sequence[Literal]
    initiator: str | None = None
    frequency: float = 1.0
    place: Place | None = None  # of the frequency, if the reader knows its line


class Plan(NamedTuple):
    """A sequence as its file gives it. Its frequency is the sum of its parts."""

    name: str
    place: Place | None
    parts: Sequence[Part]
    end_state: str | None = None
    event_tree: str | None = None
    lacking: tuple[str, ...] = ()


def _element(tag: str, name: str | None, *children: Element) -> Element:
    return tag, {} if name is None else {"name": name}, 0, list(children)


def _number(tag: str, value: float) -> Element:
    return _element(tag, None, ("float", {"value": repr(value)}, 0, []))


def _fork(event: str, paths: dict[str, list[Element]]) -> Element:
    children: list[Element] = [("path", {"state": s}, 0, steps) for s, steps in paths.items()]
    return "fork", {"functional-event": event}, 0, children


def layer(graph: Graph, plans: Sequence[Plan]) -> list[Element]:
    @cache
    def collected(literal: Literal) -> Element:
        node, failed = literal
        formula = _element(graph.sorts[node], graph.names[node])
        return _element(
            "collect-formula", None, formula if failed else _element("not", None, formula)
        )

    def path(plan: Plan) -> list[Element]:
        end = _element("sequence", plan.name)
        if len(plan.parts) == 1:
            return [*map(collected, plan.parts[0].branches), end]
        paths: dict[str, list[Element]] = {}
        for branches, initiator, frequency, _ in plan.parts:
            steps = [_number("collect-expression", frequency), *map(collected, branches), end]
            paths[initiator or ""] = steps
        return [_fork("initiator", paths)]

    # An initiating event has one tree, which here takes all of its sequences.
    groups: dict[str | None, list[Plan]] = {}
    for plan in plans:
        groups.setdefault(plan.parts[0].initiator if len(plan.parts) == 1 else None, []).append(
            plan
        )
    elements: list[Element] = []
    trees: set[str] = set()
    states: dict[str, list[Element]] = {}
    ends = {plan.end_state for plan in plans}
    for initiator, group in groups.items():
        tree = group[0].event_tree or f"{initiator or 'no-initiator'}-tree"
        while tree in trees or (not initiator and tree in groups):
            tree += "_"
        trees.add(tree)
        if initiator:
            frequency = _number("frequency", group[0].parts[0].frequency)
            attributes = {"name": initiator, "event-tree": tree}
            elements.append(("define-initiating-event", attributes, 0, [frequency]))
        forks = [_FORK, "initiator"] if any(plan.parts[1:] for plan in group) else [_FORK]
        start = _fork(_FORK, {plan.name: path(plan) for plan in group})
        parts = [_element("define-functional-event", name) for name in forks]
        parts += [_element("define-sequence", plan.name) for plan in group]
        parts.append(_element("initial-state", None, start))
        elements.append(_element("define-event-tree", tree, *parts))
        for plan in group:
            if plan.end_state and initiator:
                name = f"end-of-{plan.name}"
                while name in ends:
                    name += "_"
                ends.add(name)
                pair = _element("initiating-event", initiator), _element("sequence", plan.name)
                elements.append(_element("define-consequence", name, *pair))
                states.setdefault(plan.end_state, []).append(_element("consequence", name))
    return elements + [_element("define-consequence-group", s, *held) for s, held in states.items()]

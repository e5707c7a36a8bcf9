"""The reader of MAR-D exports: fault trees, sequences, and what must be empty."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ..._base.errors import InputError
from ..._base.messages import Place, error_at, suggest
from ..._model.graph import GATE
from .._shared.draft import defined_twice
from .._shared.plant import CHANGES, Plant, saphire_gate
from .._shared.plant_trees import Literal, Part, Plan
from .events import Events
from .files import RULES, Block, Files, fields

if TYPE_CHECKING:
    from .._shared.draft import Draft

# The nine columns of uncertainty results start here, and the two of flag sets follow them.
_RESULTS = {"SQA": 10, "FTA": 12}
_RESULT = re.compile(r"[-+\d.Ee]*")


def read(draft: Draft, file: str, data: bytes) -> None:
    plant = Plant(draft, file)
    files = Files(draft, file, data)
    _refuse_rules(files)
    events = Events(plant, files)
    _fault_trees(plant, files, events)
    plans = _sequences(plant, files, events)
    events.warn()
    plant.finish(plans)


def _refuse_rules(files: Files) -> None:
    for kind in RULES:
        for block in files.blocks(kind):
            for place, line in block.lines:
                owner = ".".join(block.header)
                raise error_at(place, f"the rule {line[:60]!r} of {owner!r} {CHANGES}.")
    for block in files.blocks("FTA"):
        for place, line in block.lines:
            _refuse_flags(fields(line), "FTA", place)


def _refuse_flags(row: list[str], kind: str, place: Place) -> None:
    for at, text in enumerate(row[_RESULTS[kind] :][:11]):
        if text.strip("-") and (at >= 9 or not _RESULT.fullmatch(text)):
            raise error_at(place, f"the flag set {text!r} of {row[0]!r} {CHANGES}.")


def _header(block: Block, form: str) -> list[str]:
    if len(block.header) != form.count(",") or not all(block.header):
        raise error_at(block.place, f"this header must have the form '{form} ='.")
    return block.header


def _fault_trees(plant: Plant, files: Files, events: Events) -> None:
    graph = plant.graph
    gates: list[tuple[int, Place, list[str]]] = []
    tops: dict[str, tuple[Place, str]] = {}  # the names that must be gates
    for block in files.blocks("FTL"):
        (tree,) = _header(block, "PROJECT, TREE")
        tops[tree] = block.place, f"fault tree {tree!r} has no gate of its name to be its top."
        for place, line in block.lines:
            name, *words = line.split()
            if [word.upper() for word in words] == ["TRAN"]:
                message = f"the transfer {name!r} leads to no fault tree."
                tops.setdefault(name, (place, message))
            elif words:
                gates.append((plant.define(name, GATE, place), place, words))
            else:
                raise error_at(place, f"gate {name!r} has no type. Write AND, OR, k/n or TRAN.")
    for name, (place, message) in tops.items():
        if name not in graph.index:
            raise error_at(place, f"{message} {suggest(name, graph.index, 'Define that gate.')}")
    for node, place, (written, *inputs) in gates:
        try:
            kind, low = saphire_gate(written, len(inputs))
        except InputError as error:
            raise error_at(place, f"gate {graph.names[node]!r}: {error}") from None
        arguments = tuple(
            plant.negated(events.node(each[1:], place))
            if each.startswith("/")
            else events.node(each, place)
            for each in inputs
        )
        plant.fill(node, kind, arguments, low)


def _initiators(plant: Plant, files: Files) -> dict[str, tuple[str, Place]]:
    found: dict[str, tuple[str, Place]] = {}
    for block in files.blocks("ETA"):
        for place, line in block.lines:
            tree, initiator, *_ = *fields(line), ""
            if tree in found:
                raise defined_twice(f"event tree {tree!r}", place, found[tree][1])
            node = plant.graph.index.get(initiator)
            if node is not None and plant.graph.sorts[node] == GATE:
                message = f"the initiator {initiator!r} is a fault tree, which {CHANGES}."
                raise error_at(place, message)
            found[tree] = initiator, place
    return found


def _end_states(files: Files) -> dict[str, tuple[str, Place]]:
    found: dict[str, tuple[str, Place]] = {}
    for block in files.blocks("SQA"):
        tree, case = _header(block, "PROJECT, EVENT-TREE, RANDOM/CD")
        if case.upper() != "RANDOM/CD":
            raise error_at(block.place, f"the model type and phase {case} {CHANGES}.")
        for place, line in block.lines:
            row = [*fields(line), ""]
            _refuse_flags(row, "SQA", place)
            if (name := f"{tree}.{row[0]}") in found:
                raise defined_twice(f"sequence {name!r}", place, found[name][1])
            found[name] = row[1], place
    return found


def _sequences(plant: Plant, files: Files, events: Events) -> list[Plan]:
    initiators, states = _initiators(plant, files), _end_states(files)
    plans = []
    for block in files.blocks("SQL"):
        tree, written = _header(block, "PROJECT, EVENT-TREE, NUMBER")
        name = f"{tree}.{written}"
        initiator, place = initiators.get(tree, ("", block.place))
        if not initiator:
            raise error_at(place, f"event tree {tree!r} has no initiator. Give it one in .ETA.")
        if name not in states:
            raise error_at(block.place, f"sequence {name!r} has no row in .SQA. Add its end state.")
        branches, frequency = _branches(plant, block, name), events.frequency(initiator, place)
        part = Part(branches, initiator, frequency, events.rows[initiator][0])
        plans.append(Plan(name, block.place, [part], states[name][0] or None, tree))
    made = {plan.name for plan in plans}
    for name, (_, place) in states.items():
        if name not in made:
            raise error_at(place, f"sequence {name!r} has no logic in .SQL. Export it again.")
    return plans


def _branches(plant: Plant, block: Block, sequence: str) -> list[Literal]:
    graph = plant.graph
    words = [(place, word) for place, line in block.lines for word in line.split()]
    if [word for _, word in words[-1:]] != ["."]:
        message = f"the logic of sequence {sequence!r} does not end in ' .'. Is the file whole?"
        raise error_at(block.place, message)
    branches = []
    for place, word in words[:-1]:
        node = graph.index.get(name := word.removeprefix("/"))
        if node is None or graph.sorts[node] != GATE:
            remedy = suggest(name, graph.named(GATE), "Give its logic in the .FTL file.")
            raise error_at(place, f"sequence {sequence!r}: {name!r} is no fault tree. {remedy}")
        branches.append((node, name == word))
    return branches

"""The reader of .ftp files.

An initiator is no probability, so a gate with initiators beneath it is made once for each, with
that one true and the others false. The copy of G for the initiator IE is called G[IE].
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..._base.errors import InputError
from ..._base.input import MAX_RECORDS
from ..._base.messages import error_at, suggest
from ..._model.flat import Kind
from ..._model.graph import EVENT, GATE, Graph
from .._shared.plant import Plant, lines_of
from .._shared.plant_trees import Part, Plan
from .text import NO_DATA, Text

if TYPE_CHECKING:
    from .._shared.draft import Draft

_NONE: frozenset[str] = frozenset()


def read(draft: Draft, file: str, data: bytes) -> None:
    plant = Plant(draft, file)
    _Reader(plant, Text(file, lines_of(draft, file, data))).read()


class _Reader:
    def __init__(self, plant: Plant, text: Text) -> None:
        self.plant, self.text = plant, text
        self.beneath: dict[str, frozenset[str]] = {}  # the initiators, for each name that has any
        self.nodes: dict[tuple[str, str], int] = {}  # by name, and the initiator that is true or ""
        self.written = self._as_written()
        self._work = 0

    def _as_written(self) -> Graph:
        """The gates by their names alone, to find their order and what is beneath each."""
        text, graph = self.text, Graph()
        for name, entry in (text.gates | text.events).items():
            graph.index[name] = graph.add(name, GATE, entry.place)
        for node, gate in enumerate(text.gates.values()):
            for name, _ in gate.inputs:
                if name not in graph.index:
                    remedy = suggest(name, graph.index, "Define the gate, or IMPORT the event.")
                    raise error_at(gate.place, f"{name!r} is not defined. {remedy}")
            graph.arguments[node] = tuple(graph.index[name] for name, _ in gate.inputs)
        for name, place in text.tops.items():
            if name not in text.gates:
                remedy = suggest(name, text.gates, "Remove it, or define the gate.")
                raise error_at(place, f"PROCESS lists {name!r}, which is no gate. {remedy}")
        return graph

    def _under(self, names: list[str]) -> list[str]:
        """Each name after its inputs."""
        graph = self.written
        return [graph.names[node] or "" for node in graph.walk(map(graph.index.__getitem__, names))]

    def read(self) -> None:
        text, order = self.text, self._under(list(self.text.gates))
        for name in order:
            self._find_initiators(name)
        # Without its initiators a gate is needed only under one that has others, or is such.
        idle: set[str] = set()
        for name in filter(text.gates.__contains__, reversed(order)):
            for each, _ in text.gates[name].inputs if name in self.beneath else ():
                if name in idle or len(self.beneath.get(each, _NONE)) < len(self.beneath[name]):
                    idle.add(each)
        for name in order:
            if name in text.events:
                self._event(name)
                continue
            for initiator in sorted(self.beneath.get(name, _NONE)):
                self._gate(name, initiator)
            if name in idle or name not in self.beneath:
                self._gate(name, "")
        lacking = self._lacking(order)
        plans = [self._plan(name, name in lacking) for name in text.tops]
        inner = [name for name in text.gates if name in self.beneath and name not in lacking]
        self.plant.finish(plans, [self._plan(name, False) for name in inner])

    def _find_initiators(self, name: str) -> None:
        if name in self.text.events:
            if self.text.events[name].is_initiator:
                self.beneath[name] = frozenset([name])
            return
        inputs = self.text.gates[name].inputs
        if found := [self.beneath[each] for each, _ in inputs if each in self.beneath]:
            self.beneath[name] = _NONE.union(*found)
            self._work += len(self.beneath[name]) * len(inputs)
            if self._work > MAX_RECORDS:
                raise InputError(
                    f"{self.plant.file}: counted once for each initiator beneath them, the gates "
                    f"have more than {MAX_RECORDS:,} inputs, which is the limit. Split the model."
                )

    def _event(self, name: str) -> None:
        plant, (place, value, is_initiator) = self.plant, self.text.events[name]
        if is_initiator:
            self.nodes[name, name] = plant.formula(Kind.TRUE, ())
            self.nodes[name, ""] = plant.formula(Kind.FALSE, ())
        elif value == NO_DATA:
            self.nodes[name, ""] = plant.define(name, EVENT, place)
        else:
            self.nodes[name, ""] = plant.event(name, value, place)

    def _gate(self, name: str, initiator: str) -> None:
        plant, gate, arguments = self.plant, self.text.gates[name], []
        for each, negated in gate.inputs:
            node = self.nodes[each, initiator if initiator in self.beneath.get(each, _NONE) else ""]
            arguments.append(plant.negated(node) if negated else node)
        shown = name
        if name in self.beneath or name in self.text.tops:  # The plain name is for its frequency.
            shown += f"[{initiator or 'no initiator'}]"
        node = self.nodes[name, initiator] = plant.define(shown, GATE, gate.place)
        plant.fill(node, gate.kind, tuple(arguments), gate.low)

    def _lacking(self, order: list[str]) -> set[str]:
        """The events that have no data, and the gates above them."""
        text = self.text
        found = {name for name, event in text.events.items() if event.value == NO_DATA}
        for name in filter(text.gates.__contains__, order if found else ()):
            if any(each in found for each, _ in text.gates[name].inputs):
                found.add(name)
        return found

    def _plan(self, name: str, lacks_data: bool) -> Plan:
        events = self.text.events
        parts = [
            Part(
                [(self.nodes[name, each], True)],
                each,
                max(events[each].value, 0.0),
                events[each].place,
            )
            for each in sorted(self.beneath.get(name, _NONE))
        ] or [Part([(self.nodes[name, ""], True)])]
        under = filter(events.__contains__, self._under([name]) if lacks_data else ())
        lacking = tuple(sorted(each for each in under if events[each].value == NO_DATA))
        return Plan(name, self.text.gates[name].place, parts, lacking=lacking)

"""Every quantity of a study that has a value: events, initiators' frequencies and factors."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base.cached import cached_property
from .._base.errors import InputError
from .._base.messages import some, suggest
from .._laws.base import Mean
from .._laws.expressions import Evaluator, Expression
from .._laws.laws import Constant, Law, checked
from .._laws.samples import from_laws

if TYPE_CHECKING:
    from .._laws.samples import Samples
    from .._model.graph import Graph

# A frequency or a factor may pass 1, so its law is that of this multiple, which is exact.
SCALE = 2.0**-100
MOST_FREQUENCY = 1e9
ONE = 0  # the variable that stands for a frequency or a factor that is not given


class Written(NamedTuple):
    """What a file wrote for a variable, where that is more than a number."""

    expression: Expression
    graph: Graph  # that has its parameters


class Variables:
    """They are numbered. One name has several where the models give it different values."""

    def __init__(self) -> None:
        self.names = ["1"]
        self.laws: list[Law] = [Constant(SCALE)]
        self.written: dict[int, Written] = {}
        self.events: dict[str, list[int]] = {}
        self.initiators: dict[str, list[int]] = {}
        self.idle: set[str] = set()  # events of the models on which no sequence depends
        self.changes: dict[str, Any] = {}  # that what-ifs have made, by name
        self._variants: set[int] = set()  # events under a law that an instruction set
        self._numbers: dict[tuple[Any, ...], int] = {}

    def event(self, graph: Graph, node: int) -> int:
        name, law = graph.names[node] or "", graph.laws[node]
        expression, original = graph.expressions.get(node), graph.variants.get(node, node)
        is_number = expression is None or expression.operator == "float"
        is_plain = is_number and Mean not in map(type, law._values)
        key = (name, law) if is_plain else (name, id(graph))
        if (number := self._numbers.get(key)) is None:
            number = self._add(key, name, law)
            self.events.setdefault(graph.names[original] or "", []).append(number)
            if original != node:
                self._variants.add(number)
            if expression and not is_number:
                self.written[number] = Written(expression, graph)
        return number

    def weight(self, graph: Graph, expression: Expression | None, initiator: str | None) -> int:
        """An initiator's frequency, or with no `initiator` a factor."""
        if expression is None and initiator is None:
            return ONE
        expression = expression or Expression("float", ("", 0), 1.0)
        is_number = expression.operator == "float"
        key = is_number, initiator, expression.value if is_number else id(expression)
        if (number := self._numbers.get(key)) is None:
            name = f"the frequency of {initiator}" if initiator else f"factor {len(self.names)}"
            scale = Expression("float", expression.place, SCALE)
            scaled = Expression("mul", expression.place, arguments=(scale, expression))
            number = self._add(key, name, Evaluator(graph.parameters).law(scaled, name))
            if initiator:
                self.initiators.setdefault(initiator, []).append(number)
            if not is_number:
                self.written[number] = Written(scaled, graph)
        return number

    def _add(self, key: tuple[Any, ...], name: str, law: Law) -> int:
        self._numbers[key] = len(self.names)
        self.names.append(name)
        self.laws.append(law)
        return self._numbers[key]

    @cached_property
    def samples(self) -> Samples:
        """They lack only their times."""
        return from_laws(self.names, self.laws)

    def check_name(self, name: Any) -> None:
        if isinstance(name, str) and any(
            name in n for n in (self.events, self.initiators, self.idle)
        ):
            return
        if causes := [event for event in self.events if event.startswith(f"{name}[")]:
            remedy = f"It has several ways to fail. Name one: {some(causes)}."
        else:
            otherwise = "Gates, house events and flags are changed in the model's file."
            remedy = suggest(str(name), [*self.events, *self.initiators], otherwise)
        raise InputError(f"the study has no basic event or initiator {name!r}. {remedy}")

    def changed(self, changes: Any) -> Variables:
        if not isinstance(changes, Mapping):
            raise InputError(f"the changes must be a dict with names as keys, not {changes!r:.80}")
        laws: dict[int, Law] = {}
        for name, value in changes.items():
            self.check_name(name)
            try:
                if name in self.events or name not in self.initiators:
                    law = value if isinstance(value, Law) else Constant(value)
                    laws.update(dict.fromkeys(self.events.get(name, ()), law))
                for number in self.initiators.get(name, ()):
                    laws[number] = Constant(_frequency(value) * SCALE)
            except InputError as error:
                raise InputError(f"{name!r}: {error}") from None
        other = copy.copy(self)
        vars(other).pop("samples", None)
        other.changes = {**self.changes, **changes}
        other.laws = [laws.get(number, law) for number, law in enumerate(self.laws)]
        other.written = {n: written for n, written in self.written.items() if n not in laws}
        return other

    def differing(self, values: Any) -> list[str]:
        """The names whose variables are unlike in `values`, which is (samples, variables)."""
        found = set()
        for name, numbers in (*self.events.items(), *self.initiators.items()):
            own = [number for number in numbers if number not in self._variants]
            if own[1:] and not np.allclose(values[:, own], values[:, own[:1]], 1e-12, 0):
                found.add(name)
        return sorted(found)


def _frequency(value: Any) -> float:
    if (number := checked(value, "a frequency")) > MOST_FREQUENCY:
        raise InputError(f"a frequency must be at most {MOST_FREQUENCY:g}, not {number:g}")
    return number

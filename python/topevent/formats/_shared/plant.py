"""What the readers of plant files share: numbered logic, and sequences made of it.

A reader first makes every gate and event, and then hands its sequences to `Plant.finish`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..._base.errors import InputError
from ..._base.input import check_records
from ..._base.messages import Place, error_at, some
from ..._laws.expressions import Expression
from ..._laws.laws import Constant, checked
from ..._model.flat import Kind
from ..._model.graph import EVENT, GATE, HOUSE
from ..._model.outcome import Outcome, Share
from ..._sheets.text import decode
from .draft import defined_twice
from .plant_trees import Plan, layer

if TYPE_CHECKING:
    from .draft import Draft

CONSTANTS = {"<TRUE>": True, "<PASS>": True, "<FALSE>": False}  # SAPHIRE's own events
CHANGES = "is not supported, and leaving it out could change the result"
MOST_OFTEN = 1e100  # The bound on a frequency, which keeps every sum finite.
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_VOTE = re.compile(r"(\d{1,9})/(\d{1,9})", re.ASCII)
_RARE = 2.0**56  # Events that are rarer than one over this overlap by less than a rounding.


def text_of(draft: Draft, file: str, data: bytes) -> str:
    try:
        text = decode(data, file, draft.table_options.get("encoding"))
    except InputError as error:
        if "workbook" not in str(error):  # a remedy for tables
            raise
        raise InputError(f"{file}: this is not text, as it holds zeros. Export it again.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def lines_of(draft: Draft, file: str, data: bytes) -> Iterator[tuple[Place, str]]:
    """The lines that are neither blank nor comments."""
    text = text_of(draft, file, data)
    check_records(file, text.count("\n"), "lines")
    for at, line in enumerate(text.split("\n"), 1):
        if (line := line.rstrip()) and not line.startswith("*"):
            yield (file, at), line


def number(text: str, what: str, place: Place) -> float:
    if not _NUMBER.fullmatch(text):
        raise error_at(place, f"{what} must be a number like 3.0E-05, not {text[:40]!r}.")
    return float(text)


def amount(value: object, what: str, place: Place | None, most: float = math.inf) -> float:
    try:
        return checked(value, what, most=most)
    except InputError as error:
        raise error_at(place, f"{error}.") from None


def saphire_gate(written: str, count: int) -> tuple[int, int]:
    """The kind of a gate with `count` inputs, and a vote's k. An error is left to be placed."""
    if not count:
        raise InputError("it has no inputs. Give it one, or remove it.")
    if written.lower() in ("and", "or"):
        return int(Kind[written.upper()]), 0
    if not (vote := _VOTE.fullmatch(written)):
        raise InputError(f"the type {written[:40]!r} is not supported. Write and, or, or k/n.")
    if int(vote[2]) != count or not 1 <= int(vote[1]) <= count:
        raise InputError(f"it is {written}, but has {count} inputs. Correct either.")
    return int(Kind.ATLEAST), int(vote[1])


class Plant:
    def __init__(self, draft: Draft, file: str) -> None:
        self.draft, self.graph, self.file = draft, draft.graph, file
        self._made: dict[tuple[int, int, tuple[int, ...]], int] = {}
        self._laws: dict[float, Constant] = {}
        self._initiators: dict[tuple[str, float], int] = {}
        self._size = 0
        self._check_alone()

    def _check_alone(self) -> None:
        if len(self.graph.names) != self._size or self.draft.event_trees:
            raise InputError(
                f"{self.file}: a file of SAPHIRE or CAFTA is a whole model, and cannot be merged "
                "with others. Give it alone, or add up several with `topevent study`."
            )

    def define(self, name: str, sort: str, place: Place | None) -> int:
        graph = self.graph
        node = graph.add(name, sort, place)
        if (first := graph.index.setdefault(name, node)) != node:
            raise defined_twice(repr(name), place or (self.file, 1), graph.places[first])
        return node

    def event(self, name: str, probability: float, place: Place | None) -> int:
        if (law := self._laws.get(probability)) is None:
            checked_value = amount(probability, f"the probability of {name!r}", place, 1.0)
            law = self._laws[probability] = Constant(checked_value)
        node = self.define(name, EVENT, place)
        self.graph.laws[node] = law
        return node

    def house(self, name: str, state: bool, place: Place | None) -> int:
        node = self.define(name, HOUSE, place)
        self.graph.kinds[node] = int(Kind.TRUE if state else Kind.FALSE)
        return node

    def fill(self, node: int, kind: int, arguments: tuple[int, ...], low: int = 0) -> int:
        graph = self.graph
        graph.kinds[node], graph.arguments[node] = int(kind), arguments
        if low:
            graph.bounds[node] = low, 0
        return node

    def formula(self, kind: int, arguments: tuple[int, ...], low: int = 0) -> int:
        """A gate with no name. Equal ones are one node."""
        key = kind, low, arguments
        if (node := self._made.get(key)) is None:
            node = self._made[key] = self.fill(self.graph.add(None, GATE), kind, arguments, low)
        return node

    def negated(self, node: int) -> int:
        return self.formula(Kind.NOT, (node,))

    def finish(self, plans: Sequence[Plan], other_tops: Sequence[Plan] = ()) -> None:
        """Make the sequences. `other_tops` can be asked for by name, but are no sequences."""
        graph, first = self.graph, len(self.graph.names)
        places: dict[str, Place | None] = {}
        for plan in plans:
            if plan.name in places or plan.name in graph.index:
                earlier = places.get(plan.name) or graph.places[graph.index.get(plan.name, 0)]
                raise defined_twice(repr(plan.name), plan.place or (self.file, 1), earlier)
            places[plan.name] = plan.place
            self._sequence(plan)
        for plan in other_tops:
            if plan.name not in places:
                self._top(plan, self._shares(plan))
        graph.has_event_trees = bool(graph.sequences)
        graph.event_trees += layer(graph, [plan for plan in plans if not plan.lacking])
        graph.sequence_nodes = range(first, len(graph.names))
        self._size = len(graph.names)
        self.draft.links.append(self._check_alone)

    def _sequence(self, plan: Plan) -> None:
        graph, shares = self.graph, self._shares(plan)
        initiator = shares[0].initiator if len(shares) == 1 else None
        graph.outcomes.append(
            Outcome(
                plan.name, shares, initiator, plan.end_state, plan.event_tree, lacking=plan.lacking
            )
        )
        self.draft.free_formulas += [share.node for share in shares]
        if plan.lacking:
            message = (
                f"{plan.name!r} is left out, as there is no data for {some(plan.lacking, 50)}."
            )
            self.draft.warnings.append(str(error_at(plan.place, message)))
        else:
            graph.sequences[plan.name] = self._top(plan, shares)

    def _shares(self, plan: Plan) -> tuple[Share, ...]:
        shares = []
        for branches, initiator, frequency, place in plan.parts:
            nodes = tuple(node if failed else self.negated(node) for node, failed in branches)
            node = self.formula(Kind.AND if nodes else Kind.TRUE, nodes)
            value = Expression("float", place or (self.file, 0), frequency)
            shares.append(Share(node, initiator, value if initiator else None))
        return tuple(shares)

    def _top(self, plan: Plan, shares: tuple[Share, ...]) -> int:
        """A gate whose probability, times its scale, is the frequency."""
        graph = self.graph
        scale = max(1.0, sum(part.frequency for part in plan.parts))
        if len(shares) > 1:
            # Frequencies add up. So do the probabilities of events that are rare enough, and
            # unlike events that exclude each other, these leave each cut set its own frequency.
            scale = _RARE * 2.0 ** math.ceil(math.log2(scale))
        options = [
            (self._initiator(part.initiator, part.frequency, scale, part.place), share.node)
            if part.initiator
            else (share.node,)
            for part, share in zip(plan.parts, shares, strict=True)
        ]
        arguments: tuple[int, ...]
        if len(options) == 1:
            kind, arguments = Kind.AND, options[0]
        else:
            kind, arguments = Kind.OR, tuple(self.formula(Kind.AND, each) for each in options)
        node = self.fill(graph.add(plan.name, GATE, plan.place), kind, arguments)
        if scale != 1:
            graph.scales[node] = scale
            graph.generated.add(node)  # No writer can give this gate its scale.
        graph.sequence_names[plan.name] = node
        return node

    def _initiator(self, name: str, frequency: float, scale: float, place: Place | None) -> int:
        """Its event under the tops that have this scale."""
        graph = self.graph
        if (name, scale) not in self._initiators:
            shown = name
            # Under a gate it is a probability, and so another event.
            while shown in graph.index and graph.index[shown] not in graph.generated:
                shown += ":frequency"
            node = self._initiators[name, scale] = graph.add(shown, EVENT, place)
            graph.laws[node] = Constant(frequency / scale)
            graph.index.setdefault(shown, node)
            graph.generated.add(node)
            if scale != 1:
                graph.frequencies.add(node)
        return self._initiators[name, scale]

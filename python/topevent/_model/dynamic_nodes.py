"""The gates and rules of a dynamic tree in Python, for which the order of failures counts."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from .._base.errors import InputError
from .._base.messages import suggest
from .._laws.laws import checked
from .flat import Kind
from .nodes import Event, Gate, Node, _checked_name, descendants
from .rules import misuses, titled, under

if TYPE_CHECKING:
    from .graph import Graph


class _Priority(Gate):
    __slots__ = ()

    def __init__(self, *arguments: str | Node, ties: bool = True, label: str | None = None) -> None:
        super().__init__(*arguments, label=label)
        if not isinstance(ties, (bool, np.bool_)):
            raise self._error(f"ties must be True or False, not {ties!r}")
        self._options = {} if ties else {"ties": False}

    @property
    def ties(self) -> bool:
        """Whether arguments that occur at the same instant count as being in order."""
        return not self._options


class PriorityAnd(_Priority):
    """A dynamic gate that occurs when all of its arguments have occurred, from left to right.

    Write `PriorityAnd("name", a, b, ...)`.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        ties: Whether arguments that one failure makes occur together count as being in order.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.PAND


class PriorityOr(_Priority):
    """A dynamic gate that occurs when its first argument does, unless another occurred earlier.

    Write `PriorityOr("name", a, b, ...)`.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        ties: Whether the gate still occurs if one failure makes the first argument and another
            occur together.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.POR


class Spare(Gate):
    """A dynamic gate that occurs when the unit in use fails and no spare is left to replace it.

    Write `Spare("name", primary, spare, ...)`. Several gates may share a spare, which goes to the
    first that needs it, but no two gates can have the same primary. If a gate outside the top
    competes for a spare, pass it to `Model` as a further root.

    Args:
        *arguments: The gate's name, which may be left out, then the primary unit, and then the
            spares in the order in which they are taken.
        dormancy: The share of its failure rate at which an event fails while it waits, where 0 is a
            cold spare and 1 is a hot one. A number holds for every event below the spares. A dict
            such as `{"standby": 0.1}` gives events their own factors, and an event to which no gate
            gives one is cold. It is an error if two gates give one event different factors, so use
            a dict where spare gates are nested.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.SPARE

    def __init__(
        self,
        *arguments: str | Node,
        dormancy: float | Mapping[str, float] = 0,
        label: str | None = None,
    ) -> None:
        super().__init__(*arguments, label=label)
        if not isinstance(dormancy, Mapping):
            factor = _share(self, dormancy, "a dormancy factor")
            self._options = {"dormancy": factor} if factor else {}
            return
        names = {n._name or "" for n in descendants(self._arguments) if isinstance(n, Event)}
        for name in dormancy:
            if name not in names:
                remedy = suggest(str(name), names, "Its keys are the names of such events.")
                raise self._error(f"dormancy has {name!r}, which is no event below it. {remedy}")
        factors = {n: _share(self, x, f"the dormancy factor of {n!r}") for n, x in dormancy.items()}
        self._options = {"dormancy": factors}

    @property
    def dormancy(self) -> float | Mapping[str, float]:
        """The dormancy as it was given: one factor, or a read-only mapping by event."""
        given = self._options.get("dormancy", 0.0)
        return MappingProxyType(given) if isinstance(given, dict) else float(given)


class _Rule(Gate):
    __slots__ = ()
    _is_rule = True

    def __init__(self, name: str, *arguments: Node, label: str | None = None) -> None:
        if isinstance(name, Node):
            raise InputError(f'a rule starts with its name: {type(self).__name__}("name", a, b)')
        super().__init__(_checked_name(name), *arguments, label=label)

    def _error(self, problem: str) -> InputError:
        return InputError(f"rule {self._name!r}: {problem}")


class Dependency(_Rule):
    """A rule by which some events fail just after a trigger has occurred.

    A rule has no output. Pass it to `Model` after the top gate, and not to a gate.

    Args:
        name: The name of the rule.
        trigger: The event or gate that sets off the failures.
        *dependents: The events that then fail. They can still fail by themselves.
        probability: The probability that the trigger has this effect. One throw decides for all the
            dependents.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.DEPENDENCY

    def __init__(
        self,
        name: str,
        trigger: Node,
        *dependents: Node,
        probability: float = 1,
        label: str | None = None,
    ) -> None:
        super().__init__(name, trigger, *dependents, label=label)
        chance = _share(self, probability, "a probability")
        self._options = {"probability": chance} if chance < 1 else {}

    @property
    def probability(self) -> float:
        """The probability that the trigger makes the dependents fail."""
        return float(self._options.get("probability", 1.0))


class InOrder(_Rule):
    """A rule by which no argument can occur before the one to its left has occurred.

    A rule has no output. Pass it to `Model` after the top gate, and not to a gate.

    Args:
        name: The name of the rule.
        *arguments: The events or gates, in the order in which they can occur.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.SEQ


class Exclusive(_Rule):
    """A rule by which the first argument to occur keeps all the others from occurring.

    A rule has no output. Pass it to `Model` after the top gate, and not to a gate.

    Args:
        name: The name of the rule.
        *arguments: The events or gates that exclude each other.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.MUTEX


def _share(gate: Gate, value: object, what: str) -> float:
    try:
        return checked(value, what, most=1.0)
    except InputError as error:
        raise gate._error(str(error)) from None


def fill_in(graph: Graph, number: Mapping[Node, int], roots: list[Node]) -> None:
    """Add to a graph of these nodes what only dynamic gates and rules have."""
    for error in misuses(graph):
        raise error
    rules = [number[root] for root in roots if root._is_rule]
    kept = under(graph, (number[root] for root in roots if not root._is_rule))
    graph.idle.update(node for node in under(graph, rules) - kept if graph.arguments[node])
    for node, i in number.items():
        if isinstance(node, _Priority) and not node.ties:
            graph.bounds[i] = 1, 0
        elif isinstance(node, Dependency) and node.probability < 1:
            graph.chances[i] = node.probability
    _set_dormancy(graph, {i: node for node, i in number.items() if isinstance(node, Spare)})


def _set_dormancy(graph: Graph, gates: Mapping[int, Spare]) -> None:
    events = {graph.index[name] for name in graph.named("basic-event")}
    givers: dict[int, int] = {}
    waiting: set[int] = set()
    for gate, spare in gates.items():
        below = under(graph, graph.arguments[gate][1:]) & events
        waiting |= below
        if isinstance(given := spare.dormancy, Mapping):
            factors = {graph.index[name]: factor for name, factor in given.items()}
        else:
            factors = dict.fromkeys(sorted(below), given)
        for event, factor in factors.items():
            first = givers.setdefault(event, gate)
            if (earlier := graph.dormancy.setdefault(event, factor)) != factor:
                raise InputError(
                    f"{graph.names[event]!r} has the dormancy {earlier:g} from "
                    f"{titled(graph, first)}, and {factor:g} from {titled(graph, gate)}. An event "
                    "has one: make them equal, or give one gate a dict that leaves it out."
                )
    graph.dormancy.update(dict.fromkeys(sorted(waiting - givers.keys()), 0.0))

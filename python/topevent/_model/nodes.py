"""Events and gates, from which a tree is built in Python."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

import numpy as np

from .._base.errors import InputError
from .._laws.laws import Constant, Law, checked
from .flat import Kind
from .graph import gate_problem

if TYPE_CHECKING:
    from .._laws.laws import Deviate

_NO_OPTIONS: dict[str, Any] = {}


class Node:
    """An event or gate. It is immutable, and the same object used twice is a shared node."""

    __slots__ = ("_label", "_name")
    _is_rule: ClassVar[bool] = False  # A rule has arguments as a gate does, and no output.

    def __init__(self, name: str | None, label: str | None) -> None:
        if label is not None and not isinstance(label, str):
            raise InputError(f"the label of {name!r} must be a string, not {label!r}")
        self._name = name
        self._label = label

    @property
    def name(self) -> str | None:
        """The name, or None for a gate that was given none."""
        return self._name

    @property
    def label(self) -> str | None:
        """The description that was given as `label`, or None."""
        return self._label

    def __and__(self, other: Node) -> And:
        return And(self, other)

    def __or__(self, other: Node) -> Or:
        return Or(self, other)

    def __xor__(self, other: Node) -> Xor:
        return Xor(self, other)

    def __invert__(self) -> Not:
        return Not(self)

    def __bool__(self) -> NoReturn:
        raise InputError(
            "an event or gate has no truth value: write &, | and ~ in place of and, or and not"
        )

    def _call(self, parts: list[str]) -> str:
        name = [repr(self._name)] if self._name else []
        label = [f"label={self._label!r}"] if self._label else []
        return f"{type(self).__name__}({', '.join(name + parts + label)})"


def _checked_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a name must be a string that is not blank, not {name!r}")
    return str(name)


class Event(Node):
    """A basic event, such as the failure of a component. It is independent of other events.

    Args:
        name: The name, which no other object of the model may have.
        law: The `Law` that gives its probability at each time. A number or a `Deviate` is a
            probability that does not change with time. If an event has no law, the diagram can be
            evaluated only with `p=`.
        label: A description, which tables and pictures show beside the name.
        cost: The cost of renewing the event in a maintenance plan.
    """

    __slots__ = ("_cost", "_law")

    def __init__(
        self,
        name: str,
        law: Law | Deviate | float | None = None,
        *,
        label: str | None = None,
        cost: float | None = None,
    ) -> None:
        super().__init__(_checked_name(name), label)
        try:
            self._cost = None if cost is None else checked(cost, "a cost")
            self._law = law if law is None or isinstance(law, Law) else Constant(law)
        except InputError as error:
            raise InputError(f"basic event {name!r}: {error}") from None

    @property
    def law(self) -> Law | None:
        """The event's `Law`, or None if it has none. A number has become a `Constant`."""
        return self._law

    @property
    def cost(self) -> float | None:
        """The cost of renewing the event, or None if it has none."""
        return self._cost

    def __repr__(self) -> str:
        law = [repr(self._law)] if self._law else []
        return self._call(law if self._cost is None else [*law, f"cost={self._cost!r}"])


class House(Node):
    """A house event, which is a switch that turns a part of the tree on or off.

    Args:
        name: The name, which no other object of the model may have.
        state: Whether the event has occurred. It is the same at every time.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ("_state",)

    def __init__(self, name: str, state: bool = False, *, label: str | None = None) -> None:
        super().__init__(_checked_name(name), label)
        if not isinstance(state, (int, np.bool_, np.integer)) or state not in (0, 1):
            raise InputError(f"house event {name!r} must be True or False, not {state!r}")
        self._state = bool(state)

    @property
    def state(self) -> bool:
        """Whether the house event has occurred."""
        return self._state

    def __repr__(self) -> str:
        return self._call([repr(self._state)])


class Gate(Node):
    """Takes an optional name, then its bounds if it has any, then its arguments."""

    __slots__ = ("_arguments", "_bounds", "_options")
    _kind: ClassVar[Kind]
    _bound_names: ClassVar[tuple[str, ...]] = ()
    _arguments: tuple[Node, ...]
    _bounds: tuple[int, ...]
    _options: dict[str, Any]  # a dynamic gate's keywords, where they are not the default

    def __init__(self, *arguments: str | int | Node, label: str | None = None) -> None:
        name = None
        if arguments and isinstance(arguments[0], str):
            name, arguments = _checked_name(arguments[0]), arguments[1:]
        super().__init__(name, label)
        self._options = _NO_OPTIONS
        count = len(self._bound_names)
        self._bounds = self._checked_bounds(arguments[:count]) if count else ()
        self._arguments = tuple(map(self._checked_argument, arguments[count:]))
        if problem := gate_problem(self._kind, len(self._arguments), *self._bounds):
            raise self._error(problem)

    @property
    def arguments(self) -> tuple[Node, ...]:
        """The events and gates directly under this one, as a tuple in the order given."""
        return self._arguments

    def _checked_bounds(self, given: Sequence[Any]) -> tuple[int, ...]:
        try:
            if len(given) == len(self._bound_names):
                return tuple(map(operator.index, given))
        except TypeError:
            pass
        names = self._bound_names
        raise self._error(
            f"{' and '.join(names)} must be whole and come before the arguments, as in "
            f'{type(self).__name__}("name", {", ".join(names)}, a, b, c)'
        )

    def _checked_argument(self, argument: object) -> Node:
        if not isinstance(argument, Node):
            raise self._error(f"an argument must be an event or gate, not {describe(argument)}")
        if argument._is_rule:
            raise self._error(
                f"{argument._name!r} is a rule, which has no output and is no argument. "
                "Pass it to the model after the top, as in Model(top, rule)."
            )
        return argument

    def _error(self, problem: str) -> InputError:
        return InputError(f"gate {self._name!r}: {problem}" if self._name else problem)

    def __repr__(self) -> str:
        # One level only: a tree can be far too deep and too shared to spell out.
        parts = [node._name or f"{type(node).__name__}(...)" for node in self._arguments[:8]]
        if len(self._arguments) > 8:
            parts.append(f"... {len(self._arguments) - 8} more")
        options = [f"{key}={value!r}" for key, value in self._options.items()]
        return self._call([*map(str, self._bounds), *parts, *options])

    def __reduce__(self) -> tuple[Any, ...]:
        # As rows, since pickle would recurse as deep as the tree.
        nodes = descendants([self])
        number = {node: i for i, node in enumerate(nodes)}
        rows = [
            (type(n), n._name, n._label, n._bounds, [number[a] for a in n._arguments], n._options)
            if isinstance(n, Gate)
            else n
            for n in nodes
        ]
        return _from_rows, (rows,)


def _from_rows(rows: list[Any]) -> Node:
    nodes: list[Node] = [r if isinstance(r, Node) else object.__new__(r[0]) for r in rows]
    for node, row in zip(nodes, rows, strict=True):
        if isinstance(node, Gate):
            _, node._name, node._label, node._bounds, arguments, *options = row
            node._options = options[0] if options else _NO_OPTIONS  # An older pickle has none.
            node._arguments = tuple(nodes[i] for i in arguments)
    return nodes[0]


def describe(stranger: object) -> str:
    """Something given in place of a node, with the likely remedy."""
    if isinstance(stranger, str):
        return f"the string {stranger!r}: pass the object itself, not its name"
    if isinstance(stranger, Iterable):
        return f"a {type(stranger).__name__}: unpack it with *"
    return repr(stranger)


def descendants(roots: Sequence[Node]) -> list[Node]:
    """The roots and all nodes under them, once each, in the order that they are written."""
    seen: dict[Node, None] = {}
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            if isinstance(node, Gate):
                stack.extend(reversed(node._arguments))
    return list(seen)


class And(Gate):
    """A gate that occurs when all of its arguments occur.

    Write `And("name", a, b, ...)`, or `a & b` for a gate with no name.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.AND


class Or(Gate):
    """A gate that occurs when at least one of its arguments occurs.

    Write `Or("name", a, b, ...)`, or `a | b` for a gate with no name.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.OR


class AtLeast(Gate):
    """A vote: a gate that occurs when k or more of its arguments occur.

    Write `AtLeast("name", k, a, b, ...)`. An argument that is repeated counts each time.

    Args:
        *arguments: The gate's name, which may be left out, then k, and then its events and gates. k
            is a whole number from 1 to the number of those.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.ATLEAST
    _bound_names = ("k",)


class Cardinality(Gate):
    """A gate that occurs when from `low` to `high` of its arguments occur, both ends included.

    Write `Cardinality("name", low, high, a, b, ...)`.

    Args:
        *arguments: The gate's name, which may be left out, then `low` and `high`, and then its
            events and gates. `low` is from 0 to the number of those. A `high` above that number
            sets no limit.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.CARDINALITY
    _bound_names = ("low", "high")


class Not(Gate):
    """A gate that occurs when its one argument does not occur.

    Write `Not("name", a)`, or `~a` for a gate with no name.

    Args:
        *arguments: The gate's name, which may be left out, and then one event or gate.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.NOT


class Xor(Gate):
    """An exclusive OR: a gate that occurs when an odd number of its arguments occur.

    Write `Xor("name", a, b, ...)`, or `a ^ b` for a gate with no name.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.XOR


class Nand(Gate):
    """A negated AND: a gate that occurs unless all of its arguments occur.

    Write `Nand("name", a, b, ...)`.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.NAND


class Nor(Gate):
    """A negated OR: a gate that occurs when none of its arguments occurs.

    Write `Nor("name", a, b, ...)`.

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.NOR


class Iff(Gate):
    """An "if and only if" gate. With two arguments, it occurs when both occur or neither does.

    Write `Iff("name", a, b, ...)`. More arguments are chained, as in (a iff b) iff c. The gate then
    occurs when an even number of them do not occur, which is not the same as "all are equal".

    Args:
        *arguments: The gate's name, which may be left out, and then its events and gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.IFF


class Imply(Gate):
    """An implication: `Imply("name", a, b)` is a gate that occurs when b occurs or a does not.

    Args:
        *arguments: The gate's name, which may be left out, and then two events or gates.
        label: A description, which tables and pictures show beside the name.
    """

    __slots__ = ()
    _kind = Kind.IMPLY

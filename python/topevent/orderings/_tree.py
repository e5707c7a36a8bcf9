"""The tree as a heuristic sees it."""

from __future__ import annotations

import random
from collections.abc import Mapping
from itertools import pairwise
from types import MappingProxyType

from .._api.model import Model
from .._base.errors import InputError
from .._engine.compile import ORDERINGS, core_graph
from .._laws.laws import Law
from .._model.flat import FlatTree, Kind


class Tree:
    """A read-only view of a tree as it was written, which is what your own heuristic is given.

    Events and gates, together called nodes, go by their names. A nested formula is a gate with a
    made-up name such as "#3". A house event is a gate with no arguments.

    Args:
        model: The `topevent.Model` that holds the tree.
        top: The name of any gate or sequence. It may be left out if the model has one sequence, or
            has none and one root gate.
    """

    __slots__ = ("_arguments", "_bounds", "_flat", "_gates", "_kinds", "_laws", "_parents")

    def __init__(self, model: Model, top: str | None = None) -> None:
        if not isinstance(model, Model):
            raise InputError(f"a tree is a view of a Model, not of {model!r}")
        self._adopt(model._flatten(top))

    @classmethod
    def _of(cls, flat: FlatTree) -> Tree:
        tree = cls.__new__(cls)
        tree._adopt(flat)
        return tree

    def _adopt(self, flat: FlatTree) -> None:
        self._flat = flat
        self._gates = _gate_names(flat)
        names = flat.events + self._gates
        self._kinds = dict.fromkeys(flat.events, "event")
        self._arguments: dict[str, tuple[str, ...]] = dict.fromkeys(flat.events, ())
        self._bounds: dict[str, tuple[int, int]] = {}
        parents: dict[str, list[str]] = {name: [] for name in names}
        for g, (start, end) in enumerate(pairwise(flat.offsets)):
            gate, kind = self._gates[g], Kind(flat.kinds[g])
            self._kinds[gate] = kind.name.lower()
            self._arguments[gate] = tuple(names[node] for node in flat.arguments[start:end])
            if kind in (Kind.ATLEAST, Kind.CARDINALITY):
                most = end - start if kind is Kind.ATLEAST else flat.highs[g]
                self._bounds[gate] = flat.lows[g], most
            for argument in dict.fromkeys(self._arguments[gate]):
                parents[argument].append(gate)
        self._parents = {name: tuple(gates) for name, gates in parents.items()}
        self._laws = {e: law for e, law in zip(flat.events, flat.laws, strict=True) if law}

    @property
    def top(self) -> str:
        """The name of the top gate."""
        return self._gates[-1]

    @property
    def events(self) -> tuple[str, ...]:
        """The sorted names of the basic events. An order lists each of them once."""
        return self._flat.events

    @property
    def gates(self) -> tuple[str, ...]:
        """The names of the gates. Each comes after its arguments, so the top is last."""
        return self._gates

    @property
    def kinds(self) -> Mapping[str, str]:
        """A mapping from each node to "event", or to a kind of gate such as "and" or "atleast".

        A house event is "true" or "false". A gate that only names another node is "pass".
        """
        return MappingProxyType(self._kinds)

    @property
    def arguments(self) -> Mapping[str, tuple[str, ...]]:
        """A mapping from each node to its arguments, from left to right. An event has none."""
        return MappingProxyType(self._arguments)

    @property
    def parents(self) -> Mapping[str, tuple[str, ...]]:
        """A mapping from each node to the names of the gates that use it."""
        return MappingProxyType(self._parents)

    @property
    def bounds(self) -> Mapping[str, tuple[int, int]]:
        """For each vote or cardinality gate, the fewest and most true arguments that it allows."""
        return MappingProxyType(self._bounds)

    @property
    def laws(self) -> Mapping[str, Law]:
        """A mapping from the name of each event that has a `topevent.Law` to that law."""
        return MappingProxyType(self._laws)

    def order(self, ordering: str) -> list[str]:
        """Return the list of events in a built-in ordering, to start from or to break ties with.

        Args:
            ordering: One of `NAMES`, other than "auto".
        """
        if not isinstance(ordering, str) or ordering.lower() not in ORDERINGS:
            raise InputError(
                f"there is no heuristic {ordering!r}. Choose from {', '.join(ORDERINGS)}."
            )
        return [self.events[e] for e in core_graph(self._flat).order(ordering.lower())]

    def __repr__(self) -> str:
        return f"<Tree of {self.top!r}: gates={len(self._gates)}, events={len(self.events)}>"


def _gate_names(flat: FlatTree) -> tuple[str, ...]:
    taken = {*flat.events, *flat.gates}
    names = []
    for number, name in enumerate(flat.gates):
        if name is None:
            name = f"#{number}"
            while name in taken:
                name += "'"
        names.append(name)
    return tuple(names)


def shuffled(flat: FlatTree, seed: int, repeat: int) -> FlatTree:
    """The same function, with each gate's arguments in a random order."""
    rng = random.Random(f"{seed} {repeat}")
    arguments: list[int] = []
    for kind, (start, end) in zip(flat.kinds, pairwise(flat.offsets), strict=True):
        own = flat.arguments[start:end]
        if kind != Kind.IMPLY:  # the one gate whose arguments cannot change places
            rng.shuffle(own)
        arguments += own
    return flat._replace(arguments=arguments)

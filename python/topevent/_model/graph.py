"""A whole model as a table of numbered nodes, which is what every way of making one fills in.

Nodes refer to each other by number, so nothing that copies, pickles or frees a model recurses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, cast

from .._base import _core
from .._base.cached import cached_property
from .._base.errors import InputError
from .._base.messages import Place, error_at, loop
from .flat import FlatTree, Kind

if TYPE_CHECKING:
    from .._laws.expressions import Expression, Parameter
    from .._laws.laws import Law
    from .element import Element
    from .group import Group
    from .outcome import Outcome, Route

# The sorts of node, by their Open-PSA names. A nested formula is a gate with no name.
GATE, EVENT, HOUSE = "gate", "basic-event", "house-event"

_T = TypeVar("_T")
_ARITY = {Kind.NOT: 1, Kind.PASS: 1, Kind.IMPLY: 2}


def gate_problem(kind: Kind, count: int, low: int = 0, high: int = 0) -> str | None:
    """What is wrong with a gate of this kind that has `count` arguments, if anything."""
    if (arity := _ARITY.get(kind)) and count != arity:
        return f"{kind.name} takes {'one argument' if arity == 1 else 'two arguments'}, not {count}"
    if kind >= Kind.DEPENDENCY and count < 2:
        if kind is Kind.DEPENDENCY:
            return "a dependency needs a trigger and at least one dependent"
        return "a restriction needs at least two arguments"
    if not count:
        return f"{kind.name} needs at least one argument"
    if kind is Kind.ATLEAST and not 1 <= low <= count:
        return f"a vote of {low} out of {count} is out of range: k must be from 1 to {count}"
    # A maximum above the count is no limit, and only has to fit the core's integers.
    if kind is Kind.CARDINALITY and not (0 <= low <= min(high, count) and high < 2**31):
        return (
            f"a cardinality of {low} to {high} out of {count} is out of range: "
            f"it needs 0 <= low <= {count}, and low <= high < 2^31"
        )
    return None


class Overlay(Protocol):
    """A model's alignments and substitutions. With these, a top is more than its gate."""

    @property
    def states(self) -> Sequence[Any]: ...
    def phases(self, written: str | None) -> Sequence[int]: ...
    def flatten(
        self, graph: Graph, top: int, phases: str | None, mission_time: float
    ) -> FlatTree: ...
    def outcomes(self, graph: Graph) -> list[Outcome]: ...


class Graph:
    def __init__(self) -> None:
        self.names: list[str | None] = []  # a private node's is its full path
        self.sorts: list[str] = []
        self.places: list[Place | None] = []
        self.kinds: list[int] = []  # of gates and house events
        self.arguments: list[Sequence[int]] = []
        self.bounds: dict[int, tuple[int, int]] = {}  # of votes and cardinalities
        self.labels: dict[int, str] = {}
        self.laws: dict[int, Law] = {}
        self.costs: dict[int, float] = {}
        self.expressions: dict[int, Expression] = {}  # what a file wrote for each law
        self.parameters: dict[str, Parameter] = {}
        self.index: dict[str, int] = {}  # by name
        self.members: dict[str, dict[str, int]] = {}  # by container's path, then short name
        self.ccf_members: set[int] = set()  # basic events as written, now gates over their causes
        self.ccf_groups: list[Group] = []
        self.has_event_trees = False
        self.event_trees: list[Element] = []  # the definitions of that layer, as written
        self.sequences: dict[str, int] = {}  # by their shortest names; not in `index`
        self.sequence_names: dict[str, int] = {}  # by qualified names too
        self.sequence_nodes = range(0)  # all that were made for them
        # By event tree and initiator, but for those with too many to draw. Only Open-PSA has them.
        self.routes: dict[tuple[str, str | None], list[Route]] | None = None
        self.overlay: Overlay | None = None
        self.variants: dict[
            int, int
        ] = {}  # events that stand for another, under a law that was set
        # A sequence's frequency may pass 1. It is then its gate's probability times this.
        self.scales: dict[int, float] = {}
        self.scale_expressions: dict[int, Expression] = {}  # what a file wrote for each scale
        self.frequencies: set[int] = set()  # initiators whose law is a frequency over such a scale
        self.dormancy: dict[int, float] = {}  # an event's share of its rate as a spare; else 1
        self.chances: dict[int, float] = {}  # that a dependency acts; else 1
        self.included: list[str] = []  # the real paths of files that other files brought in
        self.container_labels: dict[str, str] = {}  # by path; the model's own is under ""
        self.notes: list[str] = []  # on how a file was read, for the commands to show
        self.is_loop = False  # a safety loop, whose results are PFDavg, PFH and a SIL band
        self.has_attributes = False  # which are not kept
        self.idle: set[int] = set()  # gates outside the top that their file declares: no roots
        self.generated: set[int] = set()  # nodes that we made, which writers skip

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """The sequences again, for a study. An overlay adds nodes for them on first use."""
        return self.overlay.outcomes(self) if self.overlay else []

    @property
    def is_dynamic(self) -> bool:
        """Its rules are gates that are `idle`."""
        return max(self.kinds, default=0) >= Kind.PAND

    def add(self, name: str | None, sort: str, place: Place | None = None) -> int:
        node = len(self.names)
        self.names.append(name)
        self.sorts.append(sort)
        self.places.append(place)
        self.kinds.append(0)
        self.arguments.append(())
        return node

    def extend(
        self, names: list[str], sorts: list[str], places: list[Place], kinds: list[int]
    ) -> None:
        """Add many nodes at once, as yet with no arguments."""
        self.names += names
        self.sorts += sorts
        self.places += places
        self.kinds += kinds
        self.arguments += [()] * len(names)

    def to_extend(self, *tables: str) -> Graph:
        """A copy to which nodes can be added. It shares all but their lists and the `tables`."""
        graph = Graph()
        vars(graph).update(vars(self))  # as copy.copy, whose import would slow every start
        for field in ("names", "sorts", "places", "kinds", "arguments", *tables):
            setattr(graph, field, getattr(self, field).copy())
        return graph

    def find(self, name: str) -> int | None:
        """The node with this name or full path."""
        if name in self.index:
            return self.index[name]
        path, _, short = name.rpartition(".")
        return self.members.get(path, {}).get(short)

    def named(self, sort: str) -> list[str]:
        sorts = self.sorts
        return [name for name, node in self.index.items() if sorts[node] == sort]

    def roots(self) -> list[str]:
        made = self.sequence_nodes  # a fault tree stays a root when a sequence collects it
        written = self.arguments[: made.start] + self.arguments[made.stop :]
        if self.idle:
            written = [a for n, a in enumerate(self.arguments) if not (n in made or n in self.idle)]
        used = set(chain(chain.from_iterable(filter(None, written)), self.ccf_members, self.idle))
        sorts = self.sorts
        return [name for name, n in self.index.items() if sorts[n] == GATE and n not in used]

    def walk(self, starts: Iterable[int]) -> list[int]:
        """The nodes under `starts`, each after its arguments. A cycle is an error."""
        order, cycle = _core.walk(self.arguments, list(starts))
        if cycle:
            raise self._cycle(cycle)
        return order

    def _cycle(self, nodes: list[int]) -> InputError:
        names = [name for node in nodes if (name := self.names[node])]
        return error_at(
            self.places[nodes[0]],
            f"gates form a cycle: {loop(names)}. A gate cannot depend on itself: "
            "remove one of these links.",
        )

    def flatten(self, top: int, mission_time: float) -> FlatTree:
        names, sorts = self.names, self.sorts
        order = self.walk([top])
        met = [node for node in order if sorts[node] == EVENT]
        gates = [node for node in order if sorts[node] != EVENT]
        name_of = cast("Callable[[int], str]", names.__getitem__)  # Every event has a name.
        events = sorted(met, key=name_of)
        event_names = tuple(map(name_of, events))
        offsets, arguments = _core.renumbered(self.arguments, events, gates)
        bounds = list(map(self.bounds.get, gates, repeat((0, 0))))
        return FlatTree(
            top=names[top] or "",
            mission_time=mission_time,
            events=event_names,
            laws=tuple(map(self.laws.get, events)),
            gates=tuple(map(names.__getitem__, gates)),
            kinds=list(map(self.kinds.__getitem__, gates)),
            lows=[low for low, _ in bounds],
            highs=[high for _, high in bounds],
            offsets=offsets,
            arguments=arguments,
            labels=self._by_name(self.labels, order),
            costs=self._by_name(self.costs, events),
            expressions=self._by_name(self.expressions, met),
            parameters=self.parameters,
            is_loop=self.is_loop,
            scale=self.scales.get(top, 1.0),
            frequencies=tuple(map(name_of, sorted(self.frequencies.intersection(met)))),
            scale_expression=self.scale_expressions.get(top),
            variants={n: name_of(e) for n, e in self._by_name(self.variants, events).items()},
        )

    def _by_name(self, table: dict[int, _T], nodes: list[int]) -> dict[str, _T]:
        if not table:
            return {}
        names = self.names
        return {name: table[n] for n in nodes if n in table and (name := names[n])}

"""One top's tree as plain lists: what a model hands to the core."""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from .._base.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Mapping

    from .._laws.expressions import Expression, Parameter
    from .._laws.laws import Law
    from .dynamics import Dynamics


class Kind(IntEnum):
    """What a gate computes. The values are those of `Kind` in cpp/tree/graph.hpp."""

    AND = 0
    OR = 1
    ATLEAST = 2
    NOT = 3
    XOR = 4
    NAND = 5
    NOR = 6
    IFF = 7
    IMPLY = 8
    CARDINALITY = 9
    PASS = 10
    TRUE = 11
    FALSE = 12
    # The core knows none from here on. In a priority gate, a low bound of 1 excludes ties.
    PAND = 13
    POR = 14
    SPARE = 15  # the primary, and then the spares
    # These are rules, which have no output, and are the argument of no gate.
    DEPENDENCY = 16  # the trigger, and then the dependents
    SEQ = 17
    MUTEX = 18


class FlatTree(NamedTuple):
    """Everything under one top, as written.

    Nodes are numbered events first, then gates. A gate comes after its arguments, and the top is
    the last gate. Gate `g` has the arguments `arguments[offsets[g]:offsets[g + 1]]`. A nested
    formula is a gate with no name, and a house event is a TRUE or FALSE gate.
    """

    top: str
    mission_time: float
    events: tuple[str, ...]  # sorted by name
    laws: tuple[Law | None, ...]  # None: the model gives no probability, so only `p=` works
    gates: tuple[str | None, ...]
    kinds: list[int]
    lows: list[int]  # ATLEAST and CARDINALITY: the fewest true arguments; else 0
    highs: list[int]  # CARDINALITY: the most; else 0
    offsets: list[int]
    arguments: list[int]
    labels: dict[str, str]  # of the gates and events that have one
    costs: dict[str, float]  # of renewing each event that has one
    expressions: Mapping[str, Expression] = {}  # what a file wrote for each event's law
    parameters: Mapping[str, Parameter] = {}
    changed: tuple[str, ...] = ()  # the events to which a what-if gave other laws
    is_loop: bool = False  # a safety loop
    scale: float = 1.0  # If not 1, the top is a frequency: the last gate's probability times this.
    scale_expression: Expression | None = None  # what a file wrote for it
    frequencies: tuple[str, ...] = ()  # initiators whose law is their frequency over the scale
    caveat: str = ""  # why no figure of this top is exact, as a sentence
    variants: Mapping[str, str] = {}  # events that stand for another, under a law that was set
    dynamics: Dynamics | None = None  # if the model has dynamic gates or rules

    @property
    def inner(self) -> frozenset[str]:
        """The events that act only through the stand-in of a dynamic module."""
        return self.dynamics.inner if self.dynamics else frozenset()

    @property
    def quantity(self) -> str:
        """What the top's figure is called."""
        return "probability" if self.scale == 1 else "frequency"


def need_probability(tree: FlatTree, what: str) -> None:
    """Refuses what cannot be asked of a frequency."""
    if tree.scale != 1:
        raise InputError(
            f"{tree.top!r} is a frequency, not a probability, so it has no {what}. "
            "Take a gate of a fault tree as the top."
        )


def need_static(tree: FlatTree, what: str, remedy: str) -> None:
    """Refuses what takes each event to act by its own probability."""
    if tree.inner:
        raise InputError(
            f"{what} is not available for {tree.top!r}: in its dynamic modules, it matters when "
            f"events such as {min(tree.inner)!r} fail, and not only how likely they are. {remedy}"
        )

"""A sequence as a study takes it: what it is called, and what its frequency is made of."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .._laws.expressions import Expression


class Share(NamedTuple):
    """The probability of a gate, times a frequency and a factor. Both are 0 or more, or absent."""

    node: int
    initiator: str | None = None  # whose frequency it is. A what-if sets it by this name.
    frequency: Expression | None = None
    factor: Expression | None = None  # collected expressions, or a phase's fraction of the time


class Outcome(NamedTuple):
    """Its frequency is the sum of its shares."""

    name: str
    shares: tuple[Share, ...]
    initiator: str | None = None
    end_state: str | None = None
    event_tree: str | None = None
    other_states: tuple[str, ...] = ()  # further names that choose it as an end state does
    lacking: tuple[str, ...] = ()  # events under it for which its file says that there is no data
    caveat: str = ""  # why its frequency is not exact, as a sentence


class Leg(NamedTuple):
    """What a path has collected in one phase."""

    formulas: tuple[int, ...]
    factors: tuple[Expression, ...]
    fraction: float  # of the time that the phase holds
    frequency: Expression | None  # the initiator's own


class Route(NamedTuple):
    """One path through an event tree. Several may end in one sequence."""

    turns: tuple[tuple[str, str], ...]  # each functional event that it asks, with its state
    sequence: str
    legs: tuple[Leg, ...] = ()

"""Minimal cut sets and prime implicants, held in a zero-suppressed diagram."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base import _core, runtime
from .._base.cached import cached_property
from .._base.errors import InputError, LimitError
from .._base.messages import no_event, size

if TYPE_CHECKING:
    from .._engine.diagram import Compiled
    from .._laws.samples import Array, Samples

_BATCH = 20_000  # members listed in one call of the core
_FRAME_ROWS = 1_000_000
_UNIT = 2.0**46  # A cutoff compares sums of whole numbers: -ln p in steps of 1/_UNIT.
SLACK = 1e-12  # A set this close to the cutoff reaches it, so that 0.01² reaches 1e-4.
_TERMS = 56  # of the series for ln(1 - x) with x up to ½, and as many halvings reach rounding


class RankedCutSet(NamedTuple):
    """A named tuple that holds one cut set with its probability.

    Attributes:
        events: The names of the events in the set.
        probability: The probability that all of them have occurred, which is the product of their
            probabilities.
        share: That probability divided by the top's. Cut sets overlap, so the shares of all of them
            add up to 1 or more.
    """

    events: tuple[str, ...]
    probability: float
    share: float


class CutSets:
    """The minimal cut sets or prime implicants of a top. Get them from `Diagram.cut_sets`.

    They are held in a compressed form, so even billions can be counted and ranked. Iterating gives
    one tuple of event names at a time, from the smallest sets up. The number of events in a set is
    called its order. Counting and iterating need no probabilities.

    A top that cannot occur has no sets. One that occurs with nothing failed has one, the empty set.
    """

    _diagram: Compiled
    _family: _core.Family
    _primes: bool

    def __init__(self) -> None:
        raise InputError("cut sets come from diagram.cut_sets()")

    @classmethod
    def _of(cls, diagram: Compiled, primes: bool, family: _core.Family | None = None) -> CutSets:
        sets = cls.__new__(cls)
        sets._diagram, sets._primes = diagram, primes
        if primes and (clash := set(diagram.events) & set(sets._names[1::2])):
            raise InputError(
                f"the event {min(clash)!r} could not be told from a negation in a prime "
                "implicant. Rename it."
            )
        with sets._limited("finding") as resources:
            sets._family = family or _core.cut_sets(diagram._bdd(sets._noun), primes, resources)
        return sets

    @property
    def count(self) -> int:
        """The number of sets, as an exact integer however large."""
        return sum(self._counts.values())

    @property
    def count_by_order(self) -> dict[int, int]:
        """A dict from each size of set that occurs to the number of sets of that size."""
        return dict(self._counts)

    @property
    def single_points(self) -> tuple[str, ...]:
        """The sorted names of the events that are a set by themselves: single points of failure.

        Among prime implicants, "not NAME" may be one of them.
        """
        if 1 not in self._counts:
            return ()
        return tuple(sorted(self._names[member] for (member,) in self._listed([1])))

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return map(self._named, self._listed(self._counts))

    def where(
        self,
        *,
        max_order: int | None = None,
        cutoff: float | None = None,
        containing: str | Iterable[str] = (),
        time: float | None = None,
        p: Any = None,
    ) -> CutSets:
        """Return a `CutSets` with only the sets that meet every condition given.

        Args:
            max_order: The most events that a set may have.
            cutoff: The least probability that a set may have. A set within 1e-12 of the cutoff,
                relatively, reaches it, so that 0.01 × 0.01 reaches 1e-4.
            containing: The name of an event, or a list of names, all of which a set must hold.
            time: The time at which the cutoff applies. The default is the mission time.
            p: One row with a probability for each of the diagram's `events`, to use in place of
                `time`.
        """
        limits = []
        if required := self._numbered(containing):
            limits.append(([-(m in required) for m in range(len(self._names))], -len(required)))
        if max_order is not None:
            most = min(runtime.whole_number(max_order, "max_order", 0), len(self._names))
            limits.append(([1] * len(self._names), most))
        if cutoff is not None and (least := checked_cutoff(cutoff, self._scale)) > 0:
            with np.errstate(divide="ignore"):
                costs = np.minimum(-np.log(self._row(self._one(time, p))), 1000.0)
            room = math.log(self._scale) - math.log(least) if self._scale else -1.0
            budget = round((SLACK + room) * _UNIT)
            limits.append(((costs * _UNIT).astype(np.int64).tolist(), budget))
        if not limits:
            return self
        family = self._expanded
        with self._limited("choosing among") as resources:
            for weights, budget in limits:
                family = family.within(weights, budget, resources)
        return self._of(self._diagram, self._primes, family)

    def most_probable(
        self, count: int, time: float | None = None, *, p: Any = None
    ) -> list[RankedCutSet]:
        """Return a list of the most probable sets, each a `RankedCutSet`, with the highest first.

        Where sets tie for the last place, the choice among them depends on the variable ordering.

        Args:
            count: The most sets to return.
            time: The time at which the events' probabilities are taken. The default is the mission
                time.
            p: One row with a probability for each of the diagram's `events`, to use in place of
                `time`.
        """
        count = min(runtime.whole_number(count, "the number of sets", 0), 2**62)
        samples = self._one(time, p)
        values = self._row(samples).tolist()
        total = float(self._diagram._curve("probability", samples, None))
        with self._limited("ranking so many of") as resources:
            found = self._family.most_probable(values, count, resources)
        return by_probability(
            weighed(each, self._names, values, total, self._scale) for each in found
        )

    def rare_event_approximation(self, times: Any = None, *, p: Any = None) -> Any:
        """Return the sum of the sets' probabilities, which older tools give for the top's.

        It is an approximation, and may pass 1. One sample gives a float, and several give an array.

        Args:
            times: One time, or a flat array of times in any order. The default is the mission time.
            p: The events' probabilities, to use in place of `times` and of all laws. It is one row
                with a value for each of the diagram's `events`, or a matrix of shape (samples,
                events).
        """
        samples = self._diagram._samples(times, p)
        parts = [self._scale * self._sums(values)[0] for values in self._blocks(samples)]
        return _shaped(parts, samples)

    def min_cut_upper_bound(self, times: Any = None, *, p: Any = None) -> Any:
        """Return 1 − Π(1 − P(set)), an approximation that treats the sets as independent.

        One sample gives a float, and several give an array. Over prime implicants, or over only
        some of the cut sets, it may fall below the top's probability.

        Args:
            times: One time, or a flat array of times in any order. The default is the mission time.
            p: The events' probabilities, to use in place of `times` and of all laws. It is one row
                with a value for each of the diagram's `events`, or a matrix of shape (samples,
                events).
        """
        samples = self._diagram._samples(times, p)
        parts = [self._scale * self._upper_bounds(values) for values in self._blocks(samples)]
        return _shaped(parts, samples)

    def to_pandas(self, time: float | None = None, *, p: Any = None) -> Any:
        """Return a pandas data frame with a row for each set, and the most probable first.

        The columns are `events`, `order`, `probability` and `share`. More than a million sets raise
        `LimitError`, so choose among them first with `CutSets.where`.

        Args:
            time: The time at which the events' probabilities are taken. The default is the mission
                time.
            p: One row with a probability for each of the diagram's `events`, to use in place of
                `time`.
        """
        from .._base.notebook import frame

        if self.count > _FRAME_ROWS:
            raise LimitError(
                f"{self.count:,} {self._noun} are too many for a data frame, which takes "
                f"{_FRAME_ROWS:,}. Choose some with where(), or use most_probable()."
            )
        ranked = self.most_probable(self.count, time, p=p)
        rows = [(cut.events, len(cut.events), cut.probability, cut.share) for cut in ranked]
        return frame(rows, columns=["events", "order", "probability", "share"])

    def _repr_html_(self) -> str:
        from .._base.notebook import ROWS, table

        title = f"{self.count:,} {self._noun} of {self._diagram.top}"
        try:
            ranked = self.most_probable(ROWS)
        except InputError:  # The model has no probabilities at its mission time.
            lowest = [(", ".join(cut), len(cut)) for cut in islice(self, ROWS)]
            return table(["events", "order"], lowest, f"{title}: the first {len(lowest)} by order")
        return table(
            ["events", "order", "probability", "share"],
            [(", ".join(c.events), len(c.events), c.probability, c.share) for c in ranked],
            f"{title}: the {len(ranked)} most probable at time {self._diagram.mission_time:g}",
        )

    def _weighed(self, time: float) -> Iterator[RankedCutSet]:
        """Every set with its probability and share, lazily, from the lowest order up."""
        values = self._row(self._one(time, None)).tolist()
        total = self._diagram.probability(time)
        return (
            weighed(members, self._names, values, total, self._scale)
            for members in self._listed(self._counts)
        )

    def _upper_bounds(self, values: Array) -> Array:
        """ln Π(1 − P) = −Σₖ (Σ Pᵏ)/k, which needs no listing but of the sets above ½."""
        logarithm = np.zeros(len(values))
        going = np.arange(len(values))
        for k in range(1, _TERMS + 1):
            term = self._sums(values[going] ** k)[0] / k
            logarithm[going] -= term
            going = going[(term > -1e-17 * logarithm[going]) & (logarithm[going] > -40)]
            if not going.size:
                break
        for row in going:
            with self._limited("ranking") as resources:
                likely = self._family.most_probable(values[row].tolist(), _TERMS, resources)
            chances = np.array([values[row, members].prod() for members in likely])
            chances, powers = chances[chances > 0.5], np.arange(1, _TERMS + 1)
            counted = (chances[:, np.newaxis] ** powers / powers).sum()
            with np.errstate(divide="ignore"):
                logarithm[row] += counted + np.log1p(-chances).sum()
        return 0.0 - np.expm1(logarithm)

    def _sums_by_event(self, samples: Samples, threads: int) -> Array:
        parts = [self._sums(values, True, threads)[1] for values in self._blocks(samples)]
        return self._scale * np.concatenate([np.empty((0, len(self._names))), *parts])

    def _sums(
        self, values: Array, by_member: bool = False, threads: int | None = None
    ) -> tuple[Array, Array]:
        with self._limited("adding up", threads) as resources:
            return self._family.sums(values, by_member, resources)

    def _blocks(self, samples: Samples) -> Iterator[Array]:
        """The members' probabilities, some samples at a time."""
        for block in samples.blocks(1 + 2_000_000 // (1 + len(self._names))):
            arrays = self._diagram._sweep(block, ["failed", "working"][: 1 + self._primes], None)
            yield np.stack(arrays, axis=2).reshape(block.count, len(self._names))

    def _row(self, samples: Samples) -> Array:
        return np.asarray(next(self._blocks(samples))[0])

    def _one(self, time: float | None, p: Any) -> Samples:
        samples = self._diagram._samples(time, p)
        if not samples.single:
            raise InputError("sets are ranked or cut off at one time, or under one row of p")
        return samples

    def _listed(self, orders: Iterable[int]) -> Iterator[list[int]]:
        with self._limited("listing"):
            limit = self._diagram._stats["memory_limit"]
            cursor = _core.Cursor(self._expanded, list(orders), limit)
        while batch := cursor.next(_BATCH, self._diagram._resources(1)):
            yield from batch

    def _named(self, members: list[int]) -> tuple[str, ...]:
        return tuple(map(self._names.__getitem__, members))

    def _numbered(self, names: str | Iterable[str]) -> set[int]:
        if isinstance(names, str) or not isinstance(names, Iterable):
            names = [names]
        number = {name: i for i, name in enumerate(self._names)}
        found = set()
        for name in names:
            if not isinstance(name, str) or name not in number:
                raise InputError(
                    no_event(name, self._diagram.top, self._names, "Give an event's name.")
                )
            found.add(number[name])
        return found

    @cached_property
    def _names(self) -> tuple[str, ...]:
        events = self._diagram.events
        return tuple(n for e in events for n in (e, f"not {e}")) if self._primes else events

    @cached_property
    def _counts(self) -> dict[int, int]:
        with self._limited("counting") as resources:
            return self._family.count_by_order(resources)

    @cached_property
    def _expanded(self) -> _core.ExpandedFamily:
        if isinstance(self._family, _core.ExpandedFamily):
            return self._family
        with self._limited("listing") as resources:
            return self._family.expanded(resources)

    @property
    def _scale(self) -> float:
        return self._diagram._tree.scale

    @property
    def _noun(self) -> str:
        return "prime implicants" if self._primes else "minimal cut sets"

    @contextmanager
    def _limited(self, doing: str, threads: int | None = None) -> Iterator[_core.Resources]:
        try:
            yield self._diagram._resources(threads)
        except MemoryError:
            raise LimitError(
                f"{doing} the {self._noun} of {self._diagram.top!r} does not fit the memory limit "
                f"of {size(self._diagram._stats['memory_limit'])}. Ask for less, or raise the "
                "limit (--max-memory, or max_memory= of compile)."
            ) from None

    def __reduce__(self) -> Any:
        raise InputError("cut sets cannot be pickled. Pass their diagram, or a list of them.")

    def __repr__(self) -> str:
        return f"<CutSets: {self.count:,} {self._noun} of {self._diagram.top!r}>"


def weighed(
    members: list[int], names: Sequence[str], values: list[float], total: float, scale: float = 1.0
) -> RankedCutSet:
    # Sorted factors, so that sets of equal events tie exactly.
    chance = math.prod(sorted(map(values.__getitem__, members)), start=1.0) * scale
    share = chance / total if total else math.inf if chance else math.nan
    return RankedCutSet(tuple(map(names.__getitem__, members)), chance, share)


def by_probability(sets: Iterable[RankedCutSet]) -> list[RankedCutSet]:
    return sorted(sets, key=lambda cut: (-cut.probability, len(cut.events), cut.events))


def checked_cutoff(cutoff: Any, scale: float = 1.0) -> float:
    most = 1 if scale == 1 else np.finfo(float).max
    if not (isinstance(cutoff, (int, float, np.floating, np.integer)) and 0 <= cutoff <= most):
        wanted = "a probability from 0 to 1" if scale == 1 else "a frequency of 0 or more"
        raise InputError(f"the cutoff must be {wanted}, not {cutoff!r}")
    return float(cutoff)


def _shaped(parts: list[Array], samples: Samples) -> float | Array:
    return float(parts[0][0]) if samples.single else np.concatenate([np.empty(0), *parts])

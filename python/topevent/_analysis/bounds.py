"""Proven bounds on a top's probability, on its events' importance, and its leading cut sets."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import runtime
from .._base.errors import InputError, LimitError
from .._base.messages import size
from .._engine.bounded import Bounded
from .._engine.bracket import chances
from .._engine.race import Race
from .._engine.solver import Solver
from .._laws.laws import checked
from .cut_sets import SLACK, CutSets, RankedCutSet, by_probability, checked_cutoff, weighed

if TYPE_CHECKING:
    from .._laws.samples import Array, Samples
    from .._model.flat import FlatTree

MEASURES = ("birnbaum", "criticality", "structural", "diagnostic", "raw", "rrw")
_LAST_ROUNDINGS = 2.0**-48  # the relative error of the formulas below, generously


@dataclass(frozen=True, eq=False, repr=False)
class Bounds:
    """Proven bounds on the probability of a top. Get them from `Model.bounds`.

    `lower`, `probability` and `upper` are floats for one time, and arrays for an array of times. A
    pickle keeps these figures, but can no longer give importance or cut sets.

    Attributes:
        top: The name of the gate or sequence.
        times: The time or times at which the bounds hold.
        lower: The lower bound, which allows for rounding too.
        probability: A value between the two bounds, for use as the result.
        upper: The upper bound, which allows for rounding too.
        tolerance_reached: Whether the bounds are as close as was asked, at every time.
        method: Usually "bounds". It is "exact" if the whole diagram was finished first, and the
            bounds then allow only for rounding. It is "approximate" if the model's substitutions
            have rewritten the top's cut sets.
        events: The sorted names of the events, which are the columns of `Bounds.importance`.
    """

    top: str
    times: Any
    lower: Any
    probability: Any
    upper: Any
    tolerance_reached: bool
    method: str
    events: tuple[str, ...]
    _bounded: Bounded | None = field(default=None)

    def importance(self, measure: str = "birnbaum") -> tuple[Array, Array]:
        """Return two arrays: a proven lower and upper bound on the importance of each event.

        Each has the shape (times, events), or (events,) for one time.

        Args:
            measure: One of "birnbaum", "criticality", "structural", "diagnostic", "raw" and "rrw".
                `Importance` defines them.
        """
        bounded = self._source()
        lower, upper = importance(bounded, bounded._samples(self.times, None), [measure])[measure]
        return (lower[0], upper[0]) if np.ndim(self.times) == 0 else (lower, upper)

    def cut_sets(self, count: int | None = None, *, cutoff: float = 0.0) -> list[RankedCutSet]:
        """Return the most probable minimal cut sets at the last time, as a list of `RankedCutSet`.

        No set is missed, and the highest comes first. Give a count, a cutoff, or both.

        Args:
            count: The most sets to return.
            cutoff: The least probability that a set may have.
        """
        if count is None and not cutoff:
            raise InputError("give the number of cut sets, or a cutoff above 0")
        if not np.size(self.times):
            raise InputError("cut sets are ranked at a time, and these bounds have none")
        time, total = (float(np.ravel(each)[-1]) for each in (self.times, self.probability))
        return leading_sets(self._source(), time, total, count, cutoff)

    def _source(self) -> Bounded:
        if self._bounded is None:
            raise InputError("these bounds were pickled, and hold only their figures")
        return self._bounded

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_bounded": None}

    def __repr__(self) -> str:
        lower, upper = np.ravel(self.lower), np.ravel(self.upper)
        shown = f"{lower[0]:.12g} to {upper[0]:.12g}" if len(lower) == 1 else f"{len(lower)} times"
        return f"<Bounds on {self.top!r}: {shown}{'' if self.tolerance_reached else ', wide'}>"


def bounds_of(
    tree: FlatTree,
    times: Any,
    tolerance: float,
    max_seconds: float | None,
    threads: int | None,
    max_memory: int | str | None,
) -> Bounds:
    tolerance = checked(tolerance, "the tolerance", positive=True)
    seconds = None if max_seconds is None else checked(max_seconds, "max_seconds")
    race = Race(Solver(tree, threads, max_memory))
    bounded = Bounded._racing(race, tree, tolerance, strict=False)
    samples = bounded._samples(times, None)
    found = bounded._close(samples, seconds=seconds)
    figures = [float(each[0]) if samples.single else each for each in (samples.times, *found)]  # type: ignore[index]
    method = "approximate" if tree.caveat else "exact" if race.solver.whole else "bounds"
    return Bounds(tree.top, *figures, found.is_within(tolerance), method, tree.events, bounded)  # type: ignore[call-arg,arg-type]


def importance(bounded: Bounded, samples: Samples, measures: list[str]) -> dict[str, Array]:
    """Each measure's bounds, as (2, samples, events).

    An event that lies beyond the links that are kept is bounded by the gap between the two bounds.
    """
    for measure in measures:
        if measure not in MEASURES:
            raise InputError(
                f"bounds have no measure {measure!r}. Choose from {', '.join(MEASURES)}."
            )
    if not samples.count:
        return {name: np.empty((2, 0, len(bounded.events))) for name in measures}
    found, scale = {}, bounded._tree.scale
    is_frequency = np.isin(bounded.events, bounded._tree.frequencies)
    if "structural" in measures:
        halves = bounded._samples(None, np.full(len(bounded.events), 0.5))
        row = importance(bounded, halves, ["birnbaum"])["birnbaum"]
        if scale != 1:
            with np.errstate(invalid="ignore"):
                row = np.clip(np.where(is_frequency, row, _outward(row / scale)), -1, 1)
        found["structural"] = np.broadcast_to(row, (2, samples.count, len(bounded.events)))
    lower, _, upper = bounded._close(samples)
    solver, top = bounded._race.solver, np.array([lower, upper])[..., np.newaxis]
    if_failed, if_working = bounded._race.bracket.conditionals(samples, solver.threads)
    (p,) = bounded._sweep(samples, ["failed"], solver.threads)
    law_error = bounded._race.bracket.law_error(samples)
    birnbaum = _outward(if_failed - if_working[::-1])
    least = 0.0 if solver.monotone else -np.inf

    def ratio(above: Array, below: Array) -> Array:
        # 0/0 comes of a bound of 0, and then the ratio is 0 wherever it is defined at all.
        return np.where((above == 0) & (top[1] > 0), 0.0, _outward(above / below))

    def times_p(bounds: Array) -> Array:
        return np.where((p == 0) & (top[1] > 0), 0.0, _outward(bounds * p, law_error))

    with np.errstate(all="ignore"):
        birnbaum = np.clip(birnbaum, max(least, -scale), scale)
        shares = times_p(ratio(birnbaum, np.where(birnbaum < 0, top, top[::-1])))
        raw = np.maximum(ratio(if_failed, top[::-1]), solver.monotone)
        formulas: dict[str, Callable[[], Array]] = {
            "birnbaum": lambda: np.where(is_frequency, _outward(birnbaum / scale), birnbaum),
            "criticality": lambda: np.clip(shares, least, 1),
            "diagnostic": lambda: np.minimum(times_p(raw), 1),
            "raw": lambda: np.where(is_frequency, np.nan, raw),
            "rrw": lambda: np.maximum(ratio(top, if_working[::-1]), solver.monotone),
        }
        found = {name: found[name] if name in found else formulas[name]() for name in measures}
    is_inner = [
        event in bounded._tree.inner for event in bounded.events
    ]  # Nothing is proven of them.
    return {n: np.where(is_inner, np.nan, b) for n, b in found.items()} if any(is_inner) else found


def _outward(bounds: Array, error: float = 0.0) -> Array:
    factors = 1 + (_LAST_ROUNDINGS + error) * np.array([-1, 1]).reshape(2, 1, 1)
    return np.asarray(bounds * np.where(bounds < 0, factors[::-1], factors))


def leading_sets(
    bounded: Bounded, time: float, total: float, count: int | None, cutoff: float | None
) -> list[RankedCutSet]:
    """The most probable minimal cut sets, with their shares of `total`."""
    solver = bounded._race.solver
    count = (
        2**62 if count is None else min(runtime.whole_number(count, "the number of sets", 0), 2**62)
    )
    cutoff = checked_cutoff(cutoff or 0, bounded._tree.scale)
    values = chances(bounded._samples(time, None), solver.resources())[0][0].tolist()
    if solver.whole and solver.whole._compiled.network():
        solver = Solver(solver.tree, solver.threads, solver.memory)
    if solver.whole:
        sets = CutSets._of(solver.whole, False).where(cutoff=cutoff, p=values)
        return sets.most_probable(count, p=values)
    scale = bounded._tree.scale
    if cutoff * (1 - SLACK) > scale:
        return []
    budget = max(SLACK - math.log(cutoff / scale), 0.0) if cutoff else math.inf
    try:
        found = solver.core.most_probable(values, count, budget, 0, solver.resources())
    except MemoryError:
        raise LimitError(
            f"finding so many cut sets of {bounded.top!r} does not fit the memory limit of "
            f"{size(solver.memory)}. Ask for fewer, or raise the limit (--max-memory)."
        ) from None
    return by_probability(weighed(each, bounded.events, values, total, scale) for each in found)

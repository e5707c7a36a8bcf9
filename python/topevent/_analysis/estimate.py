"""An estimate with its confidence interval, for a tree whose diagram does not fit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base import _core, runtime
from .._base.errors import InputError, LimitError
from .._base.messages import size, some
from .._engine.compile import core_graph
from .._laws.laws import checked
from .._laws.samples import _columns, checked_times

if TYPE_CHECKING:
    from .._laws.samples import Array
    from .._model.flat import FlatTree

MAX_STEPS = 2_000_000  # A module that builds within these is solved exactly.
ROUNDING = 1e-12


class LeadingEvent(NamedTuple):
    """A named tuple with an event's estimated importance, and the confidence intervals of it.

    Attributes:
        event: The name of the event.
        criticality: The estimate of its `Importance.criticality`.
        criticality_lower: The lower end of the interval of the criticality.
        criticality_upper: The upper end of the interval of the criticality.
        birnbaum: The estimate of its `Importance.birnbaum`.
        birnbaum_lower: The lower end of the interval of the Birnbaum importance.
        birnbaum_upper: The upper end of the interval of the Birnbaum importance.
    """

    event: str
    criticality: float
    criticality_lower: float
    criticality_upper: float
    birnbaum: float
    birnbaum_lower: float
    birnbaum_upper: float


class _Point(NamedTuple):
    probability: float
    lower: float
    upper: float
    samples: int
    precision_reached: bool
    reliable: bool


_NO_TIME_LEFT = _Point(math.nan, 0.0, 1.0, 0, False, False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate:
    """An estimate of a top's probability, with its interval. Get one from `Model.estimate`.

    The attributes from `times` to `reliable` are single values for one time, and arrays for an
    array of times. Check `reliable` before you use the estimate.

    Attributes:
        top: The name of the gate or sequence.
        confidence: The confidence level of the intervals, such as 0.95.
        precision: The precision that was asked for, as a fraction of the estimate.
        seed: The seed of the random numbers.
        times: The time or times at which the probability was estimated.
        probability: The estimate. It is `nan` where no failure was seen, or no time was left.
        lower: The lower end of the confidence interval.
        upper: The upper end of the confidence interval.
        samples: The number of samples that were drawn. It is 0 where the top was solved exactly, or
            no time was left.
        precision_reached: Whether the interval is as narrow as was asked.
        reliable: Whether the estimate passed the sampler's checks. If not, the interval is 0 to 1,
            and the estimate may be too low by orders of magnitude.
        leading_events: A `LeadingEvent` for each event that failed in enough samples at the last
            time, sorted by criticality.
    """

    top: str
    confidence: float
    precision: float  # as asked for
    seed: int
    times: Any
    probability: Any  # NaN where no failure was seen, or no time was left
    lower: Any
    upper: Any
    samples: Any  # 0 where nothing was sampled
    precision_reached: Any
    reliable: Any  # If not, the interval is 0 to 1.
    leading_events: tuple[LeadingEvent, ...]  # at the last time

    def _points(self) -> list[_Point]:
        columns = (np.atleast_1d(getattr(self, name)).tolist() for name in _Point._fields)
        return list(map(_Point._make, zip(*columns, strict=True)))

    def __repr__(self) -> str:
        points = self._points()
        last = points[-1]
        when = f"time {np.ravel(self.times)[-1]:.7g}"
        if len(points) > 1:
            doubtful = sum(not point.reliable for point in points)
            when = f"{len(points):,} times ({doubtful:,} unreliable), at {when}"
        value = "" if math.isnan(last.probability) else f"about {last.probability:.5e}, "
        note = f" ({remark(last)})" if remark(last) else ""
        return (
            f"<Estimate of {self.top!r} at {when}: {value}from {last.lower:.5e} to "
            f"{last.upper:.5e} at {100 * self.confidence:g}% confidence{note}>"
        )


def remark(point: _Point) -> str:
    """What sets `point` apart from an estimate that went as asked."""
    if not point.reliable:
        return "unreliable" if point.samples else "no time left"
    if not point.samples:
        return "solved exactly"
    if math.isnan(point.probability):
        return "no failure seen"
    return "" if point.precision_reached else "precision not reached"


def estimate_tree(
    tree: FlatTree,
    times: Any = None,
    *,
    precision: float = 0.005,
    confidence: float = 0.95,
    max_seconds: float = 60.0,
    seed: int = 0,
    threads: int | None = None,
    max_memory: int | str | None = None,
    max_steps: int = MAX_STEPS,
) -> Estimate:
    precision = _fraction(precision, "the precision", "0.005 for ±0.5%")
    confidence = _fraction(confidence, "the confidence", "0.95")
    deadline = monotonic() + checked(max_seconds, "the time limit", positive=True)
    seed = runtime.whole_number(seed, "the seed", 0)
    given = checked_times(tree.mission_time if times is None else times) + 0.0
    if not given.size:
        raise InputError("times is empty. Give at least one time.")
    limit = runtime.memory_limit(max_memory)
    resources = runtime.resources(threads, limit)
    if tree.inner:
        from . import histories

        if chains := histories.without_chains(tree, given.reshape(-1), limit):
            goal = precision, confidence, deadline
            found = histories.simulated(tree, chains, given.reshape(-1), goal, seed, threads, limit)
            return _estimate(tree, given, found, precision, confidence, seed, ())
    rows, row_of_time = _distinct_rows(tree, given.reshape(-1), limit)
    tail = (1 - confidence) / 2
    z = max(-NormalDist().inv_cdf(tail), ROUNDING)
    points = [_NO_TIME_LEFT] * len(rows)
    leading: tuple[LeadingEvent, ...] = ()
    try:
        reduced = _core.Reduced(core_graph(tree), max_steps, resources)
        for done, row in enumerate(_coarse_to_fine(len(rows), int(row_of_time[-1]))):
            seconds = (deadline - monotonic()) / (len(rows) - done)
            if seconds <= 0 and done and reduced.sampled_inputs():
                break
            p, q = rows[row, 0::2].tolist(), rows[row, 1::2].tolist()
            value, error, samples, hits, trusted, events = reduced.estimate(
                p, q, precision / z, max(seconds, 1e-3), seed % 2**64, resources
            )
            if samples and not hits:
                bound = min(-math.log(tail) / samples, 1.0)
                points[row] = _Point(math.nan, 0.0, bound, samples, False, True)
            else:
                points[row] = _point(value, z * error, samples, trusted, precision)
            if not done and points[row].reliable:
                leading = _leading(tree, events, z)
    except MemoryError:
        raise LimitError(
            f"the estimate of {tree.top!r} does not fit the memory limit of {size(limit)}. "
            "Raise the limit (--max-memory, or max_memory=), or use fewer threads."
        ) from None
    fields = {}
    for name, column in zip(_Point._fields, zip(*points, strict=True), strict=True):
        fields[name] = np.array(column)[row_of_time]
    for name in ("probability", "lower", "upper"):
        fields[name] *= tree.scale
    return _estimate(tree, given, fields, precision, confidence, seed, leading)


def _estimate(
    tree: FlatTree,
    given: Array,
    fields: dict[str, Any],
    precision: float,
    confidence: float,
    seed: int,
    leading: tuple[LeadingEvent, ...],
) -> Estimate:
    fields = fields | {"times": given.reshape(-1)}
    for array in fields.values():
        array.flags.writeable = False
    return Estimate(
        top=tree.top,
        confidence=confidence,
        precision=precision,
        seed=seed,
        leading_events=leading,
        **{name: array if given.ndim else array.item() for name, array in fields.items()},
    )


def _fraction(value: Any, what: str, example: str) -> float:
    number = checked(value, what, positive=True)
    if number >= 1:
        raise InputError(f"{what} must be a fraction below 1, such as {example}, not {value!r}")
    return number


def _distinct_rows(tree: FlatTree, times: Array, limit: int) -> tuple[Array, Any]:
    """Each distinct row of the events' p and 1 − p, by turns, and which row each time has."""
    laws = dict(zip(tree.events, tree.laws, strict=True))
    if missing := [event for event, law in laws.items() if law is None]:
        raise InputError(f"the model gives no probability for {some(missing)}. Give each a law.")
    if (needed := 6 * times.nbytes * len(laws)) > limit and len(times) > 1:
        raise LimitError(
            f"an estimate at {len(times):,} times takes {size(needed)}, over the memory limit of "
            f"{size(limit)}. Ask for fewer times."
        )
    table = _columns([(event, law) for event, law in laws.items() if law is not None], times)
    rows, row_of_time = np.unique(table, axis=0, return_inverse=True)
    return rows, row_of_time.reshape(-1)


def _coarse_to_fine(count: int, first: int) -> list[int]:
    """An order of rows that has spanned the curve wherever time runs out."""
    return sorted(range(count), key=lambda row: (row != first, -(row & -row or count)))


def _point(value: float, half: float, samples: int, trusted: bool, precision: float) -> _Point:
    # A sampled value of 0 has underflowed.
    if samples and not (trusted and value > 0 and math.isfinite(half)):
        return _Point(min(value, 1.0) if value > 0 else math.nan, 0.0, 1.0, samples, False, False)
    reached = half <= precision * value
    lower, upper = _interval(value, half)
    return _Point(
        min(value, 1.0), min(max(lower, 0.0), 1.0), min(upper, 1.0), samples, reached, True
    )


def _interval(value: float, half: float) -> tuple[float, float]:
    half = max(half, ROUNDING * abs(value))
    return value - half, value + half


def _leading(
    tree: FlatTree, events: list[tuple[int, float, float, float, float]], z: float
) -> tuple[LeadingEvent, ...]:
    found = (
        LeadingEvent(
            tree.events[i],
            c,
            *_interval(c, z * c_error),
            b * (unit := 1.0 if tree.events[i] in tree.frequencies else tree.scale),
            *_interval(b * unit, z * b_error * unit),
        )
        for i, b, b_error, c, c_error in events
    )
    return tuple(sorted(found, key=lambda row: -abs(row.criticality)))

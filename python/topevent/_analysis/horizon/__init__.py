"""What the top event's probability does over a stretch of time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Self

import numpy as np

from ..._base import runtime
from ..._base.cached import cached_property
from ..._base.errors import InputError
from ..._base.messages import some
from ..._laws import quadrature
from ..._laws.laws import Constant, checked
from ..._model.flat import need_probability
from . import search
from .failures import coherent_laws, failures_by_event

if TYPE_CHECKING:
    from ..._engine.diagram import Compiled
    from ..._laws.samples import Array

_SIL_CEILINGS = ((4, 1e-4), (3, 1e-3), (2, 1e-2), (1, 1e-1))
_PFH_TO_PFD = 1e4  # The high-demand bands are those of low demand over so many hours.


def _band(mean: float) -> int | None:
    # A mean that is on a boundary but for rounding gets the lower band.
    return next((sil for sil, top in _SIL_CEILINGS if mean < top * (1 - 1e-10)), None)


class BaseHorizon:
    """All of `Horizon` but its pictures."""

    _diagram: Compiled
    _start: float
    _stop: float
    _threads: int

    def __init__(self) -> None:
        raise InputError("a horizon comes from diagram.horizon()")

    @classmethod
    def _make(
        cls, diagram: Compiled, start: float, stop: float | None, threads: int | None
    ) -> Self:
        start = checked(start, "the horizon's start")
        stop = diagram.mission_time if stop is None else checked(stop, "the horizon's stop")
        if stop < start:
            raise InputError(f"the horizon stops at {stop:g}, before it starts at {start:g}")
        horizon = cls.__new__(cls)
        horizon._diagram, horizon._start, horizon._stop = diagram, start, stop
        horizon._threads = runtime.thread_count(threads)
        return horizon

    @property
    def diagram(self) -> Compiled:
        return self._diagram

    @property
    def start(self) -> float:
        """The time at which the period begins."""
        return self._start

    @property
    def stop(self) -> float:
        """The time at which the period ends."""
        return self._stop

    @cached_property
    def mean(self) -> float:
        """The average of the top's probability over the period, which is the mean unavailability.

        For a safety function, it is the average probability of failure on demand (PFDavg).
        """
        first = float(self._at(np.array([self.start, self.stop]))[0])
        if self.start == self.stop:
            return first
        edges = quadrature.mesh(self.diagram._tree.laws, self.start, self.stop)
        level = True  # The mean of a constant is then exact.

        def values(_ends: Array, times: Array) -> Array:
            nonlocal level
            found = self._at(times.ravel())
            level = level and bool((found == first).all())
            return found.reshape(*times.shape, 1)

        area = float(quadrature.integrate(values, edges, 1)[0])
        return first if level else min(area / (self.stop - self.start), self.diagram._tree.scale)

    @property
    def sil(self) -> int | None:
        """The band of safety integrity level (SIL) for low demand that `mean` falls in.

        It is 1 under 0.1, 2 under 0.01, 3 under 0.001, 4 under 0.0001, and None from 0.1 up. To
        claim a level, a function must also meet the architectural and systematic requirements.
        """
        need_probability(self.diagram._tree, "SIL band")
        return _band(self.mean)

    @cached_property
    def pfh(self) -> float:
        """The mean frequency of dangerous failure (PFH), which is per hour if time is in hours.

        It is the expected number of the top's failures divided by the length of the period. It
        leaves out a failure that ends in a fault which diagnostics detect, as the loop is then
        taken to make the plant safe. Negations and constant probabilities raise `InputError`.
        """
        laws = coherent_laws(self.diagram)
        events = zip(self.diagram.events, laws, strict=True)
        if fixed := [e for e, law in events if isinstance(law, Constant) and 0 < law.value < 1]:
            raise InputError(
                f"PFH is not defined, since the constant probability of {some(fixed)} does not "
                "say how often it fails. Give failure rates."
            )
        if self.start == self.stop:
            raise InputError("PFH is a mean over time, and the horizon has no length.")
        hidden = [not law._announced for law in laws]
        return float(self._failures[hidden].sum()) / (self.stop - self.start)

    @property
    def sil_high_demand(self) -> int | None:
        """The band of safety integrity level (SIL) for high demand that `pfh` falls in.

        It is 1 under 1e-5 per hour, 2 under 1e-6, 3 under 1e-7 and 4 under 1e-8. It is None from
        1e-5 up, and also where `mean` is 0.1 or more.
        """
        # A loop that is mostly down seldom fails anew, and earns no band by that.
        return _band(self.pfh * _PFH_TO_PFD) if self.sil else None

    @property
    def peak(self) -> float:
        """The highest probability of the top in the period.

        Where tests or renewals make the probability drop, it is the value just before a drop.
        """
        return self._peak[1]

    @property
    def peak_time(self) -> float:
        """The time at which the probability is at its `peak`. Of equal peaks, it is the first."""
        return self._peak[0]

    @cached_property
    def expected_failures(self) -> float:
        """The expected number of times that the top occurs in the period.

        It is the integral of `Diagram.failure_frequency`, so being failed already at `start` does
        not count. A tree with negations raises `InputError`.
        """
        return float(self._failures.sum())

    def first_time(self, limit: float) -> float | None:
        """Return the first time at which the top's probability reaches a limit, however briefly.

        The result is None if that does not happen in the period.

        Args:
            limit: The probability to reach.
        """
        limit = checked(limit, "the limit", most=1.0 if self.diagram._tree.scale == 1 else math.inf)
        return search.Search(self.diagram, self._threads).first_time(limit, self.start, self.stop)

    def curve(self, count: int = 600) -> tuple[Array, Array]:
        """Return two arrays for drawing: times, and the top's probability at each of them.

        Args:
            count: The number of evenly spaced times. Both sides of every jump are added to them.
        """
        even = np.linspace(self.start, self.stop, runtime.whole_number(count, "count", 2))
        times = np.union1d(even, search.pieces(self.diagram, self.start, self.stop)[0])
        return times, self._at(times)

    @cached_property
    def _failures(self) -> Array:
        self._at(np.array([self.start, self.stop]))
        return failures_by_event(self.diagram, self.start, self.stop, self._threads)

    @cached_property
    def _peak(self) -> tuple[float, float]:
        return search.Search(self.diagram, self._threads).peak(self.start, self.stop)

    def _at(self, times: Array) -> Array:
        return self.diagram.probability(times, threads=self._threads)

    def __repr__(self) -> str:
        return f"<Horizon of {self.diagram.top!r}: time {self.start:g} to {self.stop:g}>"

"""From visit to visit over the horizon, each as late as the limit allows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .choice import Choice

if TYPE_CHECKING:
    from ..._laws.samples import Array
    from .ages import Ages
    from .choice import Mask

_MOST_VISITS = 1000  # so visits are at least this part of the horizon apart
_MARGIN = 1e-9  # keeps Q under the limit when it is computed with other rounding
_FEW_VISITS = 20
_COMPARED = 2  # sets whose exact cost for the time bought is compared at a visit


class Visit(NamedTuple):
    """A named tuple that describes one visit of a `Plan`.

    Attributes:
        time: The time of the visit.
        renewed: The names of the events that are renewed.
        before: The top's probability just before the visit.
        after: The top's probability just after the visit.
        cost: The cost of the renewals, plus the fixed cost of a visit.
    """

    time: float
    renewed: tuple[str, ...]
    before: float
    after: float
    cost: float


class Schedule(NamedTuple):
    visits: list[Visit]
    births: Array  # after the last visit
    holds_until: float


@dataclass(frozen=True)
class Search:
    ages: Ages
    events: Sequence[str]
    start: float
    limit: float
    costs: Array
    visit_cost: float
    renewable: Mask

    @property
    def gap(self) -> float:
        """The least time between visits."""
        return (self.ages.stop - self.start) / _MOST_VISITS

    @property
    def _ceiling(self) -> float:
        return self.limit * (1 - _MARGIN) if self.limit < 1 else math.inf

    def best(self) -> Schedule:
        """The cheapest, at the true costs, of the schedules that hold longest.

        A choice that looks one visit ahead renews too little, so visits are first taken as dearer
        than they are. Taking them as cheaper than a part pays little where many are needed.
        """
        typical = float(np.median(self.costs[self.renewable])) if self.renewable.any() else 0.0
        dear = max(self.visit_cost, typical)
        found = [self._schedule(assumed) for assumed in dict.fromkeys([4 * dear, dear])]
        if self.visit_cost < dear and len(found[-1].visits) <= _FEW_VISITS:
            found.append(self._schedule(self.visit_cost))
        # Holding for less than a gap more is not worth paying for, unless it meets the limit.
        longest = max(each.holds_until for each in found)
        enough = longest if longest == self.ages.stop else longest - self.gap
        return min(
            (each for each in found if each.holds_until >= enough),
            key=lambda each: math.fsum(visit.cost for visit in each.visits),
        )

    def _schedule(self, assumed: float) -> Schedule:
        ages, births = self.ages, np.zeros(len(self.events))
        visits: list[Visit] = []
        now = self._due(births, self.start)
        while now < ages.stop and self.renewable.any():
            if (best := self._chosen(births, now, assumed)) is None:
                break
            chosen, until = best
            earlier = ages.state(births, np.array([max(now - ages.blur, self.start, births.max())]))
            births = np.where(chosen, now, births)
            (q,) = ages.sweep(np.concatenate([earlier, ages.state(births, np.array([now]))]))
            names = tuple(self.events[i] for i in np.flatnonzero(chosen).tolist())
            cost = math.fsum([self.visit_cost, *self.costs[chosen]])
            visits.append(Visit(now, names, float(q[0]), float(q[1]), cost))
            now = until
        return Schedule(visits, births, now)

    def _chosen(self, births: Array, now: float, assumed: float) -> tuple[Mask, float] | None:
        """What to renew and when the next visit is then due, or None if nothing lasts."""
        choice = Choice(
            self.ages,
            births,
            now,
            limit=self._ceiling,
            gap=self.gap,
            costs=self.costs,
            visit_cost=assumed,
            renewable=self.renewable,
        )
        seen: set[bytes] = set()
        lasting: list[tuple[Mask, float]] = []
        for count, chosen in enumerate(choice.proposals(), 1):
            if chosen.any() and chosen.tobytes() not in seen:
                seen.add(chosen.tobytes())
                until = self._due(np.where(chosen, now, births), now)
                if until >= min(now + self.gap, self.ages.stop):
                    lasting.append((chosen, until))
            if lasting and count >= _COMPARED:
                break
        return min(lasting, key=lambda each: choice.price(each[0]) / (each[1] - now), default=None)

    def _due(self, births: Array, now: float) -> float:
        """The next visit, rounded down so that its time can be written in full."""
        digits = 5 - math.floor(math.log10(self.ages.stop - self.start))
        time = self.ages.safe_until(births, now, self._ceiling, 10.0**-digits / 4)
        if time >= self.ages.stop:
            return self.ages.stop
        rounded = round(time, digits)
        return max(now, rounded if rounded <= time else round(rounded - 10.0**-digits, digits))

"""Maintenance plans: renewals that keep the top's probability under a limit."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..._base.errors import InputError, InputWarning
from ..._base.messages import no_event, some
from ..._laws.curves import Curve, Renewed
from ..._laws.laws import Constant, Law, checked
from .ages import Ages
from .reasons import explained
from .search import Search, Visit

if TYPE_CHECKING:
    from ..._engine.diagram import Compiled
    from ..._laws.samples import Array
    from .choice import Mask
from ..._model.flat import need_probability

__all__ = ["HEADERS", "BasePlan", "Visit"]

HEADERS = ("Time", "Q before", "Q after", "Cost", "Renewed")


@dataclass(frozen=True, eq=False, repr=False)
class BasePlan:
    """All of `Plan` but its pictures."""

    limit: float
    start: float
    stop: float
    visits: tuple[Visit, ...]
    holds_until: float
    reason: str | None
    blamed: tuple[str, ...]
    diagram: Compiled
    unplanned: Compiled

    @classmethod
    def _make(
        cls,
        diagram: Compiled,
        limit: float,
        stop: float | None = None,
        *,
        start: float = 0.0,
        costs: Mapping[str, float] | None = None,
        visit_cost: float = 0.0,
        renewable: Iterable[str] | None = None,
        threads: int | None = None,
    ) -> Self:
        need_probability(diagram._tree, "plan, which keeps a probability under a limit")
        if diagram._tree.dynamics and diagram._tree.dynamics.lasting:
            raise InputError(
                f"a plan is not available for {diagram.top!r}: under its dynamic gates and rules, "
                "nothing can be renewed. Take a static gate as the top."
            )
        if not (limit := checked(limit, "the limit", most=1.0)):
            raise InputError("the limit must be above 0")
        start = checked(start, "the start")
        stop = diagram.mission_time if stop is None else checked(stop, "the end of the horizon")
        if stop - start <= 1e-6 * stop:
            raise InputError(
                f"a plan's horizon must end after it starts, not {start:g} to {stop:g}"
            )
        visit_cost = checked(visit_cost, "the cost of a visit")
        diagram.probability([start, stop], threads=threads)  # names events whose laws fall short
        laws = [law for law in diagram._tree.laws if law is not None]
        free = _renewable(diagram, laws, renewable)
        prices = _prices(diagram, costs)
        # A model leaves out a cost on purpose, as for the weather. A caller may have forgotten one.
        unpriced = [diagram.events[i] for i in np.flatnonzero(free & np.isnan(prices))]
        if unpriced and (renewable is not None or not diagram._tree.costs):
            message = (
                f"no cost is given for {some(unpriced)}, and an event without one is not renewed"
            )
            warnings.warn(message, InputWarning, stacklevel=3)
        free, prices = free & ~np.isnan(prices), np.nan_to_num(prices)

        ages = Ages(diagram, laws, stop, threads)
        search = Search(ages, diagram.events, start, limit, prices, visit_cost, free)
        visits, births, now = search.best()
        reason, blamed = (
            explained(
                diagram, ages, births, free, limit=limit, start=start, now=now, gap=search.gap
            )
            if now < stop
            else (None, ())
        )
        renewals: dict[str, list[float]] = {}
        for visit in visits:
            for name in visit.renewed:
                renewals.setdefault(name, []).append(visit.time)
        planned = diagram.what_if(renew=renewals)
        return cls(limit, start, stop, tuple(visits), now, reason, blamed, planned, diagram)

    @property
    def met(self) -> bool:
        """Whether the top's probability stays under the limit from `start` to `stop`."""
        return self.reason is None

    @property
    def cost(self) -> float:
        """The total cost of all visits and their renewals."""
        return math.fsum(visit.cost for visit in self.visits)

    def to_pandas(self) -> Any:
        """Return a pandas data frame with a row for each `Visit`, and its fields as columns."""
        from ..._base.notebook import frame

        return frame(list(self.visits), columns=list(Visit._fields))

    def _verdict(self) -> str:
        count, renewals = len(self.visits), sum(len(visit.renewed) for visit in self.visits)
        work = (
            f"{count:,} visit{'s' * (count != 1)} with {renewals:,} renewal{'s' * (renewals != 1)}"
            f", at a total cost of {self.cost:,.10g}"
        )
        if self.reason is not None:
            partly = f" It is kept until time {self.holds_until:.10g} by {work}."
            return self.reason + partly * bool(count)
        span = f"Q stays under {self.limit:g} from time {self.start:g} to {self.stop:g}"
        return f"{span}: {work}." if count else f"{span} with no visit."

    def _cells(self) -> list[list[str]]:
        return [
            [f"{time:.10g}", f"{before:.4g}", f"{after:.4g}", f"{cost:,.10g}", ", ".join(renewed)]
            for time, renewed, before, after, cost in self.visits
        ]

    def _repr_html_(self) -> str:
        from ..._base.notebook import table

        return table(HEADERS, self._cells(), self._verdict())

    def __repr__(self) -> str:
        return (
            f"<Plan for {self.diagram.top!r}: limit={self.limit:g}, met={self.met}, "
            f"visits={len(self.visits)}, cost={self.cost:.10g}>"
        )


def _renewable(diagram: Compiled, laws: list[Law], names: Iterable[str] | None) -> Mask:
    def has_age(law: Law) -> bool:
        law = law.law if isinstance(law, Renewed) else law
        # A curve that begins later does not say what a new part is like.
        return not (isinstance(law, Constant) or (isinstance(law, Curve) and law.times[0] > 0))

    free = np.array([has_age(law) for law in laws], dtype=np.bool_)
    if names is None:
        return free
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"renewable must be a list of events' names, not {names!r}")
    allowed = set(_known(diagram, names))
    return free & np.array([name in allowed for name in diagram.events], dtype=np.bool_)


def _prices(diagram: Compiled, costs: Mapping[str, float] | None) -> Array:
    """1 for every event if none has a cost, else NaN for those that have none."""
    known = dict(diagram._tree.costs)
    if costs is not None:
        if not isinstance(costs, Mapping):
            raise InputError(f"costs must be a dict with events' names as keys, not {costs!r}")
        known |= {e: checked(costs[e], f"the cost of {e!r}") for e in _known(diagram, costs)}
    default = 1.0 if known.keys().isdisjoint(diagram.events) else math.nan
    return np.array([known.get(event, default) for event in diagram.events], dtype=np.float64)


def _known(diagram: Compiled, names: Iterable[str]) -> list[str]:
    given, events = list(names), set(diagram.events)
    for name in given:
        if not isinstance(name, str) or name not in events:
            raise InputError(no_event(name, diagram.top, diagram.events, "Leave it out."))
    return given

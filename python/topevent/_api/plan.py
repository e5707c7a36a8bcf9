"""The public maintenance plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._analysis.planning import BasePlan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .diagram import Diagram


class Plan(BasePlan):
    """Visits that keep the top's probability under a limit. Get a plan from `Diagram.plan`.

    The planner is a heuristic: the limit is proved to hold, but a cheaper plan may exist. A renewal
    takes no time, and leaves the part as new. A notebook shows a plan as a table.

    Attributes:
        limit: The probability that the top must stay under.
        start: The time at which the plan begins.
        stop: The time at which the plan ends.
        visits: A tuple with each `Visit`, in the order of time.
        holds_until: The time up to which the limit is kept. It is before `stop` if `met` is false.
        reason: A sentence that says why the limit is not met, or None if it is met.
        blamed: If the limit is not met, the names of up to six events that add most to the top's
            probability.
        diagram: The `Diagram` with the plan's renewals.
        unplanned: The `Diagram` without them.
    """

    diagram: Diagram
    unplanned: Diagram

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the probability with and without the plan, and return the matplotlib axes.

        The picture also shows the limit and the visits.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
        """
        from .._pictures.curves import probability

        curves = {"With the plan": self.diagram, "Without": self.unplanned}
        horizons = {name: d.horizon(self.stop, start=self.start) for name, d in curves.items()}
        return probability(horizons, ax, limit=self.limit, marks=[v.time for v in self.visits])

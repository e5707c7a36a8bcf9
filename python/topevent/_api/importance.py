"""The public importance measures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._analysis.importance import BaseImportance
from .._base import runtime

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Importance(BaseImportance):
    """How much each event matters to the top. Get one from `Diagram.importance`.

    A sample is one time, or one row of `p`. Each measure is an array of shape (samples, events), or
    (events,) for a single sample. In the formulas, Q is the top's probability, Q₁ is Q with the
    event failed, Q₀ is Q with the event working, and p is the event's own probability. A number
    divided by 0 is `inf`, and 0/0 is `nan`.

    A measure is computed on first use, and is then kept. It takes 8 bytes for each event and
    sample, so cut a very long list of times into pieces. `birnbaum`, `criticality`, `diagnostic`,
    `raw` and `rrw` share one evaluation: the first that you read keeps one more array of its size
    until all five have been read. If that array would pass the memory limit, each measure is
    evaluated by itself, with the same values.
    """

    _expects_more = True

    def plot(self, ax: Axes | None = None, *, measure: str = "birnbaum", count: int = 10) -> Axes:
        """Draw the leading events, as bars for one sample or lines for many, and return the axes.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            measure: The name of the measure to draw, such as "criticality".
            count: The number of events to draw.
        """
        from .._pictures.importance import over_time, ranking

        draw = over_time if self._samples.count > 1 else ranking
        return draw(self, ax, measure, runtime.whole_number(count, "count"))

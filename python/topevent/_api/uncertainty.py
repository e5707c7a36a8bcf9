"""The public result of sampling a model's deviates."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._analysis.uncertainty.result import BaseUncertainty

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Uncertainty(BaseUncertainty):
    """The top's probability in each of many trials. Get one from `Diagram.uncertainty`.

    For one time, `samples` has the shape (trials,), and each statistic is a float. For an array of
    times, `samples` has the shape (trials, times), and each statistic has a value for each time.
    The statistics come from sampling, so they are estimates.
    """

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw a histogram for one time, or bands of quantiles for many, and return the axes.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
        """
        from .._pictures.uncertainty import bands, histogram

        return (bands if len(self._times) > 1 else histogram)(self, ax)

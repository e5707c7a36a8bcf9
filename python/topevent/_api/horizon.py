"""The public horizon."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._analysis.horizon import BaseHorizon

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .diagram import Diagram


class Horizon(BaseHorizon):
    """The top's probability over a period of time. Get one from `Diagram.horizon`.

    Each figure is computed on first use, from the events' laws, and none depends on a grid of
    times. A figure that the model leaves undefined raises `InputError` with the reason.
    """

    _diagram: Diagram

    @property
    def diagram(self) -> Diagram:
        """The `Diagram` whose probability this horizon follows."""
        return self._diagram

    def plot(self, ax: Axes | None = None, *, limit: float | None = None) -> Axes:
        """Draw the top's probability over the period, and return the matplotlib axes.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            limit: A probability to draw as a line.
        """
        from .._pictures.curves import probability

        return probability({self.diagram.top: self}, ax, limit=limit)

    def plot_events(self, ax: Axes | None = None, *, events: Sequence[str] | None = None) -> Axes:
        """Draw the probabilities of some events over the period, and return the matplotlib axes.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            events: The names of the events. The default is the seven most probable on average.
        """
        from .._pictures import curves

        return curves.events(self, ax, events=events)

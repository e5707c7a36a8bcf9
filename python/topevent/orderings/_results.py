"""What a comparison found: its runs, the best of them, and each ordering's score."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean
from typing import TYPE_CHECKING

from .._base.errors import InputError
from ._runs import Run, Score, checked_measure, grouped, least_values, log_ratio

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Comparison:
    """The builds of some trees in some orderings. Get one from `compare`."""

    _runs: tuple[Run, ...]
    _by: str

    def __init__(self) -> None:
        raise InputError("a comparison is made by topevent.orderings.compare()")

    @classmethod
    def _make(cls, runs: Sequence[Run], by: str) -> Comparison:
        least = least_values(runs, by)
        comparison = cls.__new__(cls)
        comparison._by = by
        comparison._runs = tuple(
            run._replace(
                best=run.status == "ok" and getattr(run, by) == least[run.tree, run.shuffle]
            )
            for run in runs
        )
        return comparison

    @property
    def runs(self) -> tuple[Run, ...]:
        """A tuple of every `Run`, by tree, then shuffle, then ordering.

        `pandas.DataFrame(comparison.runs)` makes a table of them.
        """
        return self._runs

    @property
    def by(self) -> str:
        """The name of the measure by which the best runs are marked, such as "nodes"."""
        return self._by

    def summary(self, by: str | None = None) -> list[Score]:
        """Return a list with the `Score` of each ordering.

        Those that finished the most trees come first, and among them those with the lowest ratio.

        Args:
            by: The measure to score, as in `compare`. The default is the comparison's own.
        """
        by = checked_measure(self._by if by is None else by)
        least = least_values(self._runs, by)
        scores = []
        for ordering, runs in grouped(self._runs, "ordering").items():
            done = [run for run in runs if run.status == "ok"]
            pairs = [(getattr(run, by), least[run.tree, 0]) for run in done if not run.shuffle]
            repeats = [[getattr(r, by) for r in same] for same in grouped(done, "tree").values()]
            ratio = _mean_ratio(pairs)
            spread = _mean_ratio([(max(each), min(each)) for each in repeats if len(each) > 1])
            scores.append(Score(ordering, len(pairs), sum(a == b for a, b in pairs), ratio, spread))
        return sorted(scores, key=lambda score: (-score.finished, score.ratio or 0))

    def plot(self, ax: Axes | None = None, *, by: str | None = None) -> Axes:
        """Draw each run's ratio to the best run on its tree, and return the matplotlib axes.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            by: The measure to draw, as in `compare`. The default is the comparison's own.
        """
        from .._pictures import figure
        from ._plot import drawn

        by = checked_measure(self._by if by is None else by)
        with figure.style():
            return drawn(self.runs, self.summary(by), ax, by)

    def __repr__(self) -> str:
        trees, orderings = (len(grouped(self._runs, key)) for key in ("tree", "ordering"))
        return f"<Comparison by {self._by}: trees={trees}, orderings={orderings}>"


def _mean_ratio(pairs: Sequence[tuple[float, float]]) -> float | None:
    if not pairs:
        return None
    decades = fmean(log_ratio(*pair) for pair in pairs)
    return 10.0**decades if decades < 308 else math.inf

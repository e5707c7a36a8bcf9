"""What a comparison found: its runs, the best of them, and each ordering's score."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from .._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MEASURES = {
    "nodes": "nodes",
    "peak_nodes": "peak nodes",
    "paths": "paths to 1",
    "seconds": "build time",
}


class Run(NamedTuple):
    """One tree in one ordering. Unless `status` is "ok", the measures are None."""

    tree: str
    top: str
    ordering: str
    shuffle: int  # 0: the tree as written
    status: str = "ok"  # or "over_steps", or "over_memory"
    best: bool = False  # among the runs of this tree and shuffle; a tie marks each
    nodes: int | None = None  # summed over the modules
    modules: int | None = None  # 1, but for "auto"
    peak_nodes: int | None = None
    paths: int | None = None
    steps: int | None = None
    seconds: float | None = None
    probability: float | None = None  # at the mission time; None if an event has no law
    order: tuple[str, ...] | None = None


class Score(NamedTuple):
    """One ordering over all the trees, as written."""

    ordering: str
    finished: int  # trees built within the budget
    wins: int  # a tie is a win for each
    ratio: float | None  # to the best: the geometric mean over the trees that it finished
    spread: float | None  # largest over smallest among a tree's finished shuffles, likewise


class Comparison:
    """The result of `compare`."""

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
        """By tree, then shuffle, then ordering. `pandas.DataFrame(runs)` makes a table of them."""
        return self._runs

    @property
    def by(self) -> str:
        """The measure by which the best is marked."""
        return self._by

    def summary(self, by: str | None = None) -> list[Score]:
        """Each ordering's score: those that finished most trees first, then by ratio."""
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
        """Draws each run's ratio to the best."""
        from .. import _figure
        from ._plot import drawn

        with _figure.style():
            return drawn(self, ax, checked_measure(self._by if by is None else by))

    def __repr__(self) -> str:
        trees, orderings = (len(grouped(self._runs, key)) for key in ("tree", "ordering"))
        return f"<Comparison by {self._by}: trees={trees}, orderings={orderings}>"


def checked_measure(by: str) -> str:
    if not isinstance(by, str) or by not in MEASURES:
        raise InputError(
            f"orderings cannot be ranked by {by!r}. Choose from {', '.join(MEASURES)}."
        )
    return by


def grouped(runs: Iterable[Run], field: str) -> dict[str, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[getattr(run, field)].append(run)
    return dict(groups)


def least_values(runs: Iterable[Run], by: str) -> dict[tuple[str, int], float]:
    """The best value for each tree and shuffle that any ordering finished."""
    least: dict[tuple[str, int], float] = {}
    for run in runs:
        if run.status == "ok":
            key, value = (run.tree, run.shuffle), getattr(run, by)
            least[key] = min(least.get(key, value), value)
    return least


def log_ratio(value: float, least: float) -> float:
    """In decades, as a count of paths can pass the range of a float. A count of 0 is taken as 1."""
    return math.log10(value or 1) - math.log10(least or 1)


def _mean_ratio(pairs: Sequence[tuple[float, float]]) -> float | None:
    if not pairs:
        return None
    decades = fmean(log_ratio(*pair) for pair in pairs)
    return 10.0**decades if decades < 308 else math.inf

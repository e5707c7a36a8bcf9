"""The runs of a comparison, and what is measured in each."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .._base.errors import InputError

MEASURES = {
    "nodes": "nodes",
    "peak_nodes": "peak nodes",
    "paths": "paths to 1",
    "seconds": "build time",
}


class Run(NamedTuple):
    """A named tuple that describes the build of one tree in one ordering.

    Unless `status` is "ok", the attributes from `nodes` to `order` are None.

    Attributes:
        tree: The name of the tree in the comparison.
        top: The name of its top gate.
        ordering: The name or label of the ordering.
        shuffle: The number of the shuffle, where 0 is the tree as written.
        status: "ok", or "over_steps" or "over_memory" if the build passed that limit.
        best: Whether no run of this tree and shuffle did better. A tie marks each run.
        nodes: The number of decision nodes, summed over the modules.
        modules: The number of diagrams built. It is 1 except for "auto", which builds one for each
            independent part of the tree.
        peak_nodes: The most nodes that were held at once. They have complement edges, so they can
            be fewer than `nodes`.
        paths: The number of paths on which the top occurs, as an exact integer.
        steps: The work of building, counted in operations on nodes.
        seconds: The time taken to simplify and build, in seconds.
        probability: The top's probability at the mission time, or None if an event has no law.
        order: The names of the events in the order that was used, starting at the root.
    """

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
    """A named tuple that says how one ordering did over all the trees, as they were written.

    Attributes:
        ordering: The name or label of the ordering.
        finished: The number of trees that it built within the limits.
        wins: The number of trees on which it was the best. A tie is a win for each ordering.
        ratio: The geometric mean of its result divided by the best, or None if it finished no tree.
            It covers only the trees that it finished, so read it together with `finished`.
        spread: The geometric mean of its largest result on a tree divided by its smallest, among
            the shuffles. It is None if there are none to compare.
    """

    ordering: str
    finished: int  # trees built within the budget
    wins: int  # a tie is a win for each
    ratio: float | None  # to the best: the geometric mean over the trees that it finished
    spread: float | None  # largest over smallest among a tree's finished shuffles, likewise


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

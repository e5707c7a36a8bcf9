"""count the 95% intervals of estimates that hold a known answer"""

from collections.abc import Iterator
from time import perf_counter

import topevent
from harness.rows import Row
from harness.workloads import Suite
from topevent._estimate import estimate_tree

SEEDS = 5
PRECISION, SECONDS = 0.02, 60


def run(suite: Suite) -> Iterator[Row]:
    """No module is solved exactly, or most of these trees would leave nothing to sample."""
    runs = intervals = held = 0
    for name in suite.trees():
        tree = topevent.load(suite.static(name))._flatten()
        truth = suite.reference[name]["probability"]
        started = perf_counter()
        found = [
            estimate_tree(tree, precision=PRECISION, max_seconds=SECONDS, seed=seed, max_steps=0)
            for seed in range(SEEDS)
        ]
        seconds = (perf_counter() - started) / SEEDS
        # An exact answer, a bare bound or 0 to 1 would hold the truth too easily.
        narrow = [one for one in found if one.reliable and one.samples and one.probability > 0]
        hold = sum(one.lower <= truth <= one.upper for one in narrow)
        sampled = sum(one.samples > 0 for one in found)
        runs, intervals, held = runs + sampled, intervals + len(narrow), held + hold
        worst = max((abs(one.probability / truth - 1) for one in narrow), default=0)
        outcome = f"{hold} of {len(narrow)} hold, worst {worst:.1%}" if sampled else "exact"
        yield Row(f"{name}: {outcome}", seconds)
    if runs:
        yield Row(f"of {runs} sampled runs, gave an interval", 100 * intervals / runs, unit="%")
    if intervals:
        share = 100 * held / intervals
        yield Row(f"of {intervals} intervals, hold the truth", share, 95, "%")

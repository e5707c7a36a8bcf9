"""estimate nus9601 to 0.5% at 95%"""

from collections.abc import Iterator
from time import perf_counter

import topevent
from harness.rows import BenchmarkError, Row, agree
from harness.workloads import Suite

HARDEST, EXACT = "nus9601", 9.9445332105903e-06


def run(suite: Suite) -> Iterator[Row]:
    if HARDEST in suite.trees(HARDEST):
        started = perf_counter()
        found = topevent.load(suite.static(HARDEST)).estimate(precision=0.005)
        seconds = perf_counter() - started
        if not found.precision_reached:
            raise BenchmarkError(f"the precision was not reached: {found}")
        # Twice the half-width, since one honest interval in twenty misses.
        agree(HARDEST, found.probability, EXACT, 0.01)
        yield Row(f"{HARDEST} to 0.5%", seconds, 30, at_most=1)

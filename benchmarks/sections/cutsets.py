"""count the minimal cut sets by order, against the compile; rank the most probable"""

from collections.abc import Iterator
from functools import partial

import topevent
from harness.measure import best
from harness.rows import BenchmarkError, Row, agree
from harness.workloads import Suite

RANKED = "edfpa14b"


def run(suite: Suite) -> Iterator[Row]:
    counting = compiling = 0.0
    for name in suite.trees():
        compile_seconds, diagram = best(topevent.load(suite.static(name)).compile)
        seconds, counts = best(partial(_count, diagram))
        expected = {int(k): n for k, n in suite.reference[name]["cut_sets_by_order"].items()}
        if counts != expected:
            raise BenchmarkError(f"{name}: the counts differ: {counts} against {expected}")
        counting += seconds
        compiling += compile_seconds
        yield Row(name, seconds, compile_seconds)
    yield Row("total", counting, compiling, at_most=3)
    if RANKED in suite.trees():
        diagram = topevent.load(suite.timed(RANKED)).compile()
        seconds, ranked = best(lambda: diagram.cut_sets().most_probable(100))
        # Found another way: all that reach the last one's probability, listed in full.
        above = diagram.cut_sets().where(cutoff=ranked[-1].probability)
        chances = sorted((cut.probability for cut in above._weighed(8760)), reverse=True)
        agree(RANKED, [cut.probability for cut in ranked], chances[:100], 1e-12)
        yield Row(f"{RANKED}: find all, and rank the first 100", seconds, 1, at_most=1)


def _count(diagram: topevent.Diagram) -> dict[int, int]:
    return diagram.cut_sets().count_by_order

"""load + compile + probability at 10,000 steps, against SCRAM"""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

from harness import scram
from harness.measure import best
from harness.rows import Row, agree
from harness.workloads import SWEPT, TIMES, Suite, whole_sweep


def run(suite: Suite) -> Iterator[Row]:
    ours, theirs = [], []
    for name in suite.trees(*SWEPT):
        seconds, curve = best(partial(whole_sweep, suite.timed(name)))
        peer, expected = scram.sweep(suite.timed(name), TIMES)
        agree(name, curve, expected, scram.TOLERANCE)
        ours.append(seconds)
        theirs.append(peer.seconds)
        yield Row(name, seconds, peer.seconds, at_least=100)
    yield Row("geometric mean", geometric_mean(ours), geometric_mean(theirs), at_least=300)

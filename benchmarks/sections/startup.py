"""`topevent analyze` on a small tree, against `python -c "import numpy"`; medians"""

import sys
from collections.abc import Iterator
from statistics import median

from harness.measure import process
from harness.rows import Row, agree
from harness.workloads import SMALL, Suite

ROUNDS = 21


def run(suite: Suite) -> Iterator[Row]:
    name = suite.trees(SMALL)[0]
    ours, numpy = [], []
    for _ in range(ROUNDS):  # by turns, so that a busy moment slows both
        ours.append(process(sys.executable, "-m", "topevent", "analyze", suite.static(name)))
        numpy.append(process(sys.executable, "-c", "import numpy"))
    agree(name, float(ours[0].output.split()[-1]), suite.reference[name]["probability"], 1e-5)
    seconds = [median(each.seconds for each in runs) for runs in (ours, numpy)]
    yield Row(name, *seconds, at_most=1.6)

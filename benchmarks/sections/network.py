"""the exact probability of nus9601, which has no BDD, against the allowance"""

from collections.abc import Iterator

from harness.measure import solved_apart
from harness.rows import Row, agree
from harness.workloads import Suite
from topevent import load

HARDEST = "nus9601"


def run(suite: Suite) -> Iterator[Row]:
    if HARDEST not in suite.trees(HARDEST):
        return
    used, exact = solved_apart(suite.static(HARDEST))
    # No other engine gives this value, so it is checked by the sampler, which shares no arithmetic.
    agree(
        f"{HARDEST} and its estimate",
        exact,
        load(suite.static(HARDEST)).estimate().probability,
        0.01,
    )
    yield Row(f"{HARDEST}: {exact:.12e}", used.seconds, 600, at_most=1)
    yield Row(f"{HARDEST}: peak memory", used.megabytes, 16000, "MB", at_most=1)

"""the peak of a whole process that sweeps a million times, against the allowance"""

from collections.abc import Iterator

from harness.measure import solved_apart
from harness.rows import Row, agree
from harness.workloads import Suite


def run(suite: Suite) -> Iterator[Row]:
    for name in suite.trees("jbd9601"):
        used, last = solved_apart(suite.timed(name), samples=1_000_000)
        agree(name, last, suite.reference[name]["timed_probability"]["8760"], 1e-12)
        yield Row(name, used.megabytes, 300, "MB", at_most=1)
        yield Row(f"{name}: time", used.seconds)

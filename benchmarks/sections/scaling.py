"""generated trees; in proportion is taken as at most 15 times the cost for 10 times the size"""

from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import synthetic
from harness.measure import Run, solved_apart
from harness.rows import Row, agree
from harness.workloads import Suite


def run(suite: Suite) -> Iterator[Row]:
    idle = _solved(synthetic.wide, 2).megabytes
    small, large = (_solved(synthetic.subsystems, events) for events in (10_000, 100_000))
    yield Row("subsystems: 100,000 events against 10,000", large.seconds, small.seconds, at_most=15)
    above = (large.megabytes - idle, small.megabytes - idle)
    yield Row("subsystems: peak memory above a trivial tree", *above, "MB", at_most=15)
    yield Row("a chain 100,000 deep", _solved(synthetic.chain, 100_000).seconds)
    yield Row("a gate with 100,000 arguments", _solved(synthetic.wide, 100_000).seconds)


def _solved(generate: Callable[[Path, int], float], size: int) -> Run:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "tree.xml"
        expected = generate(path, size)
        used, probability = min(solved_apart(path) for _ in range(3))
    agree(f"{generate.__name__} of {size:,}", probability, expected, 1e-9)
    return used

"""as compile, but our files are shuffled and renamed; SCRAM keeps the originals"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from harness.measure import best
from harness.rows import Row
from harness.shuffle import shuffled
from harness.workloads import Suite, one_probability

from .compile import against_scram


def run(suite: Suite) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        total = yield from against_scram(
            suite, lambda name: shuffled(suite.static(name), Path(folder)), slack=2
        )
    as_written = sum(best(partial(one_probability, suite.static(n)))[0] for n in suite.trees())
    yield Row("total, against ours as written", total, as_written, at_most=2)

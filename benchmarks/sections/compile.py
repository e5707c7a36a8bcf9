"""load + compile + one probability, against SCRAM"""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from pathlib import Path

from harness import scram
from harness.measure import best, solved_apart
from harness.rows import Row, agree
from harness.workloads import HUNGRIEST, Suite, one_probability


def run(suite: Suite) -> Iterator[Row]:
    yield from against_scram(suite, suite.static, slack=1)


def against_scram(
    suite: Suite, file_of: Callable[[str], Path], slack: float
) -> Generator[Row, None, float]:
    """Our files against SCRAM on the originals, with targets eased by `slack`; our total."""
    ours = theirs = 0.0
    for name in suite.trees():
        seconds, probability = best(partial(one_probability, file_of(name)))
        peer, expected = scram.probability(suite.static(name))
        agree(f"{name} and SCRAM", probability, expected, scram.TOLERANCE)
        agree(f"{name} and the reference", probability, suite.reference[name]["probability"], 1e-12)
        ours += seconds
        theirs += peer.seconds
        yield Row(name, seconds, peer.seconds, at_least=1 / slack)
    yield Row("total", ours, theirs, at_least=10 / slack)
    if HUNGRIEST in suite.trees():
        used, _ = solved_apart(file_of(HUNGRIEST))
        peer, _ = scram.probability(suite.static(HUNGRIEST))
        what = f"{HUNGRIEST}: peak memory"
        yield Row(what, used.megabytes, peer.megabytes, "MB", at_most=0.5 * slack)
    return ours

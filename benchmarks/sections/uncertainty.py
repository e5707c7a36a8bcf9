"""load + compile + 100,000 trials with lognormal events, against SCRAM"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import topevent
from harness import scram
from harness.measure import best
from harness.rows import BenchmarkError, Row
from harness.workloads import Suite

TRIALS = 100_000
PEER_TRIALS = 2_000
ERROR_FACTOR = 3


def run(suite: Suite) -> Iterator[Row]:
    for name in suite.trees("edfpa15r"):
        with TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.xml")
            _with_lognormal_events(suite.static(name)).write(path)
            seconds, (mean, deviation) = best(partial(_trials, path))
            once = scram.probability(path)[0].seconds
            peer = scram._run(path, "--uncertainty", "true", "--num-trials", PEER_TRIALS)
        theirs = float(
            ElementTree.fromstring(peer.output).findall(".//measure/mean")[0].get("value", "")
        )
        if abs(mean - theirs) > 5 * deviation / PEER_TRIALS**0.5:
            raise BenchmarkError(f"{name}: the means differ: {mean} against {theirs}")
        # Only its trials are scaled: it loads and compiles once, as we do.
        scaled = once + (peer.seconds - once) * TRIALS / PEER_TRIALS
        yield Row(
            f"{name} (SCRAM scaled from {PEER_TRIALS:,} trials)", seconds, scaled, at_least=100
        )


def _trials(path: Path) -> tuple[float, float]:
    result = topevent.load(path).compile().uncertainty(TRIALS)
    # SCRAM gives these too, so they are part of the work.
    result.quantile([0.05, 0.5, 0.95])
    result.histogram()
    return result.mean, result.standard_deviation


def _with_lognormal_events(path: Path) -> "ElementTree.ElementTree[ElementTree.Element]":
    """Each event's probability becomes the mean of a deviate of its own."""
    tree = ElementTree.parse(path)
    for event in tree.iter("define-basic-event"):
        (mean,) = event.findall("float")
        event.remove(mean)
        deviate = ElementTree.SubElement(event, "lognormal-deviate")
        deviate.append(mean)
        for value in (ERROR_FACTOR, 0.95):
            ElementTree.SubElement(deviate, "float", value=str(value))
    return tree

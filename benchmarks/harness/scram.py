"""SCRAM as a peer: the whole process, by its fastest route to an exact probability."""

import shutil
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from .measure import Run, best_process
from .rows import BenchmarkError

TOLERANCE = 1e-5  # it prints six digits


@cache
def probability(path: Path) -> tuple[Run, float]:
    run = _run(path)
    (result,) = ElementTree.fromstring(run.output).iter("sum-of-products")
    return run, float(result.attrib["probability"])


def sweep(path: Path, times: NDArray[np.float64]) -> tuple[Run, NDArray[np.float64]]:
    """`times` are evenly spaced from 0."""
    run = _run(path, "--mission-time", times[-1], "--time-step", times[1])
    curve = [float(point.attrib["Y"]) for point in ElementTree.fromstring(run.output).iter("point")]
    # It adds up its steps, so rounding can put one more just short of the end.
    return run, np.array(curve[: len(times)])


def _run(path: Path, *options: object) -> Run:
    if not shutil.which("scram"):
        raise BenchmarkError("scram is not installed; on Debian: apt-get install scram")
    return best_process("scram", "--bdd", "--probability", "true", "-l", "1", *options, path)

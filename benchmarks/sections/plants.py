"""load a plant model and solve all its fault trees, against the allowance"""

from collections.abc import Iterator
from functools import partial

from harness.measure import best
from harness.rows import Row, agree
from harness.workloads import Suite, every_top


def run(suite: Suite) -> Iterator[Row]:
    if suite.plants is None:
        print("  not measured: give --plants FOLDER")
    for path, expected in suite.plant_models().items():
        seconds, answers = best(partial(every_top, path, list(expected)))
        agree(path.stem, answers, list(expected.values()), 1e-12)
        yield Row(f"{path.stem} ({len(expected)} fault trees)", seconds, 2, at_most=1)

"""one BDD in the order that auto found, on one thread, against CUDD in the same order"""

import json
import math
import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import topevent
from harness.measure import ENOUGH, HERE, REPEATS, UnfinishedError, best, process
from harness.rows import BenchmarkError, Row, agree
from harness.workloads import Suite

LARGEST = 10
SECONDS = 120
MEMORY = 8 * 10**9  # for either engine


def run(suite: Suite) -> Iterator[Row]:
    if not find_spec("dd"):
        raise BenchmarkError("CUDD is not installed: pip install dd")
    models = {name: topevent.load(suite.static(name)) for name in suite.trees()}
    orders = {name: list(model.compile().order) for name, model in models.items()}

    def build(name: str) -> topevent.Diagram:
        return models[name].compile(ordering=orders[name], threads=1, max_memory=MEMORY)

    def size(name: str) -> float:
        try:
            return build(name).node_count
        except topevent.LimitError:
            return math.inf  # first in line, so that it fails the section if CUDD can do it

    finished = 0
    for name in sorted(models, key=size, reverse=True):
        try:
            theirs, nodes, at_half = _cudd(suite.static(name), orders[name])
        except UnfinishedError as error:
            print(f"  {name}: CUDD did not finish: {error}")
            continue
        seconds, diagram = best(partial(build, name))
        if nodes is not None:
            agree(f"{name}, nodes", diagram.node_count, nodes, 0)
        halves = np.full((1, len(diagram.events)), 0.5)
        agree(f"{name}, every p = 1/2", diagram.probability(p=halves), [at_half], 1e-9)
        yield Row(f"{name} ({diagram.node_count:,} nodes)", seconds, theirs, at_least=1)
        finished += 1
        if finished == LARGEST:
            return
    if not finished:
        raise BenchmarkError("CUDD finished no tree")


def _cudd(model: Path, order: list[str]) -> list:
    """The best of a few builds, each in a new process: seconds, nodes, Q with every p = 1/2."""
    runs: list[list] = []
    with TemporaryDirectory() as folder:
        saved = Path(folder) / "order.json"
        saved.write_text(json.dumps(order))
        command = (sys.executable, HERE / "cudd_build.py", model, saved)
        while len(runs) < REPEATS and sum(each[0] for each in runs) <= ENOUGH:
            runs.append(json.loads(process(*command, seconds=SECONDS, memory=MEMORY).output))
    return min(runs)

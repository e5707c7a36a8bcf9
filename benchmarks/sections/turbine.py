"""The wind turbine: a report with a plan against 5 s, and 20 years by the hour against 0.5 s"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import topevent
from harness.measure import best, best_process, process
from harness.rows import BenchmarkError, Row, agree
from harness.workloads import Suite

DAYS = 20 * 365  # the turbine's rates are by the day


def run(suite: Suite) -> Iterator[Row]:
    command = sys.executable, "-m", "topevent"
    with tempfile.TemporaryDirectory() as folder:
        model, out = Path(folder, "wind-turbine.csv"), Path(folder, "report.html")
        process(*command, "example", "wind-turbine", "-o", model)
        whole = best_process(
            *command, "report", model, "--times", "0:600:601", "--limit", 0.5, "-o", out
        )
        page = out.read_text(encoding="utf-8")
        if 'id="gaps"' in page or 'id="picture-plan"' not in page:
            raise BenchmarkError("the report lacks a part")
        diagram = topevent.load(model).compile()
    yield Row("the report over 600 days, as a process", whole.seconds, 5, at_most=1)

    times = np.linspace(0, DAYS, 24 * DAYS + 1)
    seconds, birnbaum = best(lambda: diagram.importance(times).birnbaum)
    # Birnbaum by its definition, on the reliability, which keeps its digits as Q nears 1.
    for sample in (24 * 100 + 7, 24 * 1000 + 7):
        column = int(birnbaum[sample].argmax())
        working, failed = (
            diagram.what_if({diagram.events[column]: state}).reliability(times[sample])
            for state in (0, 1)
        )
        agree("Birnbaum", birnbaum[sample, column], working - failed, 1e-8)
    yield Row(f"Birnbaum of all events at {len(times):,} times", seconds, 0.5, at_most=1)

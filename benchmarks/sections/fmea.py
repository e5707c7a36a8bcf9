"""`topevent fmea` from CSV to JSON: 100,000 rows against 3 s, and against 10,000 rows"""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harness.measure import best, best_process
from harness.rows import Row, agree
from harness.workloads import Suite
from topevent import fmea


def run(suite: Suite) -> Iterator[Row]:
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "worksheet.csv"), Path(folder, "ranked.json")
        for count in (10_000, 100_000):
            total = _write(path, count)
            taken, ranking = best(lambda: fmea.cpn(path))
            agree(f"{count:,} rows", ranking.total, total, 1e-9)
            seconds.append(taken)
        command = sys.executable, "-m", "topevent", "fmea", path, "--method", "cpn", "-o", out
        whole = best_process(*command).seconds
        agree("the command", json.loads(out.read_text())["total"], total, 1e-9)
    yield Row("the command on 100,000 rows", whole, 3, at_most=1)
    yield Row("cpn() on 100,000 rows, against 10,000", seconds[1], seconds[0], at_most=15)


def _write(path: Path, count: int) -> float:
    """A seeded worksheet, and its overall CPN."""
    random = np.random.default_rng(0)
    rate, unseen = random.uniform(0.01, 1, (2, count)).round(4)
    cost = random.uniform(1e3, 1e5, count).round(2)
    rows = enumerate(zip(rate.tolist(), cost.tolist(), unseen.tolist(), strict=True))
    lines = (f"part {i},wears out,{r},{c},{d}\n" for i, (r, c, d) in rows)
    path.write_text("item,failure mode,failure rate,cost,non-detection\n" + "".join(lines))
    return float((rate * cost * unseen).sum() / rate.sum())

"""`topevent analyze` on every sequence of a plant, as a whole process, against the allowance"""

import json
import sys
from collections.abc import Iterator

from harness.measure import best_process
from harness.rows import Row, agree
from harness.workloads import Suite


def run(suite: Suite) -> Iterator[Row]:
    if suite.plants is None:
        print("  not measured: give --plants FOLDER")
        return
    for name, row in json.loads((suite.plants / "reference.json").read_text()).items():
        path, expected = suite.plants / f"{name}.xml", row["sequences"]
        ours = best_process(sys.executable, "-m", "topevent", "analyze", path, "--format", "json")
        found = {each["top"]: each["probability"][0] for each in json.loads(ours.output)["results"]}
        agree(name, [found[top] for top in expected], list(expected.values()), 1e-12)
        yield Row(f"{name} ({len(found)} sequences)", ours.seconds, 5, at_most=1)

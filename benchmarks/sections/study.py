"""the whole generic PWR of --studies, against the allowances and SAPHIRE's own totals"""

import json
import sys
import tarfile
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import topevent
from harness.measure import best, process
from harness.rows import Row, agree
from harness.workloads import Suite

HOURS = 8760
COMPONENTS = 100  # that go out of service
CUTOFF = 1e-20


def run(suite: Suite) -> Iterator[Row]:
    if suite.studies is None:
        return
    expected = json.loads((suite.studies / "pwr.json").read_text())
    with TemporaryDirectory() as scratch, tarfile.open(suite.studies / "pwr.tar.xz") as archive:
        archive.extractall(scratch, filter="data")
        folder = Path(scratch) / "pwr"
        options = "--importance", "all", "--format", "json"
        whole = process(sys.executable, "-m", "topevent", "study", folder, *options)
        report = process(sys.executable, "-m", "topevent", "report", folder, "-o", "-")
        with warnings.catch_warnings(action="ignore", category=topevent.InputWarning):
            study = topevent.Study(folder)
    found = json.loads(whole.output)
    agree("the total", found["total"], expected["total"], 1e-9)
    leading = {
        event: found["importance"]["criticality"][event] for event in expected["criticality"]
    }
    agree("criticality", [*leading.values()], [*expected["criticality"].values()], 1e-9)
    yield Row("from the files to every importance", whole.seconds, 10, at_most=1)
    yield Row("its peak memory", whole.megabytes, 1000, "MB", at_most=1)
    yield Row("its report, as a process", report.seconds)

    study.total()
    seconds, _ = best(lambda: study.what_if({next(iter(leading)): 1}).total())
    yield Row("one what-if", seconds, 0.05, at_most=1)
    yield from _configurations(study)
    yield Row("the 100 most frequent cut sets", best(lambda: study.cut_sets(100))[0])
    yield from _bound(study, json.loads((suite.studies / "saphsolve.json").read_text()))


def _configurations(study: topevent.Study) -> Iterator[Row]:
    random = np.random.default_rng(1)
    events = random.choice(study.events, COMPONENTS, replace=False).tolist()
    states = np.where(random.random((HOURS, COMPONENTS)) < 0.1, 1, np.nan)
    for what, table in (("all unlike", states), ("a new one each day", states[::24].repeat(24, 0))):
        seconds, totals = best(lambda table=table: study.profile(table, events))
        changes = {event: 1 for event, x in zip(events, table[-1], strict=True) if x == 1}
        agree(what, totals[-1], study.what_if(changes).total(), 1e-12)
        yield Row(f"{HOURS:,} configurations, {what}", seconds, 10, at_most=1)


def _bound(study: topevent.Study, printed: dict[str, dict]) -> Iterator[Row]:
    started = time.perf_counter()
    bounds = study.min_cut_upper_bound(CUTOFF)
    yield Row(f"the min-cut bound at {CUTOFF:g}", time.perf_counter() - started)
    ours: Counter[str | None] = Counter()
    for sequence in study.sequences():
        ours[sequence.event_tree] += bounds[sequence.name]
    theirs = {row["event_tree"]: row["tree_total"] for row in printed.values()}
    gaps = [abs(ours[tree] / x - 1) for tree, x in theirs.items() if not tree.startswith("EQK")]
    yield Row(
        f"its widest gap to SAPHIRE, of {len(gaps)} trees", 100 * max(gaps), 1, "%", at_most=1
    )

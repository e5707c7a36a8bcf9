"""the report on 10,000 ageing events: writing it, and using it in Chromium if that is there"""

import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import synthetic
from harness.measure import best, process
from harness.rows import BenchmarkError, Row
from harness.workloads import Suite

EVENTS = 10_000
ACTIONS = {
    "unfolding every gate": "unfold.click()",
    "a search": "search.value = 'e9000'; search.dispatchEvent(new Event('input'))",
    "a step of the slider": "slider.value = 3; slider.dispatchEvent(new Event('input'))",
    "lighting up a cut set": "cuts.querySelector('td button').click()",
    "sorting the inputs": "events.querySelector('th button').click()",
}
# Until the frame that shows the result is drawn.
TIMED = """async () => {{
  const started = performance.now();
  {};
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return (performance.now() - started) / 1000;
}}"""


def run(suite: Suite) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        model, out = Path(folder, "tree.xml"), Path(folder, "report.html")
        synthetic.subsystems(model, EVENTS)
        model.write_text(re.sub(r'<float value="(.*?)"/>', _ageing, model.read_text()))
        written = process(sys.executable, "-m", "topevent", "report", model, "-o", out)
        if "(bounds)" in out.read_text(encoding="utf-8").partition("<body>")[2]:
            raise BenchmarkError("not every gate of the report is exact")
        yield Row("writing it, as a process", written.seconds)
        yield Row("its size", out.stat().st_size / 1e6, unit="MB")
        if program := shutil.which("chromium"):
            yield from _in_a_browser(program, out)


def _ageing(found: re.Match[str]) -> str:
    rate = float(found[1]) / 8760
    return f'<exponential><float value="{rate!r}"/><system-mission-time/></exponential>'


def _in_a_browser(program: str, path: Path) -> Iterator[Row]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program).new_page()
        yield Row("opening it", best(lambda: page.goto(path.as_uri()))[0])
        for what, code in ACTIONS.items():
            yield Row(what, page.evaluate(TIMED.format(code)))

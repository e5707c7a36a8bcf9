import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test files."""
    folder = Path(os.environ.get("TOPEVENT_DATA") or Path(__file__).parents[2] / "shared")
    if not (folder / "aralia").is_dir():
        pytest.skip("the shared test files are absent: put them in ../shared or set TOPEVENT_DATA")
    return folder.resolve()  # some tests change the working folder


def refuse_skip(report):
    """CI has every file and tool, so there a skip would hide a failure."""
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"No test may skip where CI is set. {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return refuse_skip((yield))

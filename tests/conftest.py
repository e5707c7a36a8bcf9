import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test files. CI has it, so there a skip would hide a failure."""
    folder = Path(os.environ.get("TOPEVENT_DATA") or Path(__file__).parents[2] / "shared")
    if not (folder / "aralia").is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("the shared test files are absent: put them in ../shared or set TOPEVENT_DATA")
    return folder

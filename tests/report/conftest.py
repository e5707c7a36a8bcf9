from pathlib import Path

import pytest

import topevent


@pytest.fixture(scope="session")
def examples():
    return Path(topevent.__file__).parent / "examples"

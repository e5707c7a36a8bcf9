from pathlib import Path

import pytest

import topevent
from topevent._report import figures


@pytest.fixture(scope="session")
def examples():
    return Path(topevent.__file__).parent / "examples"


@pytest.fixture
def no_charts(monkeypatch):
    """They take most of the time, and have tests of their own."""
    monkeypatch.setattr(figures, "charts", lambda parts: {})

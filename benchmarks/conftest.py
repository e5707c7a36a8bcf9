"""`pytest benchmarks [--aralia FOLDER] [--plants FOLDER] [--trees NAME,...]`"""

import os
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE))

from harness.workloads import SWEPT, Suite  # noqa: E402


def pytest_addoption(parser):
    data = Path(os.environ.get("TOPEVENT_DATA", HERE.parent.parent / "shared"))
    parser.addoption("--aralia", type=Path, default=data / "aralia", help="the Aralia trees")
    parser.addoption("--plants", type=Path, default=data / "pwr", help="the PWR models")
    parser.addoption("--trees", default="", help="these trees instead of the usual ones")


def _suite(config):
    chosen = [name for name in config.getoption("trees").split(",") if name]
    plants = config.getoption("plants")
    return Suite(config.getoption("aralia"), plants if plants.is_dir() else None, chosen)


def _cases(values, option):
    absent = pytest.mark.skip(reason=f"the models are not there; give {option} FOLDER")
    return values or [pytest.param(None, marks=absent)]


def pytest_generate_tests(metafunc):
    suite = _suite(metafunc.config)
    for name, usual in ("tree", ()), ("swept", SWEPT):
        if name in metafunc.fixturenames:
            trees = suite.trees(*usual) if suite.folder.is_dir() else []
            metafunc.parametrize(name, _cases(trees, "--aralia"))
    if "plant" in metafunc.fixturenames:
        plants = [pytest.param(path, id=path.stem) for path in suite.plant_models()]
        metafunc.parametrize("plant", _cases(plants, "--plants"))


@pytest.fixture(scope="session")
def suite(pytestconfig):
    return _suite(pytestconfig)

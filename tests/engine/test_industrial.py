"""The Aralia trees and the nuclear plant's fault trees, with default options."""

import json

import numpy as np
import pytest

import topevent
from exact import assert_birnbaum, assert_close

ARALIA = [
    *(f"baobab{i}" for i in (1, 2, 3)),
    *(f"das{i}" for i in (*range(9201, 9210), 9601, 9701)),
    *(f"edf{i}" for i in range(9201, 9207)),
    *(f"edfpa{i}{letter}" for i in (14, 15) for letter in "bopqr"),
    *(f"isp{i}" for i in range(9601, 9608)),
    *("cea9601", "chinese", "elf9601", "ftr10", "jbd9601"),
]


@pytest.fixture(scope="module")
def reference(shared):
    reference = json.loads((shared / "aralia" / "reference.json").read_text())
    assert sorted(reference) == sorted(ARALIA)
    return reference


@pytest.mark.parametrize("name", ARALIA)
def test_aralia(shared, reference, name):
    expected = reference[name]
    diagram = topevent.load(shared / "aralia" / "timed" / f"{name}.xml").compile()
    assert (diagram.top, len(diagram.events)) == (expected["top"], expected["events"])
    # The static file is the same tree, with every probability at 0.01.
    assert_close(diagram.probability(p=np.full(len(diagram.events), 0.01)), expected["probability"])
    timed = expected["timed_probability"]
    assert_close(diagram.probability([float(time) for time in timed]), list(timed.values()))
    birnbaum = [expected["timed_birnbaum_8760"][event] for event in diagram.events]
    assert_birnbaum(diagram.importance(8760).birnbaum, birnbaum)


@pytest.mark.parametrize("name", ["baobab1", "das9601", "isp9605"])
def test_static_aralia_files(shared, reference, name):
    model = topevent.load(shared / "aralia" / "static" / f"{name}.xml")
    for options in ({}, {"sift": True}, {"ordering": "dfs"}, {"ordering": "force", "sift": True}):
        assert_close(model.compile(**options).probability(), reference[name]["probability"])


@pytest.mark.parametrize("name", ["LLOCA", "SLOCA", "LOOPPC"])
def test_plant_fault_trees(shared, name):
    expected = json.loads((shared / "pwr" / "reference.json").read_text())[name]["fault_trees"]
    model = topevent.load(shared / "pwr" / f"{name}.xml")
    assert_close([model.compile(top).probability() for top in expected], list(expected.values()))

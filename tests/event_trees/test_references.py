import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import topevent as te

EXAMPLES = Path("/usr/share/scram/input")


@pytest.mark.parametrize("name", ["LLOCA", "SLOCA", "LOOPPC"])
def test_plants(shared, name):
    expected = json.loads((shared / "pwr" / "reference.json").read_text())[name]["sequences"]
    diagrams = te.load(shared / "pwr" / f"{name}.xml").compile_all()
    found = {top: diagram.probability() for top, diagram in diagrams.items()}
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.skipif(not (shutil.which("scram") and EXAMPLES.is_dir()), reason="needs SCRAM")
@pytest.mark.parametrize(
    "files",
    [
        "EventTrees/bcd.xml",
        "EventTrees/attack.xml",
        "EventTrees/gas_leak/gas_leak_reactive.xml",
        "EventTrees/gas_leak/gas_leak.xml EventTrees/gas_leak/gas_leak_reactive.xml",
        "ThreeMotor/three_motor.xml ThreeMotor/event_tree.xml",
        "TwoTrain/two_train.xml TwoTrain/event_tree.xml",
    ],
)
def test_scram_examples(files):
    paths = [EXAMPLES / file for file in files.split()]
    command = ["scram", "--bdd", "--probability", "true", *paths]
    report = subprocess.run(command, capture_output=True, check=True, timeout=60).stdout
    expected = {
        f"{start.get('name')}.{sequence.get('name')}": float(sequence.get("value"))
        for start in ElementTree.fromstring(report).iter("initiating-event")
        for sequence in start.iter("sequence")
    }
    model = te.load(paths)
    assert len(model.sequences) == len(expected)
    found = {top: model.compile(top).probability() for top in expected}
    assert found == pytest.approx(expected, rel=1e-5, abs=0)

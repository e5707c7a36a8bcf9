"""Each row of the table of SCRAM's examples in docs/commands.md is true, and no file is missing."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import topevent as te

PAGE = Path(__file__).parents[3] / "docs" / "commands.md"
TABLE = PAGE.read_text(encoding="utf-8").partition("### The examples of SCRAM")[2]
ROWS = [
    ([f"{folder}/{name}.xml" for name in re.findall("`(.*?)`", names)], outcome)
    for folder, names, outcome in re.findall(r"^\| (\S+) \| (`.*`) \| (.*) \|$", TABLE, re.M)
]


def rows(start):
    chosen = [row for row in ROWS if row[1].startswith(start)]
    assert chosen
    return pytest.mark.parametrize(("files", "outcome"), chosen, ids=[f[-1] for f, _ in chosen])


@pytest.fixture(scope="module")
def folder(scram):
    return Path(shutil.which("scram")).resolve().parents[1] / "share" / "scram" / "input"


def printed(report):
    """SCRAM's figure for each gate and sequence."""

    def phase(element):
        return f"[{element.get('phase')}]" if element.get("phase") else ""

    results = ElementTree.fromstring(report).find("results")
    figures = {
        top.get("name") + phase(top): top.get("probability")
        for top in results.findall("sum-of-products")
        if not top.get("initiating-event")
    }
    for start in results.findall("initiating-event"):
        figures |= {
            f"{start.get('name')}.{s.get('name')}{phase(start)}": s.get("value") for s in start
        }
    return figures


def test_the_table_is_complete(folder):
    shipped = {path.relative_to(folder).as_posix() for path in folder.rglob("*.xml")}
    assert {file for files, _ in ROWS for file in files} == shipped
    assert all(outcome.startswith(("Agrees", "Not exact", "Both refuse")) for _, outcome in ROWS)


@rows("Agrees")
def test_agreement(scram, folder, files, outcome):
    paths = [folder / file for file in files]
    model, figures = te.load(paths), dict(re.findall(r"`(.*?)` is (\S+)", outcome))
    if not figures or os.environ.get("CI"):
        figures = printed(scram(*paths).stdout)
    assert figures
    assert sum(name.partition("[")[0] not in model.gates for name in figures) == len(
        model.sequences
    )
    assert {top: f"{model.compile(top).probability():.6g}" for top in figures} == figures


@rows("Not exact")
def test_substitutions_on_cut_sets(folder, files, outcome):
    (path,) = (folder / file for file in files)
    command = ["scram", "--zbdd", "--probability", "true", "--mcub", path]
    report = ElementTree.fromstring(subprocess.check_output(command, timeout=60))
    expected = {frozenset(e.get("name") for e in cut) for cut in report.iter("product")}
    with pytest.warns(te.InputWarning, match="not exact"):
        sets = te.load(path).compile().cut_sets()
    assert set(map(frozenset, sets)) == expected
    bound = report.find(".//sum-of-products").get("probability")
    assert f"{sets.min_cut_upper_bound():.6g}" == bound


@rows("Both refuse")
def test_files_that_are_no_model(scram, folder, files, outcome):
    paths = [folder / file for file in files]
    assert scram(*paths).returncode
    with pytest.raises(te.InputError, match=r"is not defined|not a model"):
        te.load(paths)

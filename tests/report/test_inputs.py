"""What a reviewer needs: every input with its source, the assumptions, and a title block."""

import re
from pathlib import Path

import pytest

import small_plants
import topevent as te
from report_pages import table, words
from topevent.cli import _run

pytestmark = pytest.mark.usefixtures("no_charts")

MODEL = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><event name="pump"/><event name="seal"/><event name="x"/>
<and><event name="y"/><house-event name="winter"/></and></or></define-gate>
<define-basic-event name="pump"><label>A pump</label><exponential>
<parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="seal"><Weibull><float value="12345.678"/><float value="2"/>
<float value="0"/><system-mission-time/></Weibull></define-basic-event>
<define-house-event name="winter"><constant value="true"/></define-house-event>
<define-parameter name="rate" unit="hours-1"><mul><float value="2"/>
<uniform-deviate><float value="1e-6"/><float value="3e-6"/></uniform-deviate></mul>
</define-parameter><define-parameter name="unused"><float value="1"/></define-parameter>
<define-CCF-group name="xy" model="beta-factor">
<members><basic-event name="x"/><basic-event name="y"/></members>
<distribution><float value="0.01"/></distribution><factor><float value="0.1"/></factor>
</define-CCF-group></define-fault-tree></opsa-mef>"""


def test_laws_parameters_and_lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.xml").write_text(MODEL)
    page = te.report("m.xml", times=1000)
    events = table(page, "events")
    assert list(events) == ["pump", "seal", "winter", "xy[all]", "xy[x]", "xy[y]"]
    written = "rate 4e-06; written as exponential(rate, mission-time)"
    assert events["pump"] == ["A pump", "Exponential", written, "0.003992", "m.xml, line 4"]
    assert events["seal"][1:3] == ["Weibull", "scale 12345.678, shape 2, start 0"]
    assert events["winter"][1:] == ["House event", "true", "1", "m.xml, line 8"]
    assert events["xy[x]"][2] == "probability 0.009; written as (1 − 0.1) × 0.01"
    assert table(page, "other-inputs") == {
        "rate": ["Parameter", "2 × uniform-deviate(1e-06, 3e-06) hours-1", "m.xml, line 9"],
        "xy": [
            "Common cause, beta-factor",
            "members x, y; each 0.01; factor 2: 0.1",
            "m.xml, line 12",
        ],
    }
    assumed = words(page, "assumptions")
    for fact in "but for the common-cause groups", "1 house event", "taken at its mean":
        assert fact in assumed
    assert "negations" not in assumed


def test_a_what_if_is_not_passed_off_as_the_files_value(examples):
    diagram = te.load(examples / "cooling-water.xml").compile()
    curve = te.Curve([0, 9000], [0, 0.5])
    page = te.report(diagram.what_if({"intake": curve}, renew={"pump-a": [100]}))
    events = table(page, "events")
    assert events["intake"][1:3] == ["Curve", "0 at time 0, 0.5 at time 9000"]
    assert events["pump-a"][2].partition("; ")[2].startswith("renewed at time 100")
    changed = [name for name, row in events.items() if row[-1] == "Changed by the what-if"]
    assert changed == ["intake", "pump-a"]


@pytest.mark.parametrize("as_top", [False, True])
@pytest.mark.parametrize("kind", ["JSInp", "MARD", "ftp"])
def test_each_line_of_a_plants_files_names_its_input(tmp_path, kind, as_top):
    path = small_plants.write(kind, small_plants.random_plant(1), tmp_path)
    page = te.report(path, top=te.load(path).sequences[0] if as_top else None)
    found = table(page, "events") | ({} if as_top else table(page, "other-inputs"))
    assert len([name for name in found if not re.fullmatch(r"E\d", name)]) == 1  # the initiator
    for name, (*_, source) in found.items():
        file, line = source.split(", line ")
        assert name in Path(file).read_text().split("\n")[int(line) - 1]


def test_the_title_block(examples, tmp_path):
    out = tmp_path / "report.html"
    title = ["--project", "Unit <2>", "--author", "Safety & risk", "--revision", "B"]
    assert _run(["report", str(examples / "cooling-water.xml"), *title, "-o", str(out)]) == 0
    page = out.read_text(encoding="utf-8")
    assert words(page, "title-block") == "Project Unit <2> Author Safety & risk Revision B"
    assert "Prepared by Safety & risk Checked by Approved by" in words(page, "signatures")
    assert 'id="title-block"' not in te.report(examples / "cooling-water.xml")
    with pytest.raises(te.InputError, match="the revision must be a text"):
        te.report(examples / "cooling-water.xml", revision=2)


def test_every_input_of_a_large_tree_is_listed():
    events = [te.Event(f"e{i}", 1e-6) for i in range(5200)]
    page = te.report(te.Model(te.Or("top", *events)))
    assert len(table(page, "events")) == 5200
    assert "These are only the first sheets." in words(page, "sheets")

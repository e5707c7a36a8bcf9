import hashlib
import math

import pytest

import topevent
from report_pages import words
from topevent import And, Event, Exponential, InputError, LimitError, Model, Not, Or, Periodic
from topevent._report import words as _words
from topevent.cli import _run

pytestmark = pytest.mark.usefixtures("no_charts")


def series():
    return Model(Or("top", Event("a", Exponential(0.003)), Event("b", Exponential(0.001))))


def test_findings_match_closed_forms():
    said = words(topevent.report(series(), times=500, limit=0.5))
    last = -math.expm1(-2)
    assert f"first reached at time {math.log(2) / 0.004:.6g}." in said
    assert f"probability is {last:.4f} at time 500." in said
    assert f"mean over the horizon is {1 - last / 2:.4f}." in said
    assert f"expected number of failures is {last:.4f}." in said
    assert "most sensitive to a and b." in said
    assert "2 events are single points of failure: a and b." in said
    assert "keeps it under the limit" in said
    assert "heuristic" in said
    assert "could not be made" not in said


def test_a_limit_that_is_never_reached_and_one_out_of_reach():
    assert "never reached" in words(topevent.report(series(), times=10, limit=0.5))
    said = words(topevent.report(series().compile().what_if({"a": 0.6}), times=10, limit=0.5))
    assert "already reached at the start" in said
    assert "does not keep the probability under" in said


def test_events_are_ranked_just_before_a_drop():
    model = Model(Or("top", Event("a", Periodic(1e-3, 100)), Event("b", 0)))
    page = topevent.report(model, times=150)
    assert "just before time 100." in words(page)
    assert "at time 100, the peak" in words(page)
    assert f"a {-math.expm1(-0.1):.4g} 1 " in words(page, "importance")


def test_subsystems_keep_a_what_if():
    a, b, c = (Event(name, 0.1) for name in "abc")
    diagram = Model(Or("top", And("left", a, b), And("right", b, Or(a, c)))).compile()
    said = words(topevent.report(diagram.what_if({"b": 0.5})))
    assert "likeliest gate under the top is right." in said
    assert "probability is 0.09500, against 0.05000 for left." in said


def test_a_tree_with_no_probabilities_says_so():
    page = topevent.report(Model(And("top", Event("a"), Event("b"))), limit=0.1)
    assert "the plan included. The model gives no probability for 'a', 'b'." in words(page, "gaps")
    assert "a 0.5000 b 0.5000" in words(page, "importance")
    assert "1 with 2 events" in words(page, "cuts")


def test_an_undefined_figure_is_said():
    model = Model(And("top", Event("a", Exponential(1e-3)), Not(Event("b", Exponential(1e-3)))))
    assert "expected number of failures" in words(topevent.report(model, times=10), "gaps")
    page = topevent.report(Model(And("top", Event("a", 0), Event("b", 0))))
    assert "undefined" in words(page, "importance").partition("With Q")[0]


def test_a_limit_on_memory_is_said(monkeypatch):
    def refuse(*_):
        raise LimitError("it does not fit")

    monkeypatch.setattr(topevent.Diagram, "_unions", refuse)
    monkeypatch.setattr(topevent.Diagram, "cut_sets", refuse)
    gaps = words(topevent.report(series()), "gaps")
    assert "Fussell-Vesely importance. It does not fit." in gaps
    assert "Minimal cut sets. It does not fit." in gaps


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limit": 2}, "limit"),
        ({"limit": "low"}, "limit"),
        ({"times": 0}, "horizon"),
        ({"times": [-1, 5]}, "0 or more"),
        ({"visit_cost": 5}, "needs a limit"),
        ({"limit": 0.5, "times": 500, "costs": {"nosuch": 1}}, "nosuch"),
        ({"fmea": "sheet.csv"}, "must be a ranking"),
        ({"top": "nosuch"}, "nosuch"),
    ],
)
def test_a_bad_argument_writes_nothing(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        topevent.report(series(), tmp_path / "report.html", **options)
    assert list(tmp_path.iterdir()) == []


def test_the_command_records_what_it_was_given(examples, tmp_path):
    model, sheet = examples / "cooling-water.xml", examples / "rpn-ten-point.csv"
    out = tmp_path / "report.html"
    command = ["report", model, "--times", "0:8760:50", "--limit", "0.005", "--fmea", sheet]
    command = [
        str(word) for word in [*command, "--method", "rpn", "--force", "intake=0", "-o", out]
    ]
    assert _run(command) == 0
    page = out.read_text(encoding="utf-8")
    audit = words(page, "audit")
    for path in model, sheet:
        assert hashlib.sha256(path.read_bytes()).hexdigest() in audit
    for fact in "--limit 0.005", "--method rpn", "intake=0", f"topevent {topevent.__version__}":
        assert fact in audit
    assert topevent.fmea.rpn(sheet).items[0] in words(page)
    assert _run(command) == 0
    assert out.read_text(encoding="utf-8") == page


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["-o", "report.pdf"], "HTML"),
        (["--fmea", "sheet.csv"], "--method"),
        (["--method", "rpn"], "--fmea"),
        (["--top", "a", "--top", "b"], "one top event"),
    ],
)
def test_the_command_refuses(examples, tmp_path, monkeypatch, capsys, more, message):
    monkeypatch.chdir(tmp_path)
    assert _run(["report", str(examples / "cooling-water.xml"), "-o", "r.html", *more]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_an_input_is_not_overwritten(examples, tmp_path):
    path = tmp_path / "model.xml"
    path.write_bytes((examples / "cooling-water.xml").read_bytes())
    with pytest.raises(InputError, match="it is an input"):
        topevent.report(path, path)


def test_a_warning_reaches_both_the_caller_and_the_page():
    with pytest.warns(topevent.InputWarning, match="no cost is given for 'b'"):
        page = topevent.report(series(), times=500, limit=0.5, costs={"a": 5})
    assert "no cost is given for 'b'" in words(page, "warnings")


def test_near_certainty_is_not_rounded_to_it():
    assert _words.number(1 - 2.5e-7) == "0.999999750"


def test_a_what_if_from_python_is_stated():
    diagram = Model(Or("top", Event("a", 0.1), Event("b", 0.2))).compile()
    assert "other laws for" in topevent.report(diagram.what_if({"a": 1}))
    assert "What if" not in topevent.report(diagram)

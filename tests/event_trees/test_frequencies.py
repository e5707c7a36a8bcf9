"""A sequence whose frequency may pass 1, against closed forms."""

import json

import numpy as np
import pytest

import topevent as te
from event_tree_text import end, factor, fork, formula, tag, tree, written
from topevent._engine import solver
from topevent.cli import _run

Q = 1 - 0.9 * 0.8  # of a or b
EITHER = tag("collect-formula", tag("or", tag("event", name="a"), tag("event", name="b")))
BODY = EITHER + end("S")


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def number(value):
    return tag("float", value=value)


def often(frequency, body=BODY):
    start = tag("define-initiating-event", tag("frequency", frequency), name="I", event_tree="T")
    return start + tree(body, initiator="")


@pytest.fixture
def path(tmp_path):
    return written(tmp_path, often(number(30)))


def test_what_is_scaled_and_what_is_not(path):
    diagram = te.load(path).compile()
    assert diagram.probability() == close(30 * Q)
    assert diagram.what_if({"a": 1}).probability([0, 1]) == close([30, 30])
    found = diagram.importance()
    assert found.probability == close(30 * Q)
    assert found.birnbaum == close([24, 27])
    assert found.structural == close([0.5, 0.5])
    assert found.criticality == close([0.08 / Q, 0.18 / Q])
    assert found.raw == close([1 / Q, 1 / Q])
    assert found.rrw == close([Q / 0.2, Q / 0.1])
    for measure in ("diagnostic", "fussell_vesely", "fussell_vesely_upper_bound"):
        assert getattr(found, measure) == close([0.1 / Q, 0.2 / Q])


def test_cut_sets(path):
    sets = te.load(path).compile().cut_sets()
    assert sets.most_probable(1) == [(("b",), close(6), close(0.2 / Q))]
    assert [sets.where(cutoff=x).count for x in (0.5, 3, 3.1, 6, 7, 31)] == [2, 2, 1, 1, 0, 0]
    assert sets.rare_event_approximation() == close(9)
    assert sets.min_cut_upper_bound() == close(30 * Q)


def test_bounds_and_estimates(path):
    model = te.load(path)
    bounds, estimate = model.bounds(), model.estimate()
    for found in (bounds, estimate):
        assert found.lower < 30 * Q < found.upper
        assert (found.lower, found.probability, found.upper) == close([30 * Q] * 3, 1e-9)
    for measure, expected in {"birnbaum": [24, 27], "structural": [0.5] * 2, "raw": 1 / Q}.items():
        assert np.allclose(bounds.importance(measure), expected, 1e-9, 0)
    assert [cut.probability for cut in bounds.cut_sets(cutoff=4)] == close([6])
    assert {e.event: e.birnbaum for e in estimate.leading_events} == close({"a": 24, "b": 27})


def test_an_uncertain_frequency_is_drawn_and_not_clipped(tmp_path):
    drawn = tag("uniform-deviate", number(10), number(50))
    spread = te.load(written(tmp_path, often(drawn))).compile().uncertainty(8000, seed=3)
    assert spread.quantile([0.01, 0.5, 0.99]) / Q == close([10.4, 30, 49.6], 0.02)
    assert spread.importance("birnbaum").samples[:, 0] == close(spread.samples * 0.8 / Q)


def test_a_horizon(tmp_path):
    law = tag("exponential", number(1e-3), tag("system-mission-time"))
    events = tag("model-data", *(tag("define-basic-event", law, name=name) for name in "xy"))
    body = formula("x") + formula("y", False) + end("S")
    horizon = te.load(written(tmp_path, events, often(number(40), body))).compile().horizon(3000)
    assert (horizon.peak, horizon.peak_time) == (close(10, 1e-9), close(1000 * np.log(2), 1e-3))
    assert horizon.mean == close(40 * ((1 - np.exp(-3)) / 3 - (1 - np.exp(-6)) / 6), 1e-9)
    assert horizon.first_time(7.5) == close(-1000 * np.log(0.75), 1e-9)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (factor(2) + end("S"), 2),
        (fork(factor(0.6) + end("S"), factor(0.6) + end("S")), 1.2),
        (fork(*(formula("a", x) + factor(5 - 3 * x) + end("S") for x in (0, 1))), 4.7),
        (factor(3) + factor(tag("div", tag("system-mission-time"), number(17520))) + end("S"), 1.5),
    ],
)
def test_collected_expressions_may_pass_one(tmp_path, body, expected):
    assert te.load(written(tmp_path, tree(body))).compile().probability() == close(expected)


@pytest.mark.parametrize(
    "ask",
    [
        lambda d: d.reliability(),
        lambda d: d.plan(0.5),
        lambda d: d.horizon().sil,
        lambda d: d.horizon().pfh,
        lambda d: d.horizon().expected_failures,
        lambda d: d.failure_frequency(),
        lambda d: d.failure_shares(),
        lambda d: d.mean_time_to_failure(),
    ],
)
def test_what_needs_a_probability_is_refused(path, ask):
    with pytest.raises(te.InputError, match="'S' is a frequency, not a probability"):
        ask(te.load(path).compile())


def test_commands(path, capsys):
    def run(command, *words):
        assert _run([command, str(path), *words]) == 0
        return capsys.readouterr().out

    assert "Frequency at time 8760: 8.40000e+00" in run("analyze")
    assert "Exact frequency at time 8760: 8.40000e+00" in run("cutsets")
    assert "so it has no SIL band" in run("analyze", "--summary")
    for words in (["analyze"], ["analyze", "--estimate"], ["cutsets"]):
        (result,) = json.loads(run(*words, "--format", "json"))["results"]
        assert (result["scale"], np.ravel(result["probability"])) == (30, close([8.4]))
    assert _run(["analyze", str(path), "--sil"]) == 2
    assert "The top is a frequency" in te.report(path)


def test_outcomes_and_their_end_states(tmp_path):
    def consequence(name, sequence):
        parts = tag("initiating-event", name="I"), tag("sequence", name=sequence)
        return tag("define-consequence", *parts, name=name)

    def group(name, sort, member):
        return tag("define-consequence-group", tag(sort, name=member), name=name)

    start = tag("define-initiating-event", tag("frequency", number(3)), name="I", event_tree="T")
    body = fork(factor(2) + end("S"), end("R"), end("g"))
    ends = [consequence("melt", "S"), consequence("OK", "R"), consequence("slip", "X")]
    ends += [group("any", "consequence-group", "CD"), group("CD", "consequence", "melt")]
    path = written(tmp_path, start, tree(body, initiator="", sequences="SRg"), *ends)
    with pytest.warns(te.InputWarning, match="'slip' is the end state of nothing"):
        outcomes = te.load(path)._graph.outcomes
    assert [(o.name, o.end_state, o.other_states) for o in outcomes] == [
        ("S", "CD", ("melt", "any")),
        ("R", "OK", ()),
        ("I.g", "g", ()),
    ]
    (share,) = outcomes[0].shares
    assert (share.initiator, share.frequency.value, share.factor.value) == ("I", 3, 2)


def test_a_frequency_with_no_whole_diagram(tmp_path, monkeypatch):
    monkeypatch.setattr(solver, "_EASY_STEPS", 0)
    monkeypatch.setattr(solver, "_WORTH", ())
    a, b, c, tiny = (tag("event", name=name) for name in ("a", "b", "c", "tiny"))
    rare = tag("and", tiny, tag("or", a, c), tag("or", b, c))
    body = tag("collect-formula", tag("or", tag("and", a, b), tag("and", b, c), rare)) + end("S")
    data = tag("model-data", tag("define-basic-event", number(1e-20), name="tiny"))
    found = te.load(written(tmp_path, data, often(number(300), body))).bounds()
    assert found.method == "bounds"
    assert found.lower <= 60 * (1 - 0.9 * 0.65) <= found.upper <= found.lower * (1 + 1e-9)
    assert np.allclose(np.array(found.importance())[:, :3], [39, 124.5, 54], 1e-9, 0)
    assert found.cut_sets(cutoff=7) == [(("b", "c"), close(21), close(21 / 24.9, 1e-9))]
    assert found.cut_sets(cutoff=301) == []

"""`analyze --estimate` in each format."""

import csv
import math

import pytest

from topevent._base import _core

TRUTH = 0.5 * (1 - 0.75 * math.exp(-1))


def test_json_tells_an_estimate_from_an_exact_result(cli, pumps):
    words = ("analyze", pumps, "--time", 1000, "--format", "json")
    assert cli(*words).results[0]["method"] == "exact"
    (found,) = cli(*words, "--estimate", "--seed", 2).results
    assert (found["method"], found["seed"], found["reliable"]) == ("estimate", 2, [True])
    assert found["lower"][0] < TRUTH < found["upper"][0]
    assert found["leading_events"][0]["event"] == "power"


def test_table_and_plot(cli, pumps, tmp_path):
    plot = tmp_path / "band.svg"
    out = cli("analyze", pumps, "--estimate", "--times", "0:1000:3", "--plot", plot).out
    assert "An estimate, not an exact result" in out
    assert f"{TRUTH:.5e}" in out
    assert "95% confidence interval" in plot.read_text()


def test_an_unreliable_estimate_says_so(cli, pumps, monkeypatch):
    monkeypatch.setattr(_core.Reduced, "estimate", lambda *_: (1e-5, 1e-9, 9999, 50, False, []))
    run = cli("analyze", pumps, "--estimate")
    assert "Unreliable: do not use this estimate" in run.out
    assert "is not reliable" in run.err


def test_the_table_leaves_out_what_only_seems_to_matter(cli, pumps, monkeypatch):
    """At 2.1 standard errors an interval misses 0, but one of three does so by chance."""
    events = [(0, 0.5, 0.01, 0.5, 0.01), (1, -0.021, 0.01, -0.021, 0.01), (2, 0.0, 0.01, 0.0, 0.01)]
    found = (0.1, 1e-5, 9999, 5000, True, events)
    monkeypatch.setattr(_core.Reduced, "estimate", lambda *_: found)
    out = cli("analyze", pumps, "--estimate").out
    assert "5.000e-01" in out
    assert "-2.100e-02" not in out
    assert "The importance of 2 more events is lost in sampling noise." in out
    (result,) = cli("analyze", pumps, "--estimate", "--format", "json").results
    assert len(result["leading_events"]) == 3


def test_csv_under_a_what_if(cli, pumps):
    words = ("--times", "0:1000:2", "--force", "power=1", "--importance", "birnbaum")
    out = cli("analyze", pumps, "--estimate", "--format", "csv", *words).out
    first, *_, last = csv.DictReader(out.splitlines())
    assert (first["event"], first["method"], last["what_if"]) == ("", "estimate", "force power=1")
    assert float(last["lower"]) < 2 * TRUTH < float(last["upper"])


@pytest.mark.parametrize(
    "words",
    [
        "--estimate --summary",
        "--estimate --limit 0",
        "--estimate --importance raw",
        "--precision 0.1",
    ],
)
def test_options_that_do_not_go_together(cli, pumps, words):
    outcome = cli("analyze", pumps, *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert "--estimate" in outcome.err

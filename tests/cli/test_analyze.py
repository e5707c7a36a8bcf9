import csv
import io
import json
import math

import numpy as np
import pytest

from topevent._analysis.importance import MEASURES
from topevent._engine.compile import ORDERINGS


def exact(t):
    return 0.5 * (1 - 0.75 * np.exp(-np.asarray(t) / 1000))


def close(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def test_json_has_the_documented_shape(cli, pumps):
    words = ["--times", "0:1000:3", "--importance", "birnbaum", "--format", "json"]
    (result,) = cli("analyze", pumps, *words).results
    assert result["top"] == "top"
    assert result["times"] == [0, 500, 1000]
    assert result["probability"] == close(exact([0, 500, 1000]))
    birnbaum = result["importance"]["birnbaum"]
    assert birnbaum["a"] == close([0.375] * 3)
    assert birnbaum["b"] == close(0.5 * np.exp([0, -0.5, -1]))
    assert result["labels"] == {"top": "No flow", "a": "Pump A fails"}


def test_the_default_time_is_the_mission_time(cli, pumps):
    (result,) = cli("analyze", pumps, "--format", "json").results
    assert result["times"] == [8760]
    assert result["probability"] == close([exact(8760)])


def test_json_spells_infinite_and_undefined(cli, write_model):
    model = write_model({"x": "and a b", "y": "and a NaN"}, {"a": 0.5, "b": 0.5, "NaN": 0})
    x, y = cli("analyze", model, "--importance", "all", "--format", "json").results
    assert tuple(x["importance"]) == MEASURES
    assert x["importance"]["rrw"] == {"a": ["inf"], "b": ["inf"]}
    assert y["importance"]["raw"] == {"a": [None], "NaN": ["inf"]}


def test_long_json_and_csv_hold_the_same_numbers(cli, pumps):
    words = ["analyze", pumps, "--times", "0:1000:70000", "--importance", "birnbaum", "--format"]
    (result,) = cli(*words, "json").results
    np.testing.assert_allclose(result["probability"], exact(result["times"]), rtol=1e-12)
    header, *rows = csv.reader(io.StringIO(cli(*words, "csv").out))
    assert header == ["top", "time", "probability", "event", "birnbaum"]
    assert len(rows) == 3 * 70_000
    for_b = np.array([[row[1], row[2], row[4]] for row in rows if row[3] == "b"], dtype=float)
    columns = [result["times"], result["probability"], result["importance"]["birnbaum"]["b"]]
    np.testing.assert_array_equal(for_b.T, columns)


def test_csv_leaves_undefined_empty(cli, write_model):
    model = write_model({"top": "and a b"}, {"a": 0.5, "b": 0})
    out = cli("analyze", model, "--time", "1", "--importance", "raw", "--format", "csv").out
    assert out == "top,time,probability,event,raw\ntop,1.0,0.0,a,\ntop,1.0,0.0,b,inf\n"


def test_tops_are_taken_in_the_order_given(cli, pumps):
    out = cli("analyze", pumps, "--top", "pumps", "--top", "top", "--time", 0, "--format", "csv")
    assert out.out == "top,time,probability\npumps,0.0,0.25\ntop,0.0,0.125\n"


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_engine_options_keep_the_answer(cli, pumps, ordering):
    words = ["--ordering", ordering.upper(), "--sift", "--threads", 1, "--max-memory", "200MB"]
    (result,) = cli("analyze", pumps, *words, "--format", "json").results
    assert result["probability"] == close([exact(8760)])


def test_table_ranks_by_the_first_measure(cli, pumps):
    assert cli("analyze", pumps, "--time", 0, "--importance", "Birnbaum,rrw").out.splitlines() == [
        "Top event top: No flow",
        "Probability at time 0: 1.25000e-01",
        "",
        "Importance at time 0, ranked by Birnbaum",
        "",
        "  Rank  Event     Birnbaum          RRW  Label",
        "     1  b      5.00000e-01          inf",
        "     2  a      3.75000e-01  1.00000e+00  Pump A fails",
        "     3  power  2.50000e-01          inf",
    ]


def test_a_long_sweep_is_summarised(cli, pumps):
    words = ["--times", "0:1200:12001", "--importance", "birnbaum", "--rows", 1]
    out = cli("analyze", pumps, *words).out
    lines = [line.split() for line in out.splitlines()]
    assert ["100", f"{exact(100):.5e}"] in lines
    assert ["1200", f"{exact(1200):.5e}", "peak"] in lines
    assert ["1", "power", f"{2 * exact(1200):.5e}"] in lines
    assert "13 of 12,001 times shown" in out
    assert "at time 1200 (the last)" in out
    assert "1 of 3 events shown" in out


def test_a_peak_between_the_shown_times_is_added(cli, write_model):
    wears = '<exponential><float value="1"/><system-mission-time/></exponential>'
    model = write_model({"top": "and a ok", "ok": "not b"}, {"a": wears, "b": wears})
    out = cli("analyze", model, "--times", "0:12:12001", "--importance", "birnbaum").out
    assert [f"{math.log(2):.3f}", "2.50000e-01", "peak"] in map(str.split, out.splitlines())
    assert "ranked by the size of Birnbaum" in out


def test_near_certainty_the_reliability_is_shown(cli, pumps):
    out = cli("analyze", pumps, "--top", "pumps", "--time", 50_000).out
    assert f"Reliability at time 50000: {0.75 * math.exp(-50):.5e}" in out


def test_labels_stay_text(cli, write_model):
    label = "[bold]x[/bold] \x9b2J\u202e\n two"
    model = write_model({"top": "or a b"}, {"a": 0.1, "b": 0.1}, {"top": label, "a": label})
    out = cli("analyze", model, "--importance", "raw").out
    assert out.count(r"[bold]x[/bold] \x9b2J\u202e two") == 2
    assert out.isascii()


def test_verbose_goes_to_standard_error(cli, pumps):
    outcome = cli("analyze", pumps, "--verbose", "--format", "json")
    assert json.loads(outcome.out)["results"]
    assert "3 events and 2 gates" in outcome.err
    assert "kernel" in outcome.err


def test_a_fault_tree_beside_event_trees(cli, shared):
    model = shared / "pwr" / "LLOCA.xml"
    (result,) = cli("analyze", model, "--top", "FT42.TOP", "--format", "json").results
    assert result["probability"] == close([0.0049737999])


def test_too_much_importance_is_a_limit_except_in_a_table(cli, pumps):
    words = ["--times", "0:1:1000000", "--importance", "all", "--max-memory", "100MB"]
    status, out, err = cli("analyze", pumps, *words, "--format", "json")
    assert (status, out) == (3, "")
    assert "--max-memory" in err
    assert cli("analyze", pumps, *words).status == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--times 0:10", "START:STOP:COUNT"),
        ("--times 0:ten:3", "'ten' is not a number"),
        ("--times 10:0:3", "before START"),
        ("--times 0:10:0", "whole number"),
        ("--times 0:10:2.5", "not a step"),
        ("--times 0:10:nan", "whole number"),
        ("--times 0:10:1", "both ends"),
        ("--times 0:inf:3", "finite"),
        ("--times 0:10:1e18", "limit of 20,000,000"),
        ("--time -1", "not negative"),
        ("--time nan", "finite"),
        ("--time 0:1:2", "--times 0:1:2"),
        ("--time 1 --times 0:1:2", "not allowed with"),
        ("--importance birnbam", "birnbaum"),
        ("--ordering best", "dfs"),
        ("--threads 0", "whole number"),
        ("--max-memory plenty", "plenty"),
        ("--top pumsp", "pumps"),
        ("missing.xml", "missing.xml"),
    ],
)
def test_bad_arguments_are_explained(cli, pumps, words, cause):
    status, out, err = cli("analyze", pumps, *words.split())
    assert (status, out) == (2, "")
    assert err.startswith("error: ")
    assert cause in err


@pytest.mark.parametrize("words", ["analyze", "analyze --estimate", "cutsets"])
def test_a_table_states_a_scale_only_where_it_means_something(cli, tmp_path, words):
    path = tmp_path / "plant.ftp"
    path.write_text(
        "TOP + S1 S2\nS1 * TRIP A\nS2 * LEAK B\nENDTREE\nPROCESS TOP\nIMPORT\n"
        "27 TRIP I\n0.1 LEAK I\n0.03 A\n0.01 B\n*XEQ\n"
    )
    summed = cli(*words.split(), path, "--top", "TOP").out
    assert "TOP is a frequency: the sum over its initiators.\n" in summed
    assert "8.11000e-01" in summed
    assert "e+1" not in summed
    alone = cli(*words.split(), path, "--top", "S1").out
    assert "S1 is a frequency: 27 times a probability.\n" in alone


def test_a_summary_calls_a_frequency_a_frequency(cli, tmp_path):
    path = tmp_path / "plant.ftp"
    path.write_text(
        "TOP + S1 S2\nS1 * TRIP G\nS2 * LEAK B\nG + A B\nENDTREE\nPROCESS TOP\nIMPORT\n"
        "27 TRIP I\n0.1 LEAK I\n0.03 A\n0.01 B\n*XEQ\n"
    )
    summed = cli("analyze", path, "--top", "TOP", "--summary").out
    assert "Mean frequency" in summed
    assert "Peak frequency" in summed
    assert "'TOP' is a frequency, not a probability, so" in summed
    assert "e+1" not in summed
    assert "Mean probability " in cli("analyze", path, "--top", "G", "--summary").out
    both = cli("analyze", path, "--top", "S1", "--top", "G", "--summary").out
    assert "Peak frequency or probability" in both

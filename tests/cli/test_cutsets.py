import csv
import io
import subprocess
import sys

import pytest

import topevent


@pytest.fixture
def model(write_model):
    """Q = 0.314, from the sets {c} and {a, b}."""
    return write_model({"top": "or c both", "both": "and a b"}, {"a": 0.1, "b": 0.2, "c": 0.3})


def rows(outcome):
    assert outcome.status == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_json(cli, model):
    (result,) = cli("cutsets", model, "--approximations", "--format", "json").results
    assert (result["count"], result["count_by_order"]) == (2, {"1": 1, "2": 1})
    assert result["single_points"] == ["c"]
    assert [result["probability"], result["min_cut_upper_bound"]] == pytest.approx([0.314] * 2)
    assert result["rare_event_approximation"] == pytest.approx(0.32)
    assert result["sets"] == [
        {"events": ["c"], "probability": 0.3, "share": pytest.approx(0.3 / 0.314)},
        {
            "events": ["a", "b"],
            "probability": pytest.approx(0.02),
            "share": pytest.approx(0.02 / 0.314),
        },
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], ["c", "a;b"]),
        (["--limit", 1], ["c"]),
        (["--max-order", 1], ["c"]),
        (["--cutoff", 0.02], ["c", "a;b"]),
        (["--cutoff", 0.5], []),
        (["--containing", "a", "--containing", "b"], ["a;b"]),
    ],
)
def test_limits(cli, model, options, expected):
    listed = rows(cli("cutsets", model, *options, "--format", "csv"))
    assert [row["events"] for row in listed] == expected
    (result,) = cli("cutsets", model, *options, "--format", "json").results
    assert [";".join(cut["events"]) for cut in result["sets"]] == expected
    assert (result["total_count"], result["single_points"]) == (2, ["c"])
    assert cli("cutsets", model, *options).status == 0


def test_counts_alone(cli, model):
    assert cli("cutsets", model, "--count", "--format", "csv").out == (
        "top,order,count\ntop,1,1\ntop,2,1\n"
    )
    assert "sets" not in cli("cutsets", model, "--count", "--format", "json").results[0]
    assert "Rank" not in cli("cutsets", model, "--count", "-v").out


def test_the_time_decides_the_rank(cli, pumps):
    for time, first in ((1, "b;power"), (5000, "a;power")):
        (row,) = rows(cli("cutsets", pumps, "--limit", 1, "--time", time, "--format", "csv"))
        assert row["events"] == first
    assert "1 more not shown" in cli("cutsets", pumps, "--limit", 1).out


def test_prime_implicants(cli, write_model):
    path = write_model({"top": "xor a b"}, {"a": 0.1, "b": 0.2})
    listed = rows(cli("cutsets", path, "--prime-implicants", "--format", "csv"))
    chances = {row["events"]: float(row["probability"]) for row in listed}
    assert chances == pytest.approx({"a;not b": 0.08, "not a;b": 0.18})


def test_without_probabilities(cli, write_model):
    path = write_model({"top": "or c both", "both": "and a b"}, {"a": "", "b": "", "c": 0.3})
    outcome = cli("cutsets", path, "--limit", 1, "--format", "json")
    assert "by order" in outcome.err
    assert outcome.results[0]["sets"] == [{"events": ["c"], "probability": None, "share": None}]
    assert "a, b" in cli("cutsets", path).out
    assert [r["probability"] for r in rows(cli("cutsets", path, "--format", "csv"))] == ["", ""]
    assert cli("cutsets", path, "--cutoff", 0.1)[:2] == (2, "")


@pytest.mark.parametrize(
    "options", ["--cutoff 2", "--cutoff x", "--containing z", "--count --limit 2", "--time -1"]
)
def test_bad_options(cli, model, options):
    assert cli("cutsets", model, *options.split())[:2] == (2, "")


@pytest.mark.parametrize("form", ["csv", "json"])
def test_billions_of_sets_are_streamed(shared, form):
    path = shared / "aralia" / "static" / "das9209.xml"
    words = [sys.executable, "-m", "topevent", "cutsets", path, "--format", form]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        lines = {process.stdout.readline() for _ in range(1000)}
        process.stdout.close()
        assert (len(lines), process.wait(30)) == (1000, 0)


def test_fussell_vesely_and_its_bound(cli, model):
    words = ("analyze", model, "--importance", "all,fussell-vesely-upper-bound")
    importance = cli(*words, "--format", "json").results[0]["importance"]
    assert importance["fussell_vesely"]["a"] == pytest.approx([0.02 / 0.314])
    assert importance["fussell_vesely_upper_bound"]["c"] == pytest.approx([0.3 / 0.314])
    assert "Fussell-Vesely upper bound" in cli(*words).out
    assert "bound" not in cli("analyze", model, "--importance", "all").out


def test_fussell_vesely_that_does_not_fit(cli, shared):
    path = shared / "aralia" / "static" / "edfpa14p.xml"
    words = ("analyze", path, "--max-memory", "40MB", "--format", "json", "--importance")
    outcome = cli(*words, "all")
    assert "warning: fussell_vesely is left out" in outcome.err
    assert len(outcome.results[0]["importance"]) == 6
    status, out, err = cli(*words, "all,fussell_vesely")
    assert (status, out) == (3, "")
    assert "fussell_vesely_upper_bound" in err
    assert cli(*words, "fussell_vesely_upper_bound").results[0]["importance"]


def test_csv_where_only_one_top_has_fussell_vesely(cli, model, monkeypatch):
    unions = topevent.Diagram._unions

    def refuse_top(diagram, threads):
        if diagram.top == "top":
            raise topevent.LimitError("too large")
        return unions(diagram, threads)

    monkeypatch.setattr(topevent.Diagram, "_unions", refuse_top)
    tops = ("--top", "top", "--top", "both")
    listed = rows(cli("analyze", model, *tops, "--importance", "all", "--format", "csv"))
    assert [row["fussell_vesely"] for row in listed] == ["", "", "", "1.0", "1.0"]
    assert [float(row["raw"]) for row in listed[3:]] == pytest.approx([10, 5])


@pytest.mark.parametrize(
    ("formula", "singles", "said"),
    [
        ("xor a b", ["a", "b"], "Each causes the top if no other event occurs."),
        ("imply a b", [], "The top occurs with no failure, so"),
        ("or a b", ["a", "b"], "2 prime implicants"),
    ],
)
def test_single_points_beside_prime_implicants(cli, write_model, formula, singles, said):
    words = ("cutsets", write_model({"top": formula}, {"a": 0.1, "b": 0.2}), "--prime-implicants")
    assert cli(*words, "--format", "json").results[0]["single_points"] == singles
    table = " ".join(cli(*words).out.split())
    assert f"Single points of failure: {', '.join(singles) or 'none'} {said}" in table

import csv
import io
import json
import subprocess
import sys
from decimal import Decimal

import pytest

from topevent import orderings
from topevent.cli import _run


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words, status=0):
        found = _run(list(map(str, words)))
        out, err = capsys.readouterr()
        assert found == status, err
        return err if status else out

    return call


def sums(path, n):
    """(x0 + y0)(x1 + y1)...: in that order, 2n nodes and 2^n paths."""
    ors = "".join(f'<or><event name="x{i}"/><event name="y{i}"/></or>' for i in range(n))
    events = "".join(
        f'<define-basic-event name="{letter}{i}"><float value="0.5"/></define-basic-event>'
        for i in range(n)
        for letter in "xy"
    )
    path.write_text(
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and>{ors}</and>'
        f"</define-gate>{events}</define-fault-tree></opsa-mef>"
    )
    return path


def test_each_file_is_a_model_in_every_format(cli, tmp_path):
    words = "orderings", sums(tmp_path / "a.xml", 3), sums(tmp_path / "b.xml", 70)
    document = json.loads(cli(*words, "--ordering", "dfs", "--format", "json"))
    found = [(r["tree"], r["nodes"], r["paths"]) for r in document["results"]]
    assert found == [("a", 6, 8), ("b", 140, 2**70)]
    assert document["summary"][0]["wins"] == 2
    rows = list(csv.DictReader(io.StringIO(cli(*words, "--ordering", "dfs", "--format", "csv"))))
    assert (int(rows[1]["paths"]), rows[1]["best"]) == (2**70, "true")
    assert float(rows[0]["probability"]) == 0.75**3
    table = cli(*words, "--shuffles", 2)
    assert "1.18059e+21" in table
    assert "Summary of 2 trees" in table


def test_a_count_of_thousands_of_digits(cli, tmp_path):
    words = "orderings", sums(tmp_path / "a.xml", 15_000), "--ordering", "dfs", "--by", "paths"
    document = json.loads(cli(*words, "--format", "json"), parse_int=Decimal)
    assert document["results"][0]["paths"] == 2**15_000


def test_saved_orders_are_compared_and_budgets_are_rows(cli, tmp_path):
    model = sums(tmp_path / "a.xml", 20)
    cli("orderings", model, "--ordering", "dfs", "--save-orders", "saved")
    orderings.save_order(sorted(orderings.load_order("saved/a.dfs.json")), "bad.json")
    words = "orderings", model, "--ordering", "saved/a.dfs.json,bad.json", "--max-steps", "1e4"
    good, bad = json.loads(cli(*words, "--format", "json"))["results"]
    assert (good["nodes"], bad["nodes"], bad["status"]) == (40, None, "over_steps")
    assert "over the step budget" in cli(*words, "--shuffles", 1, "--plot", "some.svg")
    cli("orderings", model, "--ordering", "bad.json", "--max-steps", 10, "--plot", "none.svg")
    assert "1 over budget" in (tmp_path / "none.svg").read_text()
    assert cli("analyze", model, "--ordering", "saved/a.dfs.json") == cli("analyze", model)


@pytest.mark.parametrize(
    ("form", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_plot_takes_names_as_plain_text(cli, tmp_path, form, start):
    cli("orderings", sums(tmp_path / "$x^{$ 泵.xml", 2), "--plot", f"plot.{form}")
    assert (tmp_path / f"plot.{form}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--plot", "plot.gif"], ".png, .svg or .pdf"),
        (["--plot", "a.svg", "-o", "a.svg", "--format", "csv"], "both name a.svg"),
        (["--plot", "gone/plot.png"], "folder does not exist"),
        (["--ordering", "dsf"], "neither a saved order"),
        (["--ordering", "a.xml"], "not a saved order"),
        (["--save-orders", "a.xml"], "cannot make the folder"),
        (["--shuffles", "-1"], "whole number"),
        (["--top", "gone", "--plot", "plot.png"], "a: the model has no gate"),
    ],
)
def test_bad_input_leaves_no_file(cli, tmp_path, words, message):
    model = sums(tmp_path / "a.xml", 2)
    assert message in cli("orderings", model, "-o", "out.csv", *words, status=2)
    assert list(tmp_path.iterdir()) == [model]


def test_the_laboratory_and_matplotlib_load_on_use():
    code = """import sys, topevent
assert "topevent.orderings" not in sys.modules
assert topevent.orderings.compare and "matplotlib" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)

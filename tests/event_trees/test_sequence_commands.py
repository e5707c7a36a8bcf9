import csv
import json

import pytest

import topevent as te
from event_tree_text import end, factor, fork, formula, house, tree, written
from topevent.cli import _run

BODY = factor(0.5) + house(True) + fork(formula("g") + end("S"), formula("g", False) + end("R"))


@pytest.fixture
def run(tmp_path, capsys):
    path = written(tmp_path, tree(BODY))

    def call(command, *words):
        assert _run([command, str(path), *map(str, words)]) == 0
        return capsys.readouterr().out

    return call


def test_one_table_for_all_sequences(run):
    rows = [line.split() for line in run("analyze").splitlines()[2:]]
    assert rows == [["Sequence", "Probability"], ["S", "1.40000e-01"], ["R", "3.60000e-01"]]


def test_a_sequence_is_a_top(run):
    assert "S:factor" in run("cutsets", "--top", "S")
    assert "Birnbaum" in run("analyze", "--importance", "birnbaum")
    assert "3.60000e-01" in run("analyze", "--top", "R", "--summary")
    page = run("report", "--top", "S", "-o", "-")
    assert "S:factor" in page
    assert "What if" not in page


def test_orderings_takes_the_sequences_as_analyze_does(run):
    runs = json.loads(run("orderings", "--ordering", "dfs", "--format", "json"))["results"]
    assert {r["top"]: r["probability"] for r in runs} == pytest.approx({"S": 0.14, "R": 0.36})


def test_a_what_if_is_stated(run, tmp_path):
    curves = tmp_path / "curves.csv"
    curves.write_text("time,b\n0,0\n9000,0.5\n")
    words = "--curves", curves, "--force", "a=1", "--renew", "b@100"
    stated = f"curves {curves}; force a=1; renew b@100"
    assert run("analyze", *words).startswith(f"What if, not the model's own result: {stated}\n")
    assert stated in run("cutsets", *words)
    assert stated in run("report", "--top", "S", "-o", "-", *words).partition("</header>")[0]
    document = json.loads(run("analyze", "--format", "json", *words))
    assert [each["what_if"] for each in document["results"]] == [stated] * 2
    rows = csv.DictReader(run("analyze", "--format", "csv", *words).splitlines())
    assert [row["what_if"] for row in rows] == [stated] * 2
    assert "what_if" not in run("analyze", "--format", "json") + run("analyze", "--format", "csv")


def test_written_and_read_again(tmp_path):
    te.save(te.load(written(tmp_path, tree(BODY))), tmp_path / "again.xml")
    found = {k: d.probability() for k, d in te.load(tmp_path / "again.xml").compile_all().items()}
    assert found == pytest.approx({"S": 0.14, "R": 0.36}, rel=1e-12)

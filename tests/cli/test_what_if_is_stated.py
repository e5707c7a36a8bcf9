"""No output of a what-if can pass for the model's own result."""

import csv
import json

import pytest

FORCED = "--force", "b=0"
CAPTION = "What if, not the model's own result: force b=0"
COMMANDS = [["cutsets"], ["cutsets", "--count"], ["plan", "--limit", 0.49]]


@pytest.mark.parametrize("words", COMMANDS, ids=str)
def test_in_every_format(cli, pumps, words):
    def out(form, *more):
        return cli(*words, pumps, "--format", form, *more).out

    assert out("table", *FORCED).startswith(CAPTION + "\n")
    document = json.loads(out("json", *FORCED))
    assert document.get("results", [document])[0]["what_if"] == "force b=0"
    rows = csv.DictReader(out("csv", *FORCED).splitlines())
    assert {row["what_if"] for row in rows} == {"force b=0"}
    assert "what_if" not in out("json") + out("csv")
    assert "What if" not in out("table")


@pytest.mark.parametrize(
    "words",
    [
        ["analyze"],
        ["analyze", "--plot-kind", "tree"],
        ["analyze", "--uncertainty", 10],
        ["analyze", "--estimate", "--precision", 0.5],
        ["plan", "--limit", 0.49],
    ],
    ids=str,
)
def test_on_every_picture(cli, pumps, tmp_path, words):
    outcome = cli(*words, pumps, *FORCED, "--plot", tmp_path / "plot.svg")
    assert outcome.status == 0, outcome.err
    assert "own result: force b=0" in (tmp_path / "plot.svg").read_text(encoding="utf-8")

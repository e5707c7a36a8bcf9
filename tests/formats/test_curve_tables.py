import json
import math

import pandas as pd
import pytest

import topevent as te
from topevent.cli import _run

TREE = """name,kind,inputs,law,parameters
both,and,a b
other,or,c
a,event,,exponential,0.1
b,event,,constant,0.5
c,event,,linear,0.01
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree.csv").write_text(TREE)
    (tmp_path / "curves.csv").write_text("Time (d);a;b (%)\n0;0,1;10\n10;;20\n20;0,5;60\n")
    (tmp_path / "stranger.csv").write_text("time,z\n0,0.1\n")


def test_curves_skip_empty_cells():
    curves = te.read_curves("curves.csv")
    assert curves == {
        "a": te.Curve([0, 20], [0.1, 0.5]),
        "b": te.Curve([0, 10, 20], [0.1, 0.2, 0.6]),
    }
    frame = pd.DataFrame({"time": [0, 10, 20], "a": [0.1, None, 0.5]})
    assert te.read_curves(frame) == {"a": curves["a"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n0,0.1", "headed 'time'"),
        ("time,a\n5,0.1\n2,0.1", "line 3.*Sort"),
        ("time,a\n0,1.5", "line 2, column 'a'"),
        ("time,a,a\n0,0.1,0.2", "repeats"),
        ("time,a,b\n0,0.1,", "'b' is empty"),
    ],
)
def test_bad_curves(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(te.InputError, match=message):
        te.read_curves("bad.csv")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--curves curves.csv", [0.3 * 0.2, 0.1]),
        ("--curves curves.csv --force b=failed --force c=0", [0.3, 0]),
        ("--renew a@2 --renew a@7 --renew c@6", [0.5 * -math.expm1(-0.3), 0.04]),
    ],
)
def test_what_if_reaches_each_top(capsys, options, expected):
    assert _run(f"analyze tree.csv --time 10 --format json {options}".split()) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    assert [r["probability"][0] for r in results] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--force A=1", "Did you mean 'a'"),
        ("--force both=1", "no basic event"),
        ("--force a=2", "from 0 to 1"),
        ("--force a=1 --force a=0", "two values"),
        ("--renew a", "EVENT@TIME"),
        ("--renew a@inf", "not a time"),
        ("--curves stranger.csv", "no basic event 'z'"),
        ("--curves curves.csv --curves curves.csv", "already has"),
        ("--curves curves.csv --time 21", "says nothing of 21"),
    ],
)
def test_bad_what_if(capsys, options, message):
    try:
        status = _run(f"analyze tree.csv {options}".split())
    except SystemExit as stop:
        status = stop.code
    assert status == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("command", ["analyze", "cutsets", "orderings"])
def test_commands_pass_on_table_options(tmp_path, capsys, command):
    (tmp_path / "tree.csv").write_text(TREE.replace("kind", "porte"))
    assert _run([command, "tree.csv"]) == 2
    assert _run([command, "tree.csv", "--column", "kind=porte"]) == 0

"""Like options have like names and take like values, and older spellings go on working."""

import argparse
import json
import re
from importlib import import_module

import pytest

from topevent.cli._main import COMMANDS

# The command, the older spelling, the name, a value that changes the output, and the other words.
OLDER = [
    ("cutsets", "--limit", "--rows", "2", "cooling-water.xml"),
    ("cutsets", "--limit", "--rows", "2", "cooling-water.xml --format json"),
    ("cutsets", "--limit", "--rows", "2", "cooling-water.xml --format csv"),
    ("convert", "--to", "--format", "dot", "cooling-water.xml"),
    (
        "fmea",
        "--horizon",
        "--time",
        "720",
        "cooling-costs.csv --method cpn --model cooling-water.xml",
    ),
]
REQUIRED = {"plan": "--limit 0.1", "report": "-o out.html", "fmea": "--method rpn"}


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("cooling-water", "cooling-costs", "rpn-onshore", "wind-turbine"):
        assert cli("example", name, "-o", ".").status == 0
    return lambda line: cli(*line.split())


def options(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"topevent.cli._{command}").configure(parser)
    return {flag: action for action in parser._actions for flag in action.option_strings}


@pytest.mark.parametrize(("command", "old", "new", "value", "rest"), OLDER)
def test_an_older_spelling_gives_the_same_in_silence(run, command, old, new, value, rest):
    outcome = run(f"{command} {rest} {new} {value}")
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out != run(f"{command} {rest}").out
    assert run(f"{command} {rest} {old} {value}") == outcome
    assert run(f"{command} {rest} {old}={value}") == outcome


@pytest.mark.parametrize("command", COMMANDS)
def test_help_leaves_out_the_older_spellings_and_nothing_else(cli, command):
    shown = set(re.findall(r"(?<!\w)--?[a-z][\w-]*", cli(command, "--help").out))
    assert options(command).keys() - shown == {old for own, old, *_ in OLDER if own == command}


@pytest.mark.parametrize("command", COMMANDS)
def test_no_option_can_be_abbreviated(cli, command):
    """No release took an abbreviation, and so no new option can make a script ambiguous."""
    flags = options(command).keys()
    prefixes = sorted({flag[:end] for flag in flags for end in range(3, len(flag))} - flags)
    status, _, err = cli(command, "cooling-water", *REQUIRED.get(command, "").split(), *prefixes)
    assert status == 2
    assert f"unrecognized arguments: {' '.join(prefixes)}\n" in err


def test_a_name_stands_for_one_kind_of_value_in_every_command():
    kinds = {}
    for command in COMMANDS:
        for flag, action in options(command).items():
            if action.help != argparse.SUPPRESS and action.metavar:
                kinds.setdefault(flag, set()).add(action.metavar.removesuffix(",..."))
    mixed = {flag: found for flag, found in kinds.items() if len(found) > 1}
    assert mixed == {"-o": {"FILE", "PATH"}, "--output": {"FILE", "PATH"}}  # PATH may be a folder


@pytest.mark.parametrize(
    ("line", "one", "other"),
    [
        ("plan cooling-water.xml --limit 0.003 --format json", "--time 6000", "--times 0:6000:601"),
        ("cutsets wind-turbine.csv", "--rows all", "--rows 1e6"),
        ("cutsets cooling-water.xml --format json", "--rows ALL", "--rows 1e1"),
        (
            "cutsets cooling-water.xml --format json",
            "--containing pump-a,valve-b",
            "--containing pump-a --containing valve-b",
        ),
        (
            "analyze cooling-water.xml --format json",
            "--uncertainty 1e2 --seed 2e1",
            "--uncertainty 100 --seed 20",
        ),
        (
            "fmea rpn-onshore.csv --method rpn",
            "--scale WIND --ties Dense",
            "--scale wind --ties dense",
        ),
    ],
)
def test_two_ways_to_write_a_value(run, line, one, other):
    outcome = run(f"{line} {one}")
    assert outcome.status == 0
    assert outcome == run(f"{line} {other}")
    assert outcome.out != run(line).out


@pytest.mark.parametrize("command", ["analyze --uncertainty 2", "orderings --shuffles 1"])
def test_every_seed_is_a_whole_number_of_any_size(run, command):
    line = f"{command} cooling-water.xml --format json --seed"
    assert f'"seed":{10**30}' in run(f"{line} {10**30}").out
    for bad in ("-1", "1.5", "x"):
        assert "is not a whole number" in run(f"{line} {bad}").err


def test_a_name_with_a_comma_is_one_event(cli, tmp_path):
    path = tmp_path / "m.dft"
    path.write_text(
        'toplevel "t"; "t" or "a,b" "a" "b"; "a,b" prob=0.1; "a" prob=0.2; "b" prob=0.3;'
    )
    found = json.loads(cli("cutsets", path, "--containing", "a,b", "--format", "json").out)
    assert [cut["events"] for cut in found["results"][0]["sets"]] == [["a,b"]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cutsets cooling-water.xml --count --rows 2", "not allowed with"),
        ("cutsets cooling-water.xml --rows 0", "not a whole number from 1"),
        ("cutsets cooling-water.xml --rows 1e9", "not a whole number from 1"),
        ("plan cooling-water.xml --limit 0.1 --time 5 --times 0:5:2", "not allowed with"),
        ("plan cooling-water.xml --limit 0.1 --time 0:5:2", "write --times 0:5:2"),
        ("fmea rpn-onshore.csv --method rpn --horizon 5", "--time does not apply"),
        ("convert cooling-water.xml", "or --format FORMAT"),
    ],
)
def test_refusals(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err

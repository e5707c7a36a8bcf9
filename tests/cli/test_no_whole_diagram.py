"""`cutsets`, `report`, `fmea` and `plan` on small trees that are kept from their whole diagrams."""

import html
import json
import math
import random
import re
from collections import Counter

import pytest

import exact_cut_sets
import topevent
from topevent._engine import race, solver
from topevent.cli._shared import progress

EXPONENTIAL = '<exponential><float value="{}"/><system-mission-time/></exponential>'


@pytest.fixture
def hopeless(monkeypatch):
    """Call it, and no whole diagram is tried from then on."""

    def start(wide=False):
        def advance(self, *_):
            self.outlook = math.inf
            return False

        monkeypatch.setattr(solver.Solver, "_advance", advance)
        if wide:
            monkeypatch.setattr(race, "_FIRST_STEPS", 1)
            monkeypatch.setattr(race.Race, "_round", lambda *_: False)

    return start


@pytest.fixture
def tangled(write_model):
    def write(seed, negations=False, timed=False):
        rng = random.Random(seed)
        p = {f"e{i}": 10 ** -rng.uniform(0.5, 3) for i in range(10)}
        gates = {}
        for i in range(6):
            kind = rng.choice(["and", "or", "or", *["xor"] * negations])
            gates[f"g{i}"] = f"{kind} {' '.join(rng.sample([*p, *gates], 2 + (kind == 'or')))}"
        for i in range(3):
            gates[f"h{i}"] = f"and g{i} g{i + 3} {rng.choice([*p])}"
        gates["top"] = "or h0 h1 h2 lone"
        p["lone"] = 1e-6
        used = {name for formula in gates.values() for name in formula.split()}
        p = {name: value for name, value in p.items() if name in used}
        laws = {name: EXPONENTIAL.format(value / 8760) for name, value in p.items()}
        return write_model(gates, laws if timed else p), p

    return write


@pytest.fixture
def remote(write_model):
    """Both events of `far` are shared, and matter too little for the bounds to take them in."""
    gates = {
        "top": "or near left right",
        "near": "and a b",
        "far": "or x y",
        "left": "and far r1 x",
        "right": "and far r2 y",
    }
    return write_model(gates, {"a": 0.1, "b": 0.2, "x": 0.1, "y": 0.1, "r1": 1e-20, "r2": 1e-20})


def words(page):
    return html.unescape(re.sub(r"\s+", " ", re.sub(r"<[^>]*>", " ", page)))


@pytest.mark.parametrize("seed", range(12))
def test_cut_sets_are_the_enumerated_ones(cli, tangled, hopeless, seed):
    path, p = tangled(seed, negations=seed % 2)
    model = topevent.load(path)
    exact = model.compile().probability()
    sets = exact_cut_sets.cut_sets(model._flatten(None))
    chances = {cut: math.prod(map(p.get, cut)) for cut in sets}
    ranked = sorted(sets, key=chances.get, reverse=True)
    hopeless(wide=seed % 3 == 0)

    def run(*options):
        (found,) = cli("cutsets", path, "--format", "json", *options).results
        assert found["method"] == "bounds"
        assert found["lower"] <= exact <= found["upper"]
        assert found["single_points"] == sorted(cut[0] for cut in sets if len(cut) == 1)
        return found, [tuple(cut["events"]) for cut in found.get("sets", ())]

    found, listed = run("--limit", len(sets) - 1 or 1)
    assert listed == ranked[: len(sets) - 1 or 1]
    assert (found["total_count"], found["count"], found["count_by_order"]) == (None, None, None)
    assert found["sets"][0]["share"] == pytest.approx(chances[ranked[0]] / found["probability"])
    assert run("--limit", 1000)[0]["total_count"] == len(sets)

    cutoff = chances[ranked[len(sets) // 2]]
    above = ranked[: len(sets) // 2 + 1]
    found, listed = run("--cutoff", cutoff)
    assert sorted(listed) == sorted(above)
    assert (found["total_count"], found["count"]) == (None, len(above))
    assert run("--cutoff", cutoff, "--rows", "all")[1] == above
    counts = run("--cutoff", cutoff, "--count")[0]["count_by_order"]
    assert counts == Counter(str(len(cut)) for cut in above)
    event = above[-1][0]
    kept = [cut for cut in above if event in cut and len(cut) <= 3]
    found, listed = run("--cutoff", cutoff, "--containing", event, "--max-order", 3, "--limit", 1)
    assert (listed, found["count"]) == (kept[:1], len(kept))


@pytest.mark.parametrize(
    "options",
    [
        "cutsets --count",
        "cutsets --prime-implicants",
        "cutsets --approximations --limit 3",
        "cutsets --max-order 2",
        "cutsets --containing lone",
        "cutsets --format json",
        "cutsets --rows all",
        "plan --limit 0.1",
    ],
)
def test_what_needs_a_hopeless_diagram_is_refused(cli, tangled, hopeless, options):
    command, *rest = options.split()
    path, _ = tangled(0)
    assert cli(command, path, *rest).status == 0
    hopeless()
    status, out, err = cli(command, path, *rest)
    assert (status, out) == (3, "")
    assert "needs the whole diagram of 'top'" in err


@pytest.mark.parametrize(
    ("options", "remedy"), [("cutsets --count", "--cutoff P"), ("plan --limit 0.1", "--renew")]
)
def test_a_long_wait_for_a_diagram_is_explained(cli, tmp_path, monkeypatch, options, remedy):
    command, *rest = options.split()
    model = topevent.orderings.random_model(1000, 400, 400, depth=25, sharing=0.5, seed=7)
    topevent.save(model, path := tmp_path / "large.xml")
    monkeypatch.setattr(progress, "PATIENCE", 0.0)
    status, out, err = cli(command, path, *rest, "--max-memory", "100MB")
    assert (status, out) == (3, "")
    note, error = err.splitlines()
    assert "needs the whole diagram of 'top', which is still being built" in note
    assert remedy in note
    assert "memory limit of" in error


def test_a_short_wait_is_not(cli, remote):
    assert cli("cutsets", remote, "--count")[::2] == (0, "")


@pytest.mark.parametrize("wide", [False, True])
def test_csv_warns_of_the_bounds_behind_its_shares(cli, tangled, hopeless, wide):
    path, _ = tangled(0)
    exact = topevent.load(path).compile().probability()
    hopeless(wide)
    err = cli("cutsets", path, "--rows", 2, "--format", "csv").err
    lower, upper = map(float, re.search(r"between (\S+) and (\S+)\. ", err).groups())
    assert lower <= exact <= upper
    assert "Shares are of the middle of the bounds, so they are not exact" in err
    assert ("are wide" in err) == wide
    assert not cli("cutsets", path, "--count", "--cutoff", 1e-9, "--format", "csv").err


def test_an_unknown_event_is_refused(cli, remote, hopeless):
    hopeless()
    status, _, err = cli("cutsets", remote, "--cutoff", 1e-9, "--containing", "nobody")
    assert status == 2
    assert "nobody" in err


def test_wide_bounds_are_said_to_be_wide(cli, tangled, hopeless):
    path, _ = tangled(0, timed=True)
    hopeless(wide=True)
    assert "wide, and shares are of their middle" in " ".join(cli("cutsets", path).out.split())
    page = words(topevent.report(path, limit=1e-7))
    assert "proven bounds, which are wide" in page
    assert "Its mean over" not in page
    assert "is first reached at" not in page


@pytest.mark.parametrize("seed", range(2))
def test_a_report_on_bounds_finds_what_the_exact_one_does(tangled, hopeless, seed):
    def findings(page):
        items = re.findall(r"<li>(.*?)</li>", page.partition("</ul>")[0])
        return {words(item) for item in items if not re.search("bounds|cut set|renew", item)}

    path, _ = tangled(seed, timed=True)
    exact = findings(topevent.report(path))
    hopeless()
    page = topevent.report(path, limit=0.9)
    assert len(exact) >= 2
    assert exact <= findings(page)
    text = words(page)
    assert "single point" in text
    for gap in "The plan", "Fussell-Vesely importance", "The number of cut sets":
        assert f"{gap}. That needs the whole diagram" in text
    assert "An exact binary" not in text


def test_an_event_that_is_cut_off_shows_a_bound(remote, hopeless):
    hopeless()
    row = re.search(r"<tr><td>x</td>.*?</tr>", topevent.report(remote), re.DOTALL)[0]
    assert re.findall(r">([^<>]+)</td>", row)[2].startswith("at most ")


@pytest.mark.parametrize("seed", range(7))
def test_occurrence_lies_within_its_bounds(cli, tangled, hopeless, tmp_path, seed):
    path, _ = tangled(seed, timed=seed % 2)
    diagram = topevent.load(path).compile()
    exact = dict(zip(diagram.events, diagram.failure_shares(), strict=True))
    sheet = tmp_path / "costs.csv"
    sheet.write_text("item,cost,non_detection\n" + "".join(f"{e},10,1\n" for e in exact))
    hopeless(wide=seed > 5)
    status, out, err = cli("fmea", sheet, "--method", "cpn", "--model", path, "--format", "json")
    assert status == 0, err
    found = json.loads(out)
    assert found["occurrence_method"] == "bounds"
    assert ("wide" in err) == (found["occurrence_error"] > 1e-6) == (seed > 5)
    for row in found["items"]:
        assert row["occurrence_lower"] <= exact[row["item"]] <= row["occurrence_upper"]
        assert abs(row["occurrence"] - exact[row["item"]]) <= found["occurrence_error"]
        assert row["occurrence"] > 0


def test_bounds_that_prove_no_failure_give_no_shares(cli, tangled, hopeless, tmp_path):
    path, _ = tangled(7, timed=True)
    sheet = tmp_path / "costs.csv"
    sheet.write_text("item,cost,non_detection\nlone,10,1\n")
    hopeless(wide=True)
    status, _, err = cli("fmea", sheet, "--method", "cpn", "--model", path)
    assert status == 3
    assert "too wide to give shares" in err

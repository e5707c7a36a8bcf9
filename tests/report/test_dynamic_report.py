import json
import math
import re

import pytest

import topevent
from random_dynamic_trees import loaded
from report_pages import four_digits, tree, words
from topevent.cli import _run


def test_the_example(examples):
    page = topevent.report(examples / "standby-pumps.dft", times=8760, limit=0.05)
    said = words(page, "findings")
    assert "2 dynamic modules are solved as Markov chains: no-air and no-flow." in said
    assert "The likeliest gate under the top is no-flow." in said
    assert "single point" not in said
    assert "The plan." in words(page, "gaps")
    assert "picture" not in words(page, "gaps")
    assert "with 7 basic events" in page
    assert "duty ; standby ; switch" in words(page, "stand-ins")
    assert "no-flow[dynamic]" in words(page, "cuts")
    # Probability, Birnbaum, criticality, structural, Fussell-Vesely, diagnostic, RAW and RRW
    for name, undefined in ("standby", [0, 3, 4, 5]), ("no-flow[dynamic]", []), ("intake", []):
        cells = words(page, "importance").split(f" {name} ")[1].split()[:8]
        assert [i for i, cell in enumerate(cells) if cell == "undefined"] == undefined


@pytest.mark.usefixtures("no_charts")
@pytest.mark.parametrize(
    ("gates", "part", "expected"),
    [
        ("T and A B; F fdep C A B;", "findings", "static in effect"),
        ("T and A B; F pdep=0.3 C A B;", "stand-ins", "F[coin]"),
        ("T or A X; X and B C; R mutex A B;", "stand-ins", "R[any]"),
        ("T pand X C; X and A B;", "gaps", "no separate curve for"),
    ],
)
def test_other_shapes(tmp_path, gates, part, expected):
    model = loaded(f"toplevel T; {gates} A lambda=0.5; B lambda=0.3; C lambda=0.1;", tmp_path)
    assert expected in words(topevent.report(model, times=2), part)


def test_cut_sets_say_what_a_stand_in_stands_for(examples, capsys):
    command = ["cutsets", str(examples / "standby-pumps.dft")]
    assert _run(command) == 0
    assert re.search(r"no-flow\[dynamic\] +duty, standby, switch\n", capsys.readouterr().out)
    assert _run([*command, "--format", "json"]) == 0
    (result,) = json.loads(capsys.readouterr().out)["results"]
    sets = sorted(cut["events"] for cut in result["sets"])
    assert sets == [["intake"], ["no-air[dynamic]"], ["no-flow[dynamic]"]]
    fans = {"kind": "dynamic", "of": "no-air", "events": ["fan-1", "fan-2", "spare-fan"]}
    assert result["stand_ins"]["no-air[dynamic]"] == fans


@pytest.mark.usefixtures("no_charts")
def test_nodes_inside_a_module_have_their_figures_in_its_context(tmp_path):
    """B is a cold spare of A, D fails with C, and P needs C before A."""
    gates = "T or S P G; S csp A B; P pand C A; G and D E; F fdep C D;"
    laws = "A lambda=0.5; B lambda=0.3 dorm=0; C lambda=0.1; D lambda=0.2; E lambda=0.4;"
    model = loaded(f"toplevel T; {gates} {laws}", tmp_path)
    for a, subject in (
        (0.5, model),
        (0.7, model.compile().what_if({"A": topevent.Exponential(0.7)})),
    ):
        times, shown = tree(topevent.report(subject, times=2))
        for i in 10, 100:
            t = times[i]
            spare = 1 - (a * math.exp(-0.3 * t) - 0.3 * math.exp(-a * t)) / (a - 0.3)
            first = -math.expm1(-a * t)
            ordered = first + a / (a + 0.1) * math.expm1(-(a + 0.1) * t)
            dependent = -math.expm1(-0.3 * t)
            expected = {"A": first, "B": spare, "S": spare, "P": ordered, "D": dependent}
            expected["G"] = dependent * -math.expm1(-0.4 * t)
            assert {name: float(shown[name][i]) for name in expected} == four_digits(expected)
        assert shown["F"][0] == ""

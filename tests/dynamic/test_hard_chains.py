"""Chains that are stiff, tiny, too large, or no chains at all."""

import json
import math

import numpy as np
import pytest
from scipy import integrate, stats

import topevent
from interrupts import interrupted
from plain_dynamic import Chain, simulated
from random_dynamic_trees import loaded
from topevent.cli import _run

HARD = {
    "slow, then fast": "T csp A B; A lambda=1e-9; B lambda=1e3 dorm=0;",
    "fast, then slow": "T csp A B C; A lambda=1e3; B lambda=1e-9 dorm=0; C lambda=1e-6 dorm=0.1;",
    "a race that is nearly always lost": "T pand A B; A lambda=1e-9; B lambda=1e3;",
    "a stiff shared spare": """T and X Y; X wsp A S; Y wsp B S;
        A lambda=1e3; B lambda=1e-9; S lambda=2e-5 dorm=1e-3;""",
    "stiff stages": "T pand A B; A lambda=1e3 phases=3; B lambda=1e-9 phases=2;",
    "equal tiny rates": """T csp A B C D E; A lambda=1e-9; B lambda=1e-9 dorm=0;
        C lambda=1e-9 dorm=0; D lambda=1e-9 dorm=0; E lambda=1e-9 dorm=0;""",
    "nearly equal rates": "T csp A B; A lambda=1e-4; B lambda=1.0000000001e-4 dorm=0;",
    "nearly sure to fail": "T wsp A B; A lambda=1e-4; B lambda=7e-5 dorm=0.5;",
    "a rare trigger": """T pand A X; X csp B C; F pdep=1e-6 D C;
        A lambda=1e-7; B lambda=1e-8; C lambda=1e-9 dorm=0; D lambda=10;""",
}


@pytest.mark.parametrize("name", HARD)
def test_stiff_rates_and_tiny_probabilities(tmp_path, name):
    text, times = f"toplevel T; {HARD[name]}", [1e-4, 1.0, 8760.0, 1e6]
    chain, diagram = Chain(text), loaded(text, tmp_path).compile()
    failed, working = zip(*map(chain.precisely, times), strict=True)
    assert diagram.probability(times) == pytest.approx(failed, rel=1e-9, abs=0)
    assert diagram.reliability(times) == pytest.approx(working, rel=1e-9, abs=1e-45)
    assert diagram.mean_time_to_failure() == pytest.approx(chain.mean(), rel=1e-9)


WEIBULL, LOGNORMAL = stats.weibull_min(2.5, scale=2), stats.lognorm(0.6, scale=math.exp(0.3))
AGEING = "A rate=2 shape=2.5; B mean=0.3 stddev=0.6"


def integral(function):
    return integrate.quad(lambda a: WEIBULL.pdf(a) * function(a), 0, 3)[0]


@pytest.mark.parametrize(
    ("gates", "dormancy", "given_a"),
    [
        ("T csp A B;", 0, lambda a: LOGNORMAL.cdf(3 - a)),
        ("T wsp A B;", 0.4, lambda a: LOGNORMAL.cdf(3 - a + 0.4 * a)),
        ("T and A B; R seq A B;", 1, lambda a: LOGNORMAL.cdf(3 - a)),
        ("T pand A B;", 1, lambda a: LOGNORMAL.cdf(3) - LOGNORMAL.cdf(a)),
        ("T por A B;", 1, LOGNORMAL.sf),
    ],
)
def test_estimates_with_ageing_parts(tmp_path, gates, dormancy, given_a):
    model = loaded(f"toplevel T; {gates} {AGEING} dorm={dormancy};", tmp_path)
    found = model.estimate(times=3, precision=0.02, confidence=0.9999, seed=1)
    assert found.lower <= integral(given_a) <= found.upper
    assert found.upper - found.lower < 0.05 * found.probability


MIXED = """toplevel T; T or U N; U and M K; M or X Y; X wsp A S; Y wsp B S; F pdep=0.5 C S;
    A rate=2 shape=2.5; B mean=0.3 stddev=0.6; S rate=1.5 shape=0.8 dorm=0.3;
    C lambda=0.4 phases=2; K lambda=0.9; N prob=0.05;"""


def test_an_estimate_under_static_gates_against_simulation(tmp_path):
    times, runs = [1.0, 2.5], 10_000
    lives = simulated(MIXED, runs, 1)
    found = loaded(MIXED, tmp_path).estimate(times=times, precision=0.02, confidence=0.9999, seed=1)
    for moment, lower, upper in zip(times, found.lower, found.upper, strict=True):
        slack = 2 / math.sqrt(runs)  # four standard errors at the most
        assert lower - slack < np.mean(lives <= moment) < upper + slack


def test_an_ageing_part_in_a_chain_is_refused_unless_an_estimate_is_asked(tmp_path, capsys):
    with pytest.raises(topevent.InputError, match="estimate"):
        loaded(MIXED, tmp_path).compile().probability(2)
    words = ["analyze", str(tmp_path / "tree.dft"), "--time", "2", "--format", "json"]
    assert _run(words) == 2
    assert "--estimate" in capsys.readouterr().err
    assert _run([*words, "--estimate", "--precision", "0.05"]) == 0
    (result,) = json.loads(capsys.readouterr().out)["results"]
    assert result["method"] == "estimate"
    assert result["lower"][0] < result["probability"][0] < result["upper"][0]


@pytest.fixture
def huge(tmp_path):
    """Forty unlike units that share three spares: no symmetry, and no module but the whole."""
    units = range(40)
    lines = ["toplevel T;", "T or Farm Z;", "Z lambda=1e-3;"]
    lines.append(f"Farm 20of40 {' '.join(f'U{i}' for i in units)};")
    lines += [f"U{i} wsp P{i} S0 S1 S2; P{i} lambda={0.1 + i / 97};" for i in units]
    lines += [f"S{i} lambda={0.2 + i / 7} dorm=0.5;" for i in range(3)]
    (tmp_path / "huge.dft").write_text("\n".join(lines))
    return str(tmp_path / "huge.dft")


def test_a_chain_past_the_memory_limit(huge, capsys):
    assert _run(["analyze", huge, "--time", "1", "--max-memory", "20MB"]) == 3
    out, err = capsys.readouterr()
    assert out == ""
    assert "Farm" in err
    assert "--estimate" in err
    with pytest.raises(topevent.LimitError, match="Farm"):
        topevent.load(huge).compile(max_memory="20MB").probability(1)
    found = topevent.load(huge).estimate(times=2, precision=0.05, max_memory="20MB")
    assert 0 < found.lower < found.upper < 1


def test_ctrl_c_in_a_large_chain(huge):
    program = "import sys; from topevent.cli import _run; print(flush=True); sys.exit(_run(%r))"
    words = ["analyze", huge, "--time", "1", "--max-memory", "2GB"]
    status, out, err = interrupted(program % words, ready="\n", wait=1)
    assert (status, out, err) == (130, "", "interrupted\n")


def test_too_many_stages_are_refused_as_such():
    long_lived = topevent.Event("a", topevent.Erlang(1.0, 8192))
    other = topevent.Event("b", topevent.Exponential(1.0))
    model = topevent.Model(topevent.PriorityAnd("top", long_lived, other))
    for solve in (lambda: model.compile().probability(1), lambda: model.estimate(times=1)):
        with pytest.raises(topevent.InputError, match=r"8,192 stages.* at most 8,191"):
            solve()

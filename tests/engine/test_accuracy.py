"""Where plain floating-point formulas cancel."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from exact import assert_birnbaum, assert_close, assert_exact, exact_results
from topevent import And, AtLeast, Event, Exponential, Model, Nand, Nor, Not, Or, Xor

pytestmark = pytest.mark.usefixtures("kernel")
orderings = pytest.mark.parametrize("ordering", ["auto", "dfs"])
a, b, c, d, e = map(Event, "abcde")


@orderings
@pytest.mark.parametrize(
    "top",
    [
        a | b | c | d | e,
        Not(And(*map(Not, (a, b, c, d, e)))),
        Nor(Nand(a, b), Nor(c, d)) | e,
        AtLeast(2, a, b & c, d | e),
        (a & (b | c)) | (d & e),
        (a & b) | (~a & c) | (d ^ e),
    ],
)
def test_rare_and_nearly_certain_tops(top, ordering):
    model = Model(top)
    p = [[2e-20] * 5, [1e-50] * 5, [1 - 1e-9] * 5, [0.5, 0.5, 0.5, 1e-19, 1e-19]]
    assert_exact(model.compile(ordering=ordering), exact_results(model._flatten(), p), p=p)


@orderings
def test_late_in_a_long_horizon_the_probability_rounds_to_one(ordering):
    rates = [1e-3, 2e-3, 3e-3, 4e-3, 5e-3]
    v, w, x, y, z = (Event(f"e{i}", Exponential(rate)) for i, rate in enumerate(rates))
    model = Model(Or(AtLeast(2, v, w, x), And(x, y), z))
    times = np.linspace(0, 20_000, 41)
    p = [[1 - Fraction(float(mpmath.exp(-rate * t))) for rate in rates] for t in times]
    diagram = model.compile(ordering=ordering)
    assert diagram.probability(times[-1]) == 1
    assert_exact(diagram, exact_results(model._flatten(), p), times=times)


@orderings
def test_rrw_is_infinite_exactly_when_the_top_needs_the_event(ordering):
    needed = Model((a & b) | (a & c)).compile(ordering=ordering)
    assert np.isinf(needed.importance(p=[0.1, 0.3, 0.7]).rrw).tolist() == [True, False, False]
    nearly = Model((a & b) | c).compile(ordering=ordering)
    assert_close(nearly.importance(p=[0.1, 0.3, 1e-30]).rrw, [3e28, 3e28, 1])


@orderings
@pytest.mark.parametrize("p", [1e-19, 0.01, 0.3, 0.9])
def test_a_long_xor(p, ordering):
    # Q tends to a half, and each importance to nothing: 1e-79 at p = 0.3.
    diagram = Model(Xor(*(Event(f"e{i}", p) for i in range(200)))).compile(ordering=ordering)
    lean = 1 - 2 * Fraction(p)
    assert_close(diagram.probability(), (1 - lean**200) / 2)
    assert_birnbaum(diagram.importance().birnbaum, [float(lean**199)] * 200)


def test_a_ratio_survives_a_product_that_would_underflow():
    importance = Model(a & (b | c)).compile().importance(p=[1e-200, 0.5, 1e-200])
    assert_close(importance.criticality, [1, 1, 1e-200])
    assert_close(importance.diagnostic, [1, 1, 2e-200])


def test_zero_has_no_sign():
    importance = Model(~a & b).compile().importance(p=[0, 0.5])
    assert math.copysign(1, importance.criticality[0]) == 1

"""Trees too deep or too wide for recursion, against closed forms."""

import math
import pickle

import mpmath
import numpy as np
import pytest

from exact import assert_birnbaum, assert_close
from topevent import And, AtLeast, Event, Model, Or

COUNT = 100_000
orderings = pytest.mark.parametrize("ordering", ["auto", "dfs"])


@pytest.fixture(scope="module")
def events():
    return [Event(f"e{i:06}") for i in range(COUNT)]


@orderings
def test_a_deep_chain(events, ordering):
    # OR and AND alternate, so that no gates merge; each link passes on nearly all that it gets.
    p = [1 - 1e-6 if i % 2 else 1e-6 for i in range(COUNT)]
    top, q, passed_on = events[0], mpmath.mpf(p[0]), 1.0
    with mpmath.workprec(100):
        for i in range(1, COUNT):
            top = (And if i % 2 else Or)(events[i], top)
            q = q * p[i] if i % 2 else q + (1 - q) * p[i]
            passed_on *= p[i] if i % 2 else 1 - p[i]
    diagram = pickle.loads(pickle.dumps(Model(top).compile(ordering=ordering)))
    assert diagram.path_count == COUNT // 2
    assert len(set(diagram.order)) == COUNT
    assert_close(diagram.probability(p=p), q)
    assert_close(diagram.importance(p=p).birnbaum[0], passed_on, 1e-9)


@orderings
def test_a_wide_gate(events, ordering):
    diagram = Model(Or(*events)).compile(ordering=ordering)
    assert diagram.path_count == COUNT
    p = np.broadcast_to([[5e-17], [3e-7], [1e-6], [1e-4]], (4, COUNT))
    log = np.log1p(-p)
    # In one BDD, a rounding for each event adds up along the path.
    error = 1e-12 if ordering == "auto" else COUNT * 1e-16
    assert_close(diagram.probability(p=p), -np.expm1(COUNT * log[:, 0]), error)
    assert_close(diagram.reliability(p=p), np.exp(COUNT * log[:, 0]), error)
    assert_birnbaum(diagram.importance(p=p).birnbaum, np.exp((COUNT - 1) * log))


@orderings
def test_a_wide_vote(events, ordering):
    diagram = Model(AtLeast(100, *events[:300])).compile(ordering=ordering)
    assert diagram.node_count == 100 * 201
    assert diagram.path_count == math.comb(300, 100)
    ways = sum(math.comb(300, k) * 3 ** (300 - k) for k in range(100, 301))
    assert_close(diagram.probability(p=np.full(300, 0.25)), ways / 4**300)

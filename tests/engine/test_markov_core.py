"""The core's chains, given elements directly: closed forms, and tables that make no sense."""

import math
import os
import random

import numpy as np
import pytest

from fuzz.arguments import ROUNDS, Caller
from topevent._base import _core
from topevent._markov.structure import Element, Role
from topevent._markov.symmetry import symmetries

RESOURCES = _core.Resources(2, 50_000_000, None)
CASES = int(os.environ.get("TOPEVENT_FUZZ_CASES", 1500))


def pairs_under_an_and(count):
    elements = []
    for _ in range(count):
        first = len(elements)
        elements += [Element(Role.EVENT, 1, rate=1.0), Element(Role.EVENT, 1, rate=2.0)]
        elements.append(Element(Role.PAND, arguments=(first, first + 1)))
    return [*elements, Element(Role.VOTE, count, arguments=tuple(range(2, 3 * count, 3)))]


def test_symmetry_leaves_one_state_for_each_multiset():
    elements, times = pairs_under_an_and(6), np.array([0.01, 1, 700, math.inf])
    top = len(elements) - 1
    plain = _core.Chain(elements, top, [], RESOURCES)
    small = _core.Chain(elements, top, symmetries(elements, top), RESOURCES)
    # A pair is new, half failed or failed. Less the last state, and with the two that end it all.
    assert (plain.states(), small.states()) == (3**6 + 1, math.comb(8, 2) + 1)
    one = -np.expm1(-2 * times) + 2 / 3 * np.expm1(-3 * times)
    for chain in (plain, small):
        np.testing.assert_allclose(chain.figures(times, False, RESOURCES)[0], one**6, 1e-11)


def test_histories_do_not_depend_on_the_threads():
    elements = pairs_under_an_and(1)
    lives, times = [(0, 0.0, 0.0, 0.0)] * len(elements), np.array([1e3])
    (one,), (two,) = (
        _core.histories(elements, 3, lives, times, 1, 0, 8, _core.Resources(n, 10**8, None))
        for n in (1, 2)
    )
    assert one == two == pytest.approx(8 * _core.HISTORIES / 3, rel=0.06)


def any_element(rng, place):
    def rarely(usual, *others):
        return rng.choice(others) if rng.random() < 0.02 else usual

    role = rarely(0 if place == 0 else 1 if place < 5 else rng.randint(2, 8), 0, 1, 9, 200)
    arguments = (
        [rarely(rng.randrange(1, place), 0, place, 99) for _ in range(2)]
        if role > 1 and place > 1
        else []
    )
    piece = rarely(rng.choice([None, 0]) if place else None, 3, 99)
    chance = rarely(rng.choice([0, 0, 0.5, 1]), -1, math.nan)
    rate = rarely(0 if chance else rng.choice([0, 1e-3, 2]), -1, math.inf, math.nan, 1e-320)
    k = rarely(rng.randint(0, 2), 10**6)
    return role, k, piece, arguments, rate, rarely(0.5, 0, 7, math.nan), chance, rng.random() < 0.5


def test_any_table_is_refused_or_gives_probabilities():
    rng, solved, times = random.Random(1), 0, np.array([0, 1, 5e3])
    for _ in range(CASES):
        elements = [any_element(rng, place) for place in range(rng.randint(6, 10))]
        top, blocks = (
            rng.randrange(11),
            rng.choice([[], [[[rng.randrange(11)], [rng.randrange(11)]]]]),
        )
        lives = [(rng.randrange(4), 1.0, rng.choice([2, 0, math.nan]), 0.0) for _ in elements]
        try:
            p, q, _ = _core.Chain(elements, top, [], RESOURCES).figures(times, False, RESOURCES)
            np.testing.assert_allclose(p + q, 1, 1e-12)
            solved += 1
            # A false symmetry gives nonsense, but must still be safe.
            _core.Chain(elements, top, blocks, RESOURCES).figures(times[:2], True, RESOURCES)
            if solved % 10 == 0:
                _core.histories(elements, top, lives, times, 0, 0, 1, RESOURCES)
        except (ValueError, _core.Race, _core.TooStiff):
            continue
    assert solved > CASES / 20


def sound_elements(rng):
    """Two pieces, some events, and gates and rules of every role."""

    def piece():
        return rng.choice([None, None, 0, 1])

    elements = [Element(Role.PIECE)] * 2
    for _ in range(rng.randint(2, 5)):
        rate, chance = rng.choice([(0.0, 0.5), (0.0, 1.0), *[(rng.uniform(0, 3), 0.0)] * 5])
        numbers = rate, rng.choice([0.0, 0.5, 1.0]), chance, rng.random() < 0.5
        elements.append(Element(Role.EVENT, rng.choice([1, 1, 3]), piece(), (), *numbers))
    events = list(range(2, len(elements)))
    nodes = list(events)
    for role in rng.choices(range(Role.VOTE, len(Role)), k=rng.randint(1, 5)):
        pool = events if role == Role.DEPENDENCY else nodes
        arguments = rng.sample(pool, min(len(pool), rng.randint(2, 3)))
        nodes += [len(elements)] * (role <= Role.SPARE)
        chance = rng.choice([0.3, 1.0]) * (role == Role.DEPENDENCY)
        elements.append(Element(role, rng.randint(0, 2), piece(), arguments, chance=chance))
    return [tuple(element) for element in elements], nodes[-1]


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_damaged_arguments(seed):
    caller = Caller(seed, _core.Race, _core.TooStiff)

    def histories(*arguments):  # Many blocks are sound, and merely take long.
        return _core.histories(*arguments, 1, caller.resources())

    for case in range(max(CASES // 5, 50)):
        elements, top = sound_elements(caller)
        times = np.sort(caller.chances(3)) * 10
        blocks = caller.choice([[], [], [[[2], [3]]], [[[0, 2], [1, 3]]]])
        if chain := caller.call(_core.Chain, elements, top, blocks, caller.resources(), harm=0.5):
            assert chain.states() > 0
            caller.call(chain.figures, times, chain.has_choices(), caller.resources(), harm=0.5)
        if case % 10 == 0:
            lives = [(caller.randrange(3), 1.0, 2.0, 0.0) for _ in elements]
            counts = caller.call(histories, elements, top, lives, times, seed, 0, harm=0.5) or []
            assert counts == sorted(counts)
            assert max(counts, default=0) <= _core.HISTORIES
    assert min(caller.answered["figures"], caller.refused["Chain"]) > 0

"""Exact answers without a BDD, against enumeration and the Aralia references."""

import json
import pickle

import numpy as np
import pytest

import topevent
from exact import assert_close, exact_results
from networks import network
from random_trees import random_model, random_probabilities


def check(diagram, expected, p, what):
    importance = diagram.importance(p=p)
    for name in ("probability", "reliability"):
        assert_close(getattr(diagram, name)(p=p), expected[name], what=f"{what}: {name}")
    for name in ("diagnostic", "raw", "rrw"):
        assert_close(getattr(importance, name), expected[name], 1e-9, what=f"{what}: {name}")
    rarer = np.minimum(expected["probability"], expected["reliability"])[:, np.newaxis]
    assert_close(importance.birnbaum, expected["birnbaum"], 1e-9, 1e-13 * rarer, what)


def test_random_trees():
    checked = 0
    for seed in range(300):
        model = random_model(seed, 10)
        if diagram := network(model):  # A constant top has none.
            p = random_probabilities(seed, len(diagram.events))
            expected = exact_results(model._flatten(), p)
            check(pickle.loads(pickle.dumps(diagram)), expected, p, f"seed {seed}")
            checked += 1
    assert checked > 200


@pytest.mark.parametrize("name", ["baobab1", "das9601", "edfpa14q"])
def test_industrial_trees(shared, name):
    reference = json.loads((shared / "aralia/reference.json").read_text())[name]
    diagram = network(topevent.load(shared / f"aralia/timed/{name}.xml"))
    found = diagram.probability([24, 4380, 8760], threads=2)
    assert found == pytest.approx(list(reference["timed_probability"].values()), rel=1e-12, abs=0)
    assert diagram.probability(24, threads=1) == found[0]
    expected = [reference["timed_birnbaum_8760"][event] for event in diagram.events]
    floor = 1e-12 * max(map(abs, expected))
    assert diagram.importance(8760).birnbaum == pytest.approx(expected, rel=1e-9, abs=floor)


def test_what_needs_a_bdd_is_refused(shared):
    diagram = network(topevent.load(shared / "aralia/static/chinese.xml"))
    for ask in (
        lambda: diagram.order,
        lambda: diagram.path_count,
        lambda: diagram.importance().fussell_vesely,
        diagram.cut_sets,
        diagram.to_dot,
    ):
        with pytest.raises(topevent.LimitError, match="solved without one"):
            ask()
    with pytest.warns(topevent.InputWarning, match="each distinct sample"):
        diagram.probability(range(20))


def test_no_plan_past_the_memory_limit(shared):
    assert network(topevent.load(shared / "aralia/static/edfpa14q.xml"), 100_000) is None

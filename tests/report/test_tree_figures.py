"""The figures in a report's tree, and the charts that it leaves out."""

import math
import random
import re

import pytest

import topevent as te
from random_trees import random_model
from report_pages import four_digits, interval, table, tree, words
from topevent._report import forest, top_forest
from truth_tables import conditionals, tables_of


def named_tree(seed):
    """A flat tree whose gates all have names, as a diagram with exponential events."""
    diagram = random_model(seed, most_events=8).compile()
    rng, flat = random.Random(seed), diagram._tree
    rates = [10 ** -rng.uniform(0, 3) for _ in flat.events]
    names = (*(f"g{i}" for i in range(len(flat.gates) - 1)), flat.top)
    diagram._tree = flat._replace(gates=names, laws=tuple(map(te.Exponential, rates)))
    return diagram, rates


def exact(diagram, rates, time):
    flat, row = diagram._tree, [-math.expm1(-rate * time) for rate in rates]
    chances = (float(conditionals(each, row)[0]) for each in tables_of(flat))
    return dict(zip((*flat.events, *flat.gates), chances, strict=True))


@pytest.mark.usefixtures("no_charts")
@pytest.mark.parametrize("seed", range(8))
def test_each_node_at_each_time(seed):
    diagram, rates = named_tree(seed)
    times, shown = tree(te.report(diagram, times=5))
    assert (times[0], times[-1], len(times) > 100) == (0, 5, True)
    for i in 0, 1, 57, -1:
        found = {name: float(texts[i]) for name, texts in shown.items()}
        assert found == four_digits(exact(diagram, rates, times[i]))


@pytest.mark.usefixtures("no_charts")
@pytest.mark.parametrize("work", [0, 2500])
@pytest.mark.parametrize("seed", range(12))
def test_a_gate_that_costs_too_much_gets_labelled_bounds(monkeypatch, seed, work):
    def events_only(flat, *rest):
        values = every_node(flat, *rest)
        values[:, len(flat.events) :] = math.nan
        return values

    every_node = top_forest.every_node
    monkeypatch.setattr(top_forest, "every_node", events_only)
    monkeypatch.setattr(forest, "_WORK_ALONE", work)
    diagram, rates = named_tree(seed)
    page = te.report(diagram, times=5)
    shown = tree(page)[1]
    marked = [name for name, texts in shown.items() if texts[-1].endswith(" (bounds)")]
    assert ("stands for proven bounds" in words(page, "tree")) == bool(marked)
    assert marked or work or len(diagram._tree.gates) < 3
    for name, value in exact(diagram, rates, 5).items():
        if name in marked:
            low, high = interval(shown[name][-1])
            assert low <= value <= high
        else:
            assert float(shown[name][-1]) == four_digits(value)


def pictures(page):
    return re.findall('<figure id="picture-([a-z]+)"', page)


def test_a_model_of_constants_has_nothing_over_time():
    a, b, c = (te.Event(name, p) for name, p in zip("abc", (0.1, 0.2, 0.3), strict=True))
    page = te.report(te.Model(te.Or("top", te.And("both", a, b), c)))
    assert pictures(page) == ["ranking"]
    assert 'id="time"' not in page
    assert 'id="slider"' not in page
    assert "at time" not in words(page)
    assert "probability is 0.3140. It does not depend on time." in words(page)
    assert table(page, "gates") == {
        "top": ["OR", "both, c", "0.3140"],
        "both": ["AND", "a, b", "0.02000"],
    }


def test_equal_events_get_no_ranking_and_no_flat_importance():
    law = te.Exponential(1e-3)
    page = te.report(te.Model(te.And("top", te.Event("a", law), te.Event("b", law))), times=100)
    assert pictures(page) == ["probability", "events"]

"""The probability of every gate, against the enumeration of all states."""

import math
import random

import numpy as np
import pytest

import topevent as te
from exact import assert_close
from fuzz.arguments import CASES, ROUNDS, Caller
from random_trees import random_model, random_probabilities
from topevent._analysis.gates import every_node, under
from topevent._base import _core, runtime
from topevent._engine.compile import core_graph
from truth_tables import conditionals, tables_of

MEMORY = 10**9
NOW = np.array([0.0])


def with_laws(tree, row):
    return tree._replace(laws=tuple(map(te.Constant, row)))


@pytest.mark.parametrize("batch", range(6))
def test_every_gate_in_any_order(batch):
    for seed in range(25 * batch, 25 * batch + 25):
        check(seed)


def check(seed):
    tree = random_model(seed, most_events=9)._flatten()
    order = random.Random(seed).sample(range(len(tree.events)), len(tree.events))
    for row in random_probabilities(seed, len(tree.events)):
        expected = [float(conditionals(table, row)[0]) for table in tables_of(tree)]
        for given in None, order:
            assert_close(every_node(with_laws(tree, row), NOW, given, MEMORY)[0], expected)


def pairs(count):
    """An OR of ANDs whose diagram is exponential if all left events come first."""
    left, right = ([te.Event(f"{side}{i:02}", 0.1) for i in range(count)] for side in "ab")
    wide = te.Or(
        "wide", *(te.And(f"g{i}", a, b) for i, (a, b) in enumerate(zip(left, right, strict=True)))
    )
    return te.Model(
        te.Or("top", te.And("over", wide, te.Or("any", *left)), te.Event("c", 0.5))
    )._flatten()


def test_a_gate_past_the_budget_has_no_figure_and_spoils_no_other():
    tree = pairs(18)
    order = list(range(len(tree.events)))

    def found(steps):
        values = every_node(tree, NOW, order, MEMORY, steps)[0, len(tree.events) :]
        return dict(zip(tree.gates, values, strict=True))

    poor, rich = found(10_000), found(10**7)
    assert [name for name, value in poor.items() if math.isnan(value)] == ["wide", "over", "top"]
    assert_close([poor["g7"], poor["any"]], [0.01, 1 - 0.9**18])
    assert_close([rich["wide"], rich["top"]], [1 - 0.99**18, 1 - 0.5 * 0.99**18])


def test_too_little_memory_leaves_the_gates_unknown():
    tree = pairs(18)
    values = every_node(tree, NOW, list(range(len(tree.events))), 300_000)[0]
    assert np.isnan(values[len(tree.events) :]).all()
    assert values[0] == 0.1


def test_a_long_chain_over_time():
    gate, times = te.Event("e0", te.Exponential(1e-6)), np.array([0.0, 1.0, 50.0])
    for i in range(1, 20_000):
        gate = te.Or(f"g{i}", gate, te.Event(f"e{i}", te.Exponential(1e-6)))
    tree = te.Model(gate)._flatten()
    found = every_node(tree, times, None, MEMORY)[:, len(tree.events) :]
    assert_close(found, -np.expm1(-1e-6 * np.outer(times, np.arange(2, 20_001))), 1e-11)


def test_the_tree_under_a_gate():
    tree = pairs(3)
    part = under(tree, tree.gates.index("g1"))
    assert (part.top, part.events, part.gates) == ("g1", ("a01", "b01"), ("g1",))


@pytest.mark.parametrize(
    ("order", "p"),
    [([0], [[0.5, 0.5]]), ([0, 0], [[0.5, 0.5]]), ([0, 1], [[0.5]]), ([0, 1], [[0.5, math.nan]])],
)
def test_the_core_refuses(order, p):
    graph = core_graph(te.Model(te.And(te.Event("a"), te.Event("b")))._flatten())
    with pytest.raises(ValueError, match="must"):
        _core.every_gate(graph, order, np.array(p), np.array(p), 100, runtime.resources(1, MEMORY))


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_damaged_arguments_and_small_budgets(seed):
    """Whatever the budget leaves unbuilt, a figure that is given does not depend on it."""
    caller, rich = Caller(seed), runtime.resources(1, MEMORY)
    for _ in range(CASES // 5):
        tree = random_model(
            caller.randrange(2**32), most_events=caller.choice([4, 12, 40])
        )._flatten()
        graph, count = core_graph(tree), len(tree.events)
        order, p = caller.sample(range(count), count), caller.chances(caller.randrange(3), count)
        whole = _core.every_gate(graph, graph.order("dfs"), p, 1 - p, 10**6, rich)
        poor = _core.every_gate(graph, order, p, 1 - p, caller.choice([0, 1, 5000]), rich)
        known = ~np.isnan(whole + poor)
        assert_close(poor[known], whole[known], 1e-11, 1e-300)
        for _ in range(4):
            caller.call(
                _core.every_gate, graph, order, p, 1 - p, 5000, caller.resources(), harm=0.8
            )
    assert min(caller.answered["every_gate"], caller.refused["every_gate"]) > CASES // 20

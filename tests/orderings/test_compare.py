import itertools
import math

import pytest

import topevent
from topevent import And, AtLeast, Event, House, Imply, InputError, Model, Or, orderings


def pairs(n):
    """x0 y0 + x1 y1 + ...: 2n nodes if each pair is adjacent, 2^(n+1) - 2 if every x is first."""
    ands = [And(Event(f"x{i}", 0.5), Event(f"y{i}", 0.5)) for i in range(n)]
    return Model(Or("top", *ands))


def by_name(tree):
    return list(tree.events)


def test_sizes_match_their_closed_forms():
    near, apart = orderings.compare(pairs(5), ["dfs", by_name]).runs
    assert (near.ordering, near.nodes, near.paths, near.best) == ("dfs", 10, 31, True)
    assert (apart.ordering, apart.nodes, apart.best) == ("by_name", 62, False)
    for run in near, apart:
        assert run.probability == pytest.approx(1 - 0.75**5)
        assert run.seconds > 0


def test_the_summary_is_wins_and_a_geometric_mean():
    models = {"one": pairs(1), "three": pairs(3), "five": pairs(5)}
    first, second = orderings.compare(models, [by_name, "dfs"]).summary()
    assert first == ("dfs", 3, 3, 1.0, None)
    assert second[:3] == ("by_name", 3, 1)
    assert second.ratio == pytest.approx((14 / 6 * 62 / 10) ** (1 / 3))


@pytest.mark.parametrize(
    ("budget", "status"),
    [({"max_steps": 10_000}, "over_steps"), ({"max_memory": "1MB"}, "over_memory")],
)
def test_passing_a_budget_is_a_row(budget, status):
    comparison = orderings.compare(pairs(30), [by_name, "dfs"], **budget)
    over, done = comparison.runs
    assert (over.status, over.nodes, over.best, done.nodes) == (status, None, False, 60)
    assert comparison.summary()[1] == ("by_name", 0, 0, None, None)


def test_shuffles_follow_the_seed_and_keep_the_function():
    a, b, c, d = (Event(name, p) for name, p in zip("abcd", (0.1, 0.2, 0.3, 0.4), strict=True))
    model = Model(And(Imply(a, b), Or(c, d)))

    def runs(**options):
        return orderings.compare(model, "dfs", shuffles=12, **options).runs

    def orders(**options):
        return [run.order for run in runs(**options)]

    assert orders(seed=1, threads=1) == orders(seed=1, threads=3) != orders(seed=2)
    assert orders()[0] == tuple("abcd")
    assert len(set(orders())) > 1
    assert [run.probability for run in runs()] == pytest.approx([0.92 * 0.58] * 13)


def test_the_view_shows_the_tree_and_cannot_be_changed():
    a, b, taken = Event("a", 0.1), Event("b"), Event("#0")
    model = Model(AtLeast("top", 2, a & b, a, taken, House("on", True)))
    tree = orderings.Tree(model)
    nested = tree.arguments["top"][0]
    assert tree.arguments["top"][1:] == ("a", "#0", "on")
    assert [tree.kinds[n] for n in (nested, "#0", "on", "top")] == [
        "and",
        "event",
        "true",
        "atleast",
    ]
    assert tree.parents["a"] == (nested, "top")
    assert (dict(tree.bounds), list(tree.laws)) == ({"top": (2, 4)}, ["a"])
    assert tree.order("dfs") == ["a", "b", "#0"]
    with pytest.raises(TypeError):
        tree.arguments["top"] = ()
    with pytest.raises(AttributeError):
        tree.events = ()
    assert orderings.compare(model, "dfs").runs[0].probability is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"orderings": lambda tree: tree.events[1:]}, "'lambda' on tree 'top'.* lacks 'x0'"),
        ({"orderings": lambda tree: None}, "must return a list"),
        ({"orderings": lambda tree: "dfs"}, "must return a list"),
        ({"orderings": {"mine": ["x0", "z"]}}, "'mine'.* holds 'z'"),
        ({"orderings": ["dfs", "DFS"]}, "two orderings"),
        ({"orderings": "best"}, "no ordering 'best'"),
        ({"orderings": []}, "no ordering"),
        ({"by": "size"}, "ranked by"),
        ({"shuffles": -1}, "shuffles"),
        ({"top": "gone"}, "no gate 'gone'"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        orderings.compare(pairs(2), **arguments)


def test_an_error_in_a_heuristic_is_raised_and_ends_the_builds_under_way():
    def broken(tree):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        orderings.compare(pairs(40), [by_name, broken], max_steps=None, max_memory="1GB")


def test_an_order_comes_back(tmp_path):
    model, path = pairs(3), tmp_path / "order.json"
    orderings.save_order(model.events, path)
    assert model.compile(ordering=orderings.load_order(path)).node_count == 14
    assert orderings.compare(model, {"saved": orderings.load_order(path)}).runs[0].nodes == 14


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a\nb", "line 1.* not a saved order"),
        (b"\xff\xfe\xfd", "not a saved order"),
        (b'["a"]', "not a saved order"),
        (b'{"format": "topevent-order", "version": 2}', "version 2"),
        (b'{"format": "topevent-order", "version": 1, "order": [1]}', "list of the events"),
        (b'{"format": "topevent-order", "version": 1, "order": ["a", "a"]}', "repeats 'a'"),
    ],
)
def test_a_bad_order_file(tmp_path, content, message):
    (path := tmp_path / "order.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        orderings.load_order(path)


def test_generated_trees_have_the_size_asked_for():
    sizes = [(2, 1, 0, 1), (4, 2, 2, 2), (12, 3, 10, 3), (25, 6, 16, 12), (200, 9, 20, 5)]
    for size, sharing, seed in itertools.product(sizes, (0, 0.3, 1), range(10)):
        tree = orderings.Tree(orderings.random_model(*size, sharing=sharing, seed=seed))
        depth = dict.fromkeys(tree.events, 0)
        for gate in tree.gates:
            arguments = tree.arguments[gate]
            assert len(set(arguments)) == len(arguments) >= 2
            depth[gate] = 1 + max(depth[argument] for argument in arguments)
        kinds = list(tree.kinds.values())
        assert (*map(kinds.count, ("event", "and", "or")), depth["top"]) == size


def test_the_generator_follows_its_seed_and_its_sharing():
    def made(**options):
        return orderings.Tree(orderings.random_model(1000, 50, 50, 8, **options))

    assert made(seed=1).arguments == made(seed=1).arguments != made(seed=2).arguments
    for sharing in 0, 0.3:
        shared = sum(len(users) > 1 for users in made(sharing=sharing).parents.values())
        assert math.isclose(shared, 1100 * sharing, rel_tol=0.2)


@pytest.mark.parametrize("size", [(1, 1, 0, 1), (5, 1, 1, 3), (5, 1, 1, 1), (5, 0, 0, 1)])
def test_an_impossible_size(size):
    with pytest.raises(topevent.InputError):
        orderings.random_model(*size)

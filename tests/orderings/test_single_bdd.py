import itertools
import json
import shutil
import subprocess

import pytest

from topevent import And, Event, LimitError, Model, Or, orderings


def holds(tree, state):
    value = dict(state)
    for gate in tree.gates:
        combine = all if tree.kinds[gate] == "and" else any
        value[gate] = combine(value[argument] for argument in tree.arguments[gate])
    return value[tree.top]


@pytest.mark.parametrize("ordering", ["auto", "bfs", "force"])
def test_each_failing_state_is_on_exactly_one_path(ordering):
    for seed in range(15):
        model = orderings.random_model(8, 3, 3, 3, sharing=0.2, seed=seed)
        tree, diagram = orderings.Tree(model), model.compile(ordering=ordering)
        paths = list(diagram.paths())
        assert len(paths) == diagram.path_count
        for values in itertools.product((False, True), repeat=8):
            state = dict(zip(tree.events, values, strict=True))
            assert sum(path.items() <= state.items() for path in paths) == holds(tree, state)


def test_constant_and_negated_tops():
    a = Event("a")
    assert list(Model(a | ~a).compile().paths()) == [{}]
    assert list(Model(a & ~a).compile().paths()) == []
    assert list(Model(~a).compile().paths()) == [{"a": False}]
    assert "->" not in Model(a & ~a).compile().to_dot()


def test_paths_are_lazy_and_a_huge_drawing_is_refused():
    diagram = Model(And(*(Or(Event(f"x{i}"), Event(f"y{i}")) for i in range(6000)))).compile()
    assert diagram.path_count == 2**6000
    assert sum(next(diagram.paths()).values()) == 6000
    with pytest.raises(LimitError, match="max_nodes"):
        diagram.to_dot()
    assert diagram.to_dot(max_nodes=12_000).count("->") == 24_000


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_reads_the_edges_and_the_names():
    odd = 'a "b" &lt; \\N\\'
    text = Model(Event(odd) & ~Event("c")).compile(ordering="dfs").to_dot()
    done = subprocess.run(["dot", "-Tjson"], input=text.encode(), capture_output=True, check=True)
    graph = json.loads(done.stdout)
    drawn = {n["_gvid"]: n["_ldraw_"][-1]["text"] for n in graph["objects"] if "_ldraw_" in n}
    edges = {(drawn[e["tail"]], "style" not in e, drawn[e["head"]]) for e in graph["edges"]}
    assert edges == {(odd, True, "c"), (odd, False, "0"), ("c", True, "0"), ("c", False, "1")}

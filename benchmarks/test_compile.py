"""From a file to one probability."""

import pytest

from harness import synthetic
from harness.shuffle import shuffled
from harness.workloads import every_top, one_probability


def test_aralia(benchmark, suite, tree):
    answer = benchmark.pedantic(one_probability, [suite.static(tree)], rounds=3)
    assert answer == pytest.approx(suite.reference[tree]["probability"], rel=1e-12, abs=0)


def test_shuffled(benchmark, suite, tree, tmp_path):
    answer = benchmark.pedantic(one_probability, [shuffled(suite.static(tree), tmp_path)], rounds=3)
    assert answer == pytest.approx(suite.reference[tree]["probability"], rel=1e-12, abs=0)


def test_plant(benchmark, suite, plant):
    expected = suite.plant_models()[plant]
    answers = benchmark.pedantic(every_top, [plant, list(expected)], rounds=3)
    assert answers == pytest.approx(list(expected.values()), rel=1e-12, abs=0)


@pytest.mark.parametrize("size", [10_000, 100_000])
@pytest.mark.parametrize("generate", [synthetic.subsystems, synthetic.chain, synthetic.wide])
def test_generated(benchmark, generate, size, tmp_path):
    expected = generate(tmp_path / "tree.xml", size)
    answer = benchmark.pedantic(one_probability, [tmp_path / "tree.xml"], rounds=3)
    assert answer == pytest.approx(expected, rel=1e-9)

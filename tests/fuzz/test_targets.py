"""The fuzzer's targets and patterns still fit the package. This needs no atheris."""

import pytest

from fuzz import instrumented, readers


@pytest.mark.parametrize("reader", readers.READERS)
def test_each_seed_is_read_and_nonsense_is_refused(reader, tmp_path):
    _, _, seeds = readers.READERS[reader]
    assert {readers.feed(reader, seed, tmp_path) for seed in seeds} == {True}
    assert not readers.feed(reader, b"\1nonsense", tmp_path)


@pytest.mark.parametrize("name", instrumented.READING)
def test_each_instrumented_name_is_a_module(name):
    assert name in instrumented.MODULES

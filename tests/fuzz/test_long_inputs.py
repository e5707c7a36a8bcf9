"""Inputs too long for the fuzzer's corpus, on which a reader once raised or took minutes."""

import time

import pytest

import topevent
from fuzz import readers
from topevent.formats._shared.draft import Draft
from topevent.formats._validation.problems import problems

HEX = "0x" + "f" * 5000  # Python reads it, and refuses to write it in decimal.


@pytest.fixture(autouse=True)
def _not_quadratic():
    start = time.thread_time()
    yield
    assert time.thread_time() - start < 10  # Each takes a fraction of a second.


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"power_kw = {HEX}", "power_kw must be a number"),
        (f"power_kw = [{HEX}]", "power_kw must be a number"),
        (f"version = {HEX}", "Upgrade"),
        (f"version = [{HEX}]", "version must be a whole number"),
        ("power_kw = " + ("{a" + ".a" * 90 + " = ") * 50 + "1" + "}" * 50, "must be a number"),
        ("\npower_kw" + ".a" * 3000 + " = 1", "line 2: .* no dots"),
        ("[[a" + " . 'a'" * 3000 + "]]", "line 1: .* no dots"),
        ("a = {b = 1, c" + '."\\""' * 3000 + " = 1}", "line 1: .* no dots"),
    ],
    ids=range(8),
)
def test_a_site(tmp_path, text, message):
    (path := tmp_path / "site.toml").write_text(text)
    with pytest.raises(topevent.InputError, match=f"site.toml.*{message}") as caught:
        readers.site(path)
    assert len(str(caught.value)) < len(str(path)) + 200


@pytest.mark.parametrize("filler", ["[", " "])
def test_a_long_header(filler):
    name = f"a{filler * 200_000}b"
    assert list(topevent.read_curves({"time": [0, 1], name: [0, 0.5]})) == [name]


def test_many_undefined_names_in_one_statement(tmp_path):
    names = "\n".join(["a"] * 100_000 + [f"{i:0200}" for i in range(1000)])
    (path := tmp_path / "a.dft").write_text(f"toplevel top; a prob=0.5;\ntop or {names};")
    found = problems(Draft(), [str(path)])
    lines = [each.line for each in found if "is not defined" in each.message]
    assert lines == list(range(100_002, 101_002))

import itertools
import pickle

import pytest

import topevent as te
from flat_trees import probability, truth_table
from topevent import And, AtLeast, Event, House, InputError, Model, Or

a, b, c = Event("a", 0.1), Event("b", 0.2), Event("c", 0.3)


@pytest.mark.parametrize(
    ("gate", "rule"),
    [
        (And(a, b, c, a), lambda x, y, z: x and y and z),
        (Or("g", a, b, c), lambda x, y, z: x or y or z),
        (AtLeast(2, a, a, b, c), lambda x, y, z: x or (y and z)),
        (te.Cardinality("g", 1, 2, a, b, c), lambda x, y, z: 1 <= x + y + z <= 2),
        (te.Xor(a, b, c), lambda x, y, z: x ^ y ^ z),
        (te.Iff(a, b, c), lambda x, y, z: (x == y) == z),
        (te.Nand(a, te.Nor(b, c)), lambda x, y, z: not x or y or z),
        (te.Imply(c, a & b), lambda x, y, z: not z or (x and y)),
        (~a & b | c ^ a, lambda x, y, z: (not x and y) or z != x),
        (a & House("on", True) | b & House("off") | c, lambda x, y, z: x or z),
    ],
)
def test_gates_mean_what_they_say(gate, rule):
    expected = [bool(rule(*state)) for state in itertools.product([False, True], repeat=3)]
    assert truth_table(Model(gate)) == expected
    assert truth_table(Model(pickle.loads(pickle.dumps(gate)))) == expected


def test_what_a_model_shows():
    pump = Event("pump", te.Exponential(1e-5), label="Pump stops")
    shared = Or("shared", pump, Event("bare"), label="Supply")
    model = Model(And("z", shared, a), shared, Or("y", shared, House("h")), mission_time=24)
    for m in model, pickle.loads(pickle.dumps(model)):
        assert (m.roots, m.gates) == (("z", "y"), ("z", "shared", "y"))
        assert m.events == ("a", "bare", "pump")
        assert m.labels == {"pump": "Pump stops", "shared": "Supply"}
        assert m.laws == {"pump": te.Exponential(1e-5), "a": te.Constant(0.1)}
        assert m._flatten("shared")[:4] == ("shared", 24, ("bare", "pump"), (None, pump.law))
    with pytest.raises(TypeError):
        model.labels["a"] = "x"
    assert repr(shared) == "Or('shared', pump, bare, label='Supply')"


def test_flat_layout():
    shared = And("g", c, a)
    flat = Model(AtLeast(2, shared, ~shared, b, b))._flatten(None)
    assert (flat.top, flat.gates) == ("top", ("g", None, "top"))
    assert (flat.offsets, flat.arguments) == ([0, 2, 3, 7], [2, 0, 3, 3, 4, 1, 1])
    assert (flat.lows, flat.highs) == ([0, 0, 2], [0, 0, 0])


def test_one_event_is_a_model():
    assert probability(Model(a)) == 0.1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: a and b, r"write &, \| and ~"),
        (lambda: Model(a | Event("a", 0.1)), "two different objects are named 'a'"),
        (lambda: Model(a | Or("top", b)), "root with no name is called 'top'"),
        (lambda: Model(a | b, a & b), "only one root"),
        (lambda: Model("pumps.xml"), "load reads a file"),
        (lambda: Model(a, mission_time=-1), "mission time"),
        (lambda: Or("g", [a, b]), r"unpack it with \*"),
        (lambda: Or("g", "a"), "not its name"),
        (lambda: Or("g"), "gate 'g': OR needs at least one"),
        (lambda: te.Not(a, b), "one argument, not 2"),
        (lambda: AtLeast("g", 3, a, b), "gate 'g'.* from 1 to 2"),
        (lambda: AtLeast(0, a, b), "from 1 to 2"),
        (lambda: AtLeast("g", a, b), "k must be whole"),
        (lambda: te.Cardinality(2, 1, a, b), "out of range"),
        (lambda: Event("e", 2), "'e': a probability must be from 0 to 1"),
        (lambda: Event(""), "name"),
        (lambda: House("h", "false"), "True or False"),
        (lambda: Model(Or("x", a), Or("y", a))._flatten(None), "2 root gates: 'x', 'y'"),
        (lambda: Model(Or("cooling", a))._flatten("coolng"), "Did you mean 'cooling'"),
        (lambda: Model(Or("g", a))._flatten("a"), "is a basic event"),
    ],
)
def test_mistakes(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("shape", ["deep", "wide"])
def test_nothing_recurses(shape):
    size = 30_000
    if shape == "wide":
        top = Or(*[a] * size)
    else:
        top = a
        for _ in range(size):
            top = top | b
    assert len(repr(top)) < 100
    model = pickle.loads(pickle.dumps(Model(pickle.loads(pickle.dumps(top)))))
    assert len(model._flatten(None).arguments) == (size if shape == "wide" else 2 * size)

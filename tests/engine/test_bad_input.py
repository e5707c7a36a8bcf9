"""Each bad argument gets an error that names its cause."""

import math

import numpy as np
import pytest

from topevent import And, Diagram, Event, Importance, InputError, Model, Or

MODEL = Model(Or("top", And("both", Event("pump", 0.1), Event("spare", 0.2)), Event("valve", 0.3)))
methods = pytest.mark.parametrize("method", ["probability", "reliability", "importance"])


class Frame:
    """As much of a data frame as the engine uses."""

    def __init__(self, **columns):
        self.columns = columns

    def __getitem__(self, names):
        return np.transpose([self.columns[name] for name in names])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"top": "boht"}, "no gate 'boht'.*'both'"),
        ({"top": "pump"}, "basic event.*must be a gate"),
        ({"top": 3}, "name of a gate"),
        ({"ordering": "best"}, "no ordering 'best'.*auto.*dfs"),
        ({"ordering": None}, "NoneType"),
        ({"ordering": {"pump", "spare", "valve"}}, "type set"),
        ({"ordering": [0, 1, 2]}, "by name.*0"),
        ({"ordering": ["pump", "spare"]}, "lacks.*valve"),
        ({"ordering": ["pump", "spare", "valve", "pump"]}, "repeats.*pump"),
        ({"ordering": ["pump", "spare", "vlave"]}, "'vlave'.*'valve'"),
        ({"top": "both", "ordering": MODEL.events}, "'valve'.*under 'both'"),
        *(({"threads": bad}, "threads must be") for bad in (0, -1, 1.5, "2", True)),
        *(
            ({"max_memory": bad}, "memory limit must be")
            for bad in (0, -1, math.nan, "plenty", "", "-1GB", True, [1])
        ),
    ],
)
def test_compile(options, cause):
    with pytest.raises(InputError, match=cause):
        MODEL.compile(**options)


@methods
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"times": -1}, "the time.*-1"),
        ({"times": math.nan}, "the time.*nan"),
        ({"times": [0, 1, math.inf]}, r"times\[2\].*inf"),
        ({"times": [[0.1, 0.2, 0.3]]}, r"shape \(1, 3\).*p="),
        *(
            ({"times": bad}, "array of numbers")
            for bad in ("24", [1, "2"], [1, [2]], 1j, 10**400, {1: 2}, np.timedelta64(1, "h"))
        ),
        ({"times": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
        ({"times": 1, "p": [0, 0, 0]}, "not both"),
        *(
            ({"p": np.zeros(shape)}, r"shape \(samples, 3\)")
            for shape in [(), (2,), (3, 5), (1, 1, 3)]
        ),
        ({"p": [0, 1.5, 0]}, r"p\[1\].*'spare'.*1\.5"),
        ({"p": [[0, 0, 0], [0, 0, -1e-9]]}, r"p\[1, 2\].*'valve'.*-1e-09"),
        ({"p": [math.nan, 0, 0]}, "'pump'.*nan"),
        ({"p": [[0, 0, 0], [0, 0]]}, "rectangular"),
        ({"p": Frame(pump=[0], spare=[0], other=[0])}, "none for.*valve"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_samples(method, arguments, cause):
    with pytest.raises(InputError, match=cause):
        getattr(MODEL.compile(), method)(**arguments)


def test_named_columns_are_taken_by_name():
    frame = Frame(valve=[0.5], spare=[0], pump=[1], other=[7])
    assert MODEL.compile().probability(p=frame).tolist() == [0.5]


@methods
def test_an_event_with_no_law_needs_a_matrix(method):
    with pytest.raises(InputError, match=r"no probability for.*pump.*p="):
        getattr(Model(Event("pump") & Event("valve", 0.1)).compile(), method)()


def test_an_unknown_kernel(monkeypatch):
    diagram = MODEL.compile()
    monkeypatch.setenv("TOPEVENT_KERNEL", "avx1024")
    with pytest.raises(InputError, match=r"TOPEVENT_KERNEL.*baseline"):
        diagram.probability()


@pytest.mark.parametrize(("kind", "source"), [(Diagram, "compile"), (Importance, "importance")])
def test_results_are_not_made_by_hand(kind, source):
    with pytest.raises(InputError, match=source):
        kind()

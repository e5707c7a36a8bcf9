import json
from typing import NamedTuple

import pytest

from topevent.cli import _run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def results(self):
        def refuse(word):
            raise AssertionError(f"{word} is not JSON")

        assert self.status == 0, self.err
        document = json.loads(self.out, parse_constant=refuse)
        assert document["schema"] == 1
        return document["results"]


@pytest.fixture
def cli(capsys):
    def call(*words):
        return Outcome(_run([str(word) for word in words]), *capsys.readouterr())

    return call


@pytest.fixture
def write_model(tmp_path):
    """Write gates {name: "kind a b"} and events {name: a probability, or an expression}."""

    def write(gates, events, labels=(), extra=""):
        def label(name):
            return f"<label>{labels[name]}</label>" if name in labels else ""

        lines = [f'<opsa-mef>{extra}<define-fault-tree name="tree">']
        for name, formula in gates.items():
            kind, *inputs = formula.split()
            body = "".join(f'<event name="{each}"/>' for each in inputs)
            lines.append(
                f'<define-gate name="{name}">{label(name)}<{kind}>{body}</{kind}></define-gate>'
            )
        for name, law in events.items():
            body = label(name) + (law if isinstance(law, str) else f'<float value="{law}"/>')
            lines.append(f'<define-basic-event name="{name}">{body}</define-basic-event>')
        path = tmp_path / "model.xml"
        path.write_text("\n".join([*lines, "</define-fault-tree></opsa-mef>"]), encoding="utf-8")
        return path

    return write


@pytest.fixture
def pumps(write_model):
    """Q = power * (1 - (1 - a)(1 - b)), with power = 0.5, a = 1 - exp(-t/1000), b = 0.25."""
    wears = '<exponential><float value="1e-3"/><system-mission-time/></exponential>'
    return write_model(
        {"top": "and power pumps", "pumps": "or a b"},
        {"a": wears, "b": 0.25, "power": 0.5},
        {"top": "No flow", "a": "Pump A fails"},
    )

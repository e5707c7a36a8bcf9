"""The probability of every gate of a tree, and the tree under one of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._base import _core, runtime
from .._engine.bracket import chances
from .._engine.compile import core_graph
from .._laws.samples import at_times, from_laws
from .._model.flat import Kind

if TYPE_CHECKING:
    from .._laws.samples import Array
    from .._model.flat import FlatTree

STEPS = 8_000_000  # for all gates of a tree together: about a second, and 200 MB
_SLACK = 1e-11  # for the rounding of exact figures, and of their sums


def every_node(
    tree: FlatTree, times: Array, order: Sequence[int] | None, memory: int, steps: int = STEPS
) -> Array:
    """Exact probabilities as (times, events and then gates). NaN for a gate that is too costly.

    `order` has the events' numbers; the default is the depth-first ordering.
    """
    resources, graph = runtime.resources(1, memory), core_graph(tree)
    p, q = chances(at_times(from_laws(tree.events, tree.laws), times), resources)
    try:
        gates = _core.every_gate(graph, order or graph.order("dfs"), p, q, steps, resources)
    except MemoryError:
        gates = np.full((len(times), len(tree.gates)), np.nan)
    return np.hstack([p, gates])


def from_inputs(kind: int, least: int, lower: Array, upper: Array) -> tuple[Array, Array]:
    """Bounds on a gate from those of its inputs, which are (times, inputs).

    They are Fréchet's, and for a vote Markov's, so they hold however the inputs are related.
    """
    count = lower.shape[1]
    low, high = np.zeros(len(lower)), np.ones(len(lower))
    if kind in (Kind.AND, Kind.NAND):
        low, high = lower.sum(axis=1) - (count - 1) * (1 + _SLACK), upper.min(axis=1)
    elif kind in (Kind.OR, Kind.NOR, Kind.PASS, Kind.NOT):
        low, high = lower.max(axis=1), upper.sum(axis=1)
    elif kind == Kind.ATLEAST:
        high = upper.sum(axis=1) / least
    elif kind == Kind.XOR:
        high = upper.sum(axis=1)
    low, high = low * (1 - _SLACK), high * (1 + _SLACK)
    if kind in (Kind.NAND, Kind.NOR, Kind.NOT):
        low, high = 1 - high - _SLACK, 1 - low + _SLACK
    return np.clip(low, 0, 1), np.clip(high, 0, 1)


def under(tree: FlatTree, gate: int) -> FlatTree:
    """The tree under one gate, with the same laws, and so with any what-if."""
    count = len(tree.events)
    wanted, waiting = {count + gate}, [gate]
    while waiting:
        g = waiting.pop()
        new = set(tree.arguments[tree.offsets[g] : tree.offsets[g + 1]]) - wanted
        wanted |= new
        waiting += (node - count for node in new if node >= count)
    number = {node: i for i, node in enumerate(sorted(wanted))}
    events = [node for node in number if node < count]
    gates = [node - count for node in number if node >= count]
    offsets, arguments = [0], list[int]()
    for g in gates:
        arguments += map(number.__getitem__, tree.arguments[tree.offsets[g] : tree.offsets[g + 1]])
        offsets.append(len(arguments))
    return tree._replace(
        top=str(tree.gates[gate]),
        events=tuple(tree.events[e] for e in events),
        laws=tuple(tree.laws[e] for e in events),
        gates=tuple(tree.gates[g] for g in gates),
        kinds=[tree.kinds[g] for g in gates],
        lows=[tree.lows[g] for g in gates],
        highs=[tree.highs[g] for g in gates],
        offsets=offsets,
        arguments=arguments,
        scale=1.0,
        scale_expression=None,
        dynamics=None,  # The stand-ins already have their laws.
    )

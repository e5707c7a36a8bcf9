"""Random fault trees of a given size and shape."""

from __future__ import annotations

import random
from bisect import bisect_left
from numbers import Real

from .._api.model import Model
from .._base.errors import InputError
from .._base.runtime import whole_number
from .._model.nodes import And, Event, Node, Or


def random_model(
    events: int, and_gates: int, or_gates: int, depth: int, *, sharing: float = 0.0, seed: int = 0
) -> Model:
    """Return a `topevent.Model` of a random tree with exactly these numbers of events and gates.

    Each gate has two arguments or more, so events also repeat where there are too few for that. The
    events' probabilities are spread evenly on a logarithmic scale from 1e-4 to 0.1.

    Args:
        events: The number of basic events, which must be at least 2.
        and_gates: The number of AND gates.
        or_gates: The number of OR gates.
        depth: The number of gates on the longest path from the top.
        sharing: The chance, from 0 to 1, that an event or gate is used by one more gate, where one
            is free to take it.
        seed: The seed of the random numbers. The same seed gives the same tree.
    """
    events = whole_number(events, "events", 2)
    and_gates = whole_number(and_gates, "and_gates", 0)
    gates = and_gates + whole_number(or_gates, "or_gates", 0)
    depth = whole_number(depth, "depth")
    if depth > gates:
        raise InputError(f"a depth of {depth} needs as many gates, and there are {gates}")
    if depth == 1 and gates > 1:
        raise InputError(f"{gates} gates need a depth of 2 or more, as the top counts as 1")
    if not isinstance(sharing, Real) or not 0 <= float(sharing) <= 1:
        raise InputError(f"sharing must be a number from 0 to 1, not {sharing!r}")
    rng = random.Random(whole_number(seed, "the seed", 0))

    # Gates are numbered from the top, 0, and the events follow them.
    levels, arguments = _skeleton(gates, depth, rng)
    _hang_events(arguments, range(gates, gates + events), rng)
    _share(arguments, levels + [depth] * events, sharing, rng)

    kinds = [And if gate < and_gates else Or for gate in range(gates)]
    rng.shuffle(kinds)
    nodes: dict[int, Node] = {
        gates + i: Event(f"e{i + 1}", float(f"{10 ** rng.uniform(-4, -1):.3g}"))
        for i in range(events)
    }
    for gate in sorted(range(gates), key=lambda gate: -levels[gate]):
        rng.shuffle(arguments[gate])
        nodes[gate] = kinds[gate](
            f"g{gate}" if gate else "top", *map(nodes.__getitem__, arguments[gate])
        )
    return Model(nodes[0])


def _skeleton(gates: int, depth: int, rng: random.Random) -> tuple[list[int], list[list[int]]]:
    """A chain of `depth` gates, and each other gate under any that is not at the bottom."""
    levels = [0]
    arguments: list[list[int]] = [[] for _ in range(gates)]
    roomy = [0]
    for gate in range(1, gates):
        parent = gate - 1 if gate < depth else rng.choice(roomy)
        arguments[parent].append(gate)
        levels.append(levels[parent] + 1)
        if levels[gate] < depth - 1:
            roomy.append(gate)
    return levels, arguments


def _hang_events(arguments: list[list[int]], events: range, rng: random.Random) -> None:
    gaps = [gate for gate, own in enumerate(arguments) for _ in range(2 - len(own))]
    rng.shuffle(gaps)
    for event in events:
        arguments[gaps.pop() if gaps else rng.randrange(len(arguments))].append(event)
    for gate in gaps:
        arguments[gate].append(next(e for e in rng.sample(events, 2) if e not in arguments[gate]))


def _share(
    arguments: list[list[int]], levels: list[int], sharing: float, rng: random.Random
) -> None:
    """A new user is always on a higher level, which keeps the depth and rules out cycles."""
    from_top = sorted(range(len(arguments)), key=levels.__getitem__)
    users: list[set[int]] = [set() for _ in levels]
    for gate, own in enumerate(arguments):
        for node in own:
            users[node].add(gate)
    for node, level in enumerate(levels):
        above = bisect_left(from_top, level, key=levels.__getitem__)
        if rng.random() < sharing and above > len(users[node]):
            while (gate := from_top[rng.randrange(above)]) in users[node]:
                pass
            arguments[gate].append(node)

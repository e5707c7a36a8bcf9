"""Generated trees of any size. Each function writes one, and returns its exact probability."""

import itertools
import math
import random
from collections.abc import Iterable
from pathlib import Path

import numpy as np

SUBSYSTEM_EVENTS = 20
PLANT_SUPPORTS = 3


class _Tree:
    def __init__(self) -> None:
        self.gates: list[str] = []
        self.p: dict[str, float] = {}

    def event(self, probability: float) -> str:
        name = f"e{len(self.p)}"
        self.p[name] = probability
        return name

    def gate(self, kind: str, arguments: Iterable[str], attributes: str = "") -> str:
        name = f"g{len(self.gates)}"
        inputs = "".join(
            f'<{"basic-event" if each in self.p else "gate"} name="{each}"/>' for each in arguments
        )
        self.gates.append(
            f'<define-gate name="{name}"><{kind}{attributes}>{inputs}</{kind}></define-gate>\n'
        )
        return name

    def any_of(self, events: Iterable[str]) -> float:
        return -math.expm1(math.fsum(math.log1p(-self.p[event]) for event in events))

    def write(self, path: Path) -> None:
        events = "".join(
            f'<define-basic-event name="{name}"><float value="{p!r}"/></define-basic-event>\n'
            for name, p in self.p.items()
        )
        path.write_text(
            f'<opsa-mef><define-fault-tree name="generated">\n{"".join(self.gates)}'
            f"</define-fault-tree><model-data>\n{events}</model-data></opsa-mef>\n"
        )


def subsystems(path: Path, events: int, seed: int = 1) -> float:
    """A row of subsystems, any of which fails the plant.

    Each fails with both of its trains or two of its three sensors. Each train shares a support
    gate with the neighbour on its side, and the first also needs one of a few plant-wide supports.
    No subsystem is therefore a module.
    """
    rng, tree = random.Random(seed), _Tree()

    def some(count: int) -> list[str]:
        return [tree.event(rng.uniform(1e-5, 1e-3)) for _ in range(count)]

    def either(p: float) -> np.ndarray:
        return np.array([1 - p, p])

    supports, link_events = some(PLANT_SUPPORTS), some(2)
    link = tree.gate("or", link_events)
    states = np.array(list(itertools.product((0, 1), repeat=PLANT_SUPPORTS)))
    # alive[s, l]: P(no subsystem has failed so far, the supports are in state s, the link in l)
    weights = np.prod([either(tree.p[e])[states[:, i]] for i, e in enumerate(supports)], axis=0)
    alive = np.outer(weights, either(tree.any_of(link_events)))
    failures = []
    for _ in range(events // SUBSYSTEM_EVENTS):
        split, support = rng.randint(4, 11), rng.randrange(PLANT_SUPPORTS)
        first, second, sensors, link_events = some(split), some(15 - split), some(3), some(2)
        previous, link = link, tree.gate("or", link_events)
        trains = [
            tree.gate("or", [*first, previous, supports[support]]),
            tree.gate("or", [*second, link]),
        ]
        vote = tree.gate("atleast", sensors, ' min="2"')
        failures.append(tree.gate("or", [tree.gate("and", trains), vote]))

        a, b, c = (tree.p[sensor] for sensor in sensors)
        first_down = np.where(states[:, [support]] | np.array([0, 1]), 1.0, tree.any_of(first))
        second_down = np.array([tree.any_of(second), 1.0])
        alive = np.einsum("sl,slr->sr", alive, 1 - first_down[:, :, None] * second_down)
        alive *= either(tree.any_of(link_events)) * (1 - (a * b + a * c + b * c - 2 * a * b * c))
    tree.gate("or", failures)
    tree.write(path)
    return float(1 - alive.sum())


def chain(path: Path, depth: int) -> float:
    """Gates inside each other, AND and OR by turns so that none can be merged."""
    tree, probability = _Tree(), 0.5
    below = tree.event(probability)
    for level in range(depth):
        # Events that seldom decide their gate, so that the deepest still bear on the answer.
        kind, p = ("and", 1 - 1 / depth) if level % 2 else ("or", 2 / depth)
        below = tree.gate(kind, [tree.event(p), below])
        probability = p * probability if kind == "and" else p + (1 - p) * probability
    tree.write(path)
    return probability


def wide(path: Path, arguments: int) -> float:
    tree = _Tree()
    events = [tree.event(0.1 / arguments) for _ in range(arguments)]
    tree.gate("or", events)
    tree.write(path)
    return tree.any_of(events)

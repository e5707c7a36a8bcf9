"""An estimate for a tree with dynamic modules that have no chain.

Only those modules are simulated. The rest is exact, and carries their intervals to the top.
"""

from __future__ import annotations

from time import monotonic
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _core, runtime
from .._base.errors import InputError, LimitError
from .._base.messages import size, some
from .._engine.compile import compile_tree
from .._laws.laws import COLUMN, Constant
from .._laws.samples import at_times, from_laws
from .._markov.laws import Chain, check_stages, life_of

if TYPE_CHECKING:
    from .._laws.samples import Array
    from .._model.flat import FlatTree

_CHAIN_MEMORY = 100_000_000  # A larger chain is simulated.
_FIRST_BLOCKS, _MOST_BLOCKS = 4, 256  # in a round


def without_chains(tree: FlatTree, times: Array, memory: int) -> list[Chain]:
    found = []
    for law in dict.fromkeys(tree.laws):
        if isinstance(law, Chain):
            law.module.store.memory = min(memory, _CHAIN_MEMORY)
            try:
                if law.unfit():
                    found.append(law)
                else:
                    law._pair(times)
            except LimitError:
                found.append(law)
    return found


def simulated(
    tree: FlatTree,
    chains: list[Chain],
    times: Array,
    goal: tuple[float, float, float],
    seed: int,
    threads: int | None,
    memory: int,
) -> dict[str, Any]:
    """The fields of an `Estimate`. `goal` is the precision, the confidence and the deadline."""
    from scipy.special import betaincinv  # type: ignore[import-untyped, unused-ignore]

    precision, confidence, deadline = goal
    diagram = compile_tree(tree, "auto", threads=threads, max_memory=memory, sift=False)
    rising, places = np.unique(times, return_inverse=True)
    # Identical modules share their histories.
    groups = [[i for i, law in enumerate(tree.laws) if law == chain] for chain in chains]
    columns = [column for group in groups for column in group]
    laws = [Constant(0) if i in columns else law for i, law in enumerate(tree.laws)]
    (base,) = at_times(from_laws(tree.events, laws), rising).blocks(len(rising))
    known = np.empty((len(rising), 0)) if base.table is None else base.table
    rows = base.laws.copy()
    for number, group in enumerate(groups):
        rows[group] = COLUMN, known.shape[1] + number, -1, 0

    def top(p: Array) -> Array:
        samples = base._replace(laws=rows, table=np.hstack([known, p.T]))
        return diagram._sweep(samples, ["probability"], threads)[0]

    hits, done, blocks = np.zeros((len(chains), len(rising))), 0, _FIRST_BLOCKS
    tail = (1 - confidence) / (2 * len(chains))  # All of the intervals must hold at once.
    while True:
        started = monotonic()
        for number, chain in enumerate(chains):
            hits[number] += _histories(
                chain, rising, seed + number * 2**32, done, blocks, threads, memory
            )
        done += blocks
        count = done * _core.HISTORIES
        low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), count - hits + 1, tail), 0.0)
        high = np.where(
            hits < count, betaincinv(hits + 1, np.maximum(count - hits, 1), 1 - tail), 1.0
        )
        value = top(hits / count)
        if diagram._monotone:
            lower, upper = top(low), top(high)
        else:  # No event moves the top by more than its own change.
            slack = np.array(list(map(len, groups))) @ (high - low)
            lower, upper = np.maximum(value - slack, 0), np.minimum(value + slack, 1)
        reached = upper - lower <= 2 * precision * value
        reached |= (rising == 0) & (value == 0)  # No count of histories would settle that.
        spent = monotonic() - started
        if reached.all() or monotonic() + spent > deadline:
            break
        if 3 * spent < deadline - monotonic():
            blocks = min(done, _MOST_BLOCKS)
    unseen = (value == 0) & (upper > 0)
    fields = {"probability": np.where(unseen, np.nan, value), "lower": lower, "upper": upper}
    fields |= {"samples": np.full(len(rising), count), "precision_reached": reached & ~unseen}
    fields["reliable"] = np.full(len(rising), True)
    return {name: values[places] for name, values in fields.items()}


def _histories(
    chain: Chain, times: Array, seed: int, first: int, blocks: int, threads: int | None, memory: int
) -> list[int]:
    module, elements = chain.module, chain.elements()
    lives = [(0, 0.0, 0.0, 0.0)] * len(elements)
    for event, place, law in zip(module.events, module.structure.events, chain.laws, strict=True):
        check_stages(event, law)
        if (life := life_of(law)) is None:
            raise InputError(
                f"{some([event])} lies in the dynamic module {module.name!r}, where a law must be "
                "constant, exponential, Erlang, Weibull or lognormal. Give it one of those."
            )
        lives[place] = life
    resources = runtime.resources(threads, memory)
    try:
        top = module.structure.top
        return _core.histories(elements, top, lives, times, seed % 2**64, first, blocks, resources)
    except _core.Race:
        raise chain.race() from None
    except MemoryError:
        raise LimitError(
            f"the simulation of {module.name!r} does not fit the memory limit of {size(memory)}. "
            "Raise the limit (--max-memory, or max_memory=)."
        ) from None

"""Runs the trials through the sweep, a block at a time."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base import runtime
from ..._base.errors import InputError, InputWarning, LimitError
from ..._base.messages import size, some
from ..._engine import batch
from ..._laws.base import COLUMN, Constant
from ..._laws.samples import Samples, _columns, from_laws
from ..._model.flat import need_static
from ..importance import BaseImportance
from . import draws
from .program import Block, Program

if TYPE_CHECKING:
    from ..._engine.diagram import Compiled
    from ..._laws.samples import Array

    Outcome = tuple[Array, dict[str, int], int]  # values, clipped by name, clipped trials

_TABLE_VALUES = 1_000_000  # A block takes as many times at once as fit in this.


def checked_settings(count: Any, seed: Any, sampling: Any) -> tuple[int, int, bool]:
    """The number of trials, the seed, and whether the sampling is by Latin hypercubes."""
    count = runtime.whole_number(count, "the number of trials", 2)
    seed = runtime.whole_number(seed, "the seed", 0)
    if not isinstance(sampling, str) or sampling not in draws.SAMPLINGS:
        raise InputError(f"sampling must be {' or '.join(draws.SAMPLINGS)}, not {sampling!r}")
    return count, seed, sampling == "latin-hypercube"


def warn_of_clipping(opening: str, clipped: Mapping[str, int]) -> None:
    """`clipped` counts, by name, the trials whose draw was out of range. `opening` says which."""
    if clipped:
        names = sorted(clipped, key=clipped.__getitem__, reverse=True)
        warnings.warn(
            f"{opening}, a draw for {some(names)} was outside its valid range, and was moved to "
            "the nearest valid value. That shifts the mean. To avoid it, use a distribution that "
            "stays in range, such as a beta for a probability.",
            InputWarning,
            stacklevel=4,
        )


class Trials:
    def __init__(self, diagram: Compiled, count: int, seed: int, sampling: str) -> None:
        self.diagram, self.sampling = diagram, sampling
        self.count, self.seed, self.latin = checked_settings(count, seed, sampling)
        self.program = Program(diagram._tree)
        if any(root.event in diagram._tree.inner for root in self.program.roots.values()):
            need_static(diagram._tree, "uncertainty", "Give those events plain numbers.")
        laws = [
            Constant(0) if i in self.program.roots else law
            for i, law in enumerate(diagram._tree.laws)
        ]
        self._laws = from_laws(diagram.events, laws)
        self._columns = 2 * len(self._laws.computed)
        for event, root in self.program.roots.items():
            paired = root.paired
            self._laws.laws[event] = COLUMN, self._columns, self._columns + 1 if paired else -1, 0
            self._columns += 1 + paired

    def __reduce__(self) -> tuple[Any, ...]:
        return Trials, (self.diagram, self.count, self.seed, self.sampling)

    @property
    def blocks(self) -> list[range]:
        return draws.blocks(self.count, self.latin)

    def run(
        self, times: Array, measure: str | None, executor: Executor | None, threads: int | None
    ) -> Outcome:
        """The probability as (trials, times), or `measure` at one time as (trials, events)."""
        if measure:
            need_static(self.diagram._tree, "the spread of importance", "Leave importance out.")
        width = len(self.diagram.events) if measure else len(times)
        limit = self.diagram._stats["memory_limit"]
        kept = 16 * self.count * width  # Quantiles need every value, and a copy to sort.
        rows = self._columns + self.program.arrays + 3 * width
        working = 8 * min(self.count, draws.BLOCK) * max(rows, 1)
        if kept + working > limit:
            raise LimitError(
                f"{self.count:,} trials of {self.diagram.top!r} take {size(kept + working)}, over "
                f"the memory limit of {size(limit)}. Take fewer trials or times, or raise the "
                "limit (--max-memory, or max_memory= of compile)."
            )
        workers = min(runtime.thread_count(threads), (limit - kept) // working)
        shared, blocks = (self, times, measure), self.blocks
        if executor is None:
            if measure == "fussell_vesely":
                self.diagram._unions(threads)  # once, not in each thread
            outcomes = _here(shared, blocks, workers)
        else:
            outcomes = iter(batch.run(_block, blocks, executor, shared))
        values, total = np.empty((self.count, width), order="F"), 0
        clipped: Counter[str] = Counter()
        for block, (part, names, count) in zip(blocks, outcomes, strict=True):
            values[block.start : block.stop] = part
            clipped.update(names)
            total += count
        return values, dict(sorted(clipped.items())), total

    def samples(self, block: Block, times: Array, count: int) -> Samples:
        """All the block's trials at the first time, then all at the next."""
        table = np.empty((self._columns, len(times), count))
        column = 2 * len(self._laws.computed)
        table[:column] = _columns(self._laws.computed, times).T[:, :, np.newaxis]
        for values in block.columns(times):
            table[column] = values
            column += 1
        flat = table.reshape(self._columns, len(times) * count).T
        return Samples(self._laws.laws, times.repeat(count), flat, False)


def _here(shared: Any, blocks: list[range], workers: int) -> Iterator[Outcome]:
    """A thread takes a whole block, so that drawing runs in parallel as well as sweeping."""
    listener = runtime._listener.get()
    pool = ThreadPoolExecutor(workers)
    try:
        for done, outcome in enumerate(pool.map(lambda block: _block(shared, block), blocks)):
            if listener:
                listener(done / len(blocks))
            yield outcome
    finally:
        pool.shutdown(cancel_futures=True)


def _block(shared: tuple[Trials, Array, str | None], numbers: range) -> Outcome:
    trials, times, measure = shared
    diagram, count = trials.diagram, len(numbers)
    block = Block(trials.program, draws.Draws(trials.seed, numbers, trials.latin), count)
    if measure:
        importance = BaseImportance._make(diagram, trials.samples(block, times, count), 1)
        found = importance._measure(measure)
        if measure == "birnbaum" and trials.program.scale is not None:
            found = found * block.scales()[:, np.newaxis]
        return found, *block.clipped()
    values = np.empty((len(times), count))
    step = max(1, _TABLE_VALUES // (count * (1 + trials._columns + 2 * len(trials.program.timed))))
    for first in range(0, len(times), step):
        samples = trials.samples(block, times[first : first + step], count)
        (part,) = diagram._sweep(samples, ["probability"], 1)
        values[first : first + step] = part.reshape(-1, count)
    values *= block.scales()
    return values.T, *block.clipped()

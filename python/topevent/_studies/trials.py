"""The uncertainty of a study's total. A parameter is drawn once a trial, for all sequences."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from .._analysis.uncertainty import draws
from .._analysis.uncertainty.program import Block, Program
from .._analysis.uncertainty.result import Spread
from .._analysis.uncertainty.trials import checked_settings, warn_of_clipping
from .._base import runtime
from .._base.errors import InputWarning, LimitError
from .._base.messages import size
from .._laws.laws import COLUMN
from .._laws.samples import Samples
from .._model.flat import FlatTree

if TYPE_CHECKING:
    from .._laws.samples import Array
    from .variables import Variables


class _Plan(NamedTuple):
    """What a `Spread` asks of its trials."""

    latin: bool
    blocks: list[range]


def spread(
    variables: Variables,
    samples: Samples,
    total: Callable[[Samples], Array],
    options: tuple[Any, Any, Any],
    memory: int,
) -> Spread:
    """`options` are the number of trials, the seed and the sampling."""
    count, seed, latin = checked_settings(*options)
    if 16 * count * samples.count > memory:
        raise LimitError(
            f"{count:,} trials do not fit the memory limit of {size(memory)}. Take fewer trials "
            "or times, or raise the limit (--max-memory)."
        )
    plan, programs = _Plan(latin, draws.blocks(count, latin)), _programs(variables)
    values = np.empty((count, samples.count))
    clipped: Counter[str] = Counter()
    if not programs:
        warnings.warn("the study has no deviate, so all trials are the same.", InputWarning, 3)
        values[:] = total(samples)
    listener = runtime.listener()
    for rows in plan.blocks if programs else ():
        blocks = [Block(p, draws.Draws(seed, rows, latin), len(rows)) for p, _ in programs]
        for column, moment in enumerate(samples.blocks(1)):
            if listener:
                listener((rows.start + len(rows) * column / samples.count) / count)
            with runtime.progress(None):
                drawn = _drawn(moment, programs, blocks, len(rows))
                values[rows.start : rows.stop, column] = total(drawn)
        for block in blocks:
            clipped.update(block.clipped()[0])
    warn_of_clipping("in some trials", clipped)
    found = Spread.__new__(Spread)
    found._values, found._trials = values[:, 0] if samples.single else values, cast("Any", plan)
    return found


def _programs(variables: Variables) -> list[tuple[Program, list[int]]]:
    """One for each model's expressions, and one for laws made in Python, with their variables.

    Draws go by name, so a parameter or an event that several models have gets the same in each.
    """
    homes: dict[int | None, list[int]] = {}
    for number in range(len(variables.laws)):
        written = variables.written.get(number)
        homes.setdefault(id(written.graph) if written else None, []).append(number)
    found = []
    for home, numbers in homes.items():
        names = tuple(variables.names[number] for number in numbers)
        laws = tuple(variables.laws[number] for number in numbers)
        tree = FlatTree("the study", 0.0, names, laws, (), [], [], [], [0], [], {}, {})
        if home is not None:
            tree = tree._replace(
                expressions={variables.names[n]: variables.written[n].expression for n in numbers},
                parameters=variables.written[numbers[0]].graph.parameters,
            )
        if (program := Program(tree)).roots:
            found.append((program, numbers))
    return found


def _drawn(
    moment: Samples, programs: list[tuple[Program, list[int]]], blocks: list[Block], count: int
) -> Samples:
    """A block of trials at one time."""
    assert moment.times is not None
    laws = moment.laws.copy()
    columns: list[Any] = [] if moment.table is None else list(moment.table[0])
    for (program, numbers), block in zip(programs, blocks, strict=True):
        place = len(columns)
        columns += block.columns(moment.times)
        for event, root in program.roots.items():
            laws[numbers[event]] = COLUMN, place, place + 1 if root.paired else -1, 0
            place += 1 + root.paired
    table = np.empty((len(columns), count))
    for row, values in zip(table, columns, strict=True):
        row[:] = np.ravel(values)
    return Samples(laws, moment.times.repeat(count), table.T, False)

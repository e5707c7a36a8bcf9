"""What the trials come to."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..._base import runtime
from ..._base.cached import cached_property
from ..._base.errors import InputError, InputWarning
from ..._laws.samples import as_numbers, checked_times
from ..importance import MEASURES
from .trials import Trials, warn_of_clipping

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import ArrayLike

    from ..._engine.diagram import Compiled
    from ..._laws.samples import Array


class Spread:
    """A figure over many trials. Each statistic has the shape of one row of `samples`."""

    _values: Array  # (trials,) or (trials, columns)
    _trials: Trials

    def __init__(self) -> None:
        raise InputError("a spread comes from diagram.uncertainty()")

    @property
    def samples(self) -> Array:
        """The figure in each trial: a row a trial. It is read-only."""
        view = self._values.view()
        view.flags.writeable = False
        return view

    @cached_property
    def mean(self) -> Any:
        with np.errstate(all="ignore"):
            return _plain(self._values.mean(axis=0))

    @cached_property
    def standard_deviation(self) -> Any:
        return _plain(_deviation(self._values))

    @cached_property
    def standard_error(self) -> Any:
        """Of `mean`. With Latin hypercubes, it comes from the scatter of their own means."""
        if not self._trials.latin:
            return self.standard_deviation / len(self._values) ** 0.5
        with np.errstate(all="ignore"):
            means = [self._values[b.start : b.stop].mean(axis=0) for b in self._trials.blocks]
        return _plain(_deviation(np.array(means)) / len(means) ** 0.5)

    def quantile(self, levels: ArrayLike) -> Any:
        """The least sample that has each share of the trials at or under it: a row a level."""
        given = as_numbers(levels, "a quantile's level")
        if not ((given >= 0) & (given <= 1)).all():
            raise InputError(f"a quantile's level must be from 0 to 1, not {levels!r}")
        if not self._values.size:
            return np.empty(given.shape + self._values.shape[1:])
        # No interpolation, which has no meaning beside an infinite RRW.
        return _plain(np.quantile(self._values, given, axis=0, method="inverted_cdf"))

    def __repr__(self) -> str:
        mean = np.array2string(np.asarray(self.mean), precision=6, threshold=6)
        return f"<{type(self).__name__}: trials={len(self._values)}, mean={mean}>"


class BaseUncertainty(Spread):
    """All of `Uncertainty` but its pictures."""

    _times: Array
    _threads: int | None
    _clipped: dict[str, int]
    _clipped_trials: int

    @classmethod
    def _make(
        cls, trials: Trials, times: Any, executor: Executor | None, threads: int | None
    ) -> Self:
        given = checked_times(trials.diagram.mission_time if times is None else times)
        if not given.size:
            raise InputError("times is empty. Give at least one time.")
        result = cls.__new__(cls)
        result._trials, result._times, result._threads = trials, given.reshape(-1) + 0.0, threads
        values, result._clipped, result._clipped_trials = trials.run(
            result._times, None, executor, threads
        )
        result._values = values if given.ndim else values[:, 0]
        if not trials.program.roots and trials.program.scale is None:
            message = f"no event under {result.top!r} has a deviate, so all trials are the same."
            warnings.warn(message, InputWarning, stacklevel=3)
        opening = f"{result.top!r}: in {result._clipped_trials:,} of {trials.count:,} trials"
        warn_of_clipping(opening, result._clipped)
        return result

    @property
    def _diagram(self) -> Compiled:
        return self._trials.diagram

    @property
    def top(self) -> str:
        return self._diagram.top

    @property
    def times(self) -> Array:
        return self._times.copy()

    @property
    def trials(self) -> int:
        return self._trials.count

    @property
    def seed(self) -> int:
        return self._trials.seed

    @property
    def sampling(self) -> str:
        return self._trials.sampling

    @property
    def clipped(self) -> Mapping[str, int]:
        """For each event or parameter that had draws out of range, in how many trials."""
        return MappingProxyType(self._clipped)

    @property
    def clipped_trials(self) -> int:
        """How many trials had any draw out of range."""
        return self._clipped_trials

    def histogram(self, bins: int = 20, *, sample: int = -1) -> tuple[Any, Array]:
        """The counts and the edges of the bins, at one of the times (default: the last).

        The bins are equal in the logarithm if the values are above 0 and span a factor over 100.
        """
        bins, values = runtime.whole_number(bins, "bins"), self._at(sample)
        low, high = values.min(), values.max()
        space = np.geomspace if self._wide(sample) else np.linspace
        edges = np.maximum.accumulate(space(low, high, bins + 1).clip(low, high))
        return np.histogram(values, edges)[0], edges

    def importance(
        self, measure: str = "birnbaum", *, sample: int = -1, executor: Executor | None = None
    ) -> Spread:
        """A measure in the same trials, at one of the times: a column for each event."""
        if measure not in (*MEASURES, "fussell_vesely_upper_bound"):
            raise InputError(f"there is no measure {measure!r}. Choose from {', '.join(MEASURES)}.")
        spread, time = Spread.__new__(Spread), self._times[[self._index(sample)]]
        spread._trials = self._trials
        spread._values = self._trials.run(time, measure, executor, self._threads)[0]
        return spread

    def _index(self, sample: int) -> int:
        count = len(self._times)
        if not (isinstance(sample, int | np.integer) and -count <= sample < count):
            raise InputError(f"sample must be the index of one of {count:,} times, not {sample!r}")
        return int(sample)

    def _at(self, sample: int) -> Array:
        return self._values.reshape(self.trials, -1)[:, self._index(sample)]

    def _wide(self, sample: int) -> bool:
        values = self._at(sample)
        return bool(0 < 100 * values.min() < values.max())


def _deviation(values: Array) -> Array:
    """A column at a time to save memory, and scaled, as a tiny probability's square is 0."""
    columns = values.reshape(len(values), -1).T
    with np.errstate(all="ignore"):
        scales = [np.abs(column).max() or 1.0 for column in columns]
        found = [s * (c / s).std(ddof=1) for c, s in zip(columns, scales, strict=True)]
    return np.array(found).reshape(values.shape[1:])


def _plain(value: Any) -> Any:
    return value if np.ndim(value) else float(value)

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
    """A figure in many trials. Get one from `Uncertainty.importance` or `Study.uncertainty`.

    Each statistic has the shape of one row of `samples`: it is a float, or an array with a value
    for each event or time. The statistics come from sampling, so they are estimates.
    """

    _values: Array  # (trials,) or (trials, columns)
    _trials: Trials

    def __init__(self) -> None:
        raise InputError("a spread comes from diagram.uncertainty()")

    @property
    def samples(self) -> Array:
        """A read-only array of the figure in every trial, with a row for each trial."""
        view = self._values.view()
        view.flags.writeable = False
        return view

    @cached_property
    def mean(self) -> Any:
        """The mean of the figure over the trials."""
        with np.errstate(all="ignore"):
            return _plain(self._values.mean(axis=0))

    @cached_property
    def standard_deviation(self) -> Any:
        """The sample standard deviation over the trials, which says how uncertain the figure is."""
        return _plain(_deviation(self._values))

    @cached_property
    def standard_error(self) -> Any:
        """The standard error of `mean`, which shrinks as the number of trials grows.

        With Latin hypercube sampling, it comes from the scatter of the means of several hypercubes.
        """
        if not self._trials.latin:
            return self.standard_deviation / len(self._values) ** 0.5
        with np.errstate(all="ignore"):
            means = [self._values[b.start : b.stop].mean(axis=0) for b in self._trials.blocks]
        return _plain(_deviation(np.array(means)) / len(means) ** 0.5)

    def quantile(self, levels: ArrayLike) -> Any:
        """Return the least sampled value that has a given share of the trials at or under it.

        Args:
            levels: A share from 0 to 1, such as 0.95. A list of shares gives a row for each.
        """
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
        """The name of the gate or sequence."""
        return self._diagram.top

    @property
    def times(self) -> Array:
        """The times at which each trial was evaluated. It is an array even for one time."""
        return self._times.copy()

    @property
    def trials(self) -> int:
        """The number of trials."""
        return self._trials.count

    @property
    def seed(self) -> int:
        """The seed of the random numbers."""
        return self._trials.seed

    @property
    def sampling(self) -> str:
        """The way in which the trials were drawn: "monte-carlo" or "latin-hypercube"."""
        return self._trials.sampling

    @property
    def clipped(self) -> Mapping[str, int]:
        """For each event or parameter, by name, the number of trials with a draw out of range.

        Such a draw is moved to the nearest valid value, which shifts the mean. Names that had no
        such draw are left out.
        """
        return MappingProxyType(self._clipped)

    @property
    def clipped_trials(self) -> int:
        """The number of trials in which any draw was out of its valid range."""
        return self._clipped_trials

    def histogram(self, bins: int = 20, *, sample: int = -1) -> tuple[Any, Array]:
        """Return two arrays: the number of trials in each bin, and the edges of the bins.

        The bins are equally wide on a logarithmic scale if all values are above 0 and the largest
        is over 100 times the smallest. Otherwise they are equally wide on a linear scale.

        Args:
            bins: The number of bins. There is one more edge than that.
            sample: The index of a time among `times`. The default is the last.
        """
        bins, values = runtime.whole_number(bins, "bins"), self._at(sample)
        low, high = values.min(), values.max()
        space = np.geomspace if self._wide(sample) else np.linspace
        edges = np.maximum.accumulate(space(low, high, bins + 1).clip(low, high))
        return np.histogram(values, edges)[0], edges

    def importance(
        self, measure: str = "birnbaum", *, sample: int = -1, executor: Executor | None = None
    ) -> Spread:
        """Return the `Spread` of an importance measure, by running the same trials again.

        Its `samples` have the shape (trials, events), in the order of the diagram's `events`.

        Args:
            measure: The name of a measure of `Importance`, such as "raw".
            sample: The index of a time among `times`. The default is the last.
            executor: A `concurrent.futures.Executor` or a Dask client, to share the work among its
                workers. Use only workers that you trust.
        """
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

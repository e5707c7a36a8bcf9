"""The importance measures of a diagram's events."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .._base import runtime
from .._base.cached import cached_property
from .._base.errors import InputError
from .._laws.samples import from_matrix
from .measures import QUICK, together

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._engine.diagram import Compiled
    from .._laws.samples import Array, Samples
    from .inner import Inner

MEASURES = ("birnbaum", "criticality", "structural", "fussell_vesely", "diagnostic", "raw", "rrw")


def by_rank(values: Array) -> NDArray[np.intp]:
    """The positions of the values, the most important first. Equals keep their order."""
    return np.argsort(sort_keys(values), kind="stable")


def ranks(values: Array) -> Array:
    """Each row's ranks by size, as 1, 2, 2, 4. An undefined value has an undefined rank."""
    keys = sort_keys(values)
    order = np.argsort(keys, axis=1, kind="stable")
    keys = np.take_along_axis(keys, order, axis=1)
    places = np.broadcast_to(np.arange(1.0, keys.shape[1] + 1), keys.shape).copy()
    places[:, 1:][keys[:, 1:] == keys[:, :-1]] = 0
    found = np.empty(keys.shape)
    np.put_along_axis(found, order, np.maximum.accumulate(places, axis=1), axis=1)
    return np.where(np.isnan(values), np.nan, found)


def sort_keys(values: Array) -> Array:
    # By size, as a negative value matters as much. Rounded, so that events which differ only by
    # rounding error are equal. NumPy sorts undefined values last.
    fraction, exponent = np.frexp(np.abs(values))
    return np.asarray(-np.ldexp(fraction.round(10), exponent))


class BaseImportance:
    """All of `Importance` but its pictures."""

    _diagram: Compiled
    _samples: Samples
    _threads: int
    _record: Array | None = None
    _sees_inner = True  # Else an event inside a dynamic module counts as having no effect.
    _expects_more = False  # Whether to spend memory on making the next measure cheap.

    def __init__(self) -> None:
        raise InputError("importance comes from diagram.importance()")

    @classmethod
    def _make(cls, diagram: Compiled, samples: Samples, threads: int) -> Self:
        result = cls.__new__(cls)
        result._diagram, result._samples, result._threads = diagram, samples, threads
        return result

    @classmethod
    def _of(cls, diagram: Compiled, times: Any, p: Any = None, threads: int | None = None) -> Self:
        samples = diagram._samples(times, p)
        if p is not None and samples.table is not None:
            # The measures are computed later, when the caller's matrix may have changed.
            samples = samples._replace(table=samples.table.copy("K"))
        return cls._make(diagram, samples, runtime.thread_count(threads))

    @classmethod
    def _slopes(cls, diagram: Compiled, times: Any, p: Any, threads: int | None) -> Self:
        """For sums over the diagram's own variables, where a stand-in covers its events."""
        found = cls._of(diagram, times, p, threads)
        found._sees_inner = False
        return found

    @property
    def events(self) -> tuple[str, ...]:
        """The names of the events, in the order of the columns of every measure."""
        return self._diagram.events

    @property
    def probability(self) -> Any:
        """The top's probability, as an array of shape (samples,) or a float for one sample."""
        return float(self._total[0]) if self._samples.single else self._total.copy()

    @cached_property
    def birnbaum(self) -> Array:
        """Birnbaum importance, Q₁ − Q₀: how much the event's state moves the top's probability.

        It is negative where the event's failure makes the top less likely.
        """
        return self._quick("birnbaum")

    @cached_property
    def criticality(self) -> Array:
        """Criticality, (Q₁ − Q₀)·p/Q: the share of Q that would go if the event could not occur.

        Many nuclear codes print this measure under the name Fussell-Vesely.
        """
        return self._quick("criticality")

    @cached_property
    def structural(self) -> Array:
        """Structural importance: Birnbaum importance with every event's probability set to ½.

        It depends on the tree alone. For many samples, it is a read-only view of one repeated row.
        """
        halves = from_matrix(self.events, np.full(len(self.events), 0.5))
        (row,) = self._diagram._sweep(halves, ["birnbaum"], self._threads)
        with np.errstate(invalid="ignore"):
            row /= self._diagram._tree.scale  # a share of the states, also for a frequency
        self._fill_inner("structural", row)
        if self._samples.single:
            return self._shaped(row)
        return np.broadcast_to(row, (self._samples.count, len(self.events)))

    @cached_property
    def fussell_vesely(self) -> Array:
        """Exact Fussell-Vesely importance: the share of Q in which the event's cut sets take part.

        It is the probability that the top occurs and a minimal cut set that holds the event has
        failed, divided by Q. It needs a diagram for each event, so on a large tree it may raise
        `LimitError`. Use `fussell_vesely_upper_bound` then.
        """
        (values,) = self._diagram._sweep(self._samples, ["unions"], self._threads)
        return np.minimum(self._share(values), 1.0)

    @cached_property
    def fussell_vesely_upper_bound(self) -> Array:
        """An approximation of `fussell_vesely` from above, which needs far less memory.

        It is the sum of the probabilities of the event's minimal cut sets, divided by Q and capped
        at 1. It is close to the exact measure only where all cut sets are rare.
        """
        from .cut_sets import CutSets

        sums = CutSets._of(self._diagram, False)._sums_by_event(self._samples, self._threads)
        bound = np.minimum(self._share(sums), 1.0)
        return np.where(self._shaped(self._total[:, np.newaxis]) > 0, bound, np.nan)

    @cached_property
    def diagnostic(self) -> Array:
        """Diagnostic importance, p·Q₁/Q: the probability of the event, given that the top holds."""
        return self._quick("diagnostic")

    @cached_property
    def raw(self) -> Array:
        """Risk achievement worth (RAW), Q₁/Q: the factor by which Q grows if the event occurs."""
        return self._quick("raw")

    @cached_property
    def rrw(self) -> Array:
        """Risk reduction worth (RRW), Q/Q₀: the factor by which Q falls if the event cannot occur.

        It is infinite where the top cannot occur without the event.
        """
        return self._quick("rrw")

    def ranking(self, measure: str = "birnbaum", sample: int = -1) -> list[tuple[str, float]]:
        """Return a list of (name, value) pairs for all events, with the most important first.

        A negative value ranks by its size. Values that agree to ten digits are sorted by name, and
        undefined values come last.

        Args:
            measure: The name of the measure, such as "raw".
            sample: The index of the time, or of the row of `p`. The default is the last.
        """
        count = self._samples.count
        if not (isinstance(sample, int | np.integer) and -count <= sample < count):
            raise InputError(
                f"sample must be the index of one of the {count:,} samples, not {sample!r}"
            )
        row = self._measure(measure)[int(sample)]
        return [(self.events[i], float(row[i])) for i in by_rank(row)]

    def to_pandas(self, measures: str | Iterable[str] = QUICK) -> Any:
        """Return a pandas data frame with a column for each measure and a row for each event.

        With many samples, the rows are indexed by time (or by sample) and event. The measures are
        computed together, which is the quickest way to get several.

        Args:
            measures: The name of a measure, or a list of names. The default is "birnbaum",
                "criticality", "diagnostic", "raw" and "rrw".
        """
        from .._base.notebook import frame

        several = isinstance(measures, Iterable) and not isinstance(measures, str)
        names: list[Any] = list(measures) if several else [measures]
        self._compute(names, self._expects_more)
        columns: dict[str, Any] = {name: self._measure(name).ravel() for name in names}
        count, times = self._samples.count, self._samples.times
        index: dict[str, Any] = {}
        if not self._samples.single:
            key, values = ("sample", np.arange(count)) if times is None else ("time", times)
            index[key] = np.repeat(values, len(self.events))
        index["event"] = np.tile(np.array(self.events, dtype=object), count)
        return frame(index | columns).set_index(list(index))

    def _repr_html_(self) -> str | None:
        from .._base.notebook import ROWS, table

        count, times = self._samples.count, self._samples.times
        if not count:
            return None
        # Only the last sample, so that showing a long result computes little.
        sample = self._samples._replace(
            times=None if times is None else times[-1:],
            table=None if self._samples.table is None else self._samples.table[-1:].copy(),
            single=True,
        )
        last = self._make(self._diagram, sample, self._threads)
        last._compute(QUICK)
        order = by_rank(last.birnbaum)[:ROWS]
        rows = [[self.events[i], *(float(getattr(last, m)[i]) for m in QUICK)] for i in order]
        moment = f" at time {times[-1]:g}" if times is not None else " at the last sample"
        return table(
            ["event", *QUICK],
            rows,
            f"Importance for {self._diagram.top}{moment}: "
            f"the leading {len(rows)} of {len(self.events):,} events",
        )

    def _measure(self, name: str) -> Array:
        """The measure of this name, as (samples, events) even for a single sample."""
        if name not in (*MEASURES, "fussell_vesely_upper_bound"):
            raise InputError(f"there is no measure {name!r}. Choose from {', '.join(MEASURES)}.")
        return np.atleast_2d(np.asarray(getattr(self, name)))

    @cached_property
    def _total(self) -> Array:
        return self._diagram._sweep(self._samples, ["probability"], self._threads)[0]

    def _quick(self, name: str) -> Array:
        self._compute([name], self._expects_more)
        values: Array = vars(self)[name]
        return values

    def _compute(self, names: Collection[str], expect_more: bool = False) -> None:
        """Finds the quick measures among `names`, in one sweep if they fit the memory limit."""
        known = vars(self)
        while wanted := [name for name in QUICK if name in names and name not in known]:
            later = [name for name in QUICK if name not in wanted and name not in known]
            self._total, values, self._record = together(
                self._diagram,
                self._samples,
                wanted,
                self._threads,
                later=later if expect_more else (),
                record=self._record,
            )
            tree = self._diagram._tree
            for name, array in values.items():
                if tree.frequencies and name in ("birnbaum", "raw"):  # A frequency has no Q₁.
                    columns = list(map(self.events.index, tree.frequencies))
                    array[:, columns] /= tree.scale if name == "birnbaum" else np.nan
                if name not in known:
                    self._fill_inner(name, array)
                    known[name] = self._shaped(array)

    def _share(self, values: Array) -> Array:
        """values/Q, in the place of `values`."""
        with np.errstate(all="ignore"):
            values /= self._total[:, np.newaxis]
        self._fill_inner("fussell_vesely", values)
        return self._shaped(values)

    def _fill_inner(self, name: str, values: Array) -> None:
        if self._sees_inner and self._diagram._tree.inner:
            total = self._total if name in QUICK else np.empty(0)
            values[:, self._inner.columns] = self._inner.measure(name, total)

    @cached_property
    def _inner(self) -> Inner:
        from .inner import Inner

        return Inner(self._diagram, self._samples, self._threads)

    def _shaped(self, values: Array) -> Array:
        return values.reshape(-1) if self._samples.single else values

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_record"}

    def __repr__(self) -> str:
        return (
            f"<Importance for {self._diagram.top!r}: samples={self._samples.count}, "
            f"events={len(self.events)}>"
        )

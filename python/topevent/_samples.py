"""The points at which a diagram is evaluated: times, or the caller's own probabilities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._errors import InputError
from ._laws import Law
from ._messages import some

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[np.float64]

COLUMN = 6  # `LawKind::kColumn` in cpp/sweep/kernel.hpp


class Samples(NamedTuple):
    """What the core's sweep takes."""

    laws: Array  # (events, 4)
    times: Array | None
    table: Array | None  # (samples, columns)
    single: bool  # The caller gave one sample, not an array of them.

    @property
    def count(self) -> int:  # type: ignore[override]
        return max(len(given) for given in (self.times, self.table) if given is not None)

    def blocks(self, length: int) -> Iterator[Samples]:
        """These samples, `length` at a time."""
        for first in range(0, self.count, length):
            times, table = (
                None if given is None else given[first : first + length]
                for given in (self.times, self.table)
            )
            yield Samples(self.laws, times, table, False)


def law_rows(events: Sequence[str], laws: Sequence[Law | None]) -> Array:
    rows = [law._row() for law in laws if law is not None]
    if len(rows) < len(laws):
        missing = [event for event, law in zip(events, laws, strict=True) if law is None]
        raise InputError(
            f"the model gives no probability for {some(missing)}. Give each a law, "
            "or pass the probabilities of all events as p=."
        )
    return np.array(rows, dtype=np.float64).reshape(-1, 4)


def checked_times(times: Any) -> Array:
    """`times` as an array of no or one dimension."""
    given = _numbers(times, "times")
    if given.ndim > 1:
        raise InputError(
            f"times must be a number or a flat array, not of shape {given.shape}. "
            "A matrix of probabilities is passed as p=."
        )
    if given.size and not (given.min() >= 0 and given.max() < np.inf):
        first = int(np.argmin(np.isfinite(given) & (given >= 0)))
        what = f"times[{first}]" if given.ndim else "the time"
        raise InputError(f"{what} must be finite and 0 or more, not {float(given.flat[first])!r}")
    return given


def at_times(laws: Array, times: Any) -> Samples:
    given = checked_times(times)
    return Samples(laws, given.reshape(-1) + 0.0, None, given.ndim == 0)  # a copy, and never -0


def from_matrix(events: Sequence[str], p: Any) -> Samples:
    # A data frame's columns say which event each is, so their order must not matter.
    columns = list(getattr(p, "columns", ()))
    if any(isinstance(column, str) for column in columns):
        if missing := sorted(set(events) - set(columns)):
            raise InputError(f"p has named columns, but none for {some(missing)}")
        p = p[list(events)]
    given = _numbers(p, "p")
    if given.ndim not in (1, 2) or given.shape[-1] != len(events):
        raise InputError(
            f"p must have the shape (samples, {len(events)}), with a column for each of "
            f"diagram.events, not {given.shape}"
        )
    table = given if given.ndim == 2 else given[np.newaxis]
    if table.size and not (table.min() >= 0 and table.max() <= 1):
        row, column = divmod(int(np.argmin((table >= 0) & (table <= 1))), len(events))
        raise InputError(
            f"p[{f'{row}, ' if given.ndim == 2 else ''}{column}], the probability of "
            f"{events[column]!r}, must be from 0 to 1, not {float(table[row, column])!r}"
        )
    laws = np.zeros((len(events), 4))
    laws[:, 0], laws[:, 1], laws[:, 2] = COLUMN, np.arange(len(events)), -1
    return Samples(laws, None, table, given.ndim == 1)


def _numbers(values: Any, what: str) -> Array:
    try:
        if isinstance(values, np.ma.MaskedArray if "ma" in vars(np) else ()) and values.mask.any():
            raise InputError(f"{what} has masked entries. Fill them or leave them out.")
        given = np.asarray(values)
        if given.dtype.kind == "O" and not any(isinstance(x, (str, bytes)) for x in given.flat):
            given = given.astype(np.float64)
        if given.dtype.kind not in "biuf":
            raise TypeError
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number or a rectangular array of numbers") from None
    return np.require(given, np.float64, "A")

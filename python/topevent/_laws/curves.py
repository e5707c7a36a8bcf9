"""Laws that the core does not know, and gets as columns: measured curves and renewed events."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import InputError
from .base import COLUMN, Law
from .samples import as_numbers, checked_times

if TYPE_CHECKING:
    from collections.abc import Callable

    from .samples import Array


class Curve(Law):
    """A law that joins measured probabilities with straight lines.

    Asking for a time before the first measurement or after the last raises `InputError`.

    Args:
        times: The times of the measurements, which must never fall. A time that is given twice is a
            jump, and the later value holds at that time.
        probabilities: The probability at each of those times, from 0 to 1.
    """

    __slots__ = ("_probabilities", "_times")
    _code = COLUMN

    def __init__(self, times: Any, probabilities: Any) -> None:
        t, p = checked_times(times) + 0.0, as_numbers(probabilities, "probabilities") + 0.0
        if t.ndim != 1 or t.shape != p.shape or not len(t):
            raise InputError("a curve needs a flat list of times, and one probability for each")
        if (falls := np.diff(t) < 0).any():
            at = int(falls.argmax())
            raise InputError(f"a curve's times must rise, but {t[at + 1]:g} comes after {t[at]:g}")
        if not (valid := (p >= 0) & (p <= 1)).all():
            at = int(valid.argmin())
            raise InputError(f"the probability at time {t[at]:g} must be from 0 to 1, not {p[at]}")
        self._times, self._probabilities = t, p
        self._values = (*t.tolist(), *p.tolist())

    @property
    def times(self) -> Array:
        """The times of the measurements, as a new array."""
        return self._times.copy()

    @property
    def probabilities(self) -> Array:
        """The measured probability at each of `times`, as a new array."""
        return self._probabilities.copy()

    def _pair(self, t: Array) -> tuple[Array, Array]:
        before, after, width = self._segments(t)
        rest, part = (self._times[after] - t) / width, (t - self._times[before]) / width
        rest = np.where(before == after, 1.0, rest)
        a, b = self._probabilities[before], self._probabilities[after]
        p, q = np.minimum(rest * a + part * b, 1), np.minimum(rest * (1 - a) + part * (1 - b), 1)
        return np.where(a == b, a, p), np.where(a == b, 1 - a, q)  # A level stretch stays exact.

    def _intensity(self, t: Array) -> Array:
        if ((np.diff(self._times) == 0) & (np.diff(self._probabilities) > 0)).any():
            raise InputError(
                "a curve that jumps up has no failure rate. Spread the jump over time."
            )
        before, after, width = self._segments(t)
        rise = self._probabilities[after] - self._probabilities[before]
        return np.asarray(np.maximum(rise, 0) / width)

    def _segments(self, t: Array) -> tuple[Any, Any, Any]:
        first, last = self._times[[0, -1]]
        if (outside := (t < first) | (t > last)).any():
            raise InputError(
                f"its curve runs from time {first:g} to {last:g}, and says nothing of "
                f"{t[outside].flat[0]:g}. Extend the curve, or keep to its times."
            )
        before = np.searchsorted(self._times, t, side="right") - 1
        after = np.minimum(before + 1, len(self._times) - 1)
        return before, after, np.where(before == after, 1, self._times[after] - self._times[before])

    def _breaks(self, start: float, stop: float) -> Array:
        return self._times

    def _rises(self) -> bool:
        return not ((np.diff(self._times) > 0) & (np.diff(self._probabilities) < 0)).any()

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self._times, self._probabilities)

    def __repr__(self) -> str:
        return f"<Curve: {len(self._times)} points, time {self._times[0]:g} to {self._times[-1]:g}>"


class Renewed(Law):
    """A law whose age goes back to zero at given times."""

    __slots__ = ("births", "law")
    _code = COLUMN

    def __init__(self, law: Law, times: Any) -> None:
        earlier = law.births if isinstance(law, Renewed) else [0.0]
        self.law: Law = law.law if isinstance(law, Renewed) else law
        self.births: Array = np.union1d(earlier, checked_times(times))
        self._values = (self.law._code, *self.law._values, -1, *self.births.tolist())

    def _age(self, t: Array) -> Array:
        return self.law._since(t, self.births[np.searchsorted(self.births, t, side="right") - 1])

    def _pair(self, t: Array) -> tuple[Array, Array]:
        return self.law._pair(self._age(t))

    def _intensity(self, t: Array) -> Array:
        return self.law._intensity(self._age(t))

    def _breaks(self, start: float, stop: float) -> Array:
        return self._each_life(self.law._breaks, start, stop)

    def _seams(self, start: float, stop: float) -> Array:
        return self._each_life(self.law._seams, start, stop)

    def _each_life(
        self, edges: Callable[[float, float], Array], start: float, stop: float
    ) -> Array:
        found = [self.births]
        births = self.births[np.searchsorted(self.births, start, side="right") - 1 :]
        births = births[: np.searchsorted(births, stop)].tolist()
        for birth, end in pairwise([*births, stop]):
            own = birth + edges(max(start - birth, 0), end - birth)
            found.append(own[own < end])
        return np.concatenate(found)

    def _rises(self) -> bool:
        return self.law._rises()

    def _pace(self) -> float:
        return self.law._pace()

    def _has_pole(self) -> bool:
        return self.law._has_pole()

    def _landmarks(self) -> Array:
        return np.add.outer(self.births, self.law._landmarks()).ravel()

    def __reduce__(self) -> tuple[Any, ...]:
        return Renewed, (self.law, self.births)

    def __repr__(self) -> str:
        return f"<{self.law!r}, renewed {len(self.births) - 1} times>"

"""What every law is: the base class, the numbers that it takes, and the constant at one time."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, overload

import numpy as np

from .._base.errors import InputError, LimitError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    Array = NDArray[np.float64]

# `LawKind::kColumn` in cpp/sweep/kernel.hpp: the code of a law that is evaluated in Python.
COLUMN = 6
MOST_PANELS = 2_000_000  # of a horizon, between the breaks of its laws


def checked(value: Any, what: str, *, most: float = math.inf, positive: bool = False) -> float:
    """`value` as a finite float from 0 to `most`."""
    try:
        if isinstance(value, (str, bytes)):
            raise TypeError
        number = float(value)
    except OverflowError:
        number = math.inf
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a number, not {value!r}") from None
    if 0.0 <= number <= most and number < math.inf and (number or not positive):
        return number + 0.0  # turns -0.0 into 0.0
    if most < math.inf:
        raise InputError(f"{what} must be from 0 to {most:g}, not {number!r}")
    rule = "above 0" if positive else "0 or more"
    raise InputError(f"{what} must be finite and {rule}, not {number!r}")


class Deviate:
    """The base class of uncertain numbers, such as `Lognormal` and `Beta`.

    A deviate can stand for an event's probability or for a parameter of a law.
    `Diagram.uncertainty` and `Study.uncertainty` draw it once in each trial, and every other
    analysis uses its mean. One object that is used in two places gets the same draw in both,
    whereas two objects are independent.
    """

    _operator: ClassVar[str]  # Open-PSA's
    _fields: ClassVar[tuple[str, ...]]
    _values: tuple[float, ...]
    _mean: float

    @property
    def mean(self) -> float:
        """The mean of the distribution, which every analysis but that of uncertainty uses."""
        return self._mean

    def _stand_in(self) -> Mean:
        number = Mean(self._mean)
        number.deviate = self
        return number

    def __repr__(self) -> str:
        pairs = zip(self._fields, self._values, strict=True)
        return f"{type(self).__name__}({', '.join(f'{name}={x!r}' for name, x in pairs)})"


class Mean(float):
    """What a law keeps of a deviate: the number that it computes with, and where that came from."""

    deviate: Deviate

    def _stand_in(self) -> Mean:
        return self


def check_panels(count: float) -> None:
    if count > MOST_PANELS:
        raise LimitError(
            f"the events' laws jump or turn more than {MOST_PANELS:,} times in this horizon. "
            "Take a shorter one, or check the units of their periods."
        )


def _parameter(value: Any, what: str, *, most: float = math.inf, positive: bool = False) -> float:
    """As `checked`, but a deviate becomes a mean that remembers it."""
    if not hasattr(value, "_stand_in"):
        return checked(value, what, most=most, positive=positive)
    mean: float = value._stand_in()
    checked(mean, f"the mean of {what}", most=most, positive=positive)
    return mean


class Law(ABC):
    """The base class of the probability laws, such as `Exponential` and `Weibull`.

    A law gives the probability that a basic event holds at a time t. It cannot be changed, and two
    laws of one class are equal if their parameters are.
    """

    __slots__ = ("_values",)
    _values: tuple[float, ...]
    _code: ClassVar[int]  # the law's number in the core's kernels
    _fields: ClassVar[tuple[str, ...]] = ()
    _announced: ClassVar[bool] = False  # Diagnostics find its failures, so PFH leaves them out.

    @overload
    def probability(self, times: float) -> float: ...
    @overload
    def probability(self, times: Sequence[float] | NDArray[Any]) -> Array: ...
    def probability(self, times: float | Sequence[float] | NDArray[Any]) -> float | Array:
        """Return the event's probability at each time.

        Args:
            times: One time, which gives a float, or an array of times, which gives an array of the
                same shape. Times must be finite and not negative.
        """
        try:
            given = np.asarray(times)
            if given.dtype.kind not in "iuf":
                raise TypeError
        except (TypeError, ValueError):
            raise InputError("times must be a number or an array of numbers") from None
        t = given.astype(np.float64, copy=False)
        bad = ~(np.isfinite(t) & (t >= 0))
        if bad.any():
            checked(t[bad][0], "a time")
        with np.errstate(over="ignore", under="ignore"):
            p = self._pair(t)[0]
        return float(p) if t.ndim == 0 else p

    @abstractmethod
    def _pair(self, t: Array) -> tuple[Array, Array]:
        """The probability and its complement, each to full relative accuracy."""

    @abstractmethod
    def _intensity(self, t: Array) -> Array:
        """The expected failures in a unit of time. A renewal or a repair is no failure."""

    def _since(self, t: Array, birth: Any) -> Array:
        """t − birth, put on a jump of the law if only the rounding of `t` parts it from one."""
        return np.asarray(t - birth)

    def _breaks(self, start: float, stop: float) -> Array:
        """Times at which it jumps or has a corner: at least all between `start` and `stop`.

        Searches rely on its being monotone, and convex or concave, from each to the next.
        """
        return np.empty(0)

    def _seams(self, start: float, stop: float) -> Array:
        """Those of the breaks that an integral needs: it is smooth from each to the next."""
        return self._breaks(start, stop)

    def _rises(self) -> bool:
        """Whether it never falls between breaks."""
        return True

    def _pace(self) -> float:
        """One over the time in which it can change much, just after time 0 or a break."""
        return 0.0

    def _has_pole(self) -> bool:
        """Whether the intensity is infinite at a break. The probability must then never fall."""
        return False

    def _landmarks(self) -> Array:
        """Times that divide any other steep stretch."""
        return np.empty(0)

    def _row(self) -> tuple[int, float, float, float]:
        a, b, c = (*self._values, 0.0, 0.0)[:3]
        return self._code, a, b, c

    def _frozen(self, time: float) -> Constant:
        """The constant law that this one equals at `time`."""
        with np.errstate(over="ignore", under="ignore"):
            p, q = self._pair(np.asarray(checked(time, "the time")))
        return _restore(Constant, (float(p), float(q)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (type(self), self._values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Law):
            return NotImplemented
        return type(other) is type(self) and other._values == self._values

    def __hash__(self) -> int:
        return hash((self._code, self._values))

    def __repr__(self) -> str:
        pairs = zip(self._fields, self._values, strict=False)
        return f"{type(self).__name__}({', '.join(f'{name}={_written(x)!r}' for name, x in pairs)})"


_L = TypeVar("_L", bound=Law)


def _restore(kind: type[_L], values: tuple[float, ...]) -> _L:
    """A law with unchecked numbers. The formulas of the built-in laws take arrays of them too."""
    law = object.__new__(kind)
    law._values = values
    return law


def _written(value: float) -> object:
    return getattr(value, "deviate", value)


class Constant(Law):
    """The law of an event that has the same probability at every time, as a failure on demand has.

    Args:
        probability: The probability, from 0 to 1.
    """

    __slots__ = ()
    _code = 0
    _fields = ("probability",)

    def __init__(self, probability: float | Deviate) -> None:
        p = _parameter(probability, "a probability", most=1.0)
        self._values = (p, 1.0 - p)  # exact where p is near 1

    @property
    def value(self) -> float:
        """The probability, from 0 to 1."""
        return self._values[0]

    def _pair(self, t: Array) -> tuple[Array, Array]:
        p, q = self._values
        return np.full(t.shape, p), np.full(t.shape, q)

    def _intensity(self, t: Array) -> Array:
        return np.zeros(t.shape)

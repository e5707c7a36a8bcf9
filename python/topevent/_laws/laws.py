"""The built-in laws: how likely a basic event is to have occurred at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .base import COLUMN, Constant, Deviate, Law, _parameter, check_panels, checked

if TYPE_CHECKING:
    from .base import Array

__all__ = [
    "COLUMN",
    "Constant",
    "Deviate",
    "Exponential",
    "Law",
    "Linear",
    "Periodic",
    "Repairable",
    "Weibull",
    "checked",
]


def slack(t: Any, period: Any) -> Any:
    """How far rounding may put the time `t` from the multiple of `period` that it stands for.

    That is two to four floats, but never a noticeable part of the period. `age_in_period` in
    cpp/sweep/laws.hpp has the same rule, and `_GUARD` in horizon/search.py must exceed it.
    """
    return np.minimum(t * 2.0**-51, period * 2.0**-12)


def since_renewal(t: Any, period: Any) -> Array:
    """t mod period, but 0 within rounding of a multiple: 0.3 is the third multiple of 0.1."""
    age = np.fmod(t, period)
    return np.where(np.minimum(age, period - age) <= slack(t, period), 0.0, age)


def settled(age: Any, t: Any, period: Any, first: Any = 0.0, lag: Any = 0.0) -> Array:
    """The time first + k·period + lag that `age` is within the `slack` of `t` of, or else `age`."""
    count = np.maximum(np.rint((age - first - lag) / period), 0.0)
    nearest = first + count * period + lag
    return np.asarray(np.where(np.abs(age - nearest) <= slack(t, period), nearest, age))


def _from_hazard(hazard: Array) -> tuple[Array, Array]:
    return -np.expm1(-hazard), np.exp(-hazard)


class Exponential(Law):
    """The law of a part that fails at a constant rate and is not repaired.

    Its probability at time t is 1 − exp(−rate·t).

    Args:
        rate: The failure rate, in failures per unit of time.
    """

    __slots__ = ()
    _code = 1
    _fields = ("rate",)

    def __init__(self, rate: float | Deviate) -> None:
        self._values = (_parameter(rate, "a failure rate"),)

    @property
    def rate(self) -> float:
        """The failure rate, in failures per unit of time."""
        return self._values[0]

    def _pair(self, t: Array) -> tuple[Array, Array]:
        return _from_hazard(self.rate * t)

    def _intensity(self, t: Array) -> Array:
        return self.rate * self._pair(t)[1]

    def _pace(self) -> float:
        return self.rate


class Linear(Law):
    """The law of an event whose probability grows in proportion to time, until it reaches 1.

    Its probability at time t is min(1, slope·t).

    Args:
        slope: The rise of the probability per unit of time.
    """

    __slots__ = ()
    _code = 2
    _fields = ("slope",)

    def __init__(self, slope: float | Deviate) -> None:
        self._values = (_parameter(slope, "a slope"),)

    @property
    def slope(self) -> float:
        """The rise of the probability per unit of time."""
        return self._values[0]

    def _pair(self, t: Array) -> tuple[Array, Array]:
        p = np.minimum(1.0, self.slope * t)
        return p, 1.0 - p

    def _intensity(self, t: Array) -> Array:
        return np.where(self.slope * t < 1, self.slope, 0.0)

    def _breaks(self, start: float, stop: float) -> Array:
        return np.array([1 / self.slope] if self.slope else [])

    def _pace(self) -> float:
        return self.slope


class Periodic(Law):
    """The law of a part that fails at a constant rate, and is made as new at fixed intervals.

    Its probability at time t is 1 − exp(−rate·(t mod period)).

    A time that is within rounding of a multiple of the period counts as that multiple, so with a
    period of 0.1 the part is as new at 0.3. The allowance is 4.4e-16 of the time. For the value
    just before a renewal, use `Horizon.peak`, or a time such as `t * (1 - 1e-12)`.

    Args:
        rate: The failure rate, in failures per unit of time.
        period: The time between two tests or renewals. It must be above 0.
    """

    __slots__ = ()
    _code = 3
    _fields = ("rate", "period")

    def __init__(self, rate: float | Deviate, period: float | Deviate) -> None:
        self._values = (
            _parameter(rate, "a failure rate"),
            _parameter(period, "a period", positive=True),
        )

    @property
    def rate(self) -> float:
        """The failure rate, in failures per unit of time."""
        return self._values[0]

    @property
    def period(self) -> float:
        """The time between two tests or renewals."""
        return self._values[1]

    def _pair(self, t: Array) -> tuple[Array, Array]:
        return _from_hazard(self.rate * since_renewal(t, self.period))

    def _since(self, t: Array, birth: Any) -> Array:
        return settled(t - birth, t, self.period)

    def _intensity(self, t: Array) -> Array:
        return self.rate * self._pair(t)[1]

    def _pace(self) -> float:
        return self.rate

    def _breaks(self, start: float, stop: float) -> Array:
        check_panels((stop - start) / self.period)
        return self.period * np.arange(start // self.period, stop // self.period + 2)


class Weibull(Law):
    """The law of a part whose failure rate changes with its age, and which is not repaired.

    Its probability at time t is 1 − exp(−((t − start)/scale)^shape) after `start`, and 0 before.

    Args:
        scale: The characteristic life, which is the age by which 63% of such parts have failed. It
            must be above 0.
        shape: Above 1 the part wears out, and below 1 it tends to fail early. It must be above 0.
        start: The time at which the part begins to age.
    """

    __slots__ = ()
    _code = 4
    _fields = ("scale", "shape", "start")

    def __init__(
        self, scale: float | Deviate, shape: float | Deviate, start: float | Deviate = 0.0
    ) -> None:
        self._values = (
            _parameter(scale, "a Weibull scale", positive=True),
            _parameter(shape, "a Weibull shape", positive=True),
            _parameter(start, "a Weibull start time"),
        )

    @property
    def scale(self) -> float:
        """The characteristic life, in units of time."""
        return self._values[0]

    @property
    def shape(self) -> float:
        """The shape parameter, which has no unit."""
        return self._values[1]

    @property
    def start(self) -> float:
        """The time at which the part begins to age."""
        return self._values[2]

    def _pair(self, t: Array) -> tuple[Array, Array]:
        return _from_hazard((np.maximum(t - self.start, 0.0) / self.scale) ** self.shape)

    def _intensity(self, t: Array) -> Array:
        age, q = np.maximum(t - self.start, 0.0) / self.scale, self._pair(t)[1]
        with np.errstate(all="ignore"):
            density = self.shape / self.scale * age ** (self.shape - 1) * q
        return np.where((t >= self.start) & (q > 0), density, 0.0)

    def _breaks(self, start: float, stop: float) -> Array:
        inflection = self.scale * max(1 - 1 / self.shape, 0.0) ** (1 / self.shape)
        return np.array([self.start, self.start + inflection])

    def _pace(self) -> float:
        return 1 / self.scale

    def _has_pole(self) -> bool:
        return self.shape < 1

    def _landmarks(self) -> Array:
        if self.shape <= 4:
            return np.empty(0)
        hazards = (1e-16, 1e-8, 1e-3, 1, 40)
        return np.array([self.start + self.scale * h ** (1 / self.shape) for h in hazards])


class Repairable(Law):
    """The law of a part that fails and is repaired at constant rates. Open-PSA calls it GLM.

    The probability that the part is down starts at `initial`, and tends to the steady value s =
    rate/(rate + repair_rate). At time t it is s + (initial − s)·exp(−(rate + repair_rate)·t).

    Args:
        rate: The failure rate, in failures per unit of time.
        repair_rate: The repair rate, which is 1 divided by the mean time to repair.
        initial: The probability that the part is down at time 0.
    """

    __slots__ = ()
    _code = 5
    _fields = ("rate", "repair_rate", "initial")

    def __init__(
        self, rate: float | Deviate, repair_rate: float | Deviate, initial: float | Deviate = 0.0
    ) -> None:
        self._values = (
            _parameter(rate, "a failure rate"),
            _parameter(repair_rate, "a repair rate"),
            _parameter(initial, "an initial probability", most=1.0),
        )
        checked(self.rate + self.repair_rate, "the sum of the failure and repair rates")

    @property
    def rate(self) -> float:
        """The failure rate, in failures per unit of time."""
        return self._values[0]

    @property
    def repair_rate(self) -> float:
        """The repair rate, in repairs per unit of time."""
        return self._values[1]

    @property
    def initial(self) -> float:
        """The probability that the part is down at time 0."""
        return self._values[2]

    def _pair(self, t: Array) -> tuple[Array, Array]:
        total = self.rate + self.repair_rate
        aged, fresh = _from_hazard(total * t)
        divisor = np.where(total > 0, total, 1.0)
        down, up = self.rate / divisor, self.repair_rate / divisor
        return (
            np.minimum(1.0, self.initial * fresh + down * aged),
            np.minimum(1.0, (1.0 - self.initial) * fresh + up * aged),
        )

    def _intensity(self, t: Array) -> Array:
        return self.rate * self._pair(t)[1]

    def _pace(self) -> float:
        return self.rate + self.repair_rate

    def _rises(self) -> bool:
        return self.initial * self.repair_rate <= (1 - self.initial) * self.rate

"""Times to failure whose laws need special functions, and so reach the core as columns."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import InputError
from .base import COLUMN, Law, checked

if TYPE_CHECKING:
    from .base import Array

MOST_STAGES = 10_000  # Far beyond it, SciPy's series stop short of full accuracy.
_LARGEST_LOG = 700.0  # of a time that a float can hold


def _special() -> Any:
    from scipy import special  # type: ignore[import-untyped, unused-ignore]

    return special


def _certain(value: Any, what: str) -> Any:
    if hasattr(value, "_stand_in"):
        raise InputError(f"{what} cannot be a random deviate. Give a number")
    return value


class Erlang(Law):
    """The law of a part that fails once it has passed through several stages of wear in turn.

    The mean life is stages/rate. Neither parameter can be a `Deviate`.

    Args:
        rate: The rate at which each stage ends, per unit of time.
        stages: The number of stages, from 1 to 10,000.
    """

    __slots__ = ()
    _code = COLUMN
    _fields = ("rate", "stages")

    def __init__(self, rate: float, stages: int) -> None:
        what = "the number of stages"
        count = checked(_certain(stages, what), what, positive=True)
        if not count.is_integer() or count > MOST_STAGES:
            raise InputError(f"{what} must be whole, from 1 to {MOST_STAGES:,}, not {count:g}")
        self._values = (checked(_certain(rate, "an Erlang rate"), "an Erlang rate"), int(count))

    @property
    def rate(self) -> float:
        """The rate at which each stage ends, per unit of time."""
        return self._values[0]

    @property
    def stages(self) -> int:
        """The number of stages of wear."""
        return int(self._values[1])

    def _pair(self, t: Array) -> tuple[Array, Array]:
        special, stages, x = _special(), self.stages, self.rate * t
        return np.asarray(special.gammainc(stages, x)), np.asarray(special.gammaincc(stages, x))

    def _intensity(self, t: Array) -> Array:
        with np.errstate(all="ignore"):
            x = np.minimum(self.rate * t, 1e300)
            log = _special().xlogy(self.stages - 1, x) - x - math.lgamma(self.stages)
            return np.asarray(self.rate * np.exp(log))

    def _breaks(self, start: float, stop: float) -> Array:
        inflection = (self.stages - 1) / self.rate if self.rate else 0.0
        return np.array([inflection] if 0 < inflection < math.inf else [])

    def _pace(self) -> float:
        return self.rate / math.sqrt(self.stages)

    def _landmarks(self) -> Array:
        if self.stages <= 4 or not self.rate:
            return np.empty(0)
        early = _special().gammaincinv(self.stages, [1e-16, 1e-8, 1e-3])
        late = _special().gammainccinv(self.stages, [1e-3, 1e-16])
        with np.errstate(over="ignore"):
            return np.asarray(np.concatenate([early, late]) / self.rate)


class LognormalTime(Law):
    """The law of a part whose time to failure has a lognormal distribution.

    Its probability at time t is Φ((ln t − mu)/sigma), where Φ is the standard normal distribution
    function. Neither parameter can be a `Deviate`. For an uncertain number, see `Lognormal`.

    Args:
        mu: The mean of the natural logarithm of the life, so the median life is exp(mu).
        sigma: The standard deviation of that logarithm. It must be above 0.
    """

    __slots__ = ()
    _code = COLUMN
    _fields = ("mu", "sigma")

    def __init__(self, mu: float, sigma: float) -> None:
        what = "the mean of the time's logarithm"
        if not isinstance(_certain(mu, what), Real):
            raise InputError(f"{what} must be a number, not {mu!r}")
        if not -_LARGEST_LOG <= mu <= _LARGEST_LOG:
            raise InputError(
                f"{what} must be from -{_LARGEST_LOG:g} to {_LARGEST_LOG:g}, not {mu!r}. "
                "It is the logarithm of the median life"
            )
        what = "the standard deviation of the time's logarithm"
        self._values = (float(mu) + 0.0, checked(_certain(sigma, what), what, positive=True))

    @property
    def mu(self) -> float:
        """The mean of the natural logarithm of the life."""
        return self._values[0]

    @property
    def sigma(self) -> float:
        """The standard deviation of the natural logarithm of the life."""
        return self._values[1]

    def _score(self, t: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray((np.log(t) - self.mu) / self.sigma)

    def _pair(self, t: Array) -> tuple[Array, Array]:
        normal, z = _special().ndtr, self._score(t)
        return np.asarray(normal(z)), np.asarray(normal(-z))

    def _intensity(self, t: Array) -> Array:
        with np.errstate(all="ignore"):
            density = np.exp(-0.5 * self._score(t) ** 2 - np.log(t)) / self.sigma
        return np.where(t > 0, density / math.sqrt(2 * math.pi), 0.0)

    def _breaks(self, start: float, stop: float) -> Array:
        return np.array([self._mode()])

    def _mode(self) -> float:
        return math.exp(self.mu - self.sigma * self.sigma)

    def _pace(self) -> float:
        return 1 / max(self._mode() * min(self.sigma, 1.0), 1e-300)

    def _landmarks(self) -> Array:
        with np.errstate(over="ignore"):
            logs = self.mu + self.sigma * np.array([-8.0, -5.5, -3.0, 0.0, 3.0, 8.0])
        return np.asarray(np.exp(np.clip(logs, -_LARGEST_LOG, _LARGEST_LOG)))

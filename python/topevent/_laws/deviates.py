"""Random deviates for a model that is built in Python."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import accumulate
from numbers import Real
from typing import Any

from .._base.errors import InputError
from .base import Deviate, checked


def _finite(value: Any, what: str) -> float:
    if not (isinstance(value, Real) and -1e308 < value < 1e308):  # type: ignore[operator]
        raise InputError(f"{what} must be a finite number, not {value!r}")
    return float(value)


class Uniform(Deviate):
    """An uncertain number that is equally likely to have any value in a range.

    Args:
        low: The least value.
        high: The greatest value, which must be above `low`.
    """

    _operator, _fields = "uniform-deviate", ("low", "high")

    def __init__(self, low: float, high: float) -> None:
        self._values = low, high = _finite(low, "low"), _finite(high, "high")
        if not low < high:
            raise InputError(f"a uniform deviate needs low under high, not {low!r} and {high!r}")
        self._mean = (low + high) / 2


class Normal(Deviate):
    """An uncertain number with a normal distribution.

    Its tails leave the range of any probability or rate. Such a draw is moved to the nearest valid
    value, with a warning.

    Args:
        mean: The mean.
        standard_deviation: The standard deviation, which must be above 0.
    """

    _operator, _fields = "normal-deviate", ("mean", "standard_deviation")

    def __init__(self, mean: float, standard_deviation: float) -> None:
        self._mean = _finite(mean, "a mean")
        self._values = self._mean, checked(standard_deviation, "a deviation", positive=True)


class Lognormal(Deviate):
    """An uncertain number with a lognormal distribution, given by its mean and error factor.

    Args:
        mean: The mean, which must be above 0. It is not the median.
        error_factor: The quantile at `level` divided by the median. It must be above 1.
        level: The level of that quantile, between 0.5 and 1.
    """

    _operator, _fields = "lognormal-deviate", ("mean", "error_factor", "level")

    def __init__(self, mean: float, error_factor: float, level: float = 0.95) -> None:
        self._mean = checked(mean, "a lognormal mean", positive=True)
        self._values = self._mean, _finite(error_factor, "an error factor"), _finite(level, "level")
        if not error_factor > 1:
            raise InputError(f"an error factor must be above 1, not {error_factor!r}")
        if not 0.5 < level < 1:
            raise InputError(f"an error factor's level must be between 0.5 and 1, not {level!r}")


class Gamma(Deviate):
    """An uncertain number with a gamma distribution, whose mean is shape·scale.

    Args:
        shape: The shape parameter, which must be above 0.
        scale: The scale parameter, in the unit of the number itself. It must be above 0.
    """

    _operator, _fields = "gamma-deviate", ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        self._values = (
            checked(shape, "a gamma shape", positive=True),
            checked(scale, "a gamma scale", positive=True),
        )
        self._mean = math.prod(self._values)


class Beta(Deviate):
    """An uncertain number from 0 to 1 with a beta distribution, whose mean is alpha/(alpha + beta).

    Args:
        alpha: The first shape parameter, which must be above 0.
        beta: The second shape parameter, which must be above 0.
    """

    _operator, _fields = "beta-deviate", ("alpha", "beta")

    def __init__(self, alpha: float, beta: float) -> None:
        self._values = checked(alpha, "alpha", positive=True), checked(beta, "beta", positive=True)
        self._mean = self._values[0] / sum(self._values)


class Discrete(Deviate):
    """An uncertain number that takes one of several values. Open-PSA calls it a histogram.

    Args:
        values: The possible values.
        weights: A weight above 0 for each value, in proportion to which it is drawn.
    """

    _operator = "histogram"

    def __init__(self, values: Iterable[float], weights: Iterable[float]) -> None:
        if not (isinstance(values, Iterable) and isinstance(weights, Iterable)):
            raise InputError("a discrete deviate takes a list of values and a list of weights")
        x = [_finite(value, "a value") for value in values]
        w = [checked(weight, "a weight", positive=True) for weight in weights]
        if len(x) != len(w) or not x:
            raise InputError("a discrete deviate needs one value or more, and a weight for each")
        self._lists = x, w
        self._values = (0.0, *(n for pair in zip(accumulate(w), x, strict=True) for n in pair))
        self._mean = sum(a * b for a, b in zip(x, w, strict=True)) / sum(w)

    def __repr__(self) -> str:
        return "Discrete(values={}, weights={})".format(*self._lists)

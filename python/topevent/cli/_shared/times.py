"""The options --time and --times, and whether those times could mislead."""

from __future__ import annotations

import argparse
import math
import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputWarning
from ..._laws.laws import Constant, Exponential, Linear, Repairable, Weibull

if TYPE_CHECKING:
    from ..._model.flat import FlatTree

MAX_SAMPLES = 20_000_000
_NEVER_RENEWED = {type(None), Constant, Exponential, Linear, Repairable, Weibull}
_SAMPLES_A_TOOTH = 4  # Fewer may all fall just after a test.


def add(parser: argparse.ArgumentParser) -> None:
    """Add both options. Either leaves an array in `args.times`; with neither it is None."""
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--time",
        dest="times",
        type=_single,
        metavar="T",
        help="one time, in the unit of the model's rates (default: its mission time, or 8760)",
    )
    group.add_argument(
        "--times",
        type=_sweep,
        metavar="START:STOP:COUNT",
        help=f"COUNT evenly spaced times, both ends included (at most {MAX_SAMPLES:,})",
    )


def add_horizon(container: argparse._ActionsContainer, sampled: str) -> None:
    """Both options, for a command that works on a whole horizon: `args.time` or `args.times`."""
    group = container.add_mutually_exclusive_group()
    group.add_argument(
        "--time",
        type=_alone,
        metavar="T",
        help="the horizon is from 0 to T (default: the model's mission time, or 8760)",
    )
    group.add_argument(
        "--times",
        type=_sweep,
        metavar="START:STOP:COUNT",
        help=f"the horizon is from START to STOP; COUNT only samples {sampled}",
    )


def span(times: NDArray[np.float64]) -> tuple[float, float]:
    """The horizon: from the first time to the last, or from 0 to the only one."""
    return float(times[0]) if len(times) > 1 else 0.0, float(times[-1])


def unseen_teeth(tree: FlatTree, times: NDArray[np.float64]) -> int:
    """How many teeth Q has in the horizon, if `times` are too few to show them; else 0."""
    if set(map(type, tree.laws)) <= _NEVER_RENEWED:
        return 0
    from ..._analysis.horizon.teeth import count

    teeth = count(tree.laws, *span(times))
    return teeth if len(times) < _SAMPLES_A_TOOTH * teeth else 0


def saw_toothed(top: str) -> str:
    return (
        f"tests or renewals make the probability of {top!r} rise and drop, so its value at a "
        "given time may be far below its mean and its peak"
    )


def warn_of_teeth(top: str, figures: str = "") -> None:
    figures = figures or "'topevent analyze --summary' gives those."
    warnings.warn(f"{saw_toothed(top)}. {figures}", InputWarning, stacklevel=1)


def check_teeth(tree: FlatTree, times: NDArray[np.float64] | float | None) -> None:
    """For results that cannot come with a mean and a peak."""
    if unseen_teeth(tree, np.atleast_1d(tree.mission_time if times is None else times)):
        warn_of_teeth(tree.top)


def _single(text: str) -> NDArray[np.float64]:
    return np.array([_alone(text)])


def _alone(text: str) -> float:
    if text.count(":") == 2:
        raise argparse.ArgumentTypeError(f"takes one time; for a sweep write --times {text}")
    return _time(text)


def _sweep(text: str) -> NDArray[np.float64]:
    parts = text.split(":")
    if len(parts) != 3:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not START:STOP:COUNT, such as 0:8760:366; for one time use --time"
        )
    start, stop, count = _time(parts[0]), _time(parts[1]), _number(parts[2])
    if count > MAX_SAMPLES:
        raise argparse.ArgumentTypeError(
            f"{parts[2]} times are over the limit of {MAX_SAMPLES:,}; ask for fewer"
        )
    if count < 1 or not count.is_integer():
        raise argparse.ArgumentTypeError(
            f"COUNT is a number of times, not a step: {parts[2]!r} is not a whole number from 1"
        )
    if stop < start:
        raise argparse.ArgumentTypeError(f"STOP ({parts[1]}) is before START ({parts[0]})")
    if count == 1 and stop != start:
        raise argparse.ArgumentTypeError(
            "a COUNT of 1 cannot include both ends; give 2 or more, or use --time"
        )
    return np.linspace(start, stop, int(count), dtype=np.float64)


def _time(text: str) -> float:
    value = _number(text)
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"a time must be finite and not negative, not {text}")
    return abs(value)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None

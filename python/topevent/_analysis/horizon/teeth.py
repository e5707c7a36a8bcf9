"""Where tests and renewals make Q saw-toothed, so that its value at one time says little."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..._base.errors import InputError, LimitError
from ..._base.messages import some
from ..._laws.base import MOST_PANELS, Law
from ..._laws.curves import Curve, Renewed
from ..._laws.expressions.formula import Formula
from ..._laws.expressions.periodic_test import PeriodicTest
from ..._laws.laws import Periodic, Repairable
from ..._model.safety import ProofTested

if TYPE_CHECKING:
    from ..._model.flat import FlatTree

_NEAR = 1e-12


def count(laws: Iterable[Law | None], start: float, stop: float) -> int:
    """The most tests or renewals that any one law has after `start`, up to `stop`."""
    return max((_drops(law, start, stop) for law in set(laws) if law), default=0)


def _drops(law: Law, start: float, stop: float) -> int:
    try:
        seams = law._seams(start, stop)
        seams = seams[(seams > start) & (seams <= stop * (1 + _NEAR))]
        if not (law._rises() or isinstance(law, Curve)):  # a repair makes the drop gradual
            return len(seams)
        before = law.probability(np.maximum(seams * (1 - _NEAR), start))
        after = law.probability(np.minimum(seams * (1 + _NEAR), stop))
    except InputError:  # an expression whose jumps cannot be known
        return 0
    except LimitError:
        return MOST_PANELS
    return int((after < before * (1 - 1e-6)).sum())


def cut_short(tree: FlatTree, start: float, stop: float) -> str | None:
    """A note for beside a SIL band, if the horizon ends too soon to show the long-run mean."""
    notes = (_never_ended(tree, start, stop), _part_interval(tree, start, stop))
    return " ".join(filter(None, notes)) or None


def _never_ended(tree: FlatTree, start: float, stop: float) -> str | None:
    stand_ins = tree.dynamics.stand_ins if tree.dynamics else {}  # Their events speak for them.
    events = [
        event
        for event, law in zip(tree.events, tree.laws, strict=True)
        if law and event not in stand_ins and _piles_up(law, start, stop)
    ]
    if not events:
        return None
    return (
        f"No test or repair ever ends {some(events)}, so the risk grows with age. The figures and "
        f"SIL bands of {tree.top!r} hold only if the parts are replaced or overhauled at time "
        f"{stop:.7g}, the end of this horizon. If they serve longer, give their real mission time "
        "with --time T or --times 0:T:COUNT."
    )


def _piles_up(law: Law, start: float, stop: float) -> bool:
    """Whether it grows with age, and nothing but a new part brings it down."""
    if isinstance(law, Renewed):  # It ages again after its last renewal.
        age = stop - float(law.births[law.births <= stop][-1])
        return _piles_up(law.law, 0.0, age)
    if isinstance(law, Periodic):
        return False
    if isinstance(law, Repairable):
        return law.rate > 0 and not law.repair_rate
    if isinstance(law, PeriodicTest):
        regime = law._regime
        is_mended = regime.coverage and regime.repair_rate != 0 and regime.bad_restart < 1
        return regime.rate > 0 and not is_mended
    if isinstance(law, Formula) and (inner := law._inner()):
        return any(_piles_up(part, start, stop) for part, _ in inner)
    if isinstance(law, Formula | Curve):
        grows = law.probability(stop) > law.probability(start)
        return grows and law._rises() and not _drops(law, start, stop)
    return law._pace() > 0


def _part_interval(tree: FlatTree, start: float, stop: float) -> str | None:
    """A horizon that ends within the longest test interval has too low a mean."""
    periods = {
        event: law.period
        for event, law in zip(tree.events, tree.laws, strict=True)
        if isinstance(law, Periodic | ProofTested)
    }
    if not periods:
        return None
    event = max(periods, key=periods.__getitem__)
    intervals = (stop - start) / periods[event]
    if intervals > 25 or (intervals > 0.5 and abs(intervals - round(intervals)) < 0.01):
        return None
    return (
        f"{event!r} is tested every {periods[event]:g}, and the horizon holds {intervals:.3g} such "
        "intervals. For a mean that holds in the long run, give a time that holds whole ones."
    )

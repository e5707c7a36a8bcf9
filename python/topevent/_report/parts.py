"""What every report is made of, and the rule that a part that cannot be made leaves its reason."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from .._base.errors import Error, InputError
from .._laws.laws import Constant, Law
from .._laws.samples import checked_times
from .words import amount

if TYPE_CHECKING:
    from .._laws.samples import Array
    from ..fmea import Ranking

T = TypeVar("T")

SAMPLES, MOST_SAMPLES = 601, 2001  # of a curve over time: a picture can show no more
CUT_SETS = 20
TITLES = {
    "birnbaum": "Birnbaum",
    "criticality": "Criticality",
    "structural": "Structural",
    "fussell_vesely": "Fussell-Vesely",
    "diagnostic": "Diagnostic",
    "raw": "RAW",
    "rrw": "RRW",
}


class Parts:
    """None stands for a part that is not asked for, or is in `gaps`."""

    labels: Mapping[str, str]

    def __init__(self, times: Array, laws: Iterable[Law | None], fmea: Ranking | None) -> None:
        if fmea is not None:
            from ..fmea import Ranking

            if not isinstance(fmea, Ranking):
                raise InputError(
                    "fmea must be a ranking, such as topevent.fmea.rpn(worksheet), not "
                    f"{fmea!r:.80}"
                )
        self.times, self.fmea = times, fmea
        self.start, self.stop = float(times[0]), float(times[-1])
        self.is_steady = all(law is None or isinstance(law, Constant) for law in laws)
        self.moment: float | None = None  # at which events and cut sets are ranked
        self.occasion = "the end of the horizon"
        self.gaps: list[tuple[str, str]] = []  # a part, and why it is not there

    @property
    def when(self) -> str:
        """The moment in words, after a space. It is empty where time plays no part."""
        if self.moment is None or self.is_steady:
            return ""
        return f" at time {amount(self.moment)}, {self.occasion}"

    def attempt(self, part: str, make: Callable[[], T]) -> T | None:
        try:
            return make()
        except Error as error:
            self.gaps.append((part, str(error)))
            return None


def grid(times: Any, mission_time: float) -> Array:
    given = np.unique(checked_times(mission_time if times is None else times))
    if not (given.size and given[-1] > 0):
        raise InputError("a report needs a horizon: give times that end after 0")
    if given.size == 1:
        return np.linspace(0, given[0], SAMPLES, dtype=np.float64)
    kept = np.linspace(0, given.size - 1, min(given.size, MOST_SAMPLES))
    return np.asarray(given[kept.round().astype(int)])

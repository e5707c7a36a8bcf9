"""One line of a comparison, and the check that both sides gave the same answer."""

from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import ArrayLike

HEADER = f"  {'':<46}{'topevent':>12}{'against':>12}{'ratio':>10}  target"


class BenchmarkError(Exception):
    """A measurement could not be made, or would be of a wrong answer."""


@dataclass(frozen=True)
class Row:
    """The ratio is against / ours, as in "times faster"; with `at_most`, it is ours / against."""

    what: str
    ours: float
    against: float | None = None
    unit: str = "s"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def ratio(self) -> float | None:
        if self.against is None:
            return None
        return self.against / self.ours if self.at_most is None else self.ours / self.against

    @property
    def met(self) -> bool | None:
        if self.ratio is not None and self.at_least is not None:
            return self.ratio >= self.at_least
        if self.ratio is not None and self.at_most is not None:
            return self.ratio <= self.at_most
        return None

    def saved(self) -> dict[str, object]:
        return {**asdict(self), "ratio": self.ratio, "met": self.met}

    def __str__(self) -> str:
        line = f"  {self.what:<46}{self._amount(self.ours):>12}"
        if self.against is not None:
            line += f"{self._amount(self.against):>12}{self.ratio:>10.2f}"
        if self.met is not None:
            target = f">= {self.at_least:g}" if self.at_most is None else f"<= {self.at_most:g}"
            line += f"  {target:<8}{'met' if self.met else 'MISSED'}"
        return line

    def _amount(self, value: float) -> str:
        if self.unit != "s":
            return f"{value:.1f} {self.unit}"
        return f"{value:.2f} s" if value >= 1 else f"{value * 1e3:.2f} ms"


def agree(what: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float) -> None:
    """Raise unless the answers are the same to a relative `tolerance`."""
    if np.shape(ours) != np.shape(theirs) or not np.allclose(ours, theirs, tolerance, atol=0):
        raise BenchmarkError(f"{what}: the answers differ: {ours} against {theirs}")

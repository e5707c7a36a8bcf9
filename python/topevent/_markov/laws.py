"""The laws of the events that stand in for dynamic modules."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from .._base import _core, runtime
from .._base.errors import InputError, LimitError
from .._base.messages import size, some
from .._laws.base import COLUMN, Law, _restore
from .._laws.laws import Constant, Exponential, Repairable, Weibull
from .._laws.lifetimes import Erlang, LognormalTime
from .structure import Element, Structure

if TYPE_CHECKING:
    from .._laws.samples import Array

ACCURACY = 1e-11  # of a chain's figures, relatively
MOST_ELEMENTS, _MOST_STAGES = 5000, 8191  # as in cpp/markov/
_FEWEST_FOR_SYMMETRY = 7  # events. A smaller chain is explored sooner than searched.
_SIMULATE = "use --estimate, or model.estimate(), which simulates it"


class Competition(NamedTuple):
    """Of the sides of a MUTEX: that any has failed, or that it is `side` and not a later one."""

    rule: str
    events: tuple[str, ...]
    sizes: tuple[int, ...]  # of the sides
    side: int | None

    def law(self, laws: Sequence[Law | None]) -> Law:
        rates = iter(map(self._rate, self.events, laws))
        sums = [math.fsum(next(rates) for _ in range(count)) for count in self.sizes]
        if sums.count(math.inf) > 1:
            raise InputError(f"{self.rule!r} lets only one of its inputs fail. Force only one.")
        if self.side is None:
            return Constant(1) if math.inf in sums else Exponential(math.fsum(sums))
        own, later = sums[self.side], math.fsum(sums[self.side + 1 :])
        if math.inf in (own, later) or not own:
            return Constant(own == math.inf)
        return _restore(Constant, (own / (own + later), later / (own + later)))

    def _rate(self, event: str, law: Law | None) -> float:
        if isinstance(law, Exponential):
            return law.rate
        if isinstance(law, Constant) and law.value in (0, 1):
            return law.value and math.inf
        raise InputError(
            f"{event!r} is under {self.rule!r}, where a what-if takes an exponential law, 0 or 1. "
            "Make any other change in the model."
        )


class Store:
    """The chains of one tree and its what-ifs. Identical modules share one."""

    def __init__(self) -> None:
        self.memory: int | None = None  # the limit of each
        self.solutions: WeakValueDictionary[Any, _Solution] = WeakValueDictionary()

    def __reduce__(self) -> tuple[Any, ...]:
        return Store, (), {"memory": self.memory}


class Module(NamedTuple):
    name: str
    events: tuple[str, ...]
    structure: Structure
    store: Store

    def law(self, laws: Sequence[Law | None]) -> Law:
        return Chain(self, tuple(laws))


class _Solution:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.core: _core.Chain | None = None
        self.latest: tuple[bytes, Array] | None = None  # for the identical modules


class Chain(Law):
    """The probability that a module has failed. Its chain is explored on first use."""

    __slots__ = ("_solution", "laws", "module")
    _code = COLUMN

    def __init__(self, module: Module, laws: tuple[Law | None, ...]) -> None:
        self.module, self.laws = module, laws
        self._values = (module.structure, laws)  # type: ignore[assignment]
        self._solution = module.store.solutions.setdefault(self._values, _Solution())

    def unfit(self) -> list[str]:
        """The events whose laws no chain can hold."""
        pairs = zip(self.module.events, self.laws, strict=True)
        return [event for event, law in pairs if _stages(law) is None]

    def elements(self) -> list[Element]:
        """An event whose law is unfit has no rate."""
        elements = list(self.module.structure.elements)
        for place, law in zip(self.module.structure.events, self.laws, strict=True):
            k, rate, chance = _stages(law) or (1, 0.0, 0.0)
            role, _, piece, _, _, dormancy, _, is_ordered = elements[place]
            elements[place] = Element(role, k, piece, (), rate, dormancy, chance, is_ordered)
        return elements

    def at_last(self) -> Constant:
        p, q = self._pair(np.array(math.inf))
        return _restore(Constant, (float(p), float(q)))

    def longest_life(self) -> float:
        """After it, nothing changes within the range of floats."""
        events = [element for element in self.elements() if element.rate]
        slowest = min((e.rate * (e.dormancy or 1) for e in events), default=math.inf)
        return 2 * (750 + sum(element.k for element in events)) / slowest

    def _pair(self, t: Array) -> tuple[Array, Array]:
        p, q, _ = self._figures(t)
        return np.minimum(p, 1.0), np.minimum(q, 1.0)

    def _intensity(self, t: Array) -> Array:
        return np.array(self._figures(t)[2])

    def _pace(self) -> float:
        return sum(element.rate for element in self.elements())

    def _figures(self, t: Array) -> Array:
        solution, times, name = self._solution, np.ravel(t).astype(np.float64), self.module.name
        memory = self.module.store.memory or runtime.memory_limit(None)
        resources = runtime.resources(1, memory)
        with solution.lock:
            if solution.latest is None or solution.latest[0] != times.tobytes():
                try:
                    core = solution.core = solution.core or self._explored(resources)
                    if core.has_choices():
                        self._check_order(times, core.figures(times, True, resources))
                    solution.latest = times.tobytes(), core.figures(times, False, resources)
                except MemoryError:
                    raise LimitError(
                        f"the Markov chain of the dynamic module {name!r} does not fit the memory "
                        f"limit of {size(memory)}. Raise the limit (--max-memory), or {_SIMULATE}."
                    ) from None
                except _core.TooStiff:
                    raise LimitError(
                        f"the Markov chain of the dynamic module {name!r} is too large for so long "
                        f"a time at its fastest rates. Take a shorter time, or {_SIMULATE}."
                    ) from None
                except _core.Race:
                    raise self.race() from None
            return solution.latest[1].reshape(3, *np.shape(t))

    def _explored(self, resources: _core.Resources) -> _core.Chain:
        if bare := [e for e, law in zip(self.module.events, self.laws, strict=True) if law is None]:
            raise InputError(f"the model gives no probability for {some(bare)}. Give each a law.")
        for event, law in zip(self.module.events, self.laws, strict=True):
            check_stages(event, law)
        if unfit := self.unfit():
            raise InputError(
                f"the dynamic module {self.module.name!r} holds {some(unfit)}, and a Markov chain "
                f"takes only exponential, Erlang and constant laws. Change the law, or {_SIMULATE}."
            )
        elements, top, blocks = self.elements(), self.module.structure.top, []
        if len(self.laws) >= _FEWEST_FOR_SYMMETRY:
            from .symmetry import symmetries

            blocks = symmetries(elements, top)
        return _core.Chain(elements, top, blocks, resources)

    def _check_order(self, times: Array, extremes: Array) -> None:
        least, most, _ = extremes
        if (differ := most - least > ACCURACY * most).any():
            at = np.flatnonzero(differ)[-1]
            raise self.race(
                f" By time {times[at]:g}, it fails with a probability from {float(least[at])!r} "
                f"to {float(most[at])!r}, whatever the order."
            )

    def race(self, extremes: str = "") -> InputError:
        return InputError(
            f"in the dynamic module {self.module.name!r}, the result depends on the order of "
            f"failures that happen at one instant, and the model does not give it.{extremes} "
            "To give it, trigger the later event by an AND of its trigger and the earlier event."
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Chain, (self.module, self.laws)

    def __repr__(self) -> str:
        return f"<the Markov chain of {self.module.name!r}, with {len(self.laws)} events>"


def check_stages(event: str, law: Law | None) -> None:
    if isinstance(law, Erlang) and law._values[1] > _MOST_STAGES:
        raise InputError(
            f"{event!r} has an Erlang law of {law._values[1]:,.0f} stages, and a dynamic module "
            f"takes at most {_MOST_STAGES:,}. Give it fewer stages, with the same mean."
        )


def _stages(law: Law | None) -> tuple[int, float, float] | None:
    """The stages, their rate, and the chance of a failure at time 0."""
    if isinstance(law, Exponential):
        found = 1, law.rate, 0.0
    elif isinstance(law, Constant):
        found = 1, 0.0, law.value
    elif isinstance(law, Erlang) and law._values[1] <= _MOST_STAGES:
        found = int(law._values[1]), law._values[0], 0.0
    elif isinstance(law, Weibull) and law.shape == 1 and not law.start:
        found = 1, 1 / law.scale, 0.0
    elif isinstance(law, Repairable) and not any(law._values[1:]):
        found = 1, law.rate, 0.0
    else:
        return None
    return found if found[1] < 1e300 else None


def life_of(law: Law | None) -> tuple[int, float, float, float] | None:
    """As `Life` in cpp/markov/simulate.hpp, if it can be simulated."""
    if _stages(law) is not None:
        return 0, 0.0, 0.0, 0.0
    if isinstance(law, Weibull):
        return 1, law.scale, law.shape, law.start
    return (2, *law._values[:2], 0.0) if isinstance(law, LognormalTime) else None  # type: ignore[return-value]

"""The cut sets of a whole plant: the most frequent, and the bound that older tools print."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._analysis.bounds import leading_sets
from .._analysis.cut_sets import CutSets, RankedCutSet
from .._base import runtime
from .._engine.bounded import Bounded
from .._engine.bracket import chances
from .._laws.laws import Constant
from .sums import each

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._laws.samples import Array, Samples
    from .bundles import Bundle
    from .plant import Plant

Key = tuple[str | None, tuple[str, ...]]  # an initiator, and events
ByTerm = dict[int, list[tuple[tuple[str, ...], float]]]  # events, and their frequency
_SPARE = 64  # More sets are found than are asked for, so that the last has all its sequences.
_TIE = 1 - 1e-9  # Products that differ by less may be equal but for rounding.


class PlantCutSet(NamedTuple):
    """A named tuple that holds a minimal cut set of one or more sequences of a `Study`.

    Attributes:
        initiator: The name of the initiating event, or None if there is none.
        events: The names of the events that fail. Systems that must work are left out.
        frequency: The initiator's frequency times the probability of those events.
        share: That frequency divided by the total. The shares can add up to more than 1.
        sequences: The names of the sequences that have this cut set.
    """

    initiator: str | None
    events: tuple[str, ...]
    frequency: float
    share: float
    sequences: tuple[str, ...]


class Sets:
    """At one sample, at which the terms have these `weights`."""

    def __init__(self, plant: Plant, sample: Samples, weights: Array, counted: NDArray[np.bool_]):
        self._plant, self._weights = plant, weights * counted
        self._p = chances(sample, runtime.resources(1, plant.settings.memory))[0][0]
        self._bundles = [b for b in plant.bundles if any(self._weights[g].any() for g in b.terms)]
        self._families: dict[int, CutSets] = {}

    def _most_probable(self, bundle: Bundle, values: Array, count: int) -> list[RankedCutSet]:
        """The family of a bundle is kept, as building it takes far longer than ranking it."""
        if isinstance(bundle.diagram, Bounded):
            return leading_sets(_fixed(bundle.diagram, values), 0.0, 1.0, count, None)
        if (key := id(bundle)) not in self._families:
            self._families[key] = CutSets._of(bundle.diagram, False)
        return self._families[key].most_probable(count, p=values)

    def most_frequent(self, count: int, total: float) -> list[PlantCutSet]:
        plant, weights = self._plant, self._weights
        # A set may come from several phases of a sequence, so it is first ranked as if from all.
        owners = [(term.sequence, term.initiator) for term in plant.terms]
        sums: dict[tuple[int, str | None], float] = defaultdict(float)
        for owner, weight in zip(owners, weights.tolist(), strict=True):
            sums[owner] += weight
        ranks = np.array([sums[owner] for owner in owners]) * (weights > 0)
        asked = count + _SPARE
        while count:
            found: dict[Key, dict[int, float]] = defaultdict(lambda: defaultdict(float))
            unseen = 0.0  # the most that a set can have that is not wholly found
            parts = each(self._bundles, lambda b, _, n=asked: self._leading(b, ranks, n), plant)  # type: ignore[misc]
            for sets, rest in parts:
                unseen = max(unseen, rest)
                for terms, events, chance in sets:
                    for term in terms:
                        if frequency := float(weights[term]) * chance:
                            sequence, initiator = owners[term]
                            found[initiator, events][sequence] += frequency
            ranked = [self._row(key, parts, total) for key, parts in found.items()]
            ranked.sort(key=lambda s: (-s.frequency, len(s.events), s.events, s.initiator or ""))
            least = ranked[count - 1].frequency if len(ranked) >= count else 0.0
            # Where no set is a sum, any of those that tie at the end will do.
            if unseen <= least * (_TIE if (ranks > weights).any() else 1 / _TIE):
                return ranked[:count]
            asked *= 2
        return []

    def _row(self, key: Key, parts: dict[int, float], total: float) -> PlantCutSet:
        frequency = max(parts.values())
        names = tuple(self._plant.sequences[number].name for number in sorted(parts))
        return PlantCutSet(*key, frequency, frequency / total if total else math.inf, names)

    def _leading(
        self, bundle: Bundle, ranks: Array, count: int
    ) -> tuple[list[tuple[list[int], tuple[str, ...], float]], float]:
        """Terms, events and probability of each set, and the highest rank of any other."""
        tops = np.array([ranks[terms].max() for terms in bundle.terms])
        selectors, diagram = bundle.selectors, bundle.diagram
        values = np.concatenate([tops[:selectors] / tops.max(), self._p[bundle.variables]])
        sets = self._most_probable(bundle, values, count + 1)
        number = {event: i for i, event in enumerate(diagram.events)}
        found = []
        for cut in sets[:count]:
            members = sorted(map(number.__getitem__, cut.events))
            terms = bundle.terms[members.pop(0) if selectors else 0]
            events = tuple(diagram.events[member] for member in members)
            found.append((terms, events, math.prod(sorted(values[members].tolist()), start=1.0)))
        return found, float(sets[count].probability * tops.max()) if sets[count:] else 0.0

    def of_terms(self, count: int) -> ByTerm:
        """The `count` most frequent sets of each term that has any, with their frequencies."""
        found: ByTerm = {}
        for part in each(self._bundles, lambda b, _: self._of_terms(b, count), self._plant):
            found |= part
        return found

    def _of_terms(self, bundle: Bundle, count: int) -> ByTerm:
        diagram, selectors, p = bundle.diagram, bundle.selectors, self._p[bundle.variables]
        chosen = set(diagram.events[:selectors])
        found: ByTerm = {}
        for gate, terms in enumerate(bundle.terms):
            if not self._weights[terms].any():
                continue
            values = np.concatenate([np.arange(selectors) == gate, p])
            sets = self._most_probable(bundle, values, count)
            for term in terms:
                found[term] = [
                    (tuple(event for event in cut.events if event not in chosen), frequency)
                    for cut in sets
                    if (frequency := float(self._weights[term]) * cut.probability)
                ]
        return found

    def upper_bounds(self, cutoff: float) -> Array:
        """Each term's weight times the min-cut bound of its sets from that frequency up."""
        bounds = np.zeros(len(self._weights))
        for part in each(self._bundles, lambda b, _: self._bounds(b, cutoff), self._plant):
            bounds[list(part)] = list(part.values())
        return bounds

    def _bounds(self, bundle: Bundle, cutoff: float) -> dict[int, float]:
        diagram, selectors, p = bundle.diagram, bundle.selectors, self._p[bundle.variables]
        family = None if isinstance(diagram, Bounded) else CutSets._of(diagram, False)
        found = {}
        for gate, terms in enumerate(bundle.terms):
            values = np.concatenate([np.arange(selectors) == gate, p])
            own = family.where(containing=diagram.events[gate]) if family and selectors else family
            for term in terms:
                if not (weight := float(self._weights[term])) or cutoff > weight:
                    continue
                if isinstance(diagram, Bounded):
                    sets = leading_sets(_fixed(diagram, values), 0.0, 1.0, None, cutoff / weight)
                    with np.errstate(divide="ignore"):
                        bound = -np.expm1(np.log1p([-cut.probability for cut in sets]).sum())
                else:
                    assert own is not None
                    bound = own.where(cutoff=cutoff / weight, p=values).min_cut_upper_bound(
                        p=values
                    )
                found[term] = weight * float(bound)
        return found


def _fixed(diagram: Bounded, values: Array) -> Bounded:
    return diagram.what_if(dict(zip(diagram.events, map(Constant, values.tolist()), strict=True)))

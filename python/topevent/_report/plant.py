"""The numbers of a report on a whole study."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._base.intervals import span
from .._studies.importance import OF_GROUPS
from .._studies.sums import method_of_sum
from .parts import CUT_SETS, Parts, grid
from .words import number

if TYPE_CHECKING:
    from .._api.study import Study
    from .._laws.samples import Array
    from .._studies.cut_sets import PlantCutSet, Sets
    from ..fmea import Ranking

OWN_CUT_SETS = 5  # of each sequence


class Figure(NamedTuple):
    """A frequency, and how it is known: "exact", "bounds" or "approximate"."""

    lower: float
    value: float
    upper: float
    method: str

    @property
    def digits(self) -> str:
        if self.lower == self.upper or self.method == "exact":
            return number(self.value)
        return span(self.lower, self.upper, number)

    def __str__(self) -> str:
        return self.digits if self.method == "exact" else f"{self.digits} ({self.method})"


class Sequence(NamedTuple):
    number: int  # in the study
    name: str
    initiator: str | None
    end_state: str | None
    frequency: Figure
    is_counted: bool  # in the total


class OwnCutSet(NamedTuple):
    events: tuple[str, ...]
    frequency: float
    term: int  # the part of its sequence: a phase, or an initiator


class PlantParts(Parts):
    """What a report on a study says. All but its curves is at the end of the horizon."""

    def __init__(self, study: Study, times: object, fmea: Ranking | None) -> None:
        plant = study._plant
        super().__init__(
            grid(study._time if times is None else times, 0), study._variables.laws, fmea
        )
        self.study, self.labels, self.moment = study, plant.labels, self.stop
        self.method = study.method
        self.terms = self.terms_at(np.array([self.stop]))[:, 0]  # (3, terms)
        self.methods = study._methods()
        self.terms_of: dict[int, list[int]] = defaultdict(list)
        for index, term in enumerate(plant.terms):
            self.terms_of[term.sequence].append(index)
        self.counted = np.flatnonzero(study._counted_terms).tolist()
        self.total = self.figure(self.counted)
        self.all_sequences = [
            Sequence(i, s.name, s.initiator, s.end_state, self.figure(self.terms_of[i]), counted)
            for i, (s, counted) in enumerate(
                zip(plant.sequences, study._counted.tolist(), strict=True)
            )
        ]
        self.by_name = {sequence.name: sequence for sequence in self.all_sequences}
        listed = (s for s in self.all_sequences if study._listed[s.number])
        self.sequences = sorted(listed, key=lambda s: (not s.is_counted, -s.frequency.value))
        self.end_states = self._split(
            (s.end_state, term) for s in self.sequences for term in self.terms_of[s.number]
        )
        self.initiators = self._split((plant.terms[term].initiator, term) for term in self.counted)
        self.base = self._base() if study._variables.changes else None
        self.measures = self.attempt("Importance", self._measures) or {}
        sets = study._sets(self.stop)
        self.cuts: list[PlantCutSet] | None = self.attempt(
            "The leading cut sets", lambda: sets.most_frequent(CUT_SETS, self.total.value)
        )
        self.own_cuts = self.attempt("The cut sets of each sequence", lambda: self._own_cuts(sets))

    def terms_at(self, times: Array) -> Array:
        return self.study._sums(self.study._samples(times)).terms()

    def figure(self, terms: list[int]) -> Figure:
        plant = self.study._plant
        lower, value, upper = self.terms[:, terms].sum(axis=1).tolist()
        method = method_of_sum(self.methods[plant.terms[term].sequence] for term in terms)
        return Figure(lower, value, upper, method)

    def share(self, value: float) -> float:
        return value / self.total.value if self.total.value else np.nan

    def _split(self, pairs: Iterable[tuple[str | None, int]]) -> dict[str | None, Figure]:
        terms = defaultdict(list)
        for name, term in pairs:
            terms[name].append(term)
        found = {name: self.figure(own) for name, own in terms.items()}
        return dict(sorted(found.items(), key=lambda item: -item[1].value))

    def _base(self) -> Figure:
        base = copy.copy(self.study)
        base._variables = base._plant.variables
        lower, upper = base.bounds(self.stop)
        return Figure(lower, base.total(self.stop), upper, self.total.method)

    def _measures(self) -> dict[str, dict[str, float]]:
        """By measure and then by event. Criticality comes first, and ranks the table."""
        names = ["criticality", *(name for name in OF_GROUPS if name != "criticality")]
        return self.study._importance(names, self.stop) if self.study.events else {}

    def _own_cuts(self, sets: Sets) -> dict[int, list[OwnCutSet]]:
        by_term = sets.of_terms(OWN_CUT_SETS)
        found = {}
        for sequence, terms in self.terms_of.items():
            own = [OwnCutSet(*cut, term) for term in terms for cut in by_term.get(term, ())]
            found[sequence] = sorted(own, key=lambda cut: -cut.frequency)[:OWN_CUT_SETS]
        return found

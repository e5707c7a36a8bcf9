"""A whole plant: the sequences of many models, and their sum."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base import runtime
from .._base.errors import InputError
from .._base.messages import some, suggest
from .._engine.bounded import Bounded
from .._laws.laws import checked
from .._laws.samples import at_times
from .._studies import importance, sources
from .._studies.bundles import Settings
from .._studies.plant import Plant
from .._studies.sums import Sums, method_of_sum

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .._analysis.uncertainty.result import Spread
    from .._engine.diagram import Times
    from .._laws.laws import Deviate, Law
    from .._laws.samples import Array, Samples
    from .._studies.cut_sets import PlantCutSet, Sets
    from .model import Model

    Given = str | os.PathLike[str] | Model


class RankedSequence(NamedTuple):
    """A named tuple that holds one sequence of a `Study` with its frequency.

    `frequency`, `lower` and `upper` are floats for one time, and arrays for an array of times.

    Attributes:
        name: The name of the sequence.
        initiator: The name of its initiating event, or None if it has none.
        end_state: The name of the state in which it leaves the plant, or None if it has none.
        frequency: The initiator's frequency times the probability of the sequence's branches,
            successes included.
        lower: A proven lower bound on the frequency.
        upper: A proven upper bound on the frequency.
        method: "exact", "bounds" or "approximate", as in `Study.method`. The bounds of an exact
            frequency allow only for rounding.
        event_tree: The name of its event tree, or None if it has none.
    """

    name: str
    initiator: str | None
    end_state: str | None
    frequency: Any
    lower: Any
    upper: Any
    method: str
    event_tree: str | None


class Study:
    """A whole plant: the sequences of many event trees, and the sum of their frequencies.

    A sequence is one way through an event tree, from an initiating event (its initiator) to an end
    state. The total adds up the sequences whose end state is not OK. Frequencies are in the unit of
    the initiators, which is usually per year. Events of one name in several files are one
    component. Diagrams are built on first use. A study cannot be pickled.

    Args:
        *paths: Files, folders or `Model` objects, or lists of them. Each file is a model of its
            own.
        tolerance: A sequence that is too large for a diagram gets proven bounds, which differ by at
            most this fraction of the lower one. The default is 1e-9.
        executor: A `concurrent.futures.Executor` or a Dask client, on whose workers the diagrams
            are built. Use only workers that you trust.
        threads: The number of threads. The default is one for each core that the process may use.
        max_memory: The memory limit for each diagram, as in `Model.compile`.
    """

    def __init__(
        self,
        *paths: Given | Iterable[Given],
        tolerance: float | None = None,
        executor: Executor | None = None,
        threads: int | None = None,
        max_memory: int | str | None = None,
    ) -> None:
        if tolerance is not None:
            tolerance = checked(tolerance, "the tolerance", positive=True)
        limits = runtime.thread_count(threads), runtime.memory_limit(max_memory)
        self._plant = plant = Plant(sources.read(paths), Settings(*limits, tolerance), executor)
        self._variables = plant.variables
        self._listed = np.ones(len(plant.sequences), bool)
        self._counted = np.array([(s.end_state or "").upper() != "OK" for s in plant.sequences])

    @property
    def events(self) -> tuple[str, ...]:
        """The sorted names of the basic events under the sequences, without the initiators."""
        return tuple(sorted(self._variables.events))

    @property
    def method(self) -> str:
        """How the total is known: "exact", "bounds" or "approximate".

        It is "bounds" if a sequence was too large for a diagram. It is "approximate" if a model's
        substitutions have rewritten a sequence's cut sets, and `caveats` then says so.
        """
        for bundle in self._plant.bundles:
            if isinstance(bundle.diagram, Bounded) and not bundle.diagram._race.has_begun:
                self.total(self._plant.mission_times[-1])  # A whole diagram may yet win the race.
        return method_of_sum(np.array(self._methods())[self._counted].tolist())

    @property
    def caveats(self) -> tuple[str, ...]:
        """A tuple of sentences that say why any sequence is approximate. It is empty if none is."""
        listed = (s for s, kept in zip(self._plant.sequences, self._listed, strict=True) if kept)
        return tuple(dict.fromkeys(sequence.caveat for sequence in listed if sequence.caveat))

    def only(self, end_state: str) -> Study:
        """Return a `Study` with only the sequences of one end state. Nothing is compiled again.

        Args:
            end_state: The name of the end state.
        """
        states = [{s.end_state, *s.other_states} - {None} for s in self._plant.sequences]
        other = copy.copy(self)
        kept = np.array([any(end_state == name for name in names) for names in states])
        other._listed = other._counted = kept & self._listed
        if not other._listed.any():
            known = sorted({str(n) for i in np.flatnonzero(self._listed) for n in states[i]})
            listing = f"The end states are {some(known, 20)}." if known else "The models have none."
            remedy = suggest(str(end_state), known, listing)
            raise InputError(f"no sequence has the end state {end_state!r}. {remedy}")
        return other

    def what_if(self, changes: Mapping[str, Law | Deviate | float]) -> Study:
        """Return a new `Study` in which some events are changed. Nothing is compiled again.

        Args:
            changes: A dict by name, which gives an event a `Law` or a probability, and an initiator
                a frequency. A probability of 1 takes a component out of service in every model.
        """
        other = copy.copy(self)
        other._variables = self._variables.changed(changes)
        return other

    def total(self, times: float | Times | None = None) -> Any:
        """Return the sum of the frequencies of the sequences whose end state is not OK.

        One time gives a float, and an array gives an array. A sequence that has only bounds counts
        with the middle of them.

        Args:
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
        """
        samples = self._samples(times)
        return _shaped(self._sums(samples).total(), samples)

    def bounds(self, times: float | Times | None = None) -> tuple[Any, Any]:
        """Return a proven lower and upper bound on the total, each shaped as `Study.total` is.

        Args:
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
        """
        samples = self._samples(times)
        lower, _, upper = self._sums(samples).terms()[:, :, self._counted_terms].sum(axis=2)
        return _shaped(lower, samples), _shaped(upper, samples)

    def sequences(self, times: float | Times | None = None) -> list[RankedSequence]:
        """Return a list with a `RankedSequence` for every sequence, including those that are OK.

        The most frequent at the last time comes first.

        Args:
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
        """
        samples = self._samples(times)
        return self._ranked(self._sums(samples).terms(), samples)

    def by_end_state(self, times: float | Times | None = None) -> dict[str | None, Any]:
        """Return a dict with the frequency of each end state, OK included, and the highest first.

        Each value is a float for one time, and an array for an array of times.

        Args:
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
        """
        return self._split("end_state", times)

    def by_initiator(self, times: float | Times | None = None) -> dict[str | None, Any]:
        """Return a dict with each initiator's part of the total, as a frequency, the highest first.

        Each value is a float for one time, and an array for an array of times.

        Args:
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
        """
        return self._split("initiator", times)

    def importance(
        self,
        measure: str = "criticality",
        times: float | Times | None = None,
        *,
        groups: Mapping[str, str | Iterable[str]] | None = None,
    ) -> dict[str, Any]:
        """Return a dict with each event's importance for the total, by name.

        The highest at the last time comes first. Each value is a float for one time, and an array
        for an array of times.

        Args:
            measure: One of "birnbaum", "criticality", "diagnostic", "raw", "rrw" and
                "fussell_vesely", as `Importance` defines them, with the total in place of Q.
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
            groups: A dict from the name of a group to its events, or to patterns such as
                `"pump-*"`. The result is then by group, and compares the total with all of a
                group's events failed and with all working. A group has no "diagnostic" or
                "fussell_vesely".
        """
        return self._importance([measure], times, groups)[measure]

    def cut_sets(self, count: int, time: float | None = None) -> list[PlantCutSet]:
        """Return a list of the most frequent minimal cut sets in the total, each a `PlantCutSet`.

        Args:
            count: The most sets to return.
            time: The time at which they are ranked. The default is the models' mission time.
        """
        count = min(runtime.whole_number(count, "the number of sets", 0), 2**60)
        return self._sets(time).most_frequent(count, self.total(time))

    def min_cut_upper_bound(self, cutoff: float, time: float | None = None) -> dict[str, float]:
        """Return a dict with the approximate frequency of each sequence, as older tools give it.

        It is the initiator's frequency times 1 − Π(1 − P(set)), over the sequence's minimal cut
        sets. Successes count as certain. Only the sequences that are in the total are listed.

        Args:
            cutoff: The least frequency of a cut set that counts, with the initiator's included.
            time: The time at which it is taken. The default is the models' mission time.
        """
        cutoff = checked(cutoff, "the cutoff", positive=True)
        sums = self._by_sequence(self._sets(time).upper_bounds(cutoff)).tolist()
        return {self._plant.sequences[i].name: sums[i] for i in np.flatnonzero(self._counted)}

    def profile(
        self, states: Any, events: Iterable[str] | None = None, times: float | Times | None = None
    ) -> Array:
        """Return an array of the total in each of many configurations, as a risk monitor shows it.

        Args:
            states: A dict of arrays by name, a data frame, or a matrix, with a row for each
                configuration. A value is an event's probability, an initiator's frequency, or `nan`
                to keep the model's own.
            events: The names of a matrix's columns. The default is all of `Study.events`.
            times: One time, or a time for each row. The default is the models' mission time.
        """
        from .._studies.states import configurations

        given, memory = self._time if times is None else times, self._plant.settings.memory
        samples, rows = configurations(self._variables, states, events, given, memory)
        return self._sums(samples).total()[rows]

    def uncertainty(
        self,
        trials: int,
        times: float | Times | None = None,
        *,
        seed: int = 0,
        sampling: str = "monte-carlo",
    ) -> Spread:
        """Return the `Spread` of the total over many draws of the models' uncertain numbers.

        Each trial draws every parameter once, for all sequences.

        Args:
            trials: The number of trials.
            times: One time, or a flat array of times. The default is the models' mission time,
                which must then be the same in all of them.
            seed: The seed of the random numbers. The same seed gives the same trials.
            sampling: "monte-carlo" draws each trial independently. "latin-hypercube" spreads the
                draws evenly over each distribution, which usually makes the mean more precise.
        """
        from .._studies.trials import spread

        options, memory = (trials, seed, sampling), self._plant.settings.memory
        samples = self._samples(times)
        return spread(self._variables, samples, lambda s: self._sums(s).total(), options, memory)

    @property
    def _time(self) -> float:
        first, *others = self._plant.mission_times
        if others:
            raise InputError(
                f"the models' mission times differ, from {first:g} to {others[-1]:g}. Give a time."
            )
        return first

    @property
    def _counted_terms(self) -> Any:
        return self._counted[[term.sequence for term in self._plant.terms]]

    def _samples(self, times: Any) -> Samples:
        samples = at_times(self._variables.samples, self._time if times is None else times)
        if not samples.count:
            raise InputError("times is empty. Give at least one time.")
        return samples

    def _sums(self, samples: Samples) -> Sums:
        return Sums(self._plant, samples, self._counted_terms)

    def _sets(self, time: float | None) -> Sets:
        from .._studies.cut_sets import Sets

        if not (samples := self._samples(time)).single:
            raise InputError("cut sets are ranked or cut off at one time")
        (sample,) = samples.blocks(1)
        return Sets(self._plant, sample, self._sums(sample).weights(sample)[0], self._counted_terms)

    def _methods(self) -> list[str]:
        plant = self._plant
        methods = ["approximate" if sequence.caveat else "exact" for sequence in plant.sequences]
        for bundle in plant.bundles:
            for term in bundle.terms[0] if bundle.diagram._is_bounded else ():
                if methods[number := plant.terms[term].sequence] == "exact":
                    methods[number] = "bounds"
        return methods

    def _by_sequence(self, terms: Array) -> Array:
        sums = np.zeros((len(self._plant.sequences), *terms.shape[-2::-1]))
        np.add.at(sums, [term.sequence for term in self._plant.terms], terms.T)
        return sums.T

    def _ranked(self, terms: Array, samples: Samples) -> list[RankedSequence]:
        values, methods, found = self._by_sequence(terms), self._methods(), []
        for i in np.argsort(-values[1, -1], kind="stable").tolist():
            if self._listed[i]:
                own = self._plant.sequences[i]
                figures = (_shaped(values[side, :, i], samples) for side in (1, 0, 2))
                names = own.name, own.initiator, own.end_state
                found.append(RankedSequence(*names, *figures, methods[i], own.event_tree))  # type: ignore[call-arg]
        return found

    def _split(self, field: str, times: Any) -> dict[str | None, Any]:
        samples = self._samples(times)
        parts = self._parts(field, self._sums(samples).terms())
        return {name: _shaped(values[1], samples) for name, values in parts.items()}

    def _parts(self, field: str, terms: Array) -> dict[str | None, Array]:
        """By "end_state" or "initiator", each as (3, samples) with its bounds."""
        plant, columns = self._plant, dict[str | None, list[int]]()
        for number, term in enumerate(plant.terms):
            if field == "initiator" and self._counted[term.sequence]:
                columns.setdefault(term.initiator, []).append(number)
            elif field == "end_state" and self._listed[term.sequence]:
                columns.setdefault(plant.sequences[term.sequence].end_state, []).append(number)
        parts = {name: terms[:, :, numbers].sum(axis=2) for name, numbers in columns.items()}
        return dict(sorted(parts.items(), key=lambda item: -item[1][1, -1]))

    def _importance(
        self, measures: Sequence[str], times: Any, groups: Any = None
    ) -> dict[str, dict[str, Any]]:
        samples, names = self._samples(times), list(self.events)
        if groups is None:
            found = importance.of_events(self._sums(samples), self._variables, measures)
        else:
            names = list(members := importance.members(groups, names))
            found = importance.of_groups(
                self._sums(samples).total(),
                lambda changes: np.atleast_1d(self.what_if(changes).total(times)),
                members,
                measures,
            )
        return {
            measure: {
                names[i]: _shaped(values[:, i], samples)
                for i in np.argsort(-values[-1], kind="stable").tolist()
            }
            for measure, values in found.items()
        }

    def __reduce__(self) -> Any:
        raise InputError("a study cannot be pickled. Pass its files, or give it an executor.")

    def __copy__(self) -> Study:
        other = Study.__new__(Study)
        vars(other).update(vars(self))
        return other

    def __repr__(self) -> str:
        return f"<Study: sequences={self._listed.sum()}, events={len(self._variables.events)}>"


def _shaped(values: Array, samples: Samples) -> Any:
    return float(values[0]) if samples.single else values

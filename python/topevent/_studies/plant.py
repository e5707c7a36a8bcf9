"""The sequences of all of a study's models, with their variables and their diagrams."""

from __future__ import annotations

import math
import threading
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from .._base import runtime
from .._base.errors import InputError, InputWarning
from .._base.messages import error_at, some
from .._engine.bracket import chances
from .._laws.samples import at_times
from .._model.graph import EVENT
from .._model.outcome import Outcome, Share
from .builder import Builder
from .bundles import MOST_SEQUENCES, Bundle, Settings, Wish, build, tree_of
from .variables import Variables

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .._model.graph import Graph
    from .sources import Source

_MOST_LISTED = 200  # names in a warning


class Term(NamedTuple):
    """A share of a sequence. Its weight is the product of two variables."""

    sequence: int
    initiator: str | None
    frequency: int
    factor: int


class Plant:
    """What a study and all its what-ifs have in common."""

    def __init__(self, given: Iterable[Source], settings: Settings, executor: Executor | None):
        self.settings, self._executor = settings, executor
        self.variables = Variables()
        self.sequences: list[Outcome] = []
        self.terms: list[Term] = []
        self.labels: dict[str, str] = {}
        self._wishes: list[Wish] = []
        self._builder: Builder | None = Builder(settings.memory)
        self._bundles: list[Bundle] = []
        self.sifted: list[Bundle] = []  # the same for many samples, once they have been needed
        sources: list[Source] = []
        homes: list[int] = []  # the source of each sequence
        self.sources, self.homes = sources, homes
        with self._builder.ahead(max(settings.threads - 1, 1)) as begin:
            for source in given:
                first = len(self._wishes)
                self._add(source, _outcomes(source))
                homes += [len(sources)] * (len(self.sequences) - len(homes))
                sources.append(source)
                if executor is None and settings.threads > 1:
                    for wish in self._wishes[first:]:
                        begin(tree_of(wish))
        if not self.sequences:
            raise InputError("the study has no sequence with data")
        self._lock = threading.Lock()
        self._tell_apart([source.stem for source in sources], homes)
        self.mission_times = sorted({source.model.mission_time for source in sources})
        self.files = [source.file for source in sources if source.file]  # all that were read
        self.files += [path for source in sources for path in source.model._graph.included]
        self.differing = self._differing()

    def _tell_apart(self, stems: list[str], homes: list[int]) -> None:
        uses, stem_uses = Counter(outcome.name for outcome in self.sequences), Counter(stems)
        for number, (outcome, home) in enumerate(zip(self.sequences, homes, strict=True)):
            if uses[outcome.name] > 1:
                stem = stems[home] if stem_uses[stems[home]] == 1 else f"{stems[home]}-{home + 1}"
                self.sequences[number] = outcome._replace(name=f"{stem}.{outcome.name}")

    def _add(self, source: Source, outcomes: list[Outcome]) -> None:
        graph, variables = source.model._graph, self.variables
        terms: dict[int, list[int]] = {}  # by gate
        for outcome in outcomes:
            for share in outcome.shares:
                initiator = share.initiator or outcome.initiator
                terms.setdefault(share.node, []).append(len(self.terms))
                frequency = variables.weight(graph, share.frequency, initiator)
                factor = variables.weight(graph, share.factor, None)
                self.terms.append(Term(len(self.sequences), initiator, frequency, factor))
            self.sequences.append(outcome)
        events = [node for node in graph.walk(terms) if graph.sorts[node] == EVENT]
        if bare := [node for node in events if node not in graph.laws]:
            lacking = some([graph.names[node] or "" for node in bare])
            raise error_at(
                graph.places[bare[0]], f"there is no probability for {lacking}. Give one."
            )
        numbers = {graph.names[node] or "": variables.event(graph, node) for node in events}
        variables.idle.update(graph.named(EVENT))
        self.labels = dict(source.model.labels) | self.labels
        names = {
            node: self.sequences[self.terms[t].sequence].name for node, (t, *_) in terms.items()
        }
        for nodes in _bundled(graph, list(terms)):
            served = [terms[node] for node in nodes]
            self._wishes.append(Wish(graph, [names[n] for n in nodes], nodes, served, numbers))

    def _differing(self) -> list[str]:
        time = self.mission_times[-1]
        samples = at_times(self.variables.samples, [time / 3, time])
        values, _ = chances(samples, runtime.resources(1, self.settings.memory))
        if names := self.variables.differing(values):
            warnings.warn(
                f"the models give different values to {some(names, _MOST_LISTED)}. Each model "
                "keeps its own. For importance and in a what-if, each name is still one component.",
                InputWarning,
                stacklevel=4,
            )
        return names

    def build(self) -> list[Bundle]:
        """It waits for the first use, so that a misspelt name costs no time."""
        with self._lock:
            if self._builder:
                self._bundles = build(self._wishes, self._builder, self.settings, self._executor)
                self._wishes, self._builder, self._executor = [], None, None
            return self._bundles

    @property
    def bundles(self) -> list[Bundle]:
        return [bundle.at_its_best() for bundle in self.build()]


def _bundled(graph: Graph, gates: list[int]) -> Iterator[list[int]]:
    """In parts of equal size. An event has one law throughout a part."""
    alike: dict[frozenset[int], list[int]] = {}
    for gate in gates:
        variants = graph.variants.keys() & graph.walk([gate]) if graph.variants else ()
        alike.setdefault(frozenset(variants), []).append(gate)
    for nodes in alike.values():
        step = math.ceil(len(nodes) / math.ceil(len(nodes) / MOST_SEQUENCES))
        yield from (nodes[i : i + step] for i in range(0, len(nodes), step))


def _outcomes(source: Source) -> list[Outcome]:
    """A model with no event tree has a sequence for each root gate."""
    model, graph = source.model, source.model._graph
    if graph.is_dynamic:
        raise InputError(
            f"{source.file or source.stem}: a study takes no dynamic gates. Use `topevent analyze`."
        )
    found = graph.outcomes or [Outcome(top, (Share(model._find_top(top)),)) for top in model.roots]
    for outcome in found:
        if outcome.lacking and not source.file:  # Reading a file has warned already.
            warnings.warn(
                f"{source.file or source.stem}: {outcome.name!r} is left out of the study, as "
                f"there are no data for {some(outcome.lacking, _MOST_LISTED)}.",
                InputWarning,
                stacklevel=4,
            )
    for caveat in dict.fromkeys(outcome.caveat for outcome in found if outcome.caveat):
        message = f"{source.file or source.stem}: not every sequence is exact. {caveat}"
        warnings.warn(message, InputWarning, stacklevel=4)
    return [outcome for outcome in found if not outcome.lacking]

"""The numbers of a report on one top event."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from .._analysis.cut_sets import RankedCutSet
from .._analysis.gates import under
from .._analysis.importance import MEASURES
from .._analysis.stand_ins import stand_ins
from .._api.diagram import Diagram
from .._base.errors import Error, InputError, LimitError
from .._base.messages import some
from .._base.runtime import thread_count
from .._engine.compile import compile_tree
from .._laws.laws import checked
from .parts import CUT_SETS, TITLES, Parts, grid
from .proven import Proven
from .words import listed

if TYPE_CHECKING:
    from .._api.horizon import Horizon
    from .._api.plan import Plan
    from .._laws.samples import Array
    from .._model.dynamics import Dynamics
    from .._model.flat import FlatTree
    from ..fmea import Ranking

MOST_GATES = 24  # under the top: each is compiled by itself
SUBSYSTEMS = 6  # of those are drawn: one colour each, beside the top's
_NO_DIAGRAM = "that needs the whole diagram, and this tree has only proven bounds"


class Top(Parts):
    """What a report on one top event says."""

    def __init__(
        self,
        diagram: Diagram,
        times: Any,
        limit: float | None,
        planning: Mapping[str, Any],
        fmea: Ranking | None,
        threads: int | None,
    ) -> None:
        _check(limit, planning)
        super().__init__(grid(times, diagram.mission_time), diagram._tree.laws, fmea)
        self.diagram, self.limit = diagram, limit
        self.threads = thread_count(threads)
        self.labels = diagram._tree.labels
        self.stand_ins = stand_ins(diagram._tree)
        self.inner = diagram._tree.dynamics.inner if diagram._tree.dynamics else frozenset()
        self.proven = Proven(diagram, self.times) if diagram._is_bounded else None

        self.horizon: Horizon | None = None
        self.subsystems: dict[str, Horizon] = {}
        self.summary: dict[str, Any] = {}
        self.probabilities: Array | None = None
        self.plan: Plan | None = None
        laws = zip(diagram.events, diagram._tree.laws, strict=True)
        if missing := [event for event, law in laws if law is None]:
            parts = "Probabilities, and all that rests on them"
            parts += "" if limit is None else ", the plan included"
            self.gaps.append((parts, f"the model gives no probability for {some(missing)}"))
        else:
            self._over_time()
            if limit is not None:
                self._plan(limit, planning)
        self.measures = self._measures()
        self.cuts = self.attempt("Minimal cut sets", self._cuts)
        self.leading = self.attempt("The leading cut sets", self._leading) if self.cuts else None

    def _over_time(self) -> None:
        horizon = self.diagram.horizon(self.stop, start=self.start, threads=self.threads)
        self.horizon = horizon

        def band() -> int | None:
            return horizon.sil if self.diagram._tree.scale == 1 else None

        figures: dict[str, tuple[str, Callable[[], Any]]] = {
            "peak": ("The peak probability", lambda: (horizon.peak, horizon.peak_time)),
            "mean": ("The mean probability", lambda: (horizon.mean, band())),
            "failures": ("The expected number of failures", lambda: (horizon.expected_failures,)),
        }
        if self.is_steady:  # The probability is its own peak and mean, and nothing fails anew.
            figures = {"mean": figures["mean"]} if self.diagram._tree.is_loop else {}
        if self.diagram._tree.is_loop:
            figures["pfh"] = "PFH", lambda: (horizon.pfh, horizon.sil_high_demand)
        if (limit := self.limit) is not None:
            figures["crossing"] = "When the limit is reached", lambda: (horizon.first_time(limit),)
        if figures and self.proven and not self.proven.is_sharp:
            first, *rest = (part for part, _ in figures.values())
            parts = listed([first, *(p if p.isupper() else p.lower() for p in rest)])
            self.gaps.append((parts, f"they need narrow bounds, and {self.proven.apart}"))
            figures = {}
        for key, (part, make) in figures.items():
            if found := self.attempt(part, make):
                self.summary[key] = found

        self.moment = self.stop
        if (crossing := self.summary.get("crossing", [None])[0]) is not None:
            self.moment, self.occasion = crossing, "when the limit is first reached"
        elif "peak" in self.summary:
            peak, time = self.summary["peak"]
            if self.diagram.probability(self.stop) < peak * (1 - 1e-12):
                # A peak at a renewal is the value just before it.
                sides = np.array([time, max(self.start, time * (1 - 1e-12))])
                self.moment = float(sides[self.diagram.probability(sides).argmax()])
                self.occasion = "the peak"
        samples = self.diagram._samples(self.moment, None)
        self.probabilities = self.diagram._sweep(samples, ["failed"], 1)[0].reshape(-1)
        if self.inner:  # Their own laws hold only while they are active and free to fail.
            is_inner = [event in self.inner for event in self.diagram.events]
            self.probabilities = np.where(is_inner, np.nan, self.probabilities)
        self.subsystems = self.attempt("The subsystems' curves", self._subsystems) or {}

    def _subsystems(self) -> dict[str, Horizon]:
        tree = self.diagram._tree
        below = [node - len(tree.events) for node in tree.arguments[tree.offsets[-2] :]]
        gates = [g for g in dict.fromkeys(below) if g >= 0 and tree.gates[g]]
        if tree.dynamics:
            gates = _as_written(tree, tree.dynamics)
        if len(gates) > MOST_GATES:
            raise LimitError(
                f"the top has {len(gates)} gates under it, and a report compares at most "
                f"{MOST_GATES}. Take one of them as the top to see it."
            )
        diagrams = (self._subsystem(under(tree, g)) for g in gates)
        return {
            each.top: each.horizon(self.stop, start=self.start, threads=self.threads)
            for each in diagrams
        }

    def _subsystem(self, tree: FlatTree) -> Diagram:
        if self.proven:
            return self.proven.subsystem(tree)
        memory = self.diagram._stats["memory_limit"]
        return Diagram._of(
            compile_tree(tree, "auto", threads=self.threads, max_memory=memory, sift=False)
        )

    def drawn_subsystems(self) -> dict[str, Horizon]:
        """The likeliest at `moment`, in the order written."""
        chances = {k: h.diagram.probability(self.moment) for k, h in self.subsystems.items()}
        kept = sorted(chances, key=lambda name: -chances[name])[:SUBSYSTEMS]
        return {name: each for name, each in self.subsystems.items() if name in kept}

    def _plan(self, limit: float, planning: Mapping[str, Any]) -> None:
        def make(**options: Any) -> Plan:
            return self.diagram.plan(
                limit, self.stop, start=self.start, threads=self.threads, **options
            )

        if self.proven:
            remedy = ". The plan command goes on to build it, which may take long"
            self.gaps.append(("The plan", _NO_DIAGRAM + remedy * (not self.proven.is_hopeless)))
            return
        try:
            self.plan = make(**planning)
        except Error as error:
            # If a plan can be made without the caller's options, the fault is in those.
            if planning and isinstance(error, InputError):
                if self.attempt("The plan", make) is not None:
                    raise
            else:
                self.gaps.append(("The plan", str(error)))

    def _measures(self) -> dict[str, Array]:
        if self.moment is None:
            halves = np.full(len(self.diagram.events), 0.5)
            return {"structural": self.diagram.importance(p=halves).structural}
        if self.proven:
            self.gaps.append(("Fussell-Vesely importance", _NO_DIAGRAM))
            return self.proven.importance(self.moment)
        importance = self.diagram.importance(self.moment, threads=self.threads)
        found = {}
        for name in MEASURES:
            values = self.attempt(f"{TITLES[name]} importance", lambda: getattr(importance, name))  # noqa: B023
            if values is not None:
                found[name] = values
        return found

    def _cuts(self) -> tuple[dict[int, int] | None, tuple[str, ...]]:
        if self.proven:
            self.gaps.append(("The number of cut sets", _NO_DIAGRAM))
            return None, self.proven.single_points()
        self._sets = self.diagram.cut_sets()
        return self._sets.count_by_order, self._sets.single_points

    def _leading(self) -> list[RankedCutSet]:
        if self.moment is None:
            return [RankedCutSet(cut, np.nan, np.nan) for cut in islice(self._sets, CUT_SETS)]
        if self.proven:
            return self.proven.leading(CUT_SETS, self.moment)
        return self._sets.most_probable(CUT_SETS, self.moment)


def _check(limit: Any, planning: Mapping[str, Any]) -> None:
    """A slip in an argument is an error, and must not pass for a part that cannot be made."""
    if limit is None and planning:
        name = next(iter(planning))
        raise InputError(f"{name} is for the plan, which needs a limit. Give one, or leave it out.")
    if limit is not None and not checked(limit, "the limit", most=1.0):
        raise InputError("the limit must be above 0")


def _as_written(tree: FlatTree, dynamics: Dynamics) -> list[int]:
    """The named gates that were written directly under the top, by their numbers in `tree`."""
    graph, number = dynamics.graph, {name: gate for gate, name in enumerate(tree.gates)}
    below = dict.fromkeys(graph.arguments[dynamics.top])
    names = [name for node in below if graph.arguments[node] and (name := graph.names[node])]
    if hidden := [name for name in names if name not in number]:
        raise InputError(
            f"the top is solved with no separate curve for {some(hidden)}. "
            "Take one of its gates as the top to see it."
        )
    return [number[name] for name in names]

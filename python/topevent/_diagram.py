"""A compiled fault tree."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, overload

from . import _core, _runtime, _samples
from ._cached import cached_property
from ._errors import InputError, InputWarning, LimitError
from ._importance import Importance
from ._messages import size

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray

    from ._cut_sets import CutSets
    from ._flat import FlatTree
    from ._horizon import Horizon
    from ._laws import Law
    from ._planning import Plan
    from ._samples import Array, Samples
    from ._uncertainty._deviates import Deviate
    from ._uncertainty._result import Uncertainty

    Times = Sequence[float] | NDArray[np.floating[Any]] | NDArray[np.integer[Any]]

_FEW_SAMPLES = 10


class Diagram:
    """The decision diagram of one top event. Get one from `Model.compile`.

    It is immutable, and threads may share it. A pickle of it is for passing between processes,
    not for storage.
    """

    _compiled: _core.Diagram
    _tree: FlatTree
    _stats: dict[str, Any]
    _kept_unions: _core.Unions | None

    def __init__(self) -> None:
        raise InputError("a diagram is made by model.compile()")

    @classmethod
    def _make(cls, core: _core.Diagram, tree: FlatTree, stats: dict[str, Any]) -> Diagram:
        diagram = cls.__new__(cls)
        diagram._compiled, diagram._tree, diagram._stats = core, tree, stats
        return diagram

    @property
    def top(self) -> str:
        """The name of the top event."""
        return self._tree.top

    @property
    def mission_time(self) -> float:
        """The time that is taken where none is given."""
        return self._tree.mission_time

    @property
    def events(self) -> tuple[str, ...]:
        """Every basic event under the top, sorted by name: the columns of every array."""
        return self._tree.events

    @property
    def order(self) -> tuple[str, ...]:
        """The events in the order of the diagram's variables, the root's first."""
        return tuple(map(self.events.__getitem__, self._bdd("a variable order").order()))

    @property
    def node_count(self) -> int:
        """The decision nodes, as if without complement edges, summed over the modules.

        It is 0 where a tree was solved without a BDD.
        """
        return self._compiled.node_count()

    @property
    def path_count(self) -> int:
        """The paths to 1 of the one BDD of the whole tree in `order`."""
        return self._bdd("paths").path_count(self._resources(1))

    @property
    def stats(self) -> Mapping[str, Any]:
        """What the compiler chose, the sizes, and where time and memory went."""
        import copy

        return copy.deepcopy(self._stats) | {"kernel": _runtime.kernel()}

    @overload
    def probability(
        self, times: float | None = None, *, p: None = None, threads: int | None = None
    ) -> float: ...
    @overload
    def probability(self, times: Times, *, threads: int | None = None) -> Array: ...
    @overload
    def probability(self, *, p: ArrayLike, threads: int | None = None) -> Any: ...
    def probability(self, times: Any = None, *, p: Any = None, threads: int | None = None) -> Any:
        """The exact probability of the top event.

        `times` is a number, which gives a float, or an array; the default is the mission time.
        Or `p` gives the events' probabilities, as (samples, events) or one row of that.
        """
        return self._curve("probability", self._samples(times, p), threads)

    @overload
    def reliability(
        self, times: float | None = None, *, p: None = None, threads: int | None = None
    ) -> float: ...
    @overload
    def reliability(self, times: Times, *, threads: int | None = None) -> Array: ...
    @overload
    def reliability(self, *, p: ArrayLike, threads: int | None = None) -> Any: ...
    def reliability(self, times: Any = None, *, p: Any = None, threads: int | None = None) -> Any:
        """1 − `probability`, to full relative accuracy however small it is."""
        return self._curve("reliability", self._samples(times, p), threads)

    def importance(
        self,
        times: float | Times | None = None,
        *,
        p: ArrayLike | None = None,
        threads: int | None = None,
    ) -> Importance:
        """Every event's importance, at the same samples that `probability` takes."""
        samples = self._samples(times, p)
        if p is not None and samples.table is not None:
            # The measures are computed later, when the caller's matrix may have changed.
            samples = samples._replace(table=samples.table.copy("K"))
        return Importance._make(self, samples, _runtime.thread_count(threads))

    def uncertainty(
        self,
        trials: int,
        times: float | Times | None = None,
        *,
        seed: int = 0,
        sampling: str = "monte-carlo",
        executor: Executor | None = None,
        threads: int | None = None,
    ) -> Uncertainty:
        """The probability in each of `trials` draws of the model's deviates.

        `sampling` is "monte-carlo" or "latin-hypercube". Neither `executor` nor `threads`
        changes the result.
        """
        from ._uncertainty._result import Uncertainty
        from ._uncertainty._trials import Trials

        return Uncertainty._make(Trials(self, trials, seed, sampling), times, executor, threads)

    def what_if(
        self,
        laws: Mapping[str, Law | Deviate | float] | None = None,
        *,
        renew: Mapping[str, float | Times] | None = None,
    ) -> Diagram:
        """This diagram with some events changed, and no new compile.

        `laws` gives events other laws; a number is a constant, so 1 or 0 forces an event.
        `renew` gives the times at which events' ages go back to zero.
        """
        from ._what_if import changed

        return self._make(self._compiled, changed(self._tree, laws, renew), self._stats)

    def horizon(
        self, stop: float | None = None, *, start: float = 0.0, threads: int | None = None
    ) -> Horizon:
        """Q from `start` to `stop`: its mean, its peak, and when it reaches a limit.

        The default `stop` is the mission time.
        """
        from ._horizon import Horizon

        return Horizon._make(self, start, stop, threads)

    @overload
    def failure_frequency(
        self, times: float | None = None, *, threads: int | None = None
    ) -> float: ...
    @overload
    def failure_frequency(self, times: Times, *, threads: int | None = None) -> Array: ...
    def failure_frequency(self, times: Any = None, *, threads: int | None = None) -> Any:
        """How often the top occurs in a unit of time, at each time. Negations raise an error."""
        from ._horizon._failures import failure_frequency

        return failure_frequency(self, times, threads)

    def mean_time_to_failure(self, *, threads: int | None = None) -> float:
        """The mean time until the top occurs: infinite if it may never occur.

        Negations, repairs, renewals and measured curves leave it undefined, and raise `InputError`.
        """
        from ._horizon._failures import mean_time_to_failure

        return mean_time_to_failure(self, threads)

    def plan(
        self,
        limit: float,
        stop: float | None = None,
        *,
        start: float = 0.0,
        costs: Mapping[str, float] | None = None,
        visit_cost: float = 0.0,
        renewable: Iterable[str] | None = None,
        threads: int | None = None,
    ) -> Plan:
        """Renewals that keep Q under `limit` from `start` to `stop`, chosen by a heuristic."""
        from ._planning import make_plan

        return make_plan(
            self,
            limit,
            stop,
            start=start,
            costs=costs,
            visit_cost=visit_cost,
            renewable=renewable,
            threads=threads,
        )

    def plot(
        self, ax: Axes | None = None, *, time: float | None = None, measure: str = "birnbaum"
    ) -> Axes:
        """Draws the fault tree, or the top page of a large one, shaded by importance at `time`."""
        from ._pictures._tree import draw

        return draw(self, ax, time=time, measure=measure)

    def failure_shares(self, horizon: float | None = None, *, threads: int | None = None) -> Array:
        """Each event's share of the top's failures up to `horizon` (Barlow-Proschan importance).

        The shares add up to 1. The default horizon is the mission time.
        """
        from ._horizon._failures import failure_shares

        return failure_shares(self, horizon, threads)

    def cut_sets(self) -> CutSets:
        """The minimal sets of events whose failure, with all others working, causes the top."""
        from ._cut_sets import CutSets

        return CutSets._of(self, primes=False)

    def prime_implicants(self) -> CutSets:
        """The minimal conditions that cause the top whatever the other events do.

        An event that must not occur is written "not NAME". Without negations, these are the
        minimal cut sets.
        """
        from ._cut_sets import CutSets

        return CutSets._of(self, primes=True)

    def paths(self) -> Iterator[dict[str, bool]]:
        """The `path_count` paths to 1, one at a time: each maps the events on it to their states.

        They are disjoint, so their probabilities add up to the top's. They are not cut sets.
        """
        from . import _single_bdd

        return _single_bdd.paths(_single_bdd.merged(self))

    def to_dot(self, *, max_nodes: int = 10_000) -> str:
        """The one BDD of the whole tree in `order`, as Graphviz DOT text.

        An edge is solid where the event occurs, and dashed where it does not. A BDD of more than
        `max_nodes` raises `LimitError`.
        """
        from . import _single_bdd

        return _single_bdd.dot(self, _runtime.whole_number(max_nodes, "max_nodes"))

    def _bdd(self, wanted: str) -> _core.Diagram:
        if self._compiled.network():
            raise LimitError(
                f"the BDD of {self.top!r} is too large, so it was solved without one. That gives "
                f"probability and importance, but not {wanted}. Take a smaller gate as the top."
            )
        return self._compiled

    def _unions(self, threads: int | None) -> _core.Unions:
        """What exact Fussell-Vesely evaluates. It is kept, as is finding it too large."""
        if "_kept_unions" not in vars(self):
            try:
                bdd = self._bdd("Fussell-Vesely importance")
                self._kept_unions = _core.Unions(bdd, self._resources(threads))
            except MemoryError:
                self._kept_unions = None
        if self._kept_unions is None:
            raise LimitError(
                f"the exact Fussell-Vesely importance of {self.top!r} does not fit the memory "
                f"limit of {size(self._stats['memory_limit'])}. Raise the limit (--max-memory, or "
                "max_memory= of compile), or ask for its upper bound, fussell_vesely_upper_bound."
            )
        return self._kept_unions

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("_compiled", "_tree", "_stats")}

    @cached_property
    def _laws(self) -> Samples:
        return _samples.from_laws(self.events, self._tree.laws)

    def _samples(self, times: Any, p: Any) -> Samples:
        if p is None:
            return _samples.at_times(self._laws, self.mission_time if times is None else times)
        if times is not None:
            raise InputError("give times or p=, not both")
        return _samples.from_matrix(self.events, p)

    def _resources(self, threads: int | None) -> _core.Resources:
        return _runtime.resources(threads, self._stats["memory_limit"])

    def _curve(self, name: str, samples: Samples, threads: int | None) -> float | Array:
        (values,) = self._sweep(samples, [name], threads)
        return float(values[0]) if samples.single else values

    def _sweep(self, samples: Samples, wanted: Sequence[str], threads: int | None) -> list[Array]:
        limit = self._stats["memory_limit"]
        by_event = sum(name not in ("probability", "reliability") for name in wanted)
        needed = 8 * samples.count * len(self.events) * by_event
        source = self._unions(threads) if "unions" in wanted else self._compiled
        if samples.count > _FEW_SAMPLES and self._compiled.network():
            warnings.warn(
                f"{self.top!r} was solved without a BDD, so each distinct sample of the "
                f"{samples.count:,} may take seconds or minutes. An estimate is quicker.",
                InputWarning,
                stacklevel=4,
            )
        try:
            if needed > limit:
                raise MemoryError
            rest = wanted, _runtime.kernel(), self._resources(threads)
            if not samples.computed:
                return _core.sweep(source, *samples[:3], *rest)
            return _samples.in_blocks(samples, lambda block: _core.sweep(source, *block[:3], *rest))
        except MemoryError:
            raise LimitError(
                f"evaluating {self.top!r} at {samples.count:,} samples does not fit the memory "
                f"limit of {size(limit)}. Take fewer samples at once, or raise the limit "
                "(--max-memory, or max_memory= of compile)."
            ) from None

    def __repr__(self) -> str:
        return f"<Diagram of {self.top!r}: events={len(self.events)}, nodes={self.node_count}>"

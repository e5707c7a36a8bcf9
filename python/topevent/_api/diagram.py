"""A compiled fault tree, and everything that can be asked of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, overload

from .._base import runtime
from .._engine.diagram import Compiled

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from .._analysis.cut_sets import CutSets
    from .._engine.diagram import Times
    from .._laws.samples import Array
    from .horizon import Horizon
    from .importance import Importance
    from .plan import Plan
    from .uncertainty import Uncertainty


class Diagram(Compiled):
    """A compiled top event, which answers questions about it. Get one from `Model.compile`.

    It holds the tree's logic as a binary decision diagram (BDD). It cannot be changed, so threads
    may share it. A pickle of it is for passing between processes, and not for storage.

    A tree that was solved without a BDD is slow to evaluate. It has probability and importance, but
    asking for its cut sets, order, paths or Fussell-Vesely importance raises `LimitError`.
    """

    @classmethod
    def _of(cls, compiled: Compiled) -> Diagram:
        return cls._make(compiled._compiled, compiled._tree, compiled._stats)

    def importance(
        self,
        times: float | Times | None = None,
        *,
        p: ArrayLike | None = None,
        threads: int | None = None,
    ) -> Importance:
        """Return an `Importance`, which says how much each event matters to the top.

        Args:
            times: One time, or a flat array of times in any order. The default is the mission time.
            p: The events' probabilities, to use in place of `times` and of all laws. It is one row
                with a value for each of the diagram's `events`, or a matrix of shape (samples,
                events).
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .importance import Importance

        if p is not None:
            self._given(times, p)  # for its checks
        return Importance._of(self, times, p, threads)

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
        """Return an `Uncertainty`: the top's probability in many draws of the uncertain numbers.

        Each trial draws every `Deviate` of the model once, and keeps those draws for all the times.
        Neither the executor nor the number of threads changes the result.

        Args:
            trials: The number of trials, which must be at least 2.
            times: One time, or a flat array of times in any order. The default is the mission time.
            seed: The seed of the random numbers. The same seed gives the same trials.
            sampling: "monte-carlo" draws each trial independently. "latin-hypercube" spreads the
                draws evenly over each distribution, which usually makes the mean more precise.
            executor: A `concurrent.futures.Executor` or a Dask client, to share the work among its
                workers. Use only workers that you trust.
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .._analysis.uncertainty.trials import Trials
        from .uncertainty import Uncertainty

        return Uncertainty._make(Trials(self, trials, seed, sampling), times, executor, threads)

    def horizon(
        self, stop: float | None = None, *, start: float = 0.0, threads: int | None = None
    ) -> Horizon:
        """Return a `Horizon`, which has the mean and the peak of the probability over a period.

        Args:
            stop: The time at which the period ends. The default is the mission time.
            start: The time at which the period begins.
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .horizon import Horizon

        return Horizon._make(self, start, stop, threads)

    @overload
    def failure_frequency(
        self, times: float | None = None, *, threads: int | None = None
    ) -> float: ...
    @overload
    def failure_frequency(self, times: Times, *, threads: int | None = None) -> Array: ...
    def failure_frequency(self, times: Any = None, *, threads: int | None = None) -> Any:
        """Return how often the top is expected to occur per unit of time, at each time.

        One time gives a float, and an array gives an array. The frequency is not conditional on the
        top's not having occurred. A tree with negations raises `InputError`.

        Args:
            times: One time, or a flat array of times in any order. The default is the mission time.
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .._analysis.horizon.failures import failure_frequency

        return failure_frequency(self, times, threads)

    def mean_time_to_failure(self, *, threads: int | None = None) -> float:
        """Return the mean time until the top occurs, which is infinite if it may never occur.

        The result is in the model's unit of time. Negations, repairs, renewals and measured curves
        leave it undefined, and raise `InputError`.

        Args:
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .._analysis.horizon.failures import mean_time_to_failure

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
        """Return a `Plan` of renewals that keeps the top's probability under a limit.

        The plan is found by a heuristic, so a cheaper one may exist. Check its `met` before you use
        it. If no event has a cost, each costs 1. Otherwise an event with no cost is not renewed.

        Args:
            limit: The probability that the top must stay under.
            stop: The time at which the plan ends. The default is the mission time.
            start: The time at which the plan begins.
            costs: A dict with the cost of renewing events, by name. It overrides the model's costs.
            visit_cost: The fixed cost of a visit, in the same currency, whatever is renewed.
            renewable: The names of the only events that may be renewed. The default is every event
                whose probability depends on its age.
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .plan import Plan

        return Plan._make(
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
        """Draw the fault tree as it was written, and return the matplotlib axes.

        Only the first sheet of a large tree is drawn. To see a subtree, compile its gate as the
        top.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            time: The time at which importance is taken. The default is the mission time.
            measure: The name of the measure of `Importance` by which the events are shaded, or None
                for no shading.
        """
        from .._pictures.tree import draw

        return draw(self, ax, time=time, measure=measure)

    def failure_shares(self, horizon: float | None = None, *, threads: int | None = None) -> Array:
        """Return each event's share of the top's failures, as an array of shape (events,).

        A failure of the top is counted against the event that fails last, so the shares add up to
        1. This is known as Barlow-Proschan importance. A tree with negations or dynamic parts
        raises `InputError`.

        Args:
            horizon: The time up to which failures are counted. The default is the mission time.
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        from .._analysis.horizon.failures import failure_shares

        return failure_shares(self, horizon, threads)

    def cut_sets(self) -> CutSets:
        """Return the minimal cut sets, as a `CutSets` that counts and ranks without listing them.

        A cut set is a set of events that causes the top when they have failed and all others work.
        It is minimal if no event can be left out.
        """
        from .._analysis.cut_sets import CutSets

        return CutSets._of(self, primes=False)

    def prime_implicants(self) -> CutSets:
        """Return the prime implicants, as a `CutSets`.

        A prime implicant is a minimal condition that causes the top whatever the other events do.
        An event that must not occur in it is written "not NAME". In a tree with no negations, the
        prime implicants are the minimal cut sets.
        """
        from .._analysis.cut_sets import CutSets

        return CutSets._of(self, primes=True)

    def paths(self) -> Iterator[dict[str, bool]]:
        """Return an iterator over the paths of the binary decision diagram on which the top occurs.

        Each path is a dict from the names of the events on it to whether they occur. The diagram is
        the single one of the whole tree in `order`. The paths exclude each other, so their
        probabilities add up to that of the top. They are not cut sets.
        """
        from .._engine import single_bdd

        return single_bdd.paths(single_bdd.merged(self))

    def to_dot(self, *, max_nodes: int = 10_000) -> str:
        """Return a drawing of the binary decision diagram, as text in Graphviz's DOT language.

        The diagram is the single one of the whole tree in `order`. An edge is solid where the event
        occurs, and dashed where it does not.

        Args:
            max_nodes: The most nodes to draw. A larger diagram raises `LimitError`.
        """
        from .._engine import single_bdd

        return single_bdd.dot(self, runtime.whole_number(max_nodes, "max_nodes"))

"""The model, and the ways to solve it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .._engine.compile import compile_tree
from .._model.model import BaseModel
from .diagram import Diagram

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .._analysis.bounds import Bounds
    from .._analysis.estimate import Estimate
    from .._engine.diagram import Times
    from .._model.flat import FlatTree


class Model(BaseModel):
    """One or more fault trees, with their events, laws and labels.

    Make a model from its top gate, or read one from files with `load`. Then call `Model.compile` to
    get a diagram that can be evaluated.

    Args:
        top: The top gate. The model holds everything under it.
        *more_roots: Further top gates, and the rules of a dynamic tree, such as a `Dependency`.
        mission_time: The time at which the model is evaluated when no other is given. The default
            is a year in hours.
    """

    def _flatten(self, top: str | None = None) -> FlatTree:
        if not self._graph.is_dynamic:
            return super()._flatten(top)
        from .._markov.reduce import reduced

        return reduced(self._graph, self._find_top(top), self._mission_time)

    def compile(
        self,
        top: str | None = None,
        ordering: str | Sequence[str] = "auto",
        *,
        threads: int | None = None,
        max_memory: int | str | None = None,
        sift: bool = False,
    ) -> Diagram:
        """Build the binary decision diagram (BDD) of one gate or sequence, and return a `Diagram`.

        The result is exact. Where no BDD fits in memory, the ordering "auto" tries a slower exact
        method that needs none. If that does not fit either, `LimitError` is raised, and you can
        still ask for `Model.bounds` or `Model.estimate`.

        Args:
            top: The name of any gate or sequence. It may be left out if the model has one sequence,
                or has none and one root gate.
            ordering: The order of the events in the BDD, which decides its size. "auto" searches
                for a good one. You may also give the name of a built-in ordering, or a list of
                every event under the top, with the root of the BDD first.
            threads: The number of threads. The default is one for each core that the process may
                use.
            max_memory: The memory limit, in bytes or as a size such as "500MB" or "2GiB". The
                default is half of the memory of the machine or container. The diagram keeps this
                limit for its evaluations.
            sift: Whether to move events afterwards so as to shrink the BDD. Compiling then takes
                longer, and evaluating is faster. It changes a named or given order too.
        """
        return Diagram._of(
            compile_tree(
                self._flatten(top), ordering, threads=threads, max_memory=max_memory, sift=sift
            )
        )

    def compile_all(
        self,
        tops: Iterable[str] | None = None,
        ordering: str | Sequence[str] = "auto",
        *,
        executor: Executor | None = None,
        threads: int | None = None,
        max_memory: int | str | None = None,
        sift: bool = False,
    ) -> dict[str, Diagram]:
        """Compile several tops, and return a dict with the `Diagram` of each by its name.

        What the tops have in common is built only once. `ordering`, `threads`, `max_memory` and
        `sift` mean the same as in `Model.compile`.

        Args:
            tops: The names of gates or sequences. The default is every sequence, or every root gate
                if the model has no sequences.
            executor: A `concurrent.futures.Executor` or a Dask client, to share the work among its
                workers. Use only workers that you trust.
        """
        from .._engine.batch import compile_all

        compiled = compile_all(
            self,
            self._tops if tops is None else tops,
            ordering,
            executor=executor,
            threads=threads,
            max_memory=max_memory,
            sift=sift,
        )
        return {top: Diagram._of(each) for top, each in compiled.items()}

    def bounds(
        self,
        top: str | None = None,
        times: float | Times | None = None,
        tolerance: float = 1e-9,
        max_seconds: float | None = None,
        threads: int | None = None,
        max_memory: int | str | None = None,
    ) -> Bounds:
        """Return `Bounds`: a proven lower and upper bound on the probability of a top of any size.

        The bounds tighten until they meet the tolerance, or until time or memory runs out. Running
        out raises no error, so check `tolerance_reached` in the result. After Ctrl-C, the interval
        reached so far is a note on the `KeyboardInterrupt`.

        Args:
            top: The name of any gate or sequence. It may be left out if the model has one sequence,
                or has none and one root gate.
            times: One time, or a flat array of times in any order. The default is the mission time.
            tolerance: The widest gap between the two bounds that is accepted, as a fraction of the
                lower bound. It applies at every time.
            max_seconds: Stop after about this many seconds. By default there is no time limit.
            threads: The number of threads. The default is one for each core that the process may
                use.
            max_memory: The memory limit, in bytes or as a size such as "500MB" or "2GiB". The
                default is half of the memory of the machine or container.
        """
        from .._analysis.bounds import bounds_of

        return bounds_of(self._flatten(top), times, tolerance, max_seconds, threads, max_memory)

    def estimate(
        self,
        top: str | None = None,
        times: float | Times | None = None,
        *,
        precision: float = 0.005,
        confidence: float = 0.95,
        max_seconds: float = 60,
        seed: int = 0,
        threads: int | None = None,
        max_memory: int | str | None = None,
    ) -> Estimate:
        """Return an `Estimate` of a top's probability, with a confidence interval, by sampling.

        Use it where a tree is too large to compile and its bounds do not close, or where a dynamic
        gate has a law that no Markov chain can hold.

        Args:
            top: The name of any gate or sequence. It may be left out if the model has one sequence,
                or has none and one root gate.
            times: One time, or a flat array of times in any order. The default is the mission time.
            precision: Stop once half the width of the interval is this fraction of the estimate.
            confidence: The share of such intervals that should hold the true value.
            max_seconds: Otherwise stop after about this many seconds, which all the times share.
            seed: The seed of the random numbers. The result depends on it and not on the number of
                threads, unless time runs out.
            threads: The number of threads. The default is one for each core that the process may
                use.
            max_memory: The memory limit, in bytes or as a size such as "500MB" or "2GiB". The
                default is half of the memory of the machine or container.
        """
        from .._analysis.estimate import estimate_tree

        return estimate_tree(
            self._flatten(top),
            times,
            precision=precision,
            confidence=confidence,
            max_seconds=max_seconds,
            seed=seed,
            threads=threads,
            max_memory=max_memory,
        )

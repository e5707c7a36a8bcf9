"""A compiled fault tree."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, overload

from .._base import _core, runtime
from .._base.cached import cached_property
from .._base.errors import InputError, InputWarning, LimitError
from .._base.messages import size
from .._laws import samples as _samples
from .._model.flat import need_probability, need_static

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from .._laws.laws import Deviate, Law
    from .._laws.samples import Array, Samples
    from .._model.flat import FlatTree

    Times = Sequence[float] | NDArray[np.floating[Any]] | NDArray[np.integer[Any]]

_FEW_SAMPLES = 10
_SCALED = ("probability", "birnbaum", "if_failed", "if_working", "unions")  # The rest are ratios.


class Compiled:
    """A tree and what the core made of it. `Diagram` adds the analyses."""

    _compiled: _core.Diagram
    _tree: FlatTree
    _stats: dict[str, Any]
    _kept_unions: _core.Unions | None
    _is_bounded = False  # Its figures then stand between proven bounds, and must say so.

    def __init__(self) -> None:
        raise InputError("a diagram is made by model.compile()")

    @classmethod
    def _make(cls, core: _core.Diagram, tree: FlatTree, stats: dict[str, Any]) -> Self:
        diagram = cls.__new__(cls)
        diagram._compiled, diagram._tree, diagram._stats = core, tree, stats
        return diagram

    @property
    def top(self) -> str:
        """The name of the gate or sequence that was compiled."""
        return self._tree.top

    @property
    def mission_time(self) -> float:
        """The time at which the diagram is evaluated when no other is given."""
        return self._tree.mission_time

    @property
    def events(self) -> tuple[str, ...]:
        """The names of all basic events under the top, sorted, whether or not they matter to it.

        They are the columns of every array that has a value for each event. In a dynamic tree, they
        include the stand-ins of its dynamic parts, such as "pumps[dynamic]".
        """
        return self._tree.events

    @property
    def order(self) -> tuple[str, ...]:
        """The names of the events in the order of the diagram's variables, starting at its root."""
        return tuple(map(self.events.__getitem__, self._bdd("a variable order").order()))

    @property
    def node_count(self) -> int:
        """The number of decision nodes, which measures the size of the diagram.

        Nodes are counted as in a plain diagram with no complement edges, and are summed over the
        independent modules of the tree. The count is 0 if the tree was solved without a diagram.
        """
        return self._compiled.node_count()

    @property
    def path_count(self) -> int:
        """The number of paths that `Diagram.paths` gives, as an exact integer however large."""
        return self._bdd("paths").path_count(self._resources(1))

    @property
    def stats(self) -> Mapping[str, Any]:
        """A dict of what the compiler chose and spent, as `topevent analyze --verbose` prints it.

        More keys may be added. Unlike results, the steps, peaks and times may vary between runs.

        - `ordering` is the name that was asked for, or "given" for a list of events.
        - `events` and `gates` are the size of the tree as written. Nested formulas and house events
          count as gates.
        - `simplified_gates` counts the gates that simplification left, and `modules` counts the
          independent parts that were compiled.
        - `nodes` is `node_count`, and `peak_nodes` is the most nodes that were held at once.
        - `steps` is the work of building, counted in operations on nodes.
        - `peak_bytes` is the most memory that the compiler's tables held, and `memory_limit` is the
          limit, also in bytes.
        - `seconds` is a dict of the time spent in each stage: `simplify`, `order`, `build`, `sift`,
          `tape` and `network`.
        - `largest_modules` describes up to five modules by their `variables`, their `nodes`, the
          `ordering` chosen and the number of orders `tried`.
        - `kernel` names the vector instructions that an evaluation would use now.
        """
        import copy

        return copy.deepcopy(self._stats) | {"kernel": runtime.kernel()}

    @overload
    def probability(
        self, times: float | None = None, *, p: None = None, threads: int | None = None
    ) -> float: ...
    @overload
    def probability(self, times: Times, *, threads: int | None = None) -> Array: ...
    @overload
    def probability(self, *, p: ArrayLike, threads: int | None = None) -> Any: ...
    def probability(self, times: Any = None, *, p: Any = None, threads: int | None = None) -> Any:
        """Return the exact probability of the top event.

        One time or one row of `p` gives a float, and several give an array of shape (samples,). For
        a sequence whose initiating event has a frequency, the result is the sequence's frequency.
        With repair or renewal, it is the probability that the top holds at that time, and not that
        it has occurred by then.

        Args:
            times: One time, or a flat array of times in any order. The default is the mission time.
            p: The events' probabilities, to use in place of `times` and of all laws. It is one row
                with a value for each of `events`, or a matrix of shape (samples, events). The
                columns of a data frame are matched by name. A dynamic tree does not take it.
            threads: The number of threads. The default is one for each core that the process may
                use.
        """
        return self._curve("probability", self._given(times, p), threads)

    @overload
    def reliability(
        self, times: float | None = None, *, p: None = None, threads: int | None = None
    ) -> float: ...
    @overload
    def reliability(self, times: Times, *, threads: int | None = None) -> Array: ...
    @overload
    def reliability(self, *, p: ArrayLike, threads: int | None = None) -> Any: ...
    def reliability(self, times: Any = None, *, p: Any = None, threads: int | None = None) -> Any:
        """Return 1 minus the probability of the top event, to full accuracy however small it is.

        With repair or renewal, this is the availability at that time. The arguments `times`, `p`
        and `threads`, and the shape of the result, are those of `Diagram.probability`.
        """
        need_probability(self._tree, "reliability")
        return self._curve("reliability", self._given(times, p), threads)

    def what_if(
        self,
        laws: Mapping[str, Law | Deviate | float] | None = None,
        *,
        renew: Mapping[str, float | Times] | None = None,
    ) -> Self:
        """Return a new `Diagram` in which some events are changed. Nothing is compiled again.

        The original diagram stays as it is.

        Args:
            laws: A dict that gives events, by name, another `Law`. A number or a `Deviate` is a
                constant probability, so 1 makes an event failed and 0 makes it working.
            renew: A dict that gives events, by name, a time or a list of times at which they become
                as new. At the time of a renewal, the event is already new.
        """
        from .._model.what_if import changed

        return self._make(self._compiled, changed(self._tree, laws, renew), self._stats)

    @property
    def _monotone(self) -> bool:
        """Whether it is known that a failure never helps."""
        dynamics = self._tree.dynamics
        return self._compiled.monotone() or bool(dynamics and dynamics.is_coherent)

    @property
    def _has_tape(self) -> bool:
        """Whether a sweep is that of one BDD's tape, which gives the importance measures too."""
        return not (self._is_bounded or self._compiled.network())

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

    def _given(self, times: Any, p: Any) -> Samples:
        """The samples that a user asks for."""
        if p is not None:
            need_static(self._tree, "p=", "Give times, and change laws with what_if.")
        return self._samples(times, p)

    def _samples(self, times: Any, p: Any) -> Samples:
        if p is None:
            return _samples.at_times(self._laws, self.mission_time if times is None else times)
        if times is not None:
            raise InputError("give times or p=, not both")
        return _samples.from_matrix(self.events, p)

    def _resources(self, threads: int | None) -> _core.Resources:
        return runtime.resources(threads, self._stats["memory_limit"])

    def _curve(self, name: str, samples: Samples, threads: int | None) -> float | Array:
        (values,) = self._sweep(samples, [name], threads)
        return float(values[0]) if samples.single else values

    def _sweep(self, samples: Samples, wanted: Sequence[str], threads: int | None) -> list[Array]:
        if samples.count > _FEW_SAMPLES and self._compiled.network() and "unions" not in wanted:
            warnings.warn(
                f"{self.top!r} was solved without a BDD, so each distinct sample of the "
                f"{samples.count:,} may take seconds or minutes. An estimate is quicker.",
                InputWarning,
                stacklevel=4,
            )
        return self._evaluate(samples, wanted, threads)

    def _evaluate(
        self,
        samples: Samples,
        wanted: Sequence[str],
        threads: int | None,
        record: Array | None = None,
    ) -> list[Array]:
        """`record` is the output of that name from an earlier sweep of the same samples."""
        limit = self._stats["memory_limit"]
        by_event = sum(name not in ("probability", "reliability") for name in wanted)
        needed = 8 * samples.count * len(self.events) * by_event
        source = self._unions(threads) if "unions" in wanted else self._compiled
        rest = wanted, runtime.kernel(), self._resources(threads)
        done = 0

        def sweep(block: Samples) -> list[Array]:
            nonlocal done
            if record is None:
                return _core.sweep(source, *block[:3], *rest)
            done += block.count
            return _core.sweep(source, *block[:3], *rest, record[done - block.count : done])

        try:
            if needed > limit:
                raise MemoryError
            found = _samples.in_blocks(samples, sweep) if samples.computed else sweep(samples)
        except MemoryError:
            raise LimitError(
                f"evaluating {self.top!r} at {samples.count:,} samples does not fit the memory "
                f"limit of {size(limit)}. Take fewer samples at once, or raise the limit "
                "(--max-memory, or max_memory= of compile)."
            ) from None
        if (scale := self._tree.scale) != 1:
            for name, values in zip(wanted, found, strict=True):
                if name in _SCALED:
                    values *= scale
        return found

    def __repr__(self) -> str:
        return f"<Diagram of {self.top!r}: events={len(self.events)}, nodes={self.node_count}>"

"""Sweeps of all bundles, added up: the total, each sequence, and what each event does to them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from .._base import runtime
from .._base.errors import InputError, LimitError
from .._base.messages import size
from .._engine import batch
from .._engine.bounded import Bounded
from .._engine.bracket import chances
from .._laws.laws import COLUMN, Constant
from .variables import SCALE

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._laws.samples import Array, Samples
    from .bundles import Bundle
    from .plant import Plant

_T = TypeVar("_T")
_TINY = 2.0**-70  # what the selectors of a bundle add up to, within a factor of 2
_BLOCK = 16_384  # samples at once
_FEW_SAMPLES = 64  # Under so many, threads take whole bundles, and else blocks of samples.
_WORTH_THREADS = 200_000  # nodes
_WORTH_SIFTING = 4000  # samples
ROUNDING = 1e-12  # of an exact part, where it is added to bounds


class Sums:
    """`samples` have a law for every variable. Only the terms in `counted` are in the total."""

    def __init__(self, plant: Plant, samples: Samples, counted: NDArray[np.bool_]) -> None:
        self._plant, self._samples, self._counted = plant, samples, counted

    def total(self) -> Array:
        totals = [np.empty(0)]
        for block, weights in self._blocks():
            parts = self._weighted(block, weights * self._counted, ["probability"])
            totals.append(sum((total for _, (total,) in parts), np.zeros(block.count)))
        return np.concatenate(totals)

    def terms(self) -> Array:
        """Each term's lower bound, frequency and upper bound: (3, samples, terms)."""
        found = [self._zeros(3, 0, len(self._plant.terms))]
        self._zeros(3, self._samples.count, len(self._plant.terms))
        for block, weights in self._blocks():
            values = np.zeros((3, block.count, weights.shape[1]))
            bundles = self._plant.bundles
            for bundle, part in zip(bundles, self._each(bundles, block, _chances), strict=True):
                for gate, terms in enumerate(bundle.terms):
                    values[:, :, terms] = part[:, :, gate, np.newaxis]
            found.append(values * weights)
        return np.concatenate(found, axis=1)

    def by_event(self, columns: NDArray[np.intp], wanted: Sequence[str]) -> dict[str, Array]:
        """Sums as (samples, events), where `columns` has the event of each variable.

        They are outputs of the core, or "share", which is p times Birnbaum.
        """
        width = int(columns.max()) + 1
        sums = dict(zip(wanted, self._zeros(len(wanted), self._samples.count, width), strict=True))
        outputs = {name: "birnbaum" if name == "share" else name for name in wanted}
        conditionals = {"if_failed", "if_working"} & {*wanted}
        asked = list(dict.fromkeys([*outputs.values(), *["probability"] * bool(conditionals)]))
        done = 0
        for block, weights in self._blocks():
            rows = slice(done, done := done + block.count)
            p = self._values(block, slice(None))
            for bundle, arrays in self._weighted(block, weights * self._counted, asked):
                for name, output in outputs.items():
                    values = arrays[asked.index(output)][:, bundle.selectors :]
                    part = np.zeros((block.count, width))
                    if name in conditionals:  # An event that the bundle lacks leaves it as it is.
                        part += arrays[-1][:, np.newaxis]
                    own = values * p[:, bundle.variables] if name == "share" else values
                    part[:, columns[bundle.variables]] = own
                    sums[name][rows] += part
        return sums

    def common_values(self, columns: NDArray[np.intp]) -> Array:
        """Each event's probability as (samples, events), or NaN where its variables differ."""
        numbers = np.flatnonzero(columns >= 0)
        numbers = numbers[np.argsort(columns[numbers], kind="stable")]
        starts = np.flatnonzero(np.diff(columns[numbers], prepend=-1))
        p = np.concatenate([self._values(block, numbers) for block in self._samples.blocks(_BLOCK)])
        least, most = (f.reduceat(p, starts, axis=1) for f in (np.minimum, np.maximum))
        return np.where(most - least <= ROUNDING * most, most, np.nan)

    def weights(self, block: Samples) -> Array:
        """As (samples, terms), or as one row if they do not vary."""
        pairs = np.array([(term.frequency, term.factor) for term in self._plant.terms], np.intp)
        numbers, places = np.unique(pairs.ravel(), return_inverse=True)
        is_steady = (block.laws[numbers, 0] == Constant._code).all()
        values = self._values(block.take([0]) if is_steady else block, numbers) / SCALE
        return np.asarray(values[:, places[::2]] * values[:, places[1::2]])

    def _values(self, block: Samples, numbers: NDArray[np.intp] | slice) -> Array:
        resources = runtime.resources(1, self._plant.settings.memory)
        return chances(block._replace(laws=block.laws[numbers]), resources)[0]

    def _blocks(self) -> Iterator[tuple[Samples, Array]]:
        for block in self._samples.blocks(_BLOCK):
            yield block, self.weights(block)

    def _zeros(self, *shape: int) -> Array:
        if 16 * np.prod(shape, dtype=float) > (limit := self._plant.settings.memory):
            raise LimitError(
                f"the study's results at {self._samples.count:,} times do not fit the memory limit "
                f"of {size(limit)}. Take fewer times, or raise the limit (--max-memory)."
            )
        return np.zeros(shape)

    def _weighted(
        self, block: Samples, weights: Array, wanted: Sequence[str]
    ) -> Iterator[tuple[Bundle, list[Array]]]:
        """The outputs of each bundle that counts, as of the weighted sum of its gates."""
        if not np.isfinite(weights).all():
            raise InputError("a frequency is too large for a floating-point number")

        def work(bundle: Bundle, block: Samples, threads: int) -> list[Array]:
            own = gate_weights(bundle, weights)
            factor = own[:, 0]
            if bundle.selectors:  # a power of two, so that nothing is rounded
                factor = np.ldexp(1 / _TINY, np.frexp(own.sum(axis=1))[1])
            selectors = own[:, : bundle.selectors] / factor[:, np.newaxis]
            arrays = bundle.diagram._sweep(samples_of(bundle, block, selectors), wanted, threads)
            return [(array.T * factor).T for array in arrays]

        counts = set(np.flatnonzero(weights.any(axis=0)).tolist())
        bundles = [b for b in self._bundles() if not all(map(counts.isdisjoint, b.terms))]
        return zip(bundles, self._each(bundles, block, work), strict=True)

    def _bundles(self) -> list[Bundle]:
        """The count of samples alone decides, so no result depends on what was asked before."""
        plant = self._plant
        if self._samples.count < _WORTH_SIFTING:
            return plant.bundles
        if not plant.sifted:
            plant.sifted = list(each(plant.build(), lambda bundle, _: bundle.sifted(), plant))
        return [bundle.at_its_best() for bundle in plant.sifted]

    def _each(
        self, bundles: list[Bundle], block: Samples, work: Callable[[Bundle, Samples, int], _T]
    ) -> Iterator[_T]:
        return each(bundles, lambda b, n: work(b, block, n), self._plant, block.count)


def each(
    bundles: list[Bundle], work: Callable[[Bundle, int], _T], plant: Plant, samples: int = 1
) -> Iterator[_T]:
    """`work(bundle, threads)` for each bundle, in order."""
    threads = plant.settings.threads
    if len(bundles) >= threads > 1 and samples < _FEW_SAMPLES and _are_worth_threads(bundles):
        step = -(-len(bundles) // (8 * threads))
        parts = [bundles[i : i + step] for i in range(0, len(bundles), step)]
        with ThreadPoolExecutor(threads) as pool:
            found = batch.run(lambda _, part: [work(b, 1) for b in part], parts, pool)
        yield from (result for part in found for result in part)
        return
    listener = runtime.listener()
    for done, bundle in enumerate(bundles):

        def report(fraction: float, done: int = done) -> None:
            if listener:
                listener((done + fraction) / len(bundles))

        with runtime.progress(report):
            report(0.0)
            result = work(bundle, threads)
        yield result


def _are_worth_threads(bundles: list[Bundle]) -> bool:
    """Bounds and networks may each take all the memory that is allowed."""
    diagrams = [bundle.diagram for bundle in bundles]
    return (
        all(d._has_tape for d in diagrams) and sum(d.node_count for d in diagrams) > _WORTH_THREADS
    )


def method_of_sum(methods: Iterable[str]) -> str:
    """A sum is known no better than its worst part: "approximate", "bounds" or "exact"."""
    known = set(methods)
    return next((name for name in ("approximate", "bounds") if name in known), "exact")


def gate_weights(bundle: Bundle, weights: Array) -> Array:
    starts = np.cumsum([0, *map(len, bundle.terms[:-1])])
    return np.add.reduceat(weights[:, [t for terms in bundle.terms for t in terms]], starts, axis=1)


def samples_of(bundle: Bundle, block: Samples, selectors: Array) -> Samples:
    """`selectors` is (samples, selectors), or one row for all samples."""
    count = bundle.selectors
    laws = np.zeros((count + len(bundle.variables), 4))
    laws[count:] = block.laws[bundle.variables]
    if len(selectors) == 1 or not count:
        laws[:count, 1], laws[:count, 2] = selectors[0], 1 - selectors[0]
        return block._replace(laws=laws)
    width = 0 if block.table is None else block.table.shape[1]
    laws[:count, 0], laws[:count, 1], laws[:count, 2] = COLUMN, width + np.arange(count), -1
    table = selectors if block.table is None else np.vstack([block.table.T, selectors.T]).T
    return block._replace(laws=laws, table=table)


def _chances(bundle: Bundle, block: Samples, threads: int) -> Array:
    """Each gate's probability between its bounds: (3, samples, gates)."""
    diagram, count = bundle.diagram, bundle.selectors
    samples = samples_of(bundle, block, np.zeros((1, count)))
    if isinstance(diagram, Bounded):
        interval = np.array(diagram._close(samples))[..., np.newaxis]
        if not (solver := diagram._race.solver).whole:
            solver.core.abandon(solver.resources())
        return interval
    (found,) = diagram._sweep(samples, ["birnbaum" if count else "probability"], threads)
    found = found[:, :count] if count else found[:, np.newaxis]
    return np.multiply.outer([1 - ROUNDING, 1, 1 + ROUNDING], found)

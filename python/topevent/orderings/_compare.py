"""Build every tree in every ordering, one build on each core."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeAlias

from .._api.load import load
from .._api.model import Model
from .._base import _core, runtime
from .._base.errors import InputError, LimitError
from .._engine import batch
from .._engine.compile import ORDERINGS, _numbered, compile_tree
from .._model.flat import FlatTree
from ._results import Comparison
from ._runs import Run, checked_measure
from ._tree import Tree, shuffled

NAMES = ("auto", *ORDERINGS)
"""A tuple with "auto" and the name of each built-in ordering, such as "dfs" and "force"."""
MAX_STEPS = 3_000_000
_MOST_SHUFFLES = 10_000

Source: TypeAlias = Model | str | os.PathLike[str]
Ordering: TypeAlias = str | Sequence[str] | Callable[[Tree], Iterable[str]]
Orderings: TypeAlias = (
    Ordering | Mapping[str, Ordering] | Iterable[Ordering | Mapping[str, Ordering]]
)


class _Task(NamedTuple):
    run: Run  # says which; its measures are still empty
    flat: FlatTree
    ordering: str | Sequence[str]


def compare(
    models: Source | Iterable[Source] | Mapping[str, Source],
    orderings: Orderings = NAMES,
    *,
    top: str | Sequence[str] | None = None,
    by: str = "nodes",
    shuffles: int = 0,
    seed: int = 0,
    max_steps: int | None = MAX_STEPS,
    max_memory: int | str | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
) -> Comparison:
    """Build the diagram of each tree in each ordering, and return a `Comparison` of the builds.

    A build that passes its limit of steps or memory raises no error. Its `Run` says so.

    Args:
        models: A `topevent.Model` or a file's path, a list of them, or a dict that names them.
        orderings: A list of orderings. Each is one of `NAMES`, a function from a `Tree` to a list
            of its events, or such a list itself. `{"label": ordering}` gives one a label. A
            function is called in your own thread, once for each tree and shuffle.
        top: The name of the gate to take from each model, or a list of names. The default is every
            sequence, or every root gate if a model has no sequences.
        by: The measure of which the best run has the least: "nodes", "peak_nodes", "paths" or
            "seconds".
        shuffles: How many times to repeat every build with the arguments of each gate shuffled.
            This shows what an ordering owes to the way in which the tree was written.
        seed: The seed of the shuffles.
        max_steps: The work allowed for one build, or None for no limit. A step is about one
            operation on a pair of nodes, and the default is 3,000,000.
        max_memory: The memory limit, in bytes or as a size such as "2GB". The builds that run at
            the same time share it equally.
        threads: The number of builds that run at the same time. The default is one for each core.
        executor: A `concurrent.futures.Executor` or a Dask client, to share the work among its
            workers. Use only workers that you trust.
    """
    checked_measure(by)
    shuffles = runtime.whole_number(shuffles, "shuffles", 0)
    if shuffles > _MOST_SHUFFLES:
        raise InputError(f"{shuffles:,} shuffles are over the limit of {_MOST_SHUFFLES:,}")
    seed = runtime.whole_number(seed, "the seed", 0)
    if max_steps is not None:
        max_steps = min(runtime.whole_number(max_steps, "max_steps"), 2**62)
    memory, threads = runtime.memory_limit(max_memory), runtime.thread_count(threads)
    labelled = _labelled(orderings)
    trees = list(_trees(models, top))
    for name, flat in trees:
        for label, ordering in labelled.items():
            if not isinstance(ordering, str) and not callable(ordering):
                _checked(ordering, flat, name, label)
    count = len(trees) * (shuffles + 1) * len(labelled)
    workers = min(threads, count)
    tasks = _tasks(trees, labelled, shuffles, seed)
    budgets = max_steps, max(1, memory // workers)
    with ThreadPoolExecutor(workers) if executor is None else nullcontext(executor) as pool:
        runs = batch.run(_measured, tasks, pool, budgets, count=count)
    return Comparison._make(runs, by)


def _labelled(orderings: Any) -> dict[str, Ordering]:
    if isinstance(orderings, str | Mapping) or not isinstance(orderings, Iterable):
        orderings = [orderings]
    pairs: list[tuple[Any, Any]] = []
    for item in orderings:
        pairs += item.items() if isinstance(item, Mapping) else [(None, item)]
    labelled: dict[str, Ordering] = {}
    for label, ordering in pairs:
        if isinstance(ordering, str):
            if ordering.lower() not in NAMES:
                raise InputError(
                    f"there is no ordering {ordering!r}. Choose from {', '.join(NAMES)}, or give "
                    "a function, or an order as {'label': events}."
                )
            default = ordering = ordering.lower()
        elif callable(ordering):
            default = getattr(ordering, "__name__", "function").strip("<>")
        elif isinstance(ordering, Iterable) and not isinstance(ordering, set | frozenset):
            default, ordering = "given", tuple(ordering)
        else:
            raise InputError(
                f"an ordering is a name, a function or a list of events, not {ordering!r}"
            )
        label = default if label is None else str(label)
        if label in labelled:
            raise InputError(
                f"two orderings are called {label!r}. Give each its own label, as in "
                "{'label': ordering}."
            )
        labelled[label] = ordering
    if not labelled:
        raise InputError("there is no ordering to compare")
    return labelled


def _trees(models: Any, top: Any) -> Iterator[tuple[str, FlatTree]]:
    if isinstance(models, Mapping):
        sources = [(str(name), source) for name, source in models.items()]
    else:
        several = isinstance(models, Iterable) and not isinstance(models, str)
        given = list(models) if several else [models]
        sources = list(zip(_model_names(given), given, strict=True))
    if not sources:
        raise InputError("there is no model to compare")
    wanted = list(top) if isinstance(top, Iterable) and not isinstance(top, str) else [top]
    for name, source in sources:
        if not isinstance(source, Model | str | os.PathLike):
            raise InputError(f"a comparison takes models or files, not {source!r}")
        model = source if isinstance(source, Model) else load(source)
        tops = model._tops if top is None else dict.fromkeys(wanted)
        try:
            if not tops:
                raise InputError("there is no gate to take as the top")
            for gate in tops:
                flat = model._flatten(gate)
                yield (
                    ":".join(filter(None, (name, flat.top))) if len(tops) > 1 else name or flat.top,
                    flat,
                )
        except InputError as error:
            raise InputError(f"{name}: {error}" if name else str(error)) from None


def _model_names(sources: list[Any]) -> list[str]:
    """A file goes by its stem where that tells it apart, and a model by its place in the list."""
    paths = [os.fspath(s) if isinstance(s, str | os.PathLike) else None for s in sources]
    if paths == [None]:
        return [""]
    stems = [os.path.splitext(os.path.basename(path or ""))[0] for path in paths]
    uses = Counter(stems)
    names = [
        f"model {i + 1}" if path is None else stem if uses[stem] == 1 else path
        for i, (path, stem) in enumerate(zip(paths, stems, strict=True))
    ]
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{name} is given twice, and would count twice. Give it once.")
    return names


def _checked(order: Any, flat: FlatTree, tree: str, label: str) -> list[str]:
    try:
        if isinstance(order, str) or not isinstance(order, Iterable):
            raise InputError(f"a heuristic must return a list of the events, not {order!r}")
        return [flat.events[event] for event in _numbered(order, flat)]
    except InputError as error:
        raise InputError(f"ordering {label!r} on tree {tree!r}: {error}") from None


def _tasks(
    trees: list[tuple[str, FlatTree]], orderings: dict[str, Ordering], shuffles: int, seed: int
) -> Iterator[_Task]:
    """Runs in the caller's thread, so a user's heuristic need not be thread-safe."""
    for name, written in trees:
        for shuffle in range(shuffles + 1):
            flat = shuffled(written, seed, shuffle) if shuffle else written
            view = None
            for label, ordering in orderings.items():
                if callable(ordering):
                    view = view or Tree._of(flat)
                    ordering = _checked(ordering(view), flat, name, label)
                yield _Task(Run(name, flat.top, label, shuffle), flat, ordering)


def _measured(budgets: tuple[int | None, int], task: _Task) -> Run:
    max_steps, memory = budgets
    try:
        diagram = compile_tree(
            task.flat, task.ordering, threads=1, max_memory=memory, sift=False, max_steps=max_steps
        )
        stats = diagram._stats
        return task.run._replace(
            nodes=diagram.node_count,
            modules=stats["modules"],
            peak_nodes=stats["peak_nodes"],
            paths=diagram.path_count,
            steps=stats["steps"],
            seconds=sum(s for stage, s in stats["seconds"].items() if stage != "tape"),
            probability=None if None in task.flat.laws else diagram.probability(threads=1),
            order=diagram.order,
        )
    except _core.OverBudget:
        return task.run._replace(status="over_steps")
    except (LimitError, MemoryError):
        return task.run._replace(status="over_memory")

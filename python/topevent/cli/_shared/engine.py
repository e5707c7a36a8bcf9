"""The engine's options, and compiling a top as they say."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..._api.solved import solved as race
from ..._base._core import ModuleCache
from ..._base.errors import InputError
from ..._engine.compile import ORDERINGS
from . import what_if
from .values import one_of, positive

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..._api.diagram import Diagram
    from ..._api.model import Model
    from .progress import Bar


def add(parser: argparse.ArgumentParser) -> None:
    orderings = ("auto", *ORDERINGS)
    group = parser.add_argument_group("engine")
    group.add_argument(
        "--ordering",
        type=lambda text: _ordering(text, orderings),
        default="auto",
        metavar="NAME",
        help=f"the variable ordering: {', '.join(orderings)}, or a saved order's file "
        "(default: auto)",
    )
    group.add_argument(
        "--sift",
        action="store_true",
        help="shrink the diagram by sifting: a longer compile for a faster sweep",
    )
    add_limits(group)
    group.add_argument(
        "-v",
        "--verbose",
        action="store_true",
        help="say on standard error what was chosen, and where time and memory went",
    )


def add_limits(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--threads", type=positive, metavar="N", help="default: the cores this process may use"
    )
    group.add_argument(
        "--max-memory",
        metavar="SIZE",
        help="the memory limit, such as 500MB or 2GB (default: half of the machine's)",
    )


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument_group("many machines").add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run the batch on the Dask cluster whose scheduler is at tcp://HOST:PORT or "
        "tls://HOST:PORT; use only one that you trust (default: run it here)",
    )


def inputs(args: argparse.Namespace) -> list[str]:
    """The files that the options of the model and the engine read, which no output may replace."""
    order = [args.ordering.path] if isinstance(args.ordering, _SavedOrder) else []
    return [*args.models, *(args.curves or ()), *order]


def compiled(model: Model, top: str, args: argparse.Namespace) -> Diagram:
    """The diagram of `top`, under --curves, --force and --renew."""
    if "what_if" not in args:  # once for all tops, and before a long compile
        args.what_if = what_if.chosen(model, args)
    diagram = model.compile(
        top, args.ordering, threads=args.threads, max_memory=args.max_memory, sift=args.sift
    )
    return what_if.applied(diagram, args)


def solved(
    model: Model, top: str, args: argparse.Namespace, times: Any = None, **options: Any
) -> Diagram:
    """As `compiled`, but bounds may stand in for a diagram that does not come soon.

    `options` are those of `_api.solved.solved`. A chosen ordering or sifting needs the diagram.
    """
    if args.ordering != "auto" or args.sift:
        return compiled(model, top, args)
    if "cache" not in args:  # Sequences share their fault trees.
        args.cache = ModuleCache() if model.sequences else None
    engine = {"threads": args.threads, "max_memory": args.max_memory, "cache": args.cache}
    return race(what_if.flattened(model, top, args), times, **engine, **options)


def whole(
    model: Model, top: str, args: argparse.Namespace, bar: Bar, need: str, remedy: str
) -> Diagram:
    """As `compiled`, but a diagram that is hopeless is refused at once, and a wait explained."""
    from ..._api import whole

    waiting = (
        f"note: {need} needs the whole diagram of {top!r}, which is still being built. That goes "
        "on until it is done or reaches the memory limit (--max-memory), and Ctrl-C stops it. "
        f"{remedy}"
    )
    with bar.if_slow(waiting):
        if args.ordering != "auto" or args.sift:
            return compiled(model, top, args)
        tree = what_if.flattened(model, top, args)
        if diagram := whole.whole(tree, args.threads, args.max_memory):
            return diagram
    raise whole.hopeless(top, need, remedy)


def compiled_all(
    model: Model, tops: Sequence[str], args: argparse.Namespace, executor: Executor | None = None
) -> dict[str, Diagram]:
    """As `compiled`, for tops that share their work."""
    args.what_if = what_if.chosen(model, args)
    engine = {"threads": args.threads, "max_memory": args.max_memory, "sift": args.sift}
    diagrams = model.compile_all(tops, args.ordering, executor=executor, **engine)
    return {top: what_if.applied(diagram, args) for top, diagram in diagrams.items()}


class _SavedOrder(list[str]):
    def __init__(self, events: list[str], path: str) -> None:
        super().__init__(events)
        self.path = path


def _ordering(text: str, names: Sequence[str]) -> str | list[str]:
    try:
        return one_of(text, names)
    except argparse.ArgumentTypeError as error:
        if not os.path.exists(text):
            raise argparse.ArgumentTypeError(f"{error}, or give a saved order's file") from None
    from ...orderings import load_order

    try:
        return _SavedOrder(load_order(text), text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None

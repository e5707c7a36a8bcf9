"""Options that the commands on fault trees share, and what they select."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._compile import ORDERINGS
from .._errors import InputError
from .._messages import some

if TYPE_CHECKING:
    from .. import Diagram, Model


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models", nargs="+", metavar="MODEL", help="Open-PSA XML files, merged into one model"
    )
    parser.add_argument(
        "--top",
        action="append",
        metavar="NAME",
        help="the gate to take as the top event; may be repeated (default: every root gate)",
    )


def add_engine(parser: argparse.ArgumentParser) -> None:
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
    group.add_argument(
        "--threads", type=positive, metavar="N", help="default: the cores this process may use"
    )
    group.add_argument(
        "--max-memory",
        metavar="SIZE",
        help="the memory limit, such as 500MB or 2GB (default: half of the machine's)",
    )
    group.add_argument(
        "-v",
        "--verbose",
        action="store_true",
        help="say on standard error what was chosen, and where time and memory went",
    )


def tops(model: Model, args: argparse.Namespace) -> list[str]:
    if args.top:
        return list(dict.fromkeys(args.top))
    roots = list(model.roots)
    if model._has_event_trees:
        raise InputError(
            "the model has event trees, and their sequences are not supported yet. "
            "Give --top NAME to analyze one of its fault trees"
            + (f": {some(roots)}" if roots else "")
        )
    if not roots:
        raise InputError(f"{', '.join(args.models)}: no gate is defined; add the fault tree's file")
    return roots


def compiled(model: Model, top: str, args: argparse.Namespace) -> Diagram:
    return model.compile(
        top, args.ordering, threads=args.threads, max_memory=args.max_memory, sift=args.sift
    )


def _ordering(text: str, names: Sequence[str]) -> str | list[str]:
    try:
        return one_of(text, names)
    except argparse.ArgumentTypeError as error:
        if not os.path.exists(text):
            raise argparse.ArgumentTypeError(f"{error}, or give a saved order's file") from None
    from ..orderings import load_order

    try:
        return load_order(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def one_of(text: str, names: Sequence[str]) -> str:
    """The name meant by `text`, in any letter case and with hyphens for underscores."""
    by_spelling = {name.replace("-", "_"): name for name in names}
    try:
        return by_spelling[text.strip().lower().replace("-", "_")]
    except KeyError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not available; choose from {', '.join(names)}"
        ) from None


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 999999999")
    return int(text)

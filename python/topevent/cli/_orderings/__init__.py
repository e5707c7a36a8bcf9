"""`topevent orderings`: the size of each tree's diagram under each variable ordering."""

from __future__ import annotations

import argparse
import os
import re
from contextlib import nullcontext

from ..._api.model import Model
from ..._base.errors import InputError
from ..._base.input import contents
from ..._pictures import figure
from ...orderings import NAMES, Comparison, compare, load_order, save_order
from ...orderings._compare import MAX_STEPS, Ordering, _model_names
from ...orderings._runs import MEASURES
from .._shared import cluster, destination, engine, models, progress, values
from .output import write_csv, write_json, write_table

EXAMPLES = """\
  topevent orderings plant.xml
  topevent orderings trees/*.xml --by paths --plot paths.svg -o runs.csv
  topevent orderings plant.xml --ordering dfs,force --shuffles 20 --seed 1
  topevent orderings plant.xml --save-orders orders
  topevent orderings plant.xml --ordering all --ordering orders/plant.force.json"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("models", nargs="+", metavar="MODEL", help="model files, each a model of its own")
    add("--merge", action="store_true", help="merge the files into one model instead")
    add(
        "--top",
        action="append",
        metavar="NAME",
        help="the gate or sequence to take as the top event; may be repeated "
        "(default: every sequence, or else every root gate)",
    )
    add(
        "--ordering",
        action="append",
        metavar="NAME,...",
        help=f"all, any of {', '.join(NAMES)}, or a saved order's file; may be repeated "
        "(default: all)",
    )
    add(
        "--by",
        type=lambda text: values.one_of(text, list(MEASURES)),
        default="nodes",
        metavar="MEASURE",
        help=f"what the best has least of: {', '.join(MEASURES)} (default: nodes)",
    )
    add(
        "--shuffles",
        type=values.whole,
        default=0,
        metavar="N",
        help="repeat N times with each gate's arguments shuffled",
    )
    add("--seed", type=values.seed, default=0, metavar="N", help="of the shuffles (default: 0)")
    add(
        "--save-orders",
        metavar="FOLDER",
        help="save each finished order as FOLDER/TREE.ORDERING.json",
    )
    destination.add(parser).add_argument(
        "--plot", metavar="FILE", help="draw the comparison as .png, .svg or .pdf"
    )
    models.add_tables(parser)
    add = parser.add_argument_group("budgets").add_argument
    add(
        "--max-steps",
        type=lambda text: None if text.lower() == "none" else values.whole(text),
        default=MAX_STEPS,
        metavar="N",
        help=f"the work allowed for one build, or none (default: {MAX_STEPS})",
    )
    add(
        "--max-memory",
        metavar="SIZE",
        help="for all builds at once, such as 500MB or 2GB (default: half of the machine's)",
    )
    add(
        "--threads",
        type=values.positive,
        metavar="N",
        help="builds at once (default: the cores this process may use)",
    )
    engine.add_scheduler(parser)


def run(args: argparse.Namespace) -> None:
    form = destination.chosen_format(args)
    picture = destination.plot_format(args)
    orderings = _orderings(args.ordering or ["all"])
    inputs = [*args.models, *(args.ordering or ()), *",".join(args.ordering or ()).split(",")]
    with (
        destination.opened(args.output, inputs) as stream,
        destination.opened_picture(args.plot, inputs) if picture else nullcontext() as plot,
        cluster.executor(args) as executor,
        progress.shown() as bar,
    ):
        if args.save_orders is not None:
            _make_folder(args.save_orders)
        bar.stage("Comparing orderings")
        comparison = compare(
            _models(args),
            orderings,
            top=args.top,
            by=args.by,
            shuffles=args.shuffles,
            seed=args.seed,
            max_steps=args.max_steps,
            max_memory=args.max_memory,
            threads=args.threads,
            executor=executor,
        )
        bar.clear()
        if plot:
            figure.write(comparison.plot().figure.figure, plot, picture)
        if args.save_orders is not None:
            _save(comparison, args.save_orders)
        try:
            if form == "json":
                settings = {key: vars(args)[key] for key in ("shuffles", "seed", "max_steps")}
                write_json(stream, comparison, settings)
            else:
                (write_csv if form == "csv" else write_table)(stream, comparison)
        except BrokenPipeError:
            return  # the reader has enough, as under `| head`, and the plot is still wanted


def _models(args: argparse.Namespace) -> Model | dict[str, Model] | list[str]:
    if args.merge:
        return models.loaded(args)
    is_plain = not (args.sheet or args.encoding or args.decimal or models.table_columns(args))
    replaces = any(map(os.path.isfile, filter(None, [args.output, args.plot])))
    if is_plain and not (replaces and any(map(_may_include, args.models))):
        return list(args.models)  # each is then read only when its turn comes
    named = zip(_model_names(args.models), args.models, strict=True)
    return {name: models.loaded(args, [file]) for name, file in named}


def _may_include(file: str) -> bool:
    """Such a file is read at once, so that no output replaces one that it includes."""
    try:
        return os.path.isfile(file) and b"include" in contents(file).replace(b"\0", b"")
    except (OSError, InputError):
        return False  # Reading it as a model says what is wrong.


def _orderings(words: list[str]) -> dict[str, Ordering]:
    orderings: dict[str, Ordering] = {}
    for word in words:
        for part in [word] if os.path.isfile(word) else word.split(","):
            name = part.strip().lower()
            if name == "all" or name in NAMES:
                orderings |= {each: each for each in (NAMES if name == "all" else [name])}
            elif os.path.exists(part):
                orderings[part] = load_order(part)
            else:
                raise InputError(
                    f"--ordering {part!r} is neither a saved order's file nor one of all, "
                    + ", ".join(NAMES)
                )
    return orderings


def _make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None


def _save(comparison: Comparison, folder: str) -> None:
    taken = set()
    for each in comparison.runs:
        if each.order is not None and not each.shuffle and each.ordering in NAMES:
            # A gate's name may hold anything, and some file systems ignore case.
            tree = re.sub(r"[^\w.-]", "_", each.tree).lstrip(".")[:50]
            name, copy = f"{tree}.{each.ordering}.json", 1
            while name.casefold() in taken:
                copy += 1
                name = f"{tree}-{copy}.{each.ordering}.json"
            taken.add(name.casefold())
            save_order(each.order, os.path.join(folder, name))

"""`topevent cutsets`: count, rank and list minimal cut sets or prime implicants."""

from __future__ import annotations

import argparse
import math
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ..._analysis.cut_sets import RankedCutSet
from ..._analysis.stand_ins import stand_ins
from ..._api.whole import whole_or_bounds
from ..._base.errors import InputError, InputWarning
from ..._base.messages import some
from .._shared import destination, engine, models, older, progress, stats, times, values, what_if
from .._shared.table import Nature
from .._shared.text import tell
from .output import Result, write_csv, write_json, write_table

if TYPE_CHECKING:
    from ... import CutSets
    from ..._api.diagram import Diagram
    from ..._api.model import Model

EXAMPLES = """\
  topevent cutsets plant.xml
  topevent cutsets plant.xml --count --approximations
  topevent cutsets plant.xml --containing pump-a --rows 50 --time 720
  topevent cutsets plant.xml --max-order 4 --cutoff 1e-12 -o sets.csv"""

TABLE_ROWS = 10
_INSTEAD = (
    "--rows N gives the most probable minimal cut sets, and --cutoff P all from P up, which "
    "--count, --max-order and --containing then take. Or take a smaller gate with --top."
)


def configure(parser: argparse.ArgumentParser) -> None:
    models.add(parser)
    parser.add_argument(
        "--time",
        type=times._time,
        metavar="T",
        help="the time of every probability (default: the model's mission time, or 8760)",
    )
    parser.add_argument(
        "--prime-implicants",
        action="store_true",
        help="in place of cut sets; they also say which events must not occur",
    )
    parser.add_argument(
        "--approximations",
        action="store_true",
        help="add the rare-event and min-cut upper-bound figures, beside the exact probability",
    )
    group = parser.add_argument_group("which sets count (default: all)")
    group.add_argument(
        "--max-order", type=values.positive, metavar="K", help="those of at most K events"
    )
    group.add_argument(
        "--cutoff",
        type=values.probability,
        metavar="P",
        help="those with a probability of at least P",
    )
    group.add_argument(
        "--containing",
        action="append",
        metavar="EVENT,...",
        help="those that hold all these events; may be repeated",
    )
    listed = parser.add_argument_group(
        f"which are listed (default: {TABLE_ROWS} in a table, all in JSON and CSV)"
    ).add_mutually_exclusive_group()
    listed.add_argument("--count", action="store_true", help="none: give only the counts")
    rows = listed.add_argument(
        "--rows",
        type=lambda text: values.rows(text) or values.MOST,
        metavar="N",
        help="the N most probable, or all of them ranked; in every format",
    )
    older.add(listed, "--limit", rows)
    destination.add(parser)
    engine.add(parser)


def run(args: argparse.Namespace) -> None:
    form = destination.chosen_format(args)
    with destination.opened(args.output, engine.inputs(args)) as stream:
        with progress.shown() as bar:
            model = models.loaded(args)
            # Every top is solved before any is written, so that a failure leaves no partial output.
            results = [_solve(model, top, form, args, bar) for top in models.tops(model, args)]
        if form == "json":
            write_json(stream, results, what_if.changes(args))
        elif form == "csv":
            write_csv(stream, results, what_if.changes(args))
        else:
            what_if.state_changes(stream, args)
            write_table(stream, results, model.labels)


def _solve(
    model: Model, top: str, form: str, args: argparse.Namespace, bar: progress.Bar
) -> Result:
    bar.stage(f"Compiling {top}")
    started = perf_counter()
    limit = args.rows or (TABLE_ROWS if form == "table" else None)
    diagram = _diagram(model, top, limit, args, bar)
    compiled = perf_counter()
    bar.clear()
    time = _time(diagram, args)
    times.check_teeth(diagram._tree, time)
    bar.stage(f"Finding the cut sets of {top}")
    limits = {
        name: value
        for name in ("max_order", "cutoff", "containing")
        if (value := getattr(args, name)) is not None
    }
    if args.containing:
        members = {name for event in diagram.events for name in (event, f"not {event}")}
        limits["containing"] = values.events(args.containing, members)
    if diagram._is_bounded and time is not None:
        from . import bounded

        result = bounded.result(diagram, time, limit, limits, form, args)
    else:
        result = _in_full(diagram, time, limit, limits, args)
    if args.verbose:
        bar.clear()
        seconds = {"compile": compiled - started, "cut sets": perf_counter() - compiled}
        tell(stats.described(diagram.top, diagram.stats, seconds))
    return result._replace(nature=Nature.of(diagram._tree), stand_ins=stand_ins(diagram._tree))


def _diagram(
    model: Model, top: str, limit: int | None, args: argparse.Namespace, bar: progress.Bar
) -> Diagram:
    needs = {
        "--prime-implicants": args.prime_implicants,
        "--approximations": args.approximations,
        "--count with no --cutoff": args.count and not args.cutoff,
        "--max-order with no --cutoff": args.max_order and not args.cutoff,
        "--containing with no --cutoff": args.containing and not args.cutoff,
        "listing every cut set": limit in (None, values.MOST) and not args.cutoff,
    }
    if need := next(filter(needs.get, needs), None):
        return engine.whole(model, top, args, bar, need, _INSTEAD)
    if args.ordering != "auto" or args.sift:
        return engine.compiled(model, top, args)
    tree = what_if.flattened(model, top, args)
    if missing := [e for e, law in zip(tree.events, tree.laws, strict=True) if law is None]:
        remedy = f"Give a probability for {some(missing)}, to get the most probable."
        return engine.whole(model, top, args, bar, "listing cut sets by order", remedy)
    resources = {"threads": args.threads, "max_memory": args.max_memory}
    return whole_or_bounds(tree, args.time, **resources)


def _in_full(
    diagram: Diagram,
    time: float | None,
    limit: int | None,
    limits: dict[str, Any],
    args: argparse.Namespace,
) -> Result:
    cuts = diagram.cut_sets()
    whole = diagram.prime_implicants() if args.prime_implicants else cuts
    chosen = whole.where(**limits, time=time)
    approximations = {}
    if args.approximations:
        approximations["rare_event_approximation"] = chosen.rare_event_approximation(time)
        approximations["min_cut_upper_bound"] = chosen.min_cut_upper_bound(time)
    return Result(
        top=diagram.top,
        primes=args.prime_implicants,
        time=time,
        probability=None if time is None else diagram.probability(time, threads=args.threads),
        approximations=approximations,
        limits=limits,
        total_count=whole.count,
        count_by_order=chosen.count_by_order,
        single_points=cuts.single_points,
        singles_differ=args.prime_implicants and whole.single_points != cuts.single_points,
        ranked=limit is not None and time is not None,
        sets=None if args.count else _listed(chosen, time, limit),
    )


def _time(diagram: Diagram, args: argparse.Namespace) -> float | None:
    """The time at which the sets are weighed, or None if an event has no probability."""
    laws = zip(diagram.events, diagram._tree.laws, strict=True)
    missing = [event for event, law in laws if law is None]
    if not missing:
        return diagram.mission_time if args.time is None else float(args.time)
    cause = f"the model gives no probability for {some(missing)}"
    for option, given in (
        ("--cutoff", args.cutoff is not None),
        ("--approximations", args.approximations),
        ("--time", args.time is not None),
    ):
        if given:
            raise InputError(f"{cause}. Give each one, or leave out {option}")
    if not args.count:
        message = f"{cause}, so the sets of {diagram.top!r} come by order, not by probability"
        warnings.warn(message, InputWarning, stacklevel=1)
    return None


def _listed(sets: CutSets, time: float | None, limit: int | None) -> Iterable[RankedCutSet]:
    lazy: Iterator[RankedCutSet]
    if time is None:
        lazy = (RankedCutSet(events, math.nan, math.nan) for events in islice(sets, limit))
    elif limit is None:
        lazy = sets._weighed(time)
    else:
        return sets.most_probable(limit, time)
    # Only the first can pass the memory limit, and that must be known before anything is written.
    return chain(list(islice(lazy, 1)), lazy)

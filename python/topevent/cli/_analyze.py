"""`topevent analyze`: probability and importance over time."""

from __future__ import annotations

import argparse
import sys
import warnings
from time import perf_counter
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .. import load
from .._errors import InputWarning, LimitError
from .._importance import MEASURES
from .._messages import size
from . import _destination, _options, _progress, _stats, _times
from ._analyze_output import Result, shown_rows, write_csv, write_json, write_table
from ._text import counted, tell

if TYPE_CHECKING:
    from .. import Diagram, Model

EXAMPLES = """\
  topevent analyze plant.xml
  topevent analyze plant.xml --top no-flow --time 720 --importance all
  topevent analyze plant.xml --times 0:8760:366 --importance birnbaum,raw -o year.csv"""

BOUND = "fussell_vesely_upper_bound"  # an approximation, so `all` leaves it out


def configure(parser: argparse.ArgumentParser) -> None:
    _options.add_model(parser)
    _times.add(parser)
    parser.add_argument(
        "--importance",
        type=_measures,
        action="extend",
        default=[],
        metavar="MEASURE,...",
        help=f"all, or any of {', '.join(MEASURES)}; the table ranks events by the first. "
        f"{BOUND} is an approximation, and not part of all",
    )
    parser.add_argument(
        "--rows",
        type=lambda text: None if text == "all" else _options.positive(text),
        default=20,
        metavar="N",
        help="how many events the table ranks, or all (default: 20)",
    )
    _destination.add(parser)
    _options.add_engine(parser)


def run(args: argparse.Namespace) -> None:
    form = _destination.chosen_format(args)
    with _destination.opened(args.output, args.models) as stream, _progress.shown() as bar:
        started = perf_counter()
        model = load(*args.models)
        if args.verbose:
            elapsed = (perf_counter() - started) * 1e3
            tell(f"read {counted(len(args.models), 'file')} in {elapsed:.1f} ms")
        # Every top is solved before any is written, so that a failure leaves no partial output.
        results = [_solve(model, top, form, args, bar) for top in _options.tops(model, args)]
        bar.clear()
        # A bar would be drawn through results that reach the terminal, if only by way of a pipe.
        if stream is not sys.stdout:
            bar.stage(f"Writing {args.output}")
        advance = bar.advance if stream is not sys.stdout else lambda fraction: None
        if form == "json":
            write_json(stream, results, model.labels, advance)
        elif form == "csv":
            write_csv(stream, results, advance)
        else:
            write_table(stream, results, model.labels, args.rows)


def _solve(
    model: Model, top: str, form: str, args: argparse.Namespace, bar: _progress.Bar
) -> Result:
    bar.stage(f"Compiling {top}")
    started = perf_counter()
    diagram = _options.compiled(model, top, args)
    compiled = perf_counter()
    bar.stage(f"Evaluating {top}")
    times = np.array([diagram.mission_time]) if args.times is None else args.times
    evaluate = _summary if form == "table" else _in_full
    result = evaluate(diagram, times, args.importance, args.threads)
    if args.verbose:
        bar.clear()
        seconds = {"compile": compiled - started, "sweep": perf_counter() - compiled}
        tell(_stats.described(diagram.top, diagram.stats, seconds))
    return result


def _in_full(
    diagram: Diagram, times: NDArray[np.float64], asked: list[str], threads: int | None
) -> Result:
    measures = dict.fromkeys(m for name in asked for m in (MEASURES if name == "all" else [name]))
    if not measures:
        probability = diagram.probability(times, threads=threads)
        return Result(diagram.top, diagram.events, times, probability, {})
    needed = times.nbytes * len(diagram.events) * len(measures)
    if needed > (limit := diagram.stats["memory_limit"]):
        raise LimitError(
            f"the importance of {counted(len(diagram.events), 'event')} at "
            f"{counted(len(times), 'time')} takes {size(needed)}, over the memory limit of "
            f"{size(limit)}. Ask for fewer times or measures, or raise --max-memory"
        )
    importance = diagram.importance(times, threads=threads)
    values = {}
    for measure in measures:
        try:
            values[measure] = getattr(importance, measure)
        except LimitError as error:
            if measure != "fussell_vesely" or measure in asked:
                raise
            warnings.warn(f"{measure} is left out: {error}", InputWarning, stacklevel=1)
    return Result(diagram.top, diagram.events, times, np.asarray(importance.probability), values)


def _summary(
    diagram: Diagram, times: NDArray[np.float64], asked: list[str], threads: int | None
) -> Result:
    """Only what the table shows: importance at the last time, reliability at a few."""
    probability = diagram.probability(times, threads=threads)
    values = _in_full(diagram, times[-1:], asked, threads).importance if asked else {}
    result = Result(diagram.top, diagram.events, times, probability, values)
    # Near 1, six digits of the probability say little, and at last print as certainty.
    if probability.max() > 0.99:
        shown = times[shown_rows(probability)]
        return result._replace(reliability=diagram.reliability(shown, threads=threads))
    return result


def _measures(text: str) -> list[str]:
    return [_options.one_of(part, ("all", *MEASURES, BOUND)) for part in text.split(",")]

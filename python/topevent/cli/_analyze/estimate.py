"""`analyze --estimate`: an estimate with its interval, in each format."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import TYPE_CHECKING, TextIO

import numpy as np

from ..._analysis.estimate import Estimate, LeadingEvent, _Point, estimate_tree, remark
from ..._base.errors import InputError, InputWarning
from .._shared import csv, json, what_if
from .._shared.table import Column, Nature, Page, label_column
from .._shared.text import counted, moment, number, tell
from .arguments import check_plotted
from .result import shown_rows

if TYPE_CHECKING:
    from ..._api.model import Model
    from .._shared.progress import Bar

MEASURES = ("criticality", "birnbaum")
_EXACT_ONLY = [
    "summary",
    "sil",
    "exact",
    "tolerance",
    "limit",
    "ranks",
    "uncertainty",
    "sampling",
    "quantiles",
    "sift",
    "scheduler",
]
_NOTES = {
    "unreliable": "do not use this estimate; it may be far too low, and has no interval. "
    "If time ran out, raise --max-seconds.",
    "no time left": "time ran out first. Give a larger --max-seconds, or fewer times.",
    "solved exactly": "nothing was left to sample, so the interval is only the rounding.",
    "no failure seen": "there is only an upper bound. The probability need not be 0.",
    "precision not reached": "time ran out, so the interval is wider than asked. "
    "Give a larger --max-seconds.",
}


def check(args: argparse.Namespace) -> None:
    given = [
        f"--{n}" for n in _EXACT_ONLY if vars(args)[n] is not None and vars(args)[n] is not False
    ]
    given += ["--ordering"] if args.ordering != "auto" else []
    given += [f"--plot-kind {args.plot_kind}"] * (args.plot_kind not in (None, "probability"))
    if given:
        raise InputError(f"{given[0]} does not work with --estimate; leave one of them out")
    if others := [name for name in args.importance if name not in (*MEASURES, "all")]:
        raise InputError(f"--estimate gives criticality and birnbaum, but not {others[0]}")


def solve(model: Model, tops: Sequence[str], args: argparse.Namespace, bar: Bar) -> list[Estimate]:
    if args.plot is not None:
        check_plotted(len(tops))
    names = ("precision", "max_seconds", "seed", "threads", "max_memory")
    settings = {name: vars(args)[name] for name in names if vars(args)[name] is not None}
    results, args.natures = [], {}
    for top in tops:
        bar.stage(f"Estimating {top}")
        tree = what_if.flattened(model, top, args)
        times = [tree.mission_time] if args.times is None else args.times
        results.append(found := estimate_tree(tree, times, **settings))
        args.natures[found.top] = Nature.of(tree)
        if args.verbose:
            bar.clear()
            tell(f"{top}: at most {counted(int(found.samples.max()), 'sample')} for a time")
        if not found.reliable.all():
            span = "says nothing" if Nature.of(tree).is_sum else f"is 0 to {tree.scale:g}"
            note = f"the estimate of {top!r} is not reliable; its interval {span} where so."
            warnings.warn(note, InputWarning, stacklevel=1)
    return results


def write(
    stream: TextIO,
    form: str,
    results: Sequence[Estimate],
    labels: Mapping[str, str],
    args: argparse.Namespace,
) -> None:
    stated = {"what_if": given} if (given := what_if.changes(args)) else {}
    if form == "json":
        entries = [
            _as_json(found, labels) | stated | args.natures[found.top].as_json()
            for found in results
        ]
        json.write(stream, {"results": entries})
    elif form == "csv":
        _write_csv(stream, results, bool(args.importance), stated)
    else:
        what_if.state_changes(stream, args)
        page = Page(stream)
        for index, found in enumerate(results):
            if index:
                page.line()
            _probability(page, found, labels)
            args.natures[found.top].tell(page, found.top)
            measure = "birnbaum" if args.importance[:1] == ["birnbaum"] else "criticality"
            if _clear_of_noise(found):
                _ranking(page, found, labels, measure, args.rows)


def _as_json(found: Estimate, labels: Mapping[str, str]) -> dict[str, object]:
    named = (found.top, *(row.event for row in found.leading_events))
    keys = ("times", *_Point._fields, "confidence", "precision", "seed")
    return {
        "top": found.top,
        "method": "estimate",
        **{key: getattr(found, key) for key in keys},
        "importance": {},
        "leading_events": [row._asdict() for row in found.leading_events],
        "labels": {name: labels[name] for name in named if labels.get(name)},
    }


def _write_csv(
    stream: TextIO, results: Sequence[Estimate], events: bool, stated: Mapping[str, str]
) -> None:
    """A row for each top and time; with `events`, the last time has one for each of them."""
    more = LeadingEvent._fields if events else ()
    rows: list[Sequence[object]] = [
        ("top", "time", *_Point._fields, "method", "confidence", *more, *stated)
    ]
    for found in results:
        for left, (time, point) in enumerate(
            zip(found.times.tolist(), found._points(), strict=True), 1 - len(found.times)
        ):
            head = (found.top, time, *point, "estimate", found.confidence)
            tails = found.leading_events if events and not left else ()
            rows += [(*head, *tail, *stated.values()) for tail in tails or [[""] * len(more)]]
    csv.write(stream, zip(*(map(csv.cell, row) for row in rows), strict=True))


def _probability(page: Page, found: Estimate, labels: Mapping[str, str]) -> None:
    points = found._points()
    page.top(found.top, labels)
    page.line(
        f"An estimate, not an exact result: {100 * found.confidence:g}% confidence, "
        f"seed {found.seed}"
    )
    rows = shown_rows(np.nan_to_num(found.probability))
    shown = [points[row] for row in rows]
    columns = [
        Column("Time", [moment(time) for time in found.times[rows]]),
        Column("Estimate", [number(point.probability) for point in shown]),
        Column("Lower", [number(point.lower) for point in shown]),
        Column("Upper", [number(point.upper) for point in shown]),
        Column("Precision", [_precision(point) for point in shown]),
        Column("Samples", [f"{point.samples:,}" for point in shown]),
        Column("", [remark(point) for point in shown], right=False),
    ]
    page.line()
    page.table(columns)
    page.times_shown(len(rows), len(points))
    for what in filter(None, dict.fromkeys(map(remark, points))):
        page.line(f"{what.capitalize()}: {_NOTES[what]}")


def _precision(point: _Point) -> str:
    if not (point.reliable and point.samples and point.probability > 0):
        return "-"
    half = max(point.upper - point.probability, point.probability - point.lower)
    return f"{100 * half / point.probability:.3g}%"


def _clear_of_noise(found: Estimate) -> list[LeadingEvent]:
    """Of many events that do not matter, some miss 0 by chance, and a ranking picks just those."""
    tail, quantile = (1 - found.confidence) / 2, NormalDist().inv_cdf
    wider = quantile(tail / max(len(found.leading_events), 1)) / quantile(tail)
    return [
        row
        for row in found.leading_events
        if abs(row.birnbaum) >= wider * (row.birnbaum_upper - row.birnbaum)
    ]


def _ranking(
    page: Page, found: Estimate, labels: Mapping[str, str], measure: str, rows: int | None
) -> None:
    clear = _clear_of_noise(found)
    ranked = sorted(clear, key=lambda row: -abs(getattr(row, measure)))[:rows]
    columns = [Column("Event", [row.event for row in ranked], right=False)]
    for name in sorted(MEASURES, key=lambda name: name != measure):
        for title, end in ((name.capitalize(), ""), ("Lower", "_lower"), ("Upper", "_upper")):
            columns.append(Column(title, [f"{getattr(row, name + end):.3e}" for row in ranked]))
    columns += label_column([row.event for row in ranked], labels)
    page.section(
        f"Leading events at time {moment(found.times[-1])}, by estimated {measure}", columns
    )
    page.rows_shown(len(ranked), len(clear), "estimated events")
    if noise := len(found.leading_events) - len(clear):
        page.line(f"The importance of {counted(noise, 'more event')} is lost in sampling noise.")

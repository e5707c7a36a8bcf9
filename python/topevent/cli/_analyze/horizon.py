"""What `analyze` says of the horizon as a whole: --summary, --sil and --limit."""

from __future__ import annotations

import argparse
import math
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..._base.errors import Error, InputError, InputWarning
from ..._model.flat import need_probability
from .._shared.table import Column, Page
from .._shared.text import moment, number
from .._shared.times import saw_toothed, span, warn_of_teeth

if TYPE_CHECKING:
    from ..._api.diagram import Diagram
    from ..._api.horizon import Horizon
    from ..._laws.samples import Array

_TITLES = {
    "mean": "Mean {}",
    "sil": "SIL band (low demand)",
    "pfh": "PFH (per hour)",
    "sil_high_demand": "SIL band (high demand)",
    "peak": "Peak {}",
    "peak_time": "Time of the peak",
    "failure_frequency": "Failure frequency at the end",
    "expected_failures": "Expected failures",
    "mean_time_to_failure": "Mean time to failure",
}
_MOST_UNASKED_WORK = 1e8  # nodes times teeth: about a second


class Findings(NamedTuple):
    start: float
    stop: float
    figures: dict[str, float | None]  # by JSON key and CSV column
    undefined: dict[str, str]  # why, for each figure that is
    drops: bool  # The peak is the tip of a tooth.
    is_loop: bool
    quantity: str  # what the top's figure is called
    notes: list[str]


def find(
    diagram: Diagram,
    times: Array,
    asked: bool,
    teeth: int,
    args: argparse.Namespace,
    has_room: bool,
) -> Findings | None:
    """What is asked for, and what must be said so that `times` do not mislead.

    Where the output has no room for what was not asked for, that is a warning.
    """
    tree = diagram._tree
    start, stop = span(times)
    horizon = diagram.horizon(stop, start=start, threads=args.threads)
    found = Findings(start, stop, {}, {}, False, tree.is_loop, tree.quantity, [])
    if asked:
        found = _in_full(found, horizon, args.summary, args.threads)
    elif teeth:
        found = _unasked(found, horizon, teeth, has_room, args.threads)
    if args.limit is not None:
        found.figures.update(limit=args.limit, first_time=horizon.first_time(args.limit))
    return found if found.figures else None


def _mean_and_peak(found: Findings, horizon: Horizon, threads: int | None) -> Findings:
    figures = {key: getattr(horizon, key) for key in ("mean", "peak", "peak_time")}
    after = min(horizon.peak_time * (1 + 1e-14), horizon.stop)
    drops = horizon.diagram.probability(after, threads=threads) < horizon.peak * (1 - 1e-9)
    return found._replace(figures=figures, drops=drops)


def _in_full(found: Findings, horizon: Horizon, summary: bool, threads: int | None) -> Findings:
    from ..._analysis.horizon.teeth import cut_short

    diagram = horizon.diagram
    found = _mean_and_peak(found, horizon, threads)
    found = found._replace(figures={"mean": horizon.mean, "sil": None} | found.figures)
    # Bad input has been refused by now, so an error says that the figure has no meaning.
    doubtful: dict[str, Callable[[], float | None]] = {"sil": lambda: horizon.sil}
    if summary:
        doubtful |= {
            "failure_frequency": lambda: diagram.failure_frequency(horizon.stop, threads=threads),
            "expected_failures": lambda: horizon.expected_failures,
            "mean_time_to_failure": lambda: diagram.mean_time_to_failure(threads=threads),
        }
    if found.is_loop:
        doubtful |= {"pfh": lambda: horizon.pfh, "sil_high_demand": lambda: horizon.sil_high_demand}
        need_probability(diagram._tree, "SIL band")
        if note := cut_short(diagram._tree, horizon.start, horizon.stop):
            warnings.warn(note, InputWarning, stacklevel=1)
    for key, compute in doubtful.items():
        try:
            found.figures[key] = compute()
        except InputError as error:
            found.figures[key], found.undefined[key] = None, str(error)
    return found


def _unasked(
    found: Findings, horizon: Horizon, teeth: int, has_room: bool, threads: int | None
) -> Findings:
    diagram, figures = horizon.diagram, ""
    try:
        if 0 < diagram.node_count * teeth < _MOST_UNASKED_WORK:
            full = _mean_and_peak(found, horizon, threads)
            if has_room:
                return full._replace(notes=[f"{saw_toothed(diagram.top)}."])
            figures = f"Its mean is {number(horizon.mean)}, and its peak {number(horizon.peak)}."
    except Error as error:
        figures = f"Its mean and peak are not known: {error}"
    warn_of_teeth(diagram.top, figures)
    return found


def as_json(found: Findings) -> dict[str, object]:
    return {"start": found.start, "stop": found.stop, **found.figures, "undefined": found.undefined}


def write_table(page: Page, tops: Sequence[str], findings: Sequence[Findings]) -> None:
    """A column for each top. All have the same horizon and limit."""
    first, alone = findings[0], len(tops) == 1
    keys = [key for key in _TITLES if any(key in found.figures for found in findings)]
    if keys:
        quantity = " or ".join(dict.fromkeys(found.quantity for found in findings))
        titles = {key: title.format(quantity) for key, title in _TITLES.items()}
        titles["mean"] += " (PFDavg)" if first.is_loop else ""
        keys = [key for key in keys if key != "sil" or first.is_loop]
        columns = [Column("Figure", [titles[key] for key in keys], right=False)]
        for top, found in zip(tops, findings, strict=True):
            cells = [_cell(key, found) if key in found.figures else "" for key in keys]
            columns.append(Column("Value" if alone else top, cells))
        page.section(f"From time {moment(first.start)} to {moment(first.stop)}", columns)
        for top, found in zip(tops, findings, strict=True):
            for reason in dict.fromkeys([*found.notes, *found.undefined.values()]):
                page.line(f"Note: {reason}")
            if found.figures.get("mean_time_to_failure") == math.inf:
                page.line(
                    f"Note: {top!r} may never occur, so its mean time to failure is infinite."
                )
    if (limit := first.figures.get("limit")) is not None:
        page.line()
        for top, found in zip(tops, findings, strict=True):
            subject = f"The limit {limit}" if alone else f"{top}: the limit {limit}"
            page.line(f"{subject} {_reached(found)}.")


def _cell(key: str, found: Findings) -> str:
    value = found.figures[key]
    if key.startswith("sil") and key not in found.undefined:
        return "none" if value is None else f"SIL {value}"
    if value is None or math.isinf(value):
        return "undefined" if value is None else "infinite"
    if key == "peak_time" and found.drops:
        return f"just before {moment(value)}"
    return moment(value) if "time" in key else number(value)


def _reached(found: Findings) -> str:
    if (time := found.figures["first_time"]) is None:
        whole = f"time {moment(found.start)} to {moment(found.stop)}"
        return f"is never reached within the horizon, {whole}"
    if time == found.start:
        return f"is already reached at the start, time {moment(time)}"
    return f"is first reached at time {moment(time)}"

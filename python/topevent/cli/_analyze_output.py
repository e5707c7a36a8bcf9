"""The results of `analyze` as a table, JSON or CSV."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import NamedTuple, TextIO

import numpy as np
from numpy.typing import NDArray

from . import _csv
from ._table import Column, Page
from ._text import moment, number

LONGEST_FULL_TABLE = 25
SUMMARY_ROWS = 13  # twelve steps: months, over a year
TITLES = {
    "raw": "RAW",
    "rrw": "RRW",
    "fussell_vesely": "Fussell-Vesely",
    "fussell_vesely_upper_bound": "Fussell-Vesely upper bound",
}


class Result(NamedTuple):
    top: str
    events: tuple[str, ...]
    times: NDArray[np.float64]
    probability: NDArray[np.float64]
    importance: dict[str, NDArray[np.float64]]  # (times, events); for a table, the last time only
    reliability: NDArray[np.float64] | None = None  # at `shown_rows`, where a table needs it


def write_json(
    stream: TextIO,
    results: Sequence[Result],
    labels: Mapping[str, str],
    advance: Callable[[float], None],
) -> None:
    from . import _json

    entries: list[dict[str, object]] = []
    for result in results:
        named = (result.top, *(result.events if result.importance else ()))
        entries.append(
            {
                "top": result.top,
                "times": result.times,
                "probability": result.probability,
                "importance": {
                    measure: dict(zip(result.events, values.T, strict=True))
                    for measure, values in result.importance.items()
                },
                "labels": {name: labels[name] for name in named if labels.get(name)},
            }
        )
    _json.write(stream, {"results": entries}, advance)


def write_csv(stream: TextIO, results: Sequence[Result], advance: Callable[[float], None]) -> None:
    """A row for each top and time, and with importance, for each event too."""
    # A top may lack the one measure that `all` leaves out where it does not fit.
    measures = max((list(result.importance) for result in results), key=len)
    titles = ["top", "time", "probability", *(["event", *measures] if measures else [])]
    _csv.write(stream, ([title] for title in titles))
    for done, result in enumerate(results):
        step = max(1, _csv.CHUNK // max(1, len(result.events) if measures else 1))
        for start in range(0, len(result.times), step):
            _csv.write(stream, _csv_columns(result, measures, slice(start, start + step)))
            advance((done + start / len(result.times)) / len(results))


def _csv_columns(result: Result, measures: list[str], rows: slice) -> Iterator[list[str]]:
    times = _csv.numbers(result.times[rows])
    ranked = bool(result.importance and result.events)
    width = len(result.events) if ranked else 1
    for cells in (
        [_csv.text(result.top)] * len(times),
        times,
        _csv.numbers(result.probability[rows]),
    ):
        yield list(chain.from_iterable(map(repeat, cells, repeat(width))))
    if ranked:
        yield [_csv.text(event) for event in result.events] * len(times)
        for values in map(result.importance.get, measures):
            yield [""] * len(times) * width if values is None else _csv.numbers(values[rows])
    elif result.importance:
        yield from repeat([""] * len(times), 1 + len(measures))


def write_table(
    stream: TextIO, results: Sequence[Result], labels: Mapping[str, str], rows: int | None
) -> None:
    page = Page(stream)
    for index, result in enumerate(results):
        if index:
            page.line()
        label = labels.get(result.top)
        page.heading(f"Top event {result.top}" + (f": {label}" if label else ""))
        _probability(page, result)
        if result.importance and result.events:
            page.line()
            _ranking(page, result, labels, rows)


def shown_rows(probability: NDArray[np.float64]) -> list[int]:
    """The samples that a table shows: all of a few, else evenly spaced ones and the peak."""
    last = len(probability) - 1
    if last < LONGEST_FULL_TABLE:
        return list(range(last + 1))
    steps = SUMMARY_ROWS - 1
    return sorted({round(last * step / steps) for step in range(steps + 1)} | {_peak(probability)})


def _peak(probability: NDArray[np.float64]) -> int:
    # The last of equals, so that a curve that levels off peaks at its end.
    return int(np.flatnonzero(probability == probability.max())[-1])


def _probability(page: Page, result: Result) -> None:
    times, probability, reliability = result.times, result.probability, result.reliability
    if len(times) == 1:
        page.line(f"Probability at time {moment(times[0])}: {number(probability[0])}")
        if reliability is not None:
            page.line(f"Reliability at time {moment(times[0])}: {number(reliability[0])}")
        return
    rows, peak = shown_rows(probability), _peak(probability)
    columns = [
        Column("Time", [moment(time) for time in times[rows]]),
        Column("Probability", [number(value) for value in probability[rows]]),
    ]
    if reliability is not None:
        columns.append(Column("Reliability", [number(value) for value in reliability]))
    if probability.min() < probability[peak]:
        columns.append(Column("", ["peak" if row == peak else "" for row in rows], right=False))
    page.line()
    page.table(columns)
    if len(rows) < len(times):
        page.line(f"{len(rows)} of {len(times):,} times shown; --format csv or json gives all.")


def _ranking(page: Page, result: Result, labels: Mapping[str, str], rows: int | None) -> None:
    latest = {
        TITLES.get(measure, measure.capitalize()): values[-1]
        for measure, values in result.importance.items()
    }
    first = next(iter(latest))
    # By size, as a negative value matters as much. Rounded, so that events which differ only by
    # rounding error stay in the order of their names. NumPy sorts undefined values last.
    fraction, exponent = np.frexp(np.abs(latest[first]))
    ranked = np.argsort(-np.ldexp(fraction.round(10), exponent), kind="stable")[:rows]
    events = [result.events[index] for index in ranked]
    columns = [
        Column("Rank", [str(rank + 1) for rank in range(len(events))]),
        Column("Event", events, right=False),
        *(Column(title, [number(v) for v in values[ranked]]) for title, values in latest.items()),
    ]
    if any(labels.get(event) for event in events):
        columns.append(Column("Label", [labels.get(event, "") for event in events], right=False))
    when = moment(result.times[-1]) + (" (the last)" if len(result.times) > 1 else "")
    by = f"the size of {first}" if (latest[first] < 0).any() else first
    page.heading(f"Importance at time {when}, ranked by {by}")
    page.line()
    page.table(columns)
    if len(events) < len(result.events):
        page.line(f"{len(events):,} of {len(result.events):,} events shown; --rows all gives all.")

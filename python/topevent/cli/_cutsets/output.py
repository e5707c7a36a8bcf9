"""The results of `cutsets` as a table, JSON or CSV."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from json import dumps
from typing import Any, NamedTuple, TextIO

from ..._analysis.cut_sets import RankedCutSet
from ..._analysis.stand_ins import StandIn
from ..._base.intervals import is_sharp, rounded, span
from .._shared import csv, json
from .._shared.table import APPROXIMATE, PLAIN, Column, Nature, Page
from .._shared.text import counted, moment, number

APPROXIMATIONS = {
    "rare_event_approximation": "Rare-event approximation",
    "min_cut_upper_bound": "Min-cut upper bound (an approximation)",
}
_IF_ALONE = (
    "Each causes the top if no other event occurs. Where other events can prevent that, its prime "
    "implicants name them too, and so have an order above 1."
)
_WITH_NO_FAILURE = "The top occurs with no failure, so no prime implicant of order 1 counts as one."


class Proven(NamedTuple):
    """The bounds on the probability of a top that has no whole diagram."""

    lower: float
    upper: float

    @property
    def is_wide(self) -> bool:
        return not is_sharp(*self)

    def label(self, time: float) -> str:
        text = f"Probability at time {moment(time)}, from proven bounds: {span(*self, number, 6)}"
        if not self.is_wide:
            return text
        return (
            f"{text}. These bounds are wide, and shares are of their middle, "
            f"{number(self.lower / 2 + self.upper / 2)}. The sets' own probabilities are exact."
        )

    def warning(self, time: float) -> str:
        """For output that is read by a program, which may take the shares for exact."""
        lower, upper = rounded(self.lower, False, 13), rounded(self.upper, True, 13)
        return (
            f"the tree is too large for an exact probability. At time {moment(time)} it is proven "
            f"to lie between {lower:.12e} and {upper:.12e}. "
            f"{'These bounds are wide. ' if self.is_wide else ''}Shares are of the middle of the "
            "bounds, so they are not exact. The sets' own probabilities are exact."
        )


class Result(NamedTuple):
    top: str
    primes: bool
    time: float | None  # None where an event has no probability
    probability: float | None
    approximations: dict[str, float]  # from the sets within the limits
    limits: dict[str, Any]
    total_count: int | None  # before the limits; None where it is not known
    count_by_order: dict[int, int] | None
    single_points: tuple[str, ...]  # of the whole tree, so that no limit hides one
    ranked: bool  # by probability, and not by order
    sets: Iterable[RankedCutSet] | None  # may be lazy, and is read once
    bounds: Proven | None = None
    nature: Nature = PLAIN
    stand_ins: Sequence[StandIn] = ()
    singles_differ: bool = False  # from the prime implicants of order 1

    @property
    def chosen_count(self) -> int | None:
        return None if self.count_by_order is None else sum(self.count_by_order.values())


def write_json(stream: TextIO, results: Sequence[Result], what_if: str) -> None:
    quoted = cache(dumps)
    stream.write(f'{{"schema":{json.SCHEMA},"results":[')
    for index, result in enumerate(results):
        head = {
            "top": result.top,
            "kind": "prime_implicants" if result.primes else "minimal_cut_sets",
            "time": result.time,
            "probability": result.probability,
            **({"method": "bounds", **result.bounds._asdict()} if result.bounds else {}),
            **({"method": APPROXIMATE} if result.nature.caveat else {}),
            **result.nature.as_json(),
            **result.approximations,
            "limits": result.limits,
            "total_count": result.total_count,
            "count": result.chosen_count,
            "count_by_order": result.count_by_order,
            "single_points": result.single_points,
            **({"stand_ins": _stand_ins_json(result)} if result.stand_ins else {}),
            **({"what_if": what_if} if what_if else {}),
        }
        stream.write("," * bool(index) + json.text(head).removesuffix("}"))
        if result.sets is not None:
            stream.write(f',"sorted_by":"{"probability" if result.ranked else "order"}","sets":[')
            stream.writelines(
                f'{"," if row else ""}\n{{"events":[{",".join(map(quoted, events))}],'
                f'"probability":{_json_number(chance)},"share":{_json_number(share)}}}'
                for row, (events, chance, share) in enumerate(result.sets)
            )
            stream.write("]")
        stream.write("}")
    stream.write("]}\n")


def _stand_ins_json(result: Result) -> dict[str, Any]:
    return {
        each.name: {"kind": each.kind, "of": each.of, "events": each.events}
        for each in result.stand_ins
    }


def _json_number(value: float) -> str:
    return repr(value) if math.isfinite(value) else json.text(value)


def write_csv(stream: TextIO, results: Sequence[Result], what_if: str) -> None:
    """A row for each set, or with no sets asked for, for each order."""
    titles = ["count"] if results[0].sets is None else ["events", "probability", "share"]
    if results[0].approximations:
        titles += ["top_probability", *results[0].approximations]
    titles += ["what_if"] if what_if else []
    labelled = any(result.nature.caveat for result in results)
    titles += ["method"] if labelled else []
    stream.write(",".join(["top", "order", *titles]) + "\n")
    for result in results:
        top = csv.text(result.top)
        figures = [result.probability, *result.approximations.values()]
        end = "".join(f",{figure!r}" for figure in figures if result.approximations)
        end += f",{csv.text(what_if)}" if what_if else ""
        method = result.nature.method("bounds" if result.bounds else "exact")
        end += f",{method}\n" if labelled else "\n"
        if result.sets is None:
            counts = (result.count_by_order or {}).items()
            stream.writelines(f"{top},{order},{count}{end}" for order, count in counts)
        else:
            stream.writelines(
                f"{top},{len(events)},{csv.text(';'.join(events))},"
                f"{_csv_number(chance)},{_csv_number(share)}{end}"
                for events, chance, share in result.sets
            )


def _csv_number(value: float) -> str:
    return "" if math.isnan(value) else repr(value)


def write_table(stream: TextIO, results: Sequence[Result], labels: Mapping[str, str]) -> None:
    page = Page(stream)
    for index, result in enumerate(results):
        if index:
            page.line()
        page.top(result.top, labels)
        result.nature.tell(page, result.top)
        if result.time is not None and result.bounds:
            page.line(result.bounds.label(result.time))
        elif result.time is not None and result.probability is not None:
            what = f"{result.nature.method('exact').capitalize()} {result.nature.title.lower()}"
            page.line(f"{what} at time {moment(result.time)}: {number(result.probability)}")
        scope = ", from the sets within the limits" if result.limits else ""
        for name, value in result.approximations.items():
            page.line(f"{APPROXIMATIONS[name]}{scope}: {number(value)}")
        singles = "Sets of one member" if result.stand_ins else "Single points of failure"
        page.line(f"{singles}: {', '.join(result.single_points) or 'none'}")
        if result.singles_differ:
            page.line(_IF_ALONE if result.single_points else _WITH_NO_FAILURE)
        page.line()
        _counts(page, result)
        if result.sets is not None and result.chosen_count != 0:
            _sets(page, result, list(result.sets))
        if result.stand_ins:
            _stand_ins(page, result.stand_ins)


def _stand_ins(page: Page, stand_ins: Sequence[StandIn]) -> None:
    names = Column("Stand-in", [each.name for each in stand_ins], right=False)
    events = [", ".join(each.events) or "none" for each in stand_ins]
    page.section("Stand-ins", [names, Column("Stands for the events", events, right=False)])
    page.line("A set holds a stand-in in place of its events, and counts it as one member.")
    for each in {each.kind: each for each in reversed(stand_ins)}.values():
        page.line(f"{each.name} is {each.meaning}.")


def _counts(page: Page, result: Result) -> None:
    counts = result.count_by_order
    noun = "prime implicant" if result.primes else "minimal cut set"
    whole = f"an unknown number of {noun}s"
    if result.total_count is not None:
        whole = counted(result.total_count, noun)
    if result.limits:
        phrases: dict[str, Callable[[Any], str]] = {
            "max_order": lambda order: f"order at most {order}",
            "cutoff": lambda cutoff: f"probability at least {cutoff!r}",
            "containing": lambda events: f"containing {' and '.join(events)}",
        }
        limits = ", ".join(phrases[name](value) for name, value in result.limits.items())
        part = "" if counts is None else f"{result.chosen_count:,} of "
        whole = f"{part}{whole}: {limits}"
    page.heading(whole[0].upper() + whole[1:])
    if result.total_count is None:
        page.line("The tree is too large to count them all, but no more probable set is missed.")
    if counts:
        page.line()
        page.table(
            [
                Column("Order", [str(order) for order in counts]),
                Column("Count", [f"{count:,}" for count in counts.values()]),
            ]
        )


def _sets(page: Page, result: Result, sets: list[RankedCutSet]) -> None:
    columns = [Column("Order", [str(len(cut.events)) for cut in sets])]
    if result.ranked:
        columns = [
            Column("Rank", [str(rank + 1) for rank in range(len(sets))]),
            Column(result.nature.title, [number(cut.probability) for cut in sets]),
            Column("Share", [number(cut.share) for cut in sets]),
            *columns,
        ]
    nothing = "(the top always occurs)" if result.primes else "(the top occurs with no failure)"
    events = [", ".join(cut.events) or nothing for cut in sets]
    title = "The most probable" if result.ranked else "Those of lowest order"
    page.section(title, [*columns, Column("Events", events, right=False)])
    if result.chosen_count is None:
        page.line("There may be more; --rows N gives N, and --cutoff P all from P up.")
    elif hidden := result.chosen_count - len(sets):
        page.line(f"{hidden:,} more not shown; --rows N gives N, and --format csv or json all.")

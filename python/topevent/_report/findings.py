"""What a report on one top found, in plain words: each finding is a headline and what backs it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .._analysis.horizon.teeth import cut_short
from .._analysis.importance import by_rank
from .parts import TITLES
from .words import amount, counted, listed, named, number, percent

if TYPE_CHECKING:
    from .parts import Parts
    from .top import Top

Findings = Iterator[tuple[str, str]]


def findings(top: Top) -> list[tuple[str, str]]:
    parts = _nature, _limit, _plan, _probability, _bounds, _modules, _events, _cut_sets, worksheet
    return [finding for part in parts for finding in part(top)]


def leading_measure(top: Top) -> str:
    return "birnbaum" if "birnbaum" in top.measures else "structural"


def ranked(top: Top) -> list[int]:
    """The events' columns, the most important first."""
    return [int(column) for column in by_rank(top.measures[leading_measure(top)])]


def _nature(top: Top) -> Findings:
    tree = top.diagram._tree
    if tree.caveat:
        yield "No figure in this report is exact.", tree.caveat
    if tree.scale != 1:
        yield (
            "The top is a frequency.",
            "Where this report speaks of the probability of the top or of a cut set, that is a "
            "frequency too. So is the Birnbaum importance of a basic event.",
        )


def _bounds(top: Top) -> Findings:
    if (proven := top.proven) is None:
        return
    detail = f"The tree is too large for a whole diagram. Over the horizon, {proven.apart}."
    if proven.is_sharp:
        headline = "These figures come from proven bounds, and are not exact."
        yield headline, f"{detail} One that is not known to its last digit is an interval."
    else:
        headline = "These figures come from proven bounds, which are wide."
        yield headline, f"{detail} Curves, ranks and shares go by their middle."


def _modules(top: Top) -> Findings:
    if top.diagram._tree.dynamics is None:
        return
    if not (modules := [each for each in top.stand_ins if each.kind == "dynamic"]):
        yield "The tree is dynamic as written, but static in effect.", "It needs no Markov chain."
        return
    names = listed(list(dict.fromkeys(each.of for each in modules)))
    verb = "is solved as a Markov chain" if len(modules) == 1 else "are solved as Markov chains"
    yield (
        f"{counted(len(modules), 'dynamic module')} {verb}: {names}.",
        "In such a module the order of failures matters. Among the cut sets and in the importance "
        f"table, {modules[0].name} stands for the failure of that module as a whole.",
    )


def _limit(top: Top) -> Findings:
    if top.limit is None or "crossing" not in top.summary:
        return
    (time,), limit = top.summary["crossing"], f"The limit of {top.limit:g}"
    if time is None:
        yield f"{limit} is never reached within the horizon.", ""
    elif time == top.start:
        yield f"{limit} is already reached at the start, time {amount(time)}.", ""
    else:
        yield f"{limit} is first reached at time {amount(time)}.", "That is without the plan."


def _plan(top: Top) -> Findings:
    if (plan := top.plan) is None:
        return
    if not plan.met:
        yield "The plan does not keep the probability under the limit.", plan._verdict()
    elif not plan.visits:
        yield "No renewal is needed.", ""
    else:
        first, renewals = plan.visits[0], sum(len(visit.renewed) for visit in plan.visits)
        yield (
            f"A plan of {counted(len(plan.visits), 'visit')} keeps it under the limit.",
            f"It makes {counted(renewals, 'renewal')}, at a total cost of {amount(plan.cost)}. "
            f"The first visit is at time {amount(first.time)}, and renews "
            f"{listed([named(name, top.labels) for name in first.renewed], 3)}. "
            "The planner is a heuristic, so a cheaper plan may exist.",
        )


def _probability(top: Top) -> Findings:
    if top.horizon is None:
        yield "The probability of the top event is not known.", sentence(top.gaps[0][1])
        return
    summary, more = top.summary, []
    last = number(top.diagram.probability(top.stop))
    if top.proven:
        last = top.proven.probability(top.stop)
    if "peak" in summary and number(summary["peak"][0]) != last:
        peak, time = summary["peak"]
        after = top.diagram.probability(min(time * (1 + 1e-12), top.stop))
        at = "just before" if after < peak * (1 - 1e-6) else "at"
        more.append(f"Its peak is {number(peak)}, {at} time {amount(time)}.")
    if "mean" in summary:
        mean, sil = summary["mean"]
        if top.diagram._tree.is_loop and top.diagram._tree.scale == 1:
            yield from _loop(top, mean, sil)
        else:
            more.append(f"Its mean over the horizon is {number(mean)}.")
    if "failures" in summary:
        more.append(f"The expected number of failures is {number(*summary['failures'])}.")
    lead = "Without the plan, the" if top.plan and top.plan.visits else "The"
    what = top.diagram._tree.quantity
    when = "" if top.is_steady else f" at time {amount(top.stop)}"
    more += ["It does not depend on time."] * top.is_steady
    yield f"{lead} top event's {what} is {last}{when}.", " ".join(more)
    if len(top.subsystems) > 1 and top.moment is not None:
        chances = {k: h.diagram.probability(top.moment) for k, h in top.subsystems.items()}
        first, *rest = sorted(chances, key=lambda name: -chances[name])
        if chances[first] > chances[rest[0]]:
            others = [f"{number(chances[name])} for {named(name, top.labels)}" for name in rest]
            its = "Its" if top.is_steady else f"At time {amount(top.moment)} its"
            yield (
                f"The likeliest gate under the top is {named(first, top.labels)}.",
                f"{its} probability is {number(chances[first])}, against {listed(others)}.",
            )


def _loop(top: Top, mean: float, sil: int | None) -> Findings:
    def band(sil: int | None) -> str:
        return f"in the band of SIL {sil}" if sil else "too high for any SIL band"

    detail = ["That is the mean probability over the horizon, for low demand."]
    if "pfh" in top.summary:
        pfh, high = top.summary["pfh"]
        detail.append(f"For high demand, PFH is {number(pfh)} per hour, {band(high)}.")
    detail += filter(None, [cut_short(top.diagram._tree, top.start, top.stop)])
    yield f"PFDavg is {number(mean)}, {band(sil)}.", " ".join(detail)


def _events(top: Top) -> Findings:
    measure = leading_measure(top)
    values, order = np.abs(top.measures[measure]), ranked(top)
    first = [column for column in order[:3] if values[column] > 0]
    if not first:
        return
    names = [named(top.diagram.events[column], top.labels) for column in first]
    detail = f"That is by {TITLES[measure]} importance{top.when}."
    if top.proven and not top.proven.is_sharp:
        yield f"By the middle of the bounds, the top is most sensitive to {listed(names)}.", detail
        return
    if ties := int(np.isclose(values[order[3:]], values[first[-1]], 1e-9, 0).sum()):
        detail += f" The last of them is level with {counted(ties, 'other event')}."
    shares = top.measures.get("criticality")
    if shares is not None and (shares > 0).any():
        best = int(by_rank(np.fmax(shares, 0))[0])
        detail += (
            f" Ruling out {named(top.diagram.events[best], top.labels)} would take "
            f"{percent(shares[best])} off the probability, and no other event would take more."
        )
    yield f"The top event is most sensitive to {listed(names)}.", detail


def _cut_sets(top: Top) -> Findings:
    if top.cuts is None:
        return
    counts, singles = top.cuts
    # Where the sets are not counted, the leading ones tell whether there is none, or an empty one.
    orders = {len(cut.events) for cut in top.leading or ()} if counts is None else set(counts)
    if 0 in orders:
        yield "The top event occurs with no failure at all.", "Its only minimal cut set is empty."
    elif not orders and (counts is not None or top.leading is not None):
        yield "The top event cannot occur.", "It has no cut set."
    else:
        detail = "The number of minimal cut sets is not known."
        if counts is not None:
            detail = f"The tree has {counted(sum(counts.values()), 'minimal cut set')}."
        if top.leading and top.leading[0].probability > 0:
            cut = top.leading[0]
            names = listed([named(name, top.labels) for name in cut.events], 8)
            detail += f" The most probable is {names}, at {number(cut.probability)}."
        if singles and top.probabilities is not None:
            chances = dict(zip(top.diagram.events, top.probabilities, strict=True))
            singles = tuple(sorted(singles, key=lambda name: -chances[name]))
        if top.stand_ins:  # One member may stand for many failures, or hide a single one.
            if singles:
                verb = "is a cut set" if len(singles) == 1 else "are each a cut set"
                yield f"{listed(singles)} {verb} of one member.", detail
            else:
                yield "No cut set has only one member.", detail
        elif singles:
            verb = "is a single point" if len(singles) == 1 else "are single points"
            yield f"{counted(len(singles), 'event')} {verb} of failure: {listed(singles)}.", detail
        elif counts is None:
            yield "No single failure causes the top event.", detail
        else:
            yield (
                f"No single failure causes the top event: it takes at least {min(counts)}.",
                detail,
            )


def worksheet(top: Parts) -> Findings:
    if (ranking := top.fmea) is not None and ranking.total > 0:
        first = [n for n, rank in zip(ranking._labels(), ranking.ranks, strict=True) if rank == 1]
        if first:
            yield (
                f"The worksheet ranks {listed(first)} first by {ranking._title}.",
                f"{'That is' if len(first) == 1 else 'Each is'} {percent(ranking.shares[0])} of "
                f"the total for {counted(len(ranking), 'item')}.",
            )


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."

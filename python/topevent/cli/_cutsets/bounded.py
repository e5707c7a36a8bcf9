"""What `cutsets` gives for a top that has no whole diagram."""

from __future__ import annotations

import argparse
import warnings
from collections import Counter
from typing import TYPE_CHECKING, Any

from ..._analysis.bounds import leading_sets
from ..._analysis.single_points import single_points
from ..._base.errors import InputError, InputWarning
from ..._base.messages import no_event
from ..._engine.bounded import Bounded
from .output import Proven, Result

if TYPE_CHECKING:
    from ..._engine.diagram import Compiled


def result(
    diagram: Compiled,
    time: float,
    limit: int | None,
    limits: dict[str, Any],
    form: str,
    args: argparse.Namespace,
) -> Result:
    assert isinstance(diagram, Bounded)
    required = set(limits.get("containing", ()))
    for name in sorted(required.difference(diagram.events)):
        raise InputError(no_event(name, diagram.top, diagram.events, "Give an event's name."))
    lower, middle, upper = (float(each[0]) for each in diagram._close(diagram._samples(time, None)))
    # A filter must see every set above the cutoff, and so must their count.
    is_filtered = bool(required or args.max_order)
    most = None if args.cutoff and (is_filtered or not args.rows) else limit
    found = leading_sets(diagram, time, middle, most, args.cutoff)
    is_complete = most is None or len(found) < most
    if required:
        found = [cut for cut in found if required.issubset(cut.events)]
    if args.max_order:
        found = [cut for cut in found if len(cut.events) <= args.max_order]
    proven = Proven(lower, upper)
    # JSON holds the bounds itself, and counts in CSV owe nothing to them.
    if (form == "csv" and not args.count) or (form == "json" and proven.is_wide):
        warnings.warn(f"{diagram.top}: {proven.warning(time)}", InputWarning, stacklevel=1)
    counts = dict(sorted(Counter(len(cut.events) for cut in found).items()))
    if limit is None:
        found.sort(key=lambda cut: len(cut.events))
    return Result(
        top=diagram.top,
        primes=False,
        time=time,
        probability=middle,
        approximations={},
        limits=limits,
        total_count=len(found) if is_complete and not args.cutoff else None,
        count_by_order=counts if is_complete else None,
        single_points=single_points(diagram),
        ranked=limit is not None,
        sets=None if args.count else found[:limit],
        bounds=proven,
    )

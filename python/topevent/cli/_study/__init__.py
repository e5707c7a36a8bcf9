"""`topevent study`: the total of a whole plant, and what drives it."""

from __future__ import annotations

import argparse
from contextlib import ExitStack

from ..._api.study import Study
from ..._base.errors import InputError
from ..._studies.importance import members
from .._shared import cluster, destination, json, progress, trials, values
from . import changes, csv, results, table
from .arguments import configure

__all__ = ["EXAMPLES", "configure", "run"]

EXAMPLES = """\
  topevent study plant/
  topevent study plant/ --importance criticality,raw --cut-sets 20
  topevent study plant/ --force pump-a=1 --end-state core-damage
  topevent study plant/ --group "feedwater=AFW-*" --min-cut-bound 1e-12 -o plant.json
  topevent study station.xml --times 0:8760:13 --uncertainty 10000"""


def run(args: argparse.Namespace) -> None:
    form = destination.chosen_format(args)
    if form == "csv":
        csv.check(args)
    if args.uncertainty is None and (given := trials.given(args)):
        raise InputError(f"{given[0]} is about trials; give --uncertainty N too")
    with ExitStack() as stack:
        bar = stack.enter_context(progress.shown())
        executor = stack.enter_context(cluster.executor(args))
        bar.stage("Reading the models")
        limits = {"threads": args.threads, "max_memory": args.max_memory}
        study = Study(args.paths, tolerance=args.tolerance, executor=executor, **limits)
        inputs = [*study._plant.files, *(args.changes or ())]
        stream = stack.enter_context(destination.opened(args.output, inputs))
        if args.end_state is not None:
            study = study.only(args.end_state)
        groups = _groups(study, args)
        found = results.find(study, changes.chosen(study, args), groups, args, bar)
        bar.clear()
        if form == "json":
            json.write(stream, found)
        elif form == "csv":
            csv.write(stream, found)
        else:
            table.write(stream, found, study._plant.labels, args.rows)


def _groups(study: Study, args: argparse.Namespace) -> dict[str, list[str]]:
    events = study.events
    patterns: dict[str, list[str]] = {}
    for name, text in args.group or ():
        patterns.setdefault(name, []).extend(values.events([text], events))
    return members(patterns, events)

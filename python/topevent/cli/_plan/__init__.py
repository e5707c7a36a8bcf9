"""`topevent plan`: when to visit and what to renew, so that Q stays under a limit."""

from __future__ import annotations

import argparse
from time import perf_counter

from ..._pictures import figure
from .._shared import destination, engine, models, progress, stats, times, what_if
from .._shared.costs import renewal_terms
from .._shared.text import tell
from .output import write_csv, write_json, write_table

EXAMPLES = """\
  topevent plan plant.xml --limit 0.01 --time 8760
  topevent plan plant.xml --limit 0.01 --times 0:8760:366 --costs costs.csv --visit-cost 500
  topevent plan plant.xml --limit 0.01 --not-renewable tank,grid --plot plan.png -o plan.json"""

_INSTEAD = (
    "Take a smaller gate with --top, or try renewals of your own with analyze --renew, which "
    "gives proven bounds."
)


def configure(parser: argparse.ArgumentParser) -> None:
    models.add(parser)
    group = parser.add_argument_group("plan")
    group.add_argument(
        "--limit", type=times._number, required=True, metavar="Q", help="what Q must stay under"
    )
    times.add_horizon(group, "the curves in JSON")
    group.add_argument(
        "--costs",
        metavar="FILE",
        help="a table with the columns event and cost, over the model's own (default: 1 each)",
    )
    group.add_argument(
        "--visit-cost",
        type=times._number,
        default=0.0,
        metavar="COST",
        help="the fixed cost of a visit, whatever is renewed (default: 0)",
    )
    for flag, meaning in (("--renewable", "renew only these"), ("--not-renewable", "never these")):
        group.add_argument(flag, action="append", metavar="EVENT,...", help=meaning)
    destination.add(parser).add_argument(
        "--plot", metavar="FILE", help="draw Q with and without the plan, as .png, .svg or .pdf"
    )
    engine.add(parser)


def run(args: argparse.Namespace) -> None:
    form = destination.chosen_format(args)
    inputs = [*engine.inputs(args), *filter(None, [args.costs])]
    if destination.plot_format(args):
        destination._spare(args.plot, inputs)
    with destination.opened(args.output, inputs) as stream:
        with progress.shown() as bar:
            model = models.loaded(args)
            top = models.only_top(model, args, "a plan is for")
            costs, allowed = renewal_terms(model, args)
            bar.stage(f"Compiling {top}")
            started = perf_counter()
            diagram = engine.whole(model, top, args, bar, "a plan", _INSTEAD)
            compiled = perf_counter()
            bar.stage(f"Planning for {top}")
            priced = (costs.keys() | model.costs.keys()) & set(diagram.events)
            if model.costs and priced and not args.renewable:
                allowed &= priced
            start, stop = (0.0, args.time) if args.times is None else args.times[[0, -1]]
            plan = diagram.plan(
                args.limit,
                stop,
                start=start,
                costs={name: costs[name] for name in diagram.events if name in costs},
                visit_cost=args.visit_cost,
                renewable=allowed.intersection(diagram.events),
                threads=args.threads,
            )
        if args.verbose:
            seconds = {"compile": compiled - started, "plan": perf_counter() - compiled}
            tell(stats.described(top, diagram.stats, seconds))
        if args.plot:
            figure.save(plan.plot().figure.figure, args.plot, what_if.caption(args))
        if form == "json":
            write_json(stream, plan, args.times, args.threads, what_if.changes(args))
        elif form == "csv":
            write_csv(stream, plan, what_if.changes(args))
        else:
            what_if.state_changes(stream, args)
            write_table(stream, plan, model.labels)
    if not plan.met and (form != "table" or args.output not in (None, "-")):
        tell(f"warning: {plan.reason}")

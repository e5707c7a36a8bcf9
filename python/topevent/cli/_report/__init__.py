"""`topevent report`: the analysis of one top event or of a whole study, as one HTML file."""

from __future__ import annotations

import argparse
import inspect
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ... import fmea
from ..._api.study import Study
from ..._base.errors import InputError
from ..._report.page import plant_page, top_page
from ..._report.parts import Parts, grid
from ..._report.plant import PlantParts
from ..._report.proven import reported
from ..._report.record import Record, Title, fingerprint, noted
from ..._report.subject import are_a_study, is_a_study, study_of
from ..._report.top import Top
from ...formats._load import _file_names
from .._shared import destination, engine, models, progress, stats, what_if
from .._shared.costs import renewal_terms
from .._shared.text import tell
from .arguments import check, configure, flag, given_options

if TYPE_CHECKING:
    from ..._api.model import Model

__all__ = ["EXAMPLES", "configure", "run"]

EXAMPLES = """\
  topevent report wind-turbine.csv --time 600 --limit 0.5 -o report.html
  topevent report pumps.xml --fmea worksheet.xlsx --method rpn -o report.html
  topevent report plant/ --project "Unit 2" --revision B -o plant.html
  topevent example wind-turbine -o wind-turbine.csv"""

_OF_A_TOP = ("top", "limit", "sil", "curves", "renew", "sift", "verbose")
_OF_TABLES = ("sheet", "column", "ignore_column")


def run(args: argparse.Namespace) -> None:
    check(args)
    title, given = Title(args.project, args.author, args.revision), given_options(args)
    others = [
        *engine.inputs(args)[len(args.models) :],
        *filter(None, [args.costs, args.fmea, args.site]),
    ]
    with destination.opened(args.output, [*args.models, *others]) as stream:
        with noted() as warned, progress.shown() as bar:
            bar.stage("Reading the models")
            subject, files = _subject(args)
            hashes = list(map(fingerprint, [*files, *others]))
            record = Record(title, hashes, given, warned, what_if.changes(args))
            parts, text = (
                _of_study(subject, record, args, bar)
                if isinstance(subject, Study)
                else _of_top(subject, record, args, bar)
            )
        stream.write(text)
    for part, reason in parts.gaps:
        named = part if part.startswith(("Fussell", "PFH")) else part[0].lower() + part[1:]
        tell(f"warning: not in the report: {named}: {reason}")
    if isinstance(parts, Top) and parts.plan and not parts.plan.met:
        tell(f"warning: {parts.plan.reason}")


def _subject(args: argparse.Namespace) -> tuple[Model | Study, list[str]]:
    """What the report is on, and the files that it was read from."""
    limits = {"threads": args.threads, "max_memory": args.max_memory}
    if args.study or (not args.top and are_a_study(args.models)):
        _check_for_a_study(args, _OF_TABLES if args.fmea else (*_OF_TABLES, "encoding", "decimal"))
        study = Study(args.models, **limits)
        destination.spare_included(args, study._plant.files)
        return study, study._plant.files
    model = models.loaded(args)
    files = [*_file_names(args.models), *model._graph.included]
    if args.end_state is None and (args.top or not is_a_study(model)):
        return model, files
    _check_for_a_study(args, ())
    return study_of(model, files, **limits), files


def _check_for_a_study(args: argparse.Namespace, unread: tuple[str, ...]) -> None:
    for key in (*_OF_A_TOP, *["ordering"] * (args.ordering != "auto")):
        if getattr(args, key) is not None and getattr(args, key) is not False:
            remedy = (
                "Leave out --study and --end-state" if key == "top" else "Choose one with --top"
            )
            raise InputError(f"{flag(key)} is for a report on one top event. {remedy}.")
    for key in unread:
        if getattr(args, key) is not None:
            raise InputError(f"{flag(key)} does not apply to the files of a study. Leave it out.")


def _of_study(
    study: Study, record: Record, args: argparse.Namespace, bar: progress.Bar
) -> tuple[Parts, str]:
    ranking = _ranking(args)
    if args.end_state is not None:
        study = study.only(args.end_state)
    forced: dict[str, float] = {}
    for name, value in args.force or ():
        if forced.setdefault(name, value) != value:
            raise InputError(f"--force: {name!r} is given two values. Remove one.")
    study = study.what_if(forced)
    bar.stage("Adding up the sequences")
    parts = PlantParts(study, _times(args), ranking)
    bar.stage("Drawing")
    return parts, plant_page(parts, record)


def _of_top(
    model: Model, record: Record, args: argparse.Namespace, bar: progress.Bar
) -> tuple[Parts, str]:
    name, times = models.only_top(model, args, "a report is on"), _times(args)
    ranking = _ranking(args)
    costs, allowed = renewal_terms(model, args)
    bar.stage(f"Compiling {name}")
    started = perf_counter()
    if args.ordering != "auto" or args.sift:
        diagram = engine.compiled(model, name, args)
    else:
        tree = what_if.flattened(model, name, args)
        diagram = reported(tree, grid(times, tree.mission_time), args.threads, args.max_memory)
    compiled = perf_counter()
    bar.stage(f"Studying {name}")
    planning: dict[str, Any] = {}
    if costs:
        planning["costs"] = {event: costs[event] for event in diagram.events if event in costs}
    if args.visit_cost is not None:
        planning["visit_cost"] = args.visit_cost
    if args.renewable or args.not_renewable:
        planning["renewable"] = allowed.intersection(diagram.events)
    top = Top(diagram, times, args.limit, planning, ranking, args.threads)
    bar.stage("Drawing")
    text = top_page(top, record, model._graph, args.models)
    if args.verbose:
        bar.clear()
        seconds = {"compile": compiled - started, "report": perf_counter() - compiled}
        tell(stats.described(name, diagram.stats, seconds))
    return top, text


def _times(args: argparse.Namespace) -> Any:
    return args.times if args.time is None else args.time


def _ranking(args: argparse.Namespace) -> fmea.Ranking | None:
    if not args.fmea:
        return None
    method: Any = fmea._METHODS[args.method]
    own = {key: value for key in ("scale", "site") if (value := getattr(args, key))}
    for key in own.keys() - inspect.signature(method).parameters.keys():
        raise InputError(f"{flag(key)} does not apply to --method {args.method}")
    reading = {"sheet": args.fmea_sheet, "encoding": args.encoding, "decimal": args.decimal}
    ignored = {"ignore": args.fmea_ignore_column or []}
    ranking: fmea.Ranking = method(args.fmea, columns=ignored, **reading, **own)
    return ranking

"""The options of `report`, and how its audit states them."""

from __future__ import annotations

import argparse
import os
from typing import Any

from ... import fmea
from ..._base.errors import InputError
from ...fmea._rpn import SCALES
from .._shared import destination, engine, models, times, values

# Options that mean nothing without another.
_NEEDS = {
    "limit": ("costs", "visit_cost", "renewable", "not_renewable"),
    "fmea": ("method", "fmea_sheet", "fmea_ignore_column", "scale", "site"),
    "method": ("fmea",),
}
_JOINS = {"force": "=", "renew": "@", "column": "="}
_UNSTATED = ("models", "output", "verbose", "project", "author", "revision")


def configure(parser: argparse.ArgumentParser) -> None:
    models.add(parser)
    times.add_horizon(parser, "the curves of importance and of a study")
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the HTML file, or - to print it"
    )
    models.add_sil(parser)
    add = parser.add_argument_group("title block").add_argument
    for flag in "--project", "--author", "--revision":
        add(flag, metavar="TEXT", help=f"the {flag[2:]} to name under the title")

    add = parser.add_argument_group("a whole study").add_argument
    add(
        "--study",
        action="store_true",
        help="take each file for a model of its own and add them up, as `topevent study` does "
        "(default: with no --top, a folder or a model with several sequences is a study)",
    )
    add("--end-state", metavar="NAME", help="add up this end state alone (default: all but OK)")

    add = parser.add_argument_group("plan").add_argument
    add("--limit", type=times._number, metavar="Q", help="add a plan that keeps Q under this")
    add("--costs", metavar="FILE", help="a table of event and cost, over the model's own")
    add("--visit-cost", type=times._number, metavar="COST", help="the fixed cost of a visit")
    add("--renewable", action="append", metavar="EVENT,...", help="renew only these")
    add("--not-renewable", action="append", metavar="EVENT,...", help="never these")

    methods = list(fmea._METHODS)
    add = parser.add_argument_group("FMEA").add_argument
    add("--fmea", metavar="WORKSHEET", help="add this worksheet's ranking")
    add(
        "--method",
        type=lambda text: values.one_of(text, methods),
        metavar="NAME",
        help=f"what it is ranked by: {', '.join(methods)}",
    )
    add("--fmea-sheet", metavar="NAME", help="the sheet that holds it")
    add("--fmea-ignore-column", action="append", metavar="HEADER", help="a column to leave out")
    add(
        "--scale",
        type=lambda text: values.one_of(text, list(SCALES)),
        choices=list(SCALES),
        help="what rpn's ratings are on (default: ten-point)",
    )
    add("--site", metavar="FILE", help="a TOML file of the site's figures")
    engine.add(parser)


def check(args: argparse.Namespace) -> None:
    extension = os.path.splitext(args.output)[1][1:].lower()
    if extension != "html" and extension in (*destination.MISLEADING, "csv", "json", "docx"):
        raise InputError(
            f"cannot write {args.output}: a report is HTML. End the name in .html; "
            "a browser prints it to PDF"
        )
    for needed, keys in _NEEDS.items():
        for key in keys:
            if getattr(args, key) is not None and getattr(args, needed) is None:
                raise InputError(f"{flag(key)} needs {flag(needed)}. Add it, or leave both out.")


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options that shape the report, by their flags."""
    given = {}
    for key, value in vars(args).items():
        if key in _UNSTATED or value is None or value is False:
            continue
        if key == "times":
            value = f"{value[0]}:{value[-1]}:{len(value)}"
        elif key in _JOINS:
            value = [_JOINS[key].join(map(str, pair)) for pair in value]
        given[flag(key)] = value
    return given


def flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"

"""`topevent fmea`: rank a worksheet's items, or set several rankings side by side."""

from __future__ import annotations

import argparse
import inspect
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from ... import fmea
from ..._api.load import load
from ..._base.errors import InputError
from ..._pictures import figure
from ..._sheets.reader import uncollected
from ...fmea import _site
from ...fmea._expected_cost import CONVENTIONS
from ...fmea._ranking import TIES
from ...fmea._rpn import SCALES
from .._shared import destination, older, times, values
from . import output

EXAMPLES = """\
  topevent fmea cpn-onshore.csv --method cpn --improve A=10% --plot pareto.png
  topevent fmea plant.xlsx --method rpn --sheet Pumps --column severity=Gravity -o ranked.xlsx
  topevent fmea onshore.csv offshore.csv --method cpn
  topevent fmea costs.csv --method cpn --model cooling-water.xml
  topevent example cpn-onshore -o cpn-onshore.csv"""

# Options that go, by name, to the methods that have such an argument.
SPECIFIC = (
    *("scale", "site", "improve", "model", "top", "horizon"),
    *("records", "years", "losses", "convention", "rates", "roll_up"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    methods = list(fmea._METHODS)
    add = parser.add_argument
    add("worksheets", nargs="+", metavar="WORKSHEET", help="CSV, TSV, xlsx, xls or ods")
    add(
        "--method",
        required=True,
        type=lambda text: [values.one_of(name, methods) for name in text.split(",")],
        metavar="NAME,...",
        help=f"{', '.join(methods)}; several methods or worksheets are compared",
    )
    add(
        "--ties",
        type=_named(TIES),
        choices=TIES,
        default=TIES[0],
        help="ranks 1, 2, 2, 4 (default) or 1, 2, 2, 3",
    )

    add = parser.add_argument_group("reading").add_argument
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--encoding", metavar="NAME", help="such as cp1252 (default: detected)")
    add("--decimal", metavar="MARK", help="the decimal mark, '.' or ',' (default: detected)")
    _pairs(add, "--column", "KEY=HEADER", str, "the column that holds KEY")
    add(
        "--ignore-column",
        action="append",
        metavar="HEADER",
        help="a column that has no bearing on the result; may be repeated",
    )

    add = parser.add_argument_group("site, for costs from raw data").add_argument
    add("--site", metavar="FILE", help="a TOML file of the site's figures")
    _pairs(add, "--set", "KEY=VALUE", float, f"one of them: {', '.join(_site.KEYS)}")

    add = parser.add_argument_group("rpn").add_argument
    add(
        "--scale",
        type=_named(SCALES),
        choices=list(SCALES),
        help="what the ratings are on (default: ten-point)",
    )

    group = parser.add_argument_group("cpn")
    add = group.add_argument
    _pairs(add, "--improve", "NAME=GAIN", _fraction, "the saving from better detection, as A=10%%")
    add("--model", action="append", metavar="FILE", help="take occurrence from this fault tree")
    add("--top", metavar="NAME", help="its top event (default: the root gate)")
    time = add(
        "--time",
        dest="horizon",
        type=times._time,
        metavar="T",
        help="count its failures from 0 to T (default: its mission time, or 8760)",
    )
    older.add(group, "--horizon", time)

    add = parser.add_argument_group("ppl").add_argument
    add("--records", metavar="FILE", help="failures and units at risk, for the rates")
    add("--years", type=float, metavar="N", help="the time that the records span")
    add("--losses", metavar="FILE", help="costs by failure mode and maintenance type")

    add = parser.add_argument_group("expected-cost").add_argument
    add(
        "--convention",
        type=_named(CONVENTIONS),
        choices=CONVENTIONS,
        help="what weighs a part's cost (default: failure)",
    )
    add("--rates", type=_listed, metavar="HEADER,...", help="take the mean of these columns' rates")
    add("--roll-up", action="store_true", default=None, help="rank subsystems, not components")

    add = destination.add(parser, output.FORMATS).add_argument
    add(
        "--rows",
        type=values.rows,
        default=20,
        metavar="N",
        help="how many items the table and the chart show, or all (default: 20)",
    )
    add("--plot", metavar="FILE", help="draw the Pareto chart as .png, .svg or .pdf")


def run(args: argparse.Namespace) -> None:
    form = destination.chosen_format(args, output.FORMATS)
    picture = destination.plot_format(args)
    jobs = _jobs(args.worksheets, args.method)
    inputs = [*args.worksheets, *(args.model or ()), args.site, args.records, args.losses]
    inputs = [path for path in inputs if path]
    with ExitStack() as files, uncollected():
        opener = destination.opened_binary if form == "xlsx" else destination.opened
        stream: Any = files.enter_context(opener(args.output, inputs))
        chart = (
            files.enter_context(destination.opened_picture(args.plot, inputs)) if picture else None
        )
        rankings = _rankings(jobs, args)
        result = fmea.compare(rankings) if len(rankings) > 1 else next(iter(rankings.values()))
        if chart:
            figure.write(output.charts(rankings, args.rows), chart, picture)
        output.write(stream, form, result, args.rows)


def _jobs(paths: list[str], methods: list[str]) -> dict[str, tuple[str, str]]:
    """Each ranking's worksheet and method, under the shortest name that tells it apart."""
    count = max(len(paths), len(methods))
    if {len(paths), len(methods)} - {1, count}:
        raise InputError("give one method for all the worksheets, or one for each")
    jobs = [(paths[i % len(paths)], methods[i % len(methods)]) for i in range(count)]
    for names in (
        [method for _, method in jobs],
        [os.path.splitext(os.path.basename(path))[0] for path, _ in jobs],
        [f"{path} {method}" for path, method in jobs],
    ):
        if len(set(names)) == count:
            return dict(zip(names, jobs, strict=True))
    raise InputError("the same worksheet and method are given twice; there is nothing to compare")


def _rankings(
    jobs: dict[str, tuple[str, str]], args: argparse.Namespace
) -> dict[str, fmea.Ranking]:
    given = {key: value for key in SPECIFIC if (value := getattr(args, key)) is not None}
    if args.set:
        given["site"] = _site.load(args.site) | dict(args.set)
    functions: dict[str, Any] = {method: fmea._METHODS[method] for _, method in jobs.values()}
    takes = {method: inspect.signature(each).parameters for method, each in functions.items()}
    for key in given:
        if not any(key in own for own in takes.values()):
            flags = {"site": "site" if args.site else "set", "horizon": "time"}
            flag = flags.get(key, key.replace("_", "-"))
            raise InputError(f"--{flag} does not apply to --method {','.join(functions)}")
    if args.improve:
        given["improve"] = dict(args.improve)
    if args.model:
        given["model"] = load(*args.model)
        destination.spare_included(args, given["model"]._graph.included)
    keys = {method: set(sys.modules[f.__module__].COLUMNS) for method, f in functions.items()}
    known = set().union(*keys.values())
    ignored = _ignored(args)
    return {
        name: functions[method](
            path,
            ties=args.ties,
            sheet=args.sheet,
            encoding=args.encoding,
            decimal=args.decimal,
            # A key that no method knows is passed on, to be refused.
            columns={k: h for k, h in args.column or () if k in keys[method] or k not in known}
            | ignored,
            **{key: value for key, value in given.items() if key in takes[method]},
        )
        for name, (path, method) in jobs.items()
    }


def _ignored(args: argparse.Namespace) -> dict[str, list[str]]:
    """The headers to drop. Those of a side table are written as `losses.HEADER`."""
    found: dict[str, list[str]] = {}
    for header in args.ignore_column or ():
        table, _, own = header.partition(".")
        if table in ("records", "losses") and getattr(args, table):
            found.setdefault(f"{table}.ignore", []).append(own)
        else:
            found.setdefault("ignore", []).append(header)
    return found


def _pairs(
    add: Callable[..., object], flag: str, form: str, kind: Callable[[str], object], text: str
) -> None:
    def pair(word: str) -> tuple[str, object]:
        key, equals, value = word.partition("=")
        try:
            if key and equals and value:
                return key.strip(), kind(value.strip())
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{word!r} is not of the form {form}")

    add(flag, action="append", type=pair, metavar=form, help=f"{text}; may be repeated")


def _named(names: Iterable[str]) -> Callable[[str], str]:
    return lambda text: values.one_of(text, list(names))


def _fraction(text: str) -> float:
    # A bare 1 could mean 1% or all.
    if not (text.endswith("%") and 0 <= float(text[:-1]) <= 100):
        raise argparse.ArgumentTypeError(f"{text!r} is not a percentage from 0% to 100%")
    return float(text[:-1]) / 100


def _listed(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]

"""topevent convert: write a model in another format."""

from __future__ import annotations

import argparse
import sys

from .._base.errors import InputError
from ..formats._save import WRITERS, chosen, written
from ._shared import destination, models, older

EXAMPLES = """\
  topevent convert tree.dft -o tree.xml
  topevent convert gates.xml events.xml -o model.xlsx
  topevent convert model.xml --top no_flow --format dot | dot -Tsvg > no_flow.svg"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("models", nargs="+", metavar="MODEL", help="model files, merged into one model")
    add("-o", "--output", metavar="FILE", help="write to FILE, which a failed run leaves as it was")
    formats = f"{', '.join(WRITERS)} (default: by FILE's extension)"
    older.add(parser, "--to", add("--format", dest="to", metavar="FORMAT", help=formats))
    add("--top", metavar="NAME", help="write only this gate's tree (default: the whole model)")
    models.add_tables(parser)


def run(args: argparse.Namespace) -> None:
    to_file = args.output not in (None, "-")
    if not to_file and args.to is None:
        raise InputError("give -o FILE, or --format FORMAT to write to standard output")
    format = chosen(args.to, args.output or "")
    if to_file or format == "xlsx":
        with destination.opened_binary(args.output, args.models) as file:
            file.write(written(models.loaded(args), format, args.top))
    else:
        # As bytes, since the file is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(written(models.loaded(args), format, args.top))

"""The options of an uncertainty analysis."""

from __future__ import annotations

import argparse

from .values import one_of, positive, seed

LEVELS = (0.05, 0.5, 0.95)
SAMPLINGS = {"monte-carlo": "Monte Carlo", "latin-hypercube": "Latin hypercube"}


def add(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("uncertainty").add_argument
    option(
        "--uncertainty",
        type=positive,
        metavar="N",
        help="draw the model's deviates in N trials, and give the spread of the results",
    )
    option("--seed", type=seed, metavar="N", help="the same seed gives the same draws (default: 0)")
    option(
        "--sampling",
        type=lambda text: one_of(text, tuple(SAMPLINGS)),
        metavar="METHOD",
        help=f"{' or '.join(SAMPLINGS)} (default: monte-carlo)",
    )
    option(
        "--quantiles",
        type=_levels,
        metavar="LEVEL,...",
        help=f"the quantiles to give (default: {','.join(map(str, LEVELS))})",
    )


def given(args: argparse.Namespace) -> list[str]:
    """Those of the options that mean nothing without trials."""
    return [f"--{n}" for n in ("seed", "sampling", "quantiles") if vars(args)[n] is not None]


def _levels(text: str) -> list[float]:
    try:
        levels = sorted({float(part) for part in text.split(",")})
        if all(0 <= level <= 1 for level in levels):
            return levels
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a list of levels from 0 to 1, as 0.05,0.95")

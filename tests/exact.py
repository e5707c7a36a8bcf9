"""Exact results by enumeration, and the accuracy to which the engine must give them."""

import math
from fractions import Fraction

import numpy as np

from truth_tables import conditionals, table_of

# Fussell-Vesely needs the cut sets: see exact_cut_sets.
MEASURES = ("birnbaum", "criticality", "structural", "diagnostic", "raw", "rrw")


def ratio(a, b):
    if b:
        return float(a / b)
    return math.copysign(math.inf, a) if a else math.nan


def exact_results(flat, rows):
    """Probability, reliability and the six measures for each row of probabilities."""
    table = table_of(flat)
    structural = [float(a - b) for a, b in conditionals(table, [0.5] * len(flat.events))[1]]
    results = []
    for row in rows:
        q, pairs = conditionals(table, row)
        events = [(Fraction(p), *pair) for p, pair in zip(row, pairs, strict=True)]
        results.append(
            {
                "p": [float(p) for p in row],
                "probability": float(q),
                "reliability": float(1 - q),
                "birnbaum": [float(q1 - q0) for _, q1, q0 in events],
                "criticality": [ratio((q1 - q0) * p, q) for p, q1, q0 in events],
                "structural": structural,
                "diagnostic": [ratio(p * q1, q) for p, q1, _ in events],
                "raw": [ratio(q1, q) for _, q1, _ in events],
                "rrw": [ratio(q, q0) for _, _, q0 in events],
            }
        )
    return {key: np.array([result[key] for result in results]) for key in results[0]}


def assert_close(actual, expected, relative=1e-12, absolute=0.0, what=""):
    """Infinite and undefined values must match exactly."""
    actual, expected = np.asarray(actual), np.asarray(expected, dtype=float)
    assert actual.shape == expected.shape, what
    with np.errstate(invalid="ignore"):
        near = np.abs(actual - expected) <= relative * np.abs(expected) + absolute
    same = (actual == expected) | (np.isnan(actual) & np.isnan(expected))
    good = same | (near & np.isfinite(expected))
    assert good.all(), f"{what} at {np.argwhere(~good)[0]}: {actual[~good]} != {expected[~good]}"


def birnbaum_slack(expected):
    return 1e-12 * np.abs(expected).max(axis=-1, keepdims=True, initial=0)


def assert_birnbaum(actual, expected, what="birnbaum"):
    assert_close(actual, expected, 1e-9, birnbaum_slack(expected), what)


def assert_exact(diagram, expected, what="", **samples):
    """`diagram` gives `exact_results`, at `times=` or `p=`."""
    importance = diagram.importance(**samples)
    for name in ("probability", "reliability"):
        assert_close(getattr(diagram, name)(**samples), expected[name], what=f"{what} {name}")
    slack = {name: birnbaum_slack(expected[name]) for name in ("birnbaum", "structural")}
    with np.errstate(all="ignore"):
        slack["criticality"] = slack["birnbaum"] * (
            expected["p"] / expected["probability"][:, None]
        )
    for name in MEASURES:
        actual = getattr(importance, name)
        assert_close(actual, expected[name], 1e-9, slack.get(name, 0), f"{what} {name}")
    assert_close(importance.probability, expected["probability"], what=f"{what} probability")

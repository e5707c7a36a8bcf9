"""The expected failure cost of Tazi et al. Times the failure rate, it is the criticality."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from .._base.errors import InputWarning
from .._sheets import Sheet
from . import _leftovers, _site
from . import _worksheet as ws
from ._ranking import Ranking, from_sheet, ranked, residuals
from ._worksheet import Array, Columns, Reading, amounts

COLUMNS: Columns = {
    **ws.ITEMS,
    **ws.RATE,
    **_site.columns(),
    "replacement_cost": ("cost", "part cost", "component cost"),
    "downtime_hours": ("downtime", "hours of downtime"),
}
CONVENTIONS = ("failure", "reliability")
_PAPERS_TURBINE = {"power_kw": 2500.0, "capacity_factor": 0.3, "price_per_kwh": 0.082}


@np.errstate(over="ignore", invalid="ignore")  # the ranking refuses what overflows, by name
def expected_cost(
    worksheet: Any,
    *,
    site: _site.Source = None,
    convention: str = "failure",
    rates: Sequence[str] | None = None,
    roll_up: bool = False,
    ties: str = "competition",
    **reading: Unpack[Reading],
) -> Ranking:
    """Return a `Ranking` by the expected cost of a failure times the yearly failure rate.

    The expected cost is p × replacement cost + lost production, after Tazi et al. (2017), who call
    the score criticality. With no figures for the site, the turbine of that paper is taken, with a
    warning.

    Args:
        worksheet: A file's path, a data frame, a dict of columns, a list of dicts, or a list of
            rows under a row of headers.
        site: The figures of the site, such as `power_kw`, as a dict or as the path of a TOML file.
            A column of the same name overrides a figure.
        convention: With "failure", p is the probability of failure in a year. With "reliability",
            it is 1 minus that, which serves only to reproduce the paper's table.
        rates: The headers of several columns of failure rates, whose mean is then used.
        roll_up: Whether to rank the subsystems in place of their components.
        ties: "competition" ranks equal scores as 1, 2, 2, 4, and "dense" as 1, 2, 2, 3.
        **reading: `sheet`, `encoding`, `decimal` and `columns` say how to read the worksheet, as
            they do in `topevent.load`. An example is `columns={"item": "Part"}`.
    """
    ws.choice("convention", convention, CONVENTIONS)
    figures = _site.load(site)
    headers = [rates] if isinstance(rates, str) else list(dict.fromkeys(rates or ()))
    sources = {f"rate_{index + 1}": header for index, header in enumerate(headers)}
    reading["columns"] = {**(reading.get("columns") or {}), **sources}
    sheet = ws.open_sheet(worksheet, COLUMNS | dict.fromkeys(sources, ()), reading)
    for key in sources or ["failure_rate"]:
        ws.yearly(sheet, key)
    if sources:
        found = _mean_rates(sheet, list(sources))
    else:
        found = {"failure_rate": amounts(sheet, "failure_rate", instead="--rates")}
    rate = found["failure_rate"]
    cost, hours = amounts(sheet, "replacement_cost"), amounts(sheet, "downtime_hours")
    if site is None and not any(key in sheet for key in _site.PRODUCTION):
        figures = _PAPERS_TURBINE
        message = (
            "no site is given, so lost production is that of the paper's turbine: 2,500 kW, "
            "capacity factor 0.30, 0.082 a kWh. Give yours with --site or --set"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
    loss = hours * _site.hourly_loss(_site.figures(sheet, figures, _site.PRODUCTION))
    p = -np.expm1(-rate) if convention == "failure" else np.exp(-rate)
    summary = {"convention": convention}
    if roll_up:
        return _rolled_up(sheet, rate, p * cost, loss, ties, summary)
    expected = p * cost + loss
    found |= {"replacement_cost": cost, "downtime_hours": hours, "probability": p}
    found |= {"production_loss": loss, "expected_cost": expected}
    used = ["replacement_cost", "downtime_hours", *(() if sources else ("failure_rate",))]
    scores = expected * rate
    return from_sheet("expected-cost", "criticality", sheet, scores, found, used, ties, summary)


def _mean_rates(sheet: Sheet, keys: list[str]) -> dict[str, Array]:
    """The mean and the sample standard deviation, over the databases that list an item."""
    rates = np.array([sheet.numbers(key, 0, optional=True) for key in keys])
    count = (~np.isnan(rates)).sum(axis=0)
    ws.refuse(sheet, count == 0, keys[0], "no database gives this item a rate")
    mean = np.nansum(rates, axis=0) / count
    variance = np.nansum((rates - mean) ** 2, axis=0) / np.where(count > 1, count - 1, np.nan)
    return {"failure_rate": mean, "failure_rate_std": np.sqrt(variance)}


def _rolled_up(
    sheet: Sheet, rate: Array, cost: Array, loss: Array, ties: str, summary: dict[str, str]
) -> Ranking:
    """Rates and expected part costs add up. A failure loses the mean, weighted by rate."""
    if "subsystem" not in sheet:
        raise ws.missing(sheet, "subsystem")
    names = ws.names(sheet, "subsystem")
    _leftovers.account(sheet, ("subsystem", "item", "mode", "residual"), carried=False)
    first: dict[str, int] = {}
    leaders = [first.setdefault(ws.folded(name), row) for row, name in enumerate(names)]
    rows, owners = np.unique(leaders, return_inverse=True)

    def summed(values: Any) -> Array:
        return np.bincount(owners, values).astype(float)

    total = summed(rate)
    weight = np.where(total[owners] > 0, rate, 1)
    lost = summed(weight * loss) / summed(weight)
    expected = summed(cost) + lost
    return ranked(
        "expected-cost",
        "criticality",
        [names[row] for row in rows.tolist()],
        expected * total,
        {"failure_rate": total, "production_loss": lost, "expected_cost": expected},
        ties,
        summary,
        residual=summed(~residuals(sheet)) == 0,
    )

"""The probable profit loss of Du et al.: failure rate × non-detection × loss."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np

from .._base.errors import InputError
from .._base.messages import suggest
from .._sheets import Sheet
from . import _leftovers, _site
from . import _worksheet as ws
from ._ranking import Ranking, from_sheet
from ._worksheet import Array, Columns, Reading, amounts, folded

_NEEDED = (*_site.PRODUCTION, "hourly_wage")
_OPTIONAL = ("vessel_cost", "fuel_cost", "weather_hours")

COLUMNS: Columns = {**ws.ITEMS, **ws.RATE, **ws.DETECTION, "loss": ("L", "losses", "total loss")}
RECORDS: Columns = {
    **ws.ITEMS,
    "failures": ws.DETECTION["failures"],
    "at_risk": ("units at risk", "turbines at risk", "units", "turbines"),
}
LOSSES: Columns = {
    **ws.ITEMS,
    **ws.PART,
    **_site.columns(*_NEEDED, *_OPTIONAL),
    "maintenance": ("maintenance type", "type"),
    "repair_hours": (),
    "logistics_hours": ("logistic hours",),
}
# Hours of repair and of logistics.
MAINTENANCE = {
    "full replacement": (70, 500),
    "partial replacement": (50, 160),
    "major repair": (10, 48),
    "minor repair": (3, 24),
    "inspection": (3, 8),
}


@np.errstate(over="ignore", invalid="ignore")  # the ranking refuses what overflows, by name
def ppl(
    worksheet: Any,
    *,
    records: Any = None,
    years: float | None = None,
    losses: Any = None,
    site: _site.Source = None,
    ties: str = "competition",
    **reading: Unpack[Reading],
) -> Ranking:
    """Return a `Ranking` by probable profit loss (PPL): failure rate × non-detection × loss.

    The failure rate is per year, so the score is money per year. Non-detection is the probability
    that a fault is not caught in time.

    Args:
        worksheet: A file's path, a data frame, a dict of columns, a list of dicts, or a list of
            rows under a row of headers.
        records: A table of `failures` and of the units `at_risk`, from which the rates are
            estimated by the method of Nelson and Aalen. It takes the same forms as `worksheet`.
        years: The number of years that the records span.
        losses: A table with a row for each failure mode and type of maintenance, from which the
            losses are worked out with the site's figures.
        site: The figures of the site, such as `power_kw`, as a dict or as the path of a TOML file.
            A column of the same name overrides a figure.
        ties: "competition" ranks equal scores as 1, 2, 2, 4, and "dense" as 1, 2, 2, 3.
        **reading: `sheet`, `encoding`, `decimal` and `columns` say how to read the worksheet, as
            they do in `topevent.load`. An example is `columns={"item": "Part"}`.
    """
    if (records is None) != (years is None):
        raise InputError("--records and --years, the time that they span, go together")
    figures = _site.load(site)
    if figures and losses is None:
        raise InputError("the site counts only with a table of --losses; give one, or omit it")
    sheet = ws.open_sheet(worksheet, COLUMNS, reading, others=("records", "losses"))
    used = ["non_detection"]
    if records is None:
        ws.yearly(sheet, "failure_rate")
        rate = amounts(sheet, "failure_rate", instead="--records")
        used.append("failure_rate")
    else:
        if not (span := ws.number("years", years)):
            raise InputError("years must be above 0")
        table = ws.open_sheet(records, RECORDS, reading, "records")
        failures, units = amounts(table, "failures"), amounts(table, "at_risk")
        ws.refuse(table, units == 0, "at_risk", "at least one unit must be at risk")
        rate = _summed(table, failures / units, sheet) / span
        _leftovers.account(table, (ws.name_key(table), "mode"), carried=False, table="records")
    if losses is None:
        loss = amounts(sheet, "loss", instead="--losses")
        used.append("loss")
    else:
        table = ws.open_sheet(losses, LOSSES, reading, "losses")
        at = _site.figures(table, figures, _NEEDED, _OPTIONAL)
        repair, logistics = _hours(table)
        direct = amounts(table, "part_cost") + at["vessel_cost"] + at["fuel_cost"]
        idle = _site.hourly_loss(at) * (repair + at["weather_hours"] + logistics)
        loss = _summed(table, at["hourly_wage"] * repair + direct + idle, sheet)
        _leftovers.account(
            table, (ws.name_key(table), "mode", "maintenance"), carried=False, table="losses"
        )
    unseen = ws.non_detection(sheet)
    found = {"failure_rate": rate, "non_detection": unseen, "loss": loss}
    return from_sheet("ppl", "PPL", sheet, rate * unseen * loss, found, used, ties)


def _hours(table: Sheet) -> list[Array]:
    """Repair and logistics hours: a row's own, else those of its maintenance type."""
    keys = ("repair_hours", "logistics_hours")
    if "maintenance" not in table:
        return [amounts(table, key, instead="a column of maintenance types") for key in keys]
    known = {word: h for name, h in MAINTENANCE.items() for word in (name, name.split()[0])}
    usual = np.array([known.get(folded(t), (np.nan,) * 2) for t in table.texts("maintenance")])
    found = []
    for key, hours in zip(keys, usual.T, strict=True):
        own = table.numbers(key, 0, optional=True) if key in table else hours
        found.append(np.where(np.isnan(own), hours, own).astype(float))
        message = f"give {key}, or one of the types {', '.join(MAINTENANCE)}"
        ws.refuse(table, np.isnan(found[-1]), "maintenance", message)
    return found


def _summed(table: Sheet, values: Array, sheet: Sheet) -> Array:
    """The sum of a side table's `values` for each of the worksheet's items."""
    items, key = ws.names(sheet), ws.name_key(sheet)
    rows: dict[str, int] = {}
    for row, item in enumerate(items):
        if rows.setdefault(folded(item), row) != row:
            raise sheet.error(row, key, f"{item!r} has a row already; give each item one row")
    own = ws.names(table)
    owners = np.array([rows.get(folded(item), -1) for item in own])
    row = int(owners.argmin())
    if owners[row] < 0:
        hint = suggest(own[row], items, "Add it there")
        raise table.error(row, ws.name_key(table), f"{own[row]!r} is not in {sheet.name}. {hint}")
    absent = np.bincount(owners, minlength=len(items)) == 0
    ws.refuse(sheet, absent, key, f"the item is not in {table.name}; add a row, even one of zeros")
    return np.bincount(owners, values, len(items)).astype(float)

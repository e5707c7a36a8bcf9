"""The cost priority number of Shafiee and Dinmohammadi: occurrence × cost × non-detection."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from .._api.model import Model
from .._base.errors import InputError
from .._base.messages import suggest
from .._sheets import Sheet
from . import _site, _tree
from . import _worksheet as ws
from ._ranking import Ranking, from_sheet
from ._worksheet import Array, Columns, Reading, amounts, folded

_NEEDED = (*_site.PRODUCTION, "distance_km", "cost_per_km", "day_rate")
_OPTIONAL = ("service_cost", "days_per_km", "setup_days", "lead_days")

COLUMNS: Columns = {
    **ws.ITEMS,
    **ws.RATE,
    **ws.DETECTION,
    **ws.PART,
    **_site.columns(*_NEEDED, *_OPTIONAL),
    "occurrence": ("O", "occ", "probability of occurrence"),
    "cost": ("C", "failure cost", "cost of failure", "cost consequence"),
    "vulnerability": ("failure vulnerability",),
    "technicians": ("crew", "number of technicians"),
    "repair_days": ("days to repair",),
    "event": ("basic event",),
}


@np.errstate(over="ignore", invalid="ignore")  # the ranking refuses what overflows, by name
def cpn(
    worksheet: Any,
    *,
    site: _site.Source = None,
    improve: Mapping[str, float] | None = None,
    model: Model | str | os.PathLike[str] | None = None,
    top: str | None = None,
    horizon: float | None = None,
    ties: str = "competition",
    **reading: Unpack[Reading],
) -> Ranking:
    """Return a `Ranking` by cost priority number (CPN): occurrence × cost × non-detection.

    Occurrence is the item's share of all failures, and non-detection is the probability that a
    fault is not caught in time. The score is in the currency of the costs. Each factor is either a
    column of the worksheet, or is worked out from raw data.

    Args:
        worksheet: A file's path, a data frame, a dict of columns, a list of dicts, or a list of
            rows under a row of headers.
        site: The figures of the site, such as `power_kw`, as a dict or as the path of a TOML file.
            A column of the same name overrides a figure.
        improve: A dict that gives groups or items a fraction by which detection improves. For
            example, `{"A": 0.1}` adds the yearly `saving` from 10% better detection of group A to
            the columns and the summary.
        model: A fault tree, as a `topevent.Model` or a path. Occurrence is then each event's share
            of the failures of the top, so that redundancy counts.
        top: The name of the top gate in that model.
        horizon: The time up to which the top's failures count. The default is the mission time.
        ties: "competition" ranks equal scores as 1, 2, 2, 4, and "dense" as 1, 2, 2, 3.
        **reading: `sheet`, `encoding`, `decimal` and `columns` say how to read the worksheet, as
            they do in `topevent.load`. An example is `columns={"item": "Part"}`.
    """
    figures = _site.load(site)
    sheet = ws.open_sheet(worksheet, COLUMNS, reading)
    summary: dict[str, Any] = {}
    bounds: dict[str, Array] = {}
    if model is not None:
        sheet, occurrence, bounds, summary = _tree.occurrence(sheet, model, top, horizon)
    elif top is not None or horizon is not None:
        raise InputError("a top event and a horizon need a fault tree: give --model")
    else:
        occurrence = _occurrence(sheet)
    if "cost" in sheet or "part_cost" not in sheet:
        parts = {}
        cost = amounts(sheet, "cost", instead="part_cost, technicians and repair_days")
        if figures:
            raise InputError(f"{sheet.name} gives each cost, so the site would not count; omit it")
    else:
        parts = _cost_parts(sheet, figures)
        cost = np.sum(list(parts.values()), axis=0)
    unseen = ws.non_detection(sheet)
    scores = occurrence * cost * unseen
    found = {"occurrence": occurrence, **bounds, "cost": cost, "non_detection": unseen, **parts}
    if (vulnerability := _vulnerability(sheet, unseen)) is not None:
        found |= {"vulnerability": vulnerability, "annual_cpn": vulnerability * scores}
        summary["annual_total"] = float(found["annual_cpn"].sum())
    # The worksheet's own occurrence stays in view beside the tree's.
    used = [key for key in found if key in COLUMNS and (key != "occurrence" or model is None)]
    ranking = from_sheet("cpn", "CPN", sheet, scores, found, used, ties, summary)
    return ranking if improve is None else _improved(ranking, improve)


def _occurrence(sheet: Sheet) -> Array:
    for key in ("failure_rate", "failures"):
        if "occurrence" not in sheet and key in sheet:
            rates = amounts(sheet, key)
            if not rates.any():
                raise sheet.error(0, key, "the whole column is 0, so no item has a share of it")
            return rates / float(rates.sum())
    return amounts(sheet, "occurrence", 1, "failure rates, or a fault tree with --model")


def _cost_parts(sheet: Sheet, site: Mapping[str, float]) -> dict[str, Array]:
    at = _site.figures(sheet, site, _NEEDED, _OPTIONAL)
    travel = at["distance_km"] * at["days_per_km"]
    work = at["setup_days"] + amounts(sheet, "repair_days")
    return {
        "part_cost": amounts(sheet, "part_cost"),
        "service_cost": at["service_cost"],
        "transport_cost": 2 * at["distance_km"] * at["cost_per_km"],
        "labour_cost": amounts(sheet, "technicians") * at["day_rate"] * (2 * travel + work),
        "production_loss": (at["lead_days"] + travel + work) * 24 * _site.hourly_loss(at),
    }


def _vulnerability(sheet: Sheet, unseen: Array) -> Array | None:
    """Failures and caught faults a year."""
    if "vulnerability" in sheet:
        return amounts(sheet, "vulnerability")
    if "failure_rate" not in sheet:
        return None
    ws.yearly(sheet, "failure_rate")
    rates = amounts(sheet, "failure_rate")
    message = "the item fails, yet its non-detection is 0, which says that every fault is caught"
    ws.refuse(sheet, (unseen == 0) & (rates > 0), "failure_rate", message)
    return rates / np.where(unseen == 0, 1, unseen)


def _improved(ranking: Ranking, improve: Mapping[str, float]) -> Ranking:
    if not isinstance(improve, Mapping):
        raise InputError(f"improve maps groups or items to fractions, as {{'A': 0.1}}: {improve!r}")
    if "annual_total" not in ranking.summary:
        raise InputError("a yearly saving needs a column of vulnerability or failure_rate")
    items = np.array([folded(item) for item in ranking.items], dtype=object)
    groups = np.array([group.lower() for group in ranking.groups])
    by_group, by_item = np.zeros(len(ranking)), np.full(len(ranking), np.nan)
    for target, value in improve.items():
        fraction = ws.number(f"the improvement of {target!r}", value, 1)
        name = folded(str(target))
        own = items == name
        if name in ("a", "b", "c") and own.any():
            raise InputError(
                f"{target!r} is an item and a group: write 'item {target}' or 'group {target}'"
            )
        if not own.any():
            own = items == name.removeprefix("item ")
        if own.any():
            by_item[own] = fraction
        elif (group := name.removeprefix("group ")) in ("a", "b", "c"):
            by_group[groups == group] = fraction
        else:
            hint = suggest(str(target), ranking.items, "The groups are A, B and C")
            raise InputError(f"there is no item or group {target!r} to improve. {hint}")
    saving = np.where(np.isnan(by_item), by_group, by_item) * ranking.columns["annual_cpn"]
    total, annual = float(saving.sum()), ranking.summary["annual_total"]
    columns = {name: ranking.columns[name] for name in ranking._computed} | {"saving": saving}
    for name in list(ranking.columns)[len(ranking._computed) :]:
        columns["saving (worksheet)" if name == "saving" else name] = ranking.columns[name]
    share = total / annual if annual else np.nan
    return dataclasses.replace(
        ranking,
        columns=columns,
        summary={**ranking.summary, "saving": total, "saving_share": share},
        _computed=(*ranking._computed, "saving"),
    )

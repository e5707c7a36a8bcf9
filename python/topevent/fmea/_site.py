"""A site's figures, from a TOML file or a mapping. A column of the same name overrides one."""

from __future__ import annotations

import math
import os
import re
import tomllib
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.errors import InputError, InputWarning
from .._base.input import contents
from .._base.messages import error_at
from .._sheets import Sheet
from .._sheets.text import decode
from ._worksheet import Array, Columns, brief, number

Source = Mapping[str, float] | str | os.PathLike[str] | None

VERSION = 1
_MAX_BYTES = 1_000_000
_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = re.compile(rf"(?:^|[{{,])[ \t\[]*+(?:{_PART}\.){{100}}", re.MULTILINE)

# Each name holds its unit, as a slip between kW and MW would pass unseen.
KEYS = (
    "power_kw",
    "capacity_factor",
    "price_per_kwh",
    "distance_km",
    "cost_per_km",
    "days_per_km",
    "day_rate",
    "setup_days",
    "lead_days",
    "service_cost",
    "hourly_wage",
    "vessel_cost",
    "fuel_cost",
    "weather_hours",
)
PRODUCTION = KEYS[:3]


def columns(*keys: str) -> Columns:
    return dict.fromkeys((*PRODUCTION, *keys), ())


def load(source: Source) -> dict[str, float]:
    where = "site"
    if isinstance(source, str | os.PathLike):
        where = os.fspath(source)
        try:
            source = _parsed(decode(contents(where, _MAX_BYTES), where, None), where)
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"cannot read {where}: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{where}: not TOML: {error}") from None
    if source is None:
        return {}
    if not isinstance(source, Mapping):
        raise InputError(f"site must be a TOML file or a mapping, not {source!r}")
    source = dict(source)
    version = source.pop("version", VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"{where}: version must be a whole number such as 1, not {brief(version)}")
    if version > VERSION:
        raise InputError(
            f"{where} is of version {brief(version)}, and this topevent reads up to version "
            f"{VERSION}. Upgrade topevent"
        )
    for key in source:
        if key not in KEYS:
            raise InputError(f"{where}: {key!r} is no site figure; choose from {', '.join(KEYS)}")
    return {key: number(f"{where}: {key}", value, _high(key)) for key, value in source.items()}


def _parsed(text: str, where: str) -> dict[str, Any]:
    # The parser takes quadratic time and memory for the parts of a key.
    if key := _LONG_KEY.search(text):
        line = text.count("\n", 0, key.start()) + 1
        raise error_at((where, line), "a site figure has a name with no dots, such as power_kw")
    return tomllib.loads(text)


def figures(
    sheet: Sheet, site: Mapping[str, float], needed: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Array]:
    """Each figure for each row. An `optional` one given nowhere is 0, with a warning."""
    if absent := [key for key in needed if key not in sheet and key not in site]:
        raise InputError(
            f"{sheet.name}: the costs need {', '.join(absent)}. "
            "Give each in the --site file, with --set KEY=VALUE or as a column"
        )
    if absent := [key for key in optional if key not in sheet and key not in site]:
        message = f"{sheet.name}: taken as 0, as no column or site gives them: {', '.join(absent)}"
        warnings.warn(message, InputWarning, stacklevel=4)
    found = {}
    for key in (*needed, *optional):
        found[key] = np.full(len(sheet), site.get(key, 0.0))
        if key in sheet:
            own = sheet.numbers(key, 0, _high(key), optional=key in site)
            found[key] = np.where(np.isnan(own), found[key], own)
    return found


def hourly_loss(found: Mapping[str, Array]) -> Array:
    """The worth of an hour's production."""
    return found["power_kw"] * found["capacity_factor"] * found["price_per_kwh"]


def _high(key: str) -> float:
    return 1 if key == "capacity_factor" else math.inf

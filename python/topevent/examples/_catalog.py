"""The bundled examples: one file in this folder and one line in the table each."""

from __future__ import annotations

from importlib import resources
from typing import NamedTuple


class Example(NamedTuple):
    file: str
    summary: str


CATALOG = {
    "cooling-water": Example("cooling-water.xml", "Two pump trains that share a power supply"),
    "overpressure": Example("overpressure.xml", "A 2-of-3 pressure trip, backed by a relief valve"),
}


def content(name: str) -> str:
    return resources.files(__package__).joinpath(CATALOG[name].file).read_text(encoding="utf-8")

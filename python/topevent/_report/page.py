"""Fill the templates with what a report says."""

from __future__ import annotations

import base64
import hashlib
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import jinja2

from .._base.version import __version__
from . import assumptions, explorer, figures, findings, inputs, plant_findings, words
from .event_trees import event_trees
from .parts import TITLES
from .plant_forest import Merged
from .top_forest import forest_of

if TYPE_CHECKING:
    from .._model.graph import Graph
    from .forest import Forest
    from .parts import Parts
    from .plant import PlantParts
    from .record import Record
    from .top import Top

MOST_ROWS = 5000  # of a table of results. A table of inputs is always whole.
_SCRIPTS = "forest.js", "outline.js", "view.js", "explorer.js", "tables.js", "page.js"


def top_page(top: Top, record: Record, model: Graph | None, paths: list[str]) -> str:
    """`model` was read from `paths`. It is None for a diagram, which keeps few source lines."""
    charts = figures.charts(top)
    forest = forest_of(top, model)
    given = inputs.of_top(top, forest, model, paths)
    sheets, has_more_sheets = figures.sheets(top)
    return _page(
        "top.html",
        top,
        forest,
        record,
        top=top,
        findings=findings.findings(top),
        charts=charts,
        sheets=sheets,
        has_more_sheets=has_more_sheets,
        gates=explorer.gates(forest, set()),
        order=findings.ranked(top)[:MOST_ROWS],
        leading=findings.leading_measure(top),
        inputs=given,
        assumptions=assumptions.of_top(top, forest.graph, given, model),
    )


def plant_page(plant: PlantParts, record: Record) -> str:
    merged = Merged(plant)
    given = inputs.of_plant(merged)
    return _page(
        "plant.html",
        plant,
        merged.forest,
        record,
        merged=merged,
        findings=plant_findings.findings(plant),
        charts=figures.charts(plant),
        event_trees=event_trees(plant),
        gates=explorer.gates(merged.forest, {*merged.sequences.values(), *merged.terms.values()}),
        inputs=given,
        assumptions=assumptions.of_plant(plant, merged.graph, given),
    )


def _page(template: str, parts: Parts, forest: Forest, record: Record, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_text),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    for each in words.number, words.amount, words.percent, words.counted, findings.sentence:
        environment.filters[each.__name__] = each
    script = '"use strict";\n' + "".join(map(_text, _SCRIPTS))
    text = environment.get_template(template).render(
        values,
        parts=parts,
        labels=parts.labels,
        record=record,
        forest=forest,
        model=explorer.data(forest),
        titles=TITLES,
        most_rows=MOST_ROWS,
        worksheet=_worksheet(parts),
        version=__version__,
        style=_text("page.css") + _text("explorer.css") + _text("print.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return text.encode(errors="backslashreplace").decode()  # a file's name may not be UTF-8


def _worksheet(parts: Parts) -> list[tuple[Any, ...]]:
    if (ranking := parts.fmea) is None:
        return []
    columns = ranking.ranks, ranking._labels(), ranking.scores, ranking.shares, ranking.groups
    return list(zip(*(column[:MOST_ROWS] for column in columns), strict=True))


def _text(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")

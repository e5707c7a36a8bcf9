"""The report's pictures, as data addresses. In an image, nothing can run or reach the page.

A chart is drawn only where it says something: no flat lines, and no ranking of equals.
"""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._pictures import figure
from .findings import leading_measure
from .top import Top

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._laws.samples import Array
    from .parts import Parts
    from .plant import PlantParts

Wanted = dict[str, tuple[str, Callable[[], "Axes | None"]]]  # by key: what it shows, and its maker
MOST_SHEETS = 40  # of the drawn tree
_UNSEEN = 0.01  # A chart does not show a change of less than this part of its highest value.
_LINES = 6
_PLANT_SAMPLES = 201  # Each sweeps every diagram of the study.


def charts(parts: Top | PlantParts) -> dict[str, str | None]:
    wanted = _of_top(parts) if isinstance(parts, Top) else _of_plant(parts)
    if parts.fmea is not None:
        wanted["fmea"] = "the FMEA ranking", parts.fmea.plot
    return {key: _attempt(parts, what, draw) for key, (what, draw) in wanted.items()}


def _attempt(parts: Parts, what: str, draw: Callable[[], Axes | None]) -> str | None:
    return parts.attempt(f"The picture of {what}", lambda: _drawn(draw()))


def _of_top(top: Top) -> Wanted:
    diagram, horizon = top.diagram, top.horizon
    if horizon is None:
        return {}

    def probability() -> Axes | None:
        from .._pictures import curves

        horizons = {diagram.top: horizon, **top.drawn_subsystems()}
        return _unless_flat(curves.probability(horizons, limit=top.limit), 0)

    def events() -> Axes | None:
        from .._pictures import curves

        return _unless_flat(curves.events(horizon))

    def importance() -> Axes | None:
        # Not Birnbaum, whose lines for the inputs of an OR lie on top of each other.
        found = diagram.importance(top.times, threads=top.threads)
        return _unless_flat(found.plot(measure="criticality", count=_LINES))

    wanted: Wanted = {}
    if not top.is_steady:
        wanted["probability"] = "probability", probability
        if len(diagram.events) > 1:
            wanted["events"] = "the events' probabilities", events
            wanted["importance"] = "importance over time", importance
    if _varies(np.sort(top.measures.get("birnbaum", np.zeros(1)))[-15:]):
        wanted["ranking"] = "the ranking", lambda: diagram.importance(top.moment).plot()
    if top.plan and top.plan.visits:
        wanted["plan"] = "the plan", top.plan.plot
    return wanted


def _of_plant(parts: PlantParts) -> Wanted:
    def total() -> Axes | None:
        from .._pictures import curves

        times = parts.times[
            np.unique(np.linspace(0, len(parts.times) - 1, _PLANT_SAMPLES).astype(int))
        ]
        terms, plant = parts.terms_at(times), parts.study._plant
        lines = {"Total": terms[1][:, parts.counted].sum(axis=1)}
        for name in list(filter(None, parts.initiators))[
            : _LINES if len(parts.initiators) > 1 else 0
        ]:
            own = [term for term in parts.counted if plant.terms[term].initiator == name]
            lines[f"after {name}"] = terms[1][:, own].sum(axis=1)
        return _unless_flat(curves.frequencies(times, lines))

    return {} if parts.is_steady else {"total": ("the total over time", total)}


def _unless_flat(axes: Axes, least: float = _UNSEEN) -> Axes | None:
    lines = (np.asarray(line.get_ydata(), float) for line in axes.lines)
    return axes if any(_varies(values, least) for values in lines) else None


def _varies(values: Array, least: float = _UNSEEN) -> bool:
    values = values[np.isfinite(values)]
    return bool(values.size and np.ptp(values) > max(least, 1e-9) * np.abs(values).max())


def sheets(top: Top) -> tuple[list[tuple[str, str]], bool]:
    """The first sheets of the drawn tree, each with its title, and whether there are more."""
    from .._pictures.tree import pages

    drawn = top.attempt(
        "The drawing of the tree",
        lambda: pages(top.diagram, top.moment, leading_measure(top), MOST_SHEETS + 1),
    )
    found = [(title, _address(svg.encode(errors="replace"))) for title, svg in drawn or ()]
    return found[:MOST_SHEETS], len(found) > MOST_SHEETS


def _drawn(axes: Axes | None) -> str | None:
    if axes is None:
        return None
    file = io.BytesIO()
    figure.write(axes.figure.figure, file, "svg")
    return _address(file.getvalue())


def _address(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

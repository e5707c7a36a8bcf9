"""Probabilities over time: of gates, against a limit, and of basic events."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._base.errors import InputError
from .._base.messages import no_event
from . import axes, figure
from .text import quantity, short, titled, wrapped

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from .._analysis.horizon import BaseHorizon
    from .._laws.samples import Array

EVENTS = 7  # drawn where none are named: one for each colour
_RED = "#b2182b"


def probability(
    horizons: Mapping[str, BaseHorizon],
    ax: Axes | None = None,
    *,
    limit: float | None = None,
    marks: Iterable[float] = (),
) -> Axes:
    """A line for each horizon. `marks` are the times of visits.

    The limit is drawn with the time at which the first horizon reaches it.
    """
    first = next(iter(horizons.values()))
    reached = None if limit is None else first.first_time(limit)
    curves = [horizon.curve() for horizon in horizons.values()]
    names = [titled(horizon.diagram, name) for name, horizon in horizons.items()]
    if len(names) == 1:  # The title has the label.
        names = [short(next(iter(horizons)))]
    what = quantity(*(horizon.diagram for horizon in horizons.values()))
    peaks = [values.max() for _, values in curves]
    with figure.style():
        ax = axes.for_lines(ax, len(curves))
        handles: list[Artist] = []
        for number, curve in enumerate(curves):
            pen = axes.pen(number)
            if not number:
                pen.update(lw=2.0, zorder=3)
            handles += ax.plot(*curve, **pen, label=names[number])
        if limit is not None:
            handles.append(ax.axhline(limit, color=_RED, lw=0.9))
            names.append(f"limit {limit:g}")
            peaks.append(limit)
        if limit is not None and reached is not None:
            handles += ax.plot(reached, limit, "o", color=_RED, ms=5, zorder=4, clip_on=False)
            names.append(f"reached at {reached:.6g}")
        if visits := list(marks):
            foot = ax.get_xaxis_transform()
            handles += ax.plot(
                visits, [0.015] * len(visits), "^", color="0.2", ms=4, transform=foot
            )
            names.append("visit")
        ax.margins(x=0)
        ax.set(xlabel="Time", ylabel=what + axes.scale(ax, np.array(peaks)))
        title = f"{what} of {titled(first.diagram, first.diagram.top, 62)}"
        ax.set_title("\n".join(wrapped(title, 39, 2)))
        if len({horizon.diagram.top for horizon in horizons.values()}) > 1:
            ax.set_title(f"{what} over time")
        if len(handles) > 1:
            axes.legend(ax, handles, names)
    return ax


def events(
    horizon: BaseHorizon, ax: Axes | None = None, *, events: str | Iterable[str] | None = None
) -> Axes:
    """A line for each of `events`: by default, those that are most probable on average."""
    diagram = horizon.diagram
    chosen = None if events is None else _numbers(events, diagram.events, diagram.top)
    times = horizon.curve()[0]
    samples = diagram._samples(times, None)
    length = 1 + 2_000_000 // (1 + len(diagram.events))
    title = "Probability of basic events"
    # Inside a module, an event's own law is not the probability that it has failed.
    inner = diagram._tree.dynamics.inner if diagram._tree.dynamics else frozenset()
    if chosen is None:
        even = diagram._samples(np.linspace(horizon.start, horizon.stop, 257), None)
        sums = sum(diagram._sweep(b, ["failed"], None)[0].sum(axis=0) for b in even.blocks(length))
        order = np.argsort(-np.asarray(sums), kind="stable").tolist()
        order = [event for event in order if diagram.events[event] not in inner]
        chosen = order[:EVENTS]
        if len(chosen) < len(order):
            title = f"The {len(chosen)} most probable of {len(order):,} basic events"
    values = np.concatenate(
        [diagram._sweep(block, ["failed"], None)[0][:, chosen] for block in samples.blocks(length)]
    )
    names = [
        titled(diagram, name) + " (if always active)" * (name in inner)
        for name in map(diagram.events.__getitem__, chosen)
    ]
    with figure.style():
        ax = axes.for_lines(ax, len(chosen))
        lines = [
            ax.plot(times, values[:, i], **axes.pen(i), label=name)[0]
            for i, name in enumerate(names)
        ]
        ax.margins(x=0)
        ax.set(xlabel="Time", ylabel="Probability" + axes.scale(ax, values.max(axis=0)))
        ax.set_title(f"{title} under {short(diagram.top, 12)}")
        axes.legend(ax, lines, names)
    return ax


def frequencies(times: Array, lines: Mapping[str, Array]) -> Axes:
    """A study's total, which is the first line, and some of its parts."""
    names = list(map(short, lines))
    with figure.style():
        ax = axes.for_lines(None, len(lines))
        handles = [ax.plot(times, y, **axes.pen(i))[0] for i, y in enumerate(lines.values())]
        handles[0].set(lw=2.0, zorder=3)
        ax.margins(x=0)
        peaks = np.array([values.max() for values in lines.values()])
        ax.set(xlabel="Time", ylabel="Frequency" + axes.scale(ax, peaks))
        ax.set_title("Total frequency over time")
        if len(handles) > 1:
            axes.legend(ax, handles, names)
    return ax


def _numbers(wanted: str | Iterable[str], events: tuple[str, ...], top: str) -> list[int]:
    names = [wanted] if isinstance(wanted, str) or not isinstance(wanted, Iterable) else [*wanted]
    if not names:
        raise InputError("events is empty. Name some, or leave it out for the most probable.")
    for name in names:
        if name not in events:
            raise InputError(no_event(name, top, events, "Give an event's name."))
    return [events.index(name) for name in names]

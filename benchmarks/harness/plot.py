"""Each tree's time, ours against SCRAM's."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from .rows import Row

NAMED = 5


def draw(rows: Sequence[Row], path: Path) -> None:
    ours, theirs = [row.ours for row in rows], [row.against for row in rows]
    left, right = min(theirs) / 2, max(theirs) * 4
    bottom, top = min(ours) / 2, max(ours) * 4
    figure = Figure(figsize=(7, 5), dpi=130, layout="constrained")
    axes = figure.subplots()
    for factor, style in (1, "-"), (10, "--"), (100, ":"):
        label = f"{factor} times faster" if factor > 1 else "the same time"
        line = [left / factor, right / factor]
        axes.plot([left, right], line, style, color="0.5", linewidth=1, label=label)
    axes.scatter(theirs, ours, s=24, zorder=3, label="one tree")
    axes.set(xscale="log", yscale="log", xlim=(left, right), ylim=(bottom, top))
    axes.set(xlabel="SCRAM, whole process", ylabel="topevent, load + compile + probability")
    axes.set_title(f"One exact probability, on {len(rows)} Aralia trees")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(FuncFormatter(_duration))
        axis.set_minor_formatter("")
    axes.grid(color="0.92")
    axes.legend(loc="upper left")
    taken = []
    for row in sorted(rows, key=lambda row: -row.against)[:NAMED]:
        point = (row.against, row.ours)
        name = axes.annotate(row.what, point, (5, -3), textcoords="offset points", fontsize=8)
        figure.draw_without_rendering()
        if name.get_window_extent().count_overlaps(taken):
            name.remove()
        else:
            taken.append(name.get_window_extent())
    figure.savefig(path)


def _duration(seconds: float, _position: int) -> str:
    return f"{seconds:g} s" if seconds >= 1 else f"{seconds * 1e3:g} ms"

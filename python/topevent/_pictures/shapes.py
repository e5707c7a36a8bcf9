"""A drawing as outlines and text, and that as SVG. Units are pixels, and y runs down."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

INK = "#222222"


class Outline(NamedTuple):
    """A path: `steps` has SVG's letters M, L, Q, C and Z, and `points` their x and y in turn."""

    steps: str
    points: Sequence[float]
    fill: str = "none"
    hint: str = ""  # shown under the pointer, where the format can


class Words(NamedTuple):
    """One line of text, placed by its baseline."""

    x: float
    y: float
    text: str
    size: float = 10.0
    bold: bool = False
    centred: bool = True


class Drawing(NamedTuple):
    title: str
    width: float
    height: float
    shapes: list[Outline | Words]


POINTS_OF = {"M": 1, "L": 1, "Q": 2, "C": 3, "Z": 0}


def line(*points: float) -> Outline:
    return Outline("M" + "L" * (len(points) // 2 - 1), points)


def box(x: float, y: float, width: float, height: float, fill: str, hint: str = "") -> Outline:
    return Outline("MLLLZ", (x, y, x + width, y, x + width, y + height, x, y + height), fill, hint)


def placed(steps: str, points: Sequence[float], x: float, y: float, fill: str = "none") -> Outline:
    """An outline that is given about the origin, moved to (x, y)."""
    return Outline(steps, [value + (y if i % 2 else x) for i, value in enumerate(points)], fill)


def circle(x: float, y: float, r: float, fill: str) -> Outline:
    k = 0.5523 * r  # Four cubic arcs with these handles are a circle to 3 parts in 10,000.
    half = (r, k, k, r, 0, r, -k, r, -r, k, -r, 0)
    return placed("MCCCCZ", (r, 0, *half, *(-value for value in half)), x, y, fill)


def svg(drawings: Sequence[Drawing]) -> str:
    """The drawings, one under another. With no ids or style sheet, it can stand in any page."""
    width, height = max(d.width for d in drawings), sum(d.height for d in drawings)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:.0f}" '
        f'viewBox="0 0 {width:g} {height:.0f}" role="img" aria-label="{escape(drawings[0].title)}" '
        'font-family="DejaVu Sans, Verdana, sans-serif" font-size="10" text-anchor="middle">'
        '<rect width="100%" height="100%" fill="#ffffff"/>'
    ]
    top = 0.0
    for drawing in drawings:
        parts.append(f'<g transform="translate(0 {top:.0f})">{elements(drawing.shapes)}</g>')
        top += drawing.height
    return "".join(parts) + "</svg>"


def elements(shapes: Sequence[Outline | Words]) -> str:
    """The shapes as SVG, with the words over the outlines."""
    outlines = "".join(_path(shape) for shape in shapes if isinstance(shape, Outline))
    words = "".join(_text(shape) for shape in shapes if isinstance(shape, Words))
    return f'<g stroke="{INK}">{outlines}</g><g fill="{INK}" pointer-events="none">{words}</g>'


def _path(shape: Outline) -> str:
    form = "".join(step + " ".join(["%.5g"] * 2 * POINTS_OF[step]) for step in shape.steps)
    end = f"><title>{escape(shape.hint)}</title></path>" if shape.hint else "/>"
    return f'<path d="{form % tuple(shape.points)}" fill="{shape.fill}"{end}'


def _text(shape: Words) -> str:
    options = (
        f' font-size="{shape.size:g}"' * (shape.size != 10)
        + ' font-weight="bold"' * shape.bold
        + ' text-anchor="start"' * (not shape.centred)
    )
    return f'<text x="{shape.x:.5g}" y="{shape.y:.5g}"{options}>{escape(shape.text)}</text>'

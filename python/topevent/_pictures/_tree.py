"""The fault tree as it was written, on as many sheets as it needs."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, BinaryIO

from .. import _figure
from .._errors import InputWarning
from ._layout import Sheet
from ._shading import Shading
from ._shapes import Drawing, svg
from ._split import Split

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._diagram import Diagram


def drawings(diagram: Diagram, time: float | None, measure: str | None) -> Iterator[Drawing]:
    """Each sheet, laid out when it is asked for. The first holds the top."""
    split, shading = Split(diagram._tree), Shading(diagram, time, measure)
    return (Sheet(split, shading, i + 1).drawing() for i in range(len(split.sheets)))


def draw(
    diagram: Diagram,
    ax: Axes | None = None,
    *,
    time: float | None = None,
    measure: str | None = "birnbaum",
) -> Axes:
    """The first sheet."""
    from ._canvas import paint

    return paint(next(drawings(diagram, time, measure)), ax)


def pages(
    diagram: Diagram,
    time: float | None = None,
    measure: str | None = "birnbaum",
    most: int | None = None,
) -> list[tuple[str, str]]:
    """The title (plain text) and the SVG of each sheet, or of the first `most`."""
    return [(d.title, svg([d])) for d in islice(drawings(diagram, time, measure), most)]


def write(
    file: BinaryIO, form: str, diagrams: Sequence[Diagram], time: float | None, measure: str | None
) -> None:
    """A PDF has a page a sheet, an SVG has one under another, and a PNG has the first."""
    sheets = chain.from_iterable(drawings(diagram, time, measure) for diagram in diagrams)
    if form == "svg":
        file.write(svg(list(sheets)).encode())
        return
    from ._canvas import figure_of

    if form == "pdf":
        _figure.write_pages(map(figure_of, sheets), file)
        return
    _figure.write(figure_of(next(sheets)), file, form)
    if next(sheets, None):
        warnings.warn(
            "a PNG holds only the tree's first sheet. Save it as .pdf or .svg for them all.",
            InputWarning,
            stacklevel=2,
        )

"""The result of every method: items by falling score, with their shares, ranks and groups."""

from __future__ import annotations

import dataclasses
import html
import warnings
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, InputWarning
from .._base.messages import some
from .._sheets import Sheet
from . import _leftovers
from ._worksheet import Array, choice, name_key, names

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TIES = ("competition", "dense")
GROUP_ENDS = (0.7, 0.9)
CLOSE = 1e-12  # scores this near differ by rounding alone, as 0.1 * 3 and 0.3 do
NOTEBOOK_ROWS = 30


class Table:
    """Columns that a notebook shows, and pandas takes."""

    def _table(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """Return a pandas data frame with a row for each item."""
        return import_module("pandas").DataFrame(self._table())

    def _repr_html_(self) -> str:
        table = self._table()
        head = "".join(f"<th>{html.escape(title)}</th>" for title in table)
        columns = [cells(values[:NOTEBOOK_ROWS]) for values in table.values()]
        body = "".join(
            "<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>"
            for row in zip(*columns, strict=True)
        )
        more = len(table["item"]) - NOTEBOOK_ROWS
        return (
            f"<table><caption>{html.escape(repr(self))}</caption><tr>{head}</tr>{body}</table>"
            + (f"<p>and {more:,} more</p>" if more > 0 else "")
        )


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ranking(Table):
    """The items of a worksheet, sorted by falling score. Every method returns one.

    The tuples and arrays all have a value for each item, in the order of `items`. A residual row,
    such as "others", counts in the total but comes after the ranked rows. Rows that lack a rating
    come last. `len()` gives the number of items, and a notebook shows them as a table.

    Attributes:
        method: The name of the method: "rpn", "ap", "cpn", "ppl" or "expected-cost".
        items: The name of each item.
        scores: The score of each item. It is `nan` for a row that lacks a rating.
        shares: Each score divided by the total.
        ranks: The rank of each item, from 1. It is 0 for a residual or unrated row.
        groups: "A" up to and including the item that takes the cumulative share to 70%, "B"
            likewise to 90%, and "C" for the rest. It is "" for a row with no rank. For `ap`, the
            groups are the three priorities.
        total: The sum of the scores.
        columns: A dict of the columns from which the score was made, followed by the worksheet's
            other columns.
        summary: A dict of what the method found for the whole worksheet, such as `annual_total`.
    """

    method: str
    items: tuple[str, ...]
    scores: Array
    shares: Array
    ranks: NDArray[np.int64]
    groups: tuple[str, ...]
    total: float
    columns: Mapping[str, Any]
    summary: Mapping[str, Any]
    _title: str
    _computed: tuple[str, ...]
    _modes: Sequence[str] | None

    def plot(self, ax: Axes | None = None, *, count: int | None = 20) -> Axes:
        """Draw a Pareto chart of the scores and their cumulative share, and return the axes.

        For Action Priority, which has no shares, the chart shows the priorities.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            count: The number of leading items to draw, or None for all.
        """
        from ._plot import pareto, priorities

        if count is not None and not (isinstance(count, int) and count > 0):
            raise InputError(
                f"count must be a whole number above 0, or None for all, not {count!r}"
            )
        rated = int(np.count_nonzero(~np.isnan(self.scores)))
        count = min(count or rated, rated)
        names, scores = list(self._labels()[:count]), self.scores[:count]
        groups = list(self.groups[:count])
        if self.method == "ap":
            return priorities(names, scores, groups, ax)
        if rest := rated - count:
            scores = np.append(scores, self.scores[count:rated].sum())
            names.append(f"({rest:,} more)")
            groups.append("")
        title = f"Items by {self._title}, total {cells(np.array([self.total]))[0]}"
        return pareto(names, scores, cells(scores), groups, GROUP_ENDS, title, ax)

    def __len__(self) -> int:
        return len(self.items)

    def __repr__(self) -> str:
        total = "" if np.isnan(self.total) else f", total {self.total:,.7g}"
        return f"<Ranking of {len(self):,} items by {self._title}{total}>"

    def _labels(self) -> list[str]:
        """Names that tell the failure modes of one item apart."""
        if self._modes is None:
            return list(self.items)
        return [f"{i}: {m}" if m else i for i, m in zip(self.items, self._modes, strict=True)]

    def _table(self) -> dict[str, Any]:
        return {
            "item": self.items,
            "score": self.scores,
            "share": self.shares,
            "rank": [rank or None for rank in self.ranks.tolist()],
            "group": [group or None for group in self.groups],
            **self.columns,
        }


def from_sheet(
    method: str,
    title: str,
    sheet: Sheet,
    scores: Array,
    columns: Mapping[str, Any],
    used: Iterable[str],
    ties: str,
    summary: Mapping[str, Any] | None = None,
    *,
    unrated: NDArray[np.bool_] | None = None,
    rated: bool = False,
    tied: NDArray[np.intp] | None = None,
) -> Ranking:
    """Rank a worksheet's rows, and carry along the columns that were not `used`.

    The scores may be `rated` by judgement alone. `tied` is the order of rows with equal scores.
    """
    key, items, summary = name_key(sheet), names(sheet), dict(summary or {})
    modes = sheet.texts("mode") if key != "mode" and "mode" in sheet else None
    if unrated is not None and unrated.any():
        rows = np.flatnonzero(unrated).tolist()
        labels = [f"{items[r]}: {modes[r]}" if modes and modes[r] else items[r] for r in rows]
        summary["unrated"] = labels
        message = f"a rating is missing, so these are listed last and unrated: {some(labels)}"
        warnings.warn(str(sheet.error(rows[0], None, message)), InputWarning, stacklevel=3)
    texts = [key, "mode", "residual", *["event"] * ("top" in summary)]
    if unused := _leftovers.account(sheet, texts, carried=True, rated=rated):
        summary["unused_columns"] = unused
    return ranked(
        method,
        title,
        items,
        scores,
        columns,
        ties,
        summary,
        residual=residuals(sheet),
        carried=sheet.others([k for k in (key, "residual", *used) if k in sheet]),
        modes=modes,
        unrated=unrated,
        tied=tied,
    )


def residuals(sheet: Sheet) -> NDArray[np.bool_]:
    if "residual" in sheet:
        return np.asarray(sheet.flags("residual"), dtype=bool)
    return np.zeros(len(sheet), dtype=bool)


def ranked(
    method: str,
    title: str,
    items: Sequence[str],
    scores: Array,
    columns: Mapping[str, Any],
    ties: str,
    summary: Mapping[str, Any],
    *,
    residual: NDArray[np.bool_],
    carried: Mapping[str, Any] | None = None,
    modes: Sequence[str] | None = None,
    unrated: NDArray[np.bool_] | None = None,
    tied: NDArray[np.intp] | None = None,
) -> Ranking:
    choice("ties", ties, TIES)
    if unrated is None:
        unrated = np.zeros(len(scores), dtype=np.bool_)
    total = float(scores[~unrated].sum())
    if not np.isfinite(total):
        worst = items[int(np.nan_to_num(scores, nan=np.inf).argmax())]
        raise InputError(f"the score of {worst!r} is too large to hold; check its figures")
    rows = np.arange(len(scores)) if tied is None else tied
    rows = rows[~(residual | unrated)[rows]]
    level = levels(scores[rows])
    by_level = np.argsort(level, kind="stable")
    level = level[by_level]
    last = np.flatnonzero(residual & ~unrated), np.flatnonzero(unrated)
    order = np.concatenate([rows[by_level], *last])
    ranks = np.zeros(len(order), dtype=np.int64)
    ranks[: len(rows)] = 1 + (level if ties == "dense" else np.searchsorted(level, level))
    scores = scores[order]
    shares = scores / total if total else np.full(len(scores), np.nan)
    group = np.searchsorted(GROUP_ENDS, np.cumsum(shares) - shares + CLOSE, side="right")
    group[scores == 0] = 2
    group[len(rows) :] = 3

    def sort(values: Any) -> Any:
        if isinstance(values, np.ndarray):
            return values[order]
        return tuple(np.fromiter(values, object, len(order))[order].tolist())

    table = {name: sort(values) for name, values in columns.items()}
    for name, values in (carried or {}).items():
        while name in table or name in ("item", "score", "share", "rank", "group"):
            name += " (worksheet)"
        table[name] = sort(values)
    return Ranking(
        method=method,
        items=sort(items),
        scores=scores,
        shares=shares,
        ranks=ranks,
        groups=tuple(map(("A", "B", "C", "").__getitem__, group.tolist())),
        total=total,
        columns=table,
        summary=dict(summary),
        _title=title,
        _computed=tuple(columns),
        _modes=None if modes is None else sort(modes),
    )


def levels(scores: Array) -> NDArray[np.int64]:
    """For each score, how many distinct scores are above it."""
    order = np.argsort(-scores)
    falling = scores[order]
    found = np.zeros(len(scores), dtype=np.int64)
    found[order[1:]] = np.cumsum(falling[1:] < falling[:-1] * (1 - CLOSE))
    return found


def cells(values: Any) -> list[str]:
    """A column as a person reads it: at least three digits, and the points in line."""
    if not (isinstance(values, np.ndarray) and values.dtype.kind == "f"):
        return ["" if value is None else str(value) for value in values]
    known = np.abs(values[np.isfinite(values) & (values != 0)])
    form = ",.0f"
    if len(known) and (known.min() < 1e-6 or known.max() >= 1e15):
        form = ".3e"
    elif (known % 1).any():
        form = f",.{max(0, 2 - int(np.floor(np.log10(known.min()))))}f"
    return ["" if value != value else format(value, form) for value in values.tolist()]

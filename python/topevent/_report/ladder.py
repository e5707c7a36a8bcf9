"""An event tree drawn as a table: a row for each path, and a column for each question.

A path's line is the lower border of its cells. It leaves the path above it at a fork, which is the
left border of one column's cells. So the drawing is real text, needs no script, and breaks across
pages as any table does.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

Turns = tuple[tuple[str, str], ...]  # each question, with its answer


@dataclass
class Cell:
    text: str = ""
    has_line: bool = False
    has_fork: bool = False
    span: int = 1


@dataclass
class _Node:
    column: int
    state: str = ""
    path: int | None = None  # that ends here
    children: dict[object, _Node] = field(default_factory=dict)


class Ladder:
    """`rows` has the cells of the paths in `order`. One more column than `columns` ends each."""

    def __init__(self, paths: Sequence[Turns]) -> None:
        self.columns = _columns(paths)
        self.order: list[int] = []
        root = _Node(-1)
        for number, turns in enumerate(paths):
            node = root
            for turn in turns:
                if turn not in node.children:
                    column = self.columns.index(turn[0], node.column + 1)
                    node.children[turn] = _Node(column, turn[1])
                node = node.children[turn]
            node.children[number] = _Node(-1, path=number)
        self._cells = [[Cell() for _ in range(len(self.columns) + 1)] for _ in paths]
        self._draw(root)
        self.rows = list(map(_merged, self._cells))

    def _draw(self, root: _Node) -> None:
        end = len(self.columns)
        # Each node, with the column of the fork that leads to it, and that fork's first row.
        waiting = [(root, 0, 0)]
        while waiting:
            node, fork, first = waiting.pop()
            row = len(self.order)
            for above in self._cells[first + 1 : row + 1]:
                above[fork].has_fork = True
            for cell in self._cells[row][fork:] if self._cells else ():
                cell.has_line = True
            if node.path is not None:
                self.order.append(node.path)
                continue
            if node.column >= 0:
                self._cells[row][node.column].text = node.state
            children = list(node.children.values())
            at = min((end if c.path is not None else c.column for c in children), default=end)
            waiting += ((child, at, row) for child in reversed(children))


def _columns(paths: Sequence[Turns]) -> list[str]:
    """A short list that has the questions of every path in their order. One may come twice."""
    asked = dict.fromkeys(tuple(name for name, _ in turns) for turns in paths)
    columns: list[str] = []
    for names in sorted(asked, key=len, reverse=True):
        rest = iter(columns)
        if not all(name in rest for name in names):
            edits = SequenceMatcher(None, columns, names, autojunk=False).get_opcodes()
            columns = [
                name
                for edit, a, b, c, d in edits
                for name in (*columns[a:b], *(names[c:d] if edit != "equal" else ()))
            ]
    used = set()
    for names in asked:
        at = -1
        for name in names:
            used.add(at := columns.index(name, at + 1))
    return [columns[at] for at in sorted(used)]


def _merged(cells: list[Cell]) -> list[Cell]:
    """Blank cells join their left neighbours, which keeps the page small."""
    kept = cells[:1]
    for cell in cells[1:]:
        last = kept[-1]
        if cell.text or last.text or cell.has_fork or cell.has_line != last.has_line:
            kept.append(cell)
        else:
            last.span += 1
    return kept

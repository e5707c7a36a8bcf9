"""A tree as a table, one row for each gate or event. docs/formats.md defines it."""

from __future__ import annotations

import io
import math
import re
from itertools import chain
from typing import TYPE_CHECKING

from .. import _sheets
from .._errors import InputError
from .._flat import Kind
from .._graph import EVENT, GATE, HOUSE, gate_problem
from .._laws import Constant, Exponential, Law, Linear, Periodic, Repairable, Weibull, checked
from .._messages import some, suggest
from .._sheets._header import fold
from ._table_cells import Parameters, names_in, unguarded

if TYPE_CHECKING:
    from ._draft import Draft

VERSION = 1

COLUMNS = {
    "name": ("name", "id", "node", "code", "tag"),
    "kind": ("kind", "type", "gate type", "node type"),
    "inputs": ("inputs", "input", "children", "arguments"),
    "law": ("law", "model", "distribution", "probability law"),
    "parameters": ("parameters", "parameter", "params", "value", "values"),
    "label": ("label", "description", "text"),
    "cost": ("cost", "costs", "renewal cost"),
}
# Each law, and how many of its parameters must be given.
LAWS: dict[str, tuple[type[Law], int]] = {
    "constant": (Constant, 1),
    "exponential": (Exponential, 1),
    "linear": (Linear, 1),
    "periodic": (Periodic, 2),
    "weibull": (Weibull, 2),
    "repairable": (Repairable, 2),
}
LAW_NAMES = {law: name for name, (law, _) in LAWS.items()}
GATES = {kind.name.lower(): kind for kind in Kind}
# The cells that a row of each kind may fill, besides its name and label.
KINDS = {
    "event": ("law", "parameters", "cost"),
    "house": ("parameters",),
    **dict.fromkeys(GATES, ("inputs",)),
    "atleast": ("inputs", "parameters"),
    "cardinality": ("inputs", "parameters"),
    "true": (),
    "false": (),
    "version": ("parameters",),
    "missiontime": ("parameters",),
}
_BOUNDS = {Kind.ATLEAST: ("k",), Kind.CARDINALITY: ("low", "high")}
_SYNONYMS = {"basic": "event", "be": "event", "vote": "atleast", "voting": "atleast"}
_LAW_SYNONYMS = {"const": "constant", "fixed": "constant", "exp": "exponential"}
_VOTE = re.compile(r"(\d{1,9}) ?(?:/|oo|of|out of) ?(\d{1,9})")


def read(draft: Draft, file: str, data: bytes) -> None:
    stream = io.BytesIO(data)
    stream.name = file
    _Reader(draft, _sheets.read(stream, COLUMNS, **draft.table_options)).read()


def _kind(text: str) -> str:
    if _VOTE.fullmatch(text.lower().replace("-", " ")):
        return "atleast"
    word = re.sub("(?<=.)(gate|event)$", "", fold(text))
    return _SYNONYMS.get(word, word)


class _Reader:
    def __init__(self, draft: Draft, sheet: _sheets.Sheet) -> None:
        self.draft, self.graph, self.sheet = draft, draft.graph, sheet
        self.cells = {
            key: sheet.texts(key) if key in sheet else [""] * len(sheet) for key in COLUMNS
        }
        for key in ("kind", "inputs", "law", "parameters", "cost"):
            self.cells[key] = ["" if t in ("-", "–", "—") else t for t in self.cells[key]]
        for key in ("name", "label"):
            self.cells[key] = list(map(unguarded, self.cells[key]))
        self.parameters = Parameters(sheet, self.cells["parameters"])
        self.gates: dict[int, int] = {}  # the row of each node
        self.events: list[int] = []

    def read(self) -> None:
        sheet, cells = self.sheet, self.cells
        kinds = list(map(_kind, cells["kind"]))
        # First, since anything else in a newer table may be beyond this reader.
        for row in (row for row, kind in enumerate(kinds) if kind == "version"):
            self._version(row)
        sheet.header("name"), sheet.header("kind")
        costs = sheet.numbers("cost", 0, optional=True) if "cost" in sheet else None
        for row, kind in enumerate(kinds):
            if self._is_remark(row):
                continue
            self._check(row, kind)
            if kind == "missiontime":
                self._mission_time(row)
            elif kind != "version":
                node = self._define(row, kind)
                if costs is not None and not math.isnan(costs[row]):
                    self.graph.costs[node] = float(costs[row])
        self.draft.links.append(self._link)

    def _is_remark(self, row: int) -> bool:
        filled = {key for key, texts in self.cells.items() if texts[row]} - {"label"}
        return not filled or (filled == {"name"} and self.cells["name"][row].startswith("#"))

    def _check(self, row: int, kind: str) -> None:
        written = self.cells["kind"][row]
        if kind not in KINDS:
            listed = f"Write event, house, or a gate: {', '.join(GATES)}."
            if not written:
                listed += " Start a remark with #."
            cause = f"{written!r} is no kind of row" if written else "the cell is empty"
            raise self.sheet.error(row, "kind", f"{cause}. {suggest(written, KINDS, listed)}")
        for key in ("inputs", "law", "parameters", "cost"):
            if self.cells[key][row] and key not in KINDS[kind]:
                message = f"a row of kind {written!r} takes no {key}. Empty the cell, or change "
                raise self.sheet.error(row, key, message + "the kind.")

    def _version(self, row: int) -> None:
        (version,) = self.parameters.whole(row, "the version row", ("version",))
        if not 1 <= version <= VERSION:
            raise self.sheet.error(
                row,
                "parameters",
                f"the table is of version {version}, and this topevent reads version {VERSION}. "
                + ("Upgrade topevent." if version > VERSION else "Correct the cell."),
            )

    def _mission_time(self, row: int) -> None:
        given = self.parameters.numbers(row, "the mission time row", ("time",), 1)
        try:
            time = checked(given["time"], "the mission time")
        except InputError as error:
            raise self.sheet.error(row, "parameters", f"{error}.") from None
        if (earlier := self.draft.mission_time) not in (None, time):
            message = f"the mission time was already given as {earlier:g}. Remove one of the rows."
            raise self.sheet.error(row, "parameters", message)
        self.draft.mission_time = time

    def _define(self, row: int, kind: str) -> int:
        graph, name = self.graph, self.cells["name"][row]
        if not name:
            raise self.sheet.error(row, "name", "the cell is empty. Name the gate or event.")
        sort = {"event": EVENT, "house": HOUSE}.get(kind, GATE)
        node = self.draft.define(name, sort, "", False, (self.sheet.name, self.sheet._lines[row]))
        if label := self.cells["label"][row]:
            graph.labels[node] = " ".join(label.split())
        if sort == EVENT:
            self.events.append(node)
            if self.cells["law"][row] or self.cells["parameters"][row]:
                graph.laws[node] = self._law(row)
        elif sort == HOUSE:
            graph.kinds[node] = int(Kind.TRUE if self.parameters.state(row) else Kind.FALSE)
        else:
            graph.kinds[node] = int(GATES[kind])
            if "inputs" in KINDS[kind]:
                self.gates[node] = row
        return node

    def _law(self, row: int) -> Law:
        written = self.cells["law"][row]
        word = _LAW_SYNONYMS.get(fold(written), fold(written))
        if word not in LAWS:
            # A bare number is not taken as a probability, since it may well be a rate.
            cause = f"{written!r} is no law" if written else "the parameters have no law"
            remedy = suggest(written, LAWS, f"Write one of {', '.join(LAWS)}.")
            raise self.sheet.error(
                row, "law" if "law" in self.sheet else None, f"{cause}. {remedy}"
            )
        law, needed = LAWS[word]
        values = self.parameters.numbers(row, f"the {word} law", law._fields, needed)
        try:
            return law(**values)
        except InputError as error:
            raise self.sheet.error(row, "parameters", f"{error}.") from None

    def _link(self) -> None:
        for node, row in self.gates.items():
            self.sheet.header("inputs")
            kind = Kind(self.graph.kinds[node])
            arguments = self.graph.arguments[node] = self._inputs(row)
            bounds = self._bounds(row, kind, len(arguments))
            if problem := gate_problem(kind, len(arguments), *bounds):
                raise self.sheet.error(row, "inputs", f"{problem}.")
            if bounds:
                self.graph.bounds[node] = (*bounds, 0)[:2]  # type: ignore[assignment]
            if kind not in (Kind.AND, Kind.OR) and len(set(arguments)) < len(arguments):
                note = self.sheet.error(
                    row, "inputs", "an input is repeated, and counts each time."
                )
                self.draft.warnings.append(str(note))
        self.draft.links.append(self._find_unused)  # after every other file's links

    def _inputs(self, row: int) -> list[int]:
        find = self.graph.find
        try:
            names = names_in(self.cells["inputs"][row], lambda name: find(name) is not None)
        except InputError as error:
            raise self.sheet.error(row, "inputs", str(error)) from None
        nodes = []
        for name in names:
            if (node := find(name)) is None:
                remedy = suggest(name, self.graph.index, "Add its row, or give its file as well.")
                raise self.sheet.error(row, "inputs", f"{name!r} is not defined. {remedy}")
            nodes.append(node)
        return nodes

    def _bounds(self, row: int, kind: Kind, count: int) -> list[int]:
        if kind not in _BOUNDS:
            return []
        written = self.cells["kind"][row]
        if not (vote := _VOTE.fullmatch(written.lower().replace("-", " "))):
            return self.parameters.whole(row, f"the {kind.name.lower()} gate", _BOUNDS[kind])
        if self.cells["parameters"][row]:
            raise self.sheet.error(row, "parameters", f"{written!r} gives k. Empty the cell.")
        if int(vote[2]) != count:
            message = f"the kind is {written!r}, but {count} inputs are listed. Correct either."
            raise self.sheet.error(row, "inputs", message)
        return [int(vote[1])]

    def _find_unused(self) -> None:
        used = set(chain.from_iterable(self.graph.arguments))
        unused = [self.graph.names[node] or "" for node in self.events if node not in used]
        # A table of events alone is a library, of which a tree may use any part.
        if unused and self.gates:
            self.draft.warnings.append(
                f"{self.sheet.name}: no gate has {some(unused)} among its inputs."
            )

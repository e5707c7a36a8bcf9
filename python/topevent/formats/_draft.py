"""A model while its files are read: the names defined so far, and where each can be seen.

A reader defines its names at once, and leaves in `links` the work that looks names up, since a
name may be defined further down or in another file.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._expressions import Evaluator
from .._graph import Graph
from .._messages import Place, error_at, suggest, where


class Names:
    """One name space, whose entries are numbered.

    A scope is the dotted path of a container, or "" outside them all. A private entry is known
    elsewhere only by its path.
    """

    def __init__(
        self, index: dict[str, int], members: dict[str, dict[str, int]], places: list[Place | None]
    ) -> None:
        self.index = index
        self.members = members
        self.places = places

    def define(self, short: str, scope: str, private: bool, entry: int, place: Place) -> str:
        """Give a new entry its name, and return the name by which the model will know it."""
        name = f"{scope}.{short}" if private and scope else short
        first = self.index.setdefault(name, entry)
        if first == entry and scope:
            if scope not in self.members:
                self.members[scope] = {}
            first = self.members[scope].setdefault(short, entry)
        if first != entry:
            raise defined_twice(repr(name), place, self.places[first])
        return name

    def find(self, name: str, scope: str) -> int | None:
        """Look in the scope itself, then in the whole model, then in the containers around it."""
        scopes = [scope, ""]
        while scope := scope.rpartition(".")[0]:
            scopes.append(scope)
        for base in scopes:
            path, _, short = (f"{base}.{name}" if base else name).rpartition(".")
            entry = self.members.get(path, {}).get(short)
            if entry is None and not base:
                entry = self.index.get(name)
            if entry is not None:
                return entry
        return None

    def require(self, name: str, scope: str, what: str, place: Place) -> int:
        entry = self.find(name, scope)
        if entry is None:
            remedy = suggest(
                name,
                [*self.members.get(scope, ()), *self.index],
                "Define it, or give the file that defines it as well.",
            )
            raise error_at(place, f"{what} {name!r} is not defined. {remedy}")
        return entry


def defined_twice(what: str, place: Place, first: Place | None) -> Exception:
    earlier = f", first at {where(first)}" if first else ""
    return error_at(place, f"{what} is defined twice{earlier}. Rename or remove one.")


class Draft:
    def __init__(self, **table_options: Any) -> None:
        self.table_options = table_options  # for `_sheets.read`
        self.mission_time: float | None = None
        self.graph = graph = Graph()
        self.nodes = Names(graph.index, graph.members, graph.places)
        self.parameters = Names({}, {}, [])
        self.parameter_heads: list[tuple[str, str | None]] = []  # name and unit
        self.containers: dict[str, Place] = {}
        self.links: list[Callable[[], None]] = []
        self.warnings: list[str] = []

    def define(self, short: str, sort: str, scope: str, private: bool, place: Place) -> int:
        graph = self.graph
        name = self.nodes.define(short, scope, private, len(graph.names), place)
        return graph.add(name, sort, place)

    def finish(self) -> Graph:
        graph = self.graph
        while self.links:  # emptied, as the readers in it refer back to this draft
            self.links.pop(0)()
        evaluator = Evaluator(graph.parameters)
        for node, expression in graph.expressions.items():
            graph.laws[node] = evaluator.law(expression, graph.names[node] or "")
        graph.walk(range(len(graph.names)))  # refuses a cycle
        return graph

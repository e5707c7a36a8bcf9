"""The part of a dynamic model that bears on one top, on a copy of the graph to rewrite."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from .._model.flat import Kind
from .._model.graph import EVENT, GATE, Graph

RESTRICTIONS = (Kind.SEQ, Kind.MUTEX)
ORDERED_GATES = (Kind.PAND, Kind.POR, Kind.SPARE)
PLAIN = (Kind.AND, Kind.OR, Kind.ATLEAST, Kind.PASS, Kind.TRUE, Kind.FALSE)  # with no negation


class Sets:
    """Disjoint sets of numbers."""

    def __init__(self) -> None:
        self._above: dict[int, int] = {}

    def find(self, member: int) -> int:
        above = self._above
        while (higher := above.get(member, member)) != member:
            above[member] = member = above.get(higher, higher)
        return member

    def join(self, first: int, others: Iterable[int]) -> None:
        root = self.find(first)
        for other in others:
            self._above[self.find(other)] = root


class Scope:
    """`nodes` holds what is under the top, and the rules, triggers and rivals that act on that.

    A *piece* is what hangs together once the spare gates are cut from their inputs. `pieces` has
    the nodes of those that begin asleep and in which that makes a difference.
    """

    def __init__(self, written: Graph, top: int) -> None:
        self.graph = graph = written.to_extend("bounds", "laws")
        self.top = top
        dynamic = [node for node, kind in enumerate(graph.kinds) if kind >= Kind.PAND]
        spares = [node for node in dynamic if graph.kinds[node] == Kind.SPARE]
        self.pieces = self._sleeping(spares) if spares else {}
        self.users: dict[int, list[int]] = defaultdict(list)  # the spare gates over each input
        self.wakers: dict[int, list[int]] = defaultdict(list)  # and over each piece
        for gate in spares:
            for node in graph.arguments[gate]:
                self.users[node].append(gate)
                if node in self.pieces:
                    self.wakers[self.pieces[node]].append(gate)
        rules = [node for node in dynamic if graph.kinds[node] >= Kind.DEPENDENCY]
        self.nodes = self._bearing(rules)
        self.rules = [rule for rule in rules if rule in self.nodes]
        for rule in self.rules:
            graph.arguments[rule] = [node for node in graph.arguments[rule] if node in self.nodes]

    def name(self, node: int) -> str:
        return self.graph.names[node] or Kind(self.graph.kinds[node]).name.lower()

    def gate(self, kind: int, arguments: Iterable[int], name: str | None = None) -> int:
        node = self.graph.add(name, GATE)
        self.graph.kinds[node], self.graph.arguments[node] = int(kind), tuple(arguments)
        return node

    def feels_sleep(self, node: int) -> bool:
        graph = self.graph
        is_drowsy = graph.sorts[node] == EVENT and graph.dormancy.get(node, 1) != 1
        return node in self.pieces and (is_drowsy or graph.kinds[node] == Kind.SPARE)

    def _sleeping(self, spares: list[int]) -> dict[int, int]:
        graph, sets = self.graph, Sets()
        for node, arguments in enumerate(graph.arguments):
            if arguments and graph.kinds[node] < Kind.SPARE:
                sets.join(node, arguments)
        piece = list(map(sets.find, range(len(graph.names))))
        asleep = {piece[node] for gate in spares for node in graph.arguments[gate]}
        asleep -= {piece[graph.index[root]] for root in graph.roots()}
        while woken := asleep & {
            piece[graph.arguments[g][0]] for g in spares if piece[g] not in asleep
        }:
            asleep -= woken
        felt = asleep & {piece[node] for node, share in graph.dormancy.items() if share != 1}
        while more := (asleep - felt) & {
            piece[gate] for gate in spares if any(piece[n] in felt for n in graph.arguments[gate])
        }:
            felt |= more
        return {node: own for node, own in enumerate(piece) if own in felt}

    def _bearing(self, rules: list[int]) -> set[int]:
        graph = self.graph
        acting: dict[int, list[int]] = defaultdict(list)  # the rules that act on each node
        for rule in rules:
            members = graph.arguments[rule]
            for node in graph.walk(members) if graph.kinds[rule] in RESTRICTIONS else members[1:]:
                acting[node].append(rule)
        found, waiting = set(), [self.top]
        while waiting:
            if (node := waiting.pop()) in found:
                continue
            found.add(node)
            kind, arguments = graph.kinds[node], graph.arguments[node]
            waiting += arguments[:1] if kind == Kind.DEPENDENCY else arguments
            waiting += acting.get(node, ())
            if self.feels_sleep(node):
                waiting += self.wakers[self.pieces[node]]
            if kind == Kind.SPARE:
                waiting += (rival for spare in arguments for rival in self.users[spare])
        return found

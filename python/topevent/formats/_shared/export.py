"""A model while it is written: a copy of its graph to reshape, and a list of what is lost."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

from ..._base.errors import InputError
from ..._base.messages import some
from ..._laws.laws import Constant
from ..._model.flat import Kind
from ..._model.graph import GATE
from ..._model.rules import bearing, titled
from ..._model.written import spell_out

if TYPE_CHECKING:
    from ..._laws.expressions import Expression
    from ..._model.model import BaseModel

UNPRINTABLE = re.compile("[\0-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def is_deviate(part: Expression) -> bool:
    return part.operator.endswith(("-deviate", "histogram")) or hasattr(part.value, "deviate")


class Namer:
    """Gives out names that are not yet taken."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)
        self._counts: dict[str, int] = {}

    def fresh(self, base: str, *, numbered: bool = False) -> str:
        name = base
        while name in self.taken or (numbered and name == base):
            self._counts[base] = self._counts.get(base, 0) + 1
            name = f"{base}_{self._counts[base]}"
        self.taken.add(name)
        return name

    def changes(self, names: Iterable[str], clean: Callable[[str], str]) -> dict[str, str]:
        """A new name for each one that `clean` does not leave as it is."""
        return {name: self.fresh(new) for name in names if (new := clean(name)) != name}


class Export:
    def __init__(self, model: BaseModel, top: str | None, format: str) -> None:
        self.model, self.format, self.whole = model, format, top is None
        self.graph = graph = model._graph.to_extend("bounds", "labels")
        if top is None:
            self.starts = [n for n in graph.index.values() if n not in graph.generated]
        else:
            self.starts = [model._find_top(top)]
            if self.starts[0] in graph.generated and format != "DOT":
                remedy = "Name a gate as the top, or write the whole model as Open-PSA XML."
                raise self.refusal(f"the sequence {top!r} apart from its event tree", remedy)
            if graph.is_dynamic:  # What acts on the top from outside goes with it.
                reached = set(graph.walk(self.starts))
                others = [node for node in range(len(graph.names)) if node not in reached]
                self.starts += sorted(bearing(graph, reached, others) - reached)
        spell_out(graph)
        self.namer = Namer(name for name in graph.names if name)
        self.losses: list[str] = []
        if graph.overlay and format == "DOT":
            self.lose("alignments and substitutions", "what is drawn does not give the results")
        elif graph.overlay and not (self.whole and format == "Open-PSA XML"):
            what = "alignments and substitutions" + " apart from their model" * (not self.whole)
            remedy = "They change every result, so write the whole model as Open-PSA XML."
            raise self.refusal(what, remedy)

    def nodes(self) -> list[int]:
        """All that is to be written, in the order defined."""
        return sorted(self.graph.walk(self.starts))

    def expressions(self) -> list[Expression]:
        """Every part of the laws as they were written, and of the parameters that they use."""
        graph, seen = self.graph, set()
        parts = [graph.expressions[node] for node in self.nodes() if node in graph.expressions]
        for part in parts:  # grows as it goes
            parts += part.arguments
            if part.operator == "parameter" and part.name not in seen:
                seen.add(part.name)
                parts.append(graph.parameters[part.name].expression)
        return parts

    def parameters(self) -> list[str]:
        return list({part.name: 0 for part in self.expressions() if part.operator == "parameter"})

    def name(self, node: int) -> str:
        return self.graph.names[node] or ""

    def listed(self, nodes: Iterable[int]) -> str:
        return some([self.name(node) for node in nodes], 3)

    def refusal(self, what: str, remedy: str = "Write Open-PSA XML instead.") -> InputError:
        return InputError(f"{self.format} cannot hold {what}. {remedy}")

    def refuse_dynamic(self, *allowed: Kind) -> None:
        graph = self.graph
        for node in self.nodes() if graph.is_dynamic else ():
            if graph.kinds[node] >= Kind.PAND and graph.kinds[node] not in allowed:
                raise self.refusal(titled(graph, node), "Write Galileo instead.")

    def lose(self, what: str, outcome: str = "") -> None:
        self.losses.append(f"{self.format} does not keep {what}{outcome and ': '}{outcome}.")

    def lose_each(self, what: str, values: Mapping[int, object]) -> None:
        if nodes := [node for node in self.nodes() if node in values and self.name(node)]:
            self.lose(f"the {what} of {self.listed(nodes)}")

    def lose_names(self, changes: Mapping[str, str], what: str = "name") -> None:
        if changes:
            shown = ", ".join(f"{old!r} is now {new!r}" for old, new in list(changes.items())[:6])
            more = f", and {len(changes) - 6} more" if len(changes) > 6 else ""
            self.lose(f"every {what}", shown + more)

    def lose_mission_time(self) -> None:
        if (time := self.model.mission_time) != 8760:
            self.lose("the mission time", f"give {time:.15g} again, or 8760 is taken")

    def lose_loop(self) -> None:
        if self.graph.is_loop:
            self.lose(
                "that the model is a safety loop",
                "give --sil, and PFH will count detected failures too",
            )

    def lose_top(self) -> None:
        if self.graph.idle if self.whole else self.starts[1:]:
            self.lose("toplevel", "every gate that no other uses is a root")

    def lose_event_trees(self) -> None:
        if self.whole and self.graph.has_event_trees:
            if not any(self.graph.sorts[node] == GATE for node in self.starts):
                raise self.refusal("event trees, and the model has no fault tree")
            self.lose("event trees and their sequences", "only the fault trees are written")

    def lose_attributes(self) -> None:
        if self.graph.has_attributes:
            self.losses.append("the model's <attributes> are not read, and so are not written.")

    def lose_groups(self) -> None:
        if members := [node for node in self.nodes() if node in self.graph.ccf_members]:
            self.lose("common-cause groups", f"{self.listed(members)} become gates over events")

    def lose_all_but_trees(self) -> None:
        """Say what goes when only gates, events and laws are written."""
        graph, nodes = self.graph, self.nodes()
        self.lose_event_trees()
        self.lose_groups()
        self.lose_attributes()
        values = (x for n in nodes for x in getattr(graph.laws.get(n), "_values", ()))
        if any(map(is_deviate, self.expressions())) or any(hasattr(x, "deviate") for x in values):
            self.lose("uncertainty", "each random deviate is written as its mean")
        if self.parameters() or (self.whole and graph.parameters):
            self.lose("parameters", "their values are written in their place")
        if self.whole and (len(graph.members) > 1 or graph.container_labels):
            self.lose("the names and labels of fault trees and components")
        if blunted := [
            node
            for node in nodes
            if isinstance(law := graph.laws.get(node), Constant)
            and abs(1 - law.value - law._values[1]) > 1e-12 * law._values[1]
        ]:
            self.lose(f"every digit of the tiny chance that {self.listed(blunted)} will not occur")

    def rename(self, clean: Callable[[str], str]) -> dict[str, str]:
        nodes = self.nodes()
        changes = self.namer.changes(filter(None, map(self.name, nodes)), clean)
        for node in nodes:
            self.graph.names[node] = changes.get(self.name(node), self.graph.names[node])
        self.lose_names(changes)
        return changes

    def tidy_labels(self, clean: Callable[[str], str] = str) -> None:
        """Put each label on one line, as every reader does."""
        labels = self.graph.labels
        changed = []
        for node in self.nodes():
            if node in labels and self.name(node):
                line = " ".join(labels[node].split())
                labels[node] = clean(UNPRINTABLE.sub("\ufffd", line))
                if labels[node] != line:
                    changed.append(node)
        if changed:
            self.lose(f"every character in the label of {self.listed(changed)}")

    def gate(self, kind: Kind, *arguments: int, low: int = 0) -> int:
        """A new nested formula."""
        node = self.graph.add(None, GATE)
        self.graph.kinds[node], self.graph.arguments[node] = int(kind), arguments
        if low:
            self.graph.bounds[node] = low, 0
        return node

    def name_formulas(self, needs_name: Callable[[int, int], bool] | None = None) -> None:
        """Name nested formulas after their gates: all, or those that `needs_name(node, depth)`."""
        graph = self.graph
        owners: dict[int, tuple[str, int]] = {}
        for node in reversed(graph.walk(self.starts)):
            base, depth = self.name(node), 0
            if not base:
                base, depth = owners.get(node, ("formula", 1))
                if needs_name is None or needs_name(node, depth):
                    graph.names[node], depth = self.namer.fresh(base, numbered=True), 0
            owners.update(dict.fromkeys(graph.arguments[node], (base, depth + 1)))

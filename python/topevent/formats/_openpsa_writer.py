"""The writer of the Open-PSA Model Exchange Format, within what SCRAM's schema allows."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .._expressions import Expression, expression_of
from .._flat import Kind
from .._graph import EVENT, GATE, HOUSE
from ._export import Export, Namer
from ._openpsa_common_cause import write_ccf_groups
from ._openpsa_event_trees import write_event_trees
from ._openpsa_expressions import write_expression
from ._openpsa_formulas import simplify
from ._openpsa_names import Layout, free_container, identifier, path

_REFERENCES = ("event", GATE, EVENT, HOUSE)
# The elements of event trees whose names are their own, and the attributes that hold those.
_OTHER_NAMES = ("name", "event-tree", "functional-event", "state")


def write(export: Export) -> bytes:
    root = _Writer(export).document()
    indent(root)
    text = tostring(root, encoding="unicode").replace(" />", "/>")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


class _Writer:
    def __init__(self, export: Export) -> None:
        self.export, self.graph = export, export.graph
        self.root = Element("opsa-mef")
        self.containers: dict[str, Element] = {}
        self.groups = write_ccf_groups(self.graph) if export.whole else []
        self.event_trees: list[Element] = []
        self.collected: dict[Element, int] = {}  # the formulas of event trees
        if not export.whole:
            export.lose_groups()
            return
        for member in self.graph.ccf_members:
            self.graph.sorts[member], self.graph.arguments[member] = EVENT, ()
        self.event_trees = write_event_trees(self.graph)
        for tree in self.event_trees:
            for collect in tree.iter("collect-formula"):
                self.collected[collect] = self.read_formula(collect[0])
        export.starts += self.collected.values()

    def document(self) -> Element:
        export, graph = self.export, self.graph
        export.lose_each("costs", graph.costs)
        export.lose_mission_time()
        export.lose_top()
        export.tidy_labels()
        self.choose_names()
        simplify(export)
        nodes = [node for node in export.nodes() if export.name(node)]
        self.lay_out(nodes)
        for node in nodes:
            if not (export.whole and node in graph.ccf_members):
                self.definition(node)
        for name in self.parameter_names:
            self.parameter(name)
        for index, group in enumerate(self.groups):
            self.group(group, graph.ccf_groups[index].members)
        self.root[:] = [
            *self.finish_event_trees(),
            *sorted(self.root, key=lambda element: element.tag == "model-data"),
        ]
        return self.root

    def read_formula(self, element: Element) -> int:
        """A node for a formula that is already XML, so that it is simplified like any other."""
        if element.tag in _REFERENCES:
            return self.export.gate(Kind.PASS, self.graph.index[element.attrib["name"]])
        if element.tag == "constant":
            return self.export.gate(Kind[element.attrib["value"].upper()])
        node = self.export.gate(Kind[element.tag.upper()], *map(self.read_formula, element))
        self.graph.bounds[node] = int(element.get("min", 0)), int(element.get("max", 0))
        return node

    def choose_names(self) -> None:
        export, graph = self.export, self.graph
        # A common-cause group is private only as part of a component, which a fault tree is not.
        members = map(export.name, graph.ccf_members if export.whole else ())
        public = {name for name in members if name.count(".") == 1 or path(name) != name}
        self.renamed = export.rename(lambda n: identifier(n) if n in public else path(n))
        used = list(graph.parameters) if export.whole else export.parameters()
        changes = Namer(used).changes(used, path)
        export.lose_names(changes, "parameter's name")
        self.parameter_names = {name: changes.get(name, name) for name in used}

    def lay_out(self, nodes: list[int]) -> None:
        export, graph = self.export, self.graph
        names, parameters = list(map(export.name, nodes)), self.parameter_names.values()
        scopes = {scope: ".".join(map(identifier, scope.split("."))) for scope in graph.members}
        default = free_container([*scopes.values(), *names, *parameters])
        homes = {n: scopes[scope] for scope, held in graph.members.items() for n in held.values()}
        for node in reversed(graph.walk(export.starts)):  # a gate that we made joins its user
            for argument in graph.arguments[node]:
                if argument >= len(export.model._graph.names) and node in homes:
                    homes.setdefault(argument, homes[node])
        self.private = set()  # the components that must be, for the sake of a group
        for group in graph.ccf_groups if export.whole else ():
            self.private.add(export.name(group.members[0]).rpartition(".")[0])
        for group in graph.ccf_groups if export.whole else ():
            scope = homes.get(group.members[0])
            if not scope or scope in self.private or group.name.count("."):
                homes.update(dict.fromkeys(group.members, default))
        wishes = {
            export.name(node): homes.get(node, default if graph.sorts[node] == GATE else "")
            for node in nodes
        }
        self.nodes = Layout(export, names, wishes, default)
        self.parameters = Layout(export, parameters, {}, default)

    def container(self, scope: str) -> Element:
        if scope not in self.containers:
            outer, _, name = scope.rpartition(".")
            if outer:
                element = SubElement(self.container(outer), "define-component", name=name)
                if self.any_private(scope):
                    element.set("role", "private" if scope in self.private else "public")
            elif scope:
                element = SubElement(self.root, "define-fault-tree", name=name)
            else:
                element = SubElement(self.root, "model-data")
            self.containers[scope] = element
        return self.containers[scope]

    def any_private(self, scope: str) -> bool:
        return any(f"{scope}.".startswith(f"{other}.") for other in self.private)

    def define(self, tag: str, name: str, scope: str, label: str | None) -> Element:
        element = SubElement(self.container(scope), f"define-{tag}", name=name.rpartition(".")[2])
        if "." in name or (scope and scope in self.private):
            element.set("role", "private" if "." in name else "public")
        if label:
            SubElement(element, "label").text = label
        return element

    def definition(self, node: int) -> None:
        graph, name = self.graph, self.export.name(node)
        scope = self.nodes.scopes[name]
        element = self.define(graph.sorts[node], name, scope, graph.labels.get(node))
        if graph.sorts[node] != EVENT:
            element.append(self.formula(node, scope))
        elif node in graph.expressions:
            element.append(self.expression(graph.expressions[node], scope))
        elif law := graph.laws.get(node):
            if not getattr(law, "_fields", ()):
                raise self.export.refusal(f"the law of {name!r}", "Give the event a standard law.")
            element.append(self.expression(expression_of(law), scope))

    def formula(self, node: int, scope: str) -> Element:
        graph = self.graph
        kind = Kind(graph.kinds[node])
        if kind in (Kind.TRUE, Kind.FALSE):
            return Element("constant", value=kind.name.lower())
        element = Element(kind.name.lower())
        if kind is Kind.ATLEAST:
            element.set("min", str(graph.bounds[node][0]))
        for argument in graph.arguments[node]:
            if name := graph.names[argument]:
                SubElement(element, graph.sorts[argument], name=self.nodes.reference(name, scope))
            else:
                element.append(self.formula(argument, scope))
        return element[0] if kind is Kind.PASS else element

    def expression(self, expression: Expression, scope: str) -> Element:
        return self.with_parameters(write_expression(expression), scope)

    def with_parameters(self, element: Element, scope: str) -> Element:
        for reference in element.iter("parameter"):
            name = self.parameter_names[reference.attrib["name"]]
            reference.set("name", self.parameters.reference(name, scope))
        return element

    def parameter(self, key: str) -> None:
        parameter, name = self.graph.parameters[key], self.parameter_names[key]
        scope = self.parameters.scopes[name]
        element = self.define("parameter", name, scope, parameter.label)
        if parameter.unit:
            element.set("unit", parameter.unit)
        element.append(self.expression(parameter.expression, scope))

    def group(self, element: Element, members: tuple[int, ...]) -> None:
        names = list(map(self.export.name, members))
        scope, old = self.nodes.scopes[names[0]], element.attrib["name"]
        new = identifier(old.rpartition(".")[2] if "." in names[0] else old)
        if old not in (new, f"{scope}.{new}" if "." in names[0] else new):
            self.export.lose_names({old: new}, "group's name")
        element.set("name", new)
        for reference, name in zip(element.iter(EVENT), names, strict=True):
            reference.set("name", name.rpartition(".")[2])
        self.container(scope).append(self.with_parameters(element, scope))

    def finish_event_trees(self) -> list[Element]:
        named = [
            (element, key)
            for tree in self.event_trees
            for element in tree.iter()
            if element.tag not in (*_REFERENCES, "parameter", "set-house-event")
            for key in _OTHER_NAMES
            if key in element.attrib
        ]
        names = dict.fromkeys(element.attrib[key] for element, key in named)
        changes = Namer(names).changes(names, identifier)
        self.export.lose_names(changes, "name in an event tree")
        for element, key in named:
            element.set(key, changes.get(element.attrib[key], element.attrib[key]))
        for collect, node in self.collected.items():
            name = self.export.name(node)
            collect[0] = Element(GATE, name=name) if name else self.formula(node, "")
        for tree in self.event_trees:
            self.with_parameters(tree, "")
            for element in tree.iter("set-house-event"):
                name = element.attrib["name"]
                element.set("name", self.renamed.get(name, name))
        return self.event_trees

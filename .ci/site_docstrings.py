"""Fit what Griffe reads from the source to the Python reference of the site."""

import re
from collections.abc import Iterator
from typing import Any

import griffe

MODULES = ("topevent", "topevent.fmea", "topevent.orderings")
QUOTED_NAME = re.compile(r"(?<!\[)`([\w.]+)`")


class Reference(griffe.Extension):
    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """Griffe takes the package's own `cached_property` for the decorator of a method."""
        if func.parent and any(str(each.value) == "cached_property" for each in func.decorators):
            attribute = griffe.Attribute(func.name, lineno=func.lineno, docstring=func.docstring)
            func.parent.set_member(func.name, attribute)

    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        for module in (pkg.modules_collection[name] for name in MODULES):
            names = {str(name) for name in module.exports} - {"fmea", "orderings"}
            for thing in documented(module, names):
                hide_types(thing)
                if thing.is_class and "\nArgs:" not in thing.docstring.value:
                    hide_constructor(thing.final_target)
                if thing.docstring:
                    thing.docstring.value = linked(thing.docstring.value, module, names)


def documented(module: griffe.Module, names: set[str]) -> Iterator[Any]:
    for thing in (module[name] for name in sorted(names)):
        yield thing
        if thing.is_class:
            yield from thing.all_members.values()


def hide_types(thing: Any) -> None:
    """Most annotations are private aliases or `Any`. The docstrings give types and shapes."""
    thing = thing.final_target if thing.is_alias else thing
    if thing.is_attribute:
        thing.annotation = None
    elif thing.is_function:
        for parameter in thing.parameters:
            parameter.annotation = None


def hide_constructor(kind: griffe.Class) -> None:
    """A result comes from a method, and is never made by calling its class."""
    for base in (kind, *kind.mro()):
        base.members.pop("__init__", None)


def linked(text: str, module: griffe.Module, names: set[str]) -> str:
    """Turn each quoted public name into a link. A strict build fails if one leads nowhere."""

    def link(quoted: re.Match[str]) -> str:
        name = quoted[1]
        if name.startswith("topevent."):
            return f"[`{name}`][{name}]"
        return f"[`{name}`][{module.path}.{name}]" if name.split(".")[0] in names else quoted[0]

    return QUOTED_NAME.sub(link, text)

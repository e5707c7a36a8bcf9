"""What is public is kept for ever, so any change to it must be made in interface.txt too."""

import argparse
import inspect
import re
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

import topevent
from topevent.cli._main import COMMANDS

MODULES = [topevent, topevent.fmea, topevent.orderings]


def signature(thing):
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return ""
    found = inspect.signature(thing)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("topevent")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if not name.startswith("_"))


def interface():
    for module in MODULES:
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}{signature(thing)}"
            for member in members(thing) if inspect.isclass(thing) else ():
                yield f"    {member}{signature(getattr(thing, member, None))}"
    for command in COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"topevent.cli._{command}").configure(parser)
        yield f"topevent {command}"
        yield from sorted(f"    {' '.join(a.option_strings) or a.metavar}" for a in parser._actions)


def adds_optional_arguments(new, old):
    """A released signature keeps its line, and one that extends it follows."""
    return bool(re.fullmatch(rf"{re.escape(old[:-1])}(, \w+=[^,]+)+\)", new))


def test_public_names_arguments_and_flags_are_as_recorded():
    recorded = Path(__file__).with_name("interface.txt").read_text(encoding="utf-8")
    lines = recorded.splitlines()
    current = [old for old, new in pairwise([*lines, ""]) if not adds_optional_arguments(new, old)]
    assert list(interface()) == current


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_nothing_else_looks_public(module):
    assert {name for name in dir(module) if not name.startswith("_")} == set(module.__all__)


def test_every_plot_takes_axes_first_and_the_rest_by_name():
    plots = [line for line in interface() if line.startswith("    plot")]
    assert len(plots) >= 8
    assert [line for line in plots if "(ax=None)" not in line and "(ax=None, *" not in line] == []

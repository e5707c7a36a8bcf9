"""A fast, exact fault-tree engine."""

from ._cut_sets import CutSets, RankedCutSet
from ._diagram import Diagram
from ._errors import Error, InputError, InputWarning, LimitError
from ._importance import Importance
from ._laws import Constant, Exponential, Law, Linear, Periodic, Repairable, Weibull
from ._model import Model
from ._nodes import And, AtLeast, Cardinality, Event, House, Iff, Imply, Nand, Nor, Not, Or, Xor
from .formats._load import load

__version__ = "0.1.0"

__all__ = [
    "And",
    "AtLeast",
    "Cardinality",
    "Constant",
    "CutSets",
    "Diagram",
    "Error",
    "Event",
    "Exponential",
    "House",
    "Iff",
    "Imply",
    "Importance",
    "InputError",
    "InputWarning",
    "Law",
    "LimitError",
    "Linear",
    "Model",
    "Nand",
    "Nor",
    "Not",
    "Or",
    "Periodic",
    "RankedCutSet",
    "Repairable",
    "Weibull",
    "Xor",
    "load",
]


def __getattr__(name: str) -> object:
    # Loaded on use, to keep `import topevent` quick.
    if name in ("fmea", "orderings"):
        from importlib import import_module

        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

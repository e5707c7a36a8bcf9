"""A fast, exact fault-tree engine."""

from typing import TYPE_CHECKING

from ._diagram import Diagram
from ._errors import Error, InputError, InputWarning, LimitError
from ._importance import Importance
from ._laws import Constant, Exponential, Law, Linear, Periodic, Repairable, Weibull
from ._model import Model
from ._nodes import And, AtLeast, Cardinality, Event, House, Iff, Imply, Nand, Nor, Not, Or, Xor
from .formats._load import load

if TYPE_CHECKING:
    from . import fmea, orderings
    from ._curves import Curve
    from ._cut_sets import CutSets, RankedCutSet
    from ._estimate import Estimate, LeadingEvent
    from ._horizon import Horizon
    from ._planning import Plan, Visit
    from ._report import report
    from ._uncertainty._deviates import Beta, Deviate, Discrete, Gamma, Lognormal, Normal, Uniform
    from ._uncertainty._result import Spread, Uncertainty
    from .formats._curves import read_curves
    from .formats._save import save

__version__ = "0.1.0"

__all__ = [
    "And",
    "AtLeast",
    "Beta",
    "Cardinality",
    "Constant",
    "Curve",
    "CutSets",
    "Deviate",
    "Diagram",
    "Discrete",
    "Error",
    "Estimate",
    "Event",
    "Exponential",
    "Gamma",
    "Horizon",
    "House",
    "Iff",
    "Imply",
    "Importance",
    "InputError",
    "InputWarning",
    "Law",
    "LeadingEvent",
    "LimitError",
    "Linear",
    "Lognormal",
    "Model",
    "Nand",
    "Nor",
    "Normal",
    "Not",
    "Or",
    "Periodic",
    "Plan",
    "RankedCutSet",
    "Repairable",
    "Spread",
    "Uncertainty",
    "Uniform",
    "Visit",
    "Weibull",
    "Xor",
    "fmea",
    "load",
    "orderings",
    "read_curves",
    "report",
    "save",
]

# Loaded on use, to keep `import topevent` quick.
_LAZY = {
    "Beta": "._uncertainty._deviates",
    "Curve": "._curves",
    "CutSets": "._cut_sets",
    "Deviate": "._uncertainty._deviates",
    "Discrete": "._uncertainty._deviates",
    "Estimate": "._estimate",
    "Gamma": "._uncertainty._deviates",
    "Horizon": "._horizon",
    "LeadingEvent": "._estimate",
    "Lognormal": "._uncertainty._deviates",
    "Normal": "._uncertainty._deviates",
    "Plan": "._planning",
    "RankedCutSet": "._cut_sets",
    "Spread": "._uncertainty._result",
    "Uncertainty": "._uncertainty._result",
    "Uniform": "._uncertainty._deviates",
    "Visit": "._planning",
    "read_curves": ".formats._curves",
    "report": "._report",
    "save": ".formats._save",
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name in ("fmea", "orderings"):
        return import_module(f".{name}", __name__)
    if name in _LAZY:
        return getattr(import_module(_LAZY[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]

"""A fast, exact fault-tree engine."""

import typing as _typing

from ._errors import Error, InputError, InputWarning, LimitError
from ._laws import Constant, Exponential, Law, Linear, Periodic, Repairable, Weibull
from ._model import Model
from ._nodes import And, AtLeast, Cardinality, Event, House, Iff, Imply, Nand, Nor, Not, Or, Xor
from .formats._load import load

if _typing.TYPE_CHECKING:
    from ._diagram import Diagram
    from ._importance import Importance
else:

    def __getattr__(name: str) -> type:
        # These two need the compiled core, which reading a model does not.
        if name == "Diagram":
            from ._diagram import Diagram

            return Diagram
        if name == "Importance":
            from ._importance import Importance

            return Importance
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__version__ = "0.1.0"

__all__ = [
    "And",
    "AtLeast",
    "Cardinality",
    "Constant",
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
    "Repairable",
    "Weibull",
    "Xor",
    "load",
]

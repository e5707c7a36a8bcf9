"""Expressions and parameters as a file wrote them, and the laws that they come to."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ._errors import InputError
from ._laws import Constant, Exponential, Law, Repairable, Weibull
from ._messages import Place, error_at, loop

TIME = "system-mission-time"

# For each law: what its arguments mean (the time comes last), and how to make it from the others.
LAWS: dict[str, tuple[tuple[str, ...], Callable[..., Law]]] = {
    "exponential": (("rate", "time"), Exponential),
    "Weibull": (("scale", "shape", "start", "time"), Weibull),
    "GLM": (
        ("initial probability", "rate", "repair rate", "time"),
        lambda initial, rate, repair_rate: Repairable(rate, repair_rate, initial),
    ),
}


class Expression(NamedTuple):
    """An operator, by its Open-PSA name, with its arguments."""

    operator: str
    place: Place
    value: float = 0.0  # of "float", "int" and "bool"
    name: str = ""  # of "parameter": its key among the model's parameters
    arguments: tuple[Expression, ...] = ()


class Parameter(NamedTuple):
    name: str
    unit: str | None
    label: str | None
    place: Place
    expression: Expression


class Evaluator:
    """Turns expressions into laws, following each parameter once."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._parameters = parameters
        self._targets: dict[str, Expression] = {}
        for parameter in parameters.values():
            self._target(parameter.expression)  # finds a cycle among unused ones too

    def law(self, expression: Expression, event: str) -> Law:
        target = self._target(expression)
        try:
            if target.arguments:
                return self._built_in(target)
            if target.operator == TIME:
                raise InputError("the mission time is not a probability")
            return Constant(target.value)
        except InputError as error:
            through = [e.name for e in (expression, *target.arguments) if e.name]
            note = f" (it uses the parameter {', '.join(map(repr, through))})" if through else ""
            raise error_at(expression.place, f"basic event {event!r}: {error}{note}") from None

    def _built_in(self, expression: Expression) -> Law:
        meanings, make = LAWS[expression.operator]
        arguments = [self._target(argument) for argument in expression.arguments]
        for meaning, argument in zip(meanings, arguments, strict=True):
            if argument.arguments or (argument.operator == TIME and meaning != "time"):
                raise InputError(
                    f"<{argument.operator}> is not supported as the {meaning} of "
                    f"<{expression.operator}>, whose arguments are: {', '.join(meanings)}"
                )
        time = arguments.pop()
        law = make(*[argument.value for argument in arguments])
        return law if time.operator == TIME else law._frozen(time.value)

    def _target(self, expression: Expression) -> Expression:
        """The expression at the end of a chain of parameters."""
        if not expression.name:
            return expression
        chain: dict[str, None] = {}
        while name := expression.name:
            if name in chain:
                names = list(chain)
                raise error_at(
                    self._parameters[name].place,
                    f"parameters form a cycle: {loop(names[names.index(name) :])}. "
                    "Give one of them a value.",
                )
            chain[name] = None
            expression = self._targets.get(name) or self._parameters[name].expression
        self._targets.update(dict.fromkeys(chain, expression))
        return expression

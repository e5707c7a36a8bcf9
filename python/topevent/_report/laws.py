"""Laws and expressions in words, with every digit that the model gives."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .._laws.base import Constant, Law, Mean
from .._laws.curves import Curve, Renewed
from .._laws.expressions import TIME, Expression
from .._laws.expressions.periodic_test import PeriodicTest, Regime

_MOST_TERMS = 60  # of an expression or a curve; the source line leads to the rest
_LITERALS = ("float", "int", "bool")
_SIGNS = {"add": " + ", "sub": " − ", "mul": " × ", "div": " / "}
_TEST_WORDS = {
    "test_rate": "rate under test",
    "first": "first test",
    "harm": "chance that a test fails it",
    "duration": "test duration",
    "available": "available under test",
    "coverage": "chance that a test finds a failure",
    "bad_restart": "chance of a bad restart",
}
_TEST_FIELDS = {3: ("rate", "interval", "first"), 4: ("rate", "repair_rate", "interval", "first")}


def described(law: Law | None) -> tuple[str, str]:
    """A law's name and its parameters."""
    if law is None:
        return "None given", ""
    if isinstance(law, Renewed):
        name, parameters = described(law.law)
        times = _some(map(digits, law.births[1:].tolist()))
        return name, f"{parameters}; renewed at time {times}"
    if isinstance(law, Curve):
        points = zip(law.times.tolist(), law.probabilities.tolist(), strict=True)
        return "Curve", _some(f"{digits(p)} at time {digits(t)}" for t, p in points)
    name = re.sub("(?<=.)([A-Z])", r" \1", type(law).__name__).capitalize()
    fields: Iterable[str] = law._fields
    if type(law) is PeriodicTest:
        fields = (_TEST_WORDS.get(f, f) for f in _TEST_FIELDS.get(len(law._values), Regime._fields))
    pairs = zip(fields, law._values, strict=False)
    return name, ", ".join(f"{field.replace('_', ' ')} {digits(value)}" for field, value in pairs)


def digits(value: float) -> str:
    text = f"{value:.15g}"
    return f"{text} (the mean of {value.deviate!r})" if isinstance(value, Mean) else text


def says_more(expression: Expression, law: Law | None) -> bool:
    """Whether what the file wrote tells anything that the law's numbers do not."""
    if expression.operator in _LITERALS:
        return False
    is_plain = all(each.operator in (*_LITERALS, TIME) for each in expression.arguments)
    is_built_in = law is not None and bool(law._fields or isinstance(law, PeriodicTest))
    return isinstance(law, Constant) or not (is_plain and is_built_in and expression.arguments)


def spelt(expression: Expression) -> str:
    left = _MOST_TERMS

    def text(node: Expression, is_inner: bool) -> str:
        nonlocal left
        left -= 1
        if node.operator in _LITERALS:
            return digits(node.value)
        if not node.arguments:
            return node.name or node.operator.removeprefix("system-")
        sign, terms = _SIGNS.get(node.operator), []
        for each in node.arguments:
            terms.append(text(each, bool(sign)) if left > 0 else "…")
            if terms[-1] == "…":
                break
        if not sign:
            return f"{node.operator}({', '.join(terms)})"
        return f"({sign.join(terms)})" if is_inner else sign.join(terms)

    return text(expression, False)


def _some(texts: Iterable[str]) -> str:
    every = list(texts)
    more = f", and {len(every) - _MOST_TERMS:,} more" * (len(every) > _MOST_TERMS)
    return ", ".join(every[:_MOST_TERMS]) + more

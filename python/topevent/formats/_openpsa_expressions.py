"""The stochastic layer of Open-PSA: numbers, parameters and laws."""

from __future__ import annotations

from .._expressions import LAWS, TIME, Expression
from ._draft import Draft
from ._openpsa_syntax import Syntax
from ._xml import Element

UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")
_SUPPORTED = ("float", "int", "bool", "parameter", TIME, *LAWS)
_NOT_YET = """
    pi neg add sub mul div abs acos asin atan cos cosh exp log log10 mod pow sin sinh tan tanh sqrt
    ceil floor min max mean not and or eq df lt gt leq geq ite switch periodic-test histogram
    uniform-deviate normal-deviate lognormal-deviate gamma-deviate beta-deviate
    test-initiating-event test-functional-event
"""


def read_expression(
    draft: Draft, syntax: Syntax, element: Element, scope: str, inside: str | None = None
) -> Expression:
    tag, attributes, line, children = element
    place = syntax.file, line
    if tag == "float":
        if children or len(attributes) != 1:
            syntax.leaf(element, "value")
        return Expression(tag, place, syntax.number(element))
    if tag == "int":
        syntax.leaf(element, "value")
        return Expression(tag, place, float(syntax.integer(element, "value")))
    if tag == "bool":
        return Expression(tag, place, float(syntax.boolean(element)))
    if tag == TIME:
        if children or attributes:
            syntax.leaf(element, "unit")
            _check_unit(syntax, element, "the mission time", "hours")
        return Expression(tag, place)
    if tag == "parameter":
        syntax.leaf(element, "name", "unit")
        entry = draft.parameters.require(syntax.text(element, "name"), scope, "parameter", place)
        name, unit = draft.parameter_heads[entry]
        _check_unit(syntax, element, f"parameter {name!r}", unit)
        return Expression(tag, place, name=name)
    if tag in LAWS:
        if inside:
            raise syntax.error(element, f"<{tag}> is not supported as an argument of <{inside}>")
        syntax.allow(element)
        meanings = LAWS[tag][0]
        if len(children) != len(meanings):
            raise syntax.error(
                element,
                f"<{tag}> takes {len(meanings)} arguments ({', '.join(meanings)}), not "
                f"{len(children)}. The time is usually <{TIME}/>.",
            )
        arguments = [read_expression(draft, syntax, child, scope, tag) for child in children]
        return Expression(tag, place, 0.0, "", tuple(arguments))
    if tag in _NOT_YET.split():
        raise syntax.error(
            element,
            f"the expression <{tag}> is not supported yet. Use one of: {', '.join(_SUPPORTED)}.",
        )
    raise syntax.unexpected(element, "as an expression", _SUPPORTED)


def _check_unit(syntax: Syntax, reference: Element, what: str, defined: str | None) -> None:
    unit = syntax.choice(reference, "unit", UNITS)
    if unit and unit != defined:
        given = f"in {defined}" if defined else "with no unit"
        raise syntax.error(
            reference,
            f"{what} is used in {unit}, but is defined {given}. "
            "Units are not converted: make the two agree.",
        )

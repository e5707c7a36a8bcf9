"""Walk every path of the event trees.

What a subtree gives to a sequence is a term: a product of factors, times the probability of a
conjunction. Factors stay expressions for as long as possible, and are added and multiplied as
such; only then do they become an event. So no sum is ever taken for a union of independent events.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

from .._base.errors import InputError
from .._base.messages import Place, error_at
from .._laws.expressions import TIME, Expression
from .._model.flat import Kind
from .._model.graph import Graph
from .factors import Factors, joined
from .gates import Gates
from .program import (
    Call,
    Changes,
    Factor,
    Fork,
    Formula,
    If,
    Phase,
    Routine,
    Set,
    SetEvent,
    SetGate,
    SetHouse,
    SetParameter,
    Start,
    Step,
    Substitution,
    Tested,
)
from .settings import Definitions, Settings
from .substitutions import constraint
from .variants import Variants

MOST_PATHS = 100_000
MOST_STEPS = 2_000_000
MOST_DRAWN = 2_000  # paths from one initiator that are kept for a drawing


class Term(NamedTuple):
    factors: tuple[Expression, ...]
    formulas: tuple[int, ...]
    weighted: bool  # An expression was collected, though it may be an event by now.


class Path(NamedTuple):
    turns: tuple[tuple[str, str], ...]
    sequence: Routine
    formulas: tuple[int, ...]
    factors: tuple[Expression, ...]


@dataclass
class _Stretch:
    """A path from one fork to the next."""

    settings: Settings
    states: dict[str, str]
    earlier: tuple[int, ...] = ()  # the formulas of the path before it
    earlier_factors: tuple[Expression, ...] = ()
    turns: tuple[tuple[str, str], ...] = ()  # As `states`, but a linked tree may ask again.
    factors: list[Expression] = field(default_factory=list)
    formulas: list[int] = field(default_factory=list)
    sequence: Routine | None = None  # whose instructions are running
    fork: Fork | None = None  # at which it ends
    link: Call | None = None  # that has been followed to its end


def _fewest_paths(steps: list[Step], counted: dict[Routine, int]) -> int:
    """Whatever the conditions say. It refuses most absurd trees without walking them."""
    count = 1
    for step in steps:
        if isinstance(step, Fork):
            count = sum(_fewest_paths(path, counted) for path in step.paths.values())
        elif isinstance(step, Call):
            if step.routine not in counted:
                counted[step.routine] = _fewest_paths(step.routine.steps, counted)
            count = max(count, counted[step.routine])
    return count


def _too_many(name: str, place: Place, what: str) -> InputError:
    return error_at(
        place,
        f"with {name!r}, the event trees have more than {what}. A branch, rule or linked "
        "tree counts each time that it is reached, and in each phase. Split the model, or join "
        "forks in a fault tree.",
    )


class Walker:
    _names: frozenset[str] | None  # that the initiator answers to; None while a phase is run

    def __init__(self, graph: Graph, substitutions: Sequence[Substitution]) -> None:
        self.gates = Gates(graph)
        self.factors = Factors(self.gates)
        self.definitions = Definitions(graph)
        self.constraint = constraint(self.gates, substitutions)
        self.rules = [each for each in substitutions if each.source]
        self._variants = Variants(graph)
        self.walked: list[Path] = []  # by the last walk; one over MOST_DRAWN stands for the rest
        self._paths = self._steps = 0
        self._counted: dict[Routine, int] = {}
        # By identity: one expression is kept for each outcome of its tests, and each setting.
        self._checked: set[int] = set()
        self._conditions: dict[int, bool] = {}

    def phase(self, phase: Phase) -> Settings:
        self._names, self._origin = None, (phase.name, phase.place)
        self._run(phase.steps, here := _Stretch(Settings(), {}))
        return here.settings

    def walk(
        self, start: Start, settings: Settings
    ) -> tuple[Expression | None, dict[Routine, Term]]:
        """The initiator's frequency, and each sequence's term."""
        self._names, self._origin = start.names, (start.name, start.place)
        self._initial = self.definitions.changes(settings)
        if _fewest_paths(start.steps, self._counted) > MOST_PATHS:
            raise _too_many(*self._origin, f"{MOST_PATHS:,} paths")
        here, self.walked = _Stretch(settings, {}), []
        frequency = self._factor(self._value(start.frequency, here)) if start.frequency else None
        return frequency, self._terms(start.steps, here)

    def _terms(self, steps: list[Step], here: _Stretch) -> dict[Routine, Term]:
        self._run(steps, here)
        factors, formulas = tuple(here.factors), tuple(here.formulas)
        all_factors = here.earlier_factors + factors
        if (fork := here.fork) is None:
            self._paths += 1
            if self._paths > MOST_PATHS:
                raise _too_many(*self._origin, f"{MOST_PATHS:,} paths")
            assert here.sequence, "a path ends in a fork or a sequence"
            formulas += self._at_the_end(here)
            if len(self.walked) <= MOST_DRAWN:
                whole = Path(here.turns, here.sequence, here.earlier + formulas, all_factors)
                self.walked.append(whole)
            return {here.sequence: Term(factors, formulas, bool(factors))}
        reaching: dict[Routine, dict[str, Term]] = {}
        for state, path in fork.paths.items():
            states = here.states | {fork.event: state}
            so_far = here.earlier + formulas, all_factors, (*here.turns, (fork.event, state))
            below = self._terms(path, _Stretch(here.settings, states, *so_far))
            for sequence, term in below.items():
                reaching.setdefault(sequence, {})[f"{fork.event}={state}"] = term
        terms = {}
        for sequence, paths in reaching.items():
            term = self._merged(paths, sequence, fork)
            weighted = term.weighted or bool(factors)
            terms[sequence] = Term(factors + term.factors, formulas + term.formulas, weighted)
        return terms

    def _at_the_end(self, here: _Stretch) -> tuple[int, ...]:
        """The constraint of the substitutions, on the events as the path has collected them."""
        graph, nodes = self.gates.graph, {}
        if not self.rules and self.constraint is None:
            return ()
        current = self.definitions.changes(here.settings).nodes
        if graph.variants:
            nodes = dict(current)
            for formula in (*here.earlier, *here.formulas):
                nodes |= {event: node for event, (node,) in self._variants.under(formula).items()}
            for rule in self.rules:
                for event in rule.target or ():
                    if nodes.get(event, event) != self._initial.nodes.get(event, event):
                        raise error_at(
                            rule.place,
                            f"the target {graph.names[event]!r} of {rule.name!r} is set on a path "
                            f"from {self._origin[0]!r}, but a cut set belongs to no one path. Give "
                            "the substitution an event of its own.",
                        )
        if self.constraint is None:
            return ()
        own = {e: nodes[e] for e in self._variants.under(self.constraint) if e in nodes}
        return (self.gates.collected(self.constraint, Changes(nodes=own)),)

    def _conjunction(self, term: Term, sequence: Routine, note: str) -> tuple[int, ...]:
        """A term's formulas, and its factors as one more event."""
        if not term.factors:
            return term.formulas
        factor = joined("mul", term.factors, term.factors[0].place)
        return *term.formulas, self.factors.event(factor, (self._origin[0], sequence), note)

    def _merged(self, paths: dict[str, Term], sequence: Routine, fork: Fork) -> Term:
        """One term for the paths of a fork that reach one sequence."""
        gates, terms = self.gates, list(paths.values())
        if len(terms) == 1:
            return terms[0]
        weighted = any(term.weighted for term in terms)
        formulas = [term.formulas for term in terms]
        factors = [joined("mul", term.factors, fork.place) for term in terms]
        total = joined("add", factors, fork.place)
        if weighted and len(set(map(frozenset, formulas))) == 1:
            return Term((total,), formulas[0], True)
        if not weighted and gates.graph.variants and not gates.opposed(formulas):
            pairs = (pair for a, b in combinations(formulas, 2) for pair in product(a, b))
            clashes = [e for pair in pairs if (e := self._variants.clash(*pair)) is not None]
            if clashes and not gates.disjoint(formulas):
                where = f"on paths of this fork that reach {sequence.name!r}, and may hold together"
                raise self._two_laws(fork.place, clashes[0], where)
        # Where formulas exclude each other, their union is the sum.
        if not weighted or (
            not any(map(self.factors.passes_one, factors))
            and (gates.opposed(formulas) or (all(formulas) and gates.disjoint(formulas)))
        ):
            options = [
                gates.gate(Kind.AND, self._conjunction(term, sequence, f" from {path} on"))
                for path, term in paths.items()
            ]
            return Term((), (gates.gate(Kind.OR, options),), weighted)
        nodes = [gates.gate(Kind.AND, each) for each in formulas]
        parts = list(zip(factors, nodes, paths, strict=True))
        mixture = self.factors.mixture(parts, (self._origin[0], sequence), fork.place)
        return Term((total,), (mixture,), True)

    def _run(self, steps: list[Step], here: _Stretch) -> None:
        self._steps += len(steps) + 1
        if self._steps > MOST_STEPS:
            raise _too_many(*self._origin, f"{MOST_STEPS:,} instructions to run")
        for step in steps:
            if here.link:
                raise error_at(
                    here.link.place,
                    f"an instruction follows the link to {here.link.routine.name!r}, where the "
                    "path has left this tree. Put the link last.",
                )
            if isinstance(step, Formula):
                self._collect(step, here)
            elif isinstance(step, Factor):
                self._check_path(step.place)
                here.factors.append(self._factor(self._value(step.expression, here)))
            elif isinstance(step, SetHouse | SetGate | SetEvent | SetParameter):
                here.settings = self._set(step, here)
            elif isinstance(step, If):
                holds = self._holds(self._value(step.condition, here))
                self._run(step.then if holds else step.otherwise, here)
            elif isinstance(step, Call):
                self._call(step, here)
            else:
                here.fork = step

    def _collect(self, step: Formula, here: _Stretch) -> None:
        self._check_path(step.place)
        node = self.gates.collected(step.node, self.definitions.changes(here.settings))
        for earlier in (*here.earlier, *here.formulas) if self.gates.graph.variants else ():
            if (event := self._variants.clash(earlier, node)) is not None:
                raise self._two_laws(step.place, event, "here and earlier on the path")
        here.formulas.append(node)

    def _check_path(self, place: Place) -> None:
        if self._names is None:
            message = (
                f"phase {self._origin[0]!r} can only set values. Move this into an event tree."
            )
            raise error_at(place, message)

    def _two_laws(self, place: Place, event: int, where: str) -> InputError:
        return error_at(
            place,
            f"{self.gates.graph.names[event]!r} has different probabilities {where}, and nothing "
            "says how the two depend on each other. Set it before it is first collected, or make "
            "them two events.",
        )

    def _set(self, step: Set, here: _Stretch) -> Settings:
        old = here.settings
        if isinstance(step, SetHouse):
            return old._replace(houses={**old.houses, step.node: step.state})
        if isinstance(step, SetGate):
            return old._replace(gates={**old.gates, step.node: step.formula})
        value = step.expression(self._names, here.states)
        if isinstance(step, SetEvent):
            return old._replace(events={**old.events, step.node: value})
        return old._replace(parameters={**old.parameters, step.name: value})

    def _value(self, tested: Tested, here: _Stretch) -> Expression:
        answered = tested(self._names, here.states)
        return self.definitions.expression(answered, here.settings)

    def _call(self, call: Call, here: _Stretch) -> None:
        routine = call.routine
        if routine.sort == "sequence":
            here.sequence = routine
        elif routine.sort == "event tree":
            self._check_path(call.place)
            if here.sequence is None:
                raise error_at(
                    call.place,
                    f'the link <event-tree name="{routine.name}"> is reached in the middle of a '
                    "path. Move it into a <define-sequence>.",
                )
            here.sequence = None
        self._run(routine.steps, here)
        if routine.sort == "event tree":
            here.link = call

    def _factor(self, expression: Expression) -> Expression:
        if id(expression) not in self._checked:
            self._checked.add(id(expression))
            if (value := self.factors.fixed(expression)) is not None and not value >= 0:
                message = f"<collect-expression> gives {value:.15g}, but must give 0 or more"
                raise error_at(expression.place, message)
        return expression

    def _holds(self, condition: Expression) -> bool:
        if id(condition) not in self._conditions:
            for operator in sorted(self.factors.operators(condition)):
                if operator in (TIME, "histogram") or operator.endswith("-deviate"):
                    raise error_at(
                        condition.place,
                        f"the condition of <if> depends on <{operator}>, but a sequence has one "
                        "formula for all times and trials. Use <ite> in a collected expression.",
                    )
            self._conditions[id(condition)] = self.factors.value(condition) != 0
        return self._conditions[id(condition)]

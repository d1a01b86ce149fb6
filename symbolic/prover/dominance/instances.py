"""Admissible values at which a claim is most likely to fail, and the claim at those values."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from operator import methodcaller

import sympy as sp

from symbolic.conditions import Compare, Condition, Relation, compare, conjuncts, mapped, negated, substituted
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.prover.algebra.scope import names_in, symbols_of, varies
from symbolic.prover.checking import is_correlation
from symbolic.prover.dominance.choices import choices
from symbolic.prover.dominance.closure import without_states
from symbolic.prover.dominance.existence import reduced
from symbolic.prover.dominance.factors import in_order
from symbolic.prover.dominance.growth import obstacles, readings
from symbolic.prover.dominance.lemma import Obstacle
from symbolic.prover.dominance.wanted import Wanted, formulas_of, kept_down, mapped_statement
from symbolic.prover.explicit import satisfy
from symbolic.prover.values.floats import Mass
from symbolic.prover.values.population import unknowns
from symbolic.prover.witness import admissible, at, find_counterexample, holds_at
from symbolic.symbols import MARK, TIME, FunctionOfTime, Mark, Start, start_of

MOST_GUIDED = {Effort.QUICK: 2, Effort.FULL: 16}
MOST_BLIND = {Effort.QUICK: 1, Effort.FULL: 6}
LARGEST_EXPONENT = 2000  # numerator or denominator: SymPy multiplies out 2^(p/q) digit by digit
MOST_BOUNDARIES = 12


@dataclass(frozen=True, eq=False)
class Question:
    """Do some constants that meet the conditions make all the statements true?"""

    context: Context
    statements: tuple[Wanted, ...]
    constants: tuple[sp.Symbol, ...] = ()
    conditions: tuple[Condition, ...] = ()
    parameters: tuple[sp.Symbol, ...] = ()  # a witness gives these values too, though nothing may name them

    @cached_property
    def _formulas(self) -> list[sp.Expr]:
        context = self.context
        conditions = (*context.domain, *context.narrowing, *context.hypotheses, *self.conditions)
        return [
            *(f for s in (*self.statements, *conditions) for f in formulas_of(s)),
            *chain(*context.correlation),
        ]

    @cached_property
    def coefficients(self) -> Context:
        """The hypotheses alone."""
        return without_states(replace(self.context, lemmas=()), self._formulas)

    @cached_property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        """What a witness must give values to."""
        names = unknowns(self.context, [*self._formulas, *self.parameters, *map(start_of, self._starts)])
        moving = {*self.context.states, *self.constants, TIME, MARK}
        return tuple(in_order(name for name in names if name not in moving and not isinstance(name, Mark)))

    @cached_property
    def exponents(self) -> frozenset[sp.Symbol]:
        powers = {power.exp for formula in self._formulas for power in formula.atoms(sp.Pow)}
        return frozenset[sp.Symbol]().union(*map(symbols_of, powers)).difference(self.constants)

    @property
    def _starts(self) -> tuple[sp.Symbol, ...]:
        return self.context.states if any(formula.has(Start) for formula in self._formulas) else ()

    def resistance(self) -> Iterator[Obstacle]:
        """What stands in the way even at the most promising constants."""
        formulas = [formula for statement in self.statements for formula in kept_down(statement)]
        for choice in islice(
            choices(self.context, formulas, self.constants, self.conditions), bool(self.constants)
        ):
            for statement in self.statements if choice.small_exponent is None else ():
                filled = mapped_statement(statement, methodcaller("xreplace", choice.values))
                chosen, extremes = reduced(filled, choice.extremes)
                for formula, goal in readings(chosen)[-1:]:
                    yield from obstacles(self.context, formula, replace(goal, extremes=extremes))

    def at(self, witness: Witness) -> "Question":
        def value(formula: sp.Expr) -> sp.Expr:
            return at(formula, witness)

        context = Context(
            states=self.context.states,
            domain=tuple(mapped(condition, value) for condition in self.context.domain),
            narrowing=tuple(mapped(condition, value) for condition in self.context.narrowing),
            hypotheses=tuple(mapped(c, value) for c in self.context.hypotheses if MARK in names_in(c)),
            laws=tuple({**dict(self.context.laws), **witness.laws}.items()),
        )
        statements = tuple(mapped_statement(statement, value) for statement in self.statements)
        return Question(context, statements, self.constants, tuple(mapped(c, value) for c in self.conditions))


def _pins(obstacle: Obstacle, question: Question) -> list[Compare]:
    """The exponents, at the model's values."""
    names = question.exponents
    values = (
        (name, value) for name, value in obstacle.exponents.items() if name in names and not varies(name)
    )
    return [compare(name, "=", sp.Rational(value.numerator, value.denominator)) for name, value in values]


def _on_face(context: Context, face: sp.Expr, question: Question) -> Witness | None:
    """Values that make the face positive, or else 0."""
    relations: tuple[Relation, ...] = (">", ">=")
    for wanted in (compare(face, relation, 0) for relation in relations):
        if satisfy(context, [wanted]).status != "unsat":
            quick = find_counterexample(context, negated(wanted), question.unknowns, effort=Effort.QUICK)
            if witness := quick or find_counterexample(context, negated(wanted), question.unknowns):
                return witness
    return None


def _from_obstacle(obstacle: Obstacle, question: Question) -> Iterator[Witness]:
    """Functions that take the values of the face; then functions that tend to them as t grows."""
    closure, limits = obstacle.closure, obstacle.face_context.assuming(*_pins(obstacle, question))
    closed = set(closure.context.hypotheses)
    facts = [substituted(c, closure.thaw) for c in (*limits.hypotheses, *limits.narrowing) if c not in closed]
    thawed = replace(closure.source, states=limits.states).assuming(*facts)
    if witness := _on_face(thawed, obstacle.face.xreplace(closure.thaw), question):
        yield witness
    if closure.thaw and (witness := _on_face(limits, obstacle.face, question)):
        values = dict(witness.values)
        for frozen, function in closure.thaw.items():
            if isinstance(function, FunctionOfTime) and frozen in values and function in values:
                values[function] = values[frozen] + (values[function] - values[frozen]) / (1 + TIME)
        yield replace(witness, values=values)


def _on_boundaries(question: Question) -> Iterator[Witness]:
    """Where a hypothesis such as p >= 0 only just holds."""
    parts = (part for hypothesis in question.context.hypotheses for part in conjuncts(hypothesis))
    weak = [part for part in parts if isinstance(part, Compare) and part.relation in ("<=", ">=")]
    for part in weak[:MOST_BOUNDARIES]:
        yield from islice(
            admissible(question.coefficients.assuming(replace(part, relation="=")), question.unknowns), 1
        )


def _checked(question: Question, witness: Witness) -> Witness | None:
    """The witness's values of the unknowns, if they meet every hypothesis at all times."""
    context = question.coefficients
    measures = {name.name for name in question.unknowns if isinstance(name, Mass)}
    names = [name for name in question.unknowns if not isinstance(name, Mass)]
    if not (set(names) <= set(witness.values) and measures <= set(witness.laws)):
        return None
    powers = [witness.values[name] for name in question.exponents if name in names]
    if any(max(abs(n.p), n.q) > LARGEST_EXPONENT for power in powers for n in power.atoms(sp.Rational)):
        return None
    whole = Witness({name: witness.values[name] for name in names}, witness.laws)
    sound = all(holds_at(context, condition, whole) for condition in context.hypotheses)
    return whole if sound and is_correlation(context, whole) else None


def instances(question: Question, effort: Effort) -> Iterator[tuple[Witness, Question]]:
    """Checked values, each with the question at those values: first those to which the obstacles point."""
    if not question.unknowns:
        if only := _checked(question, Witness({}, dict(question.context.laws))):
            yield only, question
        return
    free = question.context.assuming(*question.conditions)
    found = (
        o
        for s in question.statements
        for formula, goal in readings(s)
        for o in obstacles(free, formula, goal)
    )
    guided = (
        w
        for obstacle in islice(chain(question.resistance(), found), MOST_GUIDED[effort])
        for w in _from_obstacle(obstacle, question)
    )
    blind = islice(admissible(question.coefficients, question.unknowns), MOST_BLIND[effort])
    seen = []
    for candidate in chain(guided, blind, _on_boundaries(question) if effort is Effort.FULL else ()):
        witness = _checked(question, candidate)
        if witness and (witness.values, witness.laws) not in seen:
            seen.append((witness.values, witness.laws))
            yield witness, question.at(witness)

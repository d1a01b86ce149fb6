"""A case of a claim, made ready for the provers: operators worked out, example values put in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.conditions import Compare, Condition, Requirement, mapped, sides, substituted
from symbolic.context import Context
from symbolic.generator import apply_operators
from symbolic.model import Example, Model
from symbolic.operators import Extremum, Limit, outside
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement
from symbolic.symbols import TIME, FunctionOfTime, start_of
from theorems.paper import Case, Hint


@dataclass(frozen=True, eq=False)
class Setting:
    case: Case
    model: Model
    context: Context
    statements: tuple[Statement, ...]
    exists_conditions: tuple[Condition, ...]
    hints: tuple[Hint, ...]
    requirements: tuple[Requirement, ...]  # of the equations, the hypotheses and the statements


def map_statement(statement: Statement, change: Callable[[sp.Expr], sp.Expr]) -> Statement:
    if isinstance(statement, Property):
        return statement
    if isinstance(statement, Asymptotic):
        return replace(statement, formula=change(statement.formula))
    if isinstance(statement, OutsideCompact):
        inner = statement.inequality
        return OutsideCompact(Compare(change(inner.left), inner.relation, change(inner.right)))
    return mapped(statement, change)


def picks_times(condition: Condition) -> bool:
    """Whether it is like `t >= 1`. A condition on a coefficient function holds at all times instead."""
    nodes = [node for side in sides(condition) for node in outside(side, (Extremum, Limit))]
    return TIME in nodes and not any(isinstance(node, FunctionOfTime) for node in nodes)


def setting_of(case: Case, example: Example | None = None) -> Setting:
    """The case at the values of `example`, or of its own example, or for all values."""
    model, example = case.model, example or case.example
    starts = {start_of(x): value for x, value in example.start.items()} if example else {}

    def formula(expression: sp.Expr) -> sp.Expr:
        expression = apply_operators(model, expression)
        return example.apply(expression, model).xreplace(starts) if example else expression

    def conditions(written: Iterable[Condition]) -> tuple[Condition, ...]:
        worked = [mapped(condition, lambda side: apply_operators(model, side)) for condition in written]
        if example is None:
            return tuple(worked)
        return tuple(
            substituted(r, starts) for condition in worked for r in example.readings(condition, model)
        )

    def needs(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
        return tuple(replace(r, condition=c) for r in requirements for c in conditions([r.condition]))

    def readings(statement: Statement) -> tuple[Statement, ...]:
        if isinstance(statement, Property | Asymptotic | OutsideCompact):
            return (map_statement(statement, formula),)
        return conditions([statement])

    concrete = example.specialise(model).mapped(lambda part: part.xreplace(starts)) if example else model
    stated = [h.condition for h in model.assume + case.given]
    context = Context(
        states=model.states,
        domain=concrete.domain,
        narrowing=conditions(c for c in stated if picks_times(c)),
        correlation=concrete.correlation,
        laws=tuple(example.laws.items()) if example else (),
    ).assuming(*conditions(c for c in stated if not picks_times(c)))
    return Setting(
        case=case,
        model=concrete,
        context=context,
        statements=tuple(reading for statement in case.statements for reading in readings(statement)),
        exists_conditions=conditions(case.exists_conditions),
        hints=tuple(Hint(formula(hint.function), needs(hint.requirements)) for hint in case.hints),
        requirements=needs(model.requirements + case.given_requirements + case.requirements),
    )

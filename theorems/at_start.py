"""A claim for all t >= 0 is false if it fails at t = 0, where E[f] is f at the start."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from symbolic.conditions import (
    Compare,
    Condition,
    Hypothesis,
    compare,
    from_boolean,
    mapped,
    negated,
    sides,
    substituted,
)
from symbolic.generator import apply_operators
from symbolic.operators import (
    Average,
    Expectation,
    Limit,
    Probability,
    outside,
    varies_with_mark,
    varies_with_time,
)
from symbolic.symbols import TIME, Start, start_of
from theorems.kinds import is_random
from theorems.paper import Case
from theorems.results import Finding


def _at_start(case: Case, formula: sp.Expr) -> sp.Expr:
    formula = apply_operators(case.model, formula).replace(Expectation, lambda operand: operand)
    return formula.xreplace({start_of(state): state for state in case.model.states})


def _narrowed(case: Case, statement: Condition, *extra: Condition) -> Case:
    model, start = case.model, case.example.start if case.example else {}

    def moved(condition: Condition) -> Condition:
        return mapped(condition, partial(_at_start, case))

    fixed = (compare(state, "=", start[state]) for state in model.states if state in start)
    added = [
        Hypothesis(moved(condition), "at the start") for condition in (compare(TIME, "=", 0), *fixed, *extra)
    ]
    return replace(
        case,
        model=replace(model, assume=()),
        statements=(moved(statement),),
        written=(moved(statement),),
        given=(*(replace(h, condition=moved(h.condition)) for h in model.assume + case.given), *added),
        requirements=tuple(
            replace(r, condition=moved(r.condition)) for r in case.requirements if not r.eventually
        ),
    )


def _start_is_tied_to_time(case: Case) -> bool:
    """Whether a hypothesis such as x(0) <= a(t) would be weakened by looking at t = 0 alone."""
    formulas = (sp.Tuple(*sides(h.condition)) for h in case.model.assume + case.given)
    return any(f.has(Start) and (varies_with_time(f) or varies_with_mark(f)) for f in formulas)


def cases_at_start(case: Case) -> Iterator[Case]:
    """Pointwise cases that follow from the case, with each state standing for its start."""
    states = case.model.states
    if _start_is_tied_to_time(case) or any(formula.has(Start) for formula in case.model.coefficients):
        return
    for statement in case.statements:
        if not isinstance(statement, Compare) or not is_random(statement.slack, states):
            continue
        both = sp.Tuple(statement.left, statement.right)
        history = any(node.has(*states) for node in both.atoms(Limit))
        events = list(both.atoms(Probability))
        if history or len(events) > 1 or any(isinstance(node, Average) for node in outside(both, (Limit,))):
            continue
        if not events:
            yield _narrowed(case, statement)
        for event in events:
            happens = from_boolean(event.operand)
            yield _narrowed(case, substituted(statement, {event: sp.S.One}), happens)
            yield _narrowed(case, substituted(statement, {event: sp.S.Zero}), negated(happens))


def as_start(finding: Finding, states: tuple[sp.Symbol, ...]) -> Finding:
    """The refutation of such a case, with its states named as starts again."""
    witness = finding.witness
    if witness is not None:
        values = {start_of(name) if name in states else name: value for name, value in witness.values.items()}
        witness = replace(witness, values=values)
    return replace(
        finding,
        reason=("It fails at t = 0, where the solution is its start. ", *finding.reason),
        witness=witness,
    )

"""A claim for all t >= 0 is false if it fails at t = 0, where E[f] is f at the start."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.conditions import Compare, Condition, Hypothesis, compare, from_boolean, mapped, negated, sides
from symbolic.operators import Average, Expectation, Limit, Probability, outside
from symbolic.symbols import TIME, start_of
from theorems.kinds import is_random
from theorems.paper import Case
from theorems.results import Finding


def cases_at_start(case: Case) -> Iterator[Case]:
    """Pointwise cases that follow from the case, with each state standing for its start."""
    model = case.model
    starts = {start_of(state): state for state in model.states}
    fixed = [
        compare(x, "=", case.example.start[x])
        for x in model.states
        if case.example and x in case.example.start
    ]

    def at_start(formula: sp.Expr) -> sp.Expr:
        return formula.replace(Expectation, lambda operand: operand).xreplace(starts)

    def narrowed(statement: Condition, *extra: Condition) -> Case:
        given = [replace(h, condition=mapped(h.condition, at_start)) for h in case.given]
        added = [
            Hypothesis(condition, "at the start") for condition in (compare(TIME, "=", 0), *fixed, *extra)
        ]
        needs = [
            replace(r, condition=mapped(r.condition, at_start)) for r in case.requirements if not r.eventually
        ]
        statements = (mapped(statement, at_start),)
        return replace(
            case, statements=statements, written=statements, given=(*given, *added), requirements=tuple(needs)
        )

    for statement in case.statements:
        if not isinstance(statement, Compare) or not is_random(statement.slack, model.states):
            continue
        over_time = [
            n for side in sides(statement) for n in side.atoms(Average, Limit) if n.has(*model.states)
        ]
        events = sorted(statement.slack.atoms(Probability), key=str)
        if (
            over_time
            or len(events) > 1
            or any(isinstance(n, Average) for n in outside(statement.slack, (Limit,)))
        ):
            continue
        if not events:
            yield narrowed(statement)
        for event in events:
            inside = mapped(from_boolean(event.operand), at_start)
            for value, condition in ((sp.S.One, inside), (sp.S.Zero, negated(inside))):
                yield narrowed(mapped(statement, lambda side, v={event: value}: side.xreplace(v)), condition)  # type: ignore[misc]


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

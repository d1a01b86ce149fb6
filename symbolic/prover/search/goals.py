"""The order in which ways to prove a condition are tried."""

from collections.abc import Iterator, Sequence

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, conjuncts, negated, sides
from symbolic.context import Context, Effort
from symbolic.proof import (
    Proof,
    by_algebra,
    by_alternative,
    by_assumption,
    by_cases,
    by_conjunction,
    by_enclosure,
    by_solver,
)
from symbolic.prover.algebra.ring import NotReal
from symbolic.prover.algebra.scope import assumptions, names_in, per_context, supposing
from symbolic.prover.algebra.signed import Algebra, Signed
from symbolic.prover.sampling import plausible
from symbolic.prover.search.explain import explain, facts_of
from symbolic.prover.search.facts import SIGNS, gather, is_number, reach, variables_in
from symbolic.prover.search.identity import Identity
from symbolic.prover.search.positivity import Budget, Positivity
from symbolic.prover.solver import WORK

__all__ = ["SIGNS", "attempt"]

BUDGETS = {
    SIGNS: (4_000, 3, 20_000),
    Effort.QUICK: (30_000, 6, WORK[Effort.QUICK]),
    Effort.FULL: (400_000, 30, WORK[Effort.FULL]),
}
GLANCE = (1_500, 0, 0)


@per_context
def attempt(context: Context, goal: Condition, depth: int) -> Proof | None:
    """A proof of the goal. `depth` is SIGNS or an Effort."""
    if goal in _stated(context):
        return by_assumption(context, goal)
    if isinstance(goal, Compare) and all(is_number(context, side) for side in sides(goal)):
        if proof := by_enclosure(context, goal):
            return proof
    try:
        if not plausible(context, goal):
            return None
        if isinstance(goal, AllOf):
            return _all_of(context, goal, depth)
        if variables_in(context, goal) is None:
            return None
        ways = _ways(context, goal, depth) if isinstance(goal, Compare) else _any_of(context, goal, depth)
        return next(filter(None, ways), None)
    except NotReal:
        return None


@per_context
def _stated(context: Context) -> frozenset[Condition]:
    return frozenset(
        [*assumptions(context), *(part for lemma in context.lemmas for part in conjuncts(lemma))]
    )


def _all_of(context: Context, goal: AllOf, depth: int) -> Proof | None:
    proofs = []
    for part in goal.parts:
        if not (proof := attempt(context, part, depth)):
            return None
        proofs.append(proof)
    return by_conjunction(context, goal, proofs)


def _any_of(context: Context, goal: AnyOf, depth: int) -> Iterator[Proof | None]:
    for part in goal.parts if len(goal.parts) <= 4 else ():
        if proof := attempt(context, part, depth):
            yield by_alternative(context, goal, proof)
    yield solve(
        context, goal, gather(context, goal, reach(context, names_in(goal), 3), depth), BUDGETS[depth][2]
    )
    for part in goal.parts if depth > SIGNS and len(goal.parts) <= 3 else ():
        others = AllOf(tuple(negated(other) for other in goal.parts if other != part))
        if proof := attempt(supposing(context, others), part, depth):
            yield by_alternative(context, goal, proof)


def solve(context: Context, goal: Condition, facts: Sequence[Proof], work: int) -> Proof | None:
    basis = facts_of(facts)
    explanation = (
        "z3 finds no real numbers that break this",
        *((" and meet ", *basis) if basis else ()),
        ".",
    )
    return by_solver(context, goal, facts, work, explanation)


def _ways(context: Context, goal: Compare, depth: int) -> Iterator[Proof | None]:
    from symbolic.prover.search.instances import lemma_instances

    names = names_in(goal)
    yield algebraic(context, goal, gather(context, goal, names, SIGNS), Budget(*GLANCE), depth == SIGNS)
    linked = reach(context, names, 3)
    extra = lemma_instances(context, goal, depth) if depth > SIGNS else []
    facts = gather(context, goal, linked, depth, extra)
    yield algebraic(context, goal, facts, Budget(*BUDGETS[depth]), depth == SIGNS)
    if depth > SIGNS:
        yield from _by_cases(context, goal, facts, depth)


def algebraic(
    context: Context, goal: Compare, facts: Sequence[Proof], budget: Budget, brief: bool = False
) -> Proof | None:
    """By the signs of the numerator and the denominator of the goal's normal form."""
    algebra = Algebra(context, [goal, *(fact.statement for fact in facts)])  # type: ignore[list-item]
    top, bottom = algebra.slack(goal)
    dividend: Signed | None
    divisor = None
    if top.is_zero():
        dividend = None if goal.strict or goal.relation == "!=" else algebra.evident(top, {})
    elif goal.relation == "=":
        dividend = Identity(Positivity(algebra, facts, budget)).zero(top)
    else:
        search = Positivity(algebra, facts, budget)
        if not (divisor := search.strict_sign(bottom) or search.nonzero(bottom)):
            return None
        if goal.relation == "!=":
            dividend = search.nonzero(top)
        else:
            dividend = search.prove(
                top * (bottom if divisor.relation == "!=" else divisor.polynomial / bottom), goal.strict
            )
    return by_algebra(goal, dividend, divisor, explain(goal, dividend, divisor, brief)) if dividend else None


def _by_cases(context: Context, goal: Compare, facts: Sequence[Proof], depth: int) -> Iterator[Proof | None]:
    """On the first assumed disjunction that bears on the goal and is not yet resolved."""
    for fact in facts:
        cases = fact.statement
        if fact.kind != "assumption" or not isinstance(cases, AnyOf):
            continue
        if any(set(conjuncts(case)) <= _stated(context) for case in cases.parts):
            continue
        proofs = []
        for case in cases.parts:
            if not (proof := attempt(supposing(context, case), goal, depth)):
                return
            proofs.append(proof)
        yield by_cases(context, goal, fact, proofs)

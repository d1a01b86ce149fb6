"""The order in which ways to prove a condition are tried."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, compare, conjuncts, negated, sides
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
from symbolic.prover.algebra.atoms import variable_order
from symbolic.prover.algebra.normal_form import proved_sign
from symbolic.prover.algebra.ring import NotReal
from symbolic.prover.algebra.scope import assumptions, names_in, per_context, supposing
from symbolic.prover.algebra.signed import Algebra, Signed
from symbolic.prover.sampling import plausible
from symbolic.prover.search.abbreviation import candidates, with_abbreviations
from symbolic.prover.search.calculus import by_derivative, by_refinement
from symbolic.prover.search.chains import by_parts, remainders, without
from symbolic.prover.search.explain import by_z3, explain, facts_of
from symbolic.prover.search.facts import SIGNS, gather, is_number, quote, reach, variables_in
from symbolic.prover.search.identity import Identity
from symbolic.prover.search.instances import lemma_instances, power_bases
from symbolic.prover.search.operators import operator_facts, signed_integrals
from symbolic.prover.search.positivity import Budget, Positivity
from symbolic.prover.search.shape import shape_of
from symbolic.prover.solver import WORK

__all__ = ["SIGNS", "attempt"]

BUDGETS = {
    SIGNS: (4_000, 3, 20_000),
    Effort.QUICK: (15_000, 6, WORK[Effort.QUICK]),
    Effort.FULL: (80_000, 14, WORK[Effort.FULL]),
}
GLANCE = (1_500, 0, 0)


@per_context
def attempt(context: Context, goal: Condition, depth: int) -> Proof | None:
    """A proof of the goal. `depth` is SIGNS or an Effort."""
    if goal in _stated(context):
        return by_assumption(context, goal)
    numeric = isinstance(goal, Compare) and all(map(is_number, sides(goal))) and by_enclosure(context, goal)
    if numeric:
        return numeric
    try:
        if not plausible(context, goal):
            return None
        if isinstance(goal, AllOf):
            return _all_of(context, goal, depth)
        exponents = candidates(context, goal, in_exponents=True) if isinstance(goal, Compare) else []
        if isinstance(goal, Compare) and (proof := with_abbreviations(context, goal, exponents, depth)):
            return proof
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
    return by_solver(context, goal, facts, work, by_z3(facts_of(facts)))


def _ways(context: Context, goal: Compare, depth: int) -> Iterator[Proof | None]:
    yield _at_a_glance(context, goal)
    if depth == SIGNS:
        yield _in_earnest(context, goal, depth)
        return
    if depth == Effort.FULL:
        yield attempt(context, goal, Effort.QUICK)
    left = remainders(context, goal)[: 2 * depth]
    if not (left and left[0].size == 0) and (integrals := signed_integrals(context, goal, depth)):
        yield next((proof for proof in integrals if proof.statement == goal), None)
        left += without(context, goal, integrals)
    for earnest, remainder in product((False, True), left):
        proof = (
            _in_earnest(context, remainder.goal, depth) if earnest else _at_a_glance(context, remainder.goal)
        )
        yield remainder.conclude(context, goal, proof) if proof else None
    if len(shape_of(context, goal).top) > 100:
        yield with_abbreviations(context, goal, candidates(context, goal, in_exponents=False), depth)
    yield from (_by_cases(context, goal, split, depth) for split in islice(_assumed_cases(context, goal), 1))
    yield by_parts(context, goal, depth)
    if (
        len(lemma_instances(context, goal, depth))
        > len(likeliest := lemma_instances(context, goal, SIGNS)) + 4
    ):
        facts = gather(context, goal, reach(context, names_in(goal), 1), SIGNS, likeliest)
        yield algebraic(context, goal, facts, Budget(BUDGETS[depth][0] // 4, 0, 0))
    yield _in_earnest(context, goal, depth)
    if depth == Effort.FULL:
        yield by_derivative(context, goal)
        yield by_refinement(context, goal)
    yield from (
        _by_cases(context, goal, split, Effort.QUICK)
        for split in islice(_natural_cases(context, goal, depth), 3)
    )


@per_context
def _at_a_glance(context: Context, goal: Compare) -> Proof | None:
    """From the facts about the goal's own symbols, with little work and no solver."""
    facts = gather(context, goal, names_in(goal), SIGNS)
    return algebraic(context, goal, facts, Budget(*GLANCE))


def _in_earnest(context: Context, goal: Compare, depth: int) -> Proof | None:
    extra = [*lemma_instances(context, goal, depth), *operator_facts(context, goal, depth)] if depth else []
    if found := next((fact for fact in extra if fact.statement == goal), None):
        return found
    names = names_in(goal).union(*(names_in(fact.condition) for fact in extra))
    facts = gather(context, goal, reach(context, names, 3), depth, extra)
    return algebraic(context, goal, facts, Budget(*BUDGETS[depth]))


def algebraic(context: Context, goal: Compare, facts: Sequence[Proof], budget: Budget) -> Proof | None:
    """By the signs of the numerator and the denominator of the goal's normal form."""
    algebra = Algebra(context, [goal, *(fact.condition for fact in facts)])
    top, bottom = algebra.slack(goal)
    dividend: Signed | None
    divisor, calls = None, budget.solver_calls
    if top.is_zero():
        dividend = None if goal.strict or goal.relation == "!=" else algebra.evident(top, {})
    elif goal.relation == "=":
        dividend = Identity(Positivity(algebra, facts, budget)).zero(top)
    else:
        search = Positivity(algebra, facts, budget)
        if not (divisor := search.persist(lambda: search.strict_sign(bottom)) or search.nonzero(bottom)):
            return None
        cleared = top * (bottom if divisor.relation == "!=" else divisor.polynomial / bottom)
        dividend = search.persist(
            lambda: search.nonzero(top) if goal.relation == "!=" else search.prove(cleared, goal.strict)
        )
        if dividend is None and goal.relation != "!=":  # the pieces may have used up z3's turns
            budget.solver_calls = min(calls, 2)
            dividend = search.by_solver(cleared, ">" if goal.strict else ">=")
    return by_algebra(goal, dividend, divisor, explain(goal, dividend, divisor)) if dividend else None


def _assumed_cases(context: Context, goal: Compare) -> Iterator[Proof]:
    """The assumed disjunctions that bear on the goal and are not yet resolved."""
    names = reach(context, names_in(goal), 1)
    for cases in assumptions(context):
        if not isinstance(cases, AnyOf) or names_in(cases).isdisjoint(names):
            continue
        if not any(set(conjuncts(case)) <= _stated(context) for case in cases.parts):
            yield by_assumption(context, cases)


def _natural_cases(context: Context, goal: Compare, depth: int) -> Iterator[Proof]:
    """The sign of what is assumed not to be 0; with full effort, the larger base and the branch of a max."""
    for part in assumptions(context):
        if isinstance(part, Compare) and part.relation == "!=" and names_in(part) <= names_in(goal):
            known = proved_sign(context, part.slack)
            yield from (
                () if known.positive or known.negative else quote(context, SIGNS, "either_sign", part.slack)
            )
    if depth < Effort.FULL or len(shape_of(context, goal).top) > 60:
        return
    for ratio in power_bases(context, goal):
        if not (plausible(context, compare(ratio, "<=", 1)) or plausible(context, compare(ratio, ">=", 1))):
            yield from quote(context, SIGNS, "order", *sp.fraction(ratio))
    for variable in sorted(variables_in(context, goal) or (), key=variable_order):
        if getattr(variable, "family", "") in ("max", "min", "abs"):
            yield from quote(context, SIGNS, "order", *(*variable.parts, sp.S.Zero)[:2])


def _by_cases(context: Context, goal: Compare, split: Proof, depth: int) -> Proof | None:
    assert isinstance(split.statement, AnyOf)
    proofs = []
    for case in split.statement.parts:
        inner = supposing(context, case)
        if not (proof := attempt(inner, goal, depth)):
            return None
        proofs.append(proof)
    return by_cases(context, goal, split, proofs)

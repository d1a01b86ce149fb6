"""Bounds on time averages, found by combining what the ledger knows."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.generator import derivative
from symbolic.operators import Average
from symbolic.prover.sampling import plausible
from theorems.rules.catalogue import LIMITS
from theorems.rules.facts import Validity
from theorems.rules.floors import uniformly_positive
from theorems.rules.goals import Goal, Strength
from theorems.rules.ledger import Ledger, remainder
from theorems.rules.search.candidates import distinct
from theorems.rules.search.multipliers import Combination, promising
from theorems.rules.search.shapes import highest, linearised, majorant, positive_part, split, without
from theorems.rules.system import Premises, all_of, first


def _tangents(ledger: Ledger, integrand: sp.Expr) -> Iterator[tuple[sp.Expr, Combination]]:
    """Jensen's inequality: a concave response is below its tangent at a bound on the average."""
    system = ledger.system
    for fact in ledger.facts:
        if fact.shown is None and fact.state is not None and integrand.has(fact.state):
            state, slope = fact.state, fact.excess.diff(fact.state)
            point = {state: -fact.excess.xreplace({state: sp.S.Zero}) / slope}
            others = set(system.states) - {state}
            own = sp.Add(
                *(c * s for s, c in split(system, integrand).items() if s != 1 and not s.has(*others))
            )
            rest = majorant(system, integrand - own)
            if rest is not None and derivative(own, state).has(state):
                weight = sp.factor(derivative(own, state).xreplace(point) / slope)
                if plausible(system.context, compare(weight, ">=", 0)):
                    yield highest(rest) + sp.factor(own.xreplace(point)), ((weight, fact),)


def combinations(
    ledger: Ledger, integrand: sp.Expr, goal: Goal | None, count: int = 4
) -> Iterator[Combination]:
    """Ways to bound the average: as the goal asks, or without one as low as possible."""
    when = goal.when if goal else "limsup"
    facts = [f for f in ledger.facts if when == "liminf" or f.validity is not Validity.SUBSEQUENCE]
    facts = [fact for fact in facts if fact.state not in ledger.gone]
    if goal is None or goal.strength is Strength.MARGIN:  # a fact about the integrand itself gives only 0
        facts = [fact for fact in facts if fact.excess not in (integrand, -integrand)]
    reduced = ledger.reduced(integrand)

    def bare() -> Iterator[Combination]:
        yield ()
        if facts:
            yield from promising(ledger.system, integrand, facts, ledger.gone, goal, count)
        if goal and goal.strength is Strength.EXACT:
            yield from (combination for _, combination in _tangents(ledger, reduced))
            hinted = [-ledger.system.drift(hint) for hint in ledger.system.hints]
            yield from (((sp.S.One, fact),) for fact in facts if fact.excess in hinted)

    for combination in bare():
        yield from ledger.with_seasons(reduced, when, combination, *([goal.bound] if goal else []))


def _levels_of(ledger: Ledger, integrand: sp.Expr, combination: Combination) -> Iterator[sp.Expr]:
    """Guesses at the constant that the combination bounds the average by."""
    system, reduced = ledger.system, ledger.reduced(integrand)
    left = ledger.reduced(remainder(reduced, combination))
    linear = remainder(linearised(system, reduced), combination) if combination else left
    recovering = [fact.state for _, fact in combination if fact.validity is Validity.RECOVERY]
    for ceiling in distinct(
        majorant(system, formula) for formula in distinct([left, ledger.reduced(linear)])
    ):
        if ceiling is None or ceiling.has(sp.nan, sp.zoo):
            continue
        # The lemma on time averages gives nothing below the integrand's value when the species is gone.
        rare = majorant(system, without(system, reduced, tuple(recovering))) if recovering else None
        if rare is not None and system.is_constant(rare):
            yield rare + positive_part(system, sp.factor_terms(highest(ceiling) - rare))
        else:
            yield highest(ceiling)


def levels(
    ledger: Ledger, integrand: sp.Expr, goal: Goal | None = None, count: int = 4
) -> Iterator[tuple[sp.Expr, Combination]]:
    for combination in combinations(ledger, integrand, goal, count):
        yield from ((level, combination) for level in _levels_of(ledger, integrand, combination))
    yield from _tangents(ledger, ledger.reduced(integrand))


def _exactly(ledger: Ledger, integrand: sp.Expr, goal: Goal) -> Premises | None:
    def attempt(combination: Combination) -> Premises | None:
        return ledger.bound_average(integrand, goal.bound, goal.when, combination)

    return first(attempt, combinations(ledger, integrand, goal))


def _with_margin(ledger: Ledger, integrand: sp.Expr, goal: Goal) -> Premises | None:
    system, reduced = ledger.system, ledger.reduced(integrand)
    for level, combination in levels(ledger, integrand, goal):
        if plausible(system.context, compare(level, "<", goal.bound)):
            premises = all_of(
                lambda b=level: system.defined(b),  # type: ignore[misc]
                lambda b=level: system.holds(b, "<", goal.bound, Effort.FULL),  # type: ignore[misc]
                lambda b=level, c=combination: ledger.bound_average(integrand, b, goal.when, c),  # type: ignore[misc]
            )
            if premises is not None:
                return premises
    return all_of(
        lambda: uniformly_positive(ledger.late, goal.bound - reduced),
        lambda: ledger.negligible(integrand),
        lambda: tuple(proof for _, proof in ledger.deaths),
    )


def _through_losses(ledger: Ledger, integrand: sp.Expr, goal: Goal) -> Premises | None:
    """avg[f] stays away from 0 if f bounds the losses that must balance a positive growth rate."""
    negative = (
        goal.bound == 0
        and 1 not in split(ledger.system, integrand)
        and ledger.system.holds(integrand, "<", 0)
    )
    if not negative:
        return None
    for fact in ledger.facts:
        of_growth = fact.shown is not None and fact.state is not None and fact.state not in ledger.gone
        if not of_growth or fact.validity is not Validity.ALWAYS:
            continue
        parts = split(ledger.system, -ledger.reduced(fact.excess)).items()
        covered = (
            c * shape for shape, c in parts if shape != 1 and ledger.late.bounded(c * shape / -integrand)
        )
        losses = sp.Add(*covered)
        premises = all_of(
            lambda h=losses: None if h == 0 else ledger.late.bounded(h / -integrand),  # type: ignore[misc]
            lambda h=losses: ledger.system.defined(h),  # type: ignore[misc]
            lambda h=losses: _with_margin(ledger, -h, replace(goal, quantity=-Average(h))),  # type: ignore[misc]
        )
        if premises is not None:
            words = ("The losses ", losses, " are at most a multiple of ", -integrand, ".")
            return (
                LIMITS.apply(
                    goal.statement, words, negative, *premises, *(proof for _, proof in ledger.deaths)
                ),
            )
    return None


def prove_average(ledger: Ledger, integrand: sp.Expr, goal: Goal) -> Premises | None:
    """Proofs that avg[integrand] meets the goal's bound, exactly or with a margin."""
    if goal.strength is Strength.EXACT:
        return _exactly(ledger, integrand, goal)
    return _through_losses(ledger, integrand, goal) or _with_margin(ledger, integrand, goal)


def guesses(ledger: Ledger, integrand: sp.Expr) -> Iterator[sp.Expr]:
    """Constants that limsup avg[integrand] may be proved not to exceed, sharpest first."""
    found = [level for level, _ in levels(ledger, integrand)]
    return distinct(found[1:] + found[:1])

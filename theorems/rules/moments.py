"""Moments that are bounded by some constant."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from symbolic.conditions import compare
from symbolic.operators import Average, Expectation, Generator
from symbolic.proof import Proof
from theorems.rules.catalogue import BOUNDED_MOMENT, FINITE_MOMENT, LIMITS, MEAN_AVERAGE
from theorems.rules.goals import Goal, Strength
from theorems.rules.search import candidates
from theorems.rules.system import CEILING, LARGE, SMALL, Premises, System, all_of, each, first


@lru_cache(maxsize=1024)
def lyapunov(system: System, function: sp.Expr) -> Premises | None:
    """The function is smooth and bounded below, so that stopping and Fatou's lemma apply."""
    return all_of(
        lambda: system.smooth(function),
        lambda: (
            (None if function.has(sp.log) else system.holds(function, ">=", 0)) or system.bounded(-function)
        ),
    )


def dissipative(system: System, function: sp.Expr) -> Premises | None:
    """LV <= K - c*V for some c > 0."""
    return all_of(
        lambda: lyapunov(system, function),
        lambda: system.bounded_despite(system.drift(function), function),
    )


def _trivially(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    bounded = system.bounded(formula)
    return bounded and LIMITS.apply(goal.statement, (formula, " is bounded above."), bounded)


def _by_terms(
    system: System, goal: Goal, formula: sp.Expr, rule: Callable[[System, sp.Expr], Proof | None]
) -> Proof | None:
    terms = sp.Add.make_args(formula)
    premises = each(lambda term: rule(system, term), terms) if len(terms) > 1 else None
    return LIMITS.apply(goal.statement, ("Add the bounds on the terms.",), *premises) if premises else None


@lru_cache(maxsize=1024)
def bounded_moment(system: System, formula: sp.Expr) -> Proof | None:
    """limsup E[formula] <= K."""
    goal = Goal(Expectation(formula), strength=Strength.CONSTANT)

    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: lyapunov(system, function),
            lambda: () if formula == function else system.dominated(formula, function),
            lambda: dissipative(system, function),
        )
        decay = compare(Generator(function), "<=", CEILING - SMALL * function)
        cover = () if formula == function else (", and ", compare(formula, "<=", CEILING + LARGE * function))
        return (
            BOUNDED_MOMENT.apply(goal.statement, ("Here ", decay, *cover, "."), *premises)
            if premises
            else None
        )

    found = _trivially(system, goal, formula) or first(attempt, candidates.covering(system, formula))
    return found or _by_terms(system, goal, formula, bounded_moment)


@lru_cache(maxsize=1024)
def finite_moment(system: System, formula: sp.Expr) -> Proof | None:
    """E[formula] < infinity at every time."""
    goal = Goal(Expectation(formula), "always", strength=Strength.FINITE)

    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: lyapunov(system, function),
            lambda: () if formula == function else system.dominated(formula, function),
            lambda: (
                system.at_most_multiple(system.drift(function), function)
                or system.dominated(system.drift(function), function)
            ),
        )
        growth = compare(Generator(function), "<=", CEILING + LARGE * function)
        return FINITE_MOMENT.apply(goal.statement, ("Here ", growth, "."), *premises) if premises else None

    functions = candidates.distinct([*system.hints, formula, *candidates.covering(system, formula)])
    found = _trivially(system, goal, formula) or first(attempt, functions)
    return found or _by_terms(system, goal, formula, finite_moment)


def absorbing(system: System, function: sp.Expr, formula: sp.Expr) -> Premises | None:
    """V is bounded below, and LV <= K - c*formula for some c > 0."""
    return all_of(
        lambda: lyapunov(system, function),
        lambda: system.bounded_despite(system.drift(function), formula),
    )


@lru_cache(maxsize=1024)
def bounded_mean_average(system: System, formula: sp.Expr) -> Proof | None:
    """limsup avg E[formula] <= K."""
    goal = Goal(Average(Expectation(formula)), strength=Strength.CONSTANT)

    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: absorbing(system, function, formula),
            # Either makes the integrand in Fatou's lemma bounded below.
            lambda: system.holds(formula, ">=", 0) or system.bounded(system.drift(function)),
        )
        bound = compare(Generator(function), "<=", CEILING - SMALL * formula)
        return MEAN_AVERAGE.apply(goal.statement, ("Here ", bound, "."), *premises) if premises else None

    functions = candidates.covering(system, formula, shifts=(0, -2))
    found = _trivially(system, goal, formula) or first(attempt, functions)
    return found or _by_terms(system, goal, formula, bounded_mean_average)

"""How fast a function of the solution can grow along a path."""

from functools import lru_cache

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.evidence import Sentence
from symbolic.operators import Average, Generator, Lim
from symbolic.proof import Proof
from symbolic.prover.bounds import prove_exists
from symbolic.symbols import TIME
from theorems.rules.catalogue import EXPONENTIAL_MARTINGALE, LIMITS, STRONG_LAW
from theorems.rules.goals import Goal, Strength
from theorems.rules.moments import absorbing, bounded_mean_average
from theorems.rules.search import candidates
from theorems.rules.search.shapes import degrees
from theorems.rules.system import CEILING, SMALL, Premises, System, all_of, each, first

_EXTRA = sp.Dummy("k", real=True)


def _below_a_power_of_time(system: System, total: sp.Expr) -> Premises | None:
    """L[(1 + W)^(1 + k)] <= K for a small k > 0, so W grows more slowly than t^(1 - k/4)."""
    small = (compare(_EXTRA, ">", 0), compare(_EXTRA, "<", 1))
    function = (1 + total) ** (1 + _EXTRA)
    return all_of(
        lambda: system.assuming(*small).smooth(function),
        lambda: prove_exists(
            system.context, system.drift(function) - CEILING, (_EXTRA, CEILING), small, Effort.QUICK
        ),
    )


def _tame_variance(system: System, function: sp.Expr) -> Premises | None:
    """The variance rate, divided by (1 + t)^2, has a finite integral along almost every path."""
    variance = system.variance(function)
    sizes = [candidates.size(system, state) for state in system.states if variance.has(state)]

    def bounded() -> Premises | None:
        return system.quiet(function)

    def linear() -> Premises | None:
        return all_of(
            lambda: system.quiet(function, relative_to=1 + sp.Add(*sizes)),
            lambda: bounded_mean_average(system.bare(), sp.Add(*(size**2 for size in sizes))),
        )

    def slow(total: sp.Expr) -> Premises | None:
        return all_of(
            lambda: system.holds(total, ">=", 0),
            lambda: system.quiet(function, relative_to=1 + total),
            lambda: bounded_mean_average(system.bare(), total),
            lambda: _below_a_power_of_time(system.bare(), total),
        )

    def general() -> Premises | None:
        return all_of(lambda: system.finite(variance), lambda: bounded_mean_average(system, variance))

    grows = any(d.is_positive for noise in system.noise(function) for d in degrees(system, noise))
    found = first(lambda way: way(), (linear, bounded) if grows else (bounded, linear))
    return found or first(slow, candidates.sums(system, variance)) or general()


@lru_cache(maxsize=1024)
def strong_law(system: System, function: sp.Expr) -> Premises | None:
    """U/t = avg[LU] + o(1). A sum is taken term by term, which keeps the variances simple."""
    terms = [term.as_independent(*system.states, as_Add=False)[1] for term in sp.Add.make_args(function)]
    if terms != [function]:
        parts = all_of(
            lambda: system.smooth(function),
            lambda: each(lambda term: strong_law(system, term), [term for term in terms if term != 1]),
        )
        if parts is not None:
            return parts
    smooth = system.smooth(function)
    if smooth is None:
        return None
    premises = _tame_variance(system, function)
    statement = compare(Lim(function / TIME - Average(Generator(function))), "=", 0)
    words = ("The martingale part of ", function, " has a variance rate that is bounded on average.")
    return (STRONG_LAW.apply(statement, words, *premises, *smooth),) if premises else None


def superharmonic(system: System, function: sp.Expr) -> Premises | None:
    """V >= 0 and LV <= K, so that limsup log(1 + V)/log(t) <= 1."""
    return all_of(
        lambda: system.smooth(function),
        lambda: system.holds(function, ">=", 0),
        lambda: system.bounded(system.drift(function)),
    )


def almost_linear(function: sp.Expr) -> Sentence:
    return (
        "Since ",
        compare(Generator(function), "<=", CEILING),
        ", ",
        function,
        " grows at most almost linearly",
    )


@lru_cache(maxsize=1024)
def sublinear(system: System, formula: sp.Expr) -> Proof | None:
    """limsup formula/t <= 0."""
    statement = Goal(formula / TIME).statement
    if bounded := system.bounded(formula):
        return LIMITS.apply(statement, (formula, " is bounded above."), bounded)

    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: superharmonic(system, function),
            lambda: system.bounded(formula - (1 + function) ** sp.Rational(3, 4)),
        )
        words = (*almost_linear(function), ", and ", formula, " is below a smaller power of it.")
        return EXPONENTIAL_MARTINGALE.apply(statement, words, *premises) if premises else None

    def barely(total: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: system.holds(total, ">=", 0),
            lambda: system.dominated(formula, total),
            lambda: _below_a_power_of_time(system.bare(), total),
        )
        words = ("A power of ", total, " above the first grows at most almost linearly.")
        return EXPONENTIAL_MARTINGALE.apply(statement, words, *premises) if premises else None

    found = first(attempt, candidates.covering(system, formula, shifts=(1, 2)))
    return found or first(barely, candidates.sums(system, formula))


@lru_cache(maxsize=1024)
def bounded_average(system: System, late: System, formula: sp.Expr) -> Proof | None:
    """limsup avg[formula] <= K along paths. `late` adds what holds from some random time on."""
    statement = Goal(Average(formula), strength=Strength.CONSTANT).statement
    if bounded := late.bounded(formula):
        return LIMITS.apply(statement, (formula, " is bounded above in the long run."), bounded)

    def exponential(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: system.smooth(function),
            lambda: system.holds(function, ">=", 0),
            lambda: late.bounded_despite(system.drift(function) / (1 + function), formula),
        )
        bound = compare(Generator(function) / (1 + function), "<=", CEILING - SMALL * formula)
        return EXPONENTIAL_MARTINGALE.apply(statement, ("Here ", bound, "."), *premises) if premises else None

    def direct(function: sp.Expr) -> Proof | None:
        premises = all_of(lambda: absorbing(system, function, formula), lambda: strong_law(system, function))
        bound = compare(Generator(function), "<=", CEILING - SMALL * formula)
        return STRONG_LAW.apply(statement, ("Here ", bound, "."), *premises) if premises else None

    functions = list(candidates.covering(system, formula, shifts=(0, -2)))
    return first(exponential, [*functions, candidates.power_sum(system, candidates.HALF)]) or first(
        direct, functions
    )

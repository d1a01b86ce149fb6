"""Growth against log(t)."""

from collections.abc import Iterator

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.proof import Proof
from theorems.rules.catalogue import EXPONENTIAL_MARTINGALE
from theorems.rules.goals import Goal, Strength
from theorems.rules.martingales import almost_linear, superharmonic
from theorems.rules.search import candidates
from theorems.rules.search.shapes import degrees
from theorems.rules.system import Premises, System, all_of, first

_POWER = sp.Dummy("q", real=True)


def _gauges(system: System, formula: sp.Expr, bound: sp.Expr) -> Iterator[tuple[System, sp.Expr, sp.Expr]]:
    """(system, V, B) such that B tends to the bound as q tends to 1."""
    below_one = system.assuming(compare(_POWER, ">", 0), compare(_POWER, "<", 1))
    yield from ((system, total, bound) for total in candidates.totals(system))
    yield below_one, candidates.power_sum(system, _POWER), bound / _POWER
    yield from ((system, hint, bound) for hint in system.hints)
    if system.holds(bound, ">", 0):
        own = sp.expand(sp.exp(sp.expand_log(formula, force=True) * _POWER / bound))
        own = own.replace(sp.exp, lambda power: sp.exp(power).rewrite(sp.Pow))
        for function in (own, *(own + total for total in candidates.totals(system))):
            yield below_one, function, bound / _POWER


def _by_gauge(system: System, goal: Goal, formula: sp.Expr, bound: sp.Expr) -> tuple[Proof, ...] | None:
    for inner, function, factor in _gauges(system, formula, bound):
        premises = superharmonic(inner, function)
        within = premises and inner.bounded(formula - factor * sp.log(1 + function))
        if premises and within:
            limit = (" Let ", _POWER, " tend to 1.") if function.has(_POWER) else ()
            words = (*almost_linear(function), ".", *limit)
            return (EXPONENTIAL_MARTINGALE.apply(goal.statement, words, *premises, within),)
    return None


def _slower_than_any_power(system: System, goal: Goal, formula: sp.Expr) -> Premises | None:
    """limsup formula/log(t) <= 0, from a function of every degree q."""
    high = system.assuming(compare(_POWER, ">", 2))
    involved = tuple(state for state in system.states if formula.has(state))
    scale = sp.log(1 + sp.Add(*(candidates.size(system, state) for state in involved)))

    def attempt(function: sp.Expr) -> Premises | None:
        premises = all_of(
            lambda: superharmonic(high, function),
            lambda: high.bounded(_POWER * scale - sp.log(1 + function)),
            lambda: system.dominated(formula, scale),
        )
        words = (*almost_linear(function), ". Let ", _POWER, " tend to infinity.")
        return (EXPONENTIAL_MARTINGALE.apply(goal.statement, words, *premises),) if premises else None

    return first(attempt, candidates.of_degree(high, _POWER, involved))


def _by_some_constant(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: superharmonic(system, function), lambda: system.dominated(formula, sp.log(1 + function))
        )
        words = (*almost_linear(function), ".")
        return EXPONENTIAL_MARTINGALE.apply(goal.statement, words, *premises) if premises else None

    return first(attempt, candidates.covering(system, formula))


def _natural_exponent(system: System, formula: sp.Expr) -> sp.Expr:
    """The exponent of a sum of logarithms if every species has exponent 1."""
    terms = sp.Add.make_args(
        sp.expand(sp.expand_log(formula, force=True), power_base=False, multinomial=False)
    )
    pairs = (term.as_independent(*system.states, as_Add=False) for term in terms)
    return sp.Add(*(c * degrees(system, f.args[0])[0] for c, f in pairs if isinstance(f, sp.log)))


def log_growth(system: System, goal: Goal, formula: sp.Expr) -> Premises | None:
    """Proofs that bound limsup formula/log(t) as the goal asks."""
    if goal.strength in (Strength.CONSTANT, Strength.FINITE):
        return all_of(lambda: _by_some_constant(system, goal, formula))
    if goal.strength is Strength.SINKS:
        return None
    strict = goal.strength is Strength.MARGIN
    bound = goal.bound / 2 if strict else goal.bound

    def through(exponent: sp.Expr) -> Premises | None:
        return all_of(
            lambda: () if exponent == bound else system.holds(exponent, "<=", bound, Effort.FULL),
            lambda: system.defined(exponent),
            lambda: system.holds(exponent, ">=", 0, Effort.FULL),
            lambda: _by_gauge(system, Goal(goal.quantity, bound=exponent), formula, exponent),
        )

    return all_of(
        lambda: system.holds(bound, ">" if strict else ">=", 0, Effort.FULL),
        lambda: (
            first(through, candidates.distinct([_natural_exponent(system, formula), bound]))
            or _slower_than_any_power(system, Goal(goal.quantity), formula)
        ),
    )

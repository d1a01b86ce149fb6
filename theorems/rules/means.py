"""Goals about expectations and probabilities."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.conditions import AllOf, Compare, conjuncts, from_boolean, negated
from symbolic.context import Effort
from symbolic.operators import Average, Expectation, Operator, Probability, varies_with_time
from symbolic.proof import Proof
from symbolic.symbols import TIME, start_of
from theorems.rules.boundary import fades_in_probability, small_negative_moment
from theorems.rules.catalogue import CHEBYSHEV, INTEGRABILITY, JENSEN, LIMITS, MEAN_AVERAGE
from theorems.rules.cited import cited
from theorems.rules.comparison import compare_linearly, compare_means, mean_explodes
from theorems.rules.facts import is_plain
from theorems.rules.goals import Goal, Strength
from theorems.rules.moments import bounded_mean_average, bounded_moment, finite_moment, lyapunov
from theorems.rules.pathwise import prove_pathwise
from theorems.rules.search import candidates
from theorems.rules.search.rates import LEVEL, comparison_rates
from theorems.rules.search.shapes import majorant
from theorems.rules.stationary import prove_stationary
from theorems.rules.system import System, all_of, each, first


def _operand(system: System, quantity: sp.Expr, operator: type[Operator]) -> sp.Expr | None:
    """f, if the quantity is operator[f] by linearity."""
    total = sp.S.Zero
    for term in sp.Add.make_args(quantity):
        nodes = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, operator)]
        if len(nodes) != 1 or not system.is_constant(term / nodes[0]) or not is_plain(term / nodes[0]):
            return None
        total += term / nodes[0] * nodes[0].operand
    return total


def _by_paths(system: System, goal: Goal, formula: sp.Expr, averaged: bool) -> Proof | None:
    """Fatou's lemma, under a bound on the second moment of the formula's positive part."""
    if goal.when != "limsup" or goal.strength not in (Strength.EXACT, Strength.MARGIN):
        return None
    second_moment = bounded_mean_average if averaged else bounded_moment
    pathwise = replace(goal, quantity=Average(formula) if averaged else formula)
    premises = all_of(
        lambda: system.bounded(formula) or second_moment(system, formula**2),
        lambda: _fades(system, goal, formula) or prove_pathwise(system, pathwise),
    )
    words = ("The bound holds in probability, and the values are uniformly integrable from above.",)
    return INTEGRABILITY.apply(goal.statement, words, *premises) if premises else None


def _fades(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    base, power = formula.as_base_exp()
    if (
        goal.strength is not Strength.EXACT
        or not isinstance(goal.quantity, Expectation)
        or not system.is_constant(power)
    ):
        return None
    premises = all_of(
        lambda: system.holds(goal.bound, ">=", 0),
        lambda: system.holds(power, ">", 0),
        lambda: fades_in_probability(system, base),
    )
    return LIMITS.apply(None, (formula, " tends to 0 in probability."), *premises) if premises else None


def _by_jensen(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    """A lower bound on E[formula] from an upper bound on E[1/formula]."""
    if goal.strength is Strength.MARGIN and goal.bound == 0:
        reciprocal = all_of(lambda: system.holds(formula, ">", 0), lambda: _small_moment_of(system, formula))
    elif goal.strength is Strength.EXACT:
        inverse = Goal(Expectation(1 / formula), goal.when, -1 / goal.bound)
        reciprocal = all_of(
            lambda: system.holds(goal.bound, "<", 0, Effort.FULL),
            lambda: system.holds(formula, ">", 0),
            lambda: compare_means(system, inverse, 1 / formula, 1),
        )
    else:
        return None
    words = ("A bound on a negative moment keeps the mean of ", formula, " away from 0.")
    return JENSEN.apply(goal.statement, words, *reciprocal) if reciprocal else None


def _small_moment_of(system: System, formula: sp.Expr) -> Proof | None:
    return small_negative_moment(system, formula) or bounded_moment(system, 1 / formula)


def _without_factor(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    """An explicit bound on E[k*f], from one on E[f]."""
    factor, core = formula.as_independent(*system.states, as_Add=False)
    if factor.is_number or not system.is_constant(factor) or goal.strength is not Strength.EXACT:
        return None
    premises = all_of(
        lambda: system.holds(factor, ">", 0),
        lambda: _expectation(system, Goal(Expectation(core), goal.when, goal.bound / factor), core),
    )
    return LIMITS.apply(goal.statement, ("Multiply by ", factor, "."), *premises) if premises else None


def _expectation(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    if found := cited(system, goal) or _without_factor(system, goal, formula):
        return found
    always, lower = goal.when == "always", formula.could_extract_minus_sign()
    if goal.strength is Strength.SINKS:
        return mean_explodes(system, -formula)
    if goal.strength in (Strength.CONSTANT, Strength.FINITE):
        if not always:
            return bounded_moment(system, formula)
        return (
            finite_moment(system, formula)
            if goal.strength is Strength.FINITE
            else compare_linearly(system, goal, formula)
        )
    if goal.strength is Strength.EXACT:
        if pointwise := system.holds(formula, "<=", goal.bound):
            return LIMITS.apply(goal.statement, ("The bound holds at every point.",), pointwise)
        if found := compare_means(system, goal, -formula if lower else formula, -1 if lower else 1):
            return found
    found = (
        _by_jensen(system, goal, -formula)
        if lower and not (always and goal.strength is Strength.MARGIN)
        else None
    )
    if found or always:
        return found
    return _by_paths(system, replace(goal, when="limsup"), formula, averaged=False) or _by_ergodicity(
        system, goal, formula
    )


def _by_ergodicity(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    """The mean and the time average tend to the same integral against the stationary law."""
    if goal.strength not in (Strength.EXACT, Strength.MARGIN) or varies_with_time(formula):
        return None
    premises = all_of(
        lambda: prove_stationary(system),
        lambda: bounded_moment(system, formula**2),
        lambda: prove_pathwise(system, replace(goal, quantity=Average(formula))),
    )
    words = ("The mean of ", formula, " and its time average have the same limit.")
    return INTEGRABILITY.apply(goal.statement, words, *premises) if premises else None


def _exponential_rate(system: System, goal: Goal, formula: sp.Expr, way: int) -> Proof | None:
    """A bound on log(E[formula])/t, from a bound on the mean by an exponential."""
    initial = formula.xreplace({state: start_of(state) for state in system.states})
    bound = Goal(way * Expectation(formula), "always", way * initial * sp.exp(way * goal.bound * TIME))
    premises = all_of(
        lambda: system.smooth(formula),
        lambda: system.holds(formula, ">", 0),
        lambda: compare_means(system, bound, formula, way),
    )
    return LIMITS.apply(goal.statement, ("Take logarithms.",), *premises) if premises else None


def _average_of_means(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    if goal.strength in (Strength.CONSTANT, Strength.FINITE):
        return bounded_mean_average(system, formula)

    def direct(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: lyapunov(system, function),
            lambda: system.bounded(-formula),
            lambda: system.holds(system.drift(function) + formula, "<=", goal.bound, Effort.FULL),
        )
        words = ("Take means and time averages in the equation for ", function, ".")
        return MEAN_AVERAGE.apply(goal.statement, words, *premises) if premises else None

    found = first(direct, system.hints) if goal.strength is Strength.EXACT else None
    found = found or _by_paths(system, replace(goal, when="limsup"), formula, averaged=True)
    if found:
        return found
    premises = all_of(
        lambda: system.holds(formula, "<=", 0) or finite_moment(system, formula),
        lambda: _expectation(system, replace(goal, quantity=Expectation(formula), when="limsup"), formula),
    )
    return (
        LIMITS.apply(goal.statement, ("A time average keeps a bound on the limit.",), *premises)
        if premises
        else None
    )


def _integral_of_means(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    """t*avg[E[formula]] <= V(x(0)) + K*t."""

    def attempt(function: sp.Expr) -> Proof | None:
        initial = function.xreplace({state: start_of(state) for state in system.states})
        premises = all_of(
            lambda: system.smooth(function),
            lambda: each(lambda part: system.holds(part, ">=", 0), (function, formula)),
            lambda: system.holds(initial, "<=", goal.bound, Effort.FULL),
            lambda: system.bounded(system.drift(function) + formula),
        )
        words = ("Take means in the equation for ", function, ".")
        return MEAN_AVERAGE.apply(goal.statement, words, *premises) if premises else None

    return first(attempt, system.hints) if goal.allowance == TIME else None


def _by_chebyshev(system: System, goal: Goal, event: sp.Basic, sign: int) -> Proof | None:
    """P[A] <= B, or P[A] >= 1 - B through the complement."""
    condition = from_boolean(event) if sign > 0 else negated(from_boolean(event))
    bound = goal.bound if sign > 0 else 1 + goal.bound
    if goal.strength is not Strength.EXACT or not isinstance(condition, Compare | AllOf):
        return None
    parts = [
        p if p.left.has(*system.states) else p.mirrored()
        for p in conjuncts(condition)
        if isinstance(p, Compare)
    ]
    corner = {p.left: p.right for p in parts}
    own = [p.left**k if p.relation in (">", ">=") else p.left**-k for p in parts for k in (1, 2)]

    def attempt(function: sp.Expr) -> Proof | None:
        level = function.xreplace(corner)
        if not system.is_constant(level):
            return None
        premises = all_of(
            lambda: system.smooth(function),
            lambda: system.defined(level),
            lambda: system.holds(function, ">=", 0),
            lambda: system.holds(level, ">", 0),
            lambda: system.assuming(*parts).holds(function, ">=", level, Effort.FULL),
            lambda: _expectation(system, Goal(Expectation(function), goal.when, bound * level), function),
        )
        words = ("On the event, ", Compare(function, ">=", level), ".")
        return CHEBYSHEV.apply(goal.statement, words, *premises) if premises else None

    if not all(part.left.has(*system.states) and system.is_constant(part.right) for part in parts):
        return None
    return first(attempt, candidates.distinct([*system.hints, *own]))


def _has_a_mean(system: System, formula: sp.Expr) -> bool:
    return all(system.holds(part, "<=", 0) or finite_moment(system, part) for part in (formula, -formula))


def prove_mean(system: System, goal: Goal) -> Proof | None:
    """The goal, for a solution that is already known to be global."""
    factor, core = goal.quantity.as_coeff_Mul()
    if isinstance(core, Probability):
        return _by_chebyshev(system, goal, core.operand, int(factor)) if abs(factor) == 1 else None
    mean = (core * TIME).args[0] if isinstance(core * TIME, sp.log) else None
    if isinstance(mean, Expectation) and is_plain(mean.operand) and abs(factor) == 1:
        usable = goal.strength is Strength.EXACT and goal.when != "always"
        return _exponential_rate(system, goal, mean.operand, int(factor)) if usable else None
    inner = core.operand if isinstance(core, Expectation) else None
    if isinstance(inner, Average) and is_plain(inner.operand) and system.holds(inner.operand, ">=", 0):
        return prove_mean(
            system, replace(goal, quantity=factor * Average(Expectation(inner.operand)))
        )  # Tonelli
    integrated = goal.when == "always" and goal.strength is Strength.CONSTANT and goal.quantity.has(Average)
    averaged = _operand(system, goal.quantity / TIME if integrated else goal.quantity, Average)
    formula = _operand(system, goal.quantity if averaged is None else averaged, Expectation)
    if formula is None or not is_plain(formula):
        return None
    means = sorted(goal.quantity.atoms(Expectation), key=sp.default_sort_key)
    if len(means) > 1 and not all(_has_a_mean(system, mean.operand) for mean in means):
        return None  # infinite means do not add
    if averaged is not None and goal.when == "always":
        return _integral_of_means(system, goal, formula) if integrated else None
    return (
        _expectation(system, goal, formula) if averaged is None else _average_of_means(system, goal, formula)
    )


def mean_guesses(system: System, quantity: sp.Expr) -> Iterator[sp.Expr]:
    """Constants that the limsup of a mean may be proved not to exceed: the roots of g in LV <= g(V)."""
    formula = _operand(system, quantity, Expectation)
    if formula is None or not is_plain(formula):
        return
    way = -1 if formula.could_extract_minus_sign() else 1
    for function, power in [(way * formula, 1), *([(1 / (way * formula), -1)] if way < 0 else [])]:
        for rate in comparison_rates(system, function, way * power) if system.smooth(function) else ():
            terms = sp.collect(sp.expand(rate), LEVEL, evaluate=False)
            if len(terms) == 2:
                (low, a), (high, b) = terms.items()
                base, exponent = sp.powsimp(high / low).as_base_exp()
                yield from [way * (-a / b) ** (power / exponent)] if base == LEVEL else []
    yield from filter(None, [majorant(system, formula)])
    yield sp.S.Zero

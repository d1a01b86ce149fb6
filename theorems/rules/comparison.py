"""Explicit bounds, by comparison with the solution of v' = g(v)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from symbolic.conditions import Compare, Relation, compare
from symbolic.context import Effort
from symbolic.generator import NotDifferentiable, derivative
from symbolic.operators import Expectation, Extremum, Generator, Limit, varies_with_mark, varies_with_time
from symbolic.proof import Proof
from symbolic.symbols import TIME, Start, start_of
from theorems.rules.catalogue import COMPARISON, LOWER_COMPARISON, PATH_COMPARISON
from theorems.rules.floors import uniformly_positive
from theorems.rules.goals import Goal, Strength
from theorems.rules.moments import finite_moment, lyapunov
from theorems.rules.search import candidates
from theorems.rules.search.rates import LEVEL, comparison_rates
from theorems.rules.system import CEILING, SMALL, Premises, System, all_of, each, first

_TOWARDS: dict[int, Relation] = {1: "<=", -1: ">="}


def _at(rate: sp.Expr, level: sp.Expr) -> sp.Expr:
    return rate.xreplace({LEVEL: level})


def _at_start(system: System, formula: sp.Expr) -> sp.Expr:
    held = {node: node for node in formula.atoms(Extremum, Limit)}
    return formula.xreplace({**held, TIME: sp.S.Zero, **{x: start_of(x) for x in system.states}})


def _on_levels(system: System, *conditions: Compare) -> System:
    """A system in which v is a state, so that provers can speak of g(v)."""
    context = system.context
    return replace(system, context=replace(context, states=(*context.states, LEVEL), lemmas=())).assuming(
        *conditions
    )


def _tangents_bound(
    system: System, function: sp.Expr, rate: sp.Expr, level: sp.Expr, way: int
) -> Premises | None:
    """LV is on the given side of g(V), and g is on that side of its tangent at the level."""
    if varies_with_time(rate) or varies_with_mark(rate):
        return None
    curvature = derivative(derivative(rate, LEVEL), LEVEL)
    below = system.holds(system.drift(function), _TOWARDS[way], _at(rate, function), Effort.FULL)
    if below is None:
        return None
    # A curved g need only be defined, and concave or convex, for v > 0 if V and the level are positive.
    plain = replace(system, context=replace(system.context, lemmas=()))
    positive = (
        each(lambda part: plain.holds(part, ">", 0, Effort.FULL), (function, level))
        if curvature != 0
        else None
    )
    levels = _on_levels(system, *([compare(LEVEL, ">", 0)] if positive else []))
    return all_of(
        lambda: positive or (),
        lambda: levels.differentiable(rate),
        lambda: () if curvature == 0 else levels.holds(way * curvature, "<=", 0),
        lambda: below,
    )


def _follows(system: System, function: sp.Expr, rate: sp.Expr, bound: sp.Expr, way: int) -> Premises | None:
    """The bound starts on the given side of V, and its slope is on that side of g."""
    try:
        slope = derivative(bound, TIME)
    except NotDifferentiable:
        return None
    return all_of(
        lambda: system.differentiable(bound),
        lambda: system.holds(
            _at_start(system, function), _TOWARDS[way], _at_start(system, bound), Effort.FULL
        ),
        lambda: _tangents_bound(system, function, rate, bound, way),
        lambda: system.holds(_at(rate, bound), _TOWARDS[way], slope, Effort.FULL),
    )


def _attracts(system: System, function: sp.Expr, rate: sp.Expr, bound: sp.Expr, way: int) -> Premises | None:
    """Solutions of v' = g(v) end on the given side of the bound, or of every level just beyond it."""

    def at(inner: System, level: sp.Expr) -> Premises | None:
        return all_of(
            lambda: _tangents_bound(inner, function, rate, level, way),
            lambda: inner.holds(_at(rate, level), _TOWARDS[way], 0, Effort.FULL),
            lambda: inner.holds(_at(derivative(rate, LEVEL), level), "<", 0, Effort.FULL),
        )

    beyond = sp.Dummy("w", real=True)
    fits = way > 0 and system.holds(system.drift(function), "<=", _at(rate, function), Effort.FULL)
    return at(system, bound) or (at(system.assuming(compare(beyond, ">", bound)), beyond) if fits else None)


def _covers(system: System, formula: sp.Expr, way: int) -> Iterator[tuple[sp.Expr, Premises]]:
    """Functions on the given side of the formula, scaled to match it."""
    factor, core = formula.as_independent(*system.states, as_Add=False)
    functions = [*system.hints, formula, *(candidates.totals(system) if core in system.states else ())]
    for function in candidates.distinct(functions):
        if core in system.states and function != formula:
            weight = derivative(function, core) if system.smooth(function) else core
            function = function * factor / weight if weight != 0 and system.is_constant(weight) else function
        if system.smooth(function) is None:
            continue
        if function == formula:
            yield function, ()
        elif side := system.holds(formula, _TOWARDS[way], function):
            yield function, (side,)


def compare_means(system: System, goal: Goal, formula: sp.Expr, way: int) -> Proof | None:
    """An explicit bound on E[formula]: from above if `way` is 1, from below if it is -1."""
    bound, rule = way * goal.bound, COMPARISON if way > 0 else LOWER_COMPARISON
    settle = _follows if goal.when == "always" else _attracts
    for function, side in _covers(system, formula, way):
        usable = (lyapunov if way > 0 else _true_martingale)(system, function) or _square_integrable(
            system, function
        )
        for rate in (
            comparison_rates(system, function, way, bound if system.is_constant(bound) else None)
            if usable is not None
            else ()
        ):
            premises = settle(system, function, rate, bound, way)
            if premises is not None and usable is not None:
                inequality = compare(Generator(function), _TOWARDS[way], _at(rate, function))
                words = (
                    "Here ",
                    inequality,
                    ", so compare with the solution whose slope at ",
                    LEVEL,
                    " is ",
                    rate,
                    ".",
                )
                return rule.apply(goal.statement, words, *side, *usable, *premises)
    return None


def compare_linearly(system: System, goal: Goal, formula: sp.Expr) -> Proof | None:
    """E[formula] <= bound + K*allowance at every time, from LV <= K' - c*V."""
    try:
        slopes = [derivative(part, TIME) for part in (goal.bound, goal.allowance)]
    except NotDifferentiable:
        return None
    own = sp.cancel(-slopes[0] / goal.bound) if goal.bound != 0 else sp.S.Zero
    decay = own if system.is_constant(own) and not own.has(Start) else sp.S.Zero

    def attempt(cover: tuple[sp.Expr, Premises]) -> Proof | None:
        function, side = cover
        premises = all_of(
            lambda: lyapunov(system, function),
            lambda: each(system.differentiable, (decay, goal.bound, goal.allowance)),
            lambda: system.holds(
                _at_start(system, function), "<=", _at_start(system, goal.bound), Effort.FULL
            ),
            lambda: system.holds(_at_start(system, goal.allowance), ">=", 0),
            lambda: system.holds(slopes[0] + decay * goal.bound, ">=", 0),
            lambda: uniformly_positive(system, slopes[1] + decay * goal.allowance),
            lambda: system.bounded(system.drift(function) + decay * function),
        )
        words = ("Here ", compare(Generator(function), "<=", CEILING - decay * function), ".")
        return COMPARISON.apply(goal.statement, words, *side, *premises) if premises else None

    return first(attempt, _covers(system, formula, 1))


def _square_integrable(system: System, function: sp.Expr) -> Premises | None:
    """The martingale part of the function has a finite variance at every time."""
    return system.quiet(function) or all_of(
        lambda: system.smooth(function),
        lambda: system.finite(system.variance(function)),
        lambda: finite_moment(system, system.variance(function)),
    )


def _true_martingale(system: System, function: sp.Expr) -> Premises | None:
    return all_of(
        lambda: system.smooth(function),
        lambda: system.holds(function, ">", 0),
        lambda: system.quiet(function, relative_to=function),
    )


def mean_explodes(system: System, formula: sp.Expr) -> Proof | None:
    """E[formula] tends to infinity."""
    goal = Goal(-Expectation(formula), strength=Strength.SINKS)

    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: system.smooth(function),
            lambda: uniformly_positive(system, system.drift(function) / function),
            lambda: _true_martingale(system, function),
            lambda: () if function == formula else system.dominated(function, formula),
        )
        growth = compare(Generator(function), ">=", SMALL * function)
        words = ("Here ", growth, " for some ", compare(SMALL, ">", 0), ", so the mean grows exponentially.")
        return LOWER_COMPARISON.apply(goal.statement, words, *premises) if premises else None

    return first(attempt, candidates.distinct([formula, *sp.Add.make_args(formula), *system.hints]))


def _falls(system: System, goal: Goal, function: sp.Expr, way: int, rate: sp.Expr) -> Proof | None:
    if varies_with_time(rate) or varies_with_mark(rate):
        return None
    # Paths pass only through levels between the bound and a value of V.
    levels = _on_levels(
        system, compare(way * LEVEL, ">", goal.bound), compare(way * LEVEL, "<=", way * function)
    )
    premises = all_of(
        lambda: levels.defined(rate),
        lambda: levels.holds(way * rate, "<", 0, Effort.FULL),
        lambda: system.holds(system.drift(function), _TOWARDS[way], _at(rate, function), Effort.FULL),
        lambda: system.noiseless(function),
    )
    inequality = compare(Generator(function), _TOWARDS[way], _at(rate, function))
    words = ("The function ", function, " has no noise, and ", inequality, ".")
    reached = Goal(way * function, bound=goal.bound).statement
    return PATH_COMPARISON.apply(reached, words, *premises) if premises else None


def compare_paths(system: System, goal: Goal) -> Premises | None:
    """limsup f <= B through a function that carries no noise, such as a conserved total."""
    way = -1 if goal.quantity.could_extract_minus_sign() else 1
    for function, side in _covers(system, way * goal.quantity, way):
        rates = comparison_rates(system, function, way) if system.noiseless(function) is not None else ()
        if proof := first(partial(_falls, system, goal, function, way), rates):
            return (*side, proof)
    return None

"""Levels that a path crosses again and again."""

from collections.abc import Iterator

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.generator import derivative
from symbolic.operators import Generator, JumpIntegral
from theorems.rules.catalogue import STRONG_LAW
from theorems.rules.domain import positive_states
from theorems.rules.goals import Goal
from theorems.rules.martingales import strong_law
from theorems.rules.system import Premises, System, all_of, first


def returns_below(system: System, formula: sp.Expr, bound: sp.Expr) -> Premises | None:
    """liminf formula <= bound, for formula = x or -x.

    If the formula stayed above bound + epsilon, U = -log(x) or log(x) would be bounded above and yet grow
    linearly.
    """
    sign, state = formula.as_coeff_Mul()
    if abs(sign) != 1 or state not in positive_states(system):
        return None
    function, level = -sign * sp.log(state), sign * bound
    drift, beyond = system.drift(function), system.assuming(compare(formula, ">", bound))

    def slopes() -> Iterator[sp.Expr]:
        rate = sp.expand(drift)
        yield sign * derivative(rate, state).xreplace({state: level})  # a tangent
        yield rate.xreplace({state: sp.S.Zero}) / level  # the chord to x = 0

    def attempt(slope: sp.Expr) -> Premises | None:
        return all_of(
            lambda: system.defined(slope) if system.is_constant(slope) else None,
            lambda: system.holds(slope, ">", 0, Effort.FULL),
            lambda: beyond.holds(drift, ">=", slope * (formula - bound), Effort.FULL),
        )

    premises = all_of(
        lambda: system.holds(level, ">", 0, Effort.FULL),
        lambda: None if drift.has(JumpIntegral) else first(attempt, slopes()),
        lambda: strong_law(system, function),
    )
    words = (
        "Beyond ",
        level,
        " the drift ",
        Generator(function),
        " is positive, which drives ",
        state,
        " back.",
    )
    return (
        (STRONG_LAW.apply(Goal(formula, "liminf", bound).statement, words, *premises),) if premises else None
    )

"""Positive constants that side conditions ask for: lower bounds and exponents."""

import sympy as sp

from symbolic.context import Effort
from symbolic.prover.bounds import prove_uniformly_positive
from theorems.rules.search.shapes import exponents_near_zero, highest, majorant
from theorems.rules.system import Premises, System, all_of


def uniformly_positive(system: System, formula: sp.Expr) -> Premises | None:
    """formula >= c for some constant c > 0: by naming the constant, or else by dominance."""
    ceiling = majorant(system, -formula)
    floor = sp.S.Zero if ceiling is None else -highest(ceiling)
    named = all_of(
        lambda: system.holds(floor, ">", 0),
        lambda: system.defined(floor),
        lambda: () if floor == formula else system.holds(formula, ">=", floor),
    )
    return named or all_of(lambda: prove_uniformly_positive(system.context, formula, Effort.QUICK))


def small_powers(system: System, formula: sp.Expr, base: sp.Expr) -> list[sp.Expr]:
    """Powers of the base, with exponents that are proved positive, that may bound the formula near 0."""
    guesses = exponents_near_zero(system, formula, base)
    positive = [e for e in guesses if system.is_constant(e) and system.defined(e) and system.holds(e, ">", 0)]
    return [base**exponent for exponent in (sp.S.One, *positive)]

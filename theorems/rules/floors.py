"""Positive lower bounds that do not depend on the state or on t."""

import sympy as sp

from symbolic.context import Effort
from symbolic.prover.bounds import prove_uniformly_positive
from theorems.rules.search.shapes import highest, majorant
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

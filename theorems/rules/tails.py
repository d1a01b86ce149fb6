"""Moments that make values near the edge of the domain improbable."""

import sympy as sp

from symbolic.proof import Proof
from theorems.rules.boundary import small_negative_moment
from theorems.rules.moments import bounded_moment
from theorems.rules.search import candidates
from theorems.rules.system import Premises, System, all_of, first


def seldom_large(system: System, state: sp.Symbol) -> Premises | None:
    """A bound on a moment that grows without limit with |state|."""
    size = candidates.size(system, state)
    return all_of(
        lambda: () if size == state else system.dominated(state**2, size**2),
        lambda: system.holds(size, ">", 0),
        lambda: (
            first(lambda formula: bounded_moment(system, formula), [size, sp.sqrt(size), sp.log(1 + size)])
            or small_negative_moment(system, 1 / size)
        ),
    )


def seldom_small(system: System, positive: sp.Expr) -> Proof | None:
    """A bound on a moment that grows without limit as the positive formula tends to 0."""
    formulas = [1 / positive, sp.log(1 + 1 / positive)]
    return small_negative_moment(system, positive) or first(lambda f: bounded_moment(system, f), formulas)

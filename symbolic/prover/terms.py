"""A formula as a sum of terms."""

import sympy as sp

from symbolic.context import Context
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.preparation import with_equalities
from symbolic.prover.dominance.sums import shape_formula


def terms(context: Context, formula: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Shape in the states -> coefficient without states. The constant term has the shape 1.

    Like terms are collected and coefficients factored. Denominators and 1 - exp(u) are not multiplied out.
    Integrals are split by linearity; what cannot be split stays as a shape int[...]. The sum of the terms
    equals the formula wherever that is defined.
    """
    found: dict[sp.Expr, sp.Expr] = {}
    for shape, coefficient in expander(context).terms(with_equalities(context, formula)).items():
        written = shape_formula(shape)
        found[written] = found.get(written, 0) + coefficient
    return found

"""Formulas tidied by the prover's normal form, for callers outside it."""

import sympy as sp

from symbolic.context import Context
from symbolic.prover.algebra.normal_form import in_ring, normal, ordinary
from symbolic.prover.algebra.ring import NotReal


def simplified(context: Context, formula: sp.Expr) -> sp.Expr:
    """An equal formula, with operators, powers and logarithms split as far as proved signs allow.

    Sums and products are left as they stand. An example's int[], sup[] and limits become closed forms.
    """
    try:
        return ordinary(normal(context, formula))
    except NotReal:
        return formula


def tidied(context: Context, formula: sp.Expr) -> sp.Expr:
    """An equal formula for a reader: like terms cancelled, then the shortest of a few ways to write it."""
    try:
        ring, (top, bottom) = in_ring(context, formula)
        terms = [in_ring(context, term) for term in sp.Add.make_args(formula)]
    except NotReal:
        return formula
    whole, remainder = divmod(top, bottom)
    forms = [
        ring.factored(top, bottom),
        ring.formula(whole) + ring.factored(remainder, bottom),
        ring.factored(whole) + ring.factored(remainder, bottom),
        sp.Add(*(ring.factored(ring.flint.term(c, m), bottom) for m, c in top.terms()))
        if len(top) <= 8 and len(bottom) == 1
        else formula,
        sp.Add(*(own.factored(*fraction) for own, fraction in terms)) if len(terms) <= 6 else formula,
        formula,
    ]
    return min((sp.powsimp(form, combine="exp") for form in forms[:-1]), key=sp.count_ops)

"""Formulas tidied by the prover's normal form, for callers outside it."""

import sympy as sp

from symbolic.context import Context
from symbolic.prover.algebra.normal_form import in_ring, normal, ordinary
from symbolic.prover.algebra.ring import NotReal

MOST_TERMS = 60  # of a numerator that is worth rearranging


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
    except NotReal:
        return formula
    forms = [ring.factored(top, bottom)]
    if len(top) > MOST_TERMS:
        return min(forms[0], formula, key=sp.count_ops)
    whole, remainder = divmod(top, bottom)
    forms += [part + ring.factored(remainder, bottom) for part in (ring.formula(whole), ring.factored(whole))]
    if len(bottom) == 1:
        forms.append(sp.Add(*(ring.factored(ring.flint.term(c, m), bottom) for m, c in top.terms())))
    if len(terms := sp.Add.make_args(formula)) <= 6:
        forms.append(
            sp.Add(*(own.factored(*fraction) for own, fraction in (in_ring(context, t) for t in terms)))
        )
    return sp.powsimp(min(forms, key=sp.count_ops), combine="exp")

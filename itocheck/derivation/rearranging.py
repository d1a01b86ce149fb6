"""Cheap ways to rewrite a formula. Their results are only candidates, to be proved equal before use."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from symbolic.printing.folding import exponents_of

_MOST_TERMS = 60  # multiplying out further would give a blob
_NESTED = 8  # for each fraction inside a fraction
_UNMERGED = 4  # a textbook writes x^(p - 1), though x^p/x is shorter


@lru_cache(maxsize=16384)
def length(formula: sp.Basic) -> int:
    """About how many characters the formula takes."""
    if formula.is_Rational:
        return 0 if formula == -1 else len(str(abs(formula)))
    if not formula.args:
        return 2
    inner = sum(map(length, formula.args))
    if formula.is_Add:
        return inner + 2 * len(formula.args)
    if formula.is_Mul:
        sums = [factor for factor in formula.args if factor.is_Add and _divides(formula)]
        nested = sum(_divides(term) for total in sums for term in total.args)
        return inner + _UNMERGED * (len(formula.args) - len(exponents_of(formula))) + _NESTED * nested
    return inner + (1 if formula.is_Pow else 4)


def _divides(product: sp.Expr) -> bool:
    return any(exponent.is_negative for exponent in exponents_of(product).values())


def multiplied_out(formula: sp.Expr, opens: Callable[[sp.Expr], bool]) -> list[sp.Expr] | None:
    """The terms, after opening the sums that `opens` selects; None if there are too many."""
    if formula.is_Pow and formula.base.is_Add and formula.exp in (2, 3) and opens(formula):
        parts = [formula.base] * int(formula.exp)
    elif (formula.is_Mul or formula.is_Add) and formula.has(sp.Add) and opens(formula):
        parts = list(formula.args)
    else:
        return [formula]
    opened = [terms for part in parts if (terms := multiplied_out(part, opens)) is not None]
    count = sum(map(len, opened)) if formula.is_Add else math.prod(map(len, opened))
    if len(opened) < len(parts) or count > _MOST_TERMS:
        return None
    if formula.is_Add:
        return [term for terms in opened for term in terms]
    return [sp.Mul(*factors) for factors in itertools.product(*opened)]


@lru_cache(maxsize=16384)
def factored(formula: sp.Expr) -> sp.Expr:
    """What all the terms of a sum share, taken outside it. Functions and powers are left as they are."""
    if formula.is_Mul:
        return sp.Mul(*map(factored, formula.args))
    if not formula.is_Add:
        return formula
    terms = [factored(term) for term in formula.args]
    numbers = [term.as_coeff_Mul(rational=True)[0] for term in terms]
    common = [sp.Rational(math.gcd(*(n.p for n in numbers)), math.gcd(*(n.q for n in numbers)))]
    first, *others = map(exponents_of, terms)
    for base, exponent in first.items():
        exponents = [exponent, *(other.get(base, sp.S.Zero) for other in others)]
        if base.is_Rational or 0 in exponents:
            continue
        if all((e - exponent).is_Rational for e in exponents):
            nearest = max if all(e.is_negative for e in exponents) else min
            common.append(base ** (exponent + nearest(e - exponent for e in exponents)))
    factor = sp.Mul(*common)
    return factor * sp.Add(*(merged_powers(term / factor) for term in terms))


@lru_cache(maxsize=16384)
def merged_powers(formula: sp.Expr) -> sp.Expr:
    """x^p/x becomes x^(p - 1)."""
    if formula.is_Add:
        return sp.Add(*map(merged_powers, formula.args))
    if not formula.is_Mul:
        return formula
    return sp.Mul(*(merged_powers(base) ** exponent for base, exponent in exponents_of(formula).items()))

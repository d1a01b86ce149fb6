"""Factoring by FLINT. Whatever is not a sum, a product or an integer power counts as a variable."""

from functools import lru_cache
from typing import Any

import flint
import sympy as sp

Factors = tuple[sp.Rational, tuple[tuple[sp.Expr, int], ...]]  # a number times powers of irreducible factors

_sort_key = lru_cache(maxsize=1 << 14)(sp.default_sort_key)


def in_order(formulas: Any) -> list[sp.Expr]:
    """Sorted, so that no search depends on the order of a set."""
    return sorted(formulas, key=_sort_key)


def is_integer_power(formula: sp.Expr) -> bool:
    return bool(formula.is_Pow and formula.exp.is_Integer)


def _variables(formula: sp.Expr) -> set[sp.Expr]:
    if formula.is_Add or formula.is_Mul:
        return set().union(*map(_variables, formula.args))
    if is_integer_power(formula):
        return _variables(formula.base)
    return set() if formula.is_Rational else {formula}


def _fraction(formula: sp.Expr, ring: Any, generators: dict[sp.Expr, Any]) -> tuple[Any, Any]:
    one = ring.constant(1)
    if formula.is_Rational:
        return ring.constant(flint.fmpq(formula.p, formula.q)), one
    if formula in generators:
        return generators[formula], one
    if formula.is_Pow:
        (above, below), power = _fraction(formula.base, ring, generators), int(formula.exp)
        return (above**power, below**power) if power > 0 else (below**-power, above**-power)
    above, below = _fraction(formula.args[0], ring, generators)
    for part in formula.args[1:]:
        top, bottom = _fraction(part, ring, generators)
        if formula.is_Mul:
            above, below = above * top, below * bottom
        elif bottom == below:
            above = above + top
        else:
            shared = below.gcd(bottom)
            above, below = above * (bottom / shared) + top * (below / shared), below * (bottom / shared)
    return above, below


def _number(value: Any) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))


def _factor_sum(formula: sp.Expr) -> Factors:
    variables = in_order(_variables(formula))
    ring = flint.fmpq_mpoly_ctx.get(("v", max(len(variables), 1)), "lex")
    above, below = _fraction(formula, ring, dict(zip(variables, ring.gens(), strict=False)))
    if above.is_zero() or below.is_zero():
        return (sp.S.One, ((formula, 1),)) if below.is_zero() else (sp.S.Zero, ())
    number, found = sp.S.One, []
    for polynomial, direction in ((above, 1), (below, -1)):
        content, parts = polynomial.factor()
        number *= _number(content) ** direction
        for part, power in parts:
            monomials = (
                sp.Mul(_number(value), *(v ** int(k) for v, k in zip(variables, powers, strict=True) if k))
                for powers, value in part.terms()
            )
            found.append((sp.Add(*monomials), direction * int(power)))
    return number, tuple(found)


@lru_cache(maxsize=1 << 15)
def factors(formula: sp.Expr) -> Factors:
    """Equal to the formula wherever that is defined. The number is 0 if the formula cancels."""
    if formula.is_Rational:
        return formula, ()
    if is_integer_power(formula):
        number, parts = factors(formula.base)
        if number == 0 and formula.exp < 0:
            return sp.S.One, ((formula, 1),)
        return number**formula.exp, tuple((part, power * int(formula.exp)) for part, power in parts)
    if not (formula.is_Add or formula.is_Mul):
        return sp.S.One, ((formula, 1),)
    number, powers = sp.S.One, dict[sp.Expr, int]()
    for content, parts in map(factors, formula.args) if formula.is_Mul else [_factor_sum(formula)]:
        number *= content
        for part, power in parts:
            powers[part] = powers.get(part, 0) + power
    return number, tuple((part, power) for part, power in powers.items() if power and number)


@lru_cache(maxsize=1 << 15)
def factored(formula: sp.Expr) -> sp.Expr:
    number, parts = factors(formula)
    return number * sp.Mul(*(part**power for part, power in parts))

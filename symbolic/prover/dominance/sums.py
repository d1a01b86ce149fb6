"""Sums of terms coefficient * shape, where a shape is a product of powers of atoms."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.factors import factored

Shape: TypeAlias = frozenset[tuple[sp.Expr, sp.Expr]]  # (atom, exponent)
Sum: TypeAlias = dict[Shape, sp.Expr]  # shape -> coefficient

CONSTANT: Shape = frozenset()
ONE = sp.S.One


@lru_cache(maxsize=1 << 14)
def _exponent(formula: sp.Expr) -> sp.Expr:
    """One spelling for each exponent."""
    return formula if formula.is_Atom else sp.expand_mul(factored(formula))


@lru_cache(maxsize=1 << 15)
def joined(left: Shape, right: Shape) -> Shape:
    powers = dict(left)
    for atom, power in right:
        powers[atom] = _exponent(powers[atom] + power) if atom in powers else power
    return frozenset((atom, power) for atom, power in powers.items() if power != 0)


def single(atom: sp.Expr, power: sp.Expr = ONE) -> Shape:
    power = _exponent(power)
    return frozenset([(atom, power)]) if power != 0 else CONSTANT


def collected(pairs: Iterable[tuple[Shape, sp.Expr]]) -> Sum:
    groups: dict[Shape, list[sp.Expr]] = {}
    for shape, coefficient in pairs:
        groups.setdefault(shape, []).append(coefficient)
    totals = ((shape, sp.Add(*group)) for shape, group in groups.items())
    return {shape: total for shape, total in totals if total != 0}


def product(left: Sum, right: Sum) -> Sum:
    return collected((joined(s, t), c * d) for s, c in left.items() for t, d in right.items())


@lru_cache(maxsize=1 << 15)
def shape_formula(shape: Shape) -> sp.Expr:
    return sp.Mul(*(atom**power for atom, power in shape))


def sum_formula(terms: Sum) -> sp.Expr:
    return sp.Add(*(coefficient * shape_formula(shape) for shape, coefficient in terms.items()))


def raised(shape: Shape, power: sp.Expr) -> Shape:
    return frozenset((atom, _exponent(own * power)) for atom, own in shape)


def merged_logarithms(terms: Sum) -> Sum:
    """k*log(u) + m*log(v) becomes log(u^k*v^m), if k/m is constant and the two have the same cofactor."""
    groups: dict[tuple[Shape, sp.Expr], list[tuple[sp.Expr, sp.Expr]]] = {}
    others = []
    for shape, coefficient in terms.items():
        logarithms = [(atom, power) for atom, power in shape if isinstance(atom, sp.log)]
        if len(logarithms) == 1 and logarithms[0][1] == 1:
            moving = sp.Mul(*(part for part in sp.Mul.make_args(coefficient) if varies(part)))
            key = (shape - {logarithms[0]}, moving)
            groups.setdefault(key, []).append((logarithms[0][0], factored(coefficient / moving)))
        else:
            others.append((shape, coefficient))
    for (cofactor, moving), members in groups.items():
        unit = members[0][1]
        if len(members) == 1 or any(varies(weight) for _, weight in members):
            others += [(joined(cofactor, single(atom)), moving * weight) for atom, weight in members]
            continue
        if not all(factored(weight / unit).is_Rational for _, weight in members):
            unit = sp.S.One
        argument = sp.Mul(*(atom.args[0] ** factored(weight / unit) for atom, weight in members))
        others.append((joined(cofactor, single(sp.log(argument, evaluate=False))), moving * unit))
    return collected(others)

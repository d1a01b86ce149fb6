"""Puts a paper's defined names back into a formula. Every replacement is an exact structural match."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

Definitions: TypeAlias = tuple[tuple[sp.Expr, sp.Expr], ...]  # (what to show, the formula that it stands for)

_TOO_MANY_TERMS = 60  # matching is quadratic, and nobody reads a longer sum


class Defined(sp.Symbol):  # type: ignore[misc]
    """A defined name, standing for its formula."""


def fold(formula: sp.Basic, definitions: Mapping[str, sp.Expr]) -> sp.Basic:
    """The formula with names in place of the formulas that they define, the largest first."""
    return abbreviate(formula, tuple((Defined(name, real=True), f) for name, f in definitions.items()))


def abbreviate(formula: sp.Basic, definitions: Definitions) -> sp.Basic:
    return _fold(formula, _worth_folding(definitions)) if definitions and formula.args else formula


def unfold(formula: sp.Basic, definitions: Mapping[str, sp.Expr]) -> sp.Basic:
    return formula.xreplace({name: definitions[name.name] for name in formula.atoms(Defined)})


@lru_cache(maxsize=16384)
def size(formula: sp.Basic) -> int:
    return 1 + sum(map(size, formula.args))


@lru_cache(maxsize=16384)
def symbols_of(formula: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset([formula]) if formula.is_Symbol else frozenset().union(*map(symbols_of, formula.args))


@lru_cache(maxsize=256)
def _worth_folding(definitions: Definitions) -> Definitions:
    """A name for a bare symbol, a number or a multiple of a symbol would turn up where it was not meant."""
    kept = [(name, value) for name, value in definitions if value.free_symbols]
    kept = [(name, value) for name, value in kept if not value.as_coeff_Mul()[1].is_Atom]
    # Of two names for one formula the later wins: it is the claim's own.
    names = {value: name for name, value in kept}
    return tuple((names[value], value) for value in sorted(names, key=size, reverse=True))


def _fold(node: sp.Basic, definitions: Definitions) -> sp.Basic:
    """Dropping the definitions that cannot occur lets claims with other names share the work."""
    symbols = symbols_of(node)
    possible = tuple(entry for entry in definitions if symbols_of(entry[1]) <= symbols) if node.args else ()
    return _fold_possible(node, possible) if possible else node


@lru_cache(maxsize=32768)
def _fold_possible(node: sp.Basic, definitions: Definitions) -> sp.Basic:
    for name, value in definitions:
        if node == value:
            return name
    for name, value in definitions:
        if node.is_Add and value.is_Add and (match := _multiple_within(node, value)):
            multiple, rest = match
            return _fold(multiple, definitions) * name + _fold(rest, definitions)
        if node.is_Mul and value.is_Mul and (found := _factor_within(node, value)):
            return _fold(found[0], definitions) * name ** found[1]
    arguments = [_fold(argument, definitions) for argument in node.args]
    if arguments == list(node.args):
        return node
    if isinstance(node, sp.Max | sp.Min | sp.Rel | sp.Abs):
        return node.func(*arguments, evaluate=False)
    return node.func(*arguments)


def _multiple_within(total: sp.Expr, part: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, rest) with total = c*part + rest, where each term of c*part is a term of the total."""
    terms = set(total.args)
    if not len(part.args) <= len(terms) <= _TOO_MANY_TERMS:
        return None
    anchor = max(part.args, key=size)
    for term in total.args:
        if not symbols_of(anchor) <= symbols_of(term):
            continue
        multiple = term / anchor
        if size(multiple) <= size(term) and all(multiple * piece in terms for piece in part.args):
            return multiple, sp.Add(*(terms - {multiple * piece for piece in part.args}))
    return None


def _factor_within(whole: sp.Expr, part: sp.Expr) -> tuple[sp.Expr, int] | None:
    """(c, k) with whole = c*part^k. A quotient is known by its denominator, and may take part of a power."""
    number, factors = part.as_coeff_mul()
    own_number, own_factors = whole.as_coeff_mul()
    if len(factors) < 2 and abs(own_number) != abs(number):
        return None
    if len(factors) > 1 and all(
        f.as_base_exp()[0].is_Symbol and f.as_base_exp()[1].is_Integer for f in factors
    ):
        return None  # a monomial is part of too many products
    own, wanted = exponents_of(sp.Mul(*own_factors)), exponents_of(sp.Mul(*factors))
    ratios = [_times_within(own.get(base, sp.S.Zero), exponent) for base, exponent in wanted.items()]
    below = {r for r, (base, e) in zip(ratios, wanted.items(), strict=True) if base.is_Add and e.is_negative}
    power = below.pop() if len(below) == 1 else int(set(ratios) == {1})
    if power < 1 or min(ratios) < power or (own_number / number**power).q > own_number.q:
        return None
    rest = (base ** (exponent - power * wanted.get(base, 0)) for base, exponent in own.items())
    return sp.Mul(own_number / number**power, *rest), power


def _times_within(exponent: sp.Expr, unit: sp.Expr) -> int:
    """How often x^unit goes into x^exponent. x^p goes once into x^(p - 1)."""
    if unit.is_Rational:
        return int(exponent / unit) if exponent.is_Rational and unit != 0 else 0
    return int(bool((exponent - unit).is_Rational))


def exponents_of(product: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each base with its whole exponent, as SymPy leaves x*x^p apart."""
    exponents: dict[sp.Expr, sp.Expr] = {}
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        exponents[base] = exponents.get(base, sp.S.Zero) + exponent
    return exponents

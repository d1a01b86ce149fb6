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


@lru_cache(maxsize=256)
def _worth_folding(definitions: Definitions) -> Definitions:
    """A name for a bare symbol, a number or a multiple of a symbol would turn up where it was not meant."""
    kept = [(name, value) for name, value in definitions if value.free_symbols]
    kept = [(name, value) for name, value in kept if not value.as_coeff_Mul()[1].is_Atom]
    # Of two names for one formula the later wins: it is the claim's own.
    kept.sort(key=lambda entry: size(entry[1]))
    return tuple(reversed(kept))


@lru_cache(maxsize=8192)
def _fold(node: sp.Basic, definitions: Definitions) -> sp.Basic:
    if not node.args:
        return node
    symbols = node.free_symbols
    definitions = tuple(entry for entry in definitions if entry[1].free_symbols <= symbols)
    if not definitions:
        return node
    for name, value in definitions:
        if node == value:
            return name
    for name, value in definitions:
        if node.is_Add and value.is_Add and (match := _multiple_within(node, value)):
            multiple, rest = match
            return _fold(multiple, definitions) * name + _fold(rest, definitions)
        if node.is_Mul and value.is_Mul and (cofactor := _cofactor(node, value)) is not None:
            return _fold(cofactor, definitions) * name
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
        if not anchor.free_symbols <= term.free_symbols:
            continue
        multiple = term / anchor
        scaled = {multiple * piece for piece in part.args}
        if len(scaled) == len(part.args) and scaled <= terms and size(multiple) <= size(term):
            return multiple, sp.Add(*(terms - scaled))
    return None


def _cofactor(whole: sp.Expr, part: sp.Expr) -> sp.Expr | None:
    """c with whole = c*part, where each factor of the part is a factor of the whole."""
    number, factors = part.as_coeff_mul()
    own_number, own_factors = whole.as_coeff_mul()
    if len(factors) < 2 and abs(own_number) != abs(number):
        return None
    if not set(factors) <= set(own_factors) or (own_number / number).q > own_number.q:
        return None
    return sp.Mul(own_number / number, *(f for f in own_factors if f not in factors))

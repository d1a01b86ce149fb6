"""Atoms: the parts of a formula that polynomial arithmetic treats as variables."""

from functools import lru_cache
from typing import Literal, TypeAlias

import sympy as sp

from symbolic.prover.algebra.scope import height, in_order

Kind: TypeAlias = Literal["power", "log", "sin", "cos", "abs", "max", "min", "integral", "bound", "opaque"]


class Atom(sp.Symbol):  # type: ignore[misc]
    """A variable that stands for `meaning`. Atoms never leave the prover.

    A power is parts[0]^(parts[1]/order), with a base that is positive, or non-negative if parts[1] is 1.
    A bound is a sup[], an inf[] or an upper or lower limit. Of an opaque atom nothing is known.
    """

    family: Kind
    meaning: sp.Expr
    parts: tuple[sp.Expr, ...]
    order: int


@lru_cache(maxsize=1 << 14)
def atom(kind: Kind, meaning: sp.Expr, parts: tuple[sp.Expr, ...] = (), order: int = 1) -> Atom:
    made = Atom(f"{kind} {order} {sp.srepr(parts if kind == 'power' else meaning)}", real=True)
    made.family, made.meaning, made.parts, made.order = kind, meaning, parts, order
    return made


def power_atom(base: sp.Expr, unit: sp.Expr, order: int) -> Atom:
    return atom(
        "power", sp.exp(unit / order) if base is sp.E else base ** (unit / order), (base, unit), order
    )


def meaning_of(variable: sp.Symbol) -> sp.Expr:
    return variable.meaning if isinstance(variable, Atom) else variable


def variable_order(variable: sp.Symbol) -> tuple[int, str, str, int]:
    """Plain symbols first, then atoms from the lowest up."""
    return (1 + height(variable.meaning) if isinstance(variable, Atom) else 0, *in_order(variable))

"""Statements about paths and moments, in one normal form: an upper bound on a quantity."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal, TypeAlias

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.operators import Average, Lim, LimInf, LimSup, varies_with_time
from symbolic.symbols import TIME

When: TypeAlias = Literal["always", "limsup", "liminf", "lim"]

NEGATED: dict[When, When] = {"always": "always", "limsup": "liminf", "liminf": "limsup", "lim": "lim"}
_OPERATORS = {"limsup": LimSup, "liminf": LimInf, "lim": Lim}
_SOME_CONSTANT = sp.Dummy("K", real=True)


class Strength(Enum):
    """The constants c and K never depend on the start."""

    EXACT = auto()  # <= bound
    MARGIN = auto()  # <= bound - c for some c > 0
    CONSTANT = auto()  # <= some K, or any larger one
    FINITE = auto()  # < infinity
    SINKS = auto()  # = -infinity


@dataclass(frozen=True)
class Goal:
    """The quantity is at most the bound: at every time, or in the limit. Lower bounds negate the quantity."""

    quantity: sp.Expr
    when: When = "limsup"
    bound: sp.Expr = sp.S.Zero
    strength: Strength = Strength.EXACT
    allowance: sp.Expr = sp.S.One  # a bound by some constant at every time is bound + K*allowance

    @property
    def statement(self) -> Compare:
        """The goal as a reader would write it."""
        flipped = self.quantity.could_extract_minus_sign()
        sign, when = (-1, NEGATED[self.when]) if flipped else (1, self.when)
        quantity = sign * self.quantity
        left = quantity if when == "always" else _OPERATORS[when](quantity)
        if self.strength is Strength.SINKS:
            return Compare(Lim(quantity) if self.when == "limsup" else left, "=", -sign * sp.oo)
        right = {
            Strength.CONSTANT: sign * (self.bound + _SOME_CONSTANT * self.allowance),
            Strength.FINITE: sign * sp.oo,
        }
        strict = self.strength in (Strength.MARGIN, Strength.FINITE)
        bound = right.get(self.strength, sign * self.bound)
        if flipped:
            return compare(left, ">" if strict else ">=", bound)
        return compare(left, "<" if strict else "<=", bound)

    def opposites(self) -> Iterator["Goal"]:
        """Goals that cannot hold together with this one."""
        if varies_with_time(self.bound) or varies_with_time(self.allowance):
            return
        if self.when == "always" and self.strength in (Strength.FINITE, Strength.MARGIN):
            return
        when: When = "limsup" if self.when == "liminf" else "liminf"
        mirror = Goal(-self.quantity, when, -self.bound)
        if self.strength is Strength.EXACT:
            yield replace(mirror, strength=Strength.MARGIN)
        elif self.strength is Strength.MARGIN:
            yield mirror
        if self.strength is Strength.SINKS:
            yield Goal(-self.quantity, when, strength=Strength.CONSTANT)
        elif self.strength in (Strength.CONSTANT, Strength.FINITE) or not self.quantity.has(TIME, Average):
            yield Goal(-self.quantity, strength=Strength.SINKS)

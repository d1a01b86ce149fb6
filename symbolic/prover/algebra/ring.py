"""Exact rational functions of symbols and atoms, on FLINT's polynomials."""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import NamedTuple, TypeAlias

import flint
import sympy as sp

from symbolic.errors import ItocheckError
from symbolic.prover.algebra.atoms import Atom, meaning_of, power_atom, variable_order
from symbolic.prover.algebra.scope import symbols_of

Polynomial: TypeAlias = flint.fmpq_mpoly

LARGEST_ROOT = 120


class NotReal(ItocheckError):
    """A formula has no real value: it divides by 0, or holds an infinity or an imaginary number."""


class Fraction(NamedTuple):
    """In lowest terms, with a monic denominator."""

    top: Polynomial
    bottom: Polynomial


def to_fmpq(number: sp.Rational) -> flint.fmpq:
    return flint.fmpq(number.p, number.q)


def to_rational(number: flint.fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def quotient(top: Polynomial, bottom: Polynomial) -> Fraction:
    if bottom.is_zero():
        raise NotReal("a formula divides by zero")
    if bottom.is_one():
        return Fraction(top, bottom)
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return Fraction(top / common, bottom / common)


def variables_of(polynomial: Polynomial) -> frozenset[int]:
    return frozenset(i for i, degree in enumerate(polynomial.degrees()) if degree > 0)


def powers_of(polynomial: Polynomial, index: int) -> dict[int, Polynomial]:
    """The coefficient of each power of one variable."""
    variable, found, power = polynomial.context().gen(index), {}, 0
    while not polynomial.is_zero():
        polynomial, rest = divmod(polynomial, variable)
        if not rest.is_zero():
            found[power] = rest
        power += 1
    return found


def collected(polynomial: Polynomial, indices: Iterable[int]) -> list[tuple[Polynomial, Polynomial]]:
    """(monomial in these variables, its coefficient in the others), for each monomial that occurs."""
    ring = polynomial.context()
    pairs = [(ring.constant(1), polynomial)] if not polynomial.is_zero() else []
    for i in sorted(variables_of(polynomial).intersection(indices)):
        pairs = [(m * ring.gen(i) ** k, c) for m, rest in pairs for k, c in powers_of(rest, i).items()]
    return pairs


def common_factor(polynomials: Sequence[Polynomial]) -> Polynomial:
    found = polynomials[0] * 0
    for polynomial in polynomials:
        found = found.gcd(polynomial)
    return found


def _finest_roots(variables: set[sp.Symbol]) -> dict[sp.Symbol, tuple[Atom, int]]:
    """Write b^(u/2) and b^(u/3) as powers of b^(u/6), and a symbol as a power of its root."""
    families: dict[tuple[sp.Expr, ...], list[Atom]] = {}
    for variable in variables:
        if isinstance(variable, Atom) and variable.family == "power":
            families.setdefault(variable.parts, []).append(variable)
    aliases: dict[sp.Symbol, tuple[Atom, int]] = {}
    for (base, unit), members in families.items():
        order = lcm(*(member.order for member in members))
        if order <= LARGEST_ROOT:
            finest = power_atom(base, unit, order)
            aliases |= {member: (finest, order // member.order) for member in members}
            if unit == 1 and base.is_Symbol:
                aliases[base] = (finest, order)
    return aliases


class Ring:
    """The rational functions in the variables of some normal forms."""

    def __init__(self, forms: Iterable[sp.Expr]) -> None:
        named = set().union(*map(symbols_of, forms))
        aliases = _finest_roots(named)
        kept = (named - aliases.keys()) | {finest for finest, _ in aliases.values()}
        self.variables: list[sp.Symbol] = sorted(kept, key=variable_order)
        self.index = {variable: i for i, variable in enumerate(self.variables)}
        self.flint = flint.fmpq_mpoly_ctx.get(("v", max(len(kept), 1)), "lex")
        self.one = self.flint.constant(1)
        self._known = {v: Fraction(self.flint.gen(i), self.one) for v, i in self.index.items()}
        for variable, (finest, power) in aliases.items():
            self._known[variable] = Fraction(self.flint.gen(self.index[finest]) ** power, self.one)

    def fraction(self, form: sp.Expr) -> Fraction:
        if form not in self._known:
            self._known[form] = self._convert(form)
        return self._known[form]

    def _convert(self, form: sp.Expr) -> Fraction:
        if form.is_Rational:
            return Fraction(self.one * to_fmpq(form), self.one)
        if form.is_Pow:
            (top, bottom), power = self.fraction(form.base), int(form.exp)
            return (
                quotient(top**power, bottom**power) if power >= 0 else quotient(bottom**-power, top**-power)
            )
        if not (form.is_Add or form.is_Mul):
            raise NotReal("a formula is not a finite real number")
        top, bottom = self.fraction(form.args[0])
        for upper, lower in map(self.fraction, form.args[1:]):
            if form.is_Mul:
                top, bottom = top * upper, bottom * lower
            elif lower == bottom:
                top = top + upper
            else:
                common = bottom.gcd(lower)
                top, bottom = top * (lower / common) + upper * (bottom / common), bottom * (lower / common)
        return quotient(top, bottom)

    def meaning(self, index: int) -> sp.Expr:
        return meaning_of(self.variables[index])

    def formula(self, polynomial: Polynomial) -> sp.Expr:
        """The polynomial in the user's symbols."""
        return sp.Add(
            *(
                sp.Mul(to_rational(c), *(self.meaning(i) ** int(k) for i, k in enumerate(monomial) if k))
                for monomial, c in polynomial.terms()
            )
        )

    def factored(self, top: Polynomial, bottom: Polynomial | None = None) -> sp.Expr:
        """A quotient of polynomials in the user's symbols, as a product of irreducible factors."""
        number, factors = self.factors(top, self.one if bottom is None else bottom)
        return sp.Mul(number, *(self.formula(factor) ** power for factor, power in factors))

    def factors(
        self, top: Polynomial, bottom: Polynomial
    ) -> tuple[sp.Rational, list[tuple[Polynomial, int]]]:
        (above, upper), (beneath, lower) = top.factor(), bottom.factor()
        return to_rational(above / beneath), [(f, int(k)) for f, k in upper] + [
            (f, -int(k)) for f, k in lower
        ]

    def atoms(self, polynomial: Polynomial, *kinds: str) -> list[int]:
        return [
            i for i in sorted(variables_of(polynomial)) if getattr(self.variables[i], "family", "") in kinds
        ]

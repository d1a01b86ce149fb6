"""From formulas and statements to the layout tree, in the order that a paper would write them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import TypeAlias

import sympy as sp

from symbolic import operators
from symbolic.conditions import AllOf, AnyOf, Compare
from symbolic.printing.boxes import (
    Box,
    Bracket,
    Call,
    Chain,
    Fraction,
    Group,
    Name,
    Number,
    Power,
    Product,
    Sum,
    Word,
    product,
)
from symbolic.printing.folding import fold, size, symbols_of
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement
from symbolic.symbols import TIME, Mark, Start

Printable: TypeAlias = sp.Basic | Statement

_OPERATORS: dict[type, str] = {
    operators.Generator: "L",
    operators.Noise: "noise",
    operators.JumpIntegral: "int",
    operators.Sup: "sup",
    operators.Inf: "inf",
    operators.Average: "avg",
    operators.Expectation: "E",
    operators.Probability: "P",
    operators.LimSup: "limsup",
    operators.LimInf: "liminf",
    operators.Lim: "lim",
}
_FUNCTIONS = {"Abs": "abs", "Max": "max", "Min": "min"}
_DECIMAL_PLACES = 8


@dataclass(frozen=True, eq=False)
class Notation:
    """How one paper writes its formulas."""

    definitions: Mapping[str, sp.Expr] = field(default_factory=dict)
    states: tuple[sp.Symbol, ...] = ()  # they stand last in a product, and order the terms of a sum
    decimals: bool = False  # 0.35 for 7/20, as in an example's values

    def layout(self, item: Printable | int) -> Box:
        match item:
            case Compare(left, relation, right):
                return Chain((self.layout(left), self.layout(right)), (relation,))
            case AllOf(parts):
                return _joined([self.layout(part) for part in parts], "and")
            case AnyOf(parts):
                return _joined([self.layout(part) for part in parts], "or")
            case Property(name, state):
                return Word(name) if state is None else Bracket(name, (self.layout(state),))
            case Asymptotic(name, formula):
                return Bracket(name, (self.layout(formula),))
            case OutsideCompact(inequality):
                return Bracket("outside_compact", (self.layout(inequality),))
            case sp.Basic():
                return self._box(fold(item, self.definitions))
        return self._box(sp.S.Zero + item)

    def moves(self, name: sp.Symbol) -> bool:
        """Whether the symbol is a state, or stands for a function of the states."""
        return name in self.states or name.name in self._moving_names

    @cached_property
    def _moving_names(self) -> frozenset[str]:
        """The defined names that stand for functions of the states."""
        return frozenset(
            name for name, value in self.definitions.items() if value.free_symbols & set(self.states)
        )

    def _box(self, node: sp.Basic) -> Box:
        if isinstance(node, sp.Symbol):
            return _symbol(node)
        if isinstance(node, sp.Rel):
            return Chain((self._box(node.lhs), self._box(node.rhs)), (node.rel_op.replace("==", "="),))
        if isinstance(node, sp.And | sp.Or):
            return _joined([self._box(part) for part in node.args], type(node).__name__.lower())
        if node.is_Add:
            return Sum(tuple(self._signed(term) for term in self._ordered_terms(node)))
        if node.is_Mul or node.is_Pow or node.is_Number:
            negative, box = self._signed(node)
            return Sum(((True, box),)) if negative else box
        if node is sp.E:
            return Call("exp", (Number("1"),))
        if not node.args:
            return Name("pi") if node is sp.pi else Word(str(node))
        arguments = tuple(self._box(argument) for argument in node.args)
        if type(node) in _OPERATORS:
            return Bracket(_OPERATORS[type(node)], arguments)
        name = type(node).__name__
        if isinstance(node, operators.Operator):
            return Bracket(name.lower(), arguments)
        return Call(_FUNCTIONS.get(name, name), arguments)

    def _signed(self, term: sp.Expr) -> tuple[bool, Box]:
        """Whether the term carries a minus sign, and the term without it."""
        number, factors = _split(term)
        above: list[Box] = []
        below: list[Box] = []
        magnitude = abs(number)
        if not magnitude.is_Rational or (self.decimals and _is_short_decimal(magnitude)):
            above += [_decimal(magnitude)] if magnitude != 1 else []
        else:
            above += [Number(str(magnitude.p))] if magnitude.p != 1 else []
            below += [Number(str(magnitude.q))] if magnitude.q != 1 else []
        for factor in sorted(factors, key=self._factor_rank):
            base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
            if base.is_Add and exponent in (1, -1) and all(map(_is_subtracted, base.args)):
                base, number = -base, -number
            if exponent.is_Rational and exponent.is_negative:
                below.append(self._power(base, -exponent))
            else:
                above.append(self._power(base, exponent))
        box = Fraction(product(above), product(below)) if below else product(above)
        return bool(number.is_extended_negative), Group(box) if isinstance(box, Sum) else box

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Box:
        box = self._box(base)
        if exponent == 1:
            return box
        if exponent == sp.S.Half:
            return Call("sqrt", (box,))
        bare = isinstance(box, Name | Number | Call | Bracket)
        return Power(box if bare else Group(box), self._box(exponent))

    def _factor_rank(self, factor: sp.Expr) -> tuple[object, ...]:
        """Constants, then states, then sums in the states and functions of them: p*(p - 1)*x^p*log(x)."""
        base = factor.base if factor.is_Pow else factor
        if base in self.states:
            return (1, 1, self.states.index(base), "")
        if base.is_Symbol and base.name in self._moving_names:
            return (1, 1, -1, base.name)
        varying = any(s == TIME or self.moves(s) for s in symbols_of(base))
        kind = 0 if base.is_number else 1 if base.is_Symbol else 3 if base.is_Add else 4
        kind = 2 if isinstance(base, sp.exp) and varying else kind
        return (int(varying), kind, 0 if base.is_Symbol else size(base), _spelling(base))

    def _ordered_terms(self, total: sp.Expr) -> list[sp.Expr]:
        """By degree in the states; an added term leads if there is one: a - b*x, x - 1 - log(x)."""

        def rank(term: sp.Expr) -> tuple[object, ...]:
            factors = _split(term)[1]
            used = [k for k, x in enumerate(self.states) if x in symbols_of(term)]
            shape = sum(size(factor) for factor in factors if factor.has(*self.states)) if used else 0
            is_long = any(factor.has(sp.Function) for factor in factors)
            return (
                not term.has(operators.Generator),
                shape,
                used,
                is_long,
                _is_subtracted(term),
                len(factors),
                _spelling(term),
            )

        terms = sorted(total.args, key=rank)
        first = next((term for term in terms if not _is_subtracted(term)), terms[0])
        terms.remove(first)
        return [first, *terms]


def _split(term: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """The number in a product, and its other factors."""
    number, factors = sp.S.One, list[sp.Expr]()
    for factor in sp.Mul.make_args(term):
        if factor.is_Number and factor is not sp.nan:
            number *= factor
        elif factor.is_Mul:
            inner, more = _split(factor)
            number, factors = number * inner, factors + more
        else:
            factors.append(sp.Symbol("undefined") if factor is sp.nan else factor)
    return number, factors


def _is_subtracted(term: sp.Expr) -> bool:
    number, factors = _split(term)
    turns = sum(factor.is_Add and all(map(_is_subtracted, factor.args)) for factor in factors)
    return bool(number.is_extended_negative) != bool(turns % 2)


@lru_cache(maxsize=16384)
def _spelling(node: sp.Basic) -> str:
    """A cheap key that does not depend on hashing. Capitals, often states, come after small letters."""
    return " ".join(str(n.name if n.is_Symbol else n) for n in _leaves(node)).swapcase()


def _leaves(node: sp.Basic) -> list[sp.Basic]:
    atoms = [n for n in sp.preorder_traversal(node) if n.is_Symbol or n.is_Integer]
    return sorted(atoms, key=lambda atom: not atom.is_Symbol)


def _symbol(node: sp.Symbol) -> Box:
    if isinstance(node, Mark):
        return Name("z")
    if isinstance(node, Start):
        return Bracket("start", (Name(node.name.removesuffix("(0)")),))
    return Name(node.name)


def _is_short_decimal(number: sp.Rational) -> bool:
    return bool(10**_DECIMAL_PLACES % number.q == 0)


def _decimal(number: sp.Expr) -> Box:
    if number is sp.oo:
        return Name("infinity")
    if number.is_Integer:
        return Number(str(number))
    if number.is_Rational:
        whole, places = divmod(number.p * 10**_DECIMAL_PLACES // number.q, 10**_DECIMAL_PLACES)
        return Number(f"{whole}.{places:0{_DECIMAL_PLACES}}".rstrip("0"))
    digits, _, power = f"{Decimal(str(number)):.6g}".partition("e")
    mantissa = Number(digits.rstrip("0").rstrip(".") if "." in digits else digits)
    if not power:
        return mantissa
    exponent = Number(str(abs(int(power))))
    return Product((mantissa, Power(Number("10"), Sum(((True, exponent),)) if int(power) < 0 else exponent)))


def _joined(parts: list[Box], word: str) -> Box:
    if not parts:
        return Word("true" if word == "and" else "false")
    if len(parts) == 1:
        return parts[0]
    other = "or" if word == "and" else "and"
    wrapped = [Group(p) if isinstance(p, Chain) and other in p.links else p for p in parts]
    return Chain(tuple(wrapped), (word,) * (len(parts) - 1))

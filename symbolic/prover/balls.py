"""Values of formulas at exact points: rationals where they stay rational, Arb's balls elsewhere.

Where a formula is undefined its ball is nan, and no comparison with nan is ever decided.
"""

from collections.abc import Mapping
from functools import lru_cache, reduce
from operator import add, mul
from typing import TypeAlias

import flint
import sympy as sp
from flint import arb, fmpq

from symbolic.conditions import Compare
from symbolic.context import Context
from symbolic.model import JumpLaw
from symbolic.operators import Average, Extremum, JumpIntegral, Limit, Operator
from symbolic.prover.algebra.ring import NotReal, to_fmpq
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.normal import simplified
from symbolic.prover.values.enclosures import enclose_operator
from symbolic.symbols import MARK, TIME, Mark

Laws: TypeAlias = tuple[tuple[str, JumpLaw], ...]
Values: TypeAlias = Mapping[sp.Symbol, sp.Expr]
Number: TypeAlias = fmpq | arb

PRECISIONS = (128, 2048)  # bits
LARGEST_EXACT_POWER = 20_000  # bits


def substitute(formula: sp.Expr, values: Values) -> sp.Expr:
    """The formula at these values. Functions are formulas in t and the mark, which operators bind.

    Raises NotReal for a power of numbers that SymPy would take too long to write out.
    """
    marks = {name: value for name, value in values.items() if name == MARK or isinstance(name, Mark)}
    formula = _replaced(
        formula, {name: values[name] for name in values if name != TIME and name not in marks}, ()
    )
    if TIME in values:
        formula = _replaced(formula, {TIME: values[TIME]}, (Extremum, Limit, Average))
    return _replaced(formula, marks, (Extremum, JumpIntegral))


def _replaced(formula: sp.Expr, values: Values, binders: tuple[type, ...]) -> sp.Expr:
    if formula.is_Symbol:
        return values.get(formula, formula)
    if isinstance(formula, binders) or values.keys().isdisjoint(symbols_of(formula)):
        return formula
    if isinstance(formula, JumpIntegral):
        return JumpIntegral(_replaced(formula.operand, values, binders), formula.args[1])
    parts = [_replaced(part, values, binders) for part in formula.args]
    if isinstance(formula, sp.Max | sp.Min):
        if any(part.has(sp.nan, sp.zoo, sp.I) for part in parts):
            return sp.nan
        return formula.func(*parts, evaluate=all(part.is_Rational for part in parts))
    if formula.is_Pow or isinstance(formula, sp.exp):
        numbers = [n for n in parts[-1].atoms(sp.Rational) if formula.is_Pow or parts[-1].has(sp.log)]
        digits = sum(n.p.bit_length() + n.q.bit_length() for n in parts[0].atoms(sp.Rational))
        if any(
            max(abs(n.p), n.q) * digits > LARGEST_EXACT_POWER or (n.q > 1 and digits > 400) for n in numbers
        ):
            raise NotReal("a power is too large to compute")
    return formula.func(*parts)


class Evaluator:
    """Values at one point, at the working precision."""

    def __init__(self, values: Values, laws: Laws) -> None:
        self._values, self._laws = values, laws
        self._known: dict[sp.Expr, Number] = {}

    def __call__(self, formula: sp.Expr) -> Number:
        if formula not in self._known:
            try:
                self._known[formula] = self._evaluate(formula)
            except (ZeroDivisionError, NotReal):
                self._known[formula] = arb.nan()
        return self._known[formula]

    def _evaluate(self, formula: sp.Expr) -> Number:
        if formula.is_Rational:
            return to_fmpq(formula)
        if formula.is_Symbol:
            value = self._values.get(formula, formula)
            return arb.nan() if value == formula else self(value)
        if formula in (sp.pi, sp.E):
            return arb.pi() if formula is sp.pi else arb(1).exp()
        if isinstance(formula, Operator):
            own = {name: self._values[name] for name in (*symbols_of(formula), TIME) if name in self._values}
            return _operator(substitute(formula, own), self._laws, flint.ctx.prec)
        parts = [self(part) for part in formula.args]
        if not parts or any(isinstance(part, arb) and not part.is_finite() for part in parts):
            return arb.nan()
        if formula.is_Add or formula.is_Mul:
            vanishes = formula.is_Mul and any(isinstance(part, fmpq) and part == 0 for part in parts)
            return fmpq(0) if vanishes else reduce(add if formula.is_Add else mul, parts)
        if formula.is_Pow:
            return _power(*parts)
        exact = all(isinstance(part, fmpq) for part in parts)
        if isinstance(formula, sp.Max | sp.Min):
            greatest = isinstance(formula, sp.Max)
            if exact:
                return max(parts) if greatest else min(parts)
            return reduce(arb.max if greatest else arb.min, map(arb, parts))
        if isinstance(formula, sp.Abs):
            return abs(parts[0])
        if isinstance(formula, sp.exp | sp.log | sp.sin | sp.cos):
            value = getattr(arb(parts[0]), formula.func.__name__)()
            return fmpq(value.unique_fmpz()) if value.is_exact() and value in (0, 1) else value
        return arb.nan()


def _power(base: Number, exponent: Number) -> Number:
    if isinstance(exponent, fmpq) and exponent.q == 1:
        count = int(exponent.p)
        if isinstance(base, fmpq) and base.height_bits() * abs(count) <= LARGEST_EXACT_POWER:
            return base**count
        size = abs(arb(base))
        if not size > 0:  # Arb's power of a ball around 0 is nan
            return arb(0, size.upper() ** count) if count > 0 else arb.nan()
        return size**count * (-1 if base < 0 and count % 2 else 1)
    if isinstance(base, fmpq) and (base == 1 or (base == 0 and exponent > 0)):
        return base
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and base > 0 and exponent.q <= 24:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return _power(root, fmpq(exponent.p))
    return arb(base) ** arb(exponent) if base > 0 else arb.nan()


@lru_cache(maxsize=2048)
def _operator(node: sp.Expr, laws: Laws, precision: int) -> Number:
    """By a closed form where there is one, else by quadrature or by subdivision."""
    if varies(node) or any(not varies(name) for name in symbols_of(node)):
        return arb.nan()
    closed = simplified(Context(laws=laws), node)
    evaluate = Evaluator({}, laws)
    for inner in closed.atoms(Operator):
        if not varies(inner) and not any(
            inner != outer and outer.has(inner) for outer in closed.atoms(Operator)
        ):
            evaluate._known[inner] = _enclosure(inner, laws)
    return evaluate(closed)


@lru_cache(maxsize=2048)
def _enclosure(node: Operator, laws: Laws) -> arb:
    return enclose_operator(node, laws, lambda constant: enclose(constant, laws))


def value_at(formula: sp.Expr, values: Values, laws: Laws = (), precision: int = PRECISIONS[0]) -> Number:
    with flint.ctx.workprec(precision):
        return Evaluator(values, laws)(formula)


def enclose(formula: sp.Expr, laws: Laws = (), precision: int = PRECISIONS[0]) -> arb:
    """A ball around the value of a formula that has no free symbol."""
    with flint.ctx.workprec(precision):
        return arb(Evaluator({}, laws)(formula))


def decide_numbers(comparison: Compare, values: Values, laws: Laws = ()) -> bool | None:
    """The truth of a comparison at a point; None if it is undefined there, or if the balls overlap."""
    left, right = comparison.left, comparison.right
    if {left, right} & {sp.oo, -sp.oo}:  # beside an infinity, every real number compares as 0 does
        if not all(
            side in (sp.oo, -sp.oo) or arb(value_at(side, values, laws)).is_finite() for side in (left, right)
        ):
            return None
        left, right = (sp.sign(side) if side in (sp.oo, -sp.oo) else sp.S.Zero for side in (left, right))
    for precision in PRECISIONS:
        with flint.ctx.workprec(precision):
            evaluate = Evaluator(values, laws)
            gap = evaluate(left) - evaluate(right)
        for found, satisfied in (
            (gap > 0, (">", ">=", "!=")),
            (gap < 0, ("<", "<=", "!=")),
            (gap == 0, ("<=", "=", ">=")),
        ):
            if found:
                return comparison.relation in satisfied
    return None

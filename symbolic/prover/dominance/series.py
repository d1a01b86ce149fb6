"""One more term of the binomial series, for where the leading terms of powers of sums cancel.

Where the summand m leads, (m + rest)^p is written m^p + m^p*Excess(rest/m, p). The first part can cancel, or
leave an integral; the second is of lower order.
"""

from collections.abc import Mapping
from fractions import Fraction

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.context import Context
from symbolic.operators import JumpIntegral, integral, varies_with_mark
from symbolic.prover.algebra.scope import at_all_times
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.sums import Shape, shape_formula, sum_formula
from symbolic.prover.signs import sign


class Excess(sp.Function):  # type: ignore[misc]
    """(1 + r)^p - 1, for r >= 0. As a node of its own it is never multiplied out."""

    is_real = True


def written_out(formula: sp.Expr) -> sp.Expr:
    return formula.replace(Excess, lambda ratio, power: (1 + ratio) ** power - 1)


class Corner:
    """The part of the region in which each sum is led by the summand that leads it at the given orders."""

    def __init__(self, context: Context, orders: Mapping[sp.Expr, tuple[Fraction, ...]]) -> None:
        self._context, self._orders = context, orders
        self.conditions: dict[Compare, None] = {}

    def rewritten(self, formula: sp.Expr) -> sp.Expr:
        """An equal formula, everywhere; it is of use only where the conditions hold."""
        terms = expander(self._context).expand(formula)
        return sp.Add(*(c * sp.Mul(*(self._factor(*pair) for pair in shape)) for shape, c in terms.items()))

    def _order(self, shape: Shape) -> tuple[Fraction, ...] | None:
        if not all(atom in self._orders and power.is_Rational for atom, power in shape):
            return None
        parts = ([Fraction(power.p, power.q) * part for part in self._orders[atom]] for atom, power in shape)
        zero = [Fraction(0)] * len(next(iter(self._orders.values())))
        return tuple(sum(level, Fraction(0)) for level in zip(zero, *parts, strict=True))

    def _factor(self, atom: sp.Expr, power: sp.Expr) -> sp.Expr:
        if isinstance(atom, JumpIntegral) and not atom.operand.has(JumpIntegral):
            at_every_mark = Corner(at_all_times(self._context), self._orders)
            operand = at_every_mark.rewritten(atom.operand)
            self.conditions |= at_every_mark.conditions
            return integral(operand, atom.measure) ** power
        if not atom.is_Add or power.is_Integer:
            return atom**power
        terms = expander(self._context).expand(atom)
        orders = {shape: order for shape in terms if (order := self._order(shape)) is not None}
        positive = all(
            sign(self._context, f).positive for s, c in terms.items() for f in (c, shape_formula(s))
        )
        if len(terms) < 2 or len(orders) < len(terms) or not positive or varies_with_mark(power):
            return atom**power
        lead = max(orders, key=orders.__getitem__)
        rest = {shape: coefficient for shape, coefficient in terms.items() if shape != lead}
        if any(orders[shape] == orders[lead] for shape in rest):
            return atom**power
        self.conditions |= {compare(shape_formula(lead), ">=", shape_formula(shape)): None for shape in rest}
        main = terms[lead] * shape_formula(lead)
        return main**power * (1 + Excess(sum_formula(rest) / main, power))

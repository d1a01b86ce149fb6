"""A formula's value at one point, as arrays or as kernel code."""

import math
from collections.abc import Mapping
from enum import Enum
from functools import reduce

import sympy as sp

from numeric.errors import SimulationError
from numeric.formulas.arithmetic import SPLIT_LIMIT, Arithmetic, Value
from numeric.formulas.nodes import Expm1, Kept, Log1p
from numeric.formulas.wide import Wide, WideArithmetic

_LONGEST_PRODUCT = 64  # a higher integer power could overflow a mantissa, and goes through exp and log


def real_number(number: sp.Expr) -> float:
    """NaN for a number that is not real, such as log(-1) or 1/0."""
    try:
        return float(number)
    except TypeError:
        return math.nan


class Logs(Enum):
    """How large the logarithms of the positive symbols may be."""

    ANY = "any size"
    CLAMPED = "taken as SPLIT_LIMIT beyond that, so that x/x is exact even when x falls doubly exponentially"
    MODEST = "so small that ordinary numbers will do"


class Evaluator:
    """`values` gives symbols their values, and `logs` gives positive symbols their logarithms."""

    def __init__(
        self,
        ops: Arithmetic,
        values: Mapping[sp.Expr, Value],
        logs: Mapping[sp.Expr, Value] | None = None,
        size: Logs = Logs.ANY,
    ) -> None:
        self.ops, self._wide_ops, self._size = ops, WideArithmetic(ops), size
        self._values, self._logs = values, logs or {}
        self._known: dict[sp.Expr, Wide] = {}
        self._rates: dict[sp.Expr, Value] = {}

    def value(self, formula: sp.Expr) -> Value:
        """The nearest ordinary number: 0 or infinite if the formula is out of their range."""
        return self._wide_ops.narrow(self._wide(formula), saturate=False)

    def rate(self, formula: sp.Expr) -> Value:
        """The same more cheaply, for a formula whose terms are no use beyond 1e308."""
        if formula not in self._rates:
            self._rates[formula] = self._rate(formula)
        return self._rates[formula]

    def sign(self, formula: sp.Expr) -> Value:
        """A number of the formula's sign, however small the formula is."""
        return self._wide(formula).mantissa

    def log_size(self, formula: sp.Expr) -> Value:
        """log|formula|."""
        if formula in self._logs:
            y = self._logs[formula]
            return self._wide_ops.clamped(y, SPLIT_LIMIT) if self._size is Logs.CLAMPED else y
        x = self._wide(formula)
        return self._wide_ops.log(Wide(abs(x.mantissa), x.exponent))

    def _rate(self, formula: sp.Expr) -> Value:
        wide = self._wide_ops
        if formula.is_Add:
            return wide.total([Wide(self.rate(term)) for term in formula.args]).mantissa
        if formula.is_Mul:  # the part with an exponent is narrowed alone, so that terms can share it
            factors = [self._wide(factor) for factor in formula.args]
            if scaled := [x for x in factors if x.exponent is not None]:
                ordinary = [x for x in factors if x.exponent is None]
                return wide.product([*ordinary, Wide(wide.narrow(wide.product(scaled)))]).mantissa
        return wide.narrow(self._wide(formula))

    def _wide(self, formula: sp.Expr) -> Wide:
        if formula not in self._known:
            self._known[formula] = self._leaf(formula) or self._node(formula)
        return self._known[formula]

    def _leaf(self, formula: sp.Expr) -> Wide | None:
        if formula in self._values:
            return Wide(self._values[formula])
        if formula in self._logs:
            return self._exponential(self.log_size(formula))
        if formula.is_Symbol:
            raise SimulationError(
                f"{formula} has no value here, so a formula that uses it cannot be computed"
            )
        if formula.is_Atom:
            number = real_number(formula)
            return Wide(self.ops.constant(number), positive=number > 0)
        return None

    def _exponential(self, y: Value) -> Wide:
        if self._size is Logs.ANY:
            return self._wide_ops.exp(y)
        mantissa, exponent = self.ops.split_exp(y)
        if self._size is Logs.MODEST:
            return Wide(mantissa * self.ops.power_of_two(exponent), positive=True)
        return Wide(mantissa, exponent, positive=True)

    def _node(self, formula: sp.Expr) -> Wide:
        ops, wide, u = self.ops, self._wide_ops, formula.args[0]
        match formula:
            case sp.Add():
                return wide.total([self._wide(term) for term in formula.args])
            case sp.Mul():
                return wide.product([self._wide(factor) for factor in formula.args])
            case sp.exp():
                return wide.exp(self.rate(u))
            case sp.Pow():
                return self._power(*formula.args)
            case Kept():
                return Wide(self.rate(u))
            case sp.log():
                return Wide(self._logs[u] if u in self._logs else wide.log(self._wide(u)))
            case Expm1():
                return wide.expm1(self._wide(u))
            case Log1p():
                return wide.log1p(self._wide(u))
            case sp.sin():
                return wide.through_zero(ops.sin, self._wide(u))
            case sp.cos():
                return Wide(ops.cos(self.rate(u)))
            case sp.Abs():
                return Wide(abs(self._wide(u).mantissa), self._wide(u).exponent)
            case sp.Max() | sp.Min():
                largest = isinstance(formula, sp.Max)
                return reduce(lambda x, y: wide.extreme(x, y, largest), map(self._wide, formula.args))
            case sp.sign() | sp.Heaviside():  # from derivatives of abs, min and max
                below, at = (-1.0, 0.0) if isinstance(formula, sp.sign) else (0.0, 0.5)
                return Wide(ops.select(self.sign(u) > 0.0, 1.0, ops.select(self.sign(u) < 0.0, below, at)))
            case sp.re() | sp.conjugate():  # SymPy writes these where it cannot tell that a power is real
                return self._wide(u)
            case sp.im() | sp.DiracDelta():
                return Wide(ops.constant(0.0))
        raise SimulationError(f"the simulator cannot compute the function {formula.func}")

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Wide:
        wide, x = self._wide_ops, self._wide(base)
        if exponent.is_Rational and exponent.q <= 2 and abs(exponent.p) <= _LONGEST_PRODUCT:
            return wide.integer_power(x if exponent.q == 1 else wide.sqrt(x), exponent.p)
        return wide.real_power(x, self.rate(exponent), self.log_size(base))

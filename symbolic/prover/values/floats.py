"""Formulas in floating point, with a running bound on the error. They steer searches and prove nothing.

Arrays have three axes: time, mark and sample. A coefficient function takes two values along each axis that
it depends on, the first being its present value; a jump measure puts equal weight on the two marks.
"""

from collections.abc import Callable
from functools import lru_cache, reduce
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from symbolic.conditions import AllOf, Compare, Condition
from symbolic.context import Context
from symbolic.model import JumpLaw
from symbolic.operators import Average, Extremum, JumpIntegral, Limit, LimSup, Sup, outside
from symbolic.prover.algebra.scope import symbols_of
from symbolic.prover.balls import enclose
from symbolic.prover.values.long_run import period_of
from symbolic.symbols import MARK, TIME, Mark

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Lookup: TypeAlias = Callable[[sp.Symbol], Array]

ROUNDING = 4e-16
UNDERFLOW = 1e-305


class Estimate(NamedTuple):
    value: Array
    error: Array


class Mass(sp.Symbol):  # type: ignore[misc]
    """The total intensity of a jump measure whose law is not known."""


def _exact(value: Array | float) -> Estimate:
    array = np.array(value, ndmin=3, dtype=float, copy=None)
    return Estimate(array, np.zeros((1, 1, 1)))


def _rounded(value: Array, error: Array) -> Estimate:
    return Estimate(value, error + ROUNDING * np.abs(value))


@lru_cache(maxsize=4096)
def to_float(number: sp.Expr) -> float:
    return float(enclose(number).mid())


def _quadrature(law: JumpLaw, count: int) -> tuple[Array, Array]:
    """Gauss nodes and weights for the law of the mark."""
    first, last = to_float(law.arguments[0]), to_float(law.arguments[-1])
    if law.mark == "uniform":
        nodes, weights = np.polynomial.legendre.leggauss(count)
        return first + (last - first) * (nodes + 1) / 2, weights / 2
    if law.mark == "normal":
        nodes, weights = np.polynomial.hermite_e.hermegauss(count)
        return first + last * nodes, weights / weights.sum()
    if law.mark == "exponential":
        nodes, weights = np.polynomial.laguerre.laggauss(count)
        return nodes / first, weights
    return np.full(count, first), np.full(count, 1 / count)


@lru_cache(maxsize=64)
def _rules(law: JumpLaw) -> tuple[Array, Array, Array]:
    """Nodes, weights, and weights that give the difference from a coarser rule."""
    (fine, heavy), (coarse, light) = _quadrature(law, 16), _quadrature(law, 9)
    rows = ((fine, coarse), (heavy, 0 * light), (heavy, -light))
    nodes, weights, check = (np.concatenate(row).reshape(1, -1, 1) for row in rows)
    return nodes, weights, check


def mark_grid(law: JumpLaw) -> Array:
    first, last = to_float(law.arguments[0]), to_float(law.arguments[-1])
    if law.mark in ("uniform", "constant"):
        return np.linspace(first, last, 5)
    if law.mark == "normal":
        return np.asarray(first + last * np.array([-30, -2, 0, 2, 30]))
    return np.asarray(np.array([0, 0.3, 1, 3, 30]) / first)


class Floats:
    """Estimates of formulas at the points that `lookup` gives."""

    def __init__(self, context: Context, lookup: Lookup) -> None:
        self.context, self._lookup = context, lookup
        self._known: dict[sp.Expr, Estimate] = {}

    def __call__(self, formula: sp.Expr) -> Estimate:
        known = self._known.get(formula)
        if known is None:
            known = self._known[formula] = self._evaluate(formula)
        return known

    def _evaluate(self, formula: sp.Expr) -> Estimate:
        if formula.is_Symbol:
            return _exact(self._lookup(formula))
        if formula in (sp.oo, -sp.oo):
            return _exact(float(formula))
        if not formula.args:
            return _rounded(*_exact(to_float(formula)))
        if isinstance(formula, JumpIntegral | Extremum | Limit):
            return self._operator(formula)
        parts = [self(part) for part in formula.args]
        value, error = parts[0]
        if formula.is_Add:
            for term, slip in parts[1:]:
                value = value + term
                error = error + slip + ROUNDING * np.abs(value)
            return Estimate(value, error)
        if formula.is_Mul:
            for factor, slip in parts[1:]:
                value, error = value * factor, error * (np.abs(factor) + slip) + slip * np.abs(value)
            return Estimate(value, error + len(parts) * ROUNDING * np.abs(value) + UNDERFLOW)
        if formula.is_Pow:
            exponent, slip = parts[1]
            result = value**exponent
            size = np.abs(value)
            spread = np.abs(exponent) * -np.log1p(-np.minimum(error / (size + UNDERFLOW), 1))
            spread = spread if formula.exp.is_Integer else spread + slip * np.abs(np.log(size + UNDERFLOW))
            return _rounded(result, np.abs(result) * np.expm1(spread) + UNDERFLOW)
        if isinstance(formula, sp.exp):
            return _rounded(np.exp(value), np.exp(value) * np.expm1(error) + UNDERFLOW)
        if isinstance(formula, sp.log):
            return _rounded(np.log(value), -np.log1p(-error / value))
        if isinstance(formula, sp.sin | sp.cos | sp.Abs):
            return _rounded({sp.sin: np.sin, sp.cos: np.cos, sp.Abs: np.abs}[formula.func](value), error)
        if isinstance(formula, sp.Max | sp.Min):
            pick = np.maximum if isinstance(formula, sp.Max) else np.minimum
            return Estimate(
                reduce(pick, (p.value for p in parts)), reduce(np.maximum, (p.error for p in parts))
            )
        return _exact(np.nan)

    def _with(self, values: dict[sp.Symbol, Array]) -> "Floats":
        return Floats(self.context, lambda name: values[name] if name in values else self._lookup(name))

    def _operator(self, node: sp.Expr) -> Estimate:
        if all(name in (TIME, MARK) or isinstance(name, Mark) for name in symbols_of(node)):
            ball = enclose(node, self.context.laws)
            if ball.is_finite():
                return _rounded(_exact(float(ball.mid())).value, _exact(float(ball.rad())).value)
        if isinstance(node, JumpIntegral):
            return self._integral(node)
        if isinstance(node, Extremum):
            return self.extremum(node.operand, isinstance(node, Sup))
        averaged = isinstance(node.operand, Average)
        operand = node.operand.operand if averaged else node.operand
        if symbols_of(node) & set(self.context.states) or (operand.has(TIME) and not period_of(operand)):
            return _exact(np.nan)
        if not averaged:
            return self.extremum(operand, isinstance(node, LimSup))
        value, error = self._with(self._grids(operand))(operand)
        mean = value.mean(axis=0, keepdims=True)
        coarse = value[::2].mean(axis=0, keepdims=True) if operand.has(TIME) else mean
        return _rounded(
            mean, error.max(axis=0, keepdims=True) + 2 * np.abs(mean - coarse) + ROUNDING * np.abs(value[:1])
        )

    def _integral(self, node: JumpIntegral) -> Estimate:
        law = dict(self.context.laws).get(node.measure)
        if law is None:
            value, error = self(node.operand)
            mass = self._lookup(Mass(node.measure))
            error = error + ROUNDING * np.abs(value)
            return _rounded(
                mass * value.mean(axis=1, keepdims=True), mass * error.mean(axis=1, keepdims=True)
            )
        nodes, weights, check = _rules(law)
        try:
            value, error = self._with({MARK: nodes})(node.operand)
            total, slip, miss = (
                to_float(law.rate) * terms.sum(axis=1, keepdims=True)
                for terms in (weights * value, weights * (error + 1e-14 * np.abs(value)), check * value)
            )
        except ValueError:  # an unspecified function of the mark, under a specified law
            return _exact(np.nan)
        return _rounded(total, slip + 10 * np.abs(miss))

    def _grids(self, formula: sp.Expr) -> dict[sp.Symbol, Array]:
        """Values of t, and of each mark of known law, that cover their ranges."""
        names = {n for n in outside(formula, (Extremum, Limit)) if n == TIME or isinstance(n, Mark)}
        grids: dict[sp.Symbol, Array] = {}
        if TIME in names:
            period = period_of(formula)
            times = np.concatenate([np.linspace(0, 13, 36), np.geomspace(15, 1e8, 12)])
            grids[TIME] = (np.arange(48) / 48 * to_float(period) if period else times).reshape(-1, 1, 1)
        laws = dict(self.context.laws)
        marks = sorted((mark for mark in names - {TIME} if mark.measure in laws), key=str)
        table = np.array(list(product(*(mark_grid(laws[mark.measure]) for mark in marks))))
        return grids | {mark: table[:, k].reshape(1, -1, 1) for k, mark in enumerate(marks)}

    def extremum(self, formula: sp.Expr, greatest: bool, trust_grid: bool = False) -> Estimate:
        grids = self._grids(formula)
        try:
            value, error = (self._with(grids) if grids else self)(formula)
        except ValueError:  # t beside an unspecified function of t
            return _exact(np.nan)
        high, low = value.max(axis=(0, 1), keepdims=True), value.min(axis=(0, 1), keepdims=True)
        missed = (high - low) / 20 if grids and not trust_grid else 0
        best = high if greatest else low
        rivals = np.where(np.abs(value - best) > error, 0, error)  # only what could be the extreme matters
        return Estimate(best, rivals.max(axis=(0, 1), keepdims=True) + missed)

    def slack(self, comparison: Compare) -> Estimate:
        (left, first), (right, second) = self(comparison.left), self(comparison.right)
        return Estimate(right - left if comparison.relation in ("<", "<=") else left - right, first + second)

    def fails(self, condition: Condition) -> Mask:
        """Where the condition is false beyond doubt."""
        if not isinstance(condition, Compare):
            failures = [self.fails(part) for part in condition.parts]
            conjunction = isinstance(condition, AllOf)
            return reduce(
                np.logical_or if conjunction else np.logical_and,
                failures,
                np.full((1, 1, 1), not conjunction),
            )
        slack, error = self.slack(condition)
        margin = 100 * error + 1e-11 * np.abs(
            self(condition.left).value
        )  # samples on a boundary are rounded too
        if condition.relation == "!=":
            return np.asarray((slack == 0) & (error == 0))
        return np.asarray(np.abs(slack) > margin if condition.relation == "=" else slack < -margin)

"""Conditions in floating point, for many candidate parameter sets at once. They only steer the search.

Arrays broadcast over four axes: candidate, time, mark, state.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from typing import TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from symbolic.conditions import AllOf, Compare, Condition
from symbolic.model import JumpLaw
from symbolic.operators import Average, Extremum, Inf, JumpIntegral, LimInf, Limit
from symbolic.symbols import MARK, TIME, Mark

Floats: TypeAlias = NDArray[np.float64]

_ROUNDING = 1e-13
_CLEAR = 1e-11

_FUNCTIONS: dict[type, Callable[..., Floats]] = {
    sp.exp: np.exp,
    sp.log: np.log,
    sp.sin: np.sin,
    sp.cos: np.cos,
    sp.Abs: np.abs,
    sp.sign: np.sign,
}
_FOLDS: dict[type, np.ufunc] = {sp.Add: np.add, sp.Mul: np.multiply, sp.Max: np.maximum, sp.Min: np.minimum}


def _along(axis: int, values: Floats) -> Floats:
    return np.reshape(values, [-1 if k == axis else 1 for k in range(4)])


@dataclass(frozen=True, eq=False)
class Times:
    """Stands for all t >= 0 in sup[] and inf[], and for large t in limits."""

    every: Floats
    late: Floats
    weights: Floats  # of the late times, in an average


def _one_period(count: int) -> Times:
    phases = 2 * np.pi * np.arange(count) / count
    return Times(phases, phases, np.full(count, 1 / count))


def _long_run(count: int) -> Times:
    """A smooth window makes the average of a periodic function converge faster than any power."""
    every = np.concatenate([np.linspace(0, 50, count), np.geomspace(50, 1e8, count // 8)])
    share = (np.arange(count) + 0.5) / count
    bump = np.exp(-1 / (share * (1 - share)))
    return Times(every, 1e8 + 0.3719 * np.arange(count), bump / bump.sum())


ONE_PERIOD = _one_period(8)  # enough where t enters only as sin(t)
FINE_PERIOD = _one_period(128)
FEW_TIMES = Times(np.array([0, 1.6, 4.7, 1e3]), 1e8 + 1.6 * np.arange(4), np.full(4, 1 / 4))
MANY_TIMES = _long_run(192)
LONG_RUN = _long_run(2048)


def _standard_marks() -> dict[str, tuple[Floats, Floats]]:
    """Seven nodes and weights for each law. Lobatto's rule includes the ends of a uniform law."""
    legendre = np.polynomial.legendre.Legendre.basis(6)
    lobatto = np.concatenate([[-1], legendre.deriv().roots().real, [1]])
    rules = {
        "uniform": ((lobatto + 1) / 2, 1 / legendre(lobatto) ** 2),
        "normal": np.polynomial.hermite_e.hermegauss(7),
        "exponential": np.polynomial.laguerre.laggauss(7),
        "constant": (np.zeros(1), np.ones(1)),
    }
    return {name: (_along(2, nodes), _along(2, w / w.sum())) for name, (nodes, w) in rules.items()}


_MARKS = _standard_marks()


@dataclass(eq=False)
class Evaluation:
    """Formulas at given values of their symbols. Shared subformulas are worked out once."""

    symbols: Mapping[sp.Basic, Floats]
    laws: Mapping[str, JumpLaw]
    times: Times
    _known: dict[sp.Basic, Floats] = field(default_factory=dict, init=False)

    def value(self, formula: sp.Basic) -> Floats:
        found = self._known.get(formula)
        if found is None:
            found = self._known[formula] = self._work_out(formula)
        return found

    def margin(self, condition: Condition, relative: bool = False) -> Floats:
        """At least 0 where the condition holds, at least -1 where it fails, and NaN where it is undefined."""
        if not isinstance(condition, Compare):
            fold = np.minimum if isinstance(condition, AllOf) else np.fmax
            return reduce(fold, (self.margin(part, relative) for part in condition.parts))
        left, right = self.value(condition.left), self.value(condition.right)
        gap: Floats = (left - right) / (np.abs(left) + np.abs(right) + (1e-300 if relative else 1))
        if condition.relation == "=":
            return _ROUNDING - np.abs(gap)
        if condition.relation == "!=":
            return np.abs(gap) - _CLEAR
        slack = -gap if condition.relation in ("<", "<=") else gap
        return slack - _CLEAR if condition.strict else slack + _ROUNDING

    def _work_out(self, node: sp.Basic) -> Floats:
        if node in self.symbols:
            return self.symbols[node]
        if node.func in _FOLDS:
            return reduce(_FOLDS[node.func], map(self.value, node.args))
        if node.is_Pow:
            return np.power(self.value(node.base), self.value(node.exp))
        if node.func in _FUNCTIONS:
            return _FUNCTIONS[node.func](self.value(node.args[0]))
        if node.is_Atom and node.is_number:
            return np.full((1, 1, 1, 1), float(node) if node.is_extended_real else np.nan)
        if node == TIME:
            return _along(1, self.times.every)
        if isinstance(node, Mark):
            return self._marks(node.measure)
        if isinstance(node, JumpIntegral):
            law = self.laws[node.measure]
            weighted = (
                self._binding(MARK, self._marks(node.measure)).value(node.operand) * _MARKS[law.mark][1]
            )
            return np.asarray(self.value(law.rate) * weighted.sum(axis=2, keepdims=True))
        if isinstance(node, Extremum | Limit):
            times = self.times.late if isinstance(node, Limit) else self.times.every
            inner = self._binding(TIME, _along(1, times)).value(node.operand)
            extreme = np.min if isinstance(node, Inf | LimInf) else np.max
            return np.asarray(extreme(inner, axis=(1, 2), keepdims=True))
        if isinstance(node, Average):
            inner = self._binding(TIME, _along(1, self.times.late)).value(node.operand)
            return np.asarray((inner * _along(1, self.times.weights)).sum(axis=1, keepdims=True))
        return np.full((1, 1, 1, 1), np.nan)

    def _binding(self, name: sp.Symbol, values: Floats) -> "Evaluation":
        return replace(self, symbols={**self.symbols, name: values})

    def _marks(self, measure: str) -> Floats:
        law = self.laws[measure]
        nodes, first = _MARKS[law.mark][0], self.value(law.arguments[0])
        if law.mark == "uniform":
            return first + (self.value(law.arguments[1]) - first) * nodes
        if law.mark == "normal":
            return first + self.value(law.arguments[1]) * nodes
        return nodes / first if law.mark == "exponential" else first


@lru_cache(maxsize=32)
def state_grid(states: tuple[sp.Symbol, ...], count: int) -> dict[sp.Basic, Floats]:
    """Points of every scale; an eighth of them lie on the diagonal, and some have negative entries."""
    random = np.random.default_rng(0)
    spread = random.choice([0.3, 1.0, 3.0, 9.0, 30.0], count)
    points = 10 ** (spread * random.uniform(-1, 1, (len(states), count)))
    points[:, : count // 8] = points[:1, : count // 8]
    points[:, -count // 4 :] *= random.choice([-1, 1], (len(states), count // 4))
    return {x: _along(3, row) for x, row in zip(states, points, strict=True)}

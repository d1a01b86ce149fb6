"""A look in floating point that spares the lemma hopeless guesses. It can lose a proof, but never make one.

At sampled values, each state runs along x*s^w with w = -1, 0 or 1, and a formula behaves like c*s^order.
Arrays have two axes: direction and sample. Where that behaviour is not plain to see, c is nan.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import sympy as sp

from symbolic.conditions import Compare, conjuncts, sides
from symbolic.context import Context
from symbolic.prover.algebra.scope import names_in, symbols_of
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.goals import Bound, Extreme, Goal
from symbolic.prover.dominance.preparation import open_integrals, with_equalities
from symbolic.prover.dominance.sums import shape_formula
from symbolic.prover.sampling import sample
from symbolic.prover.values.floats import Array

MOST_STATES = 4
FEWEST_SAMPLES = 3  # at which the bound must fail
CLEAR = 1e-6  # a sum that is a smaller share of its summands may be 0
LOG_ORDER = 1e-8  # of log(s), which every power outgrows
EXTREME_ORDER = 1e-10  # of a large constant: beyond every parameter, but fixed as s grows
SAME_ORDER = 1e-12


class _Lead(NamedTuple):
    order: Array
    coefficient: Array

    def times(self, other: "_Lead") -> "_Lead":
        return _Lead(self.order + other.order, self.coefficient * other.coefficient)


_UNCLEAR = _Lead(np.zeros(1), np.full(1, np.nan))


def _total(leads: list[_Lead]) -> _Lead:
    orders = np.array(np.broadcast_arrays(*(lead.order + 0 * lead.coefficient for lead in leads)))
    top = orders.max(axis=0)
    parts = [
        np.where(o >= top - SAME_ORDER, lead.coefficient, 0) for o, lead in zip(orders, leads, strict=True)
    ]
    total, size = np.sum(parts, axis=0), np.sum(np.abs(parts), axis=0)
    return _Lead(top, np.where(np.abs(total) > CLEAR * size, total, np.nan))


class _Rays:
    def __init__(self, context: Context, extremes: tuple[Extreme, ...]) -> None:
        self._floats = sample(context).floats()
        ways = np.array([w for w in product((1.0, 0.0, -1.0), repeat=len(context.states)) if any(w)])
        self._known = {x: _Lead(ways[:, [k]], self.value(x)) for k, x in enumerate(context.states)}
        for extreme in extremes:
            order = EXTREME_ORDER if extreme.large else -EXTREME_ORDER
            self._known[extreme.constant] = _Lead(np.full(1, order), np.ones(1))
        self._moving = frozenset(self._known)

    def value(self, formula: sp.Expr) -> Array:
        return np.asarray(self._floats(formula).value[0, 0])

    def lead(self, formula: sp.Expr) -> _Lead:
        if formula not in self._known:
            self._known[formula] = self._find(formula)
        return self._known[formula]

    def _find(self, formula: sp.Expr) -> _Lead:
        if symbols_of(formula).isdisjoint(self._moving):
            value, error = (array[0, 0] for array in self._floats(formula))
            # Samples meet an equality only up to rounding, so the margin is far wider than the error.
            return _Lead(np.zeros(1), np.where(CLEAR * np.abs(value) > 1e3 * error, value, np.nan))
        if formula.is_Add:
            return _total([self.lead(part) for part in formula.args])
        if formula.is_Mul:
            first, rest = formula.as_two_terms()
            return self.lead(first).times(self.lead(rest))
        if formula.is_Pow and symbols_of(formula.exp).isdisjoint(self._moving):
            (order, coefficient), power = self.lead(formula.base), self.value(formula.exp)
            return _Lead(order * power, coefficient**power + 0 * coefficient)
        if isinstance(formula, sp.log):
            order, coefficient = self.lead(formula.args[0])
            steady, limit = np.abs(order) <= SAME_ORDER, np.log(coefficient)
            clear = np.where(steady, np.abs(limit) > CLEAR, np.abs(order) > CLEAR)
            leading = np.where(steady, limit, order + 0 * limit)
            return _Lead(np.where(steady, 0, LOG_ORDER), np.where(clear, leading, np.nan))
        return _UNCLEAR


def _is_orthant(context: Context) -> bool:
    walls = [part for condition in context.domain for part in conjuncts(condition)]
    slacks = {wall.slack if isinstance(wall, Compare) and wall.strict else None for wall in walls}
    return slacks == set(context.states) and not context.narrowing and 0 < len(slacks) <= MOST_STATES


def plainly_fails(context: Context, formula: sp.Expr, goal: Goal) -> bool:
    """Whether the formula visibly misses the bound along a ray, at several admissible values."""
    constants = [extreme.constant for extreme in goal.extremes]
    cited = {name for lemma in context.lemmas for name in names_in(lemma) if isinstance(name, sp.Dummy)}
    if not _is_orthant(context) or open_integrals(context, formula) or formula.has(*cited):
        return False
    if constants and not (len(constants) == 1 and goal.bound is Bound.ABOVE):
        return False
    if constants and not formula.is_polynomial(*constants):
        return False
    formula = with_equalities(context, formula)
    terms = {} if formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I) else expander(context).terms(formula)
    if not terms:
        return False
    rays = _Rays(context, goal.extremes)
    with np.errstate(all="ignore"):
        order, coefficient = _total(
            [rays.lead(c).times(rays.lead(shape_formula(s))) for s, c in terms.items()]
        )
        for side in (side for hypothesis in context.hypotheses for side in sides(hypothesis)):
            coefficient = np.where(np.isnan(rays.value(side)), np.nan, coefficient)  # it may not be met
    if goal.bound is Bound.ABOVE:
        fails = (coefficient > 0) & (order > LOG_ORDER / 4)
    else:
        too_small = order < {Bound.FALLS: SAME_ORDER, Bound.MARGIN: -SAME_ORDER}.get(goal.bound, -np.inf)
        fails = (coefficient > 0) | ((coefficient < 0) & too_small)
    return bool(np.atleast_2d(fails).any(axis=0).sum() >= FEWEST_SAMPLES)

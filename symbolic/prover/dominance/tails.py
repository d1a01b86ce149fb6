"""A numerical look at the far tails of a formula in which only the states are left. It proves nothing."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import sympy as sp
from flint import arb

from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.prover.algebra.scope import symbols_of
from symbolic.prover.balls import value_at
from symbolic.prover.dominance.charts import charts
from symbolic.prover.dominance.goals import Bound, Goal
from symbolic.prover.witness import holds_at
from symbolic.symbols import TIME

SEED = 0
DIRECTIONS = 40
DEPTHS = (20, 80)  # a coordinate of order 1 is 2^depth


def _rays(context: Context) -> Iterator[list[Witness]]:
    """Admissible points at each depth along a ray in the logarithms of the coordinates."""
    random = np.random.default_rng(SEED)
    for chart, _ in product(charts(context), range(DIRECTIONS)):
        coordinates = chart.context.states
        orders = random.integers(-2, 3, len(coordinates))
        scales = random.choice([1, 2, 3, 5, 8], len(coordinates)) * random.choice(
            [1, 1, 1, -1], len(coordinates)
        )
        time = sp.Rational(int(random.integers(64)), 8)
        for signed in (scales, abs(scales)) if orders.any() else ():
            ray = []
            for depth in DEPTHS:
                local = zip(coordinates, signed.tolist(), orders.tolist(), strict=True)
                point = {u: sp.Rational(k, 3) * sp.Integer(2) ** (order * depth) for u, k, order in local}
                ray.append(Witness({TIME: time, **{x: f.xreplace(point) for x, f in chart.place.items()}}))
            if all(
                holds_at(context, c, point) for c in (*context.domain, *context.narrowing) for point in ray
            ):
                yield ray
                break


def _agrees(near: arb, far: arb, bound: Bound) -> bool:
    if bound is Bound.ABOVE:
        return not far > near + 1
    return bool(far < near - 1) if bound is Bound.FALLS else not far > 0


def rays_that_agree(context: Context, formula: sp.Expr, goal: Goal) -> int:
    """How many rays could be evaluated; 0 if along one of them the formula seems to miss the goal."""
    if not symbols_of(formula) <= {*context.states, TIME}:
        return 0
    count = 0
    for ray in _rays(context):
        near, far = (arb(value_at(formula, point.values, context.laws, 1024)) for point in ray)
        if near.is_finite() and far.is_finite():
            if not _agrees(near, far, goal.bound):
                return 0
            count += 1
    return count

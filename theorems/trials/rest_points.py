"""Points at which the drift and the noise vanish together. Each carries a stationary distribution."""

import sympy as sp
from mpmath import findroot

from symbolic.conditions import AllOf
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.model import Model
from symbolic.prover.witness import holds_at

_DENOMINATOR = 10_000


def rest_point(model: Model, guess: list[float]) -> dict[sp.Symbol, sp.Expr] | None:
    """A rational rest point of a model without parameters, near the guess. It is checked exactly."""

    def drift(*values: float) -> list[sp.Expr]:
        point = dict(zip(model.states, map(sp.Float, values), strict=True))
        return [rate.xreplace(point).evalf() for rate in model.drift]

    try:
        root = findroot(drift, guess, tol=1e-18, verify=False)
        point = {
            x: sp.Rational(float(root[k])).limit_denominator(_DENOMINATOR) for k, x in enumerate(model.states)
        }
    except (ArithmeticError, TypeError, ValueError):
        return None
    still = all(coefficient.xreplace(point) == 0 for coefficient in model.coefficients)
    return point if still and holds_at(Context(model.states), AllOf(model.domain), Witness(point)) else None

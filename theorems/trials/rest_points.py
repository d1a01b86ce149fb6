"""Points at which the drift and the noise vanish together. Each carries a stationary distribution."""

from collections.abc import Iterable
from itertools import chain

import sympy as sp
from scipy.optimize import root

from symbolic.conditions import AllOf
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.generator import covariance
from symbolic.model import Model
from symbolic.prover.witness import holds_at

_DENOMINATOR = 10_000


def rest_point(model: Model, guess: list[float]) -> dict[sp.Symbol, sp.Expr] | None:
    """A rational rest point of a model without parameters, near the guess. It is checked exactly."""

    def drift(values: Iterable[float]) -> list[float]:
        point = dict(zip(model.states, map(sp.Float, values), strict=True))
        return [float(rate.xreplace(point)) for rate in model.drift]

    try:
        found = (sp.Rational(value).limit_denominator(_DENOMINATOR) for value in root(drift, guess).x)
        point = dict(zip(model.states, found, strict=True))
    except (ArithmeticError, TypeError, ValueError):  # the drift is not a real number there
        return None
    moves = chain(model.drift, *covariance(model), *(jump.sizes for jump in model.jumps))
    still = all(move.xreplace(point) == 0 for move in moves)
    return point if still and holds_at(Context(model.states), AllOf(model.domain), Witness(point)) else None

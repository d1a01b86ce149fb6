"""The Brownian part of one step."""

from collections.abc import Callable

import sympy as sp

from numeric.formulas.evaluator import Evaluator
from numeric.kernel.draws import Draws
from numeric.kernel.vectors import Vector
from numeric.system import System

_MOST_STATES_TO_FACTOR = 4  # beyond it, factoring the covariance at each step costs more than the draws saved
_SINGULAR = 1e-13


def increments(at: Evaluator, system: System, draws: Draws, h: Vector) -> list[Vector | None]:
    """sum_k loadings_ik dW_k over a time h, for each coordinate that has noise."""
    states, noises = len(system.coordinates), len(system.correlation)
    if states < noises and states <= _MOST_STATES_TO_FACTOR:
        return _gaussian(at, system.covariance, states, draws, h)
    brownian = _gaussian(at, lambda k, m: system.correlation[k][m], noises, draws, h)
    return [
        _total([at.rate(g) * dw for g, dw in zip(row, brownian, strict=True) if g != 0])
        for row in system.loadings
    ]


def _gaussian(
    at: Evaluator, covariance: Callable[[int, int], sp.Expr], size: int, draws: Draws, h: Vector
) -> list[Vector | None]:
    """A centred normal vector of covariance h L D L'. A singular matrix has zeros in D, and is no trouble."""
    ops = at.ops
    pivots: dict[int, Vector] = {}
    sources: dict[int, Vector] = {}
    factor: list[dict[int, Vector]] = []
    vector: list[Vector | None] = []
    for i in range(size):
        row: dict[int, Vector] = {}
        factor.append(row)
        if covariance(i, i) == 0:
            vector.append(None)
            continue
        for j in pivots:
            shared = [row[k] * factor[j][k] * pivots[k] for k in row if k in factor[j]]
            if shared or covariance(i, j) != 0:
                rest = sum((-term for term in shared), at.rate(covariance(i, j)))
                row[j] = ops.select(pivots[j] > 0.0, rest / pivots[j], 0.0)
        variance = at.rate(covariance(i, i))
        pivot = sum((-(entry * entry * pivots[k]) for k, entry in row.items()), variance)
        # What rounding leaves of a zero pivot must not become noise, or a divisor.
        pivots[i] = ops.select(pivot < abs(variance) * _SINGULAR, 0.0, pivot) if row else abs(pivot)
        spread = _root(pivots[i] * h) if pivots[i].varies else ops.sqrt(pivots[i]) * _root(h)
        sources[i] = spread * draws.normal()
        vector.append(_total([sources[i], *(entry * sources[k] for k, entry in row.items())]))
    return vector


def _root(x: Vector) -> Vector:
    """sqrt(x) to 10 digits by Goldschmidt's iteration, which is faster than the processor's own root."""
    inverse = (0x5FE6EB50C7B537A9 - (x.as_bits() >> 1)).as_float()  # halves the exponent: 1/sqrt(x) to 4%
    root, half_inverse = x * inverse, inverse * 0.5
    for _ in range(3):
        error = 0.5 - root * half_inverse
        root, half_inverse = root + root * error, half_inverse + half_inverse * error
    return root


def _total(terms: list[Vector]) -> Vector | None:
    return sum(terms[1:], terms[0]) if terms else None

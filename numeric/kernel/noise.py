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
        pivots[i] = ops.select(pivot < variance * _SINGULAR, 0.0, pivot) if row else ops.larger(0.0, pivot)
        sources[i] = draws.normal(pivots[i] * h)
        vector.append(_total([sources[i], *(entry * sources[k] for k, entry in row.items())]))
    return vector


def _total(terms: list[Vector]) -> Vector | None:
    return sum(terms[1:], terms[0]) if terms else None

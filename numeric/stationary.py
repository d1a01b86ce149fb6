"""Means under the stationary law of a diffusion in one dimension, by quadrature.

For dy = m(y) dt + sqrt(v(y)) dW the density is proportional to exp(integral of 2m/v) / v.
"""

import math
from collections.abc import Sequence

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_simpson
from scipy.optimize import brentq

from numeric.formulas.slopes import symbols_of
from numeric.marks import Floats
from numeric.problem import Problem, problem_of
from symbolic.model import Example, Model
from symbolic.symbols import TIME

_NARROWEST, _WIDEST = 1e-7, 1e7  # a grid y = centre + _NARROWEST*sinh(u) resolves every scale in between
_POINTS = 1 << 14
_NEGLIGIBLE = -500.0  # the log density at which a tail is cut


def stationary_means(model: Model, example: Example, formulas: Sequence[sp.Expr]) -> list[float] | None:
    """None unless the model is such a diffusion, has a stationary law, and two grids agree about it."""
    problem = problem_of(model, example, tuple(formulas), ())
    system = problem.system
    if len(model.states) != 1 or system.jumps or system.watches or not system.correlation:
        return None
    if any(TIME in symbols_of(f) for f in (*system.drift, *system.variances, *system.integrands)):
        return None
    with np.errstate(all="ignore"):
        centre = _centre(problem)
        coarse, fine = (_means(problem, centre, points) for points in (_POINTS // 2, _POINTS))
    if coarse is None or fine is None or not np.allclose(coarse, fine, rtol=1e-6, atol=1e-8):
        return None
    return [float(mean) for mean in fine]


def _rate(problem: Problem, formula: sp.Expr, y: Floats) -> Floats:
    return np.broadcast_to(problem.at([y], 0.0).rate(formula), np.shape(y))


def _centre(problem: Problem) -> float:
    """Where the drift turns back, nearest to the start. The start itself if it never does."""
    (start,), (drift,) = problem.start, problem.system.drift
    y = start + np.sinh(np.linspace(-15, 15, 3000))
    rates = _rate(problem, drift, y)
    turns = np.flatnonzero((rates[:-1] > 0) & (rates[1:] <= 0))
    if not len(turns):
        return start
    k = turns[np.argmin(abs(y[turns] - start))]
    return float(brentq(lambda point: _rate(problem, drift, np.array(point)), y[k], y[k + 1], disp=False))


def _means(problem: Problem, centre: float, points: int) -> Floats | None:
    system = problem.system
    u, du = np.linspace(0, math.asinh(_WIDEST / _NARROWEST), points, retstep=True)
    stretch, tails = _NARROWEST * np.cosh(u), []
    for side in (-1, 1):
        y = centre + side * _NARROWEST * np.sinh(u)
        variance = _rate(problem, system.variances[0], y)
        pull = side * 2 * _rate(problem, system.drift[0], y) / variance * stretch
        logs = cumulative_simpson(pull, dx=du, initial=0) - np.log(variance / variance[0])
        end = np.argmin(logs > _NEGLIGIBLE)
        if end == 0 or (np.isnan(logs[end]) and logs[end - 1] > -40):
            return None  # the density does not die away on this side
        tails.append((y[:end], logs[:end] + np.log(stretch[:end])))
    (left, left_logs), (right, right_logs) = tails
    y, logs = np.concatenate([left[:0:-1], right]), np.concatenate([left_logs[:0:-1], right_logs])
    weights = np.exp(logs - logs.max())
    means = []
    for formula in system.integrands:
        terms = np.where(weights > 0, weights * problem.at([y], 0.0).value(formula), 0.0)
        ends = terms[0] + terms[-1]
        diverges = abs(ends) > 1e-9 * abs(terms).sum()
        means.append(ends * math.inf if diverges else terms.sum() / weights.sum())
    return np.array(means)

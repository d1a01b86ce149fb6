"""Quadrature against the law of a jump's mark."""

import math
from functools import cache

import numpy as np
from numpy.polynomial import hermite_e, laguerre, legendre
from numpy.typing import NDArray

from numeric.errors import SimulationError
from numeric.formulas.evaluator import real_number
from symbolic.model import Example

Floats = NDArray[np.float64]
Rule = tuple[Floats, Floats]  # nodes, and weights that sum to 1

GAUSS_NODES = 16


def standardised(example: Example, measure: str) -> tuple[float, float, float]:
    """The measure's rate, and the shift and scale with mark = shift + scale * (a standard draw)."""
    if measure not in example.laws:
        raise SimulationError(f"example {example.name} gives no law for the jump measure {measure}")
    law = example.laws[measure]
    rate, first, last = (real_number(x) for x in (law.rate, law.arguments[0], law.arguments[-1]))
    shift, scale = {
        "constant": (first, 0.0),
        "uniform": (first, last - first),
        "normal": (first, last),
        "exponential": (0.0, 1 / first if first else math.inf),
    }[law.mark]
    if not (rate >= 0 and scale >= 0 and math.isfinite(rate + shift + scale)):
        raise SimulationError(f"example {example.name} gives {measure} an impossible rate or law of marks")
    return rate, shift, scale


@cache
def gauss_rule(kind: str) -> Rule:
    """A short rule for the standard draw, for integrals that must be taken anew at every step."""
    if kind == "constant":
        return np.zeros(1), np.ones(1)
    rules = {"uniform": legendre.leggauss, "normal": hermite_e.hermegauss, "exponential": laguerre.laggauss}
    nodes, weights = rules[kind](GAUSS_NODES)
    return (nodes + 1) / 2 if kind == "uniform" else nodes, weights / weights.sum()


@cache
def fine_rule(kind: str) -> Rule:
    """A composite rule, graded towards finite ends, that copes with kinks and integrable singularities."""
    if kind == "constant":
        return gauss_rule(kind)
    graded = np.geomspace(1e-13, 1 / 64, 20)
    if kind == "uniform":
        edges = np.concatenate([graded, np.linspace(0, 1, 129), 1 - graded])
    elif kind == "normal":
        edges = np.concatenate([np.linspace(-6, 6, 97), np.linspace(-36, 36, 37)])
    else:
        edges = np.concatenate([graded, np.linspace(0, 8, 65), np.geomspace(8, 600, 32)[1:]])
    edges = np.unique(edges)
    points, shares = legendre.leggauss(8)
    halves = np.diff(edges)[:, None] / 2
    nodes = (edges[:-1, None] + halves * (points + 1)).ravel()
    density = {
        "uniform": np.ones_like(nodes),
        "normal": np.exp(-(nodes**2) / 2),
        "exponential": np.exp(-nodes),
    }
    weights = (halves * shares).ravel() * density[kind]
    return nodes, weights / weights.sum()

"""The mean of a formula over the paths at the horizon, with its standard error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import sympy as sp

from numeric.errors import SimulationError
from numeric.marks import Floats
from numeric.paths import Ensemble
from symbolic.conditions import from_boolean
from symbolic.operators import Average, Expectation, Limit, Probability


@dataclass(frozen=True)
class Observation:
    """Over the paths that reached the horizon. The mean is NaN without any, and the error without two."""

    mean: float
    stderr: float
    paths: int


def integrands_of(formulas: Iterable[sp.Expr]) -> tuple[sp.Expr, ...]:
    """What a run must integrate so that these formulas can be observed."""
    nodes = (node for formula in formulas for node in sp.preorder_traversal(_on_each_path(formula)))
    return tuple(dict.fromkeys(node.operand for node in nodes if isinstance(node, Average)))


def observe(ensemble: Ensemble, formula: sp.Expr) -> Observation:
    last, formula = ensemble.at([-1]), _on_each_path(formula)
    is_event = isinstance(formula, Probability)
    values = last.holds(from_boolean(formula.operand)) if is_event else last.values(formula)
    return _summary(values[0, ensemble.ok].astype(float))


def _on_each_path(formula: sp.Expr) -> sp.Expr:
    """The formula whose mean is meant: E[avg[x]] and avg[E[x]] are both the mean of avg[x]."""
    if formula.has(Limit):
        raise SimulationError("a limit cannot be observed at a finite horizon: observe the formula inside it")
    if isinstance(formula, Average) and isinstance(formula.operand, Expectation):
        formula = Average(formula.operand.operand)
    inner = formula.operand if isinstance(formula, Expectation | Probability) else formula
    if inner.has(Expectation, Probability):
        raise SimulationError(
            "E[] and P[] can be observed only as the whole formula: every observation is a mean"
        )
    return formula if isinstance(formula, Probability) else inner


def _summary(values: Floats) -> Observation:
    count = len(values)
    if count == 0:
        return Observation(math.nan, math.nan, 0)
    with np.errstate(all="ignore"):
        size = float(abs(values).max())
        unit = (
            2.0 ** (math.frexp(size)[1] - 1) if math.isfinite(size) else 1.0
        )  # so that squares stay in range
        spread = float((values / unit).std(ddof=1)) if count > 1 else math.nan
        return Observation(float((values / unit).mean()) * unit, spread / math.sqrt(count) * unit, count)

"""Formulas without states under an example: int[] by quadrature, sup[] and inf[] by search."""

import math
from collections.abc import Mapping

import numpy as np
import sympy as sp

from numeric.errors import SimulationError
from numeric.formulas.arithmetic import ARRAYS, Value
from numeric.formulas.evaluator import Evaluator
from numeric.formulas.nodes import stabilised
from numeric.marks import Floats, fine_rule, standardised
from symbolic.model import Example, Model
from symbolic.operators import Extremum, JumpIntegral, Sup, outside
from symbolic.printing.text import plain
from symbolic.symbols import MARK, TIME, Mark, start_of

_SEARCH_TIMES = np.unique(np.concatenate([np.linspace(0, 130, 2601), np.geomspace(1e-4, 1e9, 600)]))
_SEARCH_MARKS = {"constant": (0, 0), "uniform": (0, 1), "normal": (-36, 36), "exponential": (0, 600)}
_ZOOMS = 8


def number(formula: sp.Expr, model: Model, example: Example) -> float:
    """The value of a constant. NaN if it is undefined."""
    return float(_computed(_applied(formula, model, example), example, {}))


def over_time(formula: sp.Expr, model: Model, example: Example, times: Floats) -> Floats:
    """The values of a formula in t."""
    values = _computed(_applied(formula, model, example), example, {TIME: times})
    return np.array(np.broadcast_to(values, times.shape))


def long_run_mean(formula: sp.Expr, model: Model, example: Example) -> tuple[float, float]:
    """The limit of the time average of a formula in t, and how much a later window changes it.

    Under a smooth window the error for a periodic formula falls faster than any power of the window's
    length. The irrational spacing of the times keeps them out of step with its period.
    """
    count = 1 << (11 if formula.has(JumpIntegral) else 16)
    shares = (np.arange(count) + 0.5) / count
    window = np.exp(-1 / (shares * (1 - shares)))
    times = [start + shares * count * spacing for start, spacing in ((1e6, 2**0.5), (1e8, math.e / 7))]
    early, late = (float(np.average(over_time(formula, model, example, t), weights=window)) for t in times)
    return late, abs(late - early)


def _applied(formula: sp.Expr, model: Model, example: Example) -> sp.Expr:
    starts = {start_of(x): value for x, value in example.start.items()}
    return example.apply(sp.S.Zero + formula, model).xreplace(starts)


def _computed(formula: sp.Expr, example: Example, point: Mapping[sp.Expr, Value]) -> Value:
    values = dict(point)
    names: dict[sp.Expr, sp.Symbol] = {}
    walk = sp.preorder_traversal(formula)
    with np.errstate(all="ignore"):
        for node in walk:
            if isinstance(node, JumpIntegral | Extremum):
                walk.skip()
                name = names.setdefault(node, sp.Symbol(f"#{len(names)}", real=True))
                is_integral = isinstance(node, JumpIntegral)
                values[name] = _integral(node, example, point) if is_integral else _extremum(node, example)
        return Evaluator(ARRAYS, values).value(stabilised(formula.xreplace(names)))


def _integral(node: JumpIntegral, example: Example, point: Mapping[sp.Expr, Value]) -> Value:
    rate, shift, scale = standardised(example, node.measure)
    kind = example.laws[node.measure].mark
    nodes, weights = fine_rule(kind)
    inner = {name: np.asarray(value)[..., None] for name, value in point.items()}
    inner |= {MARK: shift + scale * nodes, sp.Symbol("#weight"): weights}
    terms = _computed(node.operand * sp.Symbol("#weight"), example, inner) * np.ones_like(weights)
    total = terms.sum(axis=-1)
    if kind in ("normal", "exponential"):  # weight that is left at the far end means that it diverges
        far = terms[..., -1] + (terms[..., 0] if kind == "normal" else 0)
        total = np.where(abs(far) > 1e-9 * abs(terms).sum(axis=-1), far * math.inf, total)
    return rate * total if rate else np.zeros_like(total)


def _extremum(node: Extremum, example: Example) -> float:
    """The best point of a grid in t and the marks, refined by zooming in on it."""
    sign, operand = (1 if isinstance(node, Sup) else -1), node.operand
    grids = {TIME: _SEARCH_TIMES} if TIME in outside(operand, (Extremum,)) else {}
    for mark in sorted(operand.atoms(Mark), key=str):
        _, shift, scale = standardised(example, mark.measure)
        grids[mark] = np.unique(
            shift + scale * np.linspace(*_SEARCH_MARKS[example.laws[mark.measure].mark], 25)
        )
    if len(grids) > 3:
        raise SimulationError(f"{plain(node)} ranges over the marks of too many jump measures to be searched")
    for _ in range(_ZOOMS if grids else 1):
        mesh = np.meshgrid(*grids.values(), indexing="ij", sparse=True)
        values = sign * _computed(operand, example, dict(zip(grids, mesh, strict=True)))
        values = np.broadcast_to(values, [len(grid) for grid in grids.values()])
        best = np.unravel_index(np.argmax(values), values.shape)
        for (name, grid), k in zip(list(grids.items()), best, strict=True):
            around = grid[np.clip([k - 1, k + 1], 0, len(grid) - 1)]
            grids[name] = np.union1d(np.linspace(around[0], around[1], 16), grid[k])
    return float(sign * values[best])

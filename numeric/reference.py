"""A plain NumPy simulator, kept short enough to check by eye. The kernel is tested against it.

It shares only the evaluation of formulas with the kernel. It takes fixed Euler steps, in log coordinates
for the states that the domain keeps positive, and cuts a step short at a jump.
"""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from numeric.constants import number
from numeric.formulas.arithmetic import ARRAYS
from numeric.formulas.evaluator import Evaluator
from numeric.marks import Floats, gauss_rule, standardised
from symbolic.conditions import Compare, conjuncts
from symbolic.model import Example, JumpMeasure, Model
from symbolic.symbols import MARK, TIME


def simulate_reference(
    model: Model, example: Example, *, paths: int, horizon: float, step: float, seed: int = 0
) -> tuple[Floats, Floats]:
    """The states at the horizon and their time averages, each [state, path]. A lost path ends as NaN."""
    random = np.random.default_rng(seed)
    parts = [part for condition in model.domain for part in conjuncts(condition)]
    positive = [
        any(isinstance(c, Compare) and c.strict and c.slack == x for c in parts) for x in model.states
    ]
    logged = np.array(positive)[:, None]

    def states(y: Floats) -> Floats:
        return np.where(logged, np.exp(y), y)

    def relative(formulas: Sequence[sp.Expr], mark: Floats | float = 0.0) -> Floats:
        """One formula for each state, divided by the state where that is logged."""
        x = states(y)
        at = Evaluator(ARRAYS, {**dict(zip(model.states, x, strict=True)), TIME: t, MARK: mark})
        values = [np.broadcast_to(at.value(f.xreplace(example.values)), paths) for f in formulas]
        return np.asarray(np.array(values) / np.where(logged, x, 1.0))

    def mean_size(jump: JumpMeasure) -> Floats:
        rate, shift, scale = standardised(example, jump.name)
        rule = zip(*gauss_rule(example.laws[jump.name].mark), strict=True)
        return np.asarray(sum(rate * w * relative(jump.sizes, shift + scale * u) for u, w in rule))

    def waits(jump: JumpMeasure) -> Floats:
        return random.standard_exponential(paths) / standardised(example, jump.name)[0]

    def marks(jump: JumpMeasure) -> Floats:
        _, shift, scale = standardised(example, jump.name)
        draws = {"normal": random.standard_normal, "exponential": random.standard_exponential}
        return shift + scale * draws.get(example.laws[jump.name].mark, random.random)(paths)

    # R = V diag(w) V', so root = V sqrt(w) has root root' = R even where R is singular.
    noises = len(model.noises)
    correlation = np.array([number(f, model, example) for row in model.correlation for f in row])
    eigenvalues, eigenvectors = np.linalg.eigh(correlation.reshape(noises, noises))
    root = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))

    with np.errstate(all="ignore"):
        start = np.array([[number(example.start[x], model, example)] * paths for x in model.states])
        y, t, area = np.where(logged, np.log(start), start), np.zeros(paths), np.zeros_like(start)
        clocks = [waits(jump) for jump in model.jumps]
        while (t < horizon).any():
            following = np.min([np.minimum(t + step, horizon), *clocks], axis=0)
            h = following - t
            drift = relative(model.drift) - sum(mean_size(jump) for jump in model.jumps if jump.compensated)
            columns = np.array([relative(column) for column in zip(*model.diffusion, strict=True)])
            loadings = np.einsum("kip,km->mip", columns.reshape(noises, *y.shape), root)
            drift -= logged * (loadings**2).sum(axis=0) / 2
            area += states(y) * h
            y = (
                y
                + drift * h
                + (loadings * random.standard_normal((noises, 1, paths))).sum(axis=0) * np.sqrt(h)
            )
            t = following
            for k, jump in enumerate(model.jumps):
                if (due := clocks[k] <= t).any():
                    size = relative(jump.sizes, marks(jump))
                    y = np.where(due, y + np.where(logged, np.log1p(size), size), y)
                    clocks[k] = np.where(due, t + waits(jump), clocks[k])
        return states(y), area / horizon

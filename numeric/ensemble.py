"""Simulate a model under an example."""

from collections.abc import Callable, Iterable

import numpy as np
import sympy as sp

from numeric.batch import Run
from numeric.diagnosis import coarse_step_warnings, statuses
from numeric.kernel.machine import processor
from numeric.kernel.program import kernel_for
from numeric.paths import Ensemble
from numeric.problem import problem_of
from numeric.settings import Settings
from numeric.threads import run_batches
from symbolic.model import Example, Model


def simulate(
    model: Model,
    example: Example,
    *,
    paths: int = 1024,
    horizon: float = 100.0,
    seed: int = 0,
    step: float | None = None,
    tolerance: float = 0.01,
    jobs: int = 1,
    first_path: int = 0,
    checkpoints: Iterable[float] = (),
    integrands: Iterable[sp.Expr] = (),
    maxima: Iterable[sp.Expr] = (),
    max_steps: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Ensemble:
    """Paths number `first_path` onwards, saved at the checkpoints and the horizon.

    Steps are adaptive unless `step` is given. The time integrals of `integrands` and the running maxima of
    `maxima` are kept at every step. A path depends on the seed and its number, never on `jobs` or on the
    other paths. Give the model with its parameters still symbols: one kernel then serves all its examples.
    """
    settings = Settings(paths, float(horizon), seed, step, tolerance, jobs, first_path, max_steps)
    times = settings.times(checkpoints)
    integrands, maxima = (
        tuple(dict.fromkeys(sp.S.Zero + f for f in group)) for group in (integrands, maxima)
    )
    problem = problem_of(model, example, integrands, maxima)
    states, recorded = len(model.states), len(model.states) + len(integrands) + len(maxima)
    budget = settings.budget(len(times), recorded, problem.jump_rate)
    kernel = kernel_for(problem.system, step is None, processor())

    rows = kernel.layout.rows
    records, final = np.empty((len(times), recorded, paths)), np.empty((len(rows), paths))
    run = Run(kernel, problem, settings, times, budget, records, final)
    run_batches(run.batch, paths, jobs, progress)

    ensemble = Ensemble(
        model=model,
        example=example,
        chart=problem.chart,
        times=times,
        coordinates=records[:, :states],
        integrals={f: records[:, k] for k, f in enumerate(integrands, start=states)},
        maxima={f: records[:, k] for k, f in enumerate(maxima, start=states + len(integrands))},
        status=statuses(run),
        stopped_at=final[rows["t"]].copy(),
        steps=final[rows["steps"]].astype(np.int64),
        cautions=problem.cautions + coarse_step_warnings(run),
    )
    if times[0] == 0:  # no step leads there
        for formula in maxima:
            ensemble.maxima[formula][0] = ensemble.at([0]).values(formula)[0]
    return ensemble

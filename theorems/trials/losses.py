"""Runs that lost paths, and the test of `global`."""

from dataclasses import replace

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.special import betaincinv

from numeric.coordinates import Coordinate
from numeric.paths import Status
from numeric.statistics.intervals import MISS, Estimate
from symbolic.generator import covariation, generator, noise_coefficients
from theorems.trials.readings import FEWEST_FAILURES, Reading, Stand, Test, shown
from theorems.trials.runs import Run

_NEAR_EDGE = 30.0


class Global(Test):
    def read(self, run: Run, coarse: Run | None) -> Reading:
        if run.ensemble.failed_paths:
            return read_losses(run, coarse, edge_counts=True)
        reason = (
            f"none of {run.plan.paths} paths exploded or reached the edge by t = {run.schedule.horizon:g}"
        )
        return Reading(Stand.HOLDS, reason, estimate=_share(0, run.plan.paths), bound=0.0)


def read_losses(run: Run, coarse: Run | None, edge_counts: bool) -> Reading:
    """An explosion fails any claim about all t. A path that stops at an edge fails only `global`."""
    fatal = [Status.EXPLODED, Status.REACHED_EDGE] if edge_counts else [Status.EXPLODED]
    ensemble = run.ensemble
    ended = np.isin(ensemble.status, fatal)
    reason = "; ".join(ensemble.warnings[len(ensemble.cautions) :])
    reading = Reading(Stand.UNCLEAR, reason, bool(ended.any()))
    if edge_counts:
        reading = replace(reading, estimate=_share(int(ended.sum()), run.plan.paths), bound=0.0)
    if not ended.any():
        return reading
    if state := _critical_state(run):
        why = f"noise can take {state} beyond floating point without taking it to the edge"
        return replace(reading, stand=Stand.DOUBTED, suspect=False, reason=f"{reason}, but {why}")
    if (ended & _was_moderate(run)).sum() < min(FEWEST_FAILURES, ended.sum()):
        why = "they were already so far out that floating point may be the cause"
        return replace(reading, stand=Stand.DOUBTED, suspect=False, reason=f"{reason}, but {why}")
    if coarse is None or ended.sum() < FEWEST_FAILURES:
        return replace(reading, stand=Stand.DOUBTED, reason=f"{reason}, which is too few to be sure of")
    before = np.isin(coarse.ensemble.status, fatal)
    early = ended & (ensemble.stopped_at <= coarse.schedule.horizon)
    delayed = before.sum() >= 8 and np.median(ensemble.stopped_at[ended]) > 2 * np.median(
        coarse.ensemble.stopped_at[before]
    )
    if early.sum() < 0.6 * before.sum() or (delayed and before.mean() > 0.5):
        return replace(reading, stand=Stand.DOUBTED, reason=f"{reason}, but a finer step makes that rarer")
    last = shown(float(np.median(ensemble.stopped_at[ended])))
    return replace(reading, stand=Stand.FAILS, reason=f"{reason} and half of them by t = {last}")


def _was_moderate(run: Run) -> NDArray[np.bool_]:
    """At its last recorded time. A path that ends in finite time does so abruptly."""
    ensemble = run.ensemble
    rows = np.isfinite(ensemble.coordinates).all(axis=1).sum(axis=0) - 1
    last = np.abs(ensemble.coordinates[rows, :, np.arange(len(rows))])
    limits = [np.exp(_NEAR_EDGE) if axis.plain else _NEAR_EDGE for axis in ensemble.chart.coordinates]
    return np.asarray((last < limits).all(axis=1))


def _share(count: int, paths: int) -> Estimate:
    """Clopper and Pearson's interval."""
    low = betaincinv(count, paths - count + 1, MISS) if count else 0.0
    high = betaincinv(count + 1, paths - count, 1 - MISS) if count < paths else 1.0
    return Estimate(count / paths, float(low), float(high))


def _critical_state(run: Run) -> sp.Symbol | None:
    """A state whose coordinate, near an edge, is a very fast walk with next to no drift.

    Such a walk passes every level, yet never arrives: a square-root diffusion on Feller's boundary is one.
    """
    model, start = run.subject.model, run.ensemble.at([0])
    for k, axis in enumerate(start.chart.coordinates):
        level = _level(axis)
        noise = noise_coefficients(model, level)
        for side in (1, -1):
            coordinates = start.coordinates.copy()
            coordinates[:, k] = side * (np.exp(_NEAR_EDGE) if axis.plain else _NEAR_EDGE)
            there = replace(start, coordinates=coordinates)
            variance = there.values(covariation(model, noise, noise))[0, 0]
            if variance > 1e4 and abs(there.values(generator(model, level))[0, 0]) < 0.05 * variance:
                return axis.state
    return None


def _level(axis: Coordinate) -> sp.Expr:
    if axis.plain:
        return sp.log(1 + axis.state**2) / 2
    return sp.Add(
        *(edge.direction * sp.log(edge.direction * (axis.state - edge.position)) for edge in axis.edges)
    )

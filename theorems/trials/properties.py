"""The tests of `ultimately_bounded`, `permanent[x]` and `stationary`."""

from dataclasses import replace

import numpy as np
import sympy as sp

from numeric.statistics.fates import Fate, fate_of, is_tight_above
from numeric.statistics.intervals import Estimate, mean_bounds, mean_estimate
from numeric.statistics.schedule import Floats
from symbolic.operators import varies_with_time
from theorems.trials.doubts import depends_on_start
from theorems.trials.readings import FEWEST_FAILURES, Reading, Stand, Test, running_rows, shown, worst
from theorems.trials.rest_points import rest_point
from theorems.trials.runs import Run

_LEAST_SQUARED_DISTANCE = 1e-6  # paths that converge to a point end far closer to it


class Tight(Test):
    """That log(size) keeps, in probability, below some level, and with both sides also above some level."""

    def __init__(self, size: sp.Expr, name: str, sides: tuple[int, ...]) -> None:
        self._size, self._name, self._sides = size, name, sides

    def read(self, run: Run, coarse: Run | None) -> Reading:
        levels = np.maximum(run.ensemble.log_values(self._size), -1e300)
        reading = worst([self._read_side(run, levels, side) for side in self._sides])
        return replace(_with_level(reading, run, levels), quantity=sp.log(self._size))

    def _read_side(self, run: Run, levels: Floats, side: int) -> Reading:
        away, direction = (Fate.RISES, "grows without bound") if side > 0 else (Fate.FALLS, "tends to 0")
        for group in run.groups:
            if fate_of(run.schedule, levels[:, group.paths]) is away:
                stand = Stand.FAILS if len(group.paths) >= FEWEST_FAILURES else Stand.DOUBTED
                reason = f"{self._name} {direction} on {len(group.paths)} of {run.plan.paths} paths"
                return Reading(stand, reason, True, group)
        if not is_tight_above(run.schedule, side * levels):
            reason = f"{self._name} is still spreading {'up' if side > 0 else 'down'}wards at the horizon"
            return Reading(Stand.UNCLEAR, reason, suspect=True)
        low, high = np.exp(np.quantile(levels[run.schedule.blocks(0)], [0.01, 0.99]))
        span = f"between {shown(low)} and {shown(high)}" if len(self._sides) > 1 else f"below {shown(high)}"
        return Reading(Stand.HOLDS, f"the law of {self._name} has stopped spreading: it is mostly {span}")


class Stationary(Test):
    def read(self, run: Run, coarse: Run | None) -> Reading:
        axis = run.ensemble.chart.coordinates[0]
        levels = run.values(axis.state) if axis.plain else run.ensemble.log_values(axis.state)
        reading = _with_level(self._read(run), run, levels)
        return replace(reading, quantity=axis.state if axis.plain else sp.log(axis.state))

    def _read(self, run: Run) -> Reading:
        subject = run.subject
        for group in run.groups:
            for x, fate in zip(subject.model.states, group.fates, strict=True):
                if fate in (Fate.FALLS, Fate.RISES):
                    share = f"{len(group.paths)} of {run.plan.paths} paths"
                    reason = f"{x} leaves for the edge of the domain on {share}"
                    if not subject.is_random:
                        return Reading(
                            Stand.DOUBTED, f"{reason}, but without noise a saddle may be stationary"
                        )
                    stand = Stand.FAILS if len(group.paths) >= FEWEST_FAILURES else Stand.DOUBTED
                    return Reading(stand, reason, True, group)
        if second := _second_law(run):
            return second
        if Fate.UNSETTLED in run.everyone.fates:
            return Reading(Stand.UNCLEAR, "the paths have not settled by the horizon", suspect=True)
        if any(map(varies_with_time, subject.concrete.coefficients)):
            return Reading(Stand.DOUBTED, "the coefficients vary with t, so the law need not be constant")
        if depends_on_start(run, run.everyone):
            return Reading(Stand.DOUBTED, "paths from distant starts have not reached one law by the horizon")
        return Reading(Stand.HOLDS, "the paths settle to one law, also from distant starts")


def _second_law(run: Run) -> Reading | None:
    """Paths that settle away from a rest point show a second law, beside the point mass there."""
    model, example = run.subject.concrete, run.subject.example
    if any(map(varies_with_time, model.coefficients)):
        return None
    point = rest_point(model, [float(example.start[state]) for state in model.states])
    if point is None:
        return None
    distance = sp.Add(*((state - value) ** 2 / (1 + value**2) for state, value in point.items()))
    levels = np.maximum(run.ensemble.log_values(distance), -1e300)
    apart = np.median(levels[run.schedule.blocks(0)]) > np.log(_LEAST_SQUARED_DISTANCE)
    if not (apart and is_tight_above(run.schedule, -levels) and is_tight_above(run.schedule, levels)):
        return None
    where = ", ".join(f"{state} = {value}" for state, value in point.items())
    return Reading(
        Stand.FAILS, f"a path that starts at {where} stays there, yet others settle away from it", True
    )


def _with_level(reading: Reading, run: Run, levels: Floats) -> Reading:
    """Adds the mean of the level in the last window, and its course."""
    estimate: Estimate = mean_estimate(levels[run.schedule.blocks(0)].mean(axis=0))
    running = running_rows(run.schedule.times, *mean_bounds(levels)[:3])
    return replace(reading, estimate=estimate, running=running)

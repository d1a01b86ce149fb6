"""The test of a bound that is claimed at every time: on a moment, a probability or an average along paths."""

from dataclasses import dataclass

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from numeric.constants import number
from numeric.statistics.intervals import MISS, TAME_INDEX, Estimate, hidden_by_tail, is_heavy, mean_bounds
from numeric.statistics.schedule import Floats
from symbolic.conditions import Condition
from symbolic.model import Model
from symbolic.operators import Average, Probability
from theorems.trials.formulas import evaluated
from theorems.trials.goals import Goal
from theorems.trials.moments import Moment, is_moment
from theorems.trials.readings import (
    FEWEST_FAILURES,
    RESOLUTION,
    Reading,
    Stand,
    Test,
    Untestable,
    running_rows,
    shown,
    worst,
)
from theorems.trials.runs import Run, Shape


@dataclass(frozen=True, eq=False)
class _Band:
    """The quantity times its side, at each recorded time."""

    value: Floats
    low: Floats
    high: Floats
    visible: NDArray[np.bool_]  # no rare path or jump that the run lacks can matter yet


class EveryTime(Test):
    shape = Shape.SHORT

    def __init__(self, goal: Goal, model: Model, name: str, when: tuple[Condition, ...]) -> None:
        if goal.relation == "!=":
            raise Untestable("a run cannot tell whether two quantities ever meet")
        self._goal, self._name, self._when = goal, name, when
        self._moment = Moment.of(goal.quantity, model) if is_moment(goal.quantity) else None
        averages = sorted(goal.quantity.atoms(Average), key=sp.default_sort_key)
        self.integrands = self._moment.integrands if self._moment else tuple(a.operand for a in averages)

    def read(self, run: Run, coarse: Run | None) -> Reading:
        return worst([self._read_side(run, coarse, side) for side in self._goal.sides])

    def _read_side(self, run: Run, coarse: Run | None, side: int) -> Reading:
        times, band = run.schedule.times, self._band(run, side)
        bound = side * evaluated(self._goal.bound, run.subject.model, run.subject.example, times=times)[:, 0]
        claimed = ~np.isnan(bound) & ~np.isnan(band.value)
        for condition in self._when:
            claimed &= run.ensemble.holds(condition)[:, 0]
        seen = claimed & band.visible & np.isfinite(band.value)
        if np.count_nonzero(seen) < len(times) // 4 and not (seen & (band.low > bound)).any():
            why = (
                "rare paths soon carry it" if claimed.sum() > seen.sum() else "the run has too few such times"
            )
            return Reading(
                Stand.UNCLEAR, f"{self._name} cannot be followed: {why}", quantity=self._goal.quantity
            )

        size = np.where(np.isfinite(bound), np.abs(bound), 0) + 0.02 * np.abs(band.value[seen]).max()
        low = band.low - run.plan.tolerance * (size + np.abs(band.value)) / 2 - 1e-12
        if coarse is not None:  # only its times can confirm, and the change since then measures the bias
            before = self._band(coarse, side).value
            low[: len(before)] -= np.maximum(before - band.value[: len(before)], 0) / 2
        excess = np.where(seen, np.nan_to_num((band.value - bound) / (band.value - low), nan=-1e300), -np.inf)
        row = int(excess.argmax()) if excess.max() > 0.5 else self._tightest(band, bound, size, seen)
        scale = np.fmax(size, np.fmax.accumulate(np.abs(band.value)))
        sharp = (band.high - bound <= RESOLUTION * scale + 1e-12)[seen].mean() >= 0.75
        stand = Stand.HOLDS if sharp else Stand.UNCLEAR
        if excess.max() > 1:
            stand = Stand.FAILS if self._goal.complete else Stand.UNCLEAR

        estimate = Estimate(float(band.value[row]), float(low[row]), float(band.high[row]))
        estimate, limit = estimate if side > 0 else -estimate, float(side * bound[row])
        reason = (
            f"{self._name} is about {shown(estimate.value)} (from {shown(estimate.low)} to "
            f"{shown(estimate.high)}) at t = {shown(times[row])}, where it is claimed to be "
            f"{self._goal.relation} {shown(limit)}".replace("be = ", "be ")
        )
        if stand is Stand.HOLDS:
            reason += f"; no time up to {shown(times[seen][-1])} shows a failure"
        if stand is Stand.UNCLEAR:
            reason += ", but the run cannot tell"
        ends = (band.low, band.high)[::side]
        running = running_rows(times[seen], *(side * rows[seen] for rows in (band.value, *ends)))
        suspect = bool(excess.max() > 0.8)
        return Reading(stand, reason, suspect, None, self._goal.quantity, estimate, limit, running)

    @staticmethod
    def _tightest(band: _Band, bound: Floats, size: Floats, seen: NDArray[np.bool_]) -> int:
        """Among the later times, since most bounds are tight at 0 for no deeper reason."""
        rows = np.flatnonzero(seen)
        rows = rows[len(rows) // 2 :]
        room = np.nan_to_num((bound - band.value)[rows] / size[rows], nan=np.inf)
        return int(rows[::-1][room[::-1].argmin()])

    def _band(self, run: Run, side: int) -> _Band:
        times = run.schedule.times
        if self._moment is None:
            ranked = np.sort(side * run.values(self._goal.quantity), axis=1)
            # A single path is only accurate to about the root of the tolerance.
            error = run.plan.tolerance**0.5 * np.abs(ranked).mean(axis=1) * run.subject.is_random
            top = ranked[:, -1]
            return _Band(top, ranked[:, -FEWEST_FAILURES] - error, top, np.ones(len(times), dtype=bool))
        samples = side * self._moment.samples(run)
        mean, low, high, _ = mean_bounds(samples, MISS / len(times))
        unseen = self._moment.unseen(run.plan.paths) * run.subject.is_random * (times > 0)
        low, high = (
            low - _hidden(samples, -1) - unseen,
            high + _hidden(samples, 1) + unseen,
        )
        visible = np.ones(len(times), dtype=bool)
        visible[0] = not self._goal.quantity.has(Probability)  # the start may lie exactly on the event's edge
        for sizes in self._moment.sizes(run):
            visible &= ~np.logical_or.accumulate(is_heavy(sizes))
        for jump in run.subject.model.jumps:
            rate = number(run.subject.example.laws[jump.name].rate, run.subject.model, run.subject.example)
            visible &= (run.plan.paths * rate * times > 50) | (rate * times == 0)
        return _Band(mean, low, high, visible)


def _hidden(samples: Floats, side: int) -> Floats:
    """Hundreds of times are tested, so a tail without variance gets three times its usual allowance."""
    hidden, index = hidden_by_tail(samples, side)
    return np.asarray(np.where(index < TAME_INDEX, 3, 1) * hidden)

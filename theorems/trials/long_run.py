"""The test of a comparison between limits: rates, growth against log(t), averages, extinction, moments."""

from dataclasses import replace
from itertools import product
from math import inf, isinf, isnan

import numpy as np
import sympy as sp

from numeric.statistics.fates import Group
from numeric.statistics.intervals import Estimate, mean_bounds, unknown
from symbolic.model import Model
from symbolic.operators import Average, Lim, LimInf, Limit
from symbolic.printing.text import plain
from theorems.trials.formulas import evaluated, is_random, outermost
from theorems.trials.goals import Goal
from theorems.trials.limit_terms import LimitTerm, terms_of
from theorems.trials.moments import is_moment
from theorems.trials.readings import (
    FEWEST_FAILURES,
    RESOLUTION,
    Reading,
    Running,
    Stand,
    Test,
    Untestable,
    running_rows,
    shown,
    worst,
)
from theorems.trials.runs import Run, Shape

_ROUNDING = 1e-9
Split = dict[sp.Expr, list[LimitTerm]]  # each limit in the quantity, as a sum of terms


class LongRun(Test):
    def __init__(self, goal: Goal, model: Model, name: str) -> None:
        self._goal, self._name = goal, name
        nodes = outermost(goal.quantity, (Limit,), model)
        if is_random(goal.quantity.xreplace(dict.fromkeys(nodes, sp.Dummy())), model):
            raise Untestable("no test fits a limit that is compared with a value at time t")
        # lim[] claims that limsup[] and liminf[] both do as it says.
        splits = [{node: terms_of(node, _side(node, lim), model) for node in nodes} for lim in (1, -1)]
        self._splits = splits[:1] if splits[0] == splits[1] else splits
        terms = [term for split in self._splits for terms in split.values() for term in terms]
        self.integrands = tuple(f for term in terms for f in term.integrands)
        self.maxima = tuple(f for term in terms for f in term.maxima)
        self.shape = Shape.BROAD if is_moment(goal.quantity) else Shape.LONG

    def read(self, run: Run, coarse: Run | None) -> Reading:
        return worst([self.read_group(run, coarse, group) for group in self.groups(run)])

    def groups(self, run: Run) -> list[Group]:
        """A claim about paths is almost sure, so each group must meet it. A moment is over all paths."""
        return [run.everyone] if is_moment(self._goal.quantity) else run.groups

    def read_group(self, run: Run, coarse: Run | None, group: Group) -> Reading:
        bound = float(evaluated(self._goal.bound, run.subject.model, run.subject.example))
        if isnan(bound):
            raise Untestable(f"the bound {plain(self._goal.bound)} is undefined at these values")
        readings = []
        for split in self._splits:
            estimate, wary = self._estimates(split, run, group)
            if coarse is not None and wary.low < wary.high:
                wary = wary.extended(self._bias(split, estimate.value, coarse))
                estimate = estimate.extended(self._bias(split, estimate.value, coarse))
            reading = self._judged(estimate, wary, bound)
            if len(group.paths) < FEWEST_FAILURES and reading.stand is Stand.FAILS:
                reading = replace(reading, stand=Stand.DOUBTED, reason=f"{reading.reason}, on too few paths")
            readings.append(reading)
        reading = worst(readings)
        if len(self.groups(run)) > 1:
            share = f"on {len(group.paths)} of {run.plan.paths} paths, {reading.reason}"
            reading = replace(reading, reason=share)
        running = self._running(run, group)
        return replace(reading, group=group, quantity=self._goal.quantity, bound=bound, running=running)

    def _bias(self, split: Split, value: float, coarse: Run) -> float:
        """The first run has four times the bias, so a third of the change remains. Half is allowed for."""
        changes = [value - self._estimates(split, coarse, group)[0].value for group in self.groups(coarse)]
        change = min(changes, key=abs)
        return change / 2 if np.isfinite(change) else 0.0

    def _estimates(self, split: Split, run: Run, group: Group) -> tuple[Estimate, Estimate]:
        pairs = {node: [term.estimates(run, group) for term in terms] for node, terms in split.items()}
        sums = ({node: _sum([pair[k] for pair in found]) for node, found in pairs.items()} for k in (0, 1))
        estimate, wary = (self._combined(parts, run) for parts in sums)
        return estimate, wary

    def _combined(self, parts: dict[sp.Expr, Estimate], run: Run) -> Estimate:
        """The range of the quantity over the box of its limits' intervals."""
        if self._goal.quantity in parts:
            return parts[self._goal.quantity]
        axes = [
            (e.value, e.low, e.high, (e.value + e.low) / 2, (e.value + e.high) / 2) for e in parts.values()
        ]
        known = dict(zip(parts, np.array(list(product(*axes))).T, strict=True))
        values = evaluated(self._goal.quantity, run.subject.model, run.subject.example, known)
        caveat = next((e.caveat for e in parts.values() if e.caveat), "")
        if np.isnan(values).any():
            return unknown(caveat or "the quantity is undefined within the intervals of its limits")
        corners = values.reshape((5,) * len(parts))[(slice(1, 3),) * len(parts)]
        low, high = float(values.min()), float(values.max())
        # An extreme inside the box, as of an absolute value, may lie between the points tried.
        below, above = (high - low if inside else 0 for inside in (low < corners.min(), high > corners.max()))
        scale = max(abs(e.value) if np.isfinite(e.value) else 0 for e in parts.values())
        scale = max(scale, *(e.scale for e in parts.values()))
        return Estimate(float(values[0]), low, high, scale=scale, caveat=caveat).widened(below, above)

    def _judged(self, estimate: Estimate, wary: Estimate, bound: float) -> Reading:
        goal = self._goal
        found = f"{self._name} is {_described(estimate)}"
        if goal.relation == "!=":
            apart = not estimate.low <= bound <= estimate.high
            stands = [(Stand.HOLDS if apart else Stand.UNCLEAR, False)]
        else:
            stands = [self._stand(estimate, wary, bound, side) for side in goal.sides]
        stand, suspect = max(stand for stand, _ in stands), any(suspect for _, suspect in stands)
        if stand is Stand.FAILS and not goal.complete:
            stand, wary = Stand.UNCLEAR, replace(wary, caveat="other constants might do")
        claimed = "finite" if isinf(bound) and goal.relation in "<>" else f"{goal.relation} {shown(bound)}"
        reason = f"{found}, and is claimed to be {claimed.removeprefix('= ')}"
        if stand is Stand.DOUBTED:
            reason += f", but {wary.caveat or 'the difference may be bias'}"
        if stand is Stand.UNCLEAR:
            reason += f", but {estimate.caveat or wary.caveat or 'the interval is too wide to tell'}"
        return Reading(stand, reason, suspect, estimate=estimate)

    def _stand(self, estimate: Estimate, wary: Estimate, bound: float, side: int) -> tuple[Stand, bool]:
        """Of `side*quantity <= side*bound`, and whether a second run is called for."""
        if side < 0:
            estimate, wary, bound = -estimate, -wary, -bound
        strict, floor = self._goal.relation in ("<", ">"), _ROUNDING * (1 + abs(bound))
        if bound == inf:
            if (
                not strict
                or estimate.high - estimate.value <= max(abs(estimate.value), estimate.scale) + _ROUNDING
            ):
                return Stand.HOLDS, False
            stand = (
                Stand.FAILS if wary.low == inf else Stand.DOUBTED if estimate.low == inf else Stand.UNCLEAR
            )
            return stand, estimate.value == inf or "levelled" in estimate.caveat
        if bound == -inf:
            if estimate.high == -inf and not strict:
                return Stand.HOLDS, False
            tail_may_hide = is_moment(self._goal.quantity) or self._goal.quantity.has(Average)
            return (Stand.UNCLEAR, False) if tail_may_hide or wary.low == -inf else (Stand.FAILS, True)
        if wary.low > bound + floor or (strict and wary.low == wary.high == bound):
            return Stand.FAILS, True
        if estimate.low > bound + floor:
            return Stand.DOUBTED, True
        suspect = estimate.value - bound > max(0.5 * (estimate.value - estimate.low), floor)
        if estimate.low == bound:  # the interval was cut off at 0, which it had passed
            suspect = False
        if estimate.low == -inf or estimate.value == inf:
            suspect = estimate.value > bound and not estimate.caveat
        if strict:
            return (Stand.HOLDS, False) if estimate.high < bound else (Stand.UNCLEAR, suspect)
        scale = abs(bound) if abs(bound) > _ROUNDING else estimate.scale
        return Stand.HOLDS if estimate.high - bound <= RESOLUTION * scale + floor else Stand.UNCLEAR, suspect

    def _running(self, run: Run, group: Group) -> Running:
        """The quantity with each limit replaced by its operand at time t."""
        split, times = self._splits[0], run.schedule.times
        known = {node: sum(term.samples(run) for term in terms) for node, terms in split.items()}
        values = evaluated(self._goal.quantity, run.subject.model, run.subject.example, known, times)  # type: ignore[arg-type]
        mean, low, high, _ = mean_bounds(values[:, group.paths])
        # log(t) changes sign at 1, where the ratio has a pole.
        shown_from = 3 if self._goal.quantity.has(sp.log) else 0
        return tuple(row for row in running_rows(times, mean, low, high) if row[0] > shown_from)


def _side(node: sp.Expr, side_of_lim: int) -> int:
    return side_of_lim if isinstance(node, Lim) else -1 if isinstance(node, LimInf) else 1


def _sum(parts: list[Estimate]) -> Estimate:
    value, low, high = (sum(getattr(part, end) for part in parts) for end in ("value", "low", "high"))
    caveat = next((part.caveat for part in parts if part.caveat), "")
    if isnan(value) or isnan(low) or isnan(high):
        return unknown(caveat or "its terms grow without bound in opposite directions")
    return Estimate(value, low, high, scale=max(part.scale for part in parts), caveat=caveat)


def _described(estimate: Estimate) -> str:
    if isinf(estimate.value):
        return f"seen to {'rise' if estimate.value > 0 else 'fall'} without bound"
    return f"about {shown(estimate.value)} (from {shown(estimate.low)} to {shown(estimate.high)})"

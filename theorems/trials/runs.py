"""Simulation runs of one parameter set. Their length is set by a budget of steps, never by the clock."""

from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property

import numpy as np
import sympy as sp

from numeric.ensemble import simulate
from numeric.paths import Ensemble, Status
from numeric.statistics.fates import Fate, Group, fate_of, groups_of
from numeric.statistics.schedule import GROWTH, Floats, Schedule
from symbolic.model import Example, Model

TOLERANCE = 0.01
_LONGEST = 2e4
_PILOT_STEPS = 2000
_FEWEST_PATHS = 16


class Shape(Enum):
    """How a budget is spent: (paths, steps of each, windows)."""

    LONG = (64, 32_000, 6)  # limits along paths
    BROAD = (256, 8_000, 8)  # limits of moments
    SHORT = (1024, 2_000, 6)  # moments at every time


@dataclass(frozen=True)
class Plan:
    paths: int
    schedule: Schedule
    tolerance: float
    steps: int  # of each path, roughly
    first_path: int = 0

    def refined(self) -> "Plan":
        """Fresh paths, a quarter of the bias and four times the horizon. The earlier times are kept."""
        schedule = Schedule(GROWTH * self.schedule.horizon, self.schedule.windows + 1)
        return Plan(self.paths, schedule, self.tolerance / 4, 2 * GROWTH * self.steps, self.paths)


@dataclass(frozen=True, eq=False)
class Subject:
    """What is simulated, and what is recorded on the way."""

    model: Model
    example: Example
    seed: int
    integrands: tuple[sp.Expr, ...] = ()
    maxima: tuple[sp.Expr, ...] = ()

    @cached_property
    def concrete(self) -> Model:
        return self.example.specialise(self.model)

    @cached_property
    def is_random(self) -> bool:
        sizes = [size for jump in self.concrete.jumps for size in jump.sizes]
        return any(entry != 0 for row in (*self.concrete.diffusion, sizes) for entry in row)

    def run(self, plan: Plan) -> "Run":
        ensemble = simulate(
            self.model,
            self.example,
            paths=plan.paths,
            horizon=plan.schedule.horizon,
            seed=self.seed,
            tolerance=plan.tolerance,
            first_path=plan.first_path,
            checkpoints=plan.schedule.times,
            integrands=self.integrands,
            maxima=self.maxima,
            max_steps=4 * plan.steps + 20_000,
        )
        return Run(self, plan, ensemble)

    def first_run(self, shape: Shape, effort: float) -> "Run":
        """A pilot finds how far a step takes a path. If paths give out later, the run stops short of that."""
        paths, steps, windows = shape.value
        kept = max(Shape.LONG.value[0], _FEWEST_PATHS * round(effort * paths / _FEWEST_PATHS))
        paths, steps = kept if self.is_random else _FEWEST_PATHS, int(effort * steps * paths / kept)
        pilot = simulate(
            self.model,
            self.example,
            paths=_FEWEST_PATHS,
            horizon=1e4,
            seed=self.seed,
            tolerance=TOLERANCE,
            first_path=2**32,
            integrands=self.integrands,
            maxima=self.maxima,
            max_steps=_PILOT_STEPS,
        )
        reach = float(np.median(pilot.stopped_at)) * steps / _PILOT_STEPS
        plan = Plan(paths, _schedule(reach, windows), TOLERANCE, steps)
        run = self.run(plan)
        lost = ~run.ensemble.ok
        if lost.any() and set(run.ensemble.failures) <= {Status.OUT_OF_STEPS, Status.OVERFLOWED}:
            earliest = float(run.ensemble.stopped_at[lost].min())
            if earliest > 10:
                return self.run(replace(plan, schedule=_schedule(earliest / 5, windows)))
        return run

    def started_at(self, run: "Run", coordinates: Floats) -> "Subject":
        start = {
            axis.state: axis.value.xreplace({axis.leaf: _rational(y if axis.plain else np.exp(y))})
            for axis, y in zip(run.ensemble.chart.coordinates, coordinates, strict=True)
        }
        start = {x: self.example.apply(value, self.model) for x, value in start.items()}
        return replace(self, example=replace(self.example, start=start))


@dataclass(frozen=True, eq=False)
class Run:
    subject: Subject
    plan: Plan
    ensemble: Ensemble
    _values: dict[sp.Expr, Floats] = field(default_factory=dict, init=False)

    @property
    def schedule(self) -> Schedule:
        return self.plan.schedule

    def values(self, formula: sp.Expr) -> Floats:
        if formula not in self._values:
            self._values[formula] = self.ensemble.values(formula)
        return self._values[formula]

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.schedule, self.ensemble.coordinates)

    @cached_property
    def everyone(self) -> Group:
        if len(self.groups) == 1 and len(self.groups[0].paths) == self.plan.paths:
            return self.groups[0]
        levels = self.ensemble.coordinates.transpose(1, 0, 2)
        return Group(np.arange(self.plan.paths), tuple(fate_of(self.schedule, level) for level in levels))

    def fates_in(self, formula: sp.Expr, group: Group) -> set[Fate]:
        return {
            fate for x, fate in zip(self.subject.model.states, group.fates, strict=True) if formula.has(x)
        }


def _schedule(horizon: float, windows: int) -> Schedule:
    return Schedule(float(f"{np.clip(horizon, 1, _LONGEST):.2g}"), windows)


def _rational(value: float) -> sp.Expr:
    return sp.Rational(*float(value).as_integer_ratio())

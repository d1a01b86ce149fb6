"""Simulated paths at their checkpoints, and any formula's value there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from numeric.coordinates import Chart
from numeric.errors import SimulationError
from numeric.formulas.arithmetic import ARRAYS, Value
from numeric.formulas.evaluator import Evaluator
from numeric.formulas.slopes import symbols_of
from numeric.marks import Floats
from numeric.templates import Binder, split, value_of
from symbolic.conditions import AllOf, Compare, Condition
from symbolic.model import Example, Model
from symbolic.operators import Average
from symbolic.printing.text import plain
from symbolic.symbols import MARK, TIME


class Status(IntEnum):
    OK = 0
    EXPLODED = 1
    REACHED_EDGE = 2
    OUT_OF_STEPS = 3
    UNDEFINED = 4
    OVERFLOWED = 5

    @property
    def description(self) -> str:
        """Completes "3 paths ..."."""
        return _DESCRIPTIONS[self]


_DESCRIPTIONS = {
    Status.OK: "reached the horizon",
    Status.EXPLODED: "exploded",
    Status.REACHED_EDGE: "reached the edge of the domain",
    Status.OUT_OF_STEPS: "used up the budget of steps",
    Status.UNDEFINED: "came to a state where the equations are undefined",
    Status.OVERFLOWED: "left the range of floating point without exploding",
}


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Arrays are [checkpoint, path] or [path], and hold NaN from the time that a path is lost."""

    model: Model
    example: Example
    chart: Chart
    times: Floats
    coordinates: Floats  # [checkpoint, state, path], in the chart
    integrals: dict[sp.Expr, Floats]
    maxima: dict[sp.Expr, Floats]
    status: NDArray[np.int8]
    stopped_at: Floats
    steps: NDArray[np.int64]
    cautions: tuple[str, ...] = ()  # about the method, as opposed to the paths

    @property
    def ok(self) -> NDArray[np.bool_]:
        return np.asarray(self.status == Status.OK)

    @property
    def failed_paths(self) -> int:
        return int(np.count_nonzero(self.status))

    @property
    def failures(self) -> dict[Status, int]:
        counts = np.bincount(self.status)
        return {Status(code): int(count) for code, count in enumerate(counts) if code and count}

    @property
    def warnings(self) -> tuple[str, ...]:
        lost = (
            f"{count} of {len(self.status)} paths {status.description}, "
            f"the first at t = {self.stopped_at[self.status == status].min():.6g}"
            for status, count in self.failures.items()
        )
        return (*self.cautions, *lost)

    def values(self, formula: sp.Expr) -> Floats:
        """It may hold avg[f] for any f that was among the integrands."""
        return self._computed(formula, Evaluator.value)

    def log_values(self, formula: sp.Expr) -> Floats:
        """log|formula|, which is finite even where the formula is beyond floating point."""
        return self._computed(formula, Evaluator.log_size)

    def holds(self, condition: Condition) -> NDArray[np.bool_]:
        """False where a path is lost or a side is undefined."""
        if not isinstance(condition, Compare):
            join = np.all if isinstance(condition, AllOf) else np.any
            return np.asarray(join([self.holds(part) for part in condition.parts], axis=0))
        slack = self._computed(condition.slack, Evaluator.sign)
        if condition.relation in ("=", "!="):
            return np.asarray(slack == 0 if condition.relation == "=" else abs(slack) > 0)
        return slack > 0 if condition.strict else slack >= 0

    def integral(self, integrand: sp.Expr) -> Floats:
        """From 0 to each checkpoint."""
        if integrand not in self.integrals:
            raise SimulationError(f"the time integral of {plain(integrand)} was not kept in this run")
        return self.integrals[integrand]

    def maximum(self, formula: sp.Expr) -> Floats:
        """Over the steps and jumps since the checkpoint before."""
        if formula not in self.maxima:
            raise SimulationError(f"the running maximum of {plain(formula)} was not kept in this run")
        return self.maxima[formula]

    def _computed(self, formula: sp.Expr, read: Callable[[Evaluator, sp.Expr], Value]) -> Floats:
        formula, times = sp.S.Zero + formula, self.times[:, None]
        averages = sorted(formula.atoms(Average), key=sp.default_sort_key)
        names = {node: sp.Symbol(f"avg#{k}", real=True) for k, node in enumerate(averages)}
        values: dict[sp.Expr, Value] = {TIME: times} | {
            name: self._average(n.operand) for n, name in names.items()
        }
        logs: dict[sp.Expr, Value] = {}
        for i, coordinate in enumerate(self.chart.coordinates):
            (values if coordinate.plain else logs)[coordinate.leaf] = self.coordinates[:, i]
        template, numbers = split(self.model, self.example)
        bind = Binder(template, frozenset([*self.model.states, *names.values()]))
        formula = self.chart(bind(formula.xreplace(names)))
        if MARK in symbols_of(formula):
            raise SimulationError("the mark z has a value only in a jump term and inside int[]")
        for name in symbols_of(formula) - values.keys() - logs.keys():
            values[name] = np.float64(value_of(bind.meaning(name), self.model, numbers))
        with np.errstate(all="ignore"):
            found = read(Evaluator(ARRAYS, values, logs), formula)
        return np.where(np.isnan(self.coordinates[:, 0]), np.nan, found)

    def _average(self, integrand: sp.Expr) -> Floats:
        averages = self.integral(integrand) / np.where(self.times > 0, self.times, 1.0)[:, None]
        if self.times[0] == 0:
            averages[0] = self.at([0]).values(integrand)[0]
        return averages

    def at(self, checkpoints: Sequence[int]) -> "Ensemble":
        """Only some checkpoints, so that formulas cost less."""
        chosen = list(checkpoints)
        return replace(
            self,
            times=self.times[chosen],
            coordinates=self.coordinates[chosen],
            integrals={formula: array[chosen] for formula, array in self.integrals.items()},
            maxima={formula: array[chosen] for formula, array in self.maxima.items()},
        )


def concatenate(ensembles: Sequence[Ensemble]) -> Ensemble:
    """Runs that differ only in their paths, as one."""
    first = ensembles[0]

    def joined(part: Callable[[Ensemble], Value]) -> Value:
        return np.concatenate([part(ensemble) for ensemble in ensembles], axis=-1)

    if any(not np.array_equal(other.times, first.times) or other.chart != first.chart for other in ensembles):
        raise SimulationError("only runs of one model with the same checkpoints can be joined")
    return replace(
        first,
        coordinates=joined(lambda e: e.coordinates),
        integrals={f: np.hstack([e.integral(f) for e in ensembles]) for f in first.integrals},
        maxima={f: np.hstack([e.maximum(f) for e in ensembles]) for f in first.maxima},
        status=joined(lambda e: e.status),
        stopped_at=joined(lambda e: e.stopped_at),
        steps=joined(lambda e: e.steps),
        cautions=next((e.cautions for e in ensembles if e.cautions), ()),
    )

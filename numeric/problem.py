"""A model and an example made ready to run: a system that many examples share, and this one's numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from numeric.constants import over_time
from numeric.coordinates import Chart, chart_of
from numeric.errors import SimulationError
from numeric.formulas.arithmetic import ARRAYS, Value
from numeric.formulas.evaluator import Evaluator
from numeric.system import System, system_of
from numeric.templates import law_symbols, split, value_of
from symbolic.model import Example, Model
from symbolic.printing.text import plain
from symbolic.symbols import TIME

_QUADRATURE_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Problem:
    system: System
    chart: Chart
    start: list[float]
    constants: dict[sp.Expr, float]  # in the order of the system's
    cautions: tuple[str, ...]

    @property
    def jump_rate(self) -> float:
        return sum(self.constants[law_symbols(jump.measure)[0]] for jump in self.system.jumps)

    def at(self, y: Sequence[Value], t: Value) -> Evaluator:
        values = {name: np.float64(value) for name, value in self.constants.items()}
        return self.system.at(ARRAYS, {**values, TIME: t}, y)


def problem_of(
    model: Model, example: Example, integrands: tuple[sp.Expr, ...], maxima: tuple[sp.Expr, ...]
) -> Problem:
    if not model.states:
        raise SimulationError("the model has no state left to simulate")
    template, numbers = split(model, example)
    chart, start = chart_of(model, example)
    system = system_of(model, template, chart, integrands, maxima)
    constants = {name: value_of(meaning, model, numbers) for name, meaning in system.constants}
    for name, meaning in system.constants:
        if not math.isfinite(constants[name]):
            shown = numbers.apply(meaning, model) if meaning != name else name
            raise SimulationError(f"{plain(shown)} is not a finite number in example {example.name}")
    _check_correlation(model, example)
    return Problem(system, chart, start, constants, _quadrature_cautions(system, model, numbers))


def _quadrature_cautions(system: System, model: Model, numbers: Example) -> tuple[str, ...]:
    """A Gauss rule suits smooth integrands. It is compared with a fine rule at the start state."""
    times = np.linspace(0, 10, 8)
    for pair in system.short_rules:
        fine, short = (over_time(f.xreplace(numbers.start), model, numbers, times) for f in pair)
        if not (error := abs(fine - short).max()) <= _QUADRATURE_TOLERANCE * max(abs(fine).max(), 1):
            return (
                f"an integral over the marks of {pair[0].measure} varies with time or the states and is not "
                f"smooth in z: its quadrature is off by about {error:.1g} at the start",
            )
    return ()


def _check_correlation(model: Model, example: Example) -> None:
    def entry(formula: sp.Expr) -> float:
        value = example.values.get(formula, formula)
        return float(
            value.p / value.q if value.is_Rational else over_time(value, model, example, np.zeros(1))[0]
        )

    states = set(model.states)
    if len(model.noises) > 1 and not any(f.free_symbols & states for row in model.correlation for f in row):
        matrix = np.array([[entry(f) for f in row] for row in model.correlation])
        if not (np.isfinite(matrix).all() and np.linalg.eigvalsh(matrix)[0] > -1e-9):
            raise SimulationError(
                f"the correlations of example {example.name} are not positive semi-definite"
            )

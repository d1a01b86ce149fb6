"""A formula in E[] and P[], as one number for each path whose mean over the paths estimates it."""

from dataclasses import dataclass

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_trapezoid

from numeric.statistics.schedule import Floats
from symbolic.conditions import from_boolean
from symbolic.model import Model
from symbolic.operators import Average, Expectation, Limit, Probability
from symbolic.symbols import TIME
from theorems.trials.formulas import evaluated, is_random, outermost
from theorems.trials.readings import Untestable
from theorems.trials.runs import Run

_MEANS = (Expectation, Probability, Average)


def is_moment(formula: sp.Expr) -> bool:
    return bool(formula.has(Expectation, Probability))


@dataclass(frozen=True)
class Moment:
    formula: sp.Expr  # with avg[E[f]] as E[avg[f]], which the kernel integrates at every step
    model: Model

    @staticmethod
    def of(formula: sp.Expr, model: Model) -> "Moment":
        formula = formula.replace(lambda node: isinstance(node, Average), _mean_outside)
        inside = [node.operand for node in formula.atoms(Expectation, Probability)]
        if any(is_moment(f) or outermost(f, (Limit,), model) for f in inside):
            raise Untestable("no test fits a limit or a moment inside E[] or P[]")
        if is_random(
            formula.xreplace(dict.fromkeys(formula.atoms(Expectation, Probability), sp.Dummy())), model
        ):
            raise Untestable("no test fits a formula that mixes a moment with the value on one path")
        return Moment(formula, model)

    @property
    def integrands(self) -> tuple[sp.Expr, ...]:
        means = self.formula.atoms(Expectation, Probability)
        return tuple(sorted({a.operand for m in means for a in m.atoms(Average)}, key=sp.default_sort_key))

    @property
    def smoothable(self) -> tuple[sp.Expr, ...]:
        """The f of each E[f] whose mean over a block can stand for its value at the block's end."""
        operands = sorted((node.operand for node in self.formula.atoms(Expectation)), key=sp.default_sort_key)
        return () if self.formula.has(Average, TIME) else tuple(operands)

    def samples(self, run: Run, smoothed: bool = False) -> Floats:
        """[time, path]. A formula that is not linear in its moments is replaced by its tangent."""
        return _samples(self.formula, run, self.smoothable if smoothed else ())

    def sizes(self, run: Run) -> list[Floats]:
        """log|f| for each E[f], from which the weight of its tail is judged."""
        operands = sorted((node.operand for node in self.formula.atoms(Expectation)), key=sp.default_sort_key)
        return [run.ensemble.log_values(operand) for operand in operands]

    def unseen(self, paths: int) -> float:
        """An event of probability 8/n is missed by all n paths once in 3,000 runs."""
        return 8 / paths if self.formula.has(Probability) else 0.0


def _mean_outside(average: Average) -> sp.Expr:
    if not average.operand.has(Expectation):
        return average
    terms = [term.as_independent(Expectation, as_Add=False) for term in sp.Add.make_args(average.operand)]
    if not all(isinstance(mean, Expectation) or mean == 1 for _, mean in terms) or average.has(Probability):
        return average
    return Expectation(Average(sp.Add(*(c * (1 if mean == 1 else mean.operand) for c, mean in terms))))


def _samples(formula: sp.Expr, run: Run, smoothed: tuple[sp.Expr, ...] = ()) -> Floats:
    model, example, times = run.subject.model, run.subject.example, run.schedule.times
    parts = {node: _node_samples(node, run, smoothed) for node in outermost(formula, _MEANS, model)}
    names = {node: sp.Dummy(real=True) for node in parts}
    named = formula.xreplace(names)
    if not any(named.diff(name).has(*names.values()) for name in names.values()):
        return evaluated(formula, model, example, parts, times)
    means = {node: values.mean(axis=1, keepdims=True) for node, values in parts.items()}
    tangent = centre = evaluated(formula, model, example, means, times)
    for node, values in parts.items():
        step = 1e-6 * np.abs(values).mean(axis=1, keepdims=True) + 1e-300
        slope = (
            evaluated(formula, model, example, means | {node: means[node] + step}, times) - centre
        ) / step
        tangent = tangent + slope * (values - means[node])
    return tangent


def _node_samples(node: sp.Expr, run: Run, smoothed: tuple[sp.Expr, ...]) -> Floats:
    if isinstance(node, Expectation):
        values = run.values(node.operand)
        if node.operand in smoothed:  # every step then counts, not just the recorded times
            totals = run.ensemble.integral(node.operand)
            means = np.diff(totals, axis=0) / np.diff(run.schedule.times)[:, None]
            if np.isfinite(means).all():
                return np.concatenate([values[:1], means])
        return values
    if isinstance(node, Probability):
        return run.ensemble.holds(from_boolean(node.operand)).astype(float)
    values, times = _samples(node.operand, run), run.schedule.times
    return np.concatenate([values[:1], cumulative_trapezoid(values, times, axis=0) / times[1:, None]])

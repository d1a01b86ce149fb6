"""Formulas whose random parts have been estimated, and bounds that have none."""

from collections.abc import Iterator, Mapping

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_trapezoid

from numeric.constants import over_time
from numeric.statistics.schedule import Floats
from symbolic.model import Example, Model
from symbolic.operators import Average, Expectation, Extremum, JumpIntegral, Limit, Probability
from symbolic.symbols import start_of
from theorems.strategies.floats import LONG_RUN, Evaluation


def is_random(formula: sp.Basic, model: Model) -> bool:
    return bool(formula.has(Expectation, Probability, *model.states))


def outermost(formula: sp.Expr, kinds: tuple[type, ...], model: Model) -> list[sp.Expr]:
    """The random nodes of these kinds that no other encloses."""

    def found(node: sp.Basic) -> Iterator[sp.Expr]:
        if isinstance(node, kinds) and is_random(node, model):
            yield node
        else:
            for argument in node.args:
                yield from found(argument)

    return list(dict.fromkeys(found(formula)))


def evaluated(
    formula: sp.Expr,
    model: Model,
    example: Example,
    known: Mapping[sp.Basic, Floats] | None = None,
    times: Floats | None = None,
) -> Floats:
    """The formula, given arrays for its random nodes. With `times`, the first axis runs over them."""
    leaves = dict(known or {})
    unknowns = tuple(leaves)

    def gather(node: sp.Expr) -> None:
        if node in leaves:
            return
        if isinstance(node, Limit | Average) or not node.has(Limit, Average, *unknowns):
            values = _without_states(node, model, example, np.zeros(1) if times is None else times)
            leaves[node] = values[0] if times is None else values[:, None]
        else:
            for argument in node.args:
                gather(argument)

    gather(formula)
    with np.errstate(all="ignore"):
        return Evaluation(leaves, example.laws, LONG_RUN).value(formula)


def _without_states(formula: sp.Expr, model: Model, example: Example, times: Floats) -> Floats:
    if formula.is_Number:
        return np.full(len(times), float(formula))
    if isinstance(formula, Limit):
        return np.full(len(times), _limit(formula, model, example))
    if isinstance(formula, Average):
        grid = np.union1d(times, np.linspace(0, times[-1], 20_000))
        values = evaluated(formula.operand, model, example, times=grid)[:, 0]
        averages = cumulative_trapezoid(values, grid) / grid[1:]
        return np.asarray(np.interp(times, grid, np.concatenate([values[:1], averages])))
    try:
        return over_time(formula, model, example, times)
    except ValueError:  # SymPy refuses to build max(1/0, 1)
        return np.full(len(times), np.nan)


def _limit(limit: Limit, model: Model, example: Example) -> float:
    """Over the late times that stand for large t. The simulator's own rules work out int[] and sup[]."""
    names = {node: sp.Dummy(real=True) for node in limit.atoms(JumpIntegral, Extremum)}
    named = limit.xreplace(names)
    late = {
        name: over_time(node, model, example, LONG_RUN.late).reshape(1, -1, 1, 1)
        for node, name in names.items()
        if named.has(name)
    }
    applied = example.apply(named, model).xreplace({start_of(x): v for x, v in example.start.items()})
    with np.errstate(all="ignore"):
        return Evaluation(late, example.laws, LONG_RUN).value(applied).item()

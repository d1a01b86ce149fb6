"""A quick look at a claim about the edge of the domain, which spares the search for a refuting curve."""

from functools import reduce
from itertools import product

import numpy as np
from numpy.typing import NDArray

from symbolic.conditions import compare
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement
from theorems.setting import Setting
from theorems.strategies.floats import ONE_PERIOD, Evaluation, Floats, state_grid

_CONSTANTS = (1e5, 1e-5, -1e5, 1.0)
_MOST_CONSTANTS = 3
_LARGE = 10**5
_FAR = 15.0  # a logarithm beyond which a state counts as near the edge


def looks_true(setting: Setting) -> bool:
    """Whether some constants make every statement hold on a grid of states from 1e-30 to 1e30."""
    context, names = setting.context, setting.case.exists
    if len(names) > _MOST_CONSTANTS or not context.states:
        return False
    grid = state_grid(context.states, 512)
    choices = np.array(list(product(_CONSTANTS, repeat=len(names))))
    constants = {name: column.reshape(-1, 1, 1, 1) for name, column in zip(names, choices.T, strict=True)}
    evaluation = Evaluation({**grid, **constants}, dict(context.laws), ONE_PERIOD)
    far = reduce(np.logical_or, (np.abs(np.log(np.abs(x))) > _FAR for x in grid.values()))
    with np.errstate(all="ignore"):
        inside = np.ones_like(far)
        for condition in (*context.domain, *context.narrowing):
            inside = inside & (evaluation.margin(condition, relative=True) >= 0)
        if not (inside & far).any():
            return False
        margins = [_margin(s, evaluation, far) for s in (*setting.statements, *setting.exists_conditions)]
        fails = reduce(np.logical_or, (inside & (margin < -1e-9) for margin in margins))
    return not fails.any(axis=(1, 2, 3)).all()


def _margin(statement: Statement, evaluation: Evaluation, far: NDArray[np.bool_]) -> Floats:
    """Negative where the statement seems to fail, and everywhere if a grid cannot tell."""
    if isinstance(statement, OutsideCompact):
        return np.where(far, evaluation.margin(statement.inequality), 0)
    if isinstance(statement, Asymptotic) and statement.name == "bounded":
        return evaluation.margin(compare(statement.formula, "<=", _LARGE))
    if isinstance(statement, Asymptotic | Property):
        return -np.ones(1)
    return evaluation.margin(statement)

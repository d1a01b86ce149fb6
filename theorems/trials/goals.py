"""A comparison, as a random quantity against a bound that is not random, with its `exists` removed."""

from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np
import sympy as sp

from numeric.statistics.schedule import Floats
from symbolic.conditions import Compare, Condition, Relation, comparisons, sides, substituted, symbols_in
from symbolic.model import Example, Model
from symbolic.operators import Limit, LimSup
from symbolic.symbols import TIME
from theorems.strategies.floats import LONG_RUN, Evaluation
from theorems.trials.formulas import evaluated, is_random, outermost
from theorems.trials.readings import Untestable

_HUGE, _TINY = 1e12, 1e-12
_MOST_CONSTANTS = 4
_TRIED = (sp.S.One, sp.Integer(10**4), sp.Rational(1, 10**4))


@dataclass(frozen=True)
class Goal:
    quantity: sp.Expr
    relation: Relation
    bound: sp.Expr
    complete: bool = True  # if not, the statement may hold with other constants though this goal fails

    @property
    def sides(self) -> tuple[int, ...]:
        """+1 if the quantity must not be too large, -1 if it must not be too small."""
        return {"<": (1,), "<=": (1,), ">": (-1,), ">=": (-1,)}.get(self.relation, (1, -1))


@dataclass(frozen=True, eq=False)
class Constants:
    """The `exists` of a claim, at one parameter set."""

    names: tuple[sp.Symbol, ...]
    conditions: tuple[Condition, ...]
    model: Model
    example: Example


def goals_of(statement: Compare, constants: Constants) -> list[Goal]:
    """All of them are claimed."""
    goal = _separated(statement, constants.model, constants.names)
    names = [name for name in constants.names if goal.bound.has(name)]
    if not names:
        return [goal]
    if goal.relation == "!=":
        raise Untestable("some constant always differs from the quantity, so a test could not fail")
    halves = [replace(goal, relation=r) for r in ("<=", ">=")] if goal.relation == "=" else [goal]
    in_the_limit = bool(outermost(goal.quantity, (Limit,), constants.model))
    return [(_most_lenient if in_the_limit else _growth_bound)(half, names, constants) for half in halves]


def tangled_instances(statement: Compare, constants: Constants) -> list[Compare]:
    """The statement at a few admissible values, if a constant cannot move to the bound: P[x > c]."""
    model, names = constants.model, constants.names
    if not _separated(statement, model, names).quantity.has(*names):
        return []
    found = []
    for values in islice(product(_TRIED, repeat=len(names)), len(_TRIED) ** 2):
        chosen = dict(zip(names, values, strict=True))
        conditions = [substituted(condition, chosen) for condition in constants.conditions]
        known = {side: evaluated(side, model, constants.example) for c in conditions for side in sides(c)}
        if all(Evaluation(known, {}, LONG_RUN).margin(condition) >= 0 for condition in conditions):
            found.append(
                Compare(statement.left.xreplace(chosen), statement.relation, statement.right.xreplace(chosen))
            )
    if not found:
        raise Untestable("no constants were found that meet the conditions of `exists`")
    return list(dict.fromkeys(found))


def _separated(statement: Compare, model: Model, constants: tuple[sp.Symbol, ...]) -> Goal:
    if not is_random(statement.left, model):
        statement = statement.mirrored()
    if not is_random(statement.right, model) and not statement.left.has(*constants):
        return Goal(statement.left, statement.relation, statement.right)
    terms = sp.Add.make_args(statement.left - statement.right)
    quantity = sp.Add(*(term for term in terms if is_random(term, model)))
    return Goal(quantity, statement.relation, -sp.Add(*(t for t in terms if not is_random(t, model))))


def _choices(goal: Goal, names: list[sp.Symbol], constants: Constants) -> dict[sp.Symbol, float]:
    """The admissible constants that make the bound easiest: extremes, or edges of their conditions."""
    model, example = constants.model, constants.example
    conditions = [c for c in constants.conditions if symbols_in(c) & set(names)]
    names = [n for n in constants.names if n in names or any(n in symbols_in(c) for c in conditions)]
    if len(names) > _MOST_CONSTANTS:
        raise Untestable(f"no test fits a bound with more than {_MOST_CONSTANTS} constants of `exists`")
    candidates = {name: {1.0, -1.0, 0.0, _TINY, -_TINY, _HUGE, -_HUGE} for name in names}
    for part in (part for condition in conditions for part in comparisons(condition)):
        for name in names:
            slope = part.slack.diff(name)
            if slope != 0 and not part.slack.has(*(set(names) - {name})) and not slope.has(name):
                edge = float(evaluated(-part.slack.xreplace({name: 0}) / slope, model, example))
                candidates[name] |= {edge, *(edge + sign * 1e-9 * abs(edge) for sign in (1, -1))}
    grid = np.array(list(product(*(sorted(candidates[name], key=abs) for name in names))))
    known = dict(zip(names, grid.T[:, None, :], strict=True))

    def at_choices(formula: sp.Expr) -> Floats:
        return np.ravel(evaluated(formula, model, example, known, np.ones(1)) + np.zeros(len(grid)))

    # Scaled up, since the edge of a strict condition is approached more closely than its margin allows.
    values = {side: 1e6 * at_choices(side) for condition in conditions for side in sides(condition)}
    ease = np.nan_to_num(goal.sides[0] * at_choices(goal.bound), nan=-np.inf, posinf=np.inf)
    allowed = np.ones(len(grid), dtype=bool)
    for condition in conditions:
        allowed &= Evaluation(values, {}, LONG_RUN).margin(condition) >= 0
    if not allowed.any():
        raise Untestable("no constants were found that meet the conditions of `exists`")
    easiest = grid[allowed][ease[allowed] == ease[allowed].max()]
    # Among ties the smallest values, unless they tie by overflowing.
    return dict(zip(names, easiest[-1 if ease[allowed].max() == np.inf else 0].tolist(), strict=True))


def _is_linear(goal: Goal, names: list[sp.Symbol]) -> bool:
    return len(names) == 1 and not goal.bound.diff(names[0]).has(names[0])


def _most_lenient(goal: Goal, names: list[sp.Symbol], constants: Constants) -> Goal:
    """`limsup[f] <= K` becomes `< infinity`, and `liminf[f] >= c` with c > 0 becomes `> 0`."""
    side, chosen = goal.sides[0], _choices(goal, names, constants)
    bound = goal.bound.xreplace({name: sp.Float(value) for name, value in chosen.items()})
    value = float(evaluated(bound, constants.model, constants.example))
    strict: Relation = "<" if side > 0 else ">"
    if side * value > 1e-8 * _HUGE and _HUGE in map(abs, chosen.values()):
        return Goal(goal.quantity, strict, side * sp.oo)
    simple = all(isinstance(c, Compare) and _is_linear_in(c, names[0]) for c in constants.conditions)
    complete = _is_linear(goal, names) and simple and _HUGE not in map(abs, chosen.values())
    if 0 < -side * value < 1e3 * _TINY:
        return Goal(goal.quantity, strict, sp.S.Zero, complete)
    return Goal(goal.quantity, goal.relation, sp.Float(value), complete)


def _is_linear_in(condition: Compare, name: sp.Symbol) -> bool:
    return not condition.slack.diff(name).has(name)


def _moderated(value: float) -> sp.Expr:
    return sp.sign(value) if abs(value) in (_TINY, _HUGE) else sp.Float(value)


def _growth_bound(goal: Goal, names: list[sp.Symbol], constants: Constants) -> Goal:
    """A bound b(t) + K*g(t) at every time says that (quantity - b)/g stays finite."""
    side, chosen = goal.sides[0], _choices(goal, names, constants)
    for name in names:
        slope = goal.bound.diff(name)
        if abs(chosen[name]) == _HUGE and not slope.has(name):
            others = {other: _moderated(chosen[other]) for other in names if other != name}
            weight = slope.xreplace(others) * (1 if chosen[name] > 0 else -1)
            _, clock = weight.as_independent(TIME, as_Add=False)
            excess = side * goal.quantity / clock
            offset = side * goal.bound.xreplace({**others, name: sp.S.Zero}) / clock
            late = np.abs(evaluated(offset, constants.model, constants.example, times=np.array([1e3, 1e6])))
            bounded = late.max() <= 2 * late.flat[0] + 1 < np.inf
            return Goal(LimSup(excess if bounded else excess - offset), "<", sp.oo, len(names) == 1)
    bound = goal.bound.xreplace({name: sp.Float(value) for name, value in chosen.items()})
    return Goal(goal.quantity, goal.relation, bound, complete=False)

"""The test that fits a statement."""

import sympy as sp

from symbolic.conditions import AllOf, Compare, Condition, from_boolean, mapped, sides
from symbolic.generator import apply_operators
from symbolic.model import Example
from symbolic.operators import Limit, Probability
from symbolic.printing.text import plain
from symbolic.statements import Property
from theorems.paper import Case
from theorems.setting import picks_times
from theorems.trials.every_time import EveryTime
from theorems.trials.formulas import is_random, outermost
from theorems.trials.goals import Constants, Goal, goals_of, tangled_instances
from theorems.trials.long_run import LongRun
from theorems.trials.losses import Global
from theorems.trials.properties import Stationary, Tight
from theorems.trials.readings import Reading, Stand, Test, Untestable, worst
from theorems.trials.runs import Run


class _Several(Test):
    def __init__(self, parts: list[Test]) -> None:
        self.parts = parts
        self.shape = parts[0].shape
        self.integrands = tuple(f for part in parts for f in part.integrands)
        self.maxima = tuple(f for part in parts for f in part.maxima)

    def read(self, run: Run, coarse: Run | None) -> Reading:
        return worst([part.read(run, coarse) for part in self.parts])


class _SomeInstance(_Several):
    """One part that holds is enough. If none does, another that was not tried might."""

    def read(self, run: Run, coarse: Run | None) -> Reading:
        readings = (part.read(run, coarse) for part in self.parts)
        holding = next((r for r in readings if r.stand is Stand.HOLDS and not r.suspect), None)
        return holding or Reading(
            Stand.UNCLEAR, "none of the constants or alternatives tried is seen to hold"
        )


class _Alternatives(_SomeInstance):
    """`A or B` fails only on paths that fail both, so the groups of paths are read one by one."""

    def read(self, run: Run, coarse: Run | None) -> Reading:
        limits = [part for part in self.parts if isinstance(part, LongRun) and part.groups(run) is run.groups]
        if len(limits) < len(self.parts):
            return super().read(run, coarse)
        by_group = [[part.read_group(run, coarse, group) for part in limits] for group in run.groups]
        return worst([min(readings, key=lambda r: (r.stand, r.suspect)) for readings in by_group])


def fitting_test(statement: Condition | Property, case: Case, example: Example) -> Test:
    model = case.model
    if isinstance(statement, Property):
        return _of_property(statement, case)
    if not isinstance(statement, Compare):
        parts = [fitting_test(part, case, example) for part in statement.parts]
        return _Several(parts) if isinstance(statement, AllOf) else _Alternatives(parts)
    if not any(is_random(side, model) for side in sides(statement)):
        raise Untestable("a part of the statement is not about the paths")
    if event := _almost_sure_event(statement, case):
        return fitting_test(event, case, example)
    worked = mapped(statement, lambda side: apply_operators(model, side))
    assert isinstance(worked, Compare)
    constants = Constants(case.exists, case.exists_conditions, model, example)
    if instances := tangled_instances(worked, constants):
        return _SomeInstance([fitting_test(instance, case, example) for instance in instances])
    goals = goals_of(worked, constants)
    tests = [_of_goal(goal, statement, case) for goal in goals]
    return tests[0] if len(tests) == 1 else _Several(tests)


def _almost_sure_event(statement: Compare, case: Case) -> Condition | None:
    """`P[lim[x] = 0] = 1` says what `lim[x] = 0` says."""
    left = statement.left
    certain = isinstance(left, Probability) and statement.relation in ("=", ">=") and statement.right == 1
    return from_boolean(left.operand) if certain and outermost(left.operand, (Limit,), case.model) else None


def _of_goal(goal: Goal, statement: Compare, case: Case) -> Test:
    as_typed = {apply_operators(case.model, side): side for side in sides(statement)}
    name = plain(as_typed.get(goal.quantity, goal.quantity), case.definitions, case.model.states)
    if outermost(goal.quantity, (Limit,), case.model):
        return LongRun(goal, case.model, name)
    when = tuple(h.condition for h in case.given if picks_times(h.condition))
    return EveryTime(goal, case.model, name, when)


def _of_property(statement: Property, case: Case) -> Test:
    if statement.name == "global":
        return Global()
    if statement.name == "stationary":
        return Stationary()
    if statement.state is not None:
        return Tight(statement.state, statement.state.name, sides=(1, -1))
    return Tight(sp.sqrt(sp.Add(*(x**2 for x in case.model.states))), "the norm of the state", sides=(1,))

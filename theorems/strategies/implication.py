"""Why a condition cannot be broken alone."""

from dataclasses import replace

from symbolic.conditions import Hypothesis
from symbolic.context import Effort
from symbolic.prover.explicit import prove
from theorems.paper import Case
from theorems.setting import setting_of
from theorems.strategies.hypotheses import Breakable


def without(case: Case, hypothesis: Hypothesis) -> Case:
    """The case with this one condition dropped."""
    dropped = hypothesis.condition
    model = replace(case.model, assume=tuple(h for h in case.model.assume if h.condition != dropped))
    return replace(case, model=model, given=tuple(h for h in case.given if h.condition != dropped))


def follows_from_the_rest(entry: Breakable) -> bool:
    """Whether the other conditions are proved to imply this one."""
    setting = setting_of(
        replace(without(entry.case, entry.hypothesis), statements=(entry.hypothesis.condition,))
    )
    goal = setting.statements[0]
    return prove(setting.context, goal, Effort.QUICK) is not None  # type: ignore[arg-type]

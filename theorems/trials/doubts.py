"""Reasons why a failure that a run shows may not last. Any one of them makes the trial inconclusive."""

from collections.abc import Iterable, Iterator

import numpy as np
import sympy as sp

from numeric.constants import number, over_time
from numeric.statistics.fates import Fate, Group, fate_of, same_law
from numeric.statistics.schedule import Floats, Schedule
from symbolic.operators import Operator
from symbolic.symbols import TIME
from theorems.trials.runs import TOLERANCE, Plan, Run

_PUSHES = (-12.0, 3.0)  # of a logarithm
_FARTHEST = 200.0  # a start beyond exp(200) is not safe in floating point


def doubt_about_long_run(run: Run, group: Group) -> str:
    """Why the end of the run may not be the long run of these paths; empty if nothing suggests so."""
    subject = run.subject
    groups = run.groups if len(group.paths) == run.plan.paths else [group]
    for other in groups:
        for x, fate in zip(subject.model.states, other.fates, strict=True):
            if fate is Fate.UNSETTLED:
                return f"{x} has not settled by t = {run.schedule.horizon:g}: the case is critical or slow"
    if changes_for_ever([*subject.example.values.values(), *subject.concrete.coefficients], run):
        return f"the coefficients have not settled by t = {run.schedule.horizon:g}"
    for name, law in subject.example.laws.items():
        if 0 < number(law.rate, subject.model, subject.example) * run.schedule.horizon < 20:
            return f"the jumps of {name} are too rare for a run to t = {run.schedule.horizon:g}"
    if subject.is_random and any(depends_on_start(run, other) for other in groups):
        return "paths from other starts end elsewhere, so noise may yet carry these away"
    return ""


def changes_for_ever(formulas: Iterable[sp.Expr], run: Run) -> bool:
    """Whether some function of t alone in the formulas has another range or mean far beyond the horizon."""
    share = (np.arange(1024) * (5**0.5 - 1) / 2 + np.arange(1024) ** 2 * 2**0.5) % 1
    horizon = run.schedule.horizon
    times = np.concatenate(
        [share * horizon * 1e-3, *((1 + 3 * share) * horizon / 4 * 10**k for k in range(7))]
    )
    for part in dict.fromkeys(part for formula in formulas for part in _parts_in_time(formula)):
        values = over_time(part, run.subject.model, run.subject.example, times).reshape(8, -1)
        scale, late = max(np.abs(values[1]).max(), np.median(np.abs(values[0]))), values[1:]
        spread = float(np.ptp(late[0]))
        for statistic, noise in ((np.min, 0.02), (np.max, 0.02), (np.mean, 0.1)):
            found = statistic(late, axis=1)
            if not np.abs(found - found[0]).max() <= 0.002 * scale + noise * spread:
                return True
    return False


def _parts_in_time(formula: sp.Basic) -> Iterator[sp.Expr]:
    if isinstance(formula, sp.Expr) and formula.free_symbols == {TIME} and not formula.has(Operator):
        yield formula
    elif formula.has(TIME):
        for argument in formula.args:
            yield from _parts_in_time(argument)


def depends_on_start(run: Run, group: Group) -> bool:
    """Whether paths fail to come back when one coordinate is pushed far away.

    If so the state may be metastable, as above an Allee threshold: left with certainty, but not in our time.
    """
    schedule = Schedule(run.schedule.horizon / 2, 3)
    plan = Plan(16, schedule, TOLERANCE, run.plan.steps // 2, first_path=2**33)
    home = run.ensemble.coordinates[run.schedule.blocks(0)][:, :, group.paths]
    for start in _pushed_starts(run, group):
        again = run.subject.started_at(run, start).run(plan)
        if again.ensemble.failed_paths:
            return True
        for k, fate in enumerate(group.fates):
            levels = again.ensemble.coordinates[:, k]
            if fate is Fate.STAYS and not same_law(home[:, k], levels[schedule.blocks(0)]):
                return True
            outward = {Fate.FALLS: -1, Fate.RISES: 1}.get(fate, 0)
            if outward and (
                outward * np.median(levels[-1] - levels[0]) < 0 or fate_of(schedule, levels) is Fate.STAYS
            ):
                return True
    return False


def _pushed_starts(run: Run, group: Group) -> Iterator[Floats]:
    axes = run.ensemble.chart.coordinates
    end = run.ensemble.coordinates[-1, :, group.paths[0]].copy()
    escaped = [k for k, fate in enumerate(group.fates) if fate is not Fate.STAYS and not axes[k].plain]
    if escaped:
        end[escaped] *= min(1, _FARTHEST / max(float(np.abs(end[escaped]).max()), 1))
    pushes: tuple[float, ...]
    for k, fate in enumerate(group.fates):
        if axes[k].plain:
            reach = 10 * (abs(end[k]) + 1)
            pushes = (-reach, reach) if fate is Fate.STAYS else (1e9 * end[k],)
        else:
            pushes = _PUSHES if fate is Fate.STAYS else ()
        for push in pushes:
            yield end + push * (np.arange(len(end)) == k)

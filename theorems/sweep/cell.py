"""The work of one cell. It depends on nothing but the paper, the plan and the cell's place."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from numeric.ensemble import simulate
from symbolic.errors import ItocheckError
from symbolic.model import Example
from theorems.invasion import invasion_rates
from theorems.paper import Paper
from theorems.reading.admission import example_faults
from theorems.sweep.fates import CHECKPOINTS, behaviour_of, outcome_of
from theorems.sweep.hypotheses import hypotheses_hold
from theorems.sweep.plan import Plan, case_for
from theorems.sweep.table import OUTSIDE, PATHS_LOST, UNFINISHED, Cell, Invasion

MAX_LOST_SHARE = 0.05
MAX_STEPS = 2_000_000  # for one path


def survey(paper: Paper, plan: Plan, index: int, point: tuple[Fraction, ...]) -> Iterator[Cell]:
    """The cell, more complete each time, so that a timeout keeps what has been found."""
    example = plan.example_at(paper, point)
    faults = example_faults(paper.model_for(example), example)
    notes = [fault.message for fault in faults]
    if any(fault.certain for fault in faults):
        yield Cell(index, OUTSIDE).noting(*notes)
        return
    # A theorem also needs the standing assumptions, so it cannot hold while one of them is in doubt.
    answers = {
        key: None if faults and held else held for key, held in _hypotheses(paper, plan, example).items()
    }
    cell = Cell(index, UNFINISHED, answers).noting(*notes)
    yield cell
    cell = _with_paths(cell, paper, plan, example)
    yield cell
    yield _with_invasions(cell, paper, plan, example)


def _hypotheses(paper: Paper, plan: Plan, example: Example) -> dict[str, bool | None]:
    cases = {claim_id: case_for(paper.claim(claim_id), example) for claim_id in plan.theorems}
    return {claim_id: hypotheses_hold(case, example) for claim_id, case in cases.items() if case}


def _with_paths(cell: Cell, paper: Paper, plan: Plan, example: Example) -> Cell:
    model = paper.model_for(example)
    try:
        ensemble = simulate(
            model,
            example,
            paths=plan.paths,
            horizon=plan.horizon,
            seed=plan.seed,
            checkpoints=[plan.horizon * (k / CHECKPOINTS) for k in range(1, CHECKPOINTS + 1)],
            integrands=model.states,
            max_steps=MAX_STEPS,
        )
    except ItocheckError as error:
        return replace(cell, outcome=PATHS_LOST, failed_paths=plan.paths).noting(str(error))
    cell = replace(cell, failed_paths=ensemble.failed_paths).noting(*ensemble.warnings)
    if ensemble.failed_paths > MAX_LOST_SHARE * plan.paths:
        return replace(cell, outcome=PATHS_LOST)
    states = {}
    for state in model.states:
        integral = ensemble.integral(state)[:, ensemble.ok]
        with np.errstate(all="ignore"):
            means = (integral[-1] - integral[CHECKPOINTS // 2 - 1]) / (plan.horizon / 2)
            states[state.name] = behaviour_of(ensemble.log_values(state)[:, ensemble.ok], means, plan.horizon)
    return replace(cell, outcome=outcome_of(states), states=states)


def _with_invasions(cell: Cell, paper: Paper, plan: Plan, example: Example) -> Cell:
    try:
        rates = invasion_rates(paper, example, plan.seed)
    except ItocheckError as error:
        return cell.noting(f"no invasion rates: {error}")
    invasions = {}
    for rate in rates:
        residents = " and ".join(resident.name for resident in rate.residents)
        name = f"{rate.invader.name} into {residents}" if residents else f"{rate.invader.name} alone"
        if np.isfinite(rate.rate):
            invasions[name] = Invasion(float(rate.rate), str(rate.method))
    return replace(cell, invasions=invasions)

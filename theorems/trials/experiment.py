"""All statements of a case at one parameter set: a first run, and a second where one looks false."""

from dataclasses import dataclass, replace

import numpy as np

from numeric.errors import SimulationError
from numeric.paths import Status
from symbolic.conditions import AllOf, AnyOf, Compare, Condition
from symbolic.model import Example
from symbolic.statements import Property
from theorems.kinds import Kind, kind_of
from theorems.paper import Case
from theorems.results import Outcome, Trial
from theorems.trials.doubts import doubt_about_long_run
from theorems.trials.losses import Global, read_losses
from theorems.trials.readings import Reading, Stand, Test, Untestable, doubted
from theorems.trials.runs import Run, Shape, Subject
from theorems.trials.statements import fitting_test

_OUTCOMES = {Stand.HOLDS: Outcome.AGREES, Stand.FAILS: Outcome.DISAGREES}


@dataclass
class Budget:
    effort: float = 1.0  # scales the steps of every run
    second_runs: int = 3  # that are left


def simulated_statements(case: Case) -> list[Condition | Property]:
    return [
        statement
        for statement in case.statements
        if kind_of(statement, case) is Kind.THEOREM
        and isinstance(statement, Property | Compare | AllOf | AnyOf)
    ]


def experiment(case: Case, example: Example, seed: int, budget: Budget) -> list[Reading]:
    """One reading for each simulated statement. FAILS is final here: confirmed, and past every doubt."""
    tests = [_test(statement, case, example) for statement in simulated_statements(case)]
    usable = [test for test in tests if isinstance(test, Test)]
    integrands = tuple(dict.fromkeys(f for test in usable for f in test.integrands))
    maxima = tuple(dict.fromkeys(f for test in usable for f in test.maxima))
    runs = _Runs(Subject(case.model, example, seed, integrands, maxima), budget)
    with np.errstate(all="ignore"):
        return [runs.reading(test) if isinstance(test, Test) else test for test in tests]


def trial_of(reading: Reading, example: Example) -> Trial:
    estimate = reading.estimate
    known = estimate is not None and not np.isnan([estimate.value, estimate.low, estimate.high]).any()
    return Trial(
        example=example,
        outcome=_OUTCOMES.get(reading.stand, Outcome.INCONCLUSIVE),
        reason=reading.reason,
        quantity=reading.quantity,
        estimate=float(estimate.value) if estimate and known else None,
        interval=(float(estimate.low), float(estimate.high)) if estimate and known else None,
        bound=reading.bound,
        running=reading.running,
    )


def _test(statement: Condition | Property, case: Case, example: Example) -> Test | Reading:
    try:
        return fitting_test(statement, case, example)
    except (Untestable, SimulationError) as error:
        return Reading(Stand.UNCLEAR, str(error))


class _Runs:
    """Statements that want the same shape of run share it."""

    def __init__(self, subject: Subject, budget: Budget) -> None:
        self._subject, self._budget = subject, budget
        self._first: dict[Shape, Run] = {}
        self._second: dict[Shape, Run] = {}

    def reading(self, test: Test) -> Reading:
        try:
            return self._confirmed(test)
        except (Untestable, SimulationError) as error:
            return Reading(Stand.UNCLEAR, str(error))

    def _confirmed(self, test: Test) -> Reading:
        if test.shape not in self._first:
            self._first[test.shape] = self._subject.first_run(test.shape, self._budget.effort)
        first = self._first[test.shape]
        reading = _read(test, first, None)
        if not reading.suspect:
            return reading
        if test.shape not in self._second:
            if not self._budget.second_runs:
                return doubted(reading, "no budget was left for a second run")
            self._budget.second_runs -= 1
            self._second[test.shape] = self._subject.run(first.plan.refined())
        second = self._second[test.shape]
        if bool(first.ensemble.failed_paths) > bool(second.ensemble.failed_paths):
            return doubted(_read(test, second, None), "the first run lost paths")
        if (
            second.ensemble.failed_paths
            and Status.EXPLODED not in second.ensemble.failures
            and not isinstance(test, Global)
        ):
            return doubted(reading, f"in the second run {second.ensemble.warnings[-1]}")
        reading = _read(test, second, first)
        if reading.stand is Stand.HOLDS and reading.suspect:
            return replace(
                reading, stand=Stand.UNCLEAR, reason=f"{reading.reason}; both runs lean against it"
            )
        if reading.stand is not Stand.FAILS:
            return reading
        doubt = next(iter(second.ensemble.cautions), "")
        if reading.group and not doubt:
            doubt = doubt_about_long_run(second, reading.group)
        return doubted(reading, doubt) if doubt else reading


def _read(test: Test, run: Run, coarse: Run | None) -> Reading:
    if run.ensemble.failed_paths and not isinstance(test, Global):
        return read_losses(run, coarse, edge_counts=False)
    return test.read(run, coarse)

"""The simulation of one case of a claim."""

from symbolic.model import Example
from theorems.paper import Case, Paper
from theorems.results import Outcome, Simulation
from theorems.strategies.describing import described
from theorems.trials.choosing import choices_for
from theorems.trials.experiment import Budget, experiment, simulated_statements, trial_of
from theorems.trials.readings import Reading, Stand, doubted

_STREAMS = 256  # of random numbers, for each seed
Row = tuple[Example, list[Reading]]  # a reading for each statement


def simulate_case(paper: Paper, case: Case, seed: int) -> Simulation | None:
    """None for a pointwise claim. The first confirmed disagreement ends the search."""
    if not simulated_statements(case):
        return None
    budget, rows = Budget(), list[Row]()
    for number, choice in enumerate(choices_for(paper, case, seed)):
        example = choice.example
        readings = experiment(case, example, (seed * _STREAMS + number) % 2**128, budget)
        fails = any(reading.stand is Stand.FAILS for reading in readings)
        if fails and not choice.is_admissible():
            doubt = "these values are not proved to meet the conditions"
            readings, fails = [doubted(reading, doubt) for reading in readings], False
        rows.append((example, readings))
        if fails:
            break
    trials = tuple(trial_of(reading, example) for example, readings in rows for reading in readings)
    return Simulation(*_summary(rows, paper, case), seed, trials)


def _summary(rows: list[Row], paper: Paper, case: Case) -> tuple[Outcome, str]:
    """To agree, each statement must hold at some set and seem to fail at none."""

    def place(example: Example) -> str:
        values = described(example, case.model)
        if example.name not in paper.examples:
            return "at " + ", ".join(f"{name} = {value}" for name, value in values.items())
        chosen = ", ".join(f"{name} = {values[name.name]}" for name in case.for_all)
        return f"in example {example.name}" + (f" with {chosen}" if chosen else "")

    if not rows:
        return Outcome.INCONCLUSIVE, "Nothing was simulated: no values were found that meet the conditions."
    for stand, outcome, opening in (
        (Stand.FAILS, Outcome.DISAGREES, "Simulation disagrees, also at a finer step and a longer horizon"),
        (Stand.DOUBTED, Outcome.INCONCLUSIVE, "Simulation is inconclusive"),
    ):
        for example, readings in rows:
            for reading in readings:
                if reading.stand is stand:
                    return outcome, f"{opening}: {place(example)}, {reading.reason}."
    for column in zip(*(readings for _, readings in rows), strict=True):
        if all(reading.stand is Stand.UNCLEAR for reading in column):
            return (
                Outcome.INCONCLUSIVE,
                f"Simulation is inconclusive: {place(rows[0][0])}, {column[0].reason}.",
            )
    if len(simulated_statements(case)) < len(case.statements):
        return Outcome.INCONCLUSIVE, "Simulation agrees on the paths, but cannot test the pointwise part."
    example, readings = next(row for row in rows if row[1][0].stand is Stand.HOLDS)
    count = sum(any(reading.stand is Stand.HOLDS for reading in row[1]) for row in rows)
    extent = f" at {count} of {len(rows)} parameter sets" if len(rows) > 1 else ""
    return Outcome.AGREES, f"Simulation agrees{extent}: {place(example)}, {readings[0].reason}."

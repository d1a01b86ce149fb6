"""One round of benchmarks/calibration.py, and many more among the slow tests."""

import runpy
from pathlib import Path

import pytest

from theorems.results import Outcome

CALIBRATION = Path(__file__).parents[3] / "benchmarks" / "calibration.py"


@pytest.mark.parametrize("rounds", [1, pytest.param(16, marks=pytest.mark.slow)])
def test_true_claims_are_not_contradicted_and_most_agree(rounds):
    found = [row for seed in range(rounds) for row in runpy.run_path(CALIBRATION)["one_round"](seed, True)]
    alarms = [label for label, simulation in found if simulation.outcome is Outcome.DISAGREES]
    assert len(alarms) <= len(found) // 1000, alarms
    assert sum(simulation.outcome is Outcome.AGREES for _, simulation in found) >= 0.7 * len(found)


@pytest.mark.parametrize("rounds", [1, pytest.param(10, marks=pytest.mark.slow)])
def test_rates_and_averages_that_are_a_tenth_off_are_caught(rounds):
    found = [row for seed in range(rounds) for row in runpy.run_path(CALIBRATION)["one_round"](seed, False)]
    missed = [label for label, simulation in found if simulation.outcome is not Outcome.DISAGREES]
    assert len(missed) <= 0.05 * len(found), missed

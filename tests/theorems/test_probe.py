import json
import pickle
from dataclasses import asdict
from fractions import Fraction

import pytest
from solvable_models import LOGISTIC, paper_of

from theorems.probe import probe_claim, probe_condition, probe_gradually
from theorems.probe_results import Effect

POSITIVE = 'assume = ["a, b, s > 0"]'


def effects(probe):
    return {entry.condition: entry.effect for entry in probe.conditions}


def numbers(entry):
    return {name: Fraction(value) for name, value in entry.breaking.items()}


def test_a_pointwise_failure_is_exact_and_small():
    probe = probe_claim(paper_of(LOGISTIC, "L[x] <= a^2/(4*b)", model=POSITIVE), "c")
    assert effects(probe) == {"a > 0": Effect.NO_FAILURE, "b > 0": Effect.FAILS}  # s does not bear on it
    assert probe.conditions[1].exact
    a, b, x = map(numbers(probe.conditions[1]).get, "abx")
    assert (a, b, x) == (1, -1, 1)
    assert x * (a - b * x) > a**2 / (4 * b)


def test_a_condition_on_the_state_or_on_time_is_broken_at_a_point():
    paper = paper_of(LOGISTIC, "L[x] <= t - 1", model=POSITIVE, given=["x >= a/b", "t >= 1"])
    for condition in ("x >= a/b", "t >= 1"):
        a, b, x, t = map(numbers(probe_condition(paper, "c", condition)).get, "abxt")
        assert x * (a - b * x) > t - 1
        assert (x >= a / b, t >= 1) == (condition != "x >= a/b", condition != "t >= 1")


def test_a_bound_that_exists_is_refuted_along_a_curve():
    paper = paper_of(LOGISTIC, "L[x] + x <= K", model=POSITIVE, exists=["K"])
    entry = probe_condition(paper, "c", "b > 0")
    assert (entry.effect, entry.exact, entry.standing) == (Effect.FAILS, True, True)
    assert numbers(entry)["b"] == 0
    assert probe_condition(paper, "c", "a > 0").effect is Effect.NO_FAILURE


@pytest.fixture(scope="module")
def mean():
    return paper_of(LOGISTIC, "lim[avg[x]] = (a - s^2/2)/b", model=POSITIVE, given=["2*a > s^2"])


def test_a_theorem_is_probed_by_simulation(mean):
    probe = probe_claim(mean, "c")
    assert effects(probe) == {
        "2*a > s^2": Effect.FAILS,
        "a > 0": Effect.IMPLIED,
        "b > 0": Effect.FAILS,
        "s > 0": Effect.NO_FAILURE,
    }
    values = numbers(probe.conditions[0])
    assert 2 * values["a"] < values["s"] ** 2
    assert not probe.conditions[0].exact
    assert probe == pickle.loads(pickle.dumps(probe)) == probe_claim(mean, "c")
    assert json.loads(json.dumps(asdict(probe)))["conditions"][1]["effect"] == "cannot be broken alone"


def test_a_probe_can_be_stopped_early(mean):
    steps = probe_gradually(mean, "c")
    assert set(effects(next(steps)).values()) == {Effect.UNFINISHED}
    assert list(effects(next(steps)).values()) == [Effect.FAILS, *[Effect.UNFINISHED] * 3]


def test_a_false_claim_and_an_empty_one_say_so():
    false = probe_claim(paper_of(LOGISTIC, "L[x] <= 0", model=POSITIVE), "c")
    assert "fails even with every condition met" in false.baseline
    empty = probe_claim(paper_of(LOGISTIC, "L[x] <= 0", model=POSITIVE, given=["a < 0"]), "c")
    assert empty.satisfying is None
    assert effects(empty)["b > 0"] is not Effect.FAILS

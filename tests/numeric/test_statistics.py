"""The estimators on synthetic arrays whose law is known, without the simulator."""

import numpy as np
import pytest

from numeric.statistics.fates import Fate, fate_of, groups_of, same_law
from numeric.statistics.intervals import is_heavy, mean_bounds, mean_estimate, tail_index
from numeric.statistics.limits import growth_against_log, settling_limit, upper_limit
from numeric.statistics.schedule import Schedule

SCHEDULE = Schedule(4000.0)
TIMES = SCHEDULE.times[:, None]


@pytest.fixture
def random():
    return np.random.default_rng(0)


def walks(random, paths=64):
    steps = random.normal(size=(len(TIMES) - 1, paths)) * np.sqrt(np.diff(TIMES, axis=0))
    return np.vstack([np.zeros(paths), steps.cumsum(axis=0)])


def test_a_longer_schedule_keeps_the_times_of_a_shorter_one():
    assert np.all(np.diff(SCHEDULE.times) > 0)
    assert list(SCHEDULE.times[SCHEDULE.edges(1)][[0, -1]]) == [250, 1000]
    assert np.array_equal(Schedule(16000.0, 7).times[: len(TIMES)], SCHEDULE.times)


@pytest.mark.parametrize(("law", "mean"), [("normal", 0), ("exponential", 1)])
def test_intervals_miss_about_once_in_a_thousand(random, law, mean):
    _, low, high, _ = mean_bounds(getattr(random, law)(size=(40_000, 64)))
    assert 2e-4 < np.mean((low > mean) | (high < mean)) < 2e-3


def test_the_tail_index_of_a_pareto_law(random):
    logarithms = random.exponential(size=(200, 2000)) / 1.5
    assert tail_index(logarithms).mean() == pytest.approx(1.5, rel=0.03)
    assert is_heavy(3 * logarithms).all()
    assert not is_heavy(logarithms / 3).any()


def test_a_heavy_tail_stretches_the_interval_to_the_mean(random):
    samples = np.exp(random.exponential(size=(300, 256)) / 1.3)  # the mean is 1.3/0.3
    assert np.mean(mean_bounds(samples)[2] < 13 / 3) > 0.08
    assert np.mean([mean_estimate(row).high < 13 / 3 for row in samples]) < 0.04


def test_a_slope_forgets_the_burn_in(random):
    estimate = settling_limit(SCHEDULE, (500 - TIMES + walks(random)) / np.maximum(TIMES, 1e-9))
    assert -1.02 < estimate.low < -1 < estimate.high < -0.98


def test_slow_convergence_is_allowed_for():
    estimate = settling_limit(SCHEDULE, np.tile(1 + (TIMES + 1) ** -0.25, 16))
    assert estimate.low < 1 < estimate.value


def test_only_a_bounded_law_has_an_upper_limit(random):
    bounded = upper_limit(SCHEDULE, random.uniform(size=(len(TIMES), 64)))
    assert 0.8 < bounded.low < 1 < bounded.high < 1.3
    assert upper_limit(SCHEDULE, random.normal(size=(len(TIMES), 64))).high == np.inf


def test_records_of_an_exponential_law_grow_like_log_t(random):
    lengths = np.diff(TIMES, axis=0, prepend=-1)
    maxima = 2 * (np.log(lengths) + random.gumbel(size=(len(TIMES), 512)))
    estimate = growth_against_log(SCHEDULE, random.exponential(2, size=maxima.shape), maxima)
    assert estimate.value == pytest.approx(2, abs=0.2)


def test_fates(random):
    assert fate_of(SCHEDULE, random.normal(size=(len(TIMES), 64))) is Fate.STAYS
    assert fate_of(SCHEDULE, walks(random) - TIMES / 5) is Fate.FALLS
    assert fate_of(SCHEDULE, -np.abs(5 * walks(random))) is Fate.UNSETTLED
    assert fate_of(SCHEDULE, np.tile(TIMES / 1e6, 16)) is Fate.UNSETTLED


def test_paths_are_split_by_fate_and_never_by_luck(random):
    levels = np.where(np.arange(64) < 10, walks(random) - TIMES, random.normal(size=(len(TIMES), 64)))
    groups = groups_of(SCHEDULE, levels[:, None])
    assert [(len(group.paths), group.fates) for group in groups] == [(54, (Fate.STAYS,)), (10, (Fate.FALLS,))]
    assert len(groups_of(SCHEDULE, 5 * walks(random)[:, None])) == 1


def test_laws_differ_by_centre_or_by_spread(random):
    first, second = random.normal(size=(2, 24, 64))
    assert same_law(first, second)
    assert not same_law(first, second + 1)
    assert not same_law(first, 3 * second)

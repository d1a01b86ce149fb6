"""Each kind of statement agrees when it is true and disagrees when it is false."""

import pickle

import pytest
from solvable_models import LOGISTIC, paper_of, simulated

from theorems.results import Outcome
from theorems.trials.run import simulate_case

CALM = (LOGISTIC, {"a": 1, "b": 0.5, "s": 0.5}, "")  # Gamma law: E x = 7/4, Var x = 7/16
STORMY = (LOGISTIC, {"a": 1, "b": 0.5, "s": 2}, "")  # log(x)/t -> -1
GROWING = (LOGISTIC, {"a": 1, "b": 0, "s": 0.5}, "")  # log(x)/t -> 7/8, E x = x(0) exp(t)
EXPLODING = (LOGISTIC, {"a": 1, "b": -1, "s": 0.5}, "")
QUIET = ("dx = x*(a - b*x) dt", {"a": 1, "b": 0.5}, "")  # x -> 2
SPRING = ("dx = -k*x dt + s dW", {"k": 2, "s": 1}, "domain = []")  # normal, with variance 1/4
PULSING = ("dx = (k + sin(t) - x) dt + s dW", {"k": 2, "s": 0.1}, "domain = []")  # E x = 2 +- 1/sqrt(2)
DRAINING = ("dx = (a - x) dt + s*sqrt(x) dW", {"a": 0.05, "s": 1}, "")  # 2a < s^2: it reaches 0

PAIRS = [
    (STORMY, "limsup[log(x)/t] <= -1", "limsup[log(x)/t] <= -1.1"),
    (STORMY, "liminf[log(x)/t] >= -1", "-0.9 <= liminf[log(x)/t]"),
    (STORMY, "lim[x] = 0", "liminf[avg[x]] > 0"),
    (STORMY, "ultimately_bounded", "permanent[x]"),
    (STORMY, "lim[log(x)] = -infinity", "stationary"),
    (STORMY, "P[lim[x] = 0] = 1", "P[liminf[x] > 1] = 1"),
    (CALM, "lim[avg[x]] = 7/4", "lim[avg[x]] = 1.8"),
    (CALM, "limsup[log(x)/t] <= 0", "limsup[log(x)/t] < 0"),
    (CALM, "limsup[x] > 0", "lim[x] = 0"),
    (CALM, "liminf[x] <= 1", "liminf[x] >= 1"),
    (CALM, "limsup[3*log(x)/t + avg[x]/2 + 1] <= 15/8", "limsup[3*log(x)/t + avg[x]/2 + 1] <= 1.8"),
    (CALM, "lim[avg[x^2]] - lim[avg[x]]^2 > 1/4", "lim[avg[x^2]] <= lim[avg[x]]^2"),
    (CALM, "lim[E[x^2] - E[x]^2] = 7/16", "lim[E[x^2] - E[x]^2] = 1/2"),
    (CALM, "limsup[avg[E[x^2]]] <= 7/2", "limsup[avg[E[x^2]]] <= 3.3"),
    (CALM, "E[x] <= max(x(0), a/b)", "E[x] <= 1.6"),
    (CALM, "lim[x] = 0 or lim[avg[x]] = 7/4", "lim[x] = 0 or lim[avg[x]] = 2"),
    (CALM, "stationary", "lim[x] = infinity"),
    (CALM, "permanent[x]", "lim[avg[L[x]]] = 1/10"),
    (GROWING, "lim[x] = infinity", "ultimately_bounded"),
    (GROWING, "E[log(x)] = log(x(0)) + 7*t/8", "E[x] <= x(0)*exp(7*t/8)"),
    (GROWING, "global", "limsup[log(x)/log(t)] <= 1"),
    (GROWING, "lim[E[x]] = infinity", "limsup[E[x]] < infinity"),
    (QUIET, "lim[x] = 2", "lim[x] = 2.1"),
    (QUIET, "avg[x] <= 2", "avg[x] <= 1.9"),
    (SPRING, "lim[P[x > 1/2]] = 0.158655", "lim[P[x > 1/2]] = 0.25"),
    (SPRING, "E[x] = x(0)*exp(-k*t)", "E[x] = x(0)*exp(-t)"),
    (SPRING, "P[x > 0] >= 1/2", "P[x > 0] >= 0.6"),
    (SPRING, "lim[avg[P[x > 0]]] = 1/2", "lim[avg[P[x > 0]]] = 0.6"),
    (PULSING, "limsup[E[x]] = 2 + 1/sqrt(2)", "limsup[E[x]] <= 2.4"),
    (PULSING, "liminf[E[x]] = 2 - 1/sqrt(2)", "lim[E[x]] = 2"),
]


def outcome_of(system, statement, **claim):
    equation, values, model = system
    found = simulated(equation, statement, values, model=model, **claim)
    return found.outcome, found.reason


@pytest.mark.parametrize(("system", "true", "false"), PAIRS, ids=[true for _, true, _ in PAIRS])
def test_a_true_statement_agrees_and_a_false_one_disagrees(system, true, false):
    for statement, expected in ((true, Outcome.AGREES), (false, Outcome.DISAGREES)):
        outcome, reason = outcome_of(system, statement)
        assert outcome is expected, reason


@pytest.mark.parametrize(
    ("system", "statement", "exists", "expected"),
    [
        (CALM, "limsup[E[x^3]] <= K", ["K"], Outcome.AGREES),
        (GROWING, "limsup[avg[x]] <= K", ["K"], Outcome.DISAGREES),
        (CALM, "liminf[avg[x]] >= c", ["c > 0"], Outcome.AGREES),
        (STORMY, "liminf[avg[x]] >= c", ["c > 0"], Outcome.DISAGREES),
        (STORMY, "limsup[log(x)/t] <= -c", ["c > 0"], Outcome.AGREES),
        (CALM, "limsup[avg[x]] <= K", ["K <= 3/2"], Outcome.DISAGREES),
        (CALM, "lim[avg[x]] = K", ["1 < K < 2"], Outcome.AGREES),
        (CALM, "E[x] <= x(0)*exp(-t) + K", ["K"], Outcome.AGREES),
        (CALM, "E[x] <= K*exp(c*t)", ["K", "c > 0"], Outcome.AGREES),
        (CALM, "liminf[P[x > c]] >= 0.9", ["c > 0"], Outcome.AGREES),
        (STORMY, "liminf[P[x > c]] >= 0.9", ["c > 0"], Outcome.INCONCLUSIVE),
        (GROWING, "E[log(x)] <= K*(1 + t)", ["K"], Outcome.AGREES),
        (GROWING, "E[x] <= x(0) + K*t", ["K"], Outcome.DISAGREES),
    ],
)
def test_constants_that_exist(system, statement, exists, expected):
    outcome, reason = outcome_of(system, statement, exists=exists)
    assert outcome is expected, reason


@pytest.mark.parametrize(
    ("system", "statement"), [(EXPLODING, "global"), (DRAINING, "global"), (EXPLODING, "E[x] < infinity")]
)
def test_paths_that_end_in_finite_time_disagree(system, statement):
    outcome, reason = outcome_of(system, statement)
    assert outcome is Outcome.DISAGREES, reason


def test_growth_against_log_t_comes_from_the_spikes():
    # The scale density tends to 1, so records grow like t and the limsup is 1; typical values give 0.
    found = simulated("dx = x dt + x^2 dW", "limsup[log(x)/log(t)] <= 2", {})
    assert found.outcome is Outcome.AGREES
    assert found.trials[0].estimate == pytest.approx(1, abs=0.3)


def test_a_minority_of_paths_that_fail_is_a_disagreement():
    # Each rival excludes the other, and x starts ahead.
    rivals = ["dx = x*(1 - x - 2*y) dt + s*x dW", "dy = y*(1 - y - 2*x) dt + s*y dB"]
    found = simulated(rivals, "lim[y] = 0", {"s": 0.3}, start={"x": 0.6, "y": 0.35})
    failing = int(found.reason.split(" of 64 paths")[0].split()[-1])
    assert found.outcome is Outcome.DISAGREES
    assert failing < 32


def test_a_condition_on_time_limits_the_times_that_are_tested():
    assert outcome_of(CALM, "E[x] >= 3/2")[0] is Outcome.DISAGREES
    assert outcome_of(CALM, "E[x] >= 3/2", given=["t >= 5"])[0] is Outcome.AGREES


def test_a_trial_carries_its_estimate_and_depends_only_on_the_seed():
    first, again, other = (simulated(LOGISTIC, "lim[avg[x]] = 7/4", CALM[1], seed=s) for s in (3, 3, 4))
    trial = pickle.loads(pickle.dumps(first)).trials[0]
    assert trial.interval[0] < trial.bound == 1.75 < trial.interval[1] < 1.8
    assert trial.running[-1][1] == pytest.approx(1.75, rel=0.02)
    assert trial.estimate == again.trials[0].estimate != other.trials[0].estimate


def test_a_claim_about_all_values_is_tried_where_its_conditions_hold():
    assumed = {"model": 'assume = ["a, b, s > 0"]'}
    statement = "lim[avg[x]] = (a - s^2/2)/b"
    true = simulated(LOGISTIC, statement, given=["2*a > s^2"], **assumed)
    assert true.outcome is Outcome.AGREES
    assert len(true.trials) == 3
    assert simulated(LOGISTIC, statement, given=["2*a < s^2"], **assumed).outcome is Outcome.DISAGREES


def test_a_condition_on_the_states_must_hold_on_the_whole_domain():
    found = simulated(LOGISTIC, "limsup[avg[x]] <= K", CALM[1], for_all=["K"], given=["L[x] + x <= K"])
    assert found.outcome is Outcome.AGREES
    assert all(trial.bound >= 2 for trial in found.trials)  # the maximum of 2x - x^2/2


def test_conditions_that_cannot_hold_are_not_simulated():
    found = simulated(LOGISTIC, "lim[x] = 0", given=["a > 1", "a < 0"])
    assert (found.outcome, found.trials) == (Outcome.INCONCLUSIVE, ())


def test_a_pointwise_claim_is_not_simulated():
    paper = paper_of(LOGISTIC, "L[x] = x*(a - b*x)")
    assert simulate_case(paper, paper.claims[0].cases[0], 0) is None

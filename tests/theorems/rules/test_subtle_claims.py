"""Claims that tempt a rule into a wrong verdict. Each truth value comes from a closed form."""

import pytest
from rule_models import IMMIGRATION, decide, model

from theorems.results import Verdict

GROWTH = model("dx = x dt", noises="")  # x = x(0) exp(t)
RELAXATION = model("dx = (1 - x) dt", noises="")  # x tends to 1


def two_measures(first_mark, second_mark):
    """One function gives the jumps of both measures: x is multiplied by 1 + z, at rate 1 for each."""
    extra = f"""functions = ["g(z)"]
jumps = {{ N1 = "raw", N2 = "raw" }}
[example.marks]
values = {{ g = "z" }}
start = {{ x = 1 }}
jumps.N1 = {{ rate = 1, mark = "{first_mark}" }}
jumps.N2 = {{ rate = 1, mark = "{second_mark}" }}"""
    return model("dx = -x dt + g*x dN1 + g*x dN2", noises="", extra=extra)


def test_the_second_measure_can_throw_a_path_out_of_the_domain():
    header = two_measures("uniform(0, 1)", "uniform(-3, -2)")
    assert decide(header, "global", example="marks").verdict is not Verdict.PROVED


def test_the_second_measure_counts_in_a_mean():
    result = decide(two_measures("0.1", "10"), "limsup[E[x]] <= 1", example="marks")  # E[x] = exp(9.1 t)
    assert result.verdict is not Verdict.PROVED


def test_the_second_measure_counts_in_a_growth_rate():
    statement = "liminf[log(x)/t] > 0"  # the rate is log(1.1) + log(11) - 1
    assert decide(two_measures("0.1", "10"), statement, example="marks").verdict is not Verdict.REFUTED


def test_an_or_inside_an_event_is_not_an_and():
    statement = "limsup[P[x > 1/4 and (x > 1/2 or x > 100)]] <= 1/50"  # the probability tends to 1
    assert decide(RELAXATION, statement).verdict is not Verdict.PROVED


def test_a_false_inequation_beside_a_theorem_is_not_dropped():
    result = decide(IMMIGRATION, "limsup[E[x]] <= K and c != 1", exists=["K"], given=["c = 1"])
    assert result.verdict is not Verdict.PROVED


def test_no_constant_exceeds_every_mark():
    header = model("dx = (1 - x) dt + x*sin(z)/2 dN", noises="", extra='jumps = { N = "compensated" }')
    assert decide(header, "limsup[E[x]] <= K and K > z", exists=["K"]).verdict is not Verdict.PROVED


@pytest.mark.parametrize(
    "statement",
    ["limsup[E[exp(x)] - E[exp(x) + 1]] <= -1", "E[exp(x)*sin(x)] <= E[exp(x)*sin(x) + 1]"],
)
def test_means_that_do_not_exist_do_not_cancel(statement):
    lognormal = model("dx = x dW")  # E[exp(x)] is infinite for every t > 0
    assert decide(lognormal, statement).verdict is not Verdict.PROVED


@pytest.mark.parametrize(
    ("statement", "keys"), [("E[x] <= 1 + P[x > 5]", {}), ("E[x]^2 <= K", {"exists": ["K"]})]
)
def test_a_standing_condition_on_the_start_binds_a_witness_at_time_zero(statement, keys):
    header = model("dx = -x dt", noises="", assume=["x(0) < 1"])
    assert decide(header, statement, **keys).verdict is not Verdict.REFUTED


def test_a_condition_on_the_start_and_a_function_holds_at_all_times():
    header = model("dx = -x dt", noises="", extra='functions = ["a(t)"]')
    result = decide(header, "E[x] <= inf[a] + P[x < 0]", given=["x(0) <= a(t)"])
    assert result.verdict is not Verdict.REFUTED


def test_the_start_is_a_constant_under_the_generator():
    assert decide(GROWTH, "E[L[x/x(0)]]^2 >= 1").verdict is not Verdict.REFUTED  # the left side is exp(2t)


def test_a_limit_inside_an_event_is_not_proved_away():
    statement = "limsup[x] + P[limsup[x] > 0] <= 1"  # the left side is 2
    assert decide(RELAXATION, statement).verdict is not Verdict.PROVED

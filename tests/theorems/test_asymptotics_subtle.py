"""Claims whose verdict turns on what a constant may depend on, or on where a claim speaks at all."""

import pytest
from posed_claims import case, posed
from rule_models import decide, model

from symbolic.context import Effort
from symbolic.proof import Proof
from symbolic.prover.dominance.existence import find_constants
from theorems.results import Verdict

GROWTH = model("dx = x dt", "dy = y dt", parameters="a", noises="")
TWO_MEASURES = model(
    "dx = x dt + g*x dN1 + g*x dN2",
    noises="",
    extra="""functions = ["g(z)"]
jumps = { N1 = "raw", N2 = "raw" }
[example.apart]
values = { g = "z" }
start = { x = 1 }
jumps.N1 = { rate = 1, mark = "uniform(0, 1)" }
jumps.N2 = { rate = 1, mark = "uniform(1, 2)" }""",
)


def has_constants(statement, assume, options):
    setting = posed(statement, assume, **options)
    found = find_constants(
        setting.context, setting.statements, setting.case.exists, setting.exists_conditions, Effort.QUICK
    )
    return isinstance(found, Proof)


@pytest.mark.parametrize(
    ("statement", "assume", "options"),
    [
        case("bounded[x^theta - cos(theta*t)*x]", exists="0 < theta < 1"),  # at t = pi/theta
        case("bounded[x^theta - cos(theta/f)*x]", "f > 0", exists="0 < theta < 1"),  # at f = theta/pi
        case("bounded[x^theta - (1 - theta*x(0))*x]", exists="0 < theta < 1"),  # at x(0) = 1/theta + 1
    ],
)
def test_a_small_exponent_serves_all_times_and_starts_at_once(statement, assume, options):
    assert not has_constants(statement, assume, options)


def test_a_small_exponent_may_stand_in_a_wave_of_bounded_argument():
    assert has_constants("bounded[x^theta - cos(theta*f)*x]", "", {"exists": "0 < theta < 1"})


@pytest.mark.parametrize(
    ("statement", "keys"),
    [
        ("x(0)/(1 + x) <= K", {"exists": ["K"]}),
        ("bounded[x(0)/(1 + x)]", {}),
        ("bounded[x(0)/(1 + x)]", {"given": ["x(0) < y(0)"]}),
        ("x <= K", {"exists": ["K"], "given": ["x < x(0)"]}),
        ("x(0) + x >= c", {"exists": ["c > 0"]}),
        ("k*x >= x(0)*x", {"exists": ["k"]}),
    ],
)
def test_no_constant_depends_on_the_start(statement, keys):
    assert decide(GROWTH, statement, **keys).verdict in (Verdict.REFUTED, Verdict.UNKNOWN)


@pytest.mark.parametrize(
    ("statement", "keys"),
    [
        ("x(0)/(1 + x(0) + x) <= K", {"exists": ["K"]}),
        ("bounded[x(0)/(1 + x)]", {"given": ["x(0) < a"]}),
        ("coercive[x + y - log(x*y) + x(0)]", {}),
    ],
)
def test_a_bound_that_is_uniform_in_the_start_is_proved(statement, keys):
    assert decide(GROWTH, statement, **keys).verdict is Verdict.PROVED


@pytest.mark.parametrize(
    ("statement", "keys"), [("unbounded[1/x]", {}), ("k*x > 0", {"exists": ["0 < k < a"]})]
)
def test_values_that_allow_no_state_refute_nothing(statement, keys):
    """Both are true for every a > 0, and no x meets 0 < x < a otherwise."""
    assert decide(GROWTH, statement, given=["x < a"], **keys).verdict is not Verdict.REFUTED


def test_a_constant_need_keep_the_statement_defined_only_at_the_given_times():
    """k = 1/2 will do, though log(t - k) is then undefined at t = 0."""
    result = decide(GROWTH, "bounded[-log(t - k)]", exists=["0 < k < 1"], given=["t >= 1"])
    assert result.verdict is not Verdict.REFUTED


def test_the_marks_of_every_measure_count():
    """g - 1 is positive on the marks of N2 alone."""
    assert decide(TWO_MEASURES, "bounded[(g - 1)*x]", example="apart").verdict is not Verdict.PROVED
    assert decide(TWO_MEASURES, "unbounded[(g - 1)*x]", example="apart").verdict is not Verdict.REFUTED
    assert decide(TWO_MEASURES, "bounded[L[log(x)]]", example="apart").verdict is Verdict.PROVED


@pytest.mark.parametrize(
    ("statement", "keys"),
    [("bounded[(avg[sin(t)] - 0.9)*x]", {}), ("(avg[sin(t)] - 0.9)*x <= K", {"exists": ["K"]})],
)
def test_an_average_is_not_its_operand_at_the_time_of_a_curve(statement, keys):
    """avg[sin(t)] = (1 - cos(t))/t stays below 0.73, though sin(pi/2) = 1."""
    assert decide(GROWTH, statement, **keys).verdict is not Verdict.REFUTED

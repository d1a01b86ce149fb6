"""False claims are refuted by a witness that an independent evaluator accepts. Doubtful ones stay open."""

import pytest
from arb_oracle import fault_in_witness
from explicit_claims import paper_of, result_of, rows

from symbolic.printing.text import plain

FALSE = rows("""
a*x - b*x^2 <= a^2/(5*b) | b > 0
a*x - b*x^2 < a^2/(4*b) | b > 0
3*x - 7*x^2 <= 9/28 - 0.000000000001
(x - 1234.5678)^2 + (y - 0.00321)^2 >= 0.000000000001
log(x) <= 3*x - log(3) - 1 - 0.000000000001
x^p - log(x) >= (1 + log(p))/p + 0.000000000001 | 0.3 < p < 0.4
log(x) <= 200 + x^0.01
x^3 <= 1000000000000*x^2 + 1
exp(x) >= x^50 | x > 100
(x + y)^p < 2^(p - 1)*(x^p + y^p) | p > 1
x^p <= 1 + p*(x - 1) | 0 < p <= 1.000001
a^2 > 0 | a >= 0
a*b >= 1 | a + b = 2; a > 0; b > 0
a <= 1 | a^2 = 2
a > 0 | a > 1 or a = -3
x^2 != 4
(x - 1234.5678)^2 + y^0.000000001 >= y^0.000000001 + 0.000000000001
(sqrt(x) - 35.1234)^2 > 0
b^p/a != exp(a - x) | a >= 1; b > 0; p > 0
x > 2 or x < 2
log(x + y) = log(x) + log(y)
sqrt(a^2) = a
(x + y)^2 = x^2 + 2*x*y + 1.000000000001*y^2
sup[f] <= inf[f] + 1
f >= sup[f] - 1
inf[f*g] = inf[f]*inf[g] | f > 0; g > 0
sup[f + g] >= sup[f] + sup[g]
int[gamma, N1] <= gamma*int[1, N1]
int[gamma, N1]^2 >= int[gamma^2, N1]*int[1, N1]
int[gamma, N1] <= 1 | -1 < gamma < 1
f - g^2/2 < -1 | sup[f - g^2/2] = 0
x*exp(-t) >= x/2
""")
FALSE_WITHOUT_ORACLE = rows("""
x*(N - x) <= N^2/5 | | domain: 0 < x < N
x(0) <= x
inf[f] > 0 | f > 0
sup[f + g] < 1 | f < 1/2; g < 1/2
r23 > 0.62 | r12 >= 0.9; r13 >= 0.9
x^2 + 2*r12*x*y + y^2 > 0
limsup[avg[f]] >= sup[f]
sup[f] < 3/2 | | values: f = 1 + sin(t)/2
f <= 1.499999999999 | | values: f = 1 + sin(t)/2
inf[f] > 1 | | values: f = 1 + exp(-t)
int[log(1 + gamma), N1] >= 0 | | values: gamma = z | mark: uniform(-0.5, 0.5)
gamma > -1/2 | | values: gamma = z | mark: uniform(-0.5, 0.5)
""")
# False, or undefined, in ways that no witness of ours can show.
NEVER_PROVED = rows("""
inf[sin(1/(1 + t))] > 0
sup[sin(t) + sin(sqrt(2)*t)] < 2
sup[f] <= x | f <= x
sup[f] <= 0 | t >= 1; f*x <= 0
f > 0 or sup[f] <= 0
inf[f] >= 0 or sup[f] <= 0 | f >= 0 or f <= 0
int[1, N1] > 0
lim[avg[f]] <= sup[f]
""")
UNDEFINED = [
    ("a/a = 1", "", "a != 0"),
    ("log(a) <= a - 1", "a >= 0", "a > 0"),
    ("sqrt(a)^2 = a", "", "a >= 0"),
    ("x/(x - 1) - 1/(x - 1) = 1", "", "x - 1 != 0"),
    ("int[gamma - log(1 + gamma), N1] >= 0", "gamma > -1", "inf[1 + gamma] > 0"),
    ("sup[1/f] >= 0", "f > 0", "inf[f] > 0"),
    ("int[z^2, N1] >= 0", "", "bounds on the mark"),
    ("L[abs(x - 1)] = L[abs(x - 1)]", "", "x - 1 != 0"),
]


@pytest.mark.parametrize(("statement", "given", "options"), FALSE, ids=[row[0] for row in FALSE])
def test_a_false_claim_has_a_valid_witness(statement, given, options):
    result = result_of(statement, given, **options)
    assert result.verdict == "refuted", result.reason
    conditions = [condition.strip() for condition in given.split(";") if condition]
    assert fault_in_witness(statement, [*conditions, "x > 0"], result.witness) is None, result.witness


@pytest.mark.parametrize(("statement", "given", "options"), FALSE_WITHOUT_ORACLE)
def test_a_false_claim_about_domains_correlations_or_examples_is_refuted(statement, given, options):
    assert result_of(statement, given, **options).verdict == "refuted"


@pytest.mark.parametrize(("statement", "given", "options"), NEVER_PROVED)
def test_a_quantifier_trap_is_not_proved(statement, given, options):
    assert result_of(statement, given, **options).verdict != "proved"


@pytest.mark.parametrize(("statement", "given", "missing"), UNDEFINED)
def test_the_missing_condition_is_named(statement, given, missing):
    result = result_of(statement, given)
    assert result.verdict == "unknown"
    assert missing in result.reason


@pytest.mark.parametrize(
    ("given", "options"),
    [
        ("a > 1; a^2 < 1", {}),
        ("a > 0; exp(a) < 1", {}),
        ("inf[f] > 1; f < 1", {}),
        ("r12 > 0.9; r13 > 0.9; r23 < 0", {}),
        ("x = N", {"domain": "0 < x < N"}),
        ("f > 1", {"values": "f = 1 + sin(t)/2"}),
        ("a > 2", {"values": "a = 1"}),
    ],
)
def test_contradictory_conditions_prove_nothing(given, options):
    result = result_of("x > 0", given, **options)
    assert result.verdict == "unknown"
    assert "contradictory" in result.reason


@pytest.mark.parametrize(
    ("statement", "difference"),
    [
        ("x*(a - b*x) + x^p/x = a*x - b*x^2 + x^(p - 1) + 2*c*x/(x + y)", "-2*c*x/(x + y)"),
        ("log(x*y) = log(x) - log(y)", "2*log(y)"),
        ("(x + y)^2 = x^2 + y^2", "2*x*y"),
    ],
)
def test_a_false_identity_shows_its_wrong_term(statement, difference):
    result = result_of(statement)
    assert plain(result.findings[0].difference) == difference
    assert difference in result.reason


def test_a_witness_is_small_and_gives_every_parameter_a_value():
    result = result_of("x <= a", "b > c; c > 0")
    assert {name.name for name in paper_of("x <= a", "b > c; c > 0").models[0].parameters} < set(
        result.witness
    )
    assert all(len(value) <= 3 for value in result.witness.values())


def test_a_true_claim_without_a_proof_is_supported_and_shows_its_goal():
    result = result_of("x^y + y^x > 1")  # by Bernoulli's inequality, x^y > x/(x + y) when both are below 1
    assert result.verdict == "supported"
    assert result.open_goal == "x^y + y^x > 1"

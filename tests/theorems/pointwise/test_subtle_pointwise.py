"""Pointwise claims on which a checker can go wrong: infinite values, bound variables and absent species."""

import pytest
import sympy as sp
from explicit_claims import goal_of, result_of, rows
from rule_models import decide, model

from symbolic.conditions import compare
from symbolic.prover.mean_value import MeanValue
from symbolic.symbols import symbol

# Each is true wherever it has a meaning, under at least one fair reading of its conditions.
NEVER_REFUTED = rows("""
sup[t] = infinity
inf[-t] = -infinity
lim[exp(t)] = infinity
int[exp(z), N1] = infinity | | mark: exponential(1)
lim[sqrt(a)^2] >= 0
liminf[sqrt(f)^2] >= 0
liminf[sqrt(sin(t))^2] >= 0
inf[sqrt(t - 1)^2] >= 0 | t >= 1
inf[f]*sup[f] >= 0 | exp(1/f) > 0
int[1 + gamma*x, N1] >= 0 | 1 + gamma*x > 0
int[1 + z*x, N1] >= 0 | 1 + z*x > 0
int[1 + gamma*x, N1] >= 0 | 1 + gamma*x > 0 | values: gamma = z | mark: uniform(-2, 1)
x <= inf[f] | x <= f
""")
MAY_BE_UNDEFINED = rows("""
sup[f/f] = 1 | f > x
limsup[sin(sqrt(f))] <= 1 | f > x
avg[sqrt(f)^2] = avg[f] | f > x
int[gamma/gamma, N1] = int[1, N1] | gamma > x
a*sup[t] = 0 | | values: a = 0
L[x] - L[x] = 0 | int[1, N2] >= 0
L[x + 1] - L[x] = 0 | int[1, N2] >= 0
L[f*x] - L[f*x] = 0
""")
STILL_DECIDED = rows("""
sup[f] = infinity | | verdict: refuted
x = infinity | | verdict: refuted
sup[f] < infinity | | verdict: proved
lim[(a*t + 1)/t] >= 0 | | verdict: refuted
x <= f/2 | x <= f | verdict: refuted
1/t >= 1 | t >= 1 | verdict: refuted
int[log(1 + gamma), N1] >= 0 | inf[gamma] > -1 | verdict: refuted
int[gamma*x, N1] >= 0 | 1 + gamma*x > 0 | verdict: refuted
f/f = 1 | f > x | verdict: proved
sup[f/f] = 1 | f > 0; f > x | verdict: proved
L[x + 1] - L[x] = 0 | 0 < z < 1; int[1, N2] >= 0 | verdict: proved
""")


@pytest.mark.parametrize(("statement", "given", "options"), NEVER_REFUTED)
def test_a_witness_needs_a_defined_statement_and_conditions_that_last(statement, given, options):
    assert result_of(statement, given, **options).verdict != "refuted"


@pytest.mark.parametrize(("statement", "given", "options"), MAY_BE_UNDEFINED)
def test_an_operand_must_be_defined_wherever_its_operator_ranges(statement, given, options):
    result = result_of(statement, given, **options)
    assert result.verdict == "unknown"
    assert "may be undefined" in result.reason


@pytest.mark.parametrize(("statement", "given", "options"), STILL_DECIDED)
def test_the_sound_neighbours_of_those_claims_are_decided(statement, given, options):
    assert result_of(statement, given).verdict == options["verdict"]


@pytest.mark.parametrize(
    ("statement", "given", "verdict"),
    [
        ("y*sin(1/(a*y)) = 0", [], "unknown"),
        ("y*sin(1/(a*y)) = 0", ["a != 0"], "proved"),
        ("y*sin(log(-1/y)) = 0", [], "unknown"),
        ("y*sin(log(1/y)) = 0", [], "proved"),
        ("N*x > 0", [], "proved"),
        ("N*x > 1", [], "refuted"),
    ],
)
def test_an_absent_species_leaves_its_conditions_on_the_parameters(statement, given, verdict):
    header = model("dx = x dt", "dy = y dt", parameters="a N", extra='domain = ["x > 0", "0 < y < N"]')
    assert decide(header, statement, given=given, absent=["y"]).verdict == verdict


def test_the_anchor_of_a_mean_value_step_must_be_defined():
    context, goal = goal_of("(a*x - 1)^2 >= 0")
    a, x = symbol("a"), symbol("x")
    step = MeanValue(context, goal, x, 1 / a, sp.Dummy(real=True), (1, -1))
    assert compare(a, "!=", 0) in [need.condition for need in step.needs()]


@pytest.mark.parametrize("statement", ["inf[exp(-f)] > 0", "int[g, N2] <= sup[g]*int[1, N2]"])
def test_a_general_step_is_not_cited_for_an_example_that_it_does_not_cover(statement):
    growth = "t" if "exp" in statement else "1"
    extra = f"""functions = ["f(t)", "g(z)"]
jumps = {{ N1 = "raw", N2 = "raw" }}
[example.e]
values = {{ f = "{growth}", g = "z" }}
start = {{ x = 1 }}
jumps.N1 = {{ rate = 1, mark = "uniform(0, 1)" }}
jumps.N2 = {{ rate = 1, mark = "uniform(2, 3)" }}
[[claim]]
id = "general"
statement = "{statement}"
"""
    header = model("dx = f*x dt + g*x dN1 + x dN2", noises="", extra=extra)
    assert decide(header, statement).verdict == "proved"
    assert decide(header, statement, example="e", using=["general"]).verdict == "refuted"

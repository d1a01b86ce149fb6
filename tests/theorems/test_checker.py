"""Cited steps, vacuous claims, families, and how simulation bears on a verdict."""

from dataclasses import replace

import pytest
from rule_models import GEOMETRIC, LOGISTIC, decide, model

from theorems.checker import decide_claim, simulate_claim, without_simulation
from theorems.loader import parse_paper
from theorems.results import Outcome, Simulation, Verdict

CALM = "[example.calm]\nvalues = { a = 1, b = 1, s = 0.5 }\nstart = { x = 1 }\n"


def claim(name, statement, *lines):
    return f'[[claim]]\nid = "{name}"\nstatement = "{statement}"\n' + "".join(f"{line}\n" for line in lines)


def last(*parts):
    paper = parse_paper("".join(parts))
    return decide_claim(paper, paper.claims[-1].id)


def test_a_proved_step_is_used_and_recorded():
    step = claim("step", "L[x] <= a^2/(4*b)")
    result = last(LOGISTIC, step, claim("it", "L[x] <= a^2/b", 'using = ["step"]'))
    assert (result.verdict, result.rests_on) == ("proved", ("step",))


def test_a_false_step_proves_nothing():
    step = claim("step", "L[x] <= 0")
    assert last(LOGISTIC, step, claim("it", "L[x] <= 0", 'using = ["step"]')).verdict == "refuted"


@pytest.mark.parametrize(
    ("step_keys", "statement"),
    [
        ('given = ["x > a/b"]', "L[x] <= 0"),
        ('given = ["t > 1"]', "t > 1"),
        ('given = ["2*a < s^2"]', "lim[x] = 0"),
        ('example = "calm"', "2*a > s^2"),
        ('example = "calm"', "permanent[x]"),
    ],
)
def test_a_step_counts_only_under_its_own_hypotheses(step_keys, statement):
    parts = (LOGISTIC, CALM, claim("step", statement, step_keys))
    assert last(*parts).verdict == "proved"
    assert last(*parts, claim("it", statement, 'using = ["step"]')).verdict == "refuted"


def test_the_constant_of_a_step_is_not_the_citing_claims_symbol():
    step = claim("step", "L[x] <= K", 'exists = ["K"]')
    result = last(LOGISTIC, step, claim("it", "L[x] <= K", 'for_all = ["K"]', 'using = ["step"]'))
    assert result.verdict == "refuted"


def test_a_step_about_one_species_alone_is_not_used_for_both():
    both = model("dx = x*(y - 1) dt", "dy = y*(2 - y) dt", noises="")
    alone = claim("alone", "lim[x] = 0", 'absent = ["y"]')
    assert last(both, alone).verdict == "proved"
    assert last(both, alone, claim("it", "lim[x] = 0", 'using = ["alone"]')).verdict != "proved"


@pytest.mark.parametrize("statement", ["L[x] <= 0", "lim[x] = 0", "global"])
def test_contradictory_conditions_stay_unknown_even_when_simulated(statement):
    paper = parse_paper(LOGISTIC + CALM + claim("it", statement, 'given = ["a < 0"]'))
    result = simulate_claim(paper, decide_claim(paper, "it"), seed=0)
    assert result.verdict == "unknown"
    assert "contradictory" in result.reason


def test_an_undefined_theorem_names_the_missing_condition():
    result = decide(GEOMETRIC, "limsup[log(x)/t] <= a + 1/s^2")
    assert result.verdict == "unknown"
    assert "s != 0" in result.reason.replace("s^2", "s")


def test_a_family_names_the_sizes_that_a_verdict_covers():
    family = """format = 1
[model]
sizes = { n = [1, 2, 3] }
indices = { i = "1..n" }
states = ["x_i"]
equations = ["dx_i = x_i*(1 - x_i) dt"]
"""
    assert last(family, claim("it", "L[sum[x_i, i]] <= n/4")).reason.endswith("(n = 1, 2, 3).")
    refuted = last(family, claim("it", "L[sum[x_i, i]] <= 1/2"))
    assert (refuted.verdict, refuted.witness["n"]) == ("refuted", "3")


@pytest.mark.parametrize(("bound", "verdict"), [("1", "supported"), ("1/2", "contradicted")])
def test_simulation_decides_what_reasoning_left_open(bound, verdict):
    statement = f"limsup[avg[x]] <= {bound}"  # the limit is (a - s^2/2)/b = 7/8
    paper = parse_paper(LOGISTIC + CALM + claim("it", statement, 'example = "calm"'))
    undecided = replace(decide_claim(paper, "it"), verdict=Verdict.UNKNOWN)
    assert simulate_claim(paper, undecided, seed=0).verdict == verdict


def test_a_proof_that_simulation_disputes_does_not_pass():
    proved = decide(LOGISTIC, "global")
    assert proved.passed
    assert not replace(proved, simulation=Simulation(Outcome.DISAGREES, "", 0)).passed


@pytest.mark.parametrize(("expect", "passed"), [("supported", True), ("proved", False), (None, False)])
def test_only_an_expectation_that_needs_simulation_is_excused_without_it(expect, passed):
    result = decide(LOGISTIC, "limsup[P[x > 1]] != 2", **({"expect": expect} if expect else {}))
    assert (result.verdict, result.passed) == ("unknown", False)
    assert without_simulation(result).passed is passed


@pytest.mark.parametrize(("pull", "verdict"), [("x - x^3", "contradicted"), ("-x", "supported")])
def test_a_rest_point_that_repels_gives_a_second_stationary_law(pull, verdict):
    header = model(f"dx = ({pull}) dt + x/2 dW", extra="domain = []")
    paper = parse_paper(
        header + "[example.near]\nvalues = {}\nstart = { x = 0.1 }\n" + claim("it", "stationary")
    )
    assert simulate_claim(paper, decide_claim(paper, "it"), seed=0).verdict == verdict

from fractions import Fraction

import pytest
from commands import LOGISTIC, claim

from theorems.loader import parse_paper
from theorems.sweep.cell import survey
from theorems.sweep.grid import parse_axis
from theorems.sweep.hypotheses import hypotheses_hold
from theorems.sweep.plan import Plan

SEASONAL = """
format = 1
[model]
states = ["x"]
functions = ["a(t)"]
equations = ["dx = x*(a - x) dt"]
[example.calm]
values = { a = "1 + sin(t)/2" }
start = { x = 1 }
"""


@pytest.mark.parametrize(
    ("model", "given", "for_all", "expected"),
    [
        (LOGISTIC, ["sigma^2 <= 0.09"], [], True),
        (LOGISTIC, ["sigma^2 < 0.09"], [], False),
        (LOGISTIC, ["sigma^2 < 0.09 + 1e-30"], [], True),
        (LOGISTIC, ["exp(a) > 2.7", "a > 2 or b < 1"], [], True),
        (LOGISTIC, ["1/(a - 2*b) > 0"], [], False),
        (LOGISTIC, ["x(0) > 1"], [], False),
        (LOGISTIC, ["L[x] <= 1/2"], [], True),
        (LOGISTIC, ["L[x] <= 0.49"], [], False),
        (LOGISTIC, ["b < p < a"], ["p"], True),
        (LOGISTIC, ["a < p < b"], ["p"], False),
        (SEASONAL, ["a >= 1/2"], [], True),
        (SEASONAL, ["a > 0.6"], [], False),
        (SEASONAL, ["sup[a] < 1.4"], [], False),
    ],
    ids=lambda value: str(value) if isinstance(value, list) else "",
)
def test_hypotheses_are_decided_exactly(model, given, for_all, expected):
    paper = parse_paper(model + claim("c", "global", given=given, for_all=for_all))
    assert hypotheses_hold(paper.claim("c").cases[0], paper.examples["calm"]) is expected


def cell_at(model, parameter, value):
    plan = Plan("calm", (parse_axis(f"{parameter}=0,1"),), (), paths=64, horizon=400.0, seed=0)
    *_, cell = survey(parse_paper(model), plan, 0, (Fraction(value),))
    return cell


def test_a_persistent_cell_has_the_mean_of_the_gamma_law():
    cell = cell_at(LOGISTIC, "sigma", 1)
    assert cell.outcome == "x persists"
    assert cell.states["x"].mean == pytest.approx((1 - 1 / 2) / 0.5, rel=0.08)
    assert cell.invasions["x alone"].rate == pytest.approx(1 / 2)


def test_an_extinct_cell_has_the_rate_of_the_linearisation():
    cell = cell_at(LOGISTIC, "sigma", 2)
    assert cell.outcome == "x dies out"
    assert cell.states["x"].rate == pytest.approx(1 - 2**2 / 2, abs=4 * cell.states["x"].rate_stderr)


def test_values_that_break_the_standing_assumptions_are_not_simulated():
    cell = cell_at(LOGISTIC, "b", 0)
    assert (cell.outcome, cell.states) == ("outside the model", {})
    assert "b > 0" in cell.note


@pytest.mark.parametrize(("b", "outcome"), [(0, "x grows"), (-1, "paths lost")])
def test_growth_and_explosion_are_told_apart(b, outcome):
    assert cell_at(LOGISTIC.replace("a, b, sigma > 0", "a, sigma > 0"), "b", b).outcome == outcome


def test_a_cycle_without_noise_is_not_taken_for_a_trend():
    cycling = SEASONAL.replace('functions = ["a(t)"]', 'parameters = ["k"]').replace(
        "(a - x)", "(1 + k*sin(t) - x)"
    )
    assert cell_at(cycling.replace('a = "1 + sin(t)/2"', "k = 1"), "k", 5).outcome == "x persists"

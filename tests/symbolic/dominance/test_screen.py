"""The screen drops plainly false guesses, and no true one."""

import pytest
from posed_claims import case, posed

from symbolic.prover.dominance.certificate import reading
from symbolic.prover.dominance.goals import Bound, Extreme, Goal
from symbolic.prover.dominance.screen import plainly_fails


def is_dropped(statement, assume, options):
    setting = posed(statement, assume, **options)
    return plainly_fails(setting.context, *reading(setting.statements[0]))


@pytest.mark.parametrize(
    ("statement", "assume", "options"),
    [
        case("bounded[c*x*y - a*x^2 - b*y^2]", "a, b, c > 0"),
        case("bounded[a*y/(1 + x) - x*y]", "a > 0"),
        case("bounded[x*log(x) - a*x]", "a > 0"),
        case("bounded[x^p - x]", "p > 0"),
        case("coercive[x + y - log(x)]"),
        case("coercive[x/(1 + x) + 1/x]"),
    ],
)
def test_a_plainly_false_guess_is_dropped(statement, assume, options):
    assert is_dropped(statement, assume, options)


@pytest.mark.parametrize(
    ("statement", "assume", "options"),
    [
        case("bounded[x + c*x*y - a*x^2 - b*y^2]", "a, b > 0; c^2 < 4*a*b"),
        case("bounded[log(x) - x^p]", "p > 0"),
        case("bounded[x^p - x]", "0 < p <= 1"),
        case("bounded[(a*b - c*d)*x^2 - x]", "a, b, c, d > 0; a*b = c*d"),
        case("bounded[x^2/(1 + x) - x]"),
        case("bounded[log(1 + x) - log(2 + x)]"),
        case("bounded[x^5*exp(-x)]"),
        case("bounded[x]", given="x < 1"),
        case("bounded[I]", "N > 0", domain="0 < I < N"),
        case("coercive[x - log(x)]"),
    ],
)
def test_a_true_guess_is_kept(statement, assume, options):
    assert not is_dropped(statement, assume, options)


@pytest.mark.parametrize(("formula", "dropped"), [("c*x^2 - b*x", True), ("c*x - b*x", False)])
def test_a_small_constant_is_smaller_than_every_parameter(formula, dropped):
    setting = posed(f"bounded[{formula}]", "b > 0", exists="c > 0")
    goal = Goal(Bound.ABOVE, extremes=(Extreme(setting.case.exists[0], large=False),))
    assert plainly_fails(setting.context, setting.statements[0].formula, goal) is dropped


def test_a_large_constant_is_larger_than_every_power_of_a_parameter():
    setting = posed("bounded[y^p - C*(1 + x + a*y/b)^p]", "a, b, p > 0", exists="C > 0")
    goal = Goal(Bound.ABOVE, extremes=(Extreme(setting.case.exists[0], large=True),))
    assert not plainly_fails(setting.context, setting.statements[0].formula, goal)

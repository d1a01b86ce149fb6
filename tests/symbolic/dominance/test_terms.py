"""Formulas as sums of coefficient * shape."""

import pytest
import sympy as sp
from posed_claims import posed

from symbolic.operators import JumpIntegral, integral
from symbolic.prover.terms import terms
from symbolic.symbols import FunctionOfTimeAndMark, symbol

x, y, a, b, c, p, sigma = map(symbol, ("x", "y", "a", "b", "c", "p", "sigma"))
gamma = FunctionOfTimeAndMark("gamma", real=True)


def terms_of(text, assume="", **options):
    setting = posed(f"bounded[{text}]", assume, **options)
    return terms(setting.context, setting.statements[0].formula)


def assert_same(found, expected):
    assert set(found) == set(expected)
    assert all(sp.expand(found[shape] - expected[shape]) == 0 for shape in expected)


def test_the_drift_of_a_power_has_two_terms():
    found = terms_of("L[x^p]", equations="dx = x*(a - b*x) dt + sigma*x dW1")
    assert_same(found, {x**p: p * (a + (p - 1) * sigma**2 / 2), x ** (p + 1): -p * b})


def test_coefficients_that_cancel_only_as_fractions_leave_no_term():
    assert_same(terms_of("a*x/(a + b) + b*x/(a + b) - x + y"), {y: 1})


def test_denominators_and_saturations_stay_whole():
    found = terms_of("(x + a)*y/(b + y) - c*y*(1 - exp(-x))")
    assert_same(found, {x * y / (b + y): 1, y / (b + y): a, y * (1 - sp.exp(-x)): -c})


def test_an_integral_splits_where_the_state_factors_out():
    found = terms_of("int[(x*(1 + gamma))^2 - x^2, N1]")
    assert_same(found, {x**2: 2 * integral(gamma, "N1") + integral(gamma**2, "N1")})


def test_an_integral_that_does_not_split_is_a_shape():
    [(shape, coefficient)] = terms_of("a*int[sqrt(1 + x*gamma^2), N1]").items()
    assert isinstance(shape, JumpIntegral)
    assert coefficient == a


def test_a_hypothesis_that_fixes_a_parameter_is_put_in():
    assert_same(terms_of("a*x + b*x^2", "b = 0"), {x: a})


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x^2*y^2)",
        "(x*y)^(1/3)*x",
        "log(x*y) - log(x^2)",
        "log(a*x)",
        "(a*x)^p",
        "exp(2*x - y + log(x*y))",
        "((x + y)^2)^p",
        "1/(1 + 1/x) + (x - y)^3/(x^2 - y^2)",
    ],
)
def test_the_terms_add_up_to_the_formula_where_the_states_are_negative(text):
    setting = posed(f"bounded[{text}]", domain="")
    formula = setting.statements[0].formula
    total = sum(shape * coefficient for shape, coefficient in terms(setting.context, formula).items())
    point = {x: -1.5, y: -0.7, a: -2.0, p: 0.3}
    assert complex(total.xreplace(point)) == pytest.approx(complex(formula.xreplace(point)))

"""Closed forms and enclosures against SciPy and NumPy; samples and witnesses against their conditions."""

from itertools import islice

import numpy as np
import pytest
import sympy as sp
from explicit_claims import goal_of
from scipy import integrate, stats

from symbolic.conditions import compare
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.model import JumpLaw
from symbolic.operators import Average, Inf, JumpIntegral, LimSup, Sup, integral
from symbolic.prover.balls import enclose
from symbolic.prover.checking import is_correlation
from symbolic.prover.normal import simplified
from symbolic.prover.sampling import plausible, sample
from symbolic.prover.witness import admissible, holds_at
from symbolic.symbols import MARK, TIME, FunctionOfTime, symbol

z, t, half = MARK, TIME, sp.Rational(1, 2)
LAWS = {
    "uniform": (JumpLaw(sp.Integer(3), "uniform", (-half, sp.S.One)), stats.uniform(-0.5, 1.5)),
    "normal": (JumpLaw(sp.Integer(3), "normal", (half, half)), stats.norm(0.5, 0.5)),
    "exponential": (JumpLaw(sp.Integer(3), "exponential", (sp.Integer(4),)), stats.expon(scale=0.25)),
}


@pytest.mark.parametrize(
    ("law", "integrand", "closed"),
    [
        ("uniform", z**3 * sp.exp(2 * z), True),
        ("uniform", z * sp.log(1 + z) ** 2, True),
        ("uniform", z**2 / (2 - z), True),
        ("uniform", z / (z - 3) ** 2, True),
        ("uniform", (1 + z) ** sp.Rational(-1, 3), True),
        ("uniform", sp.Abs(z) + sp.sin(z), False),
        ("normal", z**2 * 2**z, True),
        ("normal", sp.log(1 + z**2), False),
        ("exponential", z * sp.exp(3 * z), True),
        ("exponential", z / (1 + z), False),
    ],
)
def test_an_integral_agrees_with_quadrature(law, integrand, closed):
    laws, density = (("N", LAWS[law][0]),), LAWS[law][1]
    function = sp.lambdify(z, integrand, "math")
    expected, _ = integrate.quad(
        lambda m: 3 * function(m) * density.pdf(m),
        *np.clip(density.support(), -40, 40),
        points=[0],
        limit=200,
    )
    ball = enclose(integral(integrand, "N"), laws)
    assert float(ball.mid()) == pytest.approx(expected, rel=1e-7)
    assert ball.rad() < 1e-9
    assert simplified(Context(laws=laws), integral(integrand, "N")).has(JumpIntegral) is not closed


@pytest.mark.parametrize(
    ("law", "integrand"), [("exponential", sp.exp(4 * z)), ("uniform", 1 / z), ("normal", sp.log(z))]
)
def test_a_divergent_or_undefined_integral_has_no_value(law, integrand):
    assert not enclose(integral(integrand, "N"), (("N", LAWS[law][0]),)).is_finite()


@pytest.mark.parametrize(
    "wave",
    [
        sp.sin(t) - sp.sin(t) ** 2 / 3,
        3 * sp.sin(2 * t + 1) - 4 * sp.cos(2 * t + 1),
        sp.sin(t) * sp.cos(t) ** 2 + sp.cos(3 * t),
        sp.log(3 + sp.cos(t)) - sp.cos(t) / 3,
        (1 + sp.sin(t + 1)) ** 4 * sp.cos(t),
        1 / (2 + sp.sin(t)),
    ],
)
def test_bounds_and_means_of_a_periodic_formula_agree_with_a_grid(wave):
    values = sp.lambdify(t, wave)(np.arange(200_000) * 2 * np.pi / 200_000)
    for node, expected in (
        (Sup(wave), values.max()),
        (Inf(wave), values.min()),
        (LimSup(Average(wave)), values.mean()),
    ):
        ball = enclose(node)
        assert ball.rad() < 1e-2
        assert abs(float(ball.mid()) - expected) <= float(ball.rad()) + 1e-7


def test_samples_meet_equations_thin_constraints_and_the_domain():
    context, _ = goal_of("x > 0", "a + b^2 = 1; 0.999 < c*a < 1", domain="0 < x < c")
    a, b, c, x = (sample(context).values(symbol(name)) for name in "abcx")
    assert np.allclose(a + b**2, 1, atol=1e-9 * np.abs(b**2).max())
    assert ((c * a > 0.999) & (c * a < 1) & (x > 0) & (x < c)).all()
    assert len(set(x)) > 100


def test_sampled_correlation_matrices_are_valid_and_some_are_singular():
    context, _ = goal_of("r12 + r13 + r23 > -2")
    matrices = np.array([[sample(context).values(entry) for entry in row] for row in context.correlation])
    least = np.linalg.eigvalsh(matrices.transpose(2, 0, 1))[:, 0]
    assert least.min() > -1e-9
    assert (least < 1e-9).any()
    assert (least > 0.1).any()


def test_the_screen_is_not_fooled_by_cancellation():
    assert plausible(*goal_of("(1 - exp(-x/y))*y/x <= 1"))
    assert not plausible(*goal_of("(1 - exp(-x/y))*y/x <= 0.999"))


def test_admissible_values_are_exact_and_different():
    context, _ = goal_of("x > 0", "a*b = 3; a > b; b > 1")
    found = [(w.values[symbol("a")], w.values[symbol("b")]) for w in islice(admissible(context), 4)]
    assert len(set(found)) > 1
    assert all(a.is_Rational and a * b == 3 and a > b > 1 for a, b in found)


def test_a_condition_on_a_function_is_checked_for_every_time():
    f = FunctionOfTime("f", real=True)
    seasonal = Witness({f: 1 + sp.sin(t) / 2})
    assert holds_at(Context(), compare(f, ">=", half), seasonal) is True
    assert holds_at(Context(), compare(f, ">", half + sp.Rational(1, 10**12)), seasonal) is False
    assert holds_at(Context(), compare(f, ">", half), seasonal) is not True
    assert holds_at(Context(), compare(sp.log(f - 1), "<", 5), seasonal) is None


@pytest.mark.parametrize(
    ("values", "valid"),
    [((1, 1, 1), True), ((1, 1, "99/100"), False), (("-1/2",) * 3, True), (("-51/100",) * 3, False)],
)
def test_positive_semi_definiteness_is_decided_exactly(values, valid):
    context, _ = goal_of("r12 + r13 + r23 > -2")
    witness = Witness(dict(zip(map(symbol, ("r12", "r13", "r23")), map(sp.Rational, values), strict=True)))
    assert is_correlation(context, witness) is valid

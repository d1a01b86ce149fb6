"""Orders of convergence against exact solutions, and the kernel against the NumPy reference."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import stats
from toy_models import Toy, assert_mean

from numeric.reference import simulate_reference


def order(sizes, errors):
    return np.polyfit(np.log(sizes), np.log(np.abs(errors)), 1)[0]


def test_fixed_steps_without_noise_have_order_four():
    toy = Toy("dx = x*(1 - x)*(1 + cos(t)) dt", {"x": 0.1})
    exact, steps = 1 / (1 + 9 * math.exp(-3 - math.sin(3))), [0.1, 0.05, 0.025]
    errors = [toy.final("x", paths=1, horizon=3, step=h)[0] - exact for h in steps]
    assert order(steps, errors) == pytest.approx(4, abs=0.2)


def second_moment_error(toy, exact, **settings):
    return np.mean(toy.final("x^2", paths=2_000_000, horizon=1, **settings)) - exact


def test_fixed_steps_with_noise_have_weak_order_one():
    toy, steps = Toy("dx = -x dt + x/2 dW", {"x": 1}, domain=[]), [0.2, 0.1, 0.05]
    errors = [second_moment_error(toy, math.exp(-2 + 0.25), step=h) for h in steps]
    assert order(steps, errors) == pytest.approx(1, abs=0.15)


def test_adaptive_error_is_proportional_to_the_tolerance():
    """With additive noise the scheme has order two, and its step goes as the root of the tolerance."""
    toy, tolerances = Toy("dx = -8*x dt + 1/1000 dW", {"x": 1}, domain=[]), [0.04, 0.01, 0.0025]
    runs = [toy.run(paths=4000, horizon=2, checkpoints=[0.25], tolerance=tol) for tol in tolerances]
    errors = [run.values(toy["x"])[0].mean() - math.exp(-2) for run in runs]
    assert order(tolerances, errors) == pytest.approx(1, abs=0.2)


def test_a_stiff_model_has_the_right_spread():
    """log x of a logistic model follows a Gamma law, so its variance is a trigamma value."""
    toy = Toy("dx = x*(300 - x) dt + 3*x dW", {"x": 300})
    logs = toy.final("log(x)", paths=20_000, horizon=0.1)
    law = stats.loggamma(2 * 300 / 9 - 1, loc=math.log(9 / 2))
    assert_mean(logs, law.mean())
    assert_mean((logs - law.mean()) ** 2, law.var())


def test_an_ode_keeps_its_conserved_quantity():
    toy = Toy(["dx = x*(1 - y) dt", "dy = y*(x - 1) dt"], {"x": 3, "y": 1})
    energy = toy.final("x - log(x) + y - log(y)", paths=1, horizon=1000)
    assert energy == pytest.approx(4 - math.log(3), rel=1e-4)


def test_an_ode_in_plain_coordinates_has_its_rate():
    toy = Toy(["dx = (y - 2*x) dt", "dy = (x - 2*y) dt"], {"x": 1, "y": 1}, domain=[])
    assert toy.final("log(x)/t", paths=1, horizon=200) == pytest.approx(-1, rel=1e-5)


@pytest.mark.parametrize(
    ("coefficient", "area"),
    [
        ("sin(200*t)^2", 5 - math.sin(4000) / 800),
        ("100*exp(-10000*(t - 5)^2)", math.sqrt(math.pi)),
        ("sqrt(t)", 2 / 3 * 10**1.5),
        ("max(0, sin(2*pi*t))", 10 / math.pi),
    ],
)
def test_adaptive_steps_resolve_coefficients_in_time(coefficient, area):
    toy = Toy(f"dx = ({coefficient})*x dt + x/10^9 dW", {"x": 1})
    assert toy.final("log(x)", paths=1, horizon=10) == pytest.approx(area, rel=2e-3)


MODELS = {
    "ratio dependence, one noise": Toy(
        [
            "dx = x*(2 - x - y/(2*(x + y))) dt + (1/2 + x/4)*x dW",
            "dy = y*(-1 - y + 3*x/(x + y)) dt + (1/2 + y/4)*y dW",
        ],
        {"x": 1, "y": 0.5},
    ),
    "more noises than states, singular": Toy(
        [
            "dx = x*(1 - x - y/(1 + y)) dt + x/2 dW1 - x*y/(1 + y) dW3",
            "dy = y*(2*x/(1 + y) - 1 - y) dt - y/2 dW2 + x*y/4 dW3",
        ],
        {"x": 1, "y": 1},
        correlation={"W1, W2": "-1", "W1, W3": "0.6", "W2, W3": "-0.6"},
    ),
    "jumps that depend on the state and on time": Toy(
        [
            "dx = x*(1 + sin(3*t) - x) dt + x/3 dW1 + x*z/(1 + x*z) dN1 - x/2 dN2",
            "dy = (x - y) dt + 1/2 dW2 + sin(t + z) dN1 + z dN2",
        ],
        {"x": 1, "y": 0},
        laws={"N1": {"rate": 2, "mark": "exponential(2)"}, "N2": {"rate": 1, "mark": "normal(1, 0.5)"}},
        jumps={"N1": "compensated", "N2": "raw"},
        correlation={"W1, W2": "0.7"},
        domain=["x > 0"],
    ),
    "an interval, whose logit the reference does not use": Toy(
        ["dx = (x*(2 - x) - x/2) dt + x*(2 - x)/3 dW", "dy = y*(x - y) dt"],
        {"x": 0.3, "y": 1},
        domain=["0 < x < 2", "y > 0"],
    ),
}


@cache
def reference(name):
    return simulate_reference(MODELS[name].model, MODELS[name].example, paths=3000, horizon=1, step=0.005)


@pytest.mark.parametrize("step", [None, 0.005])
@pytest.mark.parametrize("name", MODELS)
def test_kernel_agrees_with_the_reference(name, step):
    toy = MODELS[name]
    (x, y), averages = reference(name)
    ensemble = toy.run(paths=20_000, horizon=1, step=step, integrands=["x", "y"])
    assert ensemble.failures == {}
    expected = {"x": x, "y": y, "x - y": x - y, "x + y": x + y, "avg[x]": averages[0], "avg[y]": averages[1]}
    for text, sample in expected.items():
        assert stats.ks_2samp(ensemble.values(toy[text])[-1], sample).pvalue > 1e-4, text


def test_the_reference_meets_a_closed_form():
    """E x = exp(a t + rate * E z * t) under a raw measure; a compensated one leaves the mean alone."""
    laws = {"N1": {"rate": 3, "mark": "uniform(0, 1)"}, "N2": {"rate": 1, "mark": -0.5}}
    toy = Toy(
        "dx = x dt + x/4 dW + z*x dN1 + z*x dN2",
        {"x": 1},
        laws=laws,
        jumps={"N1": "compensated", "N2": "raw"},
    )
    (x,), _ = simulate_reference(toy.model, toy.example, paths=40_000, horizon=1, step=0.25)
    assert_mean(x, math.exp(0.5))

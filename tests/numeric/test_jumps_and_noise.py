"""Jump times, marks and compensators, and correlated noise, against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats
from toy_models import Toy, assert_mean

from numeric.errors import SimulationError


def one_measure(equations, start, mark, kind="raw", rate=2, **keys):
    return Toy(equations, start, laws={"N": {"rate": rate, "mark": mark}}, jumps={"N": kind}, **keys)


@pytest.mark.parametrize("step", [None, 10])
def test_counts_are_poisson_however_long_the_step(step):
    laws = {"N1": {"rate": 3, "mark": 1}, "N2": {"rate": 0.5, "mark": 1}}
    toy = Toy(
        ["dx = z dN1", "dy = z dN2"], {"x": 0, "y": 0}, laws=laws, jumps={"N1": "raw", "N2": "raw"}, domain=[]
    )
    x, y = toy.run(paths=40_000, horizon=2, step=step).coordinates[-1]
    for counts, mean in ((x, 6), (y, 1)):
        for k in range(4):
            assert_mean(counts == k, stats.poisson(mean).pmf(k))
        assert_mean(counts, mean)
    assert_mean((x - 6) * (y - 1), 0)


def test_jumps_come_at_their_exact_times():
    """With one jump in [0, 1], the time spent after it is uniform, though the step is the whole interval."""
    toy = one_measure("dx = 1 dN", {"x": 0}, 1, domain=[])
    ensemble = toy.run(paths=20_000, horizon=1, step=1, integrands=["x"])
    after = ensemble.integral(toy["x"])[-1, ensemble.coordinates[-1, 0] == 1]
    assert stats.kstest(after, "uniform").pvalue > 1e-4


@pytest.mark.parametrize(
    ("mark", "law"),
    [
        ("uniform(-1, 3)", stats.uniform(-1, 4)),
        ("normal(1, 2)", stats.norm(1, 2)),
        ("exponential(4)", stats.expon(scale=1 / 4)),
    ],
)
def test_one_mark_moves_every_state(mark, law):
    toy = one_measure(["dn = 1 dN", "dx = z dN", "dy = -2*z dN"], {"n": 0, "x": 0, "y": 0}, mark, domain=[])
    count, x, y = toy.run(paths=20_000, horizon=0.5).coordinates[-1]
    assert stats.kstest(x[count == 1], law.cdf).pvalue > 1e-4
    np.testing.assert_allclose(y, -2 * x)


@pytest.mark.parametrize("mark", ["uniform(0, 1)", "normal(0.5, 0.3)", "exponential(3)", 0.7])
@pytest.mark.parametrize("size", ["x*z^2", "x*(1 + sin(t))*z^2/2", "x*z^2/(1 + x*z^2)", "x*sin(t + z)/2"])
def test_a_compensated_measure_leaves_the_mean_alone(mark, size):
    toy = one_measure(f"dx = {size} dN", {"x": 1}, mark, "compensated")
    assert_mean(toy.final("x", paths=10_000, horizon=1), 1)


def test_a_compensator_that_quadrature_misses_is_warned_of():
    smooth, kinked = (
        one_measure(f"dx = {size} dN", {"x": 1}, "normal(0, 1)", "compensated", domain=[])
        for size in ("cos(z - x)", "abs(z - x)")
    )
    assert smooth.run(paths=1, horizon=1).warnings == ()
    assert "not smooth in z" in kinked.run(paths=1, horizon=1).warnings[0]


def test_a_compensator_that_diverges_is_refused():
    toy = one_measure("dx = x*exp(2*z) dN", {"x": 1}, "exponential(1)", "compensated")
    with pytest.raises(SimulationError, match=r"int\[exp\(2\*z\), N\] is not a finite number"):
        toy.run()


def test_a_jump_lifts_a_species_from_exp_minus_5000():
    toy = one_measure("dx = -5000*x dt + 1 dN", {"x": 1}, 1, rate=1)
    ensemble = toy.run(paths=2000, horizon=3, checkpoints=[2], maxima=["x"])
    peaks = ensemble.maximum(toy["x"])[-1]
    assert_mean(peaks > 0.999, 1 - math.exp(-1))
    assert peaks.max() < 2.1


def test_jumps_in_an_interval():
    toy = one_measure("dx = z*(4 - x) dN", {"x": 2}, "uniform(0, 1)", domain=["1 < x < 4"])
    assert_mean(toy.final("log(4 - x)", paths=4000, horizon=100), math.log(2) - 200)


def test_a_measure_of_rate_zero_never_jumps():
    toy = one_measure("dx = x dt + x dN", {"x": 1}, 1, "compensated", rate=0)
    assert toy.final("x", paths=4, horizon=1) == pytest.approx(math.e)


@pytest.mark.parametrize("rho", [-1, -0.6, 0, 1])
@pytest.mark.parametrize("extra", ["", " + 0.0001 dW3"], ids=["loadings", "covariance"])
def test_correlation_may_be_singular(rho, extra):
    equations = [f"dx = 2 dW1{extra}", "dy = 1 dW1 + 3 dW2"]
    toy = Toy(equations, {"x": 0, "y": 0}, {"rho": rho}, correlation={"W1, W2": "rho"}, domain=[])
    x, y = toy.run(paths=40_000, horizon=1, step=0.5).coordinates[-1]
    assert_mean(x * x, 4)
    assert_mean(x * y, 2 + 6 * rho)
    assert_mean(y * y, 10 + 6 * rho)
    if abs(rho) == 1:
        assert abs(y - x * (1 + 3 * rho) / 2).max() < 0.002


def test_stratonovich_noise_has_no_ito_term():
    toy = Toy("dx = x dt + 2*x dW", {"x": 1}, calculus="stratonovich")
    assert_mean(toy.final("log(x)", paths=4000, horizon=1), 1)

"""Coordinates for each kind of domain, and paths that are lost: exactly those that should be."""

import math

import numpy as np
import pytest
from scipy import stats
from toy_models import Toy, assert_mean

from numeric.paths import Status


def lost(toy, status, **settings):
    """For each path, whether it was lost. It may be lost in one way only."""
    ensemble = toy.run(**settings)
    assert set(ensemble.failures) <= {status}
    return ensemble.status == status


@pytest.mark.parametrize(
    ("equation", "domain", "start", "distance"),
    [
        ("dx = (2*K - 2*x) dt + (x - K) dW", "x > K", 4, "x - K"),
        ("dx = 2*(K - x) dt + (K - x) dW", "2*x < 2*K", 2, "K - x"),
    ],
)
def test_half_lines_keep_the_distance_to_their_edge(equation, domain, start, distance):
    toy = Toy(equation, {"x": start}, {"K": 3}, domain=[domain])
    assert_mean(toy.final(f"log({distance})/t", paths=256, horizon=2000), -2.5)


@pytest.mark.parametrize(("growth", "distance"), [(-2, "I"), (2, "N - I")])
def test_an_interval_is_resolved_at_both_ends(growth, distance):
    equation = "dI = (r*I - r*I^2/N) dt + I*(1 - I/N) dW"
    toy = Toy(equation, {"I": 10}, {"r": growth, "N": 20}, domain=["0 < I < N"])
    assert_mean(
        toy.final(f"log({distance})/t", paths=256, horizon=1000), -2.5, bias=0.004
    )  # log(10)/t and less


def test_wright_fisher_diffusion_has_its_beta_law():
    toy = Toy("dx = (3*(1 - x) - 2*x) dt + sqrt(x*(1 - x)) dW", {"x": 0.5}, domain=["0 < x < 1"])
    assert stats.kstest(toy.final("x", paths=10_000, horizon=3), stats.beta(6, 4).cdf).pvalue > 1e-4


@pytest.mark.parametrize("step", [None, 1e-4])
def test_an_ode_explodes_on_time(step):
    ensemble = Toy(["dx = x^2 dt", "dy = -9000*y dt"], {"x": 2, "y": 1}).run(paths=3, horizon=1, step=step)
    assert ensemble.failures == {Status.EXPLODED: 3}
    np.testing.assert_allclose(ensemble.stopped_at, 0.5, rtol=1e-3)
    assert "3 of 3 paths exploded, the first at t = 0.5" in ensemble.warnings[-1]


def test_a_plain_state_explodes_downwards():
    ensemble = Toy("dx = -(1 + x^2) dt", {"x": 0}, domain=[]).run(paths=1, horizon=2)
    assert ensemble.failures == {Status.EXPLODED: 1}
    assert ensemble.stopped_at == pytest.approx(math.pi / 2, rel=1e-5)


def test_the_share_of_explosions_is_right():
    """1/x is a Brownian motion from 1, so x explodes when that reaches 0."""
    toy = Toy("dx = x^3 dt + x^2 dW", {"x": 1})
    assert_mean(lost(toy, Status.EXPLODED, paths=1000, horizon=1), 2 * stats.norm.cdf(-1))


def test_additive_noise_reaches_the_edge_as_often_as_it_should():
    ensemble = Toy("dx = 1 dW", {"x": 1}).run(paths=2000, horizon=4, checkpoints=[1])
    assert set(ensemble.failures) == {Status.REACHED_EDGE}
    for k, t in enumerate([1, 4]):
        assert_mean(ensemble.stopped_at < t, 2 * stats.norm.cdf(-1 / math.sqrt(t)))
        assert np.array_equal(np.isnan(ensemble.coordinates[k, 0]), ensemble.stopped_at < t)


def test_square_root_noise_reaches_the_edge_only_below_fellers_threshold():
    """A squared Bessel process of dimension d < 2 from x hits 0 at the time x / (2 Gamma(1 - d/2))."""
    below, above = (Toy("dx = d dt + 2*sqrt(x) dW", {"x": 1}, {"d": d}) for d in (0.5, 2.5))
    assert_mean(lost(below, Status.REACHED_EDGE, paths=1000, horizon=1), stats.gamma(0.75).sf(0.5))
    assert_mean(above.final("x", paths=4000, horizon=1), 3.5)


def test_a_drift_reaches_the_upper_edge():
    ensemble = Toy("dx = 1 dt", {"x": 0.25}, domain=["0 < x < 1"]).run(paths=1, horizon=2)
    assert ensemble.failures == {Status.REACHED_EDGE: 1}
    assert ensemble.stopped_at == pytest.approx(0.75, rel=1e-4)


def test_a_watched_condition_is_left_as_often_as_it_should():
    toy = Toy(["dx = 0.6 dW1", "dy = 0.8 dW2"], {"x": 2, "y": 2}, domain=["x + y < 5"])
    assert_mean(lost(toy, Status.REACHED_EDGE, paths=4000, horizon=1), 2 * stats.norm.cdf(-1))


def test_a_disc_is_left_at_the_mean_exit_time():
    toy = Toy(["dx = 1 dW1", "dy = 1 dW2"], {"x": 0, "y": 0}, domain=["x^2 + y^2 < 1"])
    ensemble = toy.run(paths=1000, horizon=20)
    assert ensemble.failures == {Status.REACHED_EDGE: 1000}
    assert_mean(ensemble.stopped_at, 0.5)


def test_an_epidemic_that_dies_out_along_its_edge_is_not_lost():
    """N - S - I, the recovered, falls far below rounding, and never reaches 0."""
    equations = ["dS = (N - S - S*I/2) dt - S*I/3 dW", "dI = (S*I/2 - 2*I) dt + S*I/3 dW"]
    toy = Toy(equations, {"S": 1, "I": 0.5}, {"N": 2}, domain=["S, I > 0", "S + I < N"])
    assert_mean(
        toy.final("log(I)/t", paths=256, horizon=1000), 1 - 2 - 2 / 9, bias=0.002
    )  # the start, over t


@pytest.mark.parametrize("domain", [["x != 0"], ["x < 0 or x > 5"]])
def test_a_domain_in_two_parts_is_left_through_the_near_one(domain):
    ensemble = Toy("dx = 1 dt", {"x": -1}, domain=domain).run(paths=1, horizon=9)
    assert ensemble.failures == {Status.REACHED_EDGE: 1}
    assert ensemble.stopped_at == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(
    ("equation", "start", "formula", "expected"),
    [
        ("dx = x*(1 - x) dt", "exp(-5000)", "log(x)", -4999),
        ("dx = (1 - x) dt", 1e-250, "x", 1 - 1 / math.e),
        ("dx = -x^2 dt", 1e200, "x", 1),
    ],
)
def test_an_extreme_start_is_no_failure(equation, start, formula, expected):
    assert Toy(equation, {"x": start}).final(formula, paths=1, horizon=1) == pytest.approx(expected, rel=1e-5)


def test_square_root_noise_reaches_a_watched_edge():
    """5 - x - y is a squared Bessel process of dimension 1/2."""
    equations = ["dx = -1/2 dt - 2*sqrt(5 - x - y) dW", "dy = 0 dt"]
    toy = Toy(equations, {"x": 2, "y": 2}, domain=["x + y < 5"])
    assert_mean(lost(toy, Status.REACHED_EDGE, paths=1000, horizon=1), stats.gamma(0.75).sf(0.5))


def test_noise_that_vanishes_inside_the_domain_gives_the_right_rate():
    toy = Toy("dx = x dt + 2*x dW", {"x": 1}, domain=[])
    assert_mean(toy.final("log(x)/t", paths=256, horizon=200), -1)


def test_a_start_on_a_closed_edge_moves_inside():
    toy = Toy(["dI = -I dt", "dR = I dt"], {"I": 1, "R": 0}, domain=["I > 0", "R >= 0"])
    assert toy.final("R", paths=1, horizon=2) == pytest.approx(1 - math.exp(-2))


@pytest.mark.parametrize("domain", [["x > 0"], ["x^3 + x > 0"]])
def test_a_jump_out_of_the_domain_is_counted(domain):
    laws = {"N": {"rate": 2, "mark": "uniform(-2, 2)"}}
    toy = Toy("dx = z*x dN", {"x": 1}, laws=laws, jumps={"N": "raw"}, domain=domain)
    assert_mean(lost(toy, Status.REACHED_EDGE, paths=4000, horizon=1), 1 - math.exp(-0.5))


def test_an_exhausted_budget_is_counted():
    ensemble = Toy("dx = x*(1 - x) dt + x dW", {"x": 1}).run(paths=5, horizon=100, max_steps=50)
    assert ensemble.failures == {Status.OUT_OF_STEPS: 5}
    assert (ensemble.steps == 50).all()
    assert np.isnan(ensemble.coordinates).all()


def test_undefined_equations_are_counted():
    ensemble = Toy(["dx = -1 dt", "dy = sqrt(x)*y dt"], {"x": 1, "y": 1}, domain=["y > 0"]).run(
        paths=1, horizon=2
    )
    assert ensemble.failures == {Status.UNDEFINED: 1}
    assert ensemble.stopped_at == pytest.approx(1, abs=0.05)


def test_doubly_exponential_growth_is_no_explosion():
    toy = Toy(["dx = x dt", "dy = x*y dt"], {"x": 1, "y": 1})
    assert toy.final("log(log(y))", paths=1, horizon=500) == pytest.approx(500)
    assert toy.run(paths=1, horizon=800).failures == {Status.OVERFLOWED: 1}


def test_watts_response_carries_a_doubly_exponential_extinction():
    """Once the prey is rare its loss rate is 1/(2y), and y decays at the rate 3/2."""
    equations = [
        "dx = (x*(2 - x) - y*(1 - exp(-x/y^2))/2) dt + x dW1",
        "dy = (-y + 3*y*(1 - exp(-x/y^2))) dt + y dW2",
    ]
    toy = Toy(equations, {"x": 1e-6, "y": 1e-2})
    ensemble = toy.run(paths=64, horizon=200, checkpoints=[100])
    assert ensemble.failures == {}
    middle, end = ensemble.values(toy["log(-log(x))"])
    assert_mean((end - middle) / 100, 1.5)


def test_fixed_steps_pass_from_ordinary_to_wide_arithmetic():
    toy = Toy(["dx = x*(-4 - 2*x/(x + y)) dt + x dW", "dy = -5*y dt + y dW"], {"x": 1, "y": 1})
    ensemble = toy.run(paths=40, horizon=1000, step=0.05, checkpoints=[5, 10])
    assert (ensemble.steps == 20_000).all()
    assert abs(ensemble.values(toy["x/y"]) - 1).max() < 1e-9
    assert_mean(ensemble.values(toy["log(x)/t"])[-1], -5.5)


def test_a_ratio_is_still_felt_at_exp_minus_5000():
    """x/y settles at 1, where both fall at the rate 5; each alone would fall at another."""
    toy = Toy(["dx = x*(-4 - 2*x/(x + y)) dt", "dy = y*(-6 + 2*x/(x + y)) dt + y/10^6 dW"], {"x": 3, "y": 1})
    ensemble = toy.run(paths=1, horizon=1100, checkpoints=[1000])
    assert np.diff(ensemble.coordinates[:, :, 0], axis=0)[0] == pytest.approx([-500, -500], rel=1e-5)

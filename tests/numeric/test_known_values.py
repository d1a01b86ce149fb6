"""The papers' own examples, against exact values or an independent simulation."""

from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats
from toy_models import assert_mean

from numeric.ensemble import simulate
from theorems.bundled import find_paper
from theorems.loader import parse_formula

BURN_IN, LENGTH = 50, 1000


def long_run(paper, name, texts, paths=256, **settings):
    """After a burn-in: the slope of each formula log(...) and the time average of any other, on each path."""
    example = paper.examples[name]
    formulas = {text: parse_formula(paper, text).function for text in texts}
    averaged = [formula for text, formula in formulas.items() if not text.startswith("log")]
    settings |= {
        "paths": paths,
        "horizon": BURN_IN + LENGTH,
        "checkpoints": [BURN_IN],
        "integrands": averaged,
    }
    ensemble = simulate(paper.model_for(example), example, **settings)
    assert ensemble.warnings == ()
    totals = {
        text: ensemble.integral(f) if f in averaged else ensemble.values(f) for text, f in formulas.items()
    }
    return {text: np.diff(total, axis=0)[0] / LENGTH for text, total in totals.items()}


@pytest.mark.parametrize("step", [None, 0.01])
@pytest.mark.parametrize(
    ("name", "exact"),
    [
        ("ex-5.1", {"log(x1)": -1 / 8, "log(x2)": -5 / 2}),
        ("ex-5.2", {"x1": 7 / 4, "x1^2": 7 / 2, "log(x2)": -1.948925}),
        ("ex-5.3", {"x1": 7 / 4, "x1^2": 7 / 2, "log(x2)": -2.56405}),
    ],
)
def test_cai_where_the_predator_dies(name, exact, step):
    """The values come from the Gamma law of the prey alone."""
    found = long_run(find_paper("cai"), name, exact, step=step)
    for text, value in exact.items():
        assert_mean(found[text], value)


@pytest.mark.parametrize(
    ("name", "moments"),
    [
        ("ex-5.4", [(0.61851, 11e-5), (0.112937, 13e-6), (0.004215, 16e-6), (0.0005626, 18e-7)]),
        ("ex-5.5", [(0.61909, 12e-5), (0.112844, 15e-6), (0.004424, 18e-6), (0.0005837, 21e-7)]),
    ],
)
def test_cai_where_both_persist(name, moments):
    """Means and variances, with standard errors, from a separate log-Euler program at a step of 0.001."""
    found = long_run(find_paper("cai"), name, ["x1", "x2", "x1^2", "x2^2"])
    spreads = [found[f"{x}^2"] - found[x].mean() * (2 * found[x] - found[x].mean()) for x in ("x1", "x2")]
    for sample, (value, stderr) in zip([found["x1"], found["x2"], *spreads], moments, strict=True):
        assert abs(sample.mean() - value) < 4 * np.hypot(stats.sem(sample), stderr)


@pytest.mark.parametrize("step", [None, 0.02])
def test_the_mean_under_seasons_and_jumps(step):
    paper = find_paper(Path(__file__).parents[2] / "examples" / "seasonal-jumps.toml")
    assert_mean(long_run(paper, "seasons", ["x"], paths=1024, step=step)["x"], 1.501826)


@pytest.mark.parametrize(("name", "noise"), [("fig-1", 20), ("fig-2", 3)])
def test_maos_figures_reach_their_stationary_law_with_no_path_lost(name, noise):
    """From (50, 50) the species stay equal, and follow dx = x(1 + 2x) dt + noise * x^2 dW."""
    paper = find_paper("mao")
    example = paper.examples[name]
    assert list(example.start.values()) == [50, 50]
    ensemble = simulate(paper.model_for(example), example, paths=16_384, horizon=10)
    assert ensemble.failures == {}
    first, second = ensemble.coordinates[-1]
    assert abs(first - second).max() < 1e-6
    y = np.linspace(-8, 12, 20_001)
    density = np.exp(-3 * y - (np.exp(-2 * y) + 4 * np.exp(-y)) / noise**2)
    below = integrate.cumulative_trapezoid(density, y, initial=0)
    assert stats.kstest(first, lambda points: np.interp(points, y, below / below[-1])).pvalue > 1e-4
    assert_mean(first, np.average(y, weights=density))

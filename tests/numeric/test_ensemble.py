"""What a run promises: the same numbers however it is split, streamed statistics, interrupts and limits."""

import _thread
import math
import pickle
import threading
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from toy_models import Toy, assert_mean

from numeric.ensemble import simulate
from numeric.errors import SimulationError
from numeric.kernel.program import kernel_for
from numeric.observations import integrands_of, observe
from numeric.paths import concatenate

LOGISTIC = Toy("dx = x*(a - b*x) dt + sigma*x dW", {"x": 1}, {"a": 1, "b": 0.5, "sigma": 0.3})


def seasonal(growth="1 + sin(t)/2", rate=2, mark="uniform(-0.5, 0.5)"):
    laws = {"N": {"rate": rate, "mark": mark}}
    equation = "dx = x*(a - x) dt + (x^2 + 1/9) dW + z*x dN"
    return Toy(equation, {"x": 1}, {"a": growth}, laws, functions=["a(t)"], jumps={"N": "compensated"})


def contents(ensemble):
    arrays = [ensemble.coordinates, ensemble.status, ensemble.stopped_at, ensemble.steps]
    return [array.tobytes() for array in (*arrays, *ensemble.integrals.values(), *ensemble.maxima.values())]


@pytest.mark.parametrize("step", [None, 0.01])
def test_a_path_depends_on_its_seed_and_number_alone(step):
    toy = seasonal()
    settings = {"horizon": 3, "checkpoints": [0.5, 1], "integrands": ["x"], "maxima": ["x"], "step": step}
    whole = toy.run(paths=1100, **settings)
    assert 0 < whole.failed_paths < 1100
    assert contents(toy.run(paths=1100, jobs=3, **settings)) == contents(whole)
    parts = [toy.run(paths=n, first_path=first, **settings) for first, n in [(0, 1), (1, 36), (37, 1063)]]
    assert contents(concatenate(parts)) == contents(whole)
    other = toy.run(paths=1100, seed=1, **settings)
    assert not np.isin(other.coordinates[0], whole.coordinates[0]).any()


def test_examples_that_differ_in_their_numbers_share_a_kernel():
    seasonal().run(paths=1, horizon=1)
    compiled = kernel_for.cache_info().misses
    for toy in (seasonal("2 + cos(3*t)"), seasonal("sin(t/2 - 1)", 5, "uniform(0, 1)")):
        toy.run(paths=1, horizon=1)
    assert kernel_for.cache_info().misses == compiled


@pytest.mark.parametrize(
    ("growth", "area"),
    [
        ("2 + cos(3*t)", 2 + math.sin(3) / 3),
        ("-sin(t - 1)", 1 - math.cos(1)),
        ("exp(-2*t) + 1/(1 + t)", 0.5 - 0.5 / math.e**2 + math.log(2)),
    ],
)
def test_a_shared_kernel_takes_each_examples_own_numbers(growth, area):
    toy = Toy("dx = a*x dt", {"x": 1}, {"a": growth}, functions=["a(t)"])
    assert toy.final("log(x)", paths=1, horizon=1) == pytest.approx(area)


def test_integrals_and_averages_at_checkpoints():
    toy = Toy("dx = x dt", {"x": 2})
    ensemble = toy.run(paths=1, horizon=2, checkpoints=[1, 0, 1], integrands=["x", "x/x(0) + t"])
    np.testing.assert_array_equal(ensemble.times, [0, 1, 2])
    np.testing.assert_allclose(ensemble.integral(toy["x"])[:, 0], 2 * np.expm1([0, 1, 2]))
    np.testing.assert_allclose(
        ensemble.values(toy["avg[x/x(0) + t]"])[:, 0], [1, math.e - 0.5, 1 + math.expm1(2) / 2]
    )
    with pytest.raises(SimulationError, match="was not kept"):
        ensemble.values(toy["avg[x^2]"])


def test_maxima_see_between_checkpoints_and_start_afresh():
    toy = Toy("dx = cos(t) dt", {"x": 0}, domain=[])
    ensemble = toy.run(paths=1, horizon=6, checkpoints=[0, 4], maxima=["x"], step=0.001)
    np.testing.assert_allclose(ensemble.maximum(toy["x"])[:, 0], [0, 1, math.sin(6)], atol=1e-6)


def test_the_maximum_of_brownian_motion():
    """On a grid of step h it falls short of E|W(1)| by 0.5826 sqrt(h)."""
    toy = Toy("dx = 1 dW", {"x": 0}, domain=[])
    peaks = toy.run(paths=10_000, horizon=1, step=0.001, maxima=["x"]).maximum(toy["x"])[-1]
    assert_mean(peaks, math.sqrt(2 / math.pi) - 0.5826 * math.sqrt(0.001))


def test_observations_have_means_and_standard_errors():
    toy = Toy("dx = x/2 dt + x dW", {"x": 1})  # log x is a Brownian motion
    formulas = [toy[text] for text in ("log(x)/t", "avg[log(x)]", "E[log(x)^2]", "P[x > 2 or x < 1/2]")]
    ensemble = simulate(toy.model, toy.example, paths=10_000, horizon=4, integrands=integrands_of(formulas))
    beyond = 2 * stats.norm.sf(math.log(2) / 2)
    laws = [(0, 1 / 2), (0, math.sqrt(4 / 3)), (4, math.sqrt(32)), (beyond, math.sqrt(beyond * (1 - beyond)))]
    for formula, (mean, spread) in zip(formulas, laws, strict=True):
        found = observe(ensemble, formula)
        assert found.stderr == pytest.approx(spread / 100, rel=0.08)
        assert abs(found.mean - mean) < 4 * found.stderr
    for text in ("lim[x]", "E[x]^2"):
        with pytest.raises(SimulationError, match="be observed"):
            observe(ensemble, toy[text])


def test_an_observation_says_how_many_paths_it_rests_on():
    toy = Toy("dx = 1 dW", {"x": 1})
    ensemble = toy.run(paths=64, horizon=1)
    assert observe(ensemble, toy["x"]).paths == 64 - ensemble.failed_paths < 64
    assert math.isnan(observe(toy.run(paths=4, max_steps=1), toy["x"]).mean)


def test_an_ensemble_survives_pickling():
    ensemble = LOGISTIC.run(paths=4, horizon=1, integrands=["x"])
    formula = LOGISTIC["avg[x] + b*x"]
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(ensemble)).values(formula), ensemble.values(formula)
    )


@pytest.mark.parametrize(
    "toy",
    [
        Toy("dx = x*(100 - x) dt + x/100 dW", {"x": 100}),
        Toy("dx = x*(1 + x) dt + 3*x^2 dW", {"x": 1}),
        Toy("dx = x*sin(500*t) dt", {"x": 1}),
    ],
    ids=["stiff", "spikes", "fast seasons"],
)
def test_a_coarse_fixed_step_is_warned_of(toy):
    assert "too coarse" in toy.run(paths=256, horizon=10, step=0.01).warnings[0]


def test_a_fine_fixed_step_is_not():
    ensemble = LOGISTIC.run(paths=256, horizon=10, step=0.01)
    assert ensemble.warnings == ()
    assert (ensemble.steps == 1000).all()


@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_rises_to_one(jobs):
    shares = []
    LOGISTIC.run(paths=3000, horizon=10, jobs=jobs, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupt_stops_a_run_of_hours_and_its_threads(jobs):
    threads, shares = threading.active_count(), []

    def interrupt(share):
        shares.append(share)
        _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        LOGISTIC.run(paths=4096, horizon=1e6, step=0.002, jobs=jobs, progress=interrupt)
    assert shares[-1] < 1e-3
    assert threading.active_count() == threads


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"paths": 0}, "paths must be a whole number from 1 to 10,000,000, not 0"),
        ({"paths": 10**9}, "paths must be"),
        ({"paths": 2.5}, "paths must be"),
        ({"seed": -1}, "seed must be"),
        ({"jobs": 0}, "jobs must be"),
        ({"horizon": math.nan}, "the horizon must be positive"),
        ({"horizon": math.inf}, "the horizon must be positive"),
        ({"step": 0}, "the step must be a positive number"),
        ({"step": 1e-9}, r"each path would take 1e\+11 steps.*a larger step"),
        ({"step": 1e-6, "paths": 10**6}, r"the run would take 1e\+14 steps"),
        ({"tolerance": 5}, "the tolerance must be between"),
        ({"checkpoints": [200]}, "checkpoints must lie between 0 and the horizon"),
        ({"checkpoints": range(100), "paths": 10**7}, "would keep 1,010,000,000 numbers"),
    ],
)
def test_a_run_past_a_limit_is_refused(settings, message):
    with pytest.raises(SimulationError, match=message):
        LOGISTIC.run(**settings)


def test_an_example_that_cannot_run_is_refused():
    toy = Toy("dx = a*x dW1 + x dW2", {"x": 1}, {"a": 1, "rho": 0}, correlation={"W1, W2": "rho"})
    values = dict(toy.example.values)
    faults = {
        "no start for x": {"start": {}},
        "outside the domain": {"start": {toy["x"]: sp.S.Zero}},
        "no value for a": {"values": {toy["rho"]: sp.S.Zero}},
        "a is not a finite number": {"values": values | {toy["a"]: sp.sqrt(-2)}},
        "not positive semi-definite": {"values": values | {toy["rho"]: sp.Integer(2)}},
    }
    for message, change in faults.items():
        with pytest.raises(SimulationError, match=message):
            simulate(toy.model, replace(toy.example, **change))

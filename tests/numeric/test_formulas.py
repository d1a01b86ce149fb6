"""Formulas in the kernel and on saved paths, at ordinary sizes and far beyond floating point."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from toy_models import Toy

from numeric.constants import number, over_time
from numeric.errors import SimulationError
from numeric.formulas.arithmetic import ARRAYS
from numeric.formulas.evaluator import Evaluator
from numeric.formulas.nodes import stabilised
from numeric.formulas.slopes import slope
from symbolic.conditions import compare

FORMULAS = [
    "x/(x + e*y)",
    "(y/x)*(1 - exp(-e*x/y^m))*y^(m - 1)",
    "log(x + y)",
    "log(sqrt(x^2 + y^2))",
    "log(x^m*y^e)",
    "log(1 + x)/min(x, 1)",
    "max(x, y)/(x + y) + abs(x - y)/x",
    "(sqrt(1 + x) - 1)/min(x, sqrt(x))",
    "(1 - 1/(1 + x))/min(x, 1)",
    "(x/y)^m + (x/y)^(-5/2) + 2^m",
    "1 + zero*x + (x - 2*y)^n/x^3",
    "sin(x/y) + cos(pi*y/x) + sin(min(x, 1))/min(x, 1)",
    "(1 - cos(min(x, 1)))/min(x, 1)^2 + (exp(min(x, 1)) - exp(-min(x, 1)))/min(x, 1)",
]


@pytest.mark.parametrize("level", [0, -5000, 5000])
def test_formulas_keep_their_digits_at_any_size(level):
    toy = Toy(
        ["dx = r*x dt", "dy = r*y dt"],
        {"x": 0.7, "y": 0.5},
        {"r": level, "e": 2, "m": 0.5, "n": 3, "zero": 0},
    )
    ensemble = toy.run(paths=1, horizon=1, step=1, maxima=FORMULAS)
    logs = dict(zip(toy.model.states, ensemble.coordinates[-1, :, 0], strict=True))
    assert logs[toy["x"]] == pytest.approx(level + math.log(0.7))
    for text in FORMULAS:
        if level > 0 and "exp(-e*x" in text:
            continue  # exp(-exp(2500)) is out of the oracle's reach
        with mpmath.workdps(5000):
            oracle = sp.lambdify(list(logs), toy[text].xreplace(toy.example.values), "mpmath")
            expected = float(oracle(*map(mpmath.exp, logs.values())))
        assert ensemble.maximum(toy[text])[-1, 0] == pytest.approx(expected, rel=1e-11), f"kernel: {text}"
        assert ensemble.values(toy[text])[-1, 0] == pytest.approx(expected, rel=1e-11), f"NumPy: {text}"


def test_values_beyond_floating_point_have_logarithms_and_signs():
    toy = Toy(["dx = -5000*x dt", "dy = 5000*y dt"], {"x": 1, "y": 1})
    ensemble = toy.run(paths=1, horizon=1)
    assert ensemble.values(toy["x"]) == 0
    assert ensemble.values(toy["y"]) == math.inf
    assert ensemble.log_values(toy["-x^2*3"]) == pytest.approx(math.log(3) - 10_000)
    assert ensemble.holds(compare(toy["x"], ">", toy["x^2"]))
    assert not ensemble.holds(compare(toy["x"], "<=", 0))


def test_undefined_values_are_nan():
    toy = Toy("dx = 0 dt", {"x": -2}, {"p": 0.5}, domain=[])
    texts = ["log(x)", "sqrt(x)", "x^p", "max(log(x), 1)", "min(1, sqrt(x))"]
    ensemble = toy.run(paths=1, horizon=1, maxima=texts)
    for text in texts:
        assert np.isnan(ensemble.values(toy[text])), text
        assert np.isnan(ensemble.maximum(toy[text])), text


@pytest.mark.parametrize("text", [*FORMULAS, "x^y", "min(x, y, 3) - max(y, 2*x)"])
def test_slopes_match_differences(text):
    toy = Toy(["dx = 0 dt", "dy = 0 dt"], {"x": 1, "y": 1}, {"e": 2, "m": 0.5, "n": 3, "zero": 0})
    formula, x = stabilised(toy[text].xreplace(toy.example.values)), toy["x"]

    def at(f, position):
        with np.errstate(all="ignore"):
            return Evaluator(ARRAYS, {x: np.float64(position), toy["y"]: np.float64(0.5)}).value(f)

    difference = (at(formula, 0.7 + 1e-6) - at(formula, 0.7 - 1e-6)) / 2e-6
    assert at(slope(formula, x), 0.7) == pytest.approx(difference, rel=1e-6, abs=1e-8)


def jumpy(mark):
    return Toy(
        "dx = a*x dt + x*(exp(z) - 1) dN",
        {"x": 3},
        {"a": "1 + sin(t)/2 + cos(3*t)/4"},
        laws={"N": {"rate": 2, "mark": mark}},
        jumps={"N": "raw"},
        functions=["a(t)"],
    )


@pytest.mark.parametrize(
    ("mark", "text", "expected"),
    [
        ("uniform(-1, 0)", "int[log(1 + z), N]", -2),
        ("uniform(-1, 2)", "int[abs(z), N]", 2 * 5 / 6),
        ("normal(1, 2)", "int[exp(z), N]", 2 * math.exp(3)),
        ("exponential(4)", "int[exp(3*z), N]", 8),
        ("exponential(4)", "int[exp(5*z), N]", math.inf),
        (0.5, "int[z^2, N] + x(0)", 3.5),
        (0.5, "sup[3*sin(t) + 4*cos(t)] - inf[t/(1 + t^2)]", 5),
        (0.5, "sup[t/(1 + t^2)] + inf[1/(1 + t)]", 0.5),
        ("uniform(0, 1)", "sup[int[z*sin(t), N]]", 1),
    ],
)
def test_constants(mark, text, expected):
    toy = jumpy(mark)
    assert number(toy[text], toy.model, toy.example) == pytest.approx(expected, rel=1e-6)


def test_functions_of_time_have_values_but_are_not_constants():
    toy, times = jumpy(0.5), np.array([0.0, 2.0])
    expected = 1 + np.sin(times) / 2 + np.cos(3 * times) / 4
    np.testing.assert_allclose(over_time(toy["a"], toy.model, toy.example, times), expected)
    ensemble = toy.run(paths=1, horizon=2, checkpoints=[0])
    np.testing.assert_allclose(ensemble.values(toy["a"])[:, 0], expected)
    with pytest.raises(SimulationError, match="t has no value"):
        number(toy["a"], toy.model, toy.example)

"""The kernel's own exp, log and sin against Arb, and its random numbers against their laws."""

import math

import numpy as np
import pytest
from flint import arb, ctx
from scipy import stats

from numeric.formulas.wide import WideArithmetic
from numeric.kernel.draws import Draws
from numeric.kernel.elementary import VectorArithmetic
from numeric.kernel.machine import CPU_VARIABLE, Routine, module_of, processor
from numeric.kernel.vectors import DOUBLE, WORD


@pytest.fixture(params=["host", "baseline"], autouse=True)
def cpu(request, monkeypatch):
    monkeypatch.setenv(CPU_VARIABLE, request.param)


def through_kernel(function, *columns):
    """function(ops, *vectors) -> list of vectors, compiled and applied to arrays of doubles or words."""
    lanes, count = 16, len(columns[0])
    state = np.zeros((8, -(-count // lanes) * lanes))
    for row, column in zip(state, columns, strict=False):
        row[:count] = column.view(np.float64)

    def write(code, array, paths, data, iterations):
        with code.each_group(paths) as first:
            rows = [code.builder.add(first, code.builder.mul(paths, WORD(k))) for k in range(len(state))]
            kinds = [WORD if column.dtype == np.uint64 else DOUBLE for column in columns]
            inputs = [code.load(array, row, kind) for row, kind in zip(rows, kinds, strict=False)]
            for row, output in zip(rows, function(VectorArithmetic(code), *inputs), strict=False):
                code.store(array, row, output)

    routine = Routine(module_of(write, lanes), processor())
    routine.run(state.ctypes.data, state.shape[1], None, 0)
    return state[:, :count]


def applied(name, points):
    def function(ops, x):
        wide = WideArithmetic(ops)
        return [wide.narrow(wide.exp(x), saturate=False) if name == "exp" else getattr(ops, name)(x)]

    return through_kernel(function, np.array(points, dtype=float))[0]


RANDOM = np.random.default_rng(0)
TINY = np.concatenate([np.geomspace(1e-300, 0.99, 300), -np.geomspace(1e-300, 0.99, 300)])
POINTS = {
    "exp": [*RANDOM.uniform(-707, 709, 1500), *TINY],
    "log": [*np.exp(RANDOM.uniform(-744, 709, 1000)), *RANDOM.uniform(0.5, 2, 1000), 1 + 2e-16, 5e-324],
    "expm1": [*RANDOM.uniform(-60, 709, 500), *RANDOM.uniform(-1, 1, 1000), *TINY],
    "log1p": [*np.geomspace(1, 1e300, 300), *RANDOM.uniform(-1, 1, 1000), *TINY],
    "sin": [*RANDOM.uniform(-10, 10, 1000), *RANDOM.uniform(-1e6, 1e6, 1000), *TINY, math.pi],
    "cos": [*RANDOM.uniform(-10, 10, 1000), *RANDOM.uniform(-1e6, 1e6, 1000), *TINY, math.pi / 2],
}


@pytest.mark.parametrize("name", POINTS)
def test_relative_error_is_a_few_roundings(name):
    with ctx.workprec(200):
        pairs = zip(POINTS[name], applied(name, POINTS[name]), strict=True)
        errors = [
            float(abs(arb(float(value)) / getattr(arb(float(x)), name)() - 1).upper()) for x, value in pairs
        ]
    assert np.max(errors) < 1e-15


@pytest.mark.parametrize("name", ["exp", "log", "expm1", "log1p"])
def test_special_values_follow_ieee(name):
    points = [0.0, 1.0, -1.0, -2.0, 800.0, -800.0, 1e300, -1e300, math.inf, -math.inf, math.nan]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(applied(name, points), getattr(np, name)(points), rtol=1e-15)


def test_exp_keeps_its_digits_far_below_underflow():
    points = np.array([-5000.0, -123456.789, 5000.5])
    mantissas, exponents = through_kernel(lambda ops, x: ops.split_exp(x), points)[:2]
    with ctx.workprec(200):
        for x, m, k in zip(points.tolist(), mantissas.tolist(), exponents.tolist(), strict=True):
            assert abs(arb(m) * arb(2) ** int(k) / arb(x).exp() - 1) < 1e-15


def test_generator_is_xoshiro256_plus_plus():
    def words(ops, *state):
        draws = Draws(state)
        return [draws.word() for _ in range(4)]

    found = through_kernel(words, *(np.array([k], dtype=np.uint64) for k in (1, 2, 3, 4)))[:4, 0]
    # The published first outputs from the state (1, 2, 3, 4).
    assert found.view(np.uint64).tolist() == [41943041, 58720359, 3588806011781223, 3591011842654386]


def test_normal_draws_are_box_and_mullers_to_single_precision():
    def pair(ops, *state):
        first, second = Draws(state), Draws(state)
        return [first.word(), second.normal(), second.normal()]

    words, y, x = through_kernel(pair, *np.random.Philox(2).random_raw((4, 50_000)))[:3]
    words = words.view(np.uint64)
    energy = -2 * np.log1p(-((words >> np.uint64(12)) / 2.0**52))
    angle = np.pi * (words % np.uint64(2**23) / 2.0**23 - 0.5)
    side = np.where(words & np.uint64(2**23), -1, 1)
    np.testing.assert_allclose(x * x + y * y, energy, rtol=1e-6, atol=2e-7)
    np.testing.assert_allclose([x, y] / np.hypot(x, y), [side * np.cos(angle), np.sin(angle)], atol=5e-7)
    assert abs(np.mean(x * x + y * y) / energy.mean() - 1) < 2e-7


def test_draws_have_their_laws_and_are_independent():
    def some(ops, *state):
        draws = Draws(state)
        normals = [draws.normal() for _ in range(4)]
        return [*normals, draws.uniform(), draws.exponential()]

    count = 200_000
    found = through_kernel(some, *np.random.Philox(1).random_raw((4, count)))[:6]
    for sample, law in zip(found, ["norm"] * 4 + ["uniform", "expon"], strict=True):
        assert stats.kstest(sample, law).pvalue > 1e-4
    for power in (1, 2):
        assert abs(np.corrcoef(found**power) - np.eye(6)).max() < 4.5 / math.sqrt(count)
    expected = 4 * count * 2 * stats.norm.sf(3.5)
    assert abs(np.count_nonzero(abs(found[:4]) > 3.5) - expected) < 4 * math.sqrt(expected)

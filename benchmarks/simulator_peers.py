"""Workload W written by hand for NumPy, numba and diffrax, each as fast as we could make it.

All use the kernel's scheme, Euler's in log coordinates, and its economy of two normal draws for the four
noises. Each returns a function that runs the workload and gives the time averages, [species, path].
"""

import math
import os
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

Workload = Callable[[], NDArray[np.float64]]

PATHS, STEPS, STEP = 1024, 10_000, 0.01
VALUES = {"a": 1, "b": 0.5, "beta": 2.5, "s": 16, "h": 10, "c": 2, "f": 3}
VALUES |= {"sigma1": 0.01, "sigma2": 0.02, "r1": 0.5, "r2": 0.95, "rho13": -0.8, "rho24": -0.95}
START = (0.7, 0.15)

A, B, BETA, S, H, C, F, SIGMA1, SIGMA2, R1, R2, RHO13, RHO24 = map(float, VALUES.values())


def coefficients(prey: Any, predator: Any) -> tuple[Any, Any, Any, Any]:
    """The drifts of the two logarithms, and their variances."""
    share = 1 / (BETA + predator)
    u, v = predator * share, prey * share
    first = SIGMA1**2 + u * (R1**2 * u - 2 * RHO13 * SIGMA1 * R1)
    second = SIGMA2**2 + v * (R2**2 * v - 2 * RHO24 * SIGMA2 * R2)
    return A - B * prey - S * u - first / 2, H * v - C - F * predator - second / 2, first, second


def with_numpy() -> Workload:
    def run() -> NDArray[np.float64]:
        random = np.random.Generator(np.random.SFC64(1))
        y, total = np.log(START)[:, None].repeat(PATHS, axis=1), np.zeros((2, PATHS))
        for _ in range(STEPS):
            x, draws = np.exp(y), random.standard_normal((2, PATHS))
            total += x
            drift1, drift2, variance1, variance2 = coefficients(x[0], x[1])
            y[0] += drift1 * STEP + np.sqrt(variance1 * STEP) * draws[0]
            y[1] += drift2 * STEP + np.sqrt(variance2 * STEP) * draws[1]
        return total / STEPS

    return run


def with_numba() -> Workload:
    """A path at a time, as such loops are written: fast math, no division checks, the fastest generator."""
    compiled = import_module("numba").njit(fastmath=True, error_model="numpy")
    rates = compiled(coefficients)

    def loop(random: np.random.Generator) -> NDArray[np.float64]:
        averages = np.empty((2, PATHS))
        for p in range(PATHS):
            y1, y2, total1, total2 = math.log(START[0]), math.log(START[1]), 0.0, 0.0
            for _ in range(STEPS):
                prey, predator = math.exp(y1), math.exp(y2)
                drift1, drift2, variance1, variance2 = rates(prey, predator)
                y1 += drift1 * STEP + math.sqrt(variance1 * STEP) * random.standard_normal()
                y2 += drift2 * STEP + math.sqrt(variance2 * STEP) * random.standard_normal()
                total1, total2 = total1 + prey, total2 + predator
            averages[0, p], averages[1, p] = total1 / STEPS, total2 / STEPS
        return averages

    fast = compiled(loop)
    return lambda: np.asarray(fast(np.random.Generator(np.random.SFC64(4))))


def with_numba_across_paths() -> Workload:
    """The loops turned inside out and split, so that the arithmetic runs on vectors of paths."""
    compiled = import_module("numba").njit(fastmath=True, error_model="numpy")
    rates = compiled(coefficients)

    def loop(random: np.random.Generator) -> NDArray[np.float64]:
        y1, y2 = np.full(PATHS, math.log(START[0])), np.full(PATHS, math.log(START[1]))
        x, draws, total = np.empty((2, PATHS)), np.empty((2, PATHS)), np.zeros((2, PATHS))
        for _ in range(STEPS):
            for p in range(PATHS):
                x[0, p], x[1, p] = math.exp(y1[p]), math.exp(y2[p])
                draws[0, p], draws[1, p] = random.standard_normal(), random.standard_normal()
            for p in range(PATHS):  # free of calls, so that it is vectorised
                drift1, drift2, variance1, variance2 = rates(x[0, p], x[1, p])
                y1[p] += drift1 * STEP + math.sqrt(variance1 * STEP) * draws[0, p]
                y2[p] += drift2 * STEP + math.sqrt(variance2 * STEP) * draws[1, p]
            total += x
        return total / STEPS

    fast = compiled(loop)
    return lambda: np.asarray(fast(np.random.Generator(np.random.SFC64(2))))


def with_diffrax() -> Workload:
    os.environ["XLA_FLAGS"] = "--xla_cpu_prefer_vector_width=512 --xla_cpu_multi_thread_eigen=false"
    diffrax, jax, jnp = map(import_module, ("diffrax", "jax", "jax.numpy"))
    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_platforms", "cpu")

    def drift(t: Any, y: Any, _: Any) -> Any:
        prey, predator = jnp.exp(y[0]), jnp.exp(y[1])
        return (*coefficients(prey, predator)[:2], prey, predator)

    class DiagonalNoise(diffrax.AbstractTerm):  # type: ignore[misc, name-defined]
        """All paths in one solve, without the matrix that ControlTerm would build."""

        brownian: Any

        def vf(self, t: Any, y: Any, args: Any) -> Any:
            return coefficients(jnp.exp(y[0]), jnp.exp(y[1]))[2:]

        def contr(self, t0: Any, t1: Any, **options: Any) -> Any:
            return self.brownian.evaluate(t0, t1, **options)

        def prod(self, variances: Any, dw: Any) -> Any:
            none = jnp.zeros(PATHS)
            return jnp.sqrt(variances[0]) * dw[0], jnp.sqrt(variances[1]) * dw[1], none, none

    def solve(key: Any) -> Any:
        noise = DiagonalNoise(diffrax.UnsafeBrownianPath((2, PATHS), key))
        solution = diffrax.diffeqsolve(
            diffrax.MultiTerm(diffrax.ODETerm(drift), noise),
            diffrax.Euler(),
            t0=0.0,
            t1=STEPS * STEP,
            dt0=STEP,
            y0=tuple(jnp.full(PATHS, value) for value in (*np.log(START), 0.0, 0.0)),
            adjoint=diffrax.ForwardMode(),
            max_steps=STEPS + 2,
        )
        return jnp.concatenate(solution.ys[2:]) / (STEPS * STEP)

    fast = jax.jit(solve)
    return lambda: np.asarray(fast(jax.random.key(3)))


PEERS = {
    "numba, vectorised across paths": with_numba_across_paths,
    "numba, path by path": with_numba,
    "NumPy": with_numpy,
    "diffrax, one batched solve": with_diffrax,
}

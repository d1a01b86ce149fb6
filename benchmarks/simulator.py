"""The kernel beside NumPy, numba and diffrax on workload W; then its scaling and its time to compile.

Run `python benchmarks/simulator.py` with the `bench` extra installed. It prints the tables of
docs/simulation.md, and exits with status 1 if the answers differ.
"""

import multiprocessing
import os
import platform
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from simulator_peers import PATHS, PEERS, START, STEP, STEPS, VALUES, Workload

from numeric.ensemble import simulate
from numeric.kernel.machine import CPU_VARIABLE, processor
from numeric.paths import Ensemble
from theorems.bundled import bundled_ids, find_paper
from theorems.loader import parse_paper
from theorems.paper import Paper

HORIZON, ROUNDS = STEPS * STEP, 5

WORKLOAD = f"""
format = 1
title = "Workload W: the foraging arena of Cai, Cai and Mao, Example 5.4"
[model]
states = ["x1", "x2"]
parameters = {list(VALUES)}
noises = ["B1", "B2", "B3", "B4"]
correlation = {{ "B1, B3" = "rho13", "B2, B4" = "rho24" }}
equations = [
  "dx1 = x1*(a - b*x1 - s*x2/(beta + x2)) dt + sigma1*x1 dB1 - r1*x1*x2/(beta + x2) dB3",
  "dx2 = x2*(h*x1/(beta + x2) - c - f*x2) dt - sigma2*x2 dB2 + r2*x1*x2/(beta + x2) dB4",
]
[example.w]
values = {{ {", ".join(f"{name} = {value}" for name, value in VALUES.items())} }}
start = {{ x1 = {START[0]}, x2 = {START[1]} }}
"""

COMMUNITY = """
format = 1
title = "Competitors that all interact"
[model]
sizes = { n = [SPECIES] }
indices = { i = "1..n", j = "1..n" }
states = ["x_i"]
parameters = ["b_i", "a_ij", "sigma_i"]
noises = ["W_i"]
equations = ["dx_i = x_i*(b_i - x_i - sum[a_ij*x_j, j]) dt + sigma_i*x_i dW_i"]
[example.even]
sizes = { n = SPECIES }
values = { b_i = 1, a_ij = 0.1, sigma_i = 0.2 }
start = { x_i = 0.5 }
"""


def community(species: int) -> Paper:
    return parse_paper(COMMUNITY.replace("SPECIES", str(species)))


def run(paper: Paper, **changes: Any) -> Ensemble:
    """The paper's first example, with the time average of every state."""
    example = next(iter(paper.examples.values()))
    model = paper.model_for(example)
    settings: dict[str, Any] = {"paths": PATHS, "horizon": HORIZON, "step": STEP} | changes
    return simulate(model, example, integrands=model.states, **settings)


def kernel_on(cpu: str, **changes: Any) -> Workload:
    paper = parse_paper(WORKLOAD)

    def averages() -> Any:
        os.environ[CPU_VARIABLE] = cpu
        return np.array([total[-1] for total in run(paper, **changes).integrals.values()]) / HORIZON

    return averages


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    work()
    return clock() - start


def fastest(works: list[Callable[[], Any]], clock: Callable[[], float] = time.process_time) -> list[float]:
    """The best time of each. They take turns, so that a busy spell falls on all alike."""
    return list(np.min([[seconds(work, clock) for work in works] for _ in range(ROUNDS)], axis=0))


def table(heads: list[str], rows: Iterable[list[str]]) -> None:
    for row in [heads, ["---", *["---:"] * (len(heads) - 1)], *rows]:
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def compare_with_peers() -> bool:
    """Whether every mean is within 4 standard errors of a larger run's, and every spread within 10%."""
    works = {"itocheck": kernel_on("host")}
    if processor().doubles_per_register == 8:
        works["itocheck, held to AVX2"] = kernel_on("avx2")
    works |= {name: make() for name, make in PEERS.items()}
    answers = [work() for work in works.values()]
    times = fastest(list(works.values()))
    truth = kernel_on("host", paths=32 * PATHS, seed=1)()
    spread, rows, agree = truth.std(axis=1), [], True
    for name, answer, elapsed in zip(works, answers, times, strict=True):
        errors = abs(answer.mean(axis=1) - truth.mean(axis=1)) / (spread * np.sqrt((1 + 1 / 32) / PATHS))
        agree &= bool((errors < 4).all() and np.allclose(answer.std(axis=1), spread, rtol=0.1, atol=0))
        speed = [f"{elapsed / PATHS / STEPS * 1e9:.1f}", f"{elapsed / times[0]:.1f}"]
        rows.append([name, *speed, *(f"{mean:.5f}" for mean in answer.mean(axis=1)), f"{errors.max():.1f}"])
    table(["one core", "ns per step", "time ratio", "avg x1", "avg x2", "standard errors off"], rows)
    return agree


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def show_scaling() -> None:
    paper = parse_paper(WORKLOAD)
    works = {
        "W": partial(run, paper),
        "W, adaptive steps": partial(run, paper, step=None),
        "W, 10 times the paths": partial(run, paper, paths=10 * PATHS),
        "W, 10 times the horizon": partial(run, paper, horizon=10 * HORIZON),
        "2 competitors": partial(run, community(2)),
        "20 competitors": partial(run, community(20)),
    }
    rows = zip(works.items(), fastest(list(works.values())), strict=True)
    table(["run", "seconds", "peak MB"], ([n, f"{t:.3f}", f"{peak_megabytes(w):.2f}"] for (n, w), t in rows))
    one, two = fastest(
        [partial(run, paper, paths=10 * PATHS, jobs=jobs) for jobs in (1, 2)], time.perf_counter
    )
    table(
        ["W, 10 times the paths", "wall seconds", "speed-up"],
        [["1 job", f"{one:.3f}", "1.00"], ["2 jobs", f"{two:.3f}", f"{one / two:.2f}"]],
    )


def first_run_seconds(name: str, step: float | None) -> float:
    """In a fresh process: the symbolic work, the code and LLVM, without imports or reading the file."""
    own = {"W": partial(parse_paper, WORKLOAD), "20 competitors": partial(community, 20)}
    paper = own[name]() if name in own else find_paper(name)
    return seconds(partial(run, paper, paths=1, horizon=1e-6, step=step))


def show_compilation() -> None:
    names = ["W", *bundled_ids(), "20 competitors"]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        times = [pool.starmap(first_run_seconds, [(name, None), (name, STEP)], chunksize=1) for name in names]
    rows = ([name, *(f"{t:.2f}" for t in pair)] for name, pair in zip(names, times, strict=True))
    table(["seconds to compile", "adaptive", "fixed step"], rows)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    name = next(
        (line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine()
    )
    packages = ", ".join(f"{p} {version(p)}" for p in ("llvmlite", "numpy", "numba", "diffrax"))
    width = 64 * processor().doubles_per_register
    software = f"Python {platform.python_version()}, {packages}"
    return f"{name}, {os.cpu_count()} cores, {width}-bit vectors; {software}.\n"


def main() -> int:
    print(hardware())
    show_scaling()
    show_compilation()
    if hasattr(os, "sched_setaffinity"):  # else XLA spreads over the cores, and pays for its threads
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    if compare_with_peers():
        return 0
    print("The answers differ.", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())

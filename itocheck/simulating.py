"""Simulate an example, observe its paths and save them."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from itocheck import defaults
from itocheck.documents import dumps
from itocheck.files import OutputError, ensure_writable, replacing
from itocheck.limits import require_positive, require_whole, validate
from itocheck.workers.cluster import Cluster
from itocheck.workers.jobs import Job
from itocheck.workers.pool import available_cores
from numeric.ensemble import simulate
from numeric.observations import integrands_of, observe
from numeric.paths import Ensemble, Status, concatenate
from numeric.settings import MAX_PATHS
from symbolic.errors import ItocheckError
from symbolic.generator import apply_operators
from symbolic.model import Example, Model
from symbolic.operators import Average

DATA_SUFFIXES, PLOT_SUFFIXES = (".csv", ".npz"), (".png", ".pdf")
MAX_POINTS = 100_000
_BATCHES, _MIN_BATCH = 256, 256


@dataclass(frozen=True)
class SimulateOptions:
    paths: int = defaults.PATHS
    horizon: float = defaults.HORIZON
    seed: int = defaults.SEED
    step: float | None = None
    points: int | None = None  # the evenly spaced times, from 0 to the horizon, at which paths are kept
    jobs: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class Observation:
    """The mean of a formula at the horizon, over the paths that got there."""

    formula: str
    mean: float
    stderr: float


@dataclass(frozen=True, repr=False, eq=False)
class Paths:
    """Simulated paths of one example."""

    observations: tuple[Observation, ...]
    _model: Model
    _ensemble: Ensemble
    _example: str
    _options: SimulateOptions

    @property
    def paths(self) -> int:
        return len(self._ensemble.status)

    @property
    def failed_paths(self) -> int:
        return int(self._ensemble.failed_paths)

    @property
    def failures(self) -> dict[str, int]:
        """How many paths were lost to each cause."""
        return {cause.name.lower(): int(count) for cause, count in self._ensemble.failures.items()}

    @property
    def steps(self) -> int:
        return int(self._ensemble.steps.sum())

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._ensemble.warnings)

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(state.name for state in self._model.states)

    @property
    def times(self) -> NDArray[np.float64]:
        return self._ensemble.times

    @property
    def values(self) -> NDArray[np.float64]:
        """Indexed by path, time and state. A path is NaN from its failure on."""
        return np.stack([self._ensemble.values(state).T for state in self._model.states], axis=-1)

    def to_json(self) -> str:
        options = self._options
        return dumps(
            {
                "paths": self.paths,
                "failed_paths": self.failed_paths,
                "steps": self.steps,
                "observations": [vars(observation) for observation in self.observations],
                "failures": self.failures,
                "warnings": self.warnings,
                "example": self._example,
                "horizon": options.horizon,
                "step": options.step,
                "seed": options.seed,
            }
        )

    def save(self, path: str | Path, *, force: bool = False) -> None:
        """Write the paths as CSV or NPZ, as the suffix says."""
        suffix = ensure_output(Path(path), DATA_SUFFIXES, force=force)
        with replacing(Path(path), force=force) as draft:
            (self._write_csv if suffix == ".csv" else self._write_npz)(draft)

    def plot(self, path: str | Path, *, force: bool = False) -> None:
        """Draw the paths as PNG or PDF, as the suffix says."""
        from itocheck.plots.canvas import DPI
        from itocheck.plots.paths import paths_figure

        if len(self.times) < 2:
            raise ItocheckError(
                "only the ends of these paths were kept; simulate with points=501 to plot them"
            )
        ensure_output(Path(path), PLOT_SUFFIXES, force=force)
        with replacing(Path(path), force=force) as draft:
            paths_figure(self._ensemble, self._model.states).savefig(draft, dpi=DPI)

    def _write_csv(self, path: Path) -> None:
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["path", "t", *self.states])
            times = self.times.tolist()
            for number, values in enumerate(self.values):
                writer.writerows(
                    [number, time, *row] for time, row in zip(times, values.tolist(), strict=True)
                )

    def _write_npz(self, path: Path) -> None:
        logs = np.stack([self._ensemble.log_values(state).T for state in self._model.states], axis=-1)
        status = [Status(code).name.lower() for code in self._ensemble.status]
        with path.open("wb") as file:
            np.savez(file, states=self.states, times=self.times, values=self.values, logs=logs, status=status)

    def __repr__(self) -> str:
        lines = [f"{o.formula} = {o.mean:.6g} +- {o.stderr:.2g}" for o in self.observations]
        return "\n".join([f"{self.paths} paths of {self._example}, {self.failed_paths} failed", *lines])


def ensure_output(path: Path, suffixes: tuple[str, ...], *, force: bool) -> str:
    if path.suffix.lower() not in suffixes:
        raise OutputError(f"cannot write {path}: its name must end in {' or '.join(suffixes)}")
    ensure_writable(path, force=force)
    return path.suffix.lower()


def usual_observations(model: Model) -> list[tuple[str, sp.Expr]]:
    return [(x.name, x) for x in model.states] + [(f"avg[{x.name}]", Average(x)) for x in model.states]


def simulate_example(
    model: Model,
    example: Example,
    formulas: Sequence[tuple[str, sp.Expr]],
    options: SimulateOptions,
    progress: Callable[[float], None] | None = None,
) -> Paths:
    """`formulas` are what to observe, each after the text that named it."""
    validate(seed=options.seed, jobs=options.jobs)
    require_whole("paths", options.paths, 1, MAX_PATHS)
    require_positive("horizon", options.horizon)
    worked = [(text, apply_operators(model, formula)) for text, formula in formulas]
    arguments: dict[str, Any] = {
        "example": example,
        "horizon": options.horizon,
        "seed": options.seed,
        "step": options.step,
        "integrands": integrands_of(formula for _, formula in worked),
    }
    if options.points is not None:
        require_whole("points", options.points, 2, MAX_POINTS)
        arguments["checkpoints"] = np.linspace(0, options.horizon, options.points).tolist()
    if options.scheduler is None:
        jobs = options.jobs or available_cores()
        ensemble = simulate(model, paths=options.paths, jobs=jobs, progress=progress, **arguments)
    else:
        ensemble = _on_cluster(options.scheduler, model, options.paths, arguments, progress)
    observed = [(text, observe(ensemble, formula)) for text, formula in worked]
    observations = tuple(Observation(text, float(o.mean), float(o.stderr)) for text, o in observed)
    return Paths(observations, model, ensemble, example.name, options)


def _on_cluster(
    address: str,
    model: Model,
    paths: int,
    arguments: dict[str, Any],
    progress: Callable[[float], None] | None,
) -> Ensemble:
    """A path depends only on the seed and its own number, so batches join into the ensemble of one run."""
    size = max(_MIN_BATCH, -(-paths // _BATCHES))
    jobs = [
        Job(
            "numeric.ensemble:simulate",
            model,
            {**arguments, "first_path": first, "paths": min(size, paths - first)},
        )
        for first in range(0, paths, size)
    ]
    batches = {}
    with Cluster(address) as cluster:
        for ending in cluster.run(jobs):
            batches[ending.job] = ending.result()
            if progress:
                progress(len(batches) / len(jobs))
    return concatenate([batches[job] for job in jobs])

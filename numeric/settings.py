"""What a run is asked to do, and the limits past which it is refused."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from numeric.errors import SimulationError
from numeric.marks import Floats

MAX_PATHS = 10**7
MAX_STEPS = 10**9  # of one path
MAX_TOTAL_STEPS = 10**13
MAX_STORED = 25 * 10**7  # numbers kept at checkpoints: 2 GB
MAX_JOBS = 1024
MAX_HORIZON = 1e12
TOLERANCES = (1e-12, 0.25)


@dataclass(frozen=True)
class Settings:
    paths: int
    horizon: float
    seed: int
    step: float | None
    tolerance: float
    jobs: int
    first_path: int
    max_steps: int | None

    def __post_init__(self) -> None:
        _whole("paths", self.paths, 1, MAX_PATHS)
        _whole("seed", self.seed, 0, 2**128 - 1)
        _whole("jobs", self.jobs, 1, MAX_JOBS)
        _whole("first_path", self.first_path, 0, 2**62)
        if self.max_steps is not None:
            _whole("max_steps", self.max_steps, 1, MAX_STEPS)
        if not 0 < self.horizon <= MAX_HORIZON:
            raise SimulationError(
                f"the horizon must be positive and at most {MAX_HORIZON:g}, not {self.horizon}"
            )
        if self.step is not None and not 0 < self.step < math.inf:
            raise SimulationError(f"the step must be a positive number, not {self.step}")
        if not TOLERANCES[0] <= self.tolerance <= TOLERANCES[1]:
            low, high = TOLERANCES
            raise SimulationError(f"the tolerance must be between {low:g} and {high:g}, not {self.tolerance}")

    @property
    def largest_step(self) -> float:
        """At the default tolerance, this alone makes an adaptive run take from 100 to 100,000 steps."""
        unit = min(self.horizon / 10, max(1.0, self.horizon / 10_000))
        return self.step or math.sqrt(self.tolerance) * unit

    def times(self, checkpoints: Iterable[float]) -> Floats:
        times = np.unique(np.array([*checkpoints, self.horizon], dtype=float))
        if not (times[0] >= 0 and times[-1] <= self.horizon * (1 + 1e-12)):
            raise SimulationError(f"checkpoints must lie between 0 and the horizon, {self.horizon:g}")
        return np.unique(np.minimum(times, self.horizon))

    def budget(self, checkpoints: int, recorded: int, jump_rate: float) -> int:
        """The steps that one path may take. A run that is bound to pass a limit is refused here."""
        least = self.horizon / self.largest_step + self.horizon * jump_rate + checkpoints
        remedy = "a larger step" if self.step else "a larger tolerance"
        remedy = "rarer jumps" if jump_rate * self.largest_step > 1 else remedy
        if least > MAX_STEPS:
            raise SimulationError(
                f"each path would take {least:.3g} steps, and the limit is {MAX_STEPS:,}: "
                f"use a shorter horizon or {remedy}"
            )
        if least * self.paths > MAX_TOTAL_STEPS:
            raise SimulationError(
                f"the run would take {least * self.paths:.3g} steps, and the limit is {MAX_TOTAL_STEPS:.0e}: "
                f"use fewer paths, a shorter horizon or {remedy}"
            )
        if (stored := checkpoints * recorded * self.paths) > MAX_STORED:
            raise SimulationError(
                f"the run would keep {stored:,} numbers, and the limit is {MAX_STORED:,}: "
                "use fewer paths or fewer saved times"
            )
        return self.max_steps or int(min(10**6 + 1000 * least, 2 * MAX_STEPS))


def _whole(name: str, value: int, low: int, high: int) -> None:
    if not (isinstance(value, Integral) and low <= value <= high):
        top = f"{high:,}" if high < 10**12 else f"about {high:.1e}"
        raise SimulationError(f"{name} must be a whole number from {low} to {top}, not {value}")

"""What one run says about one statement."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import sympy as sp

from numeric.statistics.fates import Group
from numeric.statistics.intervals import Estimate
from numeric.statistics.schedule import Floats
from symbolic.errors import ItocheckError
from theorems.trials.runs import Run, Shape

Running = tuple[tuple[float, float, float, float], ...]

FEWEST_FAILURES = 4  # paths
RESOLUTION = 0.25  # to agree, a test must rule out that its bound is missed by this share


class Untestable(ItocheckError):
    """No test fits the statement. The message completes "The simulation is inconclusive: ..."."""


class Stand(IntEnum):
    """From best to worst."""

    HOLDS = 0
    UNCLEAR = 1
    DOUBTED = 2  # it seems to fail, but the run cannot be trusted on that
    FAILS = 3


@dataclass(frozen=True, eq=False)
class Reading:
    stand: Stand
    reason: str  # a clause, without a capital or a full stop
    suspect: bool = False  # near enough to failing to deserve a second run
    group: Group | None = None  # the paths whose long run the failure rests on
    quantity: sp.Expr | None = None
    estimate: Estimate | None = None
    bound: float | None = None
    running: Running = ()


class Test(ABC):
    """A way to read a statement off a run."""

    shape: Shape = Shape.LONG
    integrands: tuple[sp.Expr, ...] = ()
    maxima: tuple[sp.Expr, ...] = ()

    @abstractmethod
    def read(self, run: Run, coarse: Run | None) -> Reading:
        """`coarse` is the first run, when this is the second: their difference measures the bias."""


def worst(readings: list[Reading]) -> Reading:
    return max(readings, key=lambda reading: (reading.stand, reading.suspect))


def doubted(reading: Reading, doubt: str) -> Reading:
    if reading.stand is not Stand.FAILS:
        return reading
    return replace(reading, stand=Stand.DOUBTED, reason=f"{reading.reason}, but {doubt}")


def running_rows(times: Floats, value: Floats, low: Floats, high: Floats) -> Running:
    """Every third time after 0, as far as the numbers are finite."""
    rows = np.column_stack([times, value, low, high])[1::3]
    return tuple((t, v, lo, hi) for t, v, lo, hi in rows[np.isfinite(rows).all(axis=1)].tolist())


def shown(value: float) -> str:
    return f"{value + 0.0:.4g}".replace("inf", "infinity")

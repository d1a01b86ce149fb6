"""The times at which a run is recorded: windows that grow fourfold, each cut into blocks."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

GROWTH = 4
BLOCKS = 24
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Schedule:
    """Window 0 is [T/4, T], window 1 is [T/16, T/4], and so on. All before window 0 is burn-in."""

    horizon: float
    windows: int = 6

    @cached_property
    def times(self) -> Floats:
        """0, then the edges of the blocks. They are uneven, so that no period can hide between them."""
        steps = np.arange(1, BLOCKS + 1)
        shares = (steps + 0.6 * (steps**2 * _GOLDEN % 1 - 0.5) * (steps < BLOCKS)) / BLOCKS
        openings = self.horizon / GROWTH ** np.arange(self.windows, 0, -1.0)
        edges = openings[:, None] * (1 + (GROWTH - 1) * shares)
        return np.concatenate([[0, openings[0]], edges.ravel()])

    def edges(self, window: int) -> slice:
        """The rows from the opening of a window to its close."""
        close = 1 + (self.windows - window) * BLOCKS
        return slice(close - BLOCKS, close + 1)

    def blocks(self, window: int) -> slice:
        """The rows at which the blocks of a window end."""
        edges = self.edges(window)
        return slice(edges.start + 1, edges.stop)

    def shortened(self) -> "Schedule":
        """The same times, without the last window."""
        return Schedule(self.horizon / GROWTH, self.windows - 1)

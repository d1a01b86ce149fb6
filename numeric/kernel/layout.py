"""What a kernel and its driver share: the rows of a path's state, and the order of the data."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from numeric.system import System

GENERATOR = ("word0", "word1", "word2", "word3")  # these rows hold 64-bit words, and all others doubles
CONTROLS = ("end", "largest_step", "root_tolerance", "budget")  # the system's constants follow


class Phase(IntEnum):
    """What the kernel is doing with a path. One that it stops stays at its last good state."""

    MODEST = -1  # running, and so far within the reach of ordinary floating point
    RUNNING = 0
    DIVERGED = 1  # a coordinate stopped being finite, or time stood still
    LEFT = 2  # by a jump, or through a watched condition


@dataclass(frozen=True)
class Layout:
    y: tuple[str, ...]
    integrals: tuple[str, ...]
    maxima: tuple[str, ...]

    @staticmethod
    def of(system: System) -> "Layout":
        groups = {"y": system.coordinates, "integral": system.integrands, "maximum": system.maxima}
        return Layout(*(tuple(f"{name}{k}" for k in range(len(group))) for name, group in groups.items()))

    @cached_property
    def rows(self) -> dict[str, int]:
        """`fastest` is the largest drift of a logarithm so far; it is kept for fixed steps only."""
        names = (*GENERATOR, "t", "steps", "phase", "next_jump", "fastest", *self.recorded)
        return {name: row for row, name in enumerate(names)}

    @property
    def recorded(self) -> tuple[str, ...]:
        """The last rows, which are saved at each checkpoint."""
        return (*self.y, *self.integrals, *self.maxima)

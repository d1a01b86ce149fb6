"""What dominance can be asked to show."""

from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp


class Bound(Enum):
    """What F does along every sequence of points and times."""

    ABOVE = auto()  # it stays below a constant
    NONPOSITIVE = auto()  # F <= 0 in the end
    NEGATIVE = auto()  # F < 0 in the end
    MARGIN = auto()  # it stays below a negative constant in the end
    FALLS = auto()  # it tends to minus infinity


@dataclass(frozen=True)
class Extreme:
    """A positive constant that is to be chosen large enough, or small enough."""

    constant: sp.Symbol
    large: bool


@dataclass(frozen=True)
class Goal:
    bound: Bound
    at_edge: bool = False  # only sequences that leave every compact subset of the domain count
    extremes: tuple[Extreme, ...] = ()  # chosen in this order, each far beyond the one before

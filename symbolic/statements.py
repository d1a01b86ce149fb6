"""What a claim or a proof asserts, beyond a plain condition."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp

from symbolic.conditions import Compare, Condition


@dataclass(frozen=True)
class Property:
    """`global`, `stationary`, `ultimately_bounded` or `permanent[x]`."""

    name: Literal["global", "stationary", "ultimately_bounded", "permanent"]
    state: sp.Symbol | None = None


@dataclass(frozen=True)
class Asymptotic:
    """How a formula behaves towards the edge of the domain, uniformly in t.

    bounded: it is bounded above. unbounded: it is not. coercive: it tends to infinity at the edge.
    """

    name: Literal["bounded", "unbounded", "coercive"]
    formula: sp.Expr


@dataclass(frozen=True)
class OutsideCompact:
    """`outside_compact[L[V] <= -1]`: the inequality holds outside some compact subset of the domain."""

    inequality: Compare


Statement: TypeAlias = Condition | Property | Asymptotic | OutsideCompact

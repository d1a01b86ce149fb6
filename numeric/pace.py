"""How fast a path is changing. An adaptive step is sqrt(tolerance) / pace, set before its noise is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce

import sympy as sp

from numeric.formulas.arithmetic import Arithmetic, Value
from numeric.formulas.evaluator import Evaluator
from numeric.formulas.nodes import Expm1
from numeric.formulas.slopes import slope, symbols_of
from numeric.system import System, Watch
from symbolic.symbols import TIME

STALLED = 1e100  # a coordinate at this pace is leaving every bound in no time
THINNEST_SLACK = 1e-9  # a watched condition is resolved down to this share of its terms
_ROUNDING = 1e-12  # a slope this small beside its rate may be only what is left of a cancellation
_FASTEST_CLOCK = 1e7  # sqrt(t) is infinitely steep at 0, and must not stop a path


@dataclass(frozen=True)
class _Slopes:
    drift: tuple[dict[int, sp.Expr], ...]  # [i][j] is d(drift_i)/dy_j, where that is not 0
    variance: tuple[dict[int, sp.Expr], ...]
    in_time: tuple[sp.Expr, ...]  # d(drift_i)/dt
    clocks: tuple[sp.Expr, ...]  # frequencies of the waves and pulses in t


@dataclass(frozen=True)
class Pace:
    motion: list[Value]  # of each coordinate, from its own drift and variance
    total: Value  # also from how fast the coefficients change


@lru_cache(maxsize=256)
def _slopes(system: System) -> _Slopes:
    def gradient(formula: sp.Expr) -> dict[int, sp.Expr]:
        found = {j: c.slope(formula) for j, c in enumerate(system.coordinates)}
        return {j: entry for j, entry in found.items() if entry != 0}

    leaves, clocks = {c.leaf for c in system.coordinates}, []
    timed = [f for f in (*system.drift, *system.variances, *system.integrands) if TIME in symbols_of(f)]
    for node in (node for formula in timed for node in sp.preorder_traversal(formula)):
        if isinstance(node, sp.sin | sp.cos) and TIME in symbols_of(node):
            clocks.append(slope(node.args[0], TIME))
        elif isinstance(node, sp.exp | Expm1) and TIME in symbols_of(node) and not symbols_of(node) & leaves:
            # Far from its peak a pulse exp(g) is nothing, and it is enough to approach it geometrically.
            speed, height = slope(node.args[0], TIME), 1 + sp.Abs(node.args[0], evaluate=False)
            clocks += [speed / height, sp.sqrt(sp.Abs(slope(speed, TIME), evaluate=False) / height)]
    return _Slopes(
        drift=tuple(map(gradient, system.drift)),
        variance=tuple(map(gradient, system.variances)),
        in_time=tuple(slope(rate, TIME) for rate in system.drift),
        clocks=tuple(dict.fromkeys(clocks)),
    )


def pace(at: Evaluator, system: System, y: Sequence[Value], root_tolerance: Value) -> Pace:
    """The largest of each coordinate's drift, variance and stiffness, and of the frequencies in t.

    The scheme is of second order but for noise that depends on the state, so the slope of a variance
    counts 1/sqrt(tolerance) times as much as the rest.
    """
    ops, slopes = at.ops, _slopes(system)
    drift = [abs(at.rate(rate)) for rate in system.drift]
    stiffness = [{j: abs(at.rate(entry)) for j, entry in row.items()} for row in slopes.drift]
    fineness = [_fineness(ops, c.plain, y[j], j, drift, stiffness) for j, c in enumerate(system.coordinates)]

    def across(row: Mapping[int, Value]) -> Value:
        terms = (s * ops.larger(abs(y[j]), 1.0) if system.coordinates[j].plain else s for j, s in row.items())
        return reduce(lambda a, b: a + b, terms)

    motion, changes, clocks = [], [], [abs(at.rate(clock)) for clock in slopes.clocks]
    for i, unit in enumerate(fineness):
        motion.append(ops.larger(at.rate(system.variances[i]) * unit, drift[i]) * unit)
        if stiffness[i]:
            changes.append(across(stiffness[i]) * unit)
        if slopes.variance[i]:
            roughness = across({j: abs(at.rate(entry)) for j, entry in slopes.variance[i].items()})
            changes.append(roughness * unit * unit * (0.5 / root_tolerance))
        if slopes.in_time[i] != 0:
            clocks.append(ops.sqrt(abs(at.rate(slopes.in_time[i])) * unit))
    changes += [ops.smaller(_FASTEST_CLOCK, clock) for clock in clocks]
    total = reduce(lambda known, rate: ops.larger(rate, known), [*motion, *changes], ops.constant(0.0))
    return Pace(motion, ops.smaller(total, 1e3 * STALLED))


def _fineness(
    ops: Arithmetic, plain: bool, y: Value, j: int, drift: list[Value], stiffness: list[dict[int, Value]]
) -> Value:
    """1 / (the distance over which coordinate j matters).

    A logarithm matters to within 1, unless it is far out and no rate feels it: a species that is dying
    doubly exponentially need only be followed to a share of its logarithm.
    """
    if plain:
        return ops.rough_reciprocal(ops.larger(abs(y), 1.0))
    felt = ops.rough_reciprocal(abs(y) * 0.1 + 1e-3)
    for rate, row in zip(drift, stiffness, strict=True):
        if j in row:
            felt = ops.larger(row[j] * ops.rough_reciprocal(rate + 1.0) - _ROUNDING, felt)
    return ops.smaller(felt, 1.0)


def pressure(at: Evaluator, watch: Watch) -> Value:
    """The pace of log(slack), counting outward drift only. It grows without bound only on the way out."""
    inverse = 1.0 / at.ops.larger(abs(at.rate(watch.slack)), THINNEST_SLACK)
    return at.ops.larger(-at.rate(watch.drift), at.rate(watch.variance) * inverse * 4.0) * inverse

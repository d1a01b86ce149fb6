"""How fast a path is changing. An adaptive step is sqrt(tolerance) / pace, set before its noise is drawn."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce

import sympy as sp

from numeric.formulas.arithmetic import Arithmetic, Value
from numeric.formulas.evaluator import Evaluator
from numeric.formulas.nodes import Expm1
from numeric.formulas.slopes import slope, symbols_of
from numeric.system import System, Watch
from symbolic.symbols import TIME

STALLED = 1e100  # a coordinate that escapes at this pace is leaving every bound in no time
THINNEST_SLACK = 1e-9  # a watched condition is resolved down to this share of its terms
_ROUNDING = 1e-12  # a slope this small beside its rate may be only what is left of a cancellation
_STEEPEST = 1e100  # sqrt(x) is infinitely steep at 0, and must not stop a path
_FASTEST_CLOCK = 1e7  # nor must sqrt(t)


@dataclass(frozen=True)
class _Slopes:
    drift: tuple[dict[int, sp.Expr], ...]  # [i][j] is d(drift_i)/dy_j, where that is not 0
    noise: tuple[list[tuple[int, sp.Expr]], ...]  # [i] has (j, d(loading_ik)/dy_j) for every noise k
    in_time: tuple[sp.Expr, ...]  # d(drift_i)/dt
    clocks: tuple[sp.Expr, ...]  # frequencies of the waves and pulses in t


@dataclass(frozen=True)
class Pace:
    motion: list[Value]  # of each coordinate, from its own drift and variance
    own: Value  # the largest of these
    escape: Value  # the same, counting only drift that points outwards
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
        noise=tuple([pair for g in row if g != 0 for pair in gradient(g).items()] for row in system.loadings),
        in_time=tuple(slope(rate, TIME) for rate in system.drift),
        clocks=tuple(dict.fromkeys(clocks)),
    )


def pace(at: Evaluator, system: System, y: Sequence[Value], root_tolerance: Value) -> Pace:
    """The largest of each coordinate's drift, variance and stiffness, and of the frequencies in t.

    The scheme is of second order but for noise that depends on the state, so the slope of the noise
    counts 1/sqrt(tolerance) times as much as the rest.
    """
    ops, slopes = at.ops, _slopes(system)
    drift = [abs(at.rate(rate)) for rate in system.drift]
    stiffness = [{j: abs(at.rate(entry)) for j, entry in row.items()} for row in slopes.drift]

    def across(entries: Iterable[tuple[int, Value]]) -> Value:
        """The sum of slopes, each over a unit of its coordinate. A large plain state is its own unit."""
        return _sum(s * ops.larger(abs(y[j]), 1.0) if system.coordinates[j].plain else s for j, s in entries)

    motion, escape, changes = [], [], []
    clocks = [abs(at.rate(clock)) for clock in slopes.clocks]
    for i, coordinate in enumerate(system.coordinates):
        unit = _fineness(ops, coordinate.plain, y[i], i, drift, stiffness)
        spread, rate = at.rate(system.variances[i]) * unit, at.rate(system.drift[i])
        motion.append(ops.larger(spread, drift[i]) * unit)
        escape.append(ops.larger(spread, ops.select(y[i] < 0.0, -rate, rate)) * unit)
        if stiffness[i]:
            changes.append(across(stiffness[i].items()) * unit)
        if slopes.noise[i]:
            steepness = across((j, abs(at.rate(entry))) for j, entry in slopes.noise[i]) * unit
            size = _sum(abs(at.rate(g)) for g in system.loadings[i] if g != 0) * unit
            # No logarithm has made a plain state's multiplicative noise additive, so it needs shorter steps.
            size = ops.larger(size, steepness * 4.0 if coordinate.plain else steepness)
            changes.append(steepness * size * (1.0 / root_tolerance))
        if slopes.in_time[i] != 0:
            clocks.append(ops.sqrt(abs(at.rate(slopes.in_time[i])) * unit))
    changes += [ops.smaller(_FASTEST_CLOCK, clock) for clock in clocks]
    own, change = _largest(ops, motion), ops.smaller(_largest(ops, changes), _STEEPEST)
    return Pace(motion, own, _largest(ops, escape), ops.larger(change, own))


def _sum(terms: Iterable[Value]) -> Value:
    return reduce(lambda a, b: a + b, terms)


def _largest(ops: Arithmetic, rates: list[Value]) -> Value:
    """NaN is passed over: the step itself finds out where the equations are undefined."""
    return reduce(lambda known, rate: ops.larger(rate, known), rates, ops.constant(0.0))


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

"""Non-negative multiples of known facts that cancel the awkward terms of an integrand.

It is the linear programme over occupation measures, solved by trying its bases: on sample parameters
first, and in symbols only for the few that look best.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, islice, product
from typing import TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from symbolic.conditions import symbols_in
from symbolic.operators import varies_with_time
from symbolic.prover.sampling import sample
from symbolic.symbols import TIME
from theorems.rules.facts import Fact, Validity
from theorems.rules.goals import Goal, Strength
from theorems.rules.search.shapes import constant_ceiling, highest, linearised, lowest, split, without
from theorems.rules.system import System

Combination: TypeAlias = tuple[tuple[sp.Expr, Fact], ...]
_Row: TypeAlias = dict[sp.Expr, sp.Expr]
_Array: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.int64]
_Mask: TypeAlias = NDArray[np.bool_]

_SAMPLES = 48
_FIRST_SAMPLES = 4  # enough to rule out most bases
_MOST_FACTS = 3
_MOST_BASES = 4000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Basis:
    facts: tuple[int, ...]
    pivots: tuple[int, ...]
    ceiling: _Array  # of what is left of the integrand, at each sample


class _Table:
    """The integrand, in row 0, and the facts, as coefficients of the same shapes."""

    def __init__(
        self, system: System, formulas: Sequence[sp.Expr], facts: Sequence[Fact], bound: sp.Expr
    ) -> None:
        self.system, self.facts = system, facts
        self.rows: list[_Row] = [split(system, formula) for formula in formulas]
        self.shapes = sorted({sp.S.One}.union(*self.rows), key=lambda s: (s != 1, sp.default_sort_key(s)))
        names = {TIME, *bound.free_symbols}.union(
            *(f.free_symbols for f in [*formulas, *system.model.coefficients])
        )
        names = names.union(*map(symbols_in, system.context.hypotheses))
        self.points = sample(system.context, tuple(sorted(names, key=sp.default_sort_key)), _SAMPLES)
        self.numbers = np.array(
            [[self.values(row.get(s, sp.S.Zero)) for s in self.shapes] for row in self.rows]
        )
        caps = [constant_ceiling(system, shape) for shape in self.shapes]
        self.caps = np.array([self.values(sp.S.One) * np.inf if c is None else self.values(c) for c in caps])
        self.squares = [
            (i, self.shapes.index(s**2)) for i, s in enumerate(self.shapes) if i and s**2 in self.shapes
        ]

    def values(self, formula: sp.Expr) -> _Array:
        return np.asarray(self.points.values(formula), dtype=float)

    def ceiling(self, left: _Array) -> _Array:
        """Of remainders with the axes [shape, basis, sample]."""
        heights = np.where(left > 0, left * self.caps[:, None, :], 0.0)
        for shape, square in self.squares:
            peak = np.where(left[square] < 0, np.maximum(left[shape], 0) ** 2 / (-4 * left[square]), np.inf)
            heights[shape] = np.minimum(heights[shape], peak)
        return np.asarray(left[0] + heights[1:].sum(axis=0))

    def _choices(self) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
        """Sets of facts, each with as many shapes to cancel. A shape must occur in two of the rows."""
        present = [{k for k, shape in enumerate(self.shapes) if k and shape in row} for row in self.rows]
        weak = {i for i, fact in enumerate(self.facts, 1) if fact.validity is not Validity.ALWAYS}
        for size in range(1, _MOST_FACTS + 1):
            for chosen in combinations(range(1, len(self.rows)), size):
                if len(weak.intersection(chosen)) > 1:
                    continue
                rows = [present[i] for i in (0, *chosen)]
                shared = set().union(*(a & b for a, b in combinations(rows, 2)))
                for pivots in combinations(sorted(shared), size):
                    if not any(row.isdisjoint(pivots) for row in rows):
                        yield chosen, pivots

    def bases(self) -> Iterator[_Basis]:
        choices = islice(self._choices(), _MOST_BASES)
        for _, group in groupby(choices, key=lambda choice: len(choice[0])):
            chosen, pivots = (np.array(column) for column in zip(*group, strict=True))
            hopeful = self._weights(chosen, pivots, self.numbers[:, :, :_FIRST_SAMPLES], least_usable=0.0)[2]
            chosen, pivots = chosen[hopeful], pivots[hopeful]
            weights, usable, good = self._weights(chosen, pivots, self.numbers, least_usable=0.25)
            chosen, pivots, weights, usable = chosen[good], pivots[good], weights[good], usable[good]
            parts = self.numbers[chosen] * weights.transpose(0, 2, 1)[:, :, None, :]
            left = self.numbers[0] - parts.sum(axis=1)
            left[np.abs(left) <= _ROUNDING * np.abs(parts).sum(axis=1)] = 0.0
            ceilings = np.where(usable, self.ceiling(left.transpose(1, 0, 2)), np.nan)
            yield from map(_Basis, map(tuple, chosen.tolist()), map(tuple, pivots.tolist()), ceilings)

    @staticmethod
    def _weights(
        chosen: _Indices, pivots: _Indices, numbers: _Array, least_usable: float
    ) -> tuple[_Array, _Mask, _Mask]:
        """The weights [basis, sample, fact], where they are determined, and which bases are positive."""
        matrix = numbers[chosen[:, None, :], pivots[:, :, None]].transpose(0, 3, 1, 2)
        usable = np.abs(np.linalg.det(matrix)) > 1e-12 * np.prod(np.linalg.norm(matrix, axis=2), axis=2)
        matrix[~usable] = np.eye(chosen.shape[1])
        weights = np.linalg.solve(matrix, numbers[0, pivots].transpose(0, 2, 1)[..., None])[..., 0]
        rounding = _ROUNDING * np.abs(weights).max(axis=2, keepdims=True, initial=0.0)
        negative = ((weights < -rounding).any(axis=2) & usable).any(axis=1)
        idle = (weights <= rounding).all(axis=1).any(axis=1) & (least_usable > 0)
        return weights, usable, ~negative & ~idle & (usable.mean(axis=1) >= least_usable)

    def solve(self, basis: _Basis) -> Iterator[Combination]:
        """The multipliers in symbols. One that varies with time gives way to its bounds."""
        rows = [
            [self.rows[i].get(self.shapes[k], sp.S.Zero) for i in (*basis.facts, 0)] for k in basis.pivots
        ]
        names = {entry: sp.Dummy() for row in rows for entry in row if not entry.is_number}
        entries = {name: entry for entry, name in names.items()}
        matrix = sp.Matrix([[names.get(entry, entry) for entry in row] for row in rows])
        square, target = matrix[:, :-1], matrix[:, -1]
        determinant = square.det(method="berkowitz")
        solved = [sp.factor((w / determinant).xreplace(entries)) for w in square.adjugate() * target]
        if len(solved) > 1 and any(map(varies_with_time, solved)):
            return  # bounds on several multipliers no longer cancel anything
        for weights in product(*map(_constant_versions, solved)):
            yield tuple(zip(weights, (self.facts[i - 1] for i in basis.facts), strict=True))


def _constant_versions(weight: sp.Expr) -> list[sp.Expr]:
    if not varies_with_time(weight):
        return [weight]
    above, below = sp.fraction(weight)
    return [highest(above) / lowest(below), lowest(above) / highest(below)]


def _tables(
    system: System, integrand: sp.Expr, facts: Sequence[Fact], gone: tuple[sp.Symbol, ...], bound: sp.Expr
) -> Iterator[_Table]:
    exact = [without(system, formula, gone) for formula in (integrand, *(fact.excess for fact in facts))]
    yield _Table(system, exact, facts, bound)
    linear = [linearised(system, exact[0]), *(-linearised(system, -excess) for excess in exact[1:])]
    if any(split(system, a).keys() != split(system, b).keys() for a, b in zip(exact, linear, strict=True)):
        yield _Table(system, linear, facts, bound)


def promising(
    system: System,
    integrand: sp.Expr,
    facts: Sequence[Fact],
    gone: tuple[sp.Symbol, ...],
    goal: Goal | None = None,
    count: int = 4,
) -> Iterator[Combination]:
    """Combinations, best first: the simplest that meet the bound, or else those that leave least."""
    ranked: list[tuple[tuple[float, ...], _Table, _Basis]] = []
    strict = goal is not None and goal.strength is Strength.MARGIN
    with np.errstate(all="ignore"):
        for table in _tables(system, integrand, facts, gone, goal.bound if goal else sp.S.Zero):
            found = table.bases() if table.numbers.size else ()
            bases = [basis for basis in found if np.isfinite(basis.ceiling).any()]
            if not bases:
                continue
            ceilings = np.array([basis.ceiling for basis in bases])
            best = np.fmin.reduce(ceilings, axis=0)
            target = table.values(goal.bound) if goal else best
            for basis in bases:
                slack = _ROUNDING * 100 * (np.abs(target) + np.abs(basis.ceiling).clip(max=1e300))
                misses = float(
                    (basis.ceiling >= target - slack if strict else basis.ceiling > target + slack).mean()
                )
                beaten = float((basis.ceiling > best + slack).mean())
                unbounded = float(np.isinf(basis.ceiling).mean())
                ranked.append(((unbounded, misses, beaten if misses else 0, len(basis.facts)), table, basis))
    ranked.sort(key=lambda entry: entry[0])
    for _, table, basis in ranked[:count]:
        yield from table.solve(basis)

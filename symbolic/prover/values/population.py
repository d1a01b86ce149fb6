"""Random float points that meet a set of conditions: drawn on many scales, repaired, and spread by a walk."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np
import sympy as sp

from symbolic.conditions import AllOf, Compare, Condition, sides
from symbolic.context import Context
from symbolic.operators import Extremum, JumpIntegral, Limit, outside
from symbolic.prover.algebra.scope import in_order, names_in, symbols_of
from symbolic.prover.values.floats import Array, Floats, Mask, Mass, mark_grid, to_float
from symbolic.prover.values.integrals import slope_in
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, Mark

# Consecutive blocks of a sample have these styles: (decades of spread, share of simple values).
STYLES = (
    (0.3, 1.0),
    (0.3, 0.6),
    (0.3, 0.0),
    (0.7, 0.2),
    (1.0, 0.0),
    (1.5, 0.3),
    (2.0, 0.0),
    (3.0, 0.3),
    (6.0, 0.1),
)
SIMPLE = np.array([1, 1, 1, 1, 2, 2, 0.5, 3, 0.25, 4])
REPAIRS = 40


@dataclass(frozen=True)
class Constraint:
    condition: Condition
    always: bool  # for every time and mark, not only the present ones


@dataclass(frozen=True)
class Box:
    low: float = -np.inf
    high: float = np.inf
    closed: tuple[float, ...] = ()  # the ends that belong to it

    def contains(self, values: Array) -> Mask:
        return ((values > self.low) & (values < self.high)) | np.isin(values, self.closed)

    def narrowed(self, end: float, from_above: bool, strict: bool) -> "Box":
        if end > self.high if from_above else end < self.low:
            return self
        fresh = end != (self.high if from_above else self.low)
        box = replace(self, high=end) if from_above else replace(self, low=end)
        closed = [e for e in self.closed if e in (box.low, box.high) and not (strict and e == end)]
        return replace(box, closed=(*closed, end) if fresh and not strict else tuple(closed))


def unknowns(context: Context, formulas: Iterable[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols that need values, the masses of unspecified measures among them."""
    found: set[sp.Symbol] = set()
    for formula in formulas:
        measures = {node.measure for node in formula.atoms(JumpIntegral)} - dict(context.laws).keys()
        found |= symbols_of(formula) | set(map(Mass, measures))
    return frozenset(found)


def generator_for(seed: int, names: Iterable[sp.Symbol]) -> np.random.Generator:
    return np.random.default_rng([seed, *(zlib.crc32(name.name.encode()) for name in names)])


@lru_cache(maxsize=4096)
def _simple_bound(condition: Condition) -> tuple[sp.Symbol, float, bool, bool] | None:
    """(symbol, end, from above, strict), for a numeric bound on one symbol or on its range."""
    if (
        not isinstance(condition, Compare)
        or condition.relation in ("=", "!=")
        or len(names_in(condition)) != 1
    ):
        return None
    (name,) = names_in(condition)
    extrema = condition.slack.atoms(Extremum)
    line = condition.slack.xreplace({node: node.operand for node in extrema})
    slope = slope_in(line, name)
    if not (slope and slope.is_Rational) or len(extrema) > 1:
        return None
    for node in extrema:  # only sup[f] < c and inf[f] > c bound f
        weight = condition.slack.xreplace({node: name}).diff(name)
        if not weight.is_Rational or (weight > 0) == (node.func.__name__ == "Sup"):
            return None
    return name, to_float(-line.xreplace({name: 0}) / slope + sp.S.Zero), bool(slope < 0), condition.strict


def natural_box(context: Context, name: sp.Symbol) -> Box:
    if name == TIME:
        return Box(0, np.inf, (0,))
    if isinstance(name, Mass):
        return Box(0)
    if isinstance(name, Mark) and (law := dict(context.laws).get(name.measure)):
        grid = mark_grid(law)
        return Box(grid[0], grid[-1], (grid[0], grid[-1]))
    return Box(-1, 1, (-1, 1)) if any(name in row for row in context.correlation) else Box()


def draw(name: sp.Symbol, box: Box, count: int, rng: np.random.Generator) -> Array:
    shape = (1 + isinstance(name, FunctionOfTime), 1 + isinstance(name, FunctionOfMark), count)
    decades, simple = np.array(STYLES)[np.arange(count) * len(STYLES) // count].T
    size = np.where(
        rng.random(shape) < simple, rng.choice(SIMPLE, shape), 10 ** (decades * rng.uniform(-1, 1, shape))
    )
    if np.isfinite(box.low) and np.isfinite(box.high):
        values = box.low + (box.high - box.low) * size / (1 + size)
    elif np.isfinite(box.low) or np.isfinite(box.high):
        values = box.low + size if np.isfinite(box.low) else box.high - size
    else:
        values = size * rng.choice([-1, 1], shape)
    special = [*box.closed, *([0.0] if box.low < 0 < box.high else [])]
    if special:
        values = np.where(rng.random(shape) < 0.05 + simple / 4, rng.choice(special, shape), values)
    if shape[:2] != (1, 1) and name != MARK:  # at half the points, every function is a constant
        values = np.where(np.arange(count) % 2 == 0, values[:1, :1], values)
    return np.asarray(values, dtype=float)


def is_explicit(condition: Condition) -> bool:
    """Whether the condition names t, or a mark of known law, outside every operator that binds it."""
    nodes = (node for side in sides(condition) for node in outside(side, (Extremum, Limit)))
    return any(node == TIME or isinstance(node, Mark) for node in nodes)


class Population:
    """Values for the symbols of some connected constraints."""

    def __init__(
        self, context: Context, names: Sequence[sp.Symbol], constraints: Iterable[Constraint]
    ) -> None:
        self.context, self.names = context, names
        self.boxes = {name: natural_box(context, name) for name in names}
        self.constraints: dict[Constraint, list[sp.Symbol]] = {}
        for constraint in constraints:
            own = unknowns(context, sides(constraint.condition)).intersection(names)
            bound = _simple_bound(constraint.condition)
            if (
                bound
                and own
                and (constraint.always or not isinstance(bound[0], FunctionOfTime | FunctionOfMark))
            ):
                self.boxes[bound[0]] = self.boxes[bound[0]].narrowed(*bound[1:])
            else:
                self.constraints[constraint] = sorted(own, key=in_order)
        entries = unknowns(context, (entry for row in context.correlation for entry in row))
        self.correlated = entries.intersection(names) if len(context.correlation) > 1 else frozenset()

    def _floats(self, values: dict[sp.Symbol, Array]) -> Floats:
        return Floats(self.context, lambda name: values.get(name, np.full((1, 1, 1), np.nan)))

    def _slack(self, floats: Floats, comparison: Compare, always: bool) -> tuple[Array, Array]:
        if always and comparison.relation not in ("=", "!=") and is_explicit(comparison):
            slack, error = floats.extremum(comparison.slack, greatest=False, trust_grid=True)
        else:
            slack, error = floats.slack(comparison)
        return (slack, error) if always else (slack[:1, :1], error[:1, :1])

    def _meets(self, floats: Floats, condition: Condition, always: bool) -> Mask:
        if not isinstance(condition, Compare):
            parts = [self._meets(floats, part, always) for part in condition.parts]
            conjunction = isinstance(condition, AllOf)
            return reduce(
                np.logical_and if conjunction else np.logical_or, parts, np.full((1, 1, 1), conjunction)
            )
        slack, error = self._slack(floats, condition, always)
        if condition.relation in ("=", "!="):
            return np.abs(slack) <= 4 * error if condition.relation == "=" else np.abs(slack) > 4 * error
        return slack > error if condition.strict else (slack >= error) | (slack == 0)

    def _is_correlation(self, floats: Floats, count: int) -> Mask:
        rows = [
            [np.broadcast_to(floats(entry).value[0, 0], count) for entry in row]
            for row in self.context.correlation
        ]
        matrices = np.nan_to_num(np.array(rows).transpose(2, 0, 1), nan=2.0, posinf=2.0, neginf=2.0)
        valid = np.ones(count, bool)
        for k in range(len(rows)):  # Gaussian elimination meets no negative pivot
            pivot = matrices[:, k, k] + 1e-12
            valid &= pivot > 0
            matrices = matrices - matrices[:, :, k, None] * matrices[:, None, k, :] / pivot[:, None, None]
        return valid

    def breaches(self, values: dict[sp.Symbol, Array], moved: sp.Symbol | None = None) -> Array:
        """At each point, how many constraints fail; of those that name `moved`, if it is given."""
        floats, count = self._floats(values), values[self.names[0]].shape[-1]
        total = np.zeros(count)
        for constraint, names in self.constraints.items():
            if moved is None or moved in names:
                total += ~self._meets(floats, constraint.condition, constraint.always).all(axis=(0, 1))
        if self.correlated and (moved is None or moved in self.correlated):
            total += 100 * ~self._is_correlation(floats, count)
        for name in self.names if moved is None else [moved]:
            total += 100 * ~self.boxes[name].contains(values[name]).all(axis=(0, 1))
        return total

    def _draw_correlations(
        self, values: dict[sp.Symbol, Array], count: int, rng: np.random.Generator
    ) -> None:
        """Inner products of unit vectors: of any rank, some of them sparse, some shrunk towards 0."""
        size = len(self.context.correlation)
        vectors = rng.normal(size=(count, size, size)) * (
            np.arange(size) <= rng.integers(size, size=(count, 1, 1))
        )
        lonely = rng.random((count, size, 1)) < rng.choice([0, 0, 0.4, 0.7], (count, 1, 1))
        vectors = np.where(lonely, 0, vectors / np.linalg.norm(vectors, axis=2, keepdims=True))
        shrink = rng.choice([1, 1, 0.5, 0.1], count)
        for i, row in enumerate(self.context.correlation):
            for j, entry in enumerate(row[:i]):
                if entry in self.correlated:
                    drawn = np.clip(shrink * (vectors[:, i] * vectors[:, j]).sum(axis=1), -1, 1)
                    values[entry] = (
                        np.where(rng.random(count) < 0.9, drawn, values[entry]) if size > 2 else values[entry]
                    )

    def _towards(
        self,
        values: dict[sp.Symbol, Array],
        constraint: Constraint,
        name: sp.Symbol,
        rng: np.random.Generator,
    ) -> Array:
        """Shift one symbol, by the secant method, to the constraint's boundary or a little inside it."""
        comparison = constraint.condition
        while not isinstance(comparison, Compare):
            comparison = comparison.parts[rng.integers(len(comparison.parts))]

        def slack(shift: Array) -> Array:
            floats = self._floats({**values, name: values[name] + shift})
            return np.asarray(self._slack(floats, comparison, constraint.always)[0].min(axis=(0, 1)))

        count, equation = values[name].shape[-1], comparison.relation == "="
        before, after = np.zeros(count), (np.abs(values[name][0, 0]) + 0.01) * rng.uniform(0.05, 0.5, count)
        was = slack(before)
        target = 0 if equation else np.abs(was) * 10 ** rng.uniform(-4, 0.5, count) + 1e-9
        for _ in range(8 if equation else 2):
            now = slack(after)
            step = np.nan_to_num((target - now) * (after - before) / (now - was), posinf=0, neginf=0)
            before, after, was = after, after + step, now
        return np.asarray(values[name] + after)

    def _move(
        self, values: dict[sp.Symbol, Array], name: sp.Symbol, proposal: Array, where: Mask | bool
    ) -> None:
        no_worse = self.breaches({**values, name: proposal}, name) <= self.breaches(values, name)
        values[name] = np.where(where & no_worse, proposal, values[name])

    def repair(self, values: dict[sp.Symbol, Array], rng: np.random.Generator, rounds: int) -> None:
        count = values[self.names[0]].shape[-1]
        for done in range(rounds):
            floats = self._floats(values)
            failing = {
                c: np.broadcast_to(~self._meets(floats, c.condition, c.always).all(axis=(0, 1)), count)
                for c, names in self.constraints.items()
                if names
            }
            weights = np.array([mask.sum() for mask in failing.values()], dtype=float)
            if not weights.any() or np.any(list(failing.values()), axis=0).mean() <= (
                0.15 if done < 4 else 0.7
            ):
                return
            constraint = list(failing)[rng.choice(len(weights), p=weights / weights.sum())]
            name = self.constraints[constraint][rng.integers(len(self.constraints[constraint]))]
            self._move(values, name, self._towards(values, constraint, name, rng), failing[constraint])
            if rng.random() < 0.3:
                still = ~self._meets(self._floats(values), constraint.condition, constraint.always).all(
                    axis=(0, 1)
                )
                self._move(values, name, draw(name, self.boxes[name], count, rng), np.asarray(still))

    def grow(self, count: int, rng: np.random.Generator) -> dict[sp.Symbol, Array] | None:
        """`count` points that meet every constraint, or None if not one is found."""
        values = {name: draw(name, self.boxes[name], count, rng) for name in self.names}
        if self.correlated:
            self._draw_correlations(values, count, rng)
        self.repair(values, rng, REPAIRS)
        valid = np.flatnonzero(self.breaches(values) == 0)
        if not len(valid):
            return None
        nearest = valid[np.minimum(np.searchsorted(valid, np.arange(count)), len(valid) - 1)]
        copies = nearest != np.arange(count)
        values = {name: array[..., nearest] for name, array in values.items()}
        for _ in range(0 if len(valid) > 0.7 * count else 1 if len(valid) > 0.2 * count else 3):
            for name in self.names:
                self._move(
                    values,
                    name,
                    draw(name, self.boxes[name], count, rng)[..., rng.permutation(count)],
                    copies,
                )
        return values

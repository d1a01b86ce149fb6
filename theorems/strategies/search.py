"""Finding a first point of a region, and moving from it to others without ever leaving."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from theorems.strategies.floats import Floats
from theorems.strategies.knobs import Variation
from theorems.strategies.numbers import MODERATE, WIDE, complexity, near, simplest_first
from theorems.strategies.region import Region

Point: TypeAlias = tuple[Fraction, ...]
# Picks one of the values that a knob can take, which come simplest first.
Chooser: TypeAlias = Callable[[Sequence[Fraction]], Fraction]

_WALKERS = 6
_OFFSPRING = 32
_PATIENCE = 6  # generations without progress after which the search gives up
_GRID = np.array([float(value) for value in MODERATE + WIDE])


def size(point: Point) -> float:
    return sum(map(complexity, point))


def contains(region: Region, point: Point) -> bool:
    return bool((region.margins(as_floats(point)) >= 0).all())


def walk(region: Region, point: Point, choose: Chooser, grid: Sequence[Fraction] = WIDE) -> Point:
    """Give each knob in turn one of the values that keep the point inside: a Gibbs sweep."""
    moved, values = list(point), as_floats(point)
    for position in range(len(point)):
        options = _inside(region, values, position, grid)
        if len(options) < 3 or moved[position] not in WIDE:
            wider = simplest_first({*grid, *near(moved[position])})
            options = _inside(region, values, position, wider)[: max(len(options), 8)]
        moved[position] = choose(options or [moved[position]])
        values[position] = np.array([float(moved[position])])
    return tuple(moved)


def simplified(region: Region, point: Point) -> Point:
    """A point of the region that no change of a single knob makes simpler, or nearly so."""
    for _ in range(3):
        point, before = walk(region, point, lambda options: options[0]), point
        if point == before:
            break
    return point


def find_points(region: Region, seeds: Sequence[Point] = (), generations: int = 60) -> list[Point]:
    """Points of the region, by descent on the total shortfall from several starts. Always the same ones."""
    if not region.knobs:
        return [()] if contains(region, ()) else []
    random = np.random.default_rng(0)
    walkers = _starts(region, seeds, random)
    margins = region.margins(list(walkers.T))
    if any((row < 0).all() and not knobs for row, knobs in zip(margins, region.bearing, strict=True)):
        return []
    stalled = 0
    for _ in range(generations):
        shortfall = _shortfall(margins)
        arrived = shortfall == 0
        stalled += 2 * int(arrived.any())  # the others get little time once one has arrived
        if arrived.all() or stalled >= _PATIENCE:
            break
        offspring = np.concatenate(
            [_mutations(region, walkers[k], margins[:, k], random) for k in range(len(walkers))]
        )
        tried = region.margins(list(offspring.T))
        best = _shortfall(tried).reshape(len(walkers), -1).argmin(axis=1) + _OFFSPRING * np.arange(
            len(walkers)
        )
        reached = _shortfall(tried[:, best])
        better = (reached <= shortfall) & ~arrived
        walkers[better], margins[:, better] = offspring[best[better]], tried[:, best[better]]
        stalled = 0 if (reached < 0.9 * shortfall).any() and not arrived.any() else stalled + 1
    found = [tuple(map(_rational, walker)) for walker in walkers[_shortfall(margins) == 0]]
    return [point for point in dict.fromkeys(found) if contains(region, point)]


def as_floats(point: Point) -> list[Floats]:
    return [np.array([float(value)]) for value in point]


def _rational(value: float) -> Fraction:
    short = Fraction(value).limit_denominator(10**4)
    return short if float(short) == value else Fraction(f"{value:.13g}")


def _inside(
    region: Region, values: list[Floats], position: int, options: Sequence[Fraction]
) -> list[Fraction]:
    rows = [row for row, bearing in enumerate(region.bearing) if position in bearing]
    if not rows:
        return list(options)
    trial = [*values[:position], np.array([float(option) for option in options]), *values[position + 1 :]]
    met = region.margins(trial, rows).min(axis=0) >= 0
    return [option for option, inside in zip(options, met, strict=True) if inside]


def _shortfall(margins: Floats) -> Floats:
    """A small charge for each miss keeps a strict inequality from settling on its boundary."""
    return np.asarray(np.where(margins < 0, 0.003 - margins, 0).sum(axis=0))


def _starts(region: Region, seeds: Sequence[Point], random: np.random.Generator) -> Floats:
    """The seeds; ones, with no correlation and no variation; and random moderate values."""
    still = [isinstance(knob, Variation) or k in region.bearing[-1] for k, knob in enumerate(region.knobs)]
    drawn = random.choice([0.25, 0.5, 1.0, 2.0, 3.0], (_WALKERS, len(region.knobs)))
    drawn[0] = 1
    drawn[:, still] = 0
    given = np.array([[float(value) for value in seed] for seed in seeds]).reshape(-1, len(region.knobs))
    return np.concatenate([given[: _WALKERS // 2], drawn])[:_WALKERS]


def _mutations(region: Region, walker: Floats, margins: Floats, random: np.random.Generator) -> Floats:
    """Copies of a walker with up to three knobs changed, mostly those of the demands that it misses."""
    weights = np.full(len(walker), 0.2 / len(walker))
    for row in np.flatnonzero(margins < 0):
        weights[list(region.bearing[row])] += 1 / max(len(region.bearing[row]), 1)
    offspring = np.tile(walker, (_OFFSPRING, 1))
    for count in (_OFFSPRING, _OFFSPRING // 2, _OFFSPRING // 4):
        where = np.arange(count), random.choice(len(walker), count, p=weights / weights.sum())
        nudge = random.normal(size=count) * 10 ** random.uniform(-2.5, 0.3, count)
        moves = [random.choice(_GRID, count), offspring[where] + nudge, offspring[where] * np.exp(nudge)]
        offspring[where] = np.choose(random.choice(3, count, p=[0.5, 0.25, 0.25]), moves)
    return offspring

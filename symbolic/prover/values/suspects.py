"""Where to look for a counterexample: sample points, then local descents from the closest misses."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np
import sympy as sp

from symbolic.conditions import AllOf, Compare, Condition
from symbolic.context import Context
from symbolic.prover.sampling import Points, groups_of, population_of
from symbolic.prover.values.floats import Array, Floats
from symbolic.prover.values.population import generator_for

Point = Mapping[sp.Symbol, Array]

STARTS, OFFSPRING, GENERATIONS = 16, 24, 70


def closeness(floats: Floats, condition: Condition) -> tuple[Array, Array]:
    """The slack and its error, relative to the size of the terms. Below 0, the condition fails."""
    if not isinstance(condition, Compare):
        parts = [closeness(floats, part) for part in condition.parts]
        pick = np.minimum if isinstance(condition, AllOf) else np.maximum
        empty = np.full(1, 1.0 if isinstance(condition, AllOf) else -1.0)
        return reduce(pick, (p[0] for p in parts), empty), reduce(
            np.maximum, (p[1] for p in parts), np.zeros(1)
        )
    slack, error = (array[0, 0] for array in floats.slack(condition))
    terms = [*sp.Add.make_args(condition.left), *sp.Add.make_args(condition.right)]
    size = sum(np.abs(floats(term).value[0, 0]) for term in terms) + 1e-300
    signed = {"=": -np.abs(slack), "!=": np.abs(slack)}.get(condition.relation, slack)
    return np.nan_to_num(signed / size, nan=np.inf), np.nan_to_num(error / size, nan=np.inf)


def _point(values: Point, index: int) -> Point:
    return {name: array[..., index] for name, array in values.items()}


def _awkwardness(values: Point, count: int) -> Array:
    """Points with moderate values and constant functions make the best witnesses."""
    total = np.zeros(count)
    for array in values.values():
        total += np.abs(np.log10(np.where(array == 0, 1, np.abs(array)))).max(axis=(0, 1))
        total += 50 * (array.max(axis=(0, 1)) > array.min(axis=(0, 1)))
    return np.nan_to_num(total, nan=np.inf)


def suspects(points: Points, names: Sequence[sp.Symbol], condition: Condition, limit: int) -> list[Point]:
    """Points at which the condition fails in floats, then some at which floats cannot tell."""
    values = {name: points.slots(name) for name in names}
    with np.errstate(all="ignore"):
        slack, error = (np.broadcast_to(a, len(points)) for a in closeness(points.floats(), condition))
        order = np.argsort(_awkwardness(values, len(points)), kind="stable")
        failing = order[(slack < -4 * error)[order]]
        doubtful = order[((np.abs(slack) <= 4 * error) & np.isfinite(slack))[order]]
    worst = failing[np.argsort(slack[failing], kind="stable")]
    chosen = [
        *failing[:limit],
        *worst[:limit],
        *doubtful[:limit],
        *doubtful[limit :: 1 + len(doubtful) // limit],
    ]
    return [_point(values, index) for index in dict.fromkeys(chosen)]


def descents(
    context: Context, points: Points, names: Sequence[sp.Symbol], condition: Condition
) -> Iterator[Point]:
    """A (1 + 24) evolution strategy from each of the closest misses, inside the constraints."""
    rng = generator_for(points.seed, names)
    populations = [
        population_of(context, group)
        for group in dict.fromkeys(groups_of(context).get(n, ((n,), ())) for n in names)
    ]
    total = STARTS * OFFSPRING

    def score(values: dict[sp.Symbol, Array]) -> Array:
        slack, error = closeness(
            Floats(context, lambda name: values.get(name, np.full((1, 1, 1), np.nan))), condition
        )
        broken = sum(population.breaches(values) for population in populations)
        return np.where(broken > 0, np.inf, slack + error)

    with np.errstate(all="ignore"):
        everything = {name: points.slots(name) for name in names}
        scores = score(everything)
        blocks = np.array_split(
            np.arange(len(points)), STARTS
        )  # one start of each style, not the best overall
        starts = [
            block[np.argmin(np.where(scores[block] < 1e-13, np.inf, scores[block]))] for block in blocks
        ]
        parents, best, steps = (
            {n: a[..., starts] for n, a in everything.items()},
            scores[starts],
            np.ones(STARTS),
        )
        for _ in range(GENERATIONS):
            scale = np.repeat(steps, OFFSPRING) * 10 ** rng.uniform(-1.5, 1, total)
            share = rng.choice([1.5 / len(names), 0.5, 1], total)
            children = {}
            for name, array in parents.items():
                base = np.repeat(array, OFFSPRING, axis=-1)
                kick = scale * rng.normal(size=total) * (rng.random(total) < share)
                children[name] = np.where(
                    rng.random(total) < 0.85, base * np.exp(kick), base + kick * np.minimum(scale, 1)
                )
            for population in populations:
                if any(getattr(c.condition, "relation", "") == "=" for c in population.constraints):
                    population.repair(children, rng, 3)
            scores = score(children).reshape(STARTS, OFFSPRING)
            winners = scores.argmin(axis=1) + OFFSPRING * np.arange(STARTS)
            better = scores.min(axis=1) < best
            parents = {
                name: np.where(better, children[name][..., winners], array) for name, array in parents.items()
            }
            best, steps = (
                np.minimum(best, scores.min(axis=1)),
                np.where(better, np.minimum(scale[winners], 30), steps / 2),
            )
            if best.min() < -1e-6:
                break
    for index in np.argsort(best, kind="stable")[:6]:
        if best[index] < 1e-11:
            yield _point(parents, int(index))

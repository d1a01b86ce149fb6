"""Float points that meet a context, and the fast screen that spares the prover hopeless goals.

Nothing here is evidence: a wrong value can lose a proof or a witness, but never make one.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy as sp

from symbolic.conditions import Condition, sides
from symbolic.context import Context
from symbolic.prover.algebra.scope import assumptions, at_all_times, in_order, names_in, per_context
from symbolic.prover.values.floats import Array, Estimate, Floats, Mask
from symbolic.prover.values.population import Constraint, Population, generator_for, unknowns
from symbolic.symbols import TIME, Mark

SCREEN = 450  # points

Group = tuple[tuple[sp.Symbol, ...], tuple[Constraint, ...]]


@per_context
def groups_of(context: Context) -> dict[sp.Symbol, Group]:
    """The symbols that constraints tie together, and those constraints, for each symbol that has any."""
    always = set(assumptions(at_all_times(context)))
    entries = unknowns(context, (entry for row in context.correlation for entry in row))
    groups: list[tuple[frozenset[sp.Symbol], list[Constraint]]] = [(entries, [])] if entries else []
    for condition in assumptions(context):
        names = unknowns(context, sides(condition))
        if condition in always:
            names = frozenset(name for name in names if name != TIME and not isinstance(name, Mark))
        touched = [group for group in groups if group[0] & names]
        joined = [constraint for _, constraints in touched for constraint in constraints]
        groups = [group for group in groups if not group[0] & names]
        groups.append(
            (names.union(*(g[0] for g in touched)), [*joined, Constraint(condition, condition in always)])
        )
    ordered = [(tuple(sorted(names, key=in_order)), tuple(constraints)) for names, constraints in groups]
    return {name: group for group in ordered for name in group[0]}


def population_of(context: Context, group: Group) -> Population:
    return Population(context, *group)


@lru_cache(maxsize=1024)
def _grown(frame: Context, group: Group, count: int, seed: int) -> Mapping[sp.Symbol, Array]:
    """Shared by all contexts that have the group. A group for which no point is found is nan."""
    with np.errstate(all="ignore"):
        values = population_of(frame, group).grow(count, generator_for(seed, group[0]))
    return values or dict.fromkeys(group[0], np.full((1, 1, count), np.nan))


class Points:
    """Points that meet a context. A symbol is drawn when first needed, and alike whenever that is."""

    def __init__(self, context: Context, count: int, seed: int) -> None:
        self.context, self.count, self.seed = context, count, seed
        self._frame = replace(context, domain=(), narrowing=(), hypotheses=(), lemmas=())
        self._drawn: dict[sp.Symbol, Array] = {}

    def __len__(self) -> int:
        return self.count

    def slots(self, name: sp.Symbol) -> Array:
        """All values of a symbol: by time, mark and point."""
        if name not in self._drawn:
            group = groups_of(self.context).get(name, ((name,), ()))
            self._drawn.update(_grown(self._frame, group, self.count, self.seed))
        return self._drawn[name]

    def floats(self) -> Floats:
        return Floats(self.context, self.slots)

    def estimate(self, formula: sp.Expr) -> Estimate:
        with np.errstate(all="ignore"):
            return Estimate(*(np.broadcast_to(array[0, 0], self.count) for array in self.floats()(formula)))

    def values(self, formula: sp.Expr) -> Array:
        """The formula at each point; nan where it is undefined, or where no admissible point was found."""
        return self.estimate(formula).value

    def fails(self, condition: Condition) -> Mask:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self.floats().fails(condition)[0, 0], self.count)

    def is_admissible(self, names: Iterable[sp.Symbol]) -> bool:
        return not any(np.isnan(self.slots(name)[0, 0, 0]) for name in names)


@per_context
def _points(context: Context, count: int, seed: int) -> Points:
    return Points(context, count, seed)


def sample(context: Context, symbols: Iterable[sp.Symbol] = (), count: int = SCREEN, seed: int = 0) -> Points:
    points = _points(context, count, seed)
    for name in symbols:
        points.slots(name)
    return points


@per_context
def plausible(context: Context, condition: Condition) -> bool:
    """False if the condition clearly fails at a sample point."""
    points = sample(context, names_in(condition))
    return not points.fails(condition).any()

"""Coordinates in which the walls of the domain are coordinate planes.

On 0 < I < N there are two charts: I where that is the nearer wall, and N - I where that is. In general, the
smallest independent slacks of the linear conditions at a point are its coordinates; so the charts cover all.
"""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import combinations

import sympy as sp

from symbolic.conditions import Compare, Condition, conjuncts, mapped
from symbolic.context import Context
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.factors import factored, factors, is_integer_power
from symbolic.prover.dominance.sums import CONSTANT, single, sum_formula
from symbolic.prover.dominance.wanted import new_symbol
from symbolic.prover.signs import sign

MOST_WALLS_BEYOND_RANK = 4


@dataclass(frozen=True, eq=False)
class Chart:
    context: Context  # its states are the coordinates
    place: dict[sp.Symbol, sp.Expr]  # each of the user's states, in the coordinates
    meaning: dict[sp.Basic, sp.Expr] = field(default_factory=dict)  # each new coordinate, in the states
    nearer: tuple[tuple[sp.Expr, sp.Expr], ...] = ()  # (a coordinate, a slack that is no smaller here)


def _row(context: Context, slack: sp.Expr) -> list[sp.Expr] | None:
    """The slopes of a slack that is linear in the states, with constant coefficients."""
    terms = expander(context).expand(slack)
    shapes = [single(x) for x in context.states]
    if set(terms) <= {CONSTANT, *shapes} and not any(map(varies, terms.values())):
        return [terms.get(shape, sp.S.Zero) for shape in shapes]
    return None


def _rank(rows: list[list[sp.Expr]]) -> int:
    return int(sp.Matrix(rows).rank(iszerofunc=lambda entry: factored(entry) == 0)) if rows else 0


def _walls(context: Context, singular: frozenset[sp.Expr]) -> dict[sp.Expr, list[sp.Expr]]:
    """The domain's linear conditions; and the narrowing's, if singular or bounding a further direction."""
    walls: dict[sp.Expr, list[sp.Expr]] = {}
    for in_domain, conditions in ((True, context.domain), (False, context.narrowing)):
        for part in (part for condition in conditions for part in conjuncts(condition)):
            if not isinstance(part, Compare) or part.relation in ("=", "!="):
                continue
            row, rows = _row(context, part.slack), list(walls.values())
            if not (row and any(row)):
                continue
            wanted = in_domain or part.slack in context.states or not singular.isdisjoint(_parts(part.slack))
            if wanted or (not set(context.states) <= set(walls) and _rank([*rows, row]) > _rank(rows)):
                walls[part.slack] = row
    return walls


def _parts(formula: sp.Expr) -> list[sp.Expr]:
    return [part for part, _ in factors(formula)[1] if part.is_Add]


def singular_sums(formula: sp.Expr) -> frozenset[sp.Expr]:
    """The sums that divide, or stand under a root or a logarithm: near their zeros, terms may cancel."""
    nodes = (node for node in formula.atoms(sp.Pow, sp.log) if not (is_integer_power(node) and node.exp > 0))
    return frozenset(part for node in nodes for part in _parts(node.args[0]))


def _chart(
    context: Context,
    walls: dict[sp.Expr, list[sp.Expr]],
    basis: tuple[sp.Expr, ...],
    columns: tuple[int, ...],
) -> Chart:
    replaced = [context.states[column] for column in columns]
    coordinates: list[sp.Symbol] = []
    for slack in basis:
        coordinates.append(slack if slack in replaced else new_symbol("uvw", context, coordinates))
    slopes = sp.Matrix([[walls[slack][column] for column in columns] for slack in basis])
    offsets = [slack.xreplace(dict.fromkeys(replaced, sp.S.Zero)) for slack in basis]
    solved = slopes.adjugate() * (sp.Matrix(coordinates) - sp.Matrix(offsets)) / factored(slopes.det())
    states = (*coordinates, *(x for x in context.states if x not in replaced))
    tidy = expander(Context(states=states))

    def moved(formula: sp.Expr) -> sp.Expr:
        return sum_formula(tidy.terms(formula.xreplace(dict(zip(replaced, solved, strict=True)))))

    def wall(condition: Condition) -> Condition:
        if isinstance(condition, Compare) and condition.slack in walls:
            relation = {"<": ">", "<=": ">="}.get(condition.relation, condition.relation)
            return Compare(moved(condition.slack), relation, sp.S.Zero)  # type: ignore[arg-type]
        if isinstance(condition, Compare):
            return mapped(condition, lambda side: side.xreplace(place))
        return type(condition)(tuple(map(wall, condition.parts)))

    place = {x: moved(x) for x in context.states}
    nearer = []
    for slack in (moved(slack) for slack in walls if slack not in basis):
        nearer += [(u, slack) for u in coordinates if sign(context, slack.diff(u)).nonzero]
    domain, narrowing = tuple(map(wall, context.domain)), tuple(map(wall, context.narrowing))
    return Chart(
        replace(context, states=states, domain=domain, narrowing=narrowing, lemmas=()),
        place,
        {u: slack for u, slack in zip(coordinates, basis, strict=True) if u != slack},
        tuple(nearer),
    )


@lru_cache(maxsize=256)
def charts(context: Context, singular: frozenset[sp.Expr] = frozenset()) -> tuple[Chart, ...]:
    """Where it is not clear which walls are independent, the states themselves are the only chart."""
    plain = (Chart(context, {x: x for x in context.states}),)
    walls = _walls(context, singular)
    if set(walls) <= set(context.states):
        return plain
    rank = _rank(list(walls.values()))
    if len(walls) > rank + MOST_WALLS_BEYOND_RANK:
        return plain
    found = []
    for basis in combinations(walls, rank):
        minors = {
            columns: factored(sp.Matrix([[walls[slack][c] for c in columns] for slack in basis]).det())
            for columns in combinations(range(len(context.states)), rank)
        }
        if any(minor != 0 for minor in minors.values()):
            columns = next((c for c, minor in minors.items() if sign(context, minor).nonzero), None)
            if columns is None:
                return plain
            found.append(_chart(context, walls, basis, columns))
    return tuple(found) or plain

"""Exact parameter sets for a case of a claim, built one choice at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from random import Random

import sympy as sp

from symbolic.conditions import Condition, Hypothesis, negated, sides, substituted, symbols_in
from symbolic.context import Context, Effort
from symbolic.model import Example
from symbolic.prover.explicit import satisfy
from symbolic.symbols import MARK, TIME, Mark
from theorems.paper import Case, Paper
from theorems.strategies.demands import regions
from theorems.strategies.exact import confirms, is_correlation_matrix
from theorems.strategies.knobs import Knob, Variation, family_of
from theorems.strategies.numbers import MODERATE, WIDE
from theorems.strategies.region import Region
from theorems.strategies.search import (
    Chooser,
    Point,
    as_floats,
    contains,
    find_points,
    simplified,
    size,
    walk,
)

_ANCHORS = 4
_CLEAR = 1e-3  # a relative margin that neither rounding nor the grid of times and marks explains


@dataclass(frozen=True, eq=False)
class ParameterSets:
    region: Region
    anchors: tuple[Point, ...]  # checked points of the region, simplest first

    def example(self, point: Point) -> Example:
        return self.region.family.substituted(knob_values(self.region, point)).template

    def draw(self, anchor: Point, choose: Chooser, grid: Sequence[Fraction] = WIDE) -> Point:
        """A walk from an anchor. Should rounding have let it slip out of the region, the anchor."""
        point = walk(self.region, anchor, choose, grid)
        return point if is_member(self.region, point) else anchor

    def is_certain(self, point: Point) -> bool:
        """Whether the demands that a grid has only screened pass the exact check too, which is slow."""
        rows = (row for row in range(len(self.region.demands)) if _is_screened(self.region, row))
        return _confirmed(self.region, point, rows)

    def moderate(self, random: Random) -> Point:
        """A point whose values are near 1 where the conditions allow, and seldom 0."""

        def choose(options: Sequence[Fraction]) -> Fraction:
            return random.choices(options, [1 if option > 0 else 0.4 for option in options])[0]

        return self.draw(random.choice(self.anchors), choose, MODERATE)


@lru_cache(maxsize=256)
def parameter_sets(
    paper: Paper,
    case: Case,
    broken: Hypothesis | None = None,
    fixed: Example | None = None,
    failing: Condition | None = None,
) -> ParameterSets | None:
    """The sets that meet every condition but `broken` and agree with `fixed`. None if none is found.

    With `failing`, a pointwise statement is also false at the start.
    """
    on_states = any(symbols_in(h.condition) & set(case.model.states) for h in case.given)
    family = family_of(case, fixed or case.example, steady=on_states or failing is not None)
    for region in regions(case, family, broken, failing):
        seeds = [_point_near(region, e) for e in paper.examples.values() if e.sizes == case.model.sizes]
        found = find_points(region, seeds)
        found = sorted(found, key=size)[:2] if failing else found or _from_solver(region)
        anchors = dict.fromkeys(islice(_checked(region, found), _ANCHORS))
        if anchors:
            return ParameterSets(region, tuple(sorted(anchors, key=size)))
    return None


def knob_values(region: Region, point: Point) -> dict[sp.Symbol, sp.Expr]:
    exact = (sp.Rational(value.numerator, value.denominator) for value in point)
    return dict(zip(region.knobs, exact, strict=True))


def is_member(region: Region, point: Point) -> bool:
    """Demands that range over states, times or marks are screened on a dense grid; the rest are exact."""
    values = knob_values(region, point)
    correlation = tuple(tuple(entry.xreplace(values) for entry in row) for row in region.correlation)
    screened = [row for row in range(len(region.demands)) if _is_screened(region, row)]
    return (
        is_correlation_matrix(correlation)
        and _confirmed(region, point, (row for row in range(len(region.demands)) if row not in screened))
        and bool((region.margins(as_floats(point), screened, fine=True) >= 0).all())
    )


def _is_screened(region: Region, row: int) -> bool:
    demand = region.demands[row]
    return not demand.clearance and (region.on_states[row] or _ranges(demand.condition))


@lru_cache(maxsize=4096)
def _ranges(condition: Condition) -> bool:
    return any(side.has(TIME, Mark, MARK) for side in sides(condition))


def _confirmed(region: Region, point: Point, rows: Iterable[int]) -> bool:
    """Where exact reasoning cannot decide a hypothesis without states, a clear margin does."""
    values = knob_values(region, point)
    plain = Context(laws=tuple(region.family.substituted(values).template.laws.items()))
    domain = tuple(substituted(edge, values) for edge in region.domain)
    for row in rows:
        demand, on_states = region.demands[row], region.on_states[row]
        context = replace(plain, states=region.states, domain=domain) if on_states else plain
        try:
            condition = substituted(demand.condition, values)
        except ValueError:  # SymPy refuses to build max(1/0, 1)
            return False
        confirmed = confirms(context, condition, demand.holds)
        if confirmed is None and not on_states and not demand.clearance:
            confirmed = region.margins(as_floats(point), [row], fine=True)[0, 0] > _CLEAR
        if not confirmed:
            return False
    return True


def _from_solver(region: Region) -> list[Point]:
    """z3 finds the regions that are too thin or too far for the descent."""
    wanted = [d.condition if d.holds else negated(d.condition) for d in region.demands]
    rows = [row for row, c in enumerate(wanted) if not region.on_states[row] and not _ranges(c)]
    answer = satisfy(Context(), [wanted[row] for row in rows], Effort.QUICK)
    if answer.status != "sat":
        return []
    default = [
        0 if isinstance(k, Variation) or n in region.bearing[-1] else 1 for n, k in enumerate(region.knobs)
    ]
    values = (sp.Rational(answer.model.get(k, other)) for k, other in zip(region.knobs, default, strict=True))
    point = tuple(Fraction(value.p, value.q) for value in values)
    return [point] if contains(region, point) else find_points(region, [point], generations=12)


def _checked(region: Region, points: Iterable[Point]) -> Iterator[Point]:
    for point in points:
        for candidate in (simplified(region, point), point):
            if is_member(region, candidate):
                yield candidate
                break


def _point_near(region: Region, example: Example) -> Point:
    """The knobs that come nearest to an example of the file, which is often a hard-won point."""
    known: dict[str, sp.Expr] = {name.name: value for name, value in example.values.items()}
    known |= {f"{x}(0)": value for x, value in example.start.items()}
    known |= {f"{name} rate": law.rate for name, law in example.laws.items()}

    def nearest(knob: sp.Symbol) -> Fraction:
        default = sp.S.One if type(knob) is Knob else sp.S.Zero
        value = known.get(knob.name, default).xreplace({TIME: sp.S.Zero, MARK: sp.S.Zero})
        return Fraction(float(value)).limit_denominator(10**6) if value.is_finite else Fraction(1)

    return tuple(map(nearest, region.knobs))

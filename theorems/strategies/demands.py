"""A case of a claim, turned into demands on the knobs of a family."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice

import sympy as sp

from symbolic.conditions import (
    AllOf,
    Compare,
    Condition,
    Hypothesis,
    compare,
    conjuncts,
    mapped,
    negated,
    substituted,
    symbols_in,
)
from symbolic.generator import apply_operators
from symbolic.operators import Extremum, Limit
from symbolic.symbols import TIME, start_of
from theorems.paper import Case
from theorems.setting import picks_times
from theorems.strategies.equalities import Solution, solutions
from theorems.strategies.hypotheses import speaks_of_paths
from theorems.strategies.knobs import Family, Knob
from theorems.strategies.region import Demand, Region

INSTANT = Knob("t ", real=True)  # the time at which a pointwise statement is taken
_BRANCHES = 6  # ways to solve the equalities that are tried


def regions(
    case: Case, family: Family, broken: Hypothesis | None, failing: Condition | None = None
) -> Iterator[Region]:
    """Where all conditions hold but `broken`: one region for each way to solve the equalities.

    The conditions of a claim about paths hold on the whole domain. Those of a pointwise claim hold at
    the start, which stands for the point; `failing` is a statement that is to be false there.
    """
    model, template = case.model, family.template
    at_point = {x: template.start[x] for x in model.states}
    read = partial(_readings, case, family)

    stated = [h.condition for h in model.assume + case.given]
    needed = [r.condition for r in model.requirements + case.given_requirements]
    needed = [c for c in needed if not symbols_in(c) & set(model.states)]
    if broken:
        needed = [c for c in needed if not _same(c, broken.condition)]
    kept = [c for c in stated + needed if broken is None or c != broken.condition]
    domain = tuple(c for edge in model.domain for c in template.readings(edge, model))

    wanted: list[Condition] = [reading for condition in kept for reading in read(condition)]
    wanted += [substituted(edge, at_point) for edge in domain]
    wanted += [compare(rate, ">", 0) for rate in family.positive]
    wanted += [compare(width, ">=", 0) for width in family.nonnegative]
    if failing:
        wanted += [reading for r in case.requirements for reading in read(r.condition, at_instant=True)]
    demands = [Demand(part) for condition in wanted for part in conjuncts(condition)]
    if broken:
        demands.append(Demand(_joined(read(broken.condition)), holds=False))
    if failing:
        demands.append(Demand(_joined(read(failing, at_instant=True)), False, clearance=1e-8))
    if any(INSTANT in symbols_in(demand.condition) for demand in demands):
        demands.insert(0, Demand(compare(INSTANT, ">=", 0)))

    correlation = tuple(tuple(template.apply(entry, model) for entry in row) for row in model.correlation)
    region = Region(family, tuple(dict.fromkeys(demands)), correlation, model.states, domain)
    for solution in islice(solutions(_equalities(region.demands), template.laws), _BRANCHES):
        yield _solved(region, solution)


@lru_cache(maxsize=1024)
def _readings(case: Case, family: Family, condition: Condition, at_instant: bool = False) -> list[Condition]:
    model, template = case.model, family.template
    places = {start_of(x): value for x, value in template.start.items()}
    if not speaks_of_paths(case):
        places |= template.start
    worked = mapped(condition, lambda side: apply_operators(model, side))
    found = [substituted(reading, places) for reading in template.readings(worked, model)]
    return [mapped(c, _at_instant) for c in found] if at_instant or picks_times(condition) else found


def _same(first: Condition, second: Condition) -> bool:
    if isinstance(first, Compare) and isinstance(second, Compare):
        return first.strict == second.strict and first.slack == second.slack
    return first == second


def _joined(readings: list[Condition]) -> Condition:
    return readings[0] if len(readings) == 1 else AllOf(tuple(readings))


def _at_instant(formula: sp.Expr) -> sp.Expr:
    bound = {node: node for node in formula.atoms(Extremum, Limit)}
    return formula.xreplace({TIME: INSTANT, **bound})


def _equalities(demands: Iterable[Demand]) -> list[sp.Expr]:
    wanted = (d.condition if d.holds else negated(d.condition) for d in demands if not d.clearance)
    return [c.left - c.right for c in wanted if isinstance(c, Compare) and c.relation == "="]


def _solved(region: Region, solution: Solution) -> Region:
    if not solution:
        return region
    return replace(
        region,
        family=region.family.substituted(solution),
        demands=tuple(replace(d, condition=substituted(d.condition, solution)) for d in region.demands),
        correlation=tuple(tuple(entry.xreplace(solution) for entry in row) for row in region.correlation),
        domain=tuple(substituted(edge, solution) for edge in region.domain),
    )

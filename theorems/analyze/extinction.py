"""Conditions under which a species dies out, and its rate."""

import sympy as sp

from symbolic.conditions import compare
from symbolic.operators import Lim, LimSup
from symbolic.prover.signs import sign
from symbolic.symbols import TIME
from theorems.analyze.conditions import below_zero, for_a_ceiling
from theorems.analyze.drafts import Draft, Drafts, Given
from theorems.analyze.levels import ceilings
from theorems.rules.domain import positive_states
from theorems.rules.long_run import Stage
from theorems.rules.search.shapes import is_fed, split
from theorems.rules.system import System


def _dies(drafts: Drafts, x: sp.Symbol, given: Given, name: str, title: str, stage: Stage) -> Given | None:
    system = drafts.system(given)
    if system is None:
        return None
    for level in ceilings(system, system.drift(sp.log(x)), stage):
        if not sign(system.context, level).nonnegative:
            condition = given + below_zero(system, level)
            statements = (compare(LimSup(sp.log(x) / TIME), "<=", level), compare(Lim(x), "=", 0))
            if drafts.keep(Draft(name, title, statements, condition)):
                return condition
    return None


def _resources(system: System, x: sp.Symbol) -> list[sp.Symbol]:
    """The species that may raise the growth rate of x."""
    terms = split(system, system.drift(sp.log(x))).items()
    gains = [shape for shape, coefficient in terms if not sign(system.context, coefficient).nonpositive]
    return [y for y in system.states if y != x and any(shape.has(y) for shape in gains)]


def find_extinctions(
    drafts: Drafts, system: System, given: Given, persisting: dict[sp.Symbol, Given]
) -> None:
    species, dying = [x for x in positive_states(system) if not is_fed(system, x)], {}
    for x in species:
        condition = given + for_a_ceiling(system, system.drift(sp.log(x)))
        dying[x] = _dies(drafts, x, condition, f"extinction-{x}", f"Extinction of {x}", Stage.NOTHING)
    for x in species:
        found, resources = [dying[x]], _resources(system, x)
        if len(resources) == 1 and (gone := dying.get(y := resources[0])) is not None:
            found.append(
                _dies(
                    drafts, x, gone, f"extinction-{x}-after-{y}", f"{x} dies out once {y} does", Stage.DEATHS
                )
            )
        others = resources or [y for y in species if y != x and len(species) == 2]
        if others and all(y in persisting for y in others):
            present = given + tuple(condition for y in others for condition in persisting[y])
            title = f"{x} dies out where it cannot invade"
            found.append(_dies(drafts, x, present, f"extinction-{x}-excluded", title, Stage.AVERAGES))
        if all(condition is None for condition in found):
            drafts.missed.append(f"an extinction condition for {x}")

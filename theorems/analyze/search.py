"""The standard first half of a paper, in its usual order."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.operators import Average, Expectation, Lim, LimInf, LimSup
from symbolic.prover.sampling import sample
from symbolic.prover.signs import sign
from symbolic.statements import Property
from symbolic.symbols import TIME
from theorems.analyze.conditions import below_zero, for_a_ceiling, for_full_noise, for_self_limitation
from theorems.analyze.drafts import Draft, Drafts, Given
from theorems.rules.averages import levels
from theorems.rules.long_run import ledgers
from theorems.rules.prover import limit_guesses
from theorems.rules.search.candidates import distinct
from theorems.rules.search.shapes import highest, majorant, positive_states, split, without
from theorems.rules.system import System

_GUESSES = 3


def _tidy(formula: sp.Expr) -> sp.Expr:
    return min(formula, sp.expand(formula), sp.factor_terms(sp.expand(formula)), key=sp.count_ops)


def _solution(drafts: Drafts, options: list[Given]) -> Given | None:
    tries = (Draft("global", "A unique global solution", (Property("global"),), given) for given in options)
    kept = drafts.keep_first("a global solution", *tries)
    return kept and kept.given


def _moments(drafts: Drafts, system: System, options: list[Given]) -> Given:
    """Bounds each species' moments, of as many orders as it can. Returns the conditions that this took."""
    p, ceiling, needed = drafts.fresh("p", "q", "theta"), drafts.fresh("K", "M"), options[0]
    orders = [(compare(p, ">", 0),), *((compare(p, ">", 0), compare(p, top, 1)) for top in ("<=", "<"))]  # type: ignore[arg-type]
    for x in system.states:
        positive = x in positive_states(system)
        bound = compare(LimSup(Expectation(x**p if positive else x**2)), "<=", ceiling)
        tries = (
            Draft(
                f"moments-{x}",
                f"Bounded moments of {x}",
                (bound,),
                given + order * positive,
                (p,) * positive,
                (ceiling,),
            )
            for given in options
            for order in orders
        )
        kept = drafts.keep_first(f"a bound on moments of {x}", *tries)
        if kept is None:
            continue
        needed = tuple(condition for condition in kept.given if condition.left != p)  # type: ignore[union-attr]
        options = [needed, *options]
        for level in islice(limit_guesses(drafts.system(needed) or system, Expectation(x)), 1):
            mean = compare(LimSup(Expectation(x)), "<=", _tidy(level))
            sensible = below_zero(system, -level)
            drafts.keep(
                Draft(f"mean-{x}", f"A bound on the mean of {x}", (mean,), needed + sensible)
            ) if level != 0 else None
    bounded = Draft("bounded", "Ultimate boundedness", (Property("ultimately_bounded"),), needed)
    drafts.keep_first("ultimate boundedness", bounded)
    return needed


def _growth(drafts: Drafts, x: sp.Symbol, given: Given) -> None:
    bounds = (compare(LimSup(sp.log(x) / sp.log(TIME)), "<=", exponent) for exponent in (0, 1))
    tries = (Draft(f"growth-{x}", f"Growth of {x} against log t", (bound,), given) for bound in bounds)
    drafts.keep_first(f"a bound on the growth of {x}", *tries)


def _ceilings(system: System, integrand: sp.Expr, depth: int) -> Iterator[sp.Expr]:
    """Bounds on limsup avg[integrand] that use what `depth` ledgers know, the sharpest first."""
    ledger = list(islice(ledgers(system), depth))[-1]
    new = (level for level, used in levels(ledger, integrand) if depth == 1 or used or ledger.gone)
    found = list(distinct(_tidy(level) for level in new if level != 0))
    if len(found) < 2:
        return iter(found)
    points = sample(system.context, set().union(*(level.free_symbols for level in found)))
    values = np.array([points.values(level) for level in found])
    wins = dict(zip(found, np.isclose(values, np.fmin.reduce(values)).mean(axis=1), strict=True))
    # A time average is never above a supremum, though samples that are constant in time cannot show it.
    return iter(
        sorted(found, key=lambda level: (not level.has(LimSup, LimInf), -wins[level], sp.count_ops(level)))
    )


def _dies(drafts: Drafts, x: sp.Symbol, given: Given, name: str, title: str, depth: int) -> Given | None:
    system = drafts.system(given)
    for level in islice(_ceilings(system, system.drift(sp.log(x)), depth), _GUESSES) if system else ():
        if system is None or sign(system.context, level).nonnegative:
            continue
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


def _extinctions(drafts: Drafts, system: System, given: Given, persisting: dict[sp.Symbol, Given]) -> None:
    species, dying = positive_states(system), {}
    for x in species:
        condition = given + for_a_ceiling(system, system.drift(sp.log(x)))
        dying[x] = _dies(drafts, x, condition, f"extinction-{x}", f"Extinction of {x}", depth=1)
    for x in species:
        found, resources = [dying[x]], _resources(system, x)
        if len(resources) == 1 and (gone := dying.get(y := resources[0])) is not None:
            found.append(
                _dies(drafts, x, gone, f"extinction-{x}-after-{y}", f"{x} dies out once {y} does", 3)
            )
        others = resources or [y for y in species if y != x and len(species) == 2]
        if others and all(y in persisting for y in others):
            present = given + tuple(condition for y in others for condition in persisting[y])
            title = f"{x} dies out where it cannot invade"
            found.append(_dies(drafts, x, present, f"extinction-{x}-excluded", title, depth=4))
        if all(condition is None for condition in found):
            drafts.missed.append(f"an extinction condition for {x}")


def _boundary_average(drafts: Drafts, x: sp.Symbol, given: Given) -> Given | None:
    """The average of a species on its own. Returns the condition under which it is positive."""
    others = tuple(state for state in drafts.model.states if state != x)
    system = drafts.system(given, others)
    if system is None:
        return None
    rare = (
        majorant(system, -without(system, system.drift(sp.log(x)), (x,)))
        if x in positive_states(system)
        else None
    )
    growing = given + (() if rare is None else below_zero(system, rare))
    system = drafts.system(growing, others)
    if system is None or (rare is not None and sign(system.context, rare).nonnegative):
        return None
    name, title = (
        (f"average-{x}-alone", f"The average of {x} on its own")
        if others
        else (f"average-{x}", f"The average of {x}")
    )
    uppers = [_tidy(level) for level in islice(limit_guesses(system, Average(x)), _GUESSES) if level != 0]
    lowers = [_tidy(-level) for level in islice(limit_guesses(system, -Average(x)), _GUESSES) if level != 0]
    options: list[tuple[Compare, ...]] = [(compare(Lim(Average(x)), "=", level),) for level in uppers[:1]]
    above = [compare(LimSup(Average(x)), "<=", level) for level in uppers]
    options += [
        (compare(LimInf(Average(x)), ">=", level), upper) for level in lowers[:1] for upper in above[:1]
    ]
    options += [(compare(LimInf(Average(x)), ">", 0),), *((upper,) for upper in above)]
    drafts.keep_first(
        f"the time average of {x} on its own",
        *(Draft(name, title, s, growing, absent=others) for s in options),
    )
    return growing[len(given) :]


def _permanence(drafts: Drafts, system: System, x: sp.Symbol, given: Given) -> Given | None:
    rare = majorant(system, -without(system, system.drift(sp.log(x)), (x,)))
    possible = rare is not None and not sign(system.context, rare).nonnegative
    growing = given + below_zero(system, highest(rare)) if possible else given
    tries = [Draft(f"permanent-{x}", f"Permanence of {x}", (Property("permanent", x),), growing)]
    kept = drafts.keep_first(f"permanence of {x}", *tries[: possible or system.drift(x).subs(x, 0) != 0])
    return kept and kept.given


def _persistence(drafts: Drafts, x: sp.Symbol, given: Given) -> None:
    """A positive lower bound on the average in the whole community."""
    system = drafts.system(given)
    tries = (
        Draft(
            f"persistence-{x}",
            f"Persistence of {x} in the mean",
            (compare(LimInf(Average(x)), ">=", -level),),
            given + below_zero(system, level),
        )
        for level in (islice(_ceilings(system, -x, 4), _GUESSES) if system else ())
        if system and not sign(system.context, level).nonnegative
    )
    drafts.keep_first(f"persistence of {x} in the mean", *tries)


def search(drafts: Drafts) -> None:
    system = drafts.system()
    if system is None:
        return
    options = list(dict.fromkeys(for_self_limitation(system)))
    given = _solution(drafts, options)
    if given is None:
        drafts.missed.append("anything else, since every other theorem needs a global solution")
        return
    given = _moments(
        drafts, system, [given + tuple(c for c in option if c not in given) for option in options]
    )
    system, species = drafts.system(given) or system, positive_states(system)
    for x in species:
        _growth(drafts, x, given)
    persisting = {
        x: found for x in system.states if (found := _boundary_average(drafts, x, given)) is not None
    }
    _extinctions(drafts, system, given, persisting)
    for x in species if len(system.states) > 1 else ():
        _persistence(drafts, x, given + tuple(c for condition in persisting.values() for c in condition))
    permanent = [_permanence(drafts, system, x, given) for x in species]
    conditions = tuple(c for found in (*permanent, *persisting.values()) for c in found or ())
    law = Draft(
        "stationary",
        "A unique stationary distribution",
        (Property("stationary"),),
        given + conditions + for_full_noise(system),
    )
    drafts.keep_first("a stationary distribution", law)

"""Theorems that keep a species away from 0: averages, permanence and a stationary distribution."""

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.operators import Average, Lim, LimInf, LimSup
from symbolic.prover.signs import sign
from symbolic.statements import Property
from theorems.analyze.conditions import below_zero, for_full_noise
from theorems.analyze.drafts import Draft, Drafts, Given
from theorems.analyze.levels import GUESSES, ceilings, tidy
from theorems.rules.domain import positive_states
from theorems.rules.long_run import Stage
from theorems.rules.prover import limit_guesses
from theorems.rules.search.shapes import is_fed, majorant, without
from theorems.rules.system import System


def _grows_when_rare(system: System, x: sp.Symbol) -> Given | None:
    """The condition for a positive growth rate at x = 0: empty if none is known, None if it cannot hold."""
    if x not in positive_states(system) or is_fed(system, x):
        return ()
    loss = majorant(system, -without(system, system.drift(sp.log(x)), (x,)))
    if loss is None:
        return ()
    return None if sign(system.context, loss).nonnegative else below_zero(system, loss)


def _averages(system: System, x: sp.Symbol) -> Iterator[tuple[Compare, ...]]:
    """Statements about the average of x, the strongest first."""
    mean = Average(x)
    uppers = [tidy(level) for level in islice(limit_guesses(system, mean), GUESSES) if level != 0]
    yield from ((compare(Lim(mean), "=", level),) for level in uppers[:1])
    lowers = [tidy(-level) for level in islice(limit_guesses(system, -mean), 1) if level != 0]
    for lower, upper in zip(lowers, uppers, strict=False):
        yield compare(LimInf(mean), ">=", lower), compare(LimSup(mean), "<=", upper)
    yield (compare(LimInf(mean), ">", 0),)
    yield from ((compare(LimSup(mean), "<=", level),) for level in uppers)


def find_boundary_average(drafts: Drafts, x: sp.Symbol, given: Given) -> Given | None:
    """The average of a species on its own. Returns the condition under which it is positive."""
    others = tuple(state for state in drafts.model.states if state != x)
    alone = drafts.system(given, others)
    growing = _grows_when_rare(alone, x) if alone else None
    system = None if growing is None else drafts.system(given + growing, others)
    if system is None or growing is None:
        return None
    name, title = (
        f"average-{x}" + "-alone" * bool(others),
        f"The average of {x}" + " on its own" * bool(others),
    )
    tries = (
        Draft(name, title, statements, given + growing, absent=others) for statements in _averages(system, x)
    )
    drafts.keep_first(title[0].lower() + title[1:], *tries)
    return growing


def find_persistence(drafts: Drafts, x: sp.Symbol, given: Given) -> None:
    """A positive lower bound on the average in the whole community."""
    system, tries = drafts.system(given), []
    for level in ceilings(system, -x, Stage.AVERAGES) if system else ():
        if system is not None and not sign(system.context, level).nonnegative:
            bound = compare(LimInf(Average(x)), ">=", -level)
            title = f"Persistence of {x} in the mean"
            tries.append(Draft(f"persistence-{x}", title, (bound,), given + below_zero(system, level)))
    drafts.keep_first(f"persistence of {x} in the mean", *tries)


def find_permanence(drafts: Drafts, system: System, x: sp.Symbol, given: Given) -> Given:
    """Returns the condition that this took, if it was proved."""
    growing, title = _grows_when_rare(system, x), f"Permanence of {x}"
    tries = (
        []
        if growing is None
        else [Draft(f"permanent-{x}", title, (Property("permanent", x),), given + growing)]
    )
    return (growing or ()) if drafts.keep_first(f"permanence of {x}", *tries) else ()


def find_stationary(drafts: Drafts, system: System, given: Given) -> None:
    law = Draft(
        "stationary",
        "A unique stationary distribution",
        (Property("stationary"),),
        given + for_full_noise(system),
    )
    drafts.keep_first("a stationary distribution", law)

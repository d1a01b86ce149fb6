"""One theorem feeds the next: bounds on averages show who dies out, which sharpens the bounds."""

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto
from functools import cache, lru_cache, partial

import sympy as sp

from symbolic.conditions import compare
from symbolic.operators import Average, Lim
from symbolic.proof import Proof
from symbolic.symbols import TIME
from theorems.rules.averages import levels, prove_average
from theorems.rules.catalogue import LIMITS
from theorems.rules.domain import positive_states
from theorems.rules.facts import Fact, Validity, balance_facts, cited_facts, inflow_facts, logarithmic_facts
from theorems.rules.goals import Goal, Strength
from theorems.rules.ledger import Ledger
from theorems.rules.rates import integrands
from theorems.rules.search.candidates import distinct
from theorems.rules.search.multipliers import Combination
from theorems.rules.search.shapes import majorant, without
from theorems.rules.system import Premises, System, all_of

_SWEEPS = (-1, 1, -1, 1)  # bounds from below and from above in turn, since each sharpens the other


def _average_fact(
    ledger: Ledger, state: sp.Symbol, sign: int, level: sp.Expr, combination: Combination
) -> Fact:
    @cache
    def establish() -> Premises | None:
        return all_of(
            lambda: ledger.system.defined(level),
            lambda: ledger.bound_average(sign * state, level, "limsup", combination),
        )

    return Fact(sign * state - level, establish, state=state)


def _without_decay(ledger: Ledger, fact: Fact) -> Fact:
    """If a species grows whenever it is rare, then -L[log(x)] is a fact in its own right."""
    if (
        fact.validity is not Validity.RECOVERY
        or fact.state not in ledger.system.states
        or fact.state in ledger.gone
    ):
        return fact
    loss = majorant(ledger.system, without(ledger.system, ledger.reduced(fact.excess), (fact.state,)))
    if loss is None or not ledger.system.holds(loss, "<=", 0):
        return fact
    establish = partial(ledger.bound_average, fact.excess, sp.S.Zero, "limsup", ((sp.S.One, fact),))
    return replace(fact, establish=cache(establish), validity=Validity.ALWAYS)


def _with_bound(ledger: Ledger, state: sp.Symbol, sign: int, source: Ledger) -> Ledger:
    """The ledger, with the best bound on avg[sign*state] that follows from the source."""
    for level, combination in levels(source, sign * state, count=1):
        bounds = (fact.excess for fact in ledger.facts if fact.shown is None)
        if combination and level != 0 and all(sp.expand(e - sign * state + level) != 0 for e in bounds):
            return replace(
                ledger, facts=(*ledger.facts, _average_fact(source, state, sign, level, combination))
            )
    return ledger


def with_average_bounds(ledger: Ledger) -> Ledger:
    """The ledger, with upper and lower bounds on the average of each living species."""
    living = [state for state in ledger.system.states if state not in ledger.gone]
    ledger = replace(ledger, facts=tuple(_without_decay(ledger, fact) for fact in ledger.facts))
    for state in living:  # a species' own equation gives the simplest bound, which may hold most widely
        own = (*(fact for fact in ledger.facts if fact.state == state), *inflow_facts(ledger.system, state))
        ledger = _with_bound(ledger, state, 1, replace(ledger, facts=own))
    for sign in _SWEEPS if len(living) > 1 else _SWEEPS[:1]:
        for state in living:
            ledger = _with_bound(ledger, state, sign, ledger)
    return ledger


def _cited_death(system: System, state: sp.Symbol) -> Proof | None:
    for goal, proof in system.known:
        if (
            isinstance(goal, Goal)
            and goal.when == "limsup"
            and goal.strength in (Strength.EXACT, Strength.MARGIN)
        ):
            if goal.quantity == state and goal.bound == 0:
                return proof
            rate = goal.quantity == sp.log(state) / TIME
            if rate and (
                negative := system.holds(goal.bound, "<=" if goal.strength is Strength.MARGIN else "<", 0)
            ):
                return _dies(state, proof, negative)
    return None


def _dies(state: sp.Symbol, *premises: Proof) -> Proof:
    words = ("The growth rate of ", state, " is negative, so it tends to 0 exponentially fast.")
    return LIMITS.apply(compare(Lim(state), "=", 0), words, *premises)


def _death(ledger: Ledger, state: sp.Symbol) -> Proof | None:
    for integrand, justify in integrands(ledger.system, sp.log(state)):
        goal = Goal(Average(integrand), strength=Strength.MARGIN)
        premises = all_of(lambda f=integrand, g=goal: prove_average(ledger, f, g), justify)  # type: ignore[misc]
        if premises is not None:
            return _dies(state, *premises)
    return None


def _with_deaths(ledger: Ledger) -> Ledger:
    for state in positive_states(ledger.system):
        proof = None if state in ledger.gone else _death(ledger, state)
        if proof is not None:
            return _with_deaths(replace(ledger, deaths=(*ledger.deaths, (state, proof))))
    return ledger


class Stage(Enum):
    """How much of the long run has been worked out."""

    NOTHING = auto()
    GROWTH = auto()  # no species grows exponentially; and what cited theorems say
    DEATHS = auto()  # who dies out, given that
    AVERAGES = auto()  # bounds on each average, and who dies out given those


@lru_cache(maxsize=256)
def ledger_at(system: System, stage: Stage) -> Ledger:
    if stage is Stage.NOTHING:
        return Ledger(system)
    if stage is Stage.GROWTH:
        cited = ((state, _cited_death(system, state)) for state in positive_states(system))
        deaths = tuple((state, proof) for state, proof in cited if proof is not None)
        return Ledger(system, (*cited_facts(system), *logarithmic_facts(system)), deaths)
    if stage is Stage.DEATHS:
        return _with_deaths(ledger_at(system, Stage.GROWTH))
    ledger = ledger_at(system, Stage.DEATHS)
    while True:
        bounded = with_average_bounds(ledger)
        bounded = replace(bounded, facts=(*bounded.facts, *balance_facts(system)))
        later = _with_deaths(bounded)
        if later is bounded:
            return bounded
        ledger = replace(ledger, deaths=later.deaths)


def ledgers(system: System) -> Iterator[Ledger]:
    """Ever more of what can be known about the long run, each stage worked out only when it is needed."""
    return distinct(ledger_at(system, stage) for stage in Stage)

"""What is known about time averages along a path. Each fact says that limsup avg[excess] <= 0."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, partial

import sympy as sp

from symbolic.conditions import Compare, conjuncts, sides
from symbolic.operators import (
    Average,
    Expectation,
    Extremum,
    Generator,
    LimInf,
    Limit,
    LimSup,
    Probability,
    outside,
    varies_with_time,
)
from symbolic.proof import Proof
from theorems.rules.catalogue import LIMITS
from theorems.rules.domain import positive_states
from theorems.rules.goals import Goal, Strength
from theorems.rules.martingales import strong_law, sublinear
from theorems.rules.search import candidates
from theorems.rules.search.shapes import is_fed
from theorems.rules.system import System, all_of


class Validity(Enum):
    ALWAYS = auto()
    SUBSEQUENCE = auto()  # only liminf avg[excess] <= 0 is known, so a proof may use one such fact
    RECOVERY = auto()  # excess = -L[log(x)], which is no fact: the lemma on time averages removes it


@dataclass(frozen=True, eq=False)
class Fact:
    """Facts are guessed in numbers, so each is proved only when a proof needs it."""

    excess: sp.Expr
    establish: Callable[[], tuple[Proof, ...] | None]
    validity: Validity = Validity.ALWAYS
    shown: sp.Expr | None = None  # the excess with L[] not worked out
    state: sp.Expr | None = None  # the species, or positive function, whose logarithm or average it is about


def _drift_fact(system: System, function: sp.Expr, state: sp.Expr | None = None) -> Fact:
    """If limsup U/t <= 0, then limsup avg[LU] <= 0."""

    @cache
    def establish() -> tuple[Proof, ...] | None:
        premises = all_of(lambda: sublinear(system, function), lambda: strong_law(system, function))
        statement = Goal(Average(Generator(function))).statement
        words = (function, " grows more slowly than t, and its martingale part averages to 0.")
        return (LIMITS.apply(statement, words, *premises),) if premises else None

    return Fact(system.drift(function), establish, shown=Generator(function), state=state)


def logarithmic_facts(system: System) -> Iterator[Fact]:
    hinted = [hint.args[0] for hint in system.hints if isinstance(hint, sp.log) and system.smooth(hint)]
    for state in candidates.distinct([*positive_states(system), *hinted]):
        logarithm = sp.log(state)
        yield _drift_fact(system, logarithm, state)
        yield Fact(
            -system.drift(logarithm),
            lambda function=logarithm: strong_law(system, function),  # type: ignore[misc]
            Validity.RECOVERY,
            -Generator(logarithm),
            state,
        )


def inflow_facts(system: System, state: sp.Symbol) -> list[Fact]:
    """For a state that is fed at 0, such as a nutrient: on average no more flows in than flows out."""
    return [_drift_fact(system, -state)] if is_fed(system, state) else []


def balance_facts(system: System) -> Iterator[Fact]:
    """What flows into a function that grows more slowly than t flows out again, on average."""
    functions = [*system.hints, *system.states, *candidates.totals(system)]
    functions += [state**2 for state in system.states] if len(system.states) == 1 else []
    for function in candidates.distinct(functions):
        if not isinstance(function, sp.log) and system.smooth(function):
            yield _drift_fact(system, -function)
            yield _drift_fact(system, function)


def cited_facts(system: System) -> Iterator[Fact]:
    for goal, proof in system.known:
        if isinstance(goal, Goal) and goal.strength in (Strength.EXACT, Strength.MARGIN):
            factor, average = goal.quantity.as_coeff_Mul()
            if isinstance(average, Average) and goal.when != "always" and is_plain(average.operand):
                validity = Validity.SUBSEQUENCE if goal.when == "liminf" else Validity.ALWAYS
                yield Fact(factor * average.operand - goal.bound, lambda p=proof: (p,), validity)  # type: ignore[misc]


def is_plain(formula: sp.Expr) -> bool:
    """Whether it is a function of the time and the states alone."""
    return not any(
        isinstance(n, Average | Expectation | Probability) for n in outside(formula, (Extremum, Limit))
    )


def seasonal_facts(system: System, *formulas: sp.Expr) -> Iterator[Fact]:
    """The meaning of each limsup[avg[p]] without states in the hypotheses and in the formulas."""
    firm = (part for h in system.context.hypotheses for part in conjuncts(h) if isinstance(part, Compare))
    assumed = {node for part in firm for side in sides(part) for node in side.atoms(Limit)}
    named = {node for formula in formulas for node in formula.atoms(LimSup, LimInf)}
    for limit in sorted(assumed | named, key=sp.default_sort_key):
        if not isinstance(limit.operand, Average) or limit.has(*system.states):
            continue
        season = limit.operand.operand
        if varies_with_time(season) and is_plain(season):
            for sign, weaker in ((1, LimInf), (-1, LimSup)):
                validity = Validity.SUBSEQUENCE if isinstance(limit, weaker) else Validity.ALWAYS
                yield Fact(sign * (season - limit), partial(all_of, partial(system.finite, limit)), validity)

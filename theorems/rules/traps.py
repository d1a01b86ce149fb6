"""Extinction with positive probability, which is enough to refute a claim about almost every path."""

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.operators import Generator
from symbolic.proof import Proof
from theorems.rules.catalogue import TRAP
from theorems.rules.domain import positive_states
from theorems.rules.goals import Goal
from theorems.rules.system import SMALL, System, all_of, first

_RATES = [sp.Rational(1, 4**k) for k in range(5)]
_SCALES = (1, 16)


def in_trap(system: System, function: sp.Expr, start: Mapping[sp.Symbol, sp.Expr]) -> System | None:
    """The system on the event that the function stays below 1, if that event makes some species die out."""
    inside = system.assuming(compare(function, "<", 1))
    premises = all_of(
        lambda: system.smooth(function),
        lambda: system.holds(function, ">=", 0),
        lambda: system.holds(function.xreplace(dict(start)), "<", 1),
        lambda: first(
            lambda c: inside.holds(system.drift(function), "<=", -c * function, Effort.FULL), _RATES
        ),
    )

    def dies(state: sp.Symbol) -> Proof | None:
        below = premises and first(lambda scale: inside.holds(state, "<=", scale * function), _SCALES)
        decay = compare(Generator(function), "<=", -SMALL * function)
        words = ("Below 1, ", decay, ". So with positive probability it tends to 0, and ", state, " with it.")
        return TRAP.apply(Goal(state).statement, words, *premises, below) if premises and below else None

    known = tuple((Goal(state), proof) for state in positive_states(system) if (proof := dies(state)))
    return replace(system, known=known) if known else None

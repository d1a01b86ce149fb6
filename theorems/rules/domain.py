"""What the rules read off the domain."""

import sympy as sp

from symbolic.conditions import Compare, conjuncts
from theorems.rules.system import System


def gaps(system: System) -> list[sp.Expr]:
    """The formulas that are positive on the domain and 0 on a part of its boundary."""
    parts = (part for condition in system.model.domain for part in conjuncts(condition))
    return [part.slack for part in parts if isinstance(part, Compare) and part.strict]


def positive_states(system: System) -> list[sp.Symbol]:
    return [state for state in system.states if state in gaps(system)]

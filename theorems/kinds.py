"""Which procedure a statement needs."""

from collections.abc import Collection
from enum import Enum, auto

import sympy as sp

from symbolic.conditions import sides
from symbolic.operators import Average, Expectation, Limit, Probability
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement
from theorems.paper import Case, Claim


class Kind(Enum):
    EXPLICIT = auto()  # an identity, an inequality or a condition on parameters
    ASYMPTOTIC = auto()  # pointwise, with constants to be found or about the edge of the domain
    THEOREM = auto()  # about paths, moments or a property


def is_random(formula: sp.Expr, states: Collection[sp.Symbol]) -> bool:
    """Whether the formula speaks of the solution, and not of a point of the domain."""
    over_time = formula.atoms(Average, Limit)
    return formula.has(Expectation, Probability) or any(node.has(*states) for node in over_time)


def kind_of(statement: Statement, case: Case) -> Kind:
    if isinstance(statement, Property):
        return Kind.THEOREM
    if isinstance(statement, Asymptotic | OutsideCompact):
        return Kind.ASYMPTOTIC
    if any(is_random(side, case.model.states) for side in sides(statement)):
        return Kind.THEOREM
    return Kind.ASYMPTOTIC if case.exists else Kind.EXPLICIT


def is_theorem(claim: Claim) -> bool:
    return any(kind_of(s, case) is Kind.THEOREM for case in claim.cases for s in case.statements)

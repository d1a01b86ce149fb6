"""Proved signs of formulas: the fast, cached query on which normal forms and other provers lean."""

from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import Compare, Relation
from symbolic.context import Context
from symbolic.proof import Proof
from symbolic.prover.search.goals import SIGNS, attempt


def proof_of_sign(context: Context, formula: sp.Expr, relation: Relation) -> Proof | None:
    """A proof of `formula relation 0` that needs only the basic facts about each function in it."""
    goal = Compare(formula, relation, sp.S.Zero)
    proof = attempt(context, goal, SIGNS)
    return proof if proof and proof.shows(context, goal) else None


@dataclass(frozen=True)
class Sign:
    """Each property is true only if it is proved, for every state, time and mark. All are lazy."""

    context: Context
    formula: sp.Expr

    def _is(self, relation: Relation) -> bool:
        if self.formula.is_Rational:
            return (
                relation
                in {-1: ("<", "<=", "!="), 0: ("<=", "=", ">="), 1: (">", ">=", "!=")}[
                    (self.formula.p > 0) - (self.formula.p < 0)
                ]
            )
        return proof_of_sign(self.context, self.formula, relation) is not None

    @property
    def positive(self) -> bool:
        return self._is(">")

    @property
    def negative(self) -> bool:
        return self._is("<")

    @property
    def nonnegative(self) -> bool:
        return self._is(">=")

    @property
    def nonpositive(self) -> bool:
        return self._is("<=")

    @property
    def nonzero(self) -> bool:
        return self._is("!=")

    @property
    def zero(self) -> bool:
        return self._is("=")


def sign(context: Context, formula: sp.Expr | int) -> Sign:
    return Sign(context, sp.S.Zero + formula if isinstance(formula, int) else formula)

"""Send each target to the rules that can conclude it."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.conditions import Relation, compare
from symbolic.context import Effort
from symbolic.operators import Average, Expectation, Probability
from symbolic.proof import Proof
from symbolic.prover.sampling import plausible
from symbolic.statements import Property
from theorems.rules.boundary import small_negative_moment
from theorems.rules.catalogue import LIMITS
from theorems.rules.cited import cited
from theorems.rules.goals import Goal, Strength
from theorems.rules.means import mean_guesses, prove_mean
from theorems.rules.pathwise import pathwise_guesses, prove_pathwise
from theorems.rules.reading import SmallMoment, Target
from theorems.rules.search.candidates import distinct
from theorems.rules.stationary import prove_stationary
from theorems.rules.system import System, all_of, each, first
from theorems.rules.tightness import prove_permanent, prove_ultimately_bounded


def limit_guesses(system: System, quantity: sp.Expr) -> Iterator[sp.Expr]:
    """Constants that the limsup of the quantity may be proved not to exceed."""
    if not quantity.has(Expectation, Probability):
        return distinct(pathwise_guesses(system, quantity))
    if quantity.has(Average):
        return distinct(pathwise_guesses(system, quantity.replace(Expectation, lambda operand: operand)))
    return distinct(mean_guesses(system, quantity))


def _within(system: System, goal: Goal, level: sp.Expr, settles: bool) -> Proof | None:
    """The goal, through a bound that was guessed. If it `settles`, the quantity converges to that level."""
    relation: Relation = "<" if goal.strength is Strength.MARGIN else "<="
    stated = goal.strength in (Strength.EXACT, Strength.MARGIN)
    if not system.is_constant(level) or (
        stated and not plausible(system.context, compare(level, relation, goal.bound))
    ):
        return None
    premises = all_of(
        lambda: system.defined(level),
        lambda: system.holds(level, relation, goal.bound, Effort.FULL) if stated else (),
        lambda: prove_goal(system, Goal(goal.quantity, bound=level)),
        lambda: prove_goal(system, Goal(-goal.quantity, bound=-level)) if settles else (),
    )
    return LIMITS.apply(goal.statement, ("Compare the two bounds.",), *premises) if premises else None


def prove_goal(system: System, goal: Goal) -> Proof | None:
    if found := cited(system, goal):
        return found
    if isinstance(goal.bound, sp.Min) or isinstance(-goal.bound, sp.Max):
        sign = 1 if isinstance(goal.bound, sp.Min) else -1
        parts = each(
            lambda bound: prove_goal(system, replace(goal, bound=sign * bound)), (sign * goal.bound).args
        )
        if parts and goal.when in ("always", "limsup") and goal.strength in (Strength.EXACT, Strength.MARGIN):
            return LIMITS.apply(goal.statement, ("Each of the bounds holds.",), *parts)
    of_means = goal.quantity.has(Expectation, Probability)
    if goal.when != "lim":
        found = (prove_mean if of_means else prove_pathwise)(system, goal)
    guessable = goal.when == "lim" or (
        of_means and goal.strength is Strength.MARGIN and goal.when != "always"
    )
    if found or not guessable:
        return found
    return first(
        lambda level: _within(system, goal, level, goal.when == "lim"), limit_guesses(system, goal.quantity)
    )


def prove_target(system: System, target: Target, solution: Proof) -> Proof | None:
    """The target, given the proof that the solution is global."""
    if isinstance(target, Goal):
        return prove_goal(system, target)
    if isinstance(target, SmallMoment):
        return small_negative_moment(system, target.base)
    if found := next((proof for known, proof in system.known if known == target), None):
        return found
    return _prove_property(system, target) if target.name != "global" else solution


def _prove_property(system: System, target: Property) -> Proof | None:
    if target.state is not None:
        return prove_permanent(system, target.state)
    return prove_stationary(system) if target.name == "stationary" else prove_ultimately_bounded(system)

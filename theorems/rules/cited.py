"""Goals that a cited theorem already settles."""

from symbolic.context import Effort
from symbolic.proof import Proof
from theorems.rules.catalogue import LIMITS
from theorems.rules.goals import Goal, Strength
from theorems.rules.system import System


def cited(system: System, goal: Goal) -> Proof | None:
    for known, proof in system.known:
        if known == goal:
            return proof
        if not isinstance(known, Goal) or (known.quantity, known.when) != (goal.quantity, goal.when):
            continue
        if {known.strength, goal.strength} <= {Strength.EXACT, Strength.MARGIN}:
            needs_room = (known.strength, goal.strength) == (Strength.EXACT, Strength.MARGIN)
            weaker = system.holds(known.bound, "<" if needs_room else "<=", goal.bound, Effort.FULL)
            if weaker and goal.when != "always":
                return LIMITS.apply(goal.statement, ("A cited bound is at least as sharp.",), proof, weaker)
    return None

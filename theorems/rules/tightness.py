"""Ultimate boundedness and permanence, by Chebyshev's inequality."""

import sympy as sp

from symbolic.proof import Proof
from symbolic.statements import Property
from theorems.rules.catalogue import CHEBYSHEV, LIMITS
from theorems.rules.stationary import prove_stationary
from theorems.rules.system import System, all_of, each
from theorems.rules.tails import seldom_large, seldom_small


def _from_stationary_law(system: System, target: Property) -> Proof | None:
    law = prove_stationary(system)
    return law and LIMITS.apply(
        target, ("The law at time t converges to one that lives on the domain.",), law
    )


def prove_ultimately_bounded(system: System) -> Proof | None:
    target = Property("ultimately_bounded")
    premises = each(lambda state: seldom_large(system, state), system.states)
    if premises is None:
        return _from_stationary_law(system, target)
    return CHEBYSHEV.apply(target, ("Bounded moments make large values improbable.",), *premises)


def prove_permanent(system: System, state: sp.Symbol) -> Proof | None:
    target = Property("permanent", state)
    positive = system.holds(state, ">", 0) if state in system.states else None
    if positive is None:
        return None
    premises = all_of(lambda: seldom_small(system, state), lambda: seldom_large(system, state))
    if premises is None:
        return _from_stationary_law(system, target)
    words = ("Bounded moments make both small and large values of ", state, " improbable.")
    return CHEBYSHEV.apply(target, words, positive, *premises)

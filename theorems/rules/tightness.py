"""Ultimate boundedness and permanence, by Chebyshev's inequality."""

import sympy as sp

from symbolic.proof import Proof
from symbolic.statements import Property
from theorems.rules.boundary import small_negative_moment
from theorems.rules.catalogue import CHEBYSHEV, LIMITS
from theorems.rules.moments import bounded_moment
from theorems.rules.search import candidates
from theorems.rules.stationary import prove_stationary
from theorems.rules.system import Premises, System, all_of, each, first


def _seldom_large(system: System, state: sp.Symbol) -> Premises | None:
    """A bound on a moment that grows without limit with |state|."""
    size = candidates.size(system, state)
    return all_of(
        lambda: () if size == state else system.dominated(state**2, size**2),
        lambda: system.holds(size, ">", 0),
        lambda: (
            first(lambda formula: bounded_moment(system, formula), [size, sp.sqrt(size), sp.log(1 + size)])
            or small_negative_moment(system, 1 / size)
        ),
    )


def _from_stationary_law(system: System, target: Property) -> Proof | None:
    law = prove_stationary(system)
    return law and LIMITS.apply(
        target, ("The law at time t converges to one that lives on the domain.",), law
    )


def prove_ultimately_bounded(system: System) -> Proof | None:
    target = Property("ultimately_bounded")
    premises = each(lambda state: _seldom_large(system, state), system.states)
    if premises is None:
        return _from_stationary_law(system, target)
    return CHEBYSHEV.apply(target, ("Bounded moments make large values improbable.",), *premises)


def prove_permanent(system: System, state: sp.Symbol) -> Proof | None:
    target = Property("permanent", state)
    positive = system.holds(state, ">", 0) if state in system.states else None
    if positive is None:
        return None
    premises = all_of(
        lambda: (
            small_negative_moment(system, state)
            or first(lambda formula: bounded_moment(system, formula), [1 / state, sp.log(1 + 1 / state)])
        ),
        lambda: _seldom_large(system, state),
    )
    if premises is None:
        return _from_stationary_law(system, target)
    words = ("Bounded moments make both small and large values of ", state, " improbable.")
    return CHEBYSHEV.apply(target, words, positive, *premises)

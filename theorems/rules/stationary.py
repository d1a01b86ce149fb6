"""Khasminskii's criterion for a unique stationary distribution."""

from functools import lru_cache
from itertools import chain

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.generator import covariance
from symbolic.operators import Generator, varies_with_time
from symbolic.proof import Proof
from symbolic.prover.bounds import prove_negative_at_edge
from symbolic.prover.dominance.existence import find_constants
from symbolic.statements import Asymptotic, OutsideCompact, Property
from theorems.rules.boundary import small_negative_moment
from theorems.rules.catalogue import STATIONARY
from theorems.rules.domain import gaps
from theorems.rules.moments import lyapunov
from theorems.rules.search import candidates
from theorems.rules.system import LARGE, SMALL, Premises, System, all_of, each, first
from theorems.rules.tails import seldom_large


def is_autonomous_diffusion(system: System) -> bool:
    model = system.model
    formulas = [*model.coefficients, *chain(*model.correlation)]
    still = all(size == 0 for jump in model.jumps for size in jump.sizes)
    return still and not any(varies_with_time(formula) for formula in formulas)


def _has_convex_domain(system: System) -> bool:
    return not any(gap.diff(state).has(*system.states) for gap in gaps(system) for state in system.states)


def nondegenerate(system: System) -> Proof | None:
    """The covariance is positive semi-definite, so it is definite wherever its determinant is positive."""
    rows = covariance(system.model)
    names = {entry: sp.Dummy() for entry in chain(*rows) if entry != 0}
    determinant = sp.Matrix([[names.get(entry, 0) for entry in row] for row in rows]).det(method="berkowitz")
    return system.holds(
        determinant.xreplace({name: entry for entry, name in names.items()}), ">", 0, Effort.FULL
    )


def _cited_inward(system: System, function: sp.Expr) -> Premises | None:
    """A cited step says that the drift of this function is below a negative constant near the edge."""

    def attempt(cited: tuple[object, Proof]) -> Premises | None:
        step, proof = cited
        if not isinstance(step, OutsideCompact) or step.inequality.relation not in ("<", "<="):
            return None
        return all_of(
            lambda: proof if system.is_constant(step.inequality.right) else None,
            lambda: system.holds(step.inequality.right, "<", 0),
            lambda: system.holds(system.drift(function), "=", step.inequality.left, Effort.FULL),
        )

    return first(attempt, system.known)


def _inward_for_a_large_weight(system: System, function: sp.Expr) -> Premises | None:
    """One weight C in the function makes it bounded below, with a negative drift near the edge."""
    positive = compare(LARGE, ">", 0)

    def weight() -> Proof | None:
        wanted: list[Asymptotic | OutsideCompact] = [
            Asymptotic("bounded", -function),
            OutsideCompact(compare(system.drift(function), "<=", -1)),
        ]
        found = find_constants(system.context, wanted, (LARGE,), (positive,), Effort.QUICK)
        return found if isinstance(found, Proof) else None

    return all_of(lambda: system.assuming(positive).smooth(function), weight)


@lru_cache(maxsize=64)
def prove_stationary(system: System) -> Proof | None:
    if not (is_autonomous_diffusion(system) and _has_convex_domain(system)):
        return None
    elliptic = nondegenerate(system)
    if elliptic is None:
        return None

    def attempt(function: sp.Expr) -> Proof | None:
        effort = Effort.FULL if function in system.hints else Effort.QUICK
        premises = all_of(
            lambda: lyapunov(system, function),
            lambda: (
                _cited_inward(system, function)
                or prove_negative_at_edge(system.context, system.drift(function), effort)
            ),
        )
        inward = OutsideCompact(compare(Generator(function), "<=", -SMALL))
        words = (
            "The covariance is positive definite, and ",
            inward,
            " for some ",
            compare(SMALL, ">", 0),
            ".",
        )
        return STATIONARY.apply(Property("stationary"), words, elliptic, *premises) if premises else None

    def tight() -> Proof | None:
        premises = all_of(
            lambda: each(lambda gap: small_negative_moment(system, gap), gaps(system)),
            lambda: each(lambda state: seldom_large(system, state), system.states),
        )
        words = ("The covariance is positive definite, and bounded moments keep the law away from the edge.",)
        return STATIONARY.apply(Property("stationary"), words, elliptic, *premises) if premises else None

    def weighted(function: sp.Expr) -> Proof | None:
        premises = _inward_for_a_large_weight(system, function)
        words = ("The covariance is positive definite, and ", function, " will do for a large ", LARGE, ".")
        return STATIONARY.apply(Property("stationary"), words, elliptic, *premises) if premises else None

    found = first(attempt, candidates.distinct(chain(system.hints, candidates.recurrent(system))))
    return found or tight() or first(weighted, candidates.weighted_hints(system))

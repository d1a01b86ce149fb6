"""Khasminskii's tests: whether the solution exists for all time."""

from dataclasses import replace
from functools import lru_cache, partial

import sympy as sp

from symbolic.conditions import Compare, compare, conjuncts
from symbolic.context import Effort
from symbolic.generator import after_jump
from symbolic.operators import Generator, integral, varies_with_time
from symbolic.proof import Proof
from symbolic.prover.bounds import prove_coercive
from symbolic.prover.definedness import prove_lipschitz
from symbolic.statements import Property
from theorems.rules.catalogue import EXPLOSION, GLOBAL
from theorems.rules.domain import gaps
from theorems.rules.floors import uniformly_positive
from theorems.rules.search import candidates
from theorems.rules.system import CEILING, LARGE, SMALL, Premises, System, all_of, each, first

_REACH = sp.Dummy("R", real=True)
IS_GLOBAL = Property("global")


def has_open_domain(system: System) -> bool:
    """Whether the domain is cut out by strict inequalities that stand still."""
    parts = [part for condition in system.model.domain for part in conjuncts(condition)]
    return all(isinstance(p, Compare) and p.strict and not varies_with_time(p.slack) for p in parts)


def _lipschitz(system: System, coefficient: sp.Expr) -> Proof | None:
    found = prove_lipschitz(system.context, coefficient)
    return found if isinstance(found, Proof) else None


@lru_cache(maxsize=256)
def local_solution(system: System) -> Premises | None:
    """The side conditions for one solution up to the first approach to the edge."""
    model = system.model
    if not has_open_domain(system):
        return None
    landings = [after_jump(model, gap, jump) for jump in model.jumps for gap in gaps(system)]
    compensators = [
        integral(size, jump.name) for jump in model.jumps if jump.compensated for size in jump.sizes
    ]
    return all_of(
        lambda: each(lambda gap: _lipschitz(system, gap), [g for g in gaps(system) if not g.is_Symbol]),
        lambda: each(lambda c: _lipschitz(system, c), [c for c in model.coefficients if not c.is_number]),
        lambda: each(lambda landing: system.holds(landing, ">", 0, Effort.FULL), landings),
        lambda: each(system.finite, compensators),
    )


def _grows_slowly(system: System, function: sp.Expr) -> Proof | None:
    return system.bounded(system.drift(function)) or system.dominated(system.drift(function), function)


def _within_a_total(system: System, function: sp.Expr) -> Proof | None:
    """A total without noise stays below some R for a finite time, so LV matters only below each R."""
    for total in candidates.totals(system):
        below = system.assuming(compare(_REACH, ">", 0), compare(total, "<", _REACH))
        premises = all_of(
            partial(system.smooth, total),
            partial(system.noiseless, total),
            partial(system.holds, total, ">=", 0),
            partial(_grows_slowly, system, total),
            partial(_grows_slowly, below, function),
        )
        if premises is not None:
            words = (total, " has no noise, so up to any time it stays below some ", _REACH, ".")
            return GLOBAL.apply(None, words, *premises)
    return None


def _khasminskii(system: System, function: sp.Expr) -> Proof | None:
    premises = all_of(
        lambda: local_solution(replace(system, hints=())),
        lambda: system.smooth(function),
        lambda: prove_coercive(system.context, function, Effort.QUICK),
        lambda: _grows_slowly(system, function) or _within_a_total(system, function),
    )
    if premises is None:
        return None
    bound = compare(Generator(function), "<=", CEILING + LARGE * function)
    words = (
        "The coefficients are locally Lipschitz, ",
        function,
        " tends to infinity at the edge, and ",
        bound,
        ".",
    )
    return GLOBAL.apply(IS_GLOBAL, words, *premises)


@lru_cache(maxsize=256)
def _without_hints(system: System) -> Proof | None:
    if local_solution(system) is None:
        return None
    return first(lambda f: _khasminskii(system, f), candidates.distinct(candidates.coercive(system)))


def prove_global(system: System, hints_first: bool = False) -> Proof | None:
    def hinted() -> Proof | None:
        return first(lambda hint: _khasminskii(system, hint), system.hints)

    cited = next((proof for target, proof in system.known if target == IS_GLOBAL), None)
    found = cited or (hinted() if hints_first else None) or _without_hints(system.bare()) or hinted()
    return found or _without_hints(replace(system, hints=(), known=()))


def prove_explosion(system: System) -> Proof | None:
    """No solution is global: E[V] would grow like exp(c*t), yet V is bounded."""

    def attempt(function: sp.Expr) -> Proof | None:
        premises = all_of(
            lambda: system.smooth(function),
            lambda: system.holds(function, ">", 0),
            lambda: system.bounded(function),
            lambda: uniformly_positive(system, system.drift(function) / function),
        )
        growth = compare(Generator(function), ">=", SMALL * function)
        words = (
            "The function ",
            function,
            " is bounded and ",
            growth,
            ", so paths reach the edge in finite time.",
        )
        return EXPLOSION.apply(None, words, *premises) if premises else None

    return None if system.model.jumps else first(attempt, candidates.distinct(candidates.escaping(system)))

"""Goals that hold almost surely, in the limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from symbolic.conditions import Relation, compare
from symbolic.context import Effort
from symbolic.operators import Average, Extremum, Lim, Limit, outside, varies_with_time
from symbolic.proof import Proof
from symbolic.symbols import TIME
from theorems.rules.averages import guesses, prove_average
from theorems.rules.catalogue import LIMITS
from theorems.rules.comparison import compare_paths
from theorems.rules.facts import is_plain
from theorems.rules.goals import Goal, Strength
from theorems.rules.log_growth import log_growth
from theorems.rules.long_run import Stage, ledger_at, ledgers
from theorems.rules.martingales import bounded_average, sublinear
from theorems.rules.rates import integrands
from theorems.rules.returns import returns_below
from theorems.rules.search.shapes import highest, majorant
from theorems.rules.system import Premises, System, all_of, first

_UNSTATED = (Strength.CONSTANT, Strength.FINITE)


@dataclass(frozen=True)
class _Parts:
    """quantity = rate/t + avg[integrand] + growth/log(t) + plain."""

    rate: sp.Expr
    integrand: sp.Expr
    growth: sp.Expr
    plain: sp.Expr


def _has_bare_time(formula: sp.Expr) -> bool:
    return TIME in outside(formula, (Extremum, Limit, sp.sin, sp.cos))


def _parts(system: System, quantity: sp.Expr) -> _Parts | None:
    averages = {node: sp.Dummy() for node in outside(quantity, (Limit,)) if isinstance(node, Average)}
    rest, integrand = quantity.xreplace(averages), sp.S.Zero
    for node, name in averages.items():
        weight = sp.cancel(rest.diff(name))
        if not system.is_constant(weight) or weight.has(*averages.values()) or not is_plain(node.operand):
            return None
        integrand += weight * node.operand
    rest = rest.xreplace(dict.fromkeys(averages.values(), sp.S.Zero))
    if not is_plain(rest) or any(node.has(*system.states) for node in quantity.atoms(Limit)):
        return None
    found = {TIME: sp.S.Zero, sp.log(TIME): sp.S.Zero, sp.S.One: sp.S.Zero}
    for term in sp.Add.make_args(rest):
        scale = next((scale for scale in reversed(found) if not _has_bare_time(term * scale)), None)
        if scale is None:
            return None
        found[scale] += term * scale
    return _Parts(found[TIME], integrand, found[sp.log(TIME)], found[sp.S.One])


def _some_constant(system: System, parts: _Parts) -> Premises | None:
    def together() -> Premises | None:
        for drift, justify in integrands(system, parts.rate):
            if bounded := system.bounded(drift + parts.integrand):
                return all_of(lambda found=bounded: found, justify)  # type: ignore[misc]
        return None

    def apart() -> Premises | None:
        return all_of(
            lambda: () if parts.rate == 0 else sublinear(system, parts.rate),
            lambda: bounded_average(system, system, parts.integrand),
        )

    return together() or apart()


def _rate_and_average(system: System, goal: Goal, parts: _Parts) -> Premises | None:
    if goal.strength in _UNSTATED:
        return _some_constant(system, parts)
    if goal.strength is Strength.SINKS:
        return _sinks(system, parts.integrand) if parts.rate == 0 else None
    if parts.integrand == 0:
        relation: Relation = ">" if goal.strength is Strength.MARGIN else ">="
        premises = all_of(
            lambda: system.holds(goal.bound, relation, 0), lambda: sublinear(system, parts.rate)
        )
        if premises is not None:
            return premises
    for ledger in ledgers(system):
        for drift, justify in integrands(system, parts.rate):
            integrand = drift + parts.integrand
            inner = replace(goal, quantity=Average(integrand))
            premises = all_of(lambda f=integrand, g=inner, at=ledger: prove_average(at, f, g), justify)  # type: ignore[misc]
            if premises is not None:
                return premises
    return None


def _has_negative_rate(system: System, formula: sp.Expr) -> Premises | None:
    return all_of(lambda: prove_pathwise(system, Goal(formula / TIME, strength=Strength.MARGIN)))


def _sinks(system: System, formula: sp.Expr) -> Premises | None:
    """The formula tends to minus infinity, at least linearly in t."""
    if system.holds(formula, "<", 0):
        if sublinear(system, sp.log(-formula)):
            return None
        return all_of(
            lambda: system.holds(formula, "<", 0), lambda: _has_negative_rate(system, -sp.log(-formula))
        )
    return _has_negative_rate(system, formula) if formula.has(sp.log) else None


def _level(system: System, goal: Goal, formula: sp.Expr) -> Premises | None:
    """A bound on the limit of a function of the states."""
    if goal.strength is Strength.SINKS:
        return _sinks(system, formula)
    if goal.strength is Strength.EXACT:
        found = all_of(lambda: system.holds(formula, "<=", goal.bound))
        if found := found or compare_paths(system, replace(goal, quantity=formula)):
            return found
    for ledger in ledgers(system):
        if goal.strength is Strength.EXACT and goal.bound == 0 and formula in ledger.gone:
            return (dict(ledger.deaths)[formula],)
        reduced = ledger.reduced(formula)
        ceiling = majorant(system, reduced) if goal.strength is Strength.MARGIN else goal.bound
        if goal.strength in _UNSTATED:
            settled = all_of(lambda f=reduced, late=ledger.late: late.bounded(f))  # type: ignore[misc]
        else:
            settled = None if ceiling is None else _settles(ledger.late, goal, reduced, highest(ceiling))
        vanishing = ledger.negligible(formula, averaged=False) if settled is not None else None
        if settled is not None and vanishing is not None:
            return (*settled, *vanishing, *(proof for _, proof in ledger.deaths))
    if goal.strength is Strength.EXACT:
        found = first(
            partial(_fades_above, system, formula, goal.bound), dict.fromkeys([sp.S.Zero, goal.bound])
        )
        if found := found or (returns_below(system, formula, goal.bound) if goal.when == "liminf" else None):
            return found
    # What is below a bound on average is below it now and then.
    if goal.when == "liminf" and formula != 0:  # avg[0] would come back here
        return all_of(lambda: prove_pathwise(system, replace(goal, quantity=Average(formula))))
    return None


def _fades_above(system: System, formula: sp.Expr, bound: sp.Expr, level: sp.Expr) -> Premises | None:
    """The formula falls exponentially fast to a level that is within the bound."""
    return all_of(
        lambda: system.holds(level, "<=", bound),
        lambda: system.holds(formula, ">", level),
        lambda: _has_negative_rate(system, sp.log(formula - level)),
    )


def _settles(system: System, goal: Goal, formula: sp.Expr, ceiling: sp.Expr) -> Premises | None:
    return all_of(
        lambda: (
            system.holds(ceiling, "<", goal.bound, Effort.FULL) if goal.strength is Strength.MARGIN else ()
        ),
        lambda: system.defined(ceiling),
        lambda: system.holds(formula, "<=", ceiling, Effort.FULL),
    )


def prove_pathwise(system: System, goal: Goal) -> Proof | None:
    """The goal, for a solution that is already known to be global."""
    parts = _parts(system, goal.quantity)
    if parts is None or goal.when not in ("limsup", "liminf"):
        return None
    inner = goal
    if system.is_constant(parts.plain) and parts.plain != goal.quantity:
        inner, parts = replace(goal, bound=goal.bound - parts.plain), replace(parts, plain=sp.S.Zero)
    averaged = parts.rate != 0 or parts.integrand != 0
    if sum((averaged, parts.growth != 0, parts.plain != 0)) > 1:
        return None
    if averaged:
        premises = _rate_and_average(system, inner, parts)
    elif parts.growth != 0:
        premises = log_growth(system, inner, parts.growth) or _has_negative_rate(system, parts.growth)
    else:
        premises = _level(system, inner, parts.plain)
    if premises is None:
        return None
    if len(premises) == 1 and premises[0].statement in (
        goal.statement,
        compare(Lim(goal.quantity), "=", goal.bound),
    ):
        return premises[0]
    return LIMITS.apply(goal.statement, ("Let t tend to infinity.",), *premises)


def pathwise_guesses(system: System, quantity: sp.Expr) -> Iterator[sp.Expr]:
    """Constants that the limsup of the quantity may be proved not to exceed."""
    parts = _parts(system, quantity)
    if parts is None or varies_with_time(parts.plain):
        return
    if parts.rate != 0 or parts.integrand != 0:
        ledger = ledger_at(system, Stage.AVERAGES)
        found = first(lambda pair: pair[0], integrands(system, parts.rate))
        yield from (
            ()
            if found is None
            else (guess + parts.plain for guess in guesses(ledger, found + parts.integrand))
        )
    yield sp.S.Zero

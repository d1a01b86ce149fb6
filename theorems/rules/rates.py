"""From a rate A/t to a time average."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from symbolic.conditions import compare
from symbolic.operators import Average, Generator, LimSup
from symbolic.symbols import TIME
from theorems.rules.catalogue import EXPONENTIAL_MARTINGALE
from theorems.rules.domain import gaps
from theorems.rules.martingales import strong_law
from theorems.rules.search.candidates import distinct
from theorems.rules.system import Premises, System, all_of


def _below(system: System, formula: sp.Expr, function: sp.Expr) -> Premises | None:
    return () if formula == function else all_of(lambda: system.bounded(formula - function))


def _by_strong_law(system: System, formula: sp.Expr, function: sp.Expr) -> Premises | None:
    return all_of(lambda: _below(system, formula, function), lambda: strong_law(system, function))


def _by_exponential_martingale(system: System, formula: sp.Expr, function: sp.Expr) -> Premises | None:
    premises = all_of(
        lambda: system.holds(function, ">", 0),
        lambda: system.smooth(function),
        lambda: _below(system, formula, sp.log(function)),
    )
    statement = compare(LimSup(sp.log(function) / TIME - Average(Generator(function) / function)), "<=", 0)
    words = ("Divided by the exponential of its relative drift, ", function, " is a supermartingale.")
    return (EXPONENTIAL_MARTINGALE.apply(statement, words, *premises),) if premises else None


def integrands(system: System, formula: sp.Expr) -> Iterator[tuple[sp.Expr, Callable[[], Premises | None]]]:
    """Each F that may satisfy formula/t <= avg[F] + o(1), with the way to prove it."""
    if formula == 0:
        yield formula, lambda: ()
        return
    logarithms = [sp.log(hint) for hint in system.hints if not hint.has(sp.log)]
    sides = gaps(system) if len(system.states) == 1 else []  # between two edges, the logarithm of the odds
    odds = [sp.log(a) - sp.log(b) for a in sides for b in sides if a != b and formula == sp.log(a)]
    own = sp.expand_log(formula, force=True)
    for function in distinct([own, formula, *system.hints, *logarithms, *odds]):
        if function == formula and own != formula and system.smooth(own):
            continue
        if system.smooth(function) and _below(system, formula, function) is not None:
            yield system.drift(function), partial(_by_strong_law, system, formula, function)
            if isinstance(function, sp.log) and strong_law(system, function) is None:
                inner = function.args[0]
                yield system.drift(inner) / inner, partial(_by_exponential_martingale, system, formula, inner)

"""Theorems that bound the solution from above: existence, moments and growth."""

from itertools import islice

import sympy as sp

from symbolic.conditions import compare, symbols_in
from symbolic.operators import Expectation, LimSup
from symbolic.statements import Property
from symbolic.symbols import TIME
from theorems.analyze.conditions import below_zero
from theorems.analyze.drafts import Draft, Drafts, Given
from theorems.analyze.levels import tidy
from theorems.rules.prover import limit_guesses


def find_solution(drafts: Drafts, options: list[Given]) -> Given | None:
    """The first of the optional conditions under which the solution is global."""
    tries = (Draft("global", "A unique global solution", (Property("global"),), given) for given in options)
    kept = drafts.keep_first("a global solution", *tries)
    return kept.given if kept else None


def find_moments(drafts: Drafts, x: sp.Symbol, positive: bool, options: list[Given]) -> Given | None:
    """Bounds moments of as many orders as it can. Returns the option that this took."""
    p, ceiling = drafts.fresh("p", "q", "theta"), drafts.fresh("K", "M")
    any_order = (compare(p, ">", 0),)
    orders = (
        [any_order, (*any_order, compare(p, "<=", 1)), (*any_order, compare(p, "<", 1))] if positive else [()]
    )
    bound = compare(LimSup(Expectation(x**p if positive else x**2)), "<=", ceiling)
    tries = (
        Draft(
            f"moments-{x}",
            f"Bounded moments of {x}",
            (bound,),
            given + order,
            (p,) if order else (),
            (ceiling,),
        )
        for given in options
        for order in orders
    )
    kept = drafts.keep_first(f"a bound on moments of {x}", *tries)
    return tuple(c for c in kept.given if p not in symbols_in(c)) if kept else None


def find_mean(drafts: Drafts, x: sp.Symbol, given: Given) -> None:
    system = drafts.system(given)
    for level in islice(limit_guesses(system, Expectation(x)), 1) if system else ():
        if system is not None and level != 0:
            bound = compare(LimSup(Expectation(x)), "<=", tidy(level))
            drafts.keep(
                Draft(
                    f"mean-{x}", f"A bound on the mean of {x}", (bound,), given + below_zero(system, -level)
                )
            )


def find_boundedness(drafts: Drafts, given: Given) -> None:
    bounded = Draft("bounded", "Ultimate boundedness", (Property("ultimately_bounded"),), given)
    drafts.keep_first("ultimate boundedness", bounded)


def find_growth(drafts: Drafts, x: sp.Symbol, given: Given) -> None:
    bounds = (compare(LimSup(sp.log(x) / sp.log(TIME)), "<=", exponent) for exponent in (0, 1))
    tries = (Draft(f"growth-{x}", f"Growth of {x} against log t", (bound,), given) for bound in bounds)
    drafts.keep_first(f"a bound on the growth of {x}", *tries)

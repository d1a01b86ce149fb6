"""Guesses at a function g of one variable with LV <= g(V), or with LV >= g(V)."""

from collections.abc import Iterator

import sympy as sp

from symbolic.conditions import sides
from symbolic.prover.signs import sign
from theorems.rules.search.candidates import distinct
from theorems.rules.search.shapes import ceilings, highest, majorant, positive_part, split
from theorems.rules.system import System

LEVEL = sp.Dummy("v", real=True)  # the argument of g


def _as_level(system: System, formula: sp.Expr, function: sp.Expr) -> sp.Expr | None:
    """The formula in terms of v = function, if the states then drop out."""
    factor, core = function.as_independent(*system.states, as_Add=False)
    found = formula.subs(core, LEVEL / factor)
    base, power = core.as_base_exp()
    if found.has(*system.states) and base in system.states:
        positive = sp.Dummy(positive=True)
        found = sp.powsimp(formula.xreplace({base: positive ** (1 / power)})).xreplace(
            {positive: LEVEL / factor}
        )
    if isinstance(core, sp.log) and core.args[0] in system.states:
        found = found.xreplace({core.args[0]: sp.exp(LEVEL / factor)})
    return None if found.has(*system.states) else found


def _from_steps(system: System, function: sp.Expr) -> Iterator[sp.Expr]:
    for side in (side for step in (*system.universal, *system.context.lemmas) for side in sides(step)):
        found = _as_level(system, side, function) if side.has(*system.states) else None
        if found is not None:
            yield found


def _termwise(system: System, function: sp.Expr, direction: int) -> Iterator[sp.Expr]:
    """Bound direction*LV term by term, keeping the terms that are functions of V."""
    core = function.as_independent(*system.states, as_Add=False)[1]
    parts: dict[sp.Expr, sp.Expr] = {}
    scale = sp.S.One if isinstance(core, sp.log) else core
    for relative, coefficient in split(system, direction * system.drift(function) / scale).items():
        level = _as_level(system, sp.powsimp(relative * scale), function)
        if level is None:
            coefficient = positive_part(system, coefficient)
            options = (_as_level(system, sp.powsimp(c * scale), function) for c in ceilings(system, relative))
            level = sp.S.Zero if coefficient == 0 else next((o for o in options if o is not None), None)
        if level is None:
            return
        factor, shape = level.as_independent(LEVEL, as_Add=False)
        parts[shape] = parts.get(shape, sp.S.Zero) + coefficient * factor
    yield direction * sp.Add(*(highest(c) * shape for shape, c in parts.items()))
    # Without the terms that only help, g is linear, and is defined at 0.
    linear = {s: c for s, c in parts.items() if s in (1, LEVEL) or not sign(system.context, c).nonpositive}
    yield direction * sp.Add(*(highest(c) * shape for shape, c in linear.items()))


def _linear(system: System, function: sp.Expr, direction: int, level: sp.Expr | None) -> Iterator[sp.Expr]:
    """g(v) = K - c*v, with c the slowest rate at which a term of V decays."""
    own, drift = split(system, function), split(system, system.drift(function))
    rates = [sp.cancel(-drift.get(shape, sp.S.Zero) / weight) for shape, weight in own.items() if shape != 1]
    rates = list(distinct(-highest(-rate) for rate in rates if sign(system.context, rate).positive))
    extreme = sp.Min if direction > 0 else sp.Max
    for rate in distinct([*rates, extreme(*rates, evaluate=False)] if len(rates) > 1 else [*rates, sp.S.One]):
        constant = majorant(system, direction * (system.drift(function) + rate * function))
        if constant is not None:
            yield direction * highest(constant) - rate * LEVEL
        if level is not None:
            yield rate * (level - LEVEL)


def comparison_rates(
    system: System, function: sp.Expr, direction: int = 1, level: sp.Expr | None = None
) -> Iterator[sp.Expr]:
    """Formulas g in LEVEL. Direction 1 asks for LV <= g(V), and -1 for LV >= g(V).

    `level` is a constant at which g should vanish.
    """

    def rates() -> Iterator[sp.Expr]:
        yield from _from_steps(system, function)
        if not function.as_independent(*system.states, as_Add=False)[1].is_Add:
            yield from _termwise(system, function, direction)
        yield from _linear(system, function, direction, level)

    return distinct(rates())

"""Crude upper bounds, as a reader would find them: drop what is negative, and cap what saturates."""

from functools import lru_cache
from itertools import product

import sympy as sp

from symbolic.operators import Inf, Sup, varies_with_time
from symbolic.prover.signs import sign
from symbolic.prover.terms import terms
from theorems.rules.domain import gaps, positive_states
from theorems.rules.system import System

_MOST_CEILINGS = 32


def split(system: System, formula: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """{shape in the states: coefficient}."""
    return terms(system.context, formula)


def _cap(system: System, state: sp.Symbol) -> sp.Expr | None:
    """The constant that the domain keeps the state below."""
    for gap in gaps(system):
        slope = gap.diff(state)
        if slope.is_negative and all(gap.diff(other).is_nonpositive for other in system.states):
            return -gap.xreplace(dict.fromkeys(system.states, sp.S.Zero)) / slope
    return None


def _factor_ceilings(system: System, factor: sp.Expr) -> list[sp.Expr]:
    base, exponent = factor.as_base_exp()
    if isinstance(factor, sp.exp | sp.sin | sp.cos):
        return [sp.S.One]
    if base.is_Add and exponent.is_positive:
        decay = [-term for term in base.args if term != 1]
        if 1 in base.args and len(decay) == 1 and isinstance(decay[0], sp.exp):
            return [sp.S.One, (-decay[0].args[0]) ** exponent]  # 1 - exp(-u) <= min(1, u)
    if base.is_Add and sign(system.context, exponent).negative:
        return [term**exponent for term in base.args if sign(system.context, term).positive]
    cap = _cap(system, base) if base in system.states and exponent.is_positive else None
    return [factor] if cap is None else [factor, cap**exponent]


@lru_cache(maxsize=4096)
def ceilings(system: System, shape: sp.Expr) -> tuple[sp.Expr, ...]:
    """Monomials that the shape stays below, such as 1 and x/b for x/(b + x)."""
    choices = [_factor_ceilings(system, factor) for factor in sp.Mul.make_args(shape)]
    found = (sp.powsimp(sp.expand_power_base(sp.Mul(*c), force=True)) for c in product(*choices))
    return tuple(dict.fromkeys(found))[:_MOST_CEILINGS]


def constant_ceiling(system: System, shape: sp.Expr) -> sp.Expr | None:
    return next((ceiling for ceiling in ceilings(system, shape) if not ceiling.has(*system.states)), None)


def positive_part(system: System, formula: sp.Expr) -> sp.Expr:
    known = sign(system.context, formula)
    if known.nonpositive or (varies_with_time(formula) and system.holds(formula, "<=", 0)):
        return sp.S.Zero
    return formula if known.nonnegative else sp.Max(formula, 0, evaluate=False)


def majorant(system: System, formula: sp.Expr) -> sp.Expr | None:
    """A bound that is free of the states, though it may vary with time."""
    parts = split(system, formula)
    total = parts.get(sp.S.One, sp.S.Zero)
    for shape, coefficient in parts.items():
        weight = sp.S.Zero if shape == 1 else positive_part(system, coefficient)
        if weight == 0:
            continue
        ceiling, square = constant_ceiling(system, shape), parts.get(shape**2, sp.S.Zero)
        if ceiling is not None:
            total += weight * ceiling
        elif sign(system.context, square).negative:
            total += weight**2 / (-4 * square)  # a*s - b*s^2 <= a^2/(4*b)
        else:
            return None
    return total


def linearised(system: System, formula: sp.Expr) -> sp.Expr:
    """A bound in which each term that may be positive is linear in one state, where that is possible."""
    total = sp.S.Zero
    for shape, coefficient in split(system, formula).items():
        linear = (c for c in ceilings(system, shape) if c.as_independent(*system.states)[1] in system.states)
        ceiling = next(linear, shape)
        weight = sp.S.Zero if ceiling == shape else positive_part(system, coefficient)
        total += coefficient * shape if weight == 0 else weight * ceiling
    return total


def highest(formula: sp.Expr) -> sp.Expr:
    """The supremum over time of a formula without states."""
    if not varies_with_time(formula):
        return formula
    return -Inf(-formula) if formula.could_extract_minus_sign() else Sup(formula)


def lowest(formula: sp.Expr) -> sp.Expr:
    return -highest(-formula)


def degrees(system: System, formula: sp.Expr) -> list[sp.Expr]:
    """The powers of the states' size at which the terms of the formula may grow."""
    if not formula.has(*system.states):
        return [sp.S.Zero]
    if formula.is_Symbol:
        return [sp.S.One]
    if formula.is_Pow and not formula.exp.has(*system.states):
        found = [degree * formula.exp for degree in degrees(system, formula.base)]
    elif formula.is_Mul:
        found = [sp.Add(*choice) for choice in product(*(degrees(system, a) for a in formula.args))]
    elif isinstance(formula, sp.log | sp.exp | sp.sin | sp.cos):
        found = [sp.S.Zero]
    else:
        found = [degree for argument in formula.args for degree in degrees(system, argument)]
    numbers = [degree for degree in found if degree.is_number]
    symbolic = list(dict.fromkeys(degree for degree in found if not degree.is_number))
    return symbolic[:3] + ([max(numbers)] if numbers else [])


def _at_zero(formula: sp.Expr, gone: tuple[sp.Symbol, ...]) -> sp.Expr | None:
    value = formula.xreplace(dict.fromkeys(gone, sp.S.Zero))
    value = value.replace(lambda node: node.is_Pow and node.base == 0, lambda _: sp.S.Zero)
    return None if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else value


@lru_cache(maxsize=4096)
def _shape_without(system: System, shape: sp.Expr, gone: tuple[sp.Symbol, ...]) -> sp.Expr:
    for ceiling in ceilings(system, shape):
        powers = ceiling.as_powers_dict()
        signs = [sign(system.context, sp.S(powers.get(state, 0))) for state in gone]
        others = [sign(system.context, sp.S(powers.get(x, 0))) for x in system.states if x not in gone]
        if any(s.positive for s in signs) and all(s.nonnegative for s in signs + others):
            return sp.S.Zero
    sums = [factor.base for factor in shape.atoms(sp.Pow) if factor.base.is_Add and factor.base.has(*gone)]
    rests = [_at_zero(total, gone) for total in sums]
    steady = all(
        rest is not None and rest.as_independent(*system.states, as_Add=True)[0] != 0 for rest in rests
    )
    value = _at_zero(shape, gone) if steady and not shape.has(sp.log) else None
    return shape if value is None or shape.as_powers_dict().keys() & set(gone) else value


def without(system: System, formula: sp.Expr, gone: tuple[sp.Symbol, ...]) -> sp.Expr:
    """The formula with these states set to 0, in each term where that is a small change."""
    if not formula.has(*gone):
        return formula
    parts = split(system, formula).items()
    return sp.Add(*(c * (_shape_without(system, s, gone) if s.has(*gone) else s) for s, c in parts))


def exponents_near_zero(system: System, formula: sp.Expr, base: sp.Expr) -> list[sp.Expr]:
    """The exponents of the base in the formula or its bounds, other than numbers from 1 on."""
    sources = [formula, *(c for shape in split(system, formula) for c in ceilings(system, shape))]
    exponents = {power.exp for source in sources for power in source.atoms(sp.Pow) if power.base == base}
    return sorted((e for e in exponents if not (e.is_number and e >= 1)), key=sp.default_sort_key)


def thresholds(system: System) -> list[sp.Expr]:
    """The determinant of two species' interactions, and each species' growth rate when all are rare."""
    species = positive_states(system)
    rates = [split(system, system.drift(sp.log(state))) for state in species]
    found = [rate.get(sp.S.One, sp.S.Zero) for rate in rates]
    if len(species) == 2:
        found.insert(0, sp.Matrix([[rate.get(state, 0) for state in species] for rate in rates]).det())
    return found


def is_fed(system: System, state: sp.Symbol) -> bool:
    """Whether a positive state has an inflow that does not vanish with it."""
    inflows = (
        s for s, c in split(system, system.drift(state)).items() if not sign(system.context, c).nonpositive
    )
    return state in positive_states(system) and any(not shape.has(state) for shape in inflows)

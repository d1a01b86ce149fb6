"""Periods, long-run behaviour and long-run averages of formulas that are explicit in t."""

from functools import lru_cache

import sympy as sp

from symbolic.context import Context
from symbolic.operators import Average, Extremum, Inf, Lim, Limit, LimSup, Operator, Sup, outside
from symbolic.prover.algebra.atoms import Atom
from symbolic.prover.algebra.normal_form import in_ring, proved_sign
from symbolic.prover.algebra.ring import Polynomial, powers_of
from symbolic.prover.algebra.scope import rebound, varies
from symbolic.prover.values.integrals import slope_in
from symbolic.symbols import TIME, FunctionOfTime


def waves_of(formula: sp.Expr) -> list[sp.Expr]:
    """The sines and cosines of a + b*t."""
    nodes = outside(formula, (Extremum, Limit))
    waves = {
        n for n in nodes if isinstance(n, sp.sin | sp.cos) and slope_in(n.args[0], TIME) not in (None, 0)
    }
    return sorted((w for w in waves if not varies(w.args[0].diff(TIME))), key=sp.default_sort_key)


def is_wavy(formula: sp.Expr) -> bool:
    """Whether time enters through such waves only."""
    stilled = rebound(formula, {wave: sp.Dummy() for wave in waves_of(formula)}, Extremum, Limit)
    nodes = [
        *outside(stilled, (Extremum, Limit)),
        *(n for w in waves_of(formula) for n in w.free_symbols - {TIME}),
    ]
    return not any(node == TIME or isinstance(node, FunctionOfTime | Average) for node in nodes)


@lru_cache(maxsize=1024)
def period_of(formula: sp.Expr) -> sp.Expr | None:
    """A period, if time enters through waves whose frequencies are commensurate numbers."""
    frequencies = [wave.args[0].diff(TIME) for wave in waves_of(formula)]
    if not is_wavy(formula) or not all(f.is_number and f.is_nonzero for f in frequencies):
        return None
    ratios = [frequency / frequencies[0] for frequency in frequencies]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return 2 * sp.pi * sp.ilcm(1, *(r.q for r in ratios)) / abs(frequencies[0]) if ratios else sp.S.One


def eventual(context: Context, formula: sp.Expr) -> sp.Expr | None:
    """A formula of waves alone, whose distance from this one tends to 0. It is found for quotients of
    polynomials in t, waves and one exponential."""
    if is_wavy(formula):
        return formula
    ring, (top, bottom) = in_ring(context, formula)
    growing: list[int] = []
    for index, variable in enumerate(ring.variables):
        if (
            isinstance(variable, Atom)
            and variable.family == "power"
            and variable.parts[0] is sp.E
            and varies(variable.meaning)
        ):
            rate = variable.parts[1] / TIME
            if varies(rate) or growing or not proved_sign(context, rate).positive:
                return None
            growing.append(index)
        elif (
            variable != TIME
            and varies(ring.meaning(index))
            and ring.meaning(index) not in waves_of(ring.meaning(index))
        ):
            return None
    growing += [ring.index[TIME]] if TIME in ring.index else []
    if top.is_zero():
        return sp.S.Zero
    (upper_order, upper), (lower_order, lower) = _leading(top, growing), _leading(bottom, growing)
    divisor = ring.formula(lower)
    if upper_order > lower_order or varies(divisor) or not proved_sign(context, divisor).nonzero:
        return None
    found = ring.formula(upper) / divisor if upper_order == lower_order else sp.S.Zero
    return found if is_wavy(found) and all(map(is_wavy, waves_of(formula))) else None


def _leading(polynomial: Polynomial, growing: list[int]) -> tuple[list[int], Polynomial]:
    order = []
    for index in growing:
        degree, polynomial = max(powers_of(polynomial, index).items(), key=lambda item: item[0])
        order.append(degree)
    return order, polynomial


def _spectrum(formula: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
    """frequency -> coefficient of exp(i*frequency*t), for a polynomial in waves."""
    if not varies(formula):
        return {sp.S.Zero: formula}
    if formula in waves_of(formula):
        frequency, phase = formula.args[0].diff(TIME), formula.args[0].xreplace({TIME: 0})
        even, odd = formula.func(phase), formula.func(phase + sp.pi / 2)  # even*cos(w*t) + odd*sin(w*t)
        return {frequency: (even - sp.I * odd) / 2, -frequency: (even + sp.I * odd) / 2}
    repeated = formula.is_Pow and formula.exp.is_Integer and 0 < formula.exp <= 12
    if not (repeated or formula.is_Add or formula.is_Mul):
        return None
    total = {sp.S.Zero: sp.S.Zero if formula.is_Add else sp.S.One}
    for part in [formula.base] * int(formula.exp) if repeated else formula.args:
        if (spectrum := _spectrum(part)) is None:
            return None
        if formula.is_Add:
            terms = [*total.items(), *spectrum.items()]
        else:
            terms = [(f + g, c * d) for f, c in total.items() for g, d in spectrum.items()]
        total = {}
        for frequency, coefficient in terms:
            total[frequency] = total.get(frequency, 0) + coefficient
    return total


def _mean(context: Context, formula: sp.Expr) -> sp.Expr | None:
    spectrum = _spectrum(formula)
    if spectrum is None or not all(f == 0 or proved_sign(context, f).nonzero for f in spectrum):
        return None
    mean = sp.expand(spectrum.get(sp.S.Zero, sp.S.Zero), power_base=False, power_exp=False, log=False)
    return None if mean.has(sp.I) else mean


def exact_limit(context: Context, node: Operator) -> sp.Expr | None:
    """The limit, or simpler operators with the same value."""
    averaged = isinstance(node.operand, Average)
    formula = node.operand.operand if averaged else node.operand
    settled = eventual(context, formula)
    if settled is None or not varies(settled):
        return settled
    if not averaged:
        periodic = period_of(settled) is not None and not isinstance(node, Lim)
        return (Sup if isinstance(node, LimSup) else Inf)(settled) if periodic else None
    return _mean(context, settled)


def settles(context: Context, node: Operator) -> bool:
    """Whether the limit exists because the formula is, in the long run, continuous and periodic."""
    from symbolic.prover.finiteness import (
        is_bounded,  # boundedness rests on normal forms, which use this module
    )

    averaged = isinstance(node.operand, Average)
    formula = node.operand.operand if averaged else node.operand
    settled = eventual(context, formula)
    if settled is None or not (is_bounded(context, formula) or not averaged):
        return False
    return not varies(settled) or (averaged and (period_of(settled) or _mean(context, settled)) is not None)

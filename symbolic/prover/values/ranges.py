"""Exact values of sup[] and inf[] for formulas that are explicit in t and in marks of known law."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np
import sympy as sp

from symbolic.conditions import Compare
from symbolic.context import Context, Effort
from symbolic.operators import Extremum, Limit, Operator, Sup, outside
from symbolic.prover.algebra.normal_form import in_ring, proved_sign
from symbolic.prover.algebra.scope import rebound, symbols_of, varies
from symbolic.prover.values.integrals import slope_in
from symbolic.prover.values.long_run import eventual, is_wavy, period_of, waves_of
from symbolic.symbols import TIME, Mark

Ends = tuple[sp.Expr | None, sp.Expr | None]  # None where there is no end


def _drivers(formula: sp.Expr) -> frozenset[sp.Symbol]:
    return frozenset(n for n in outside(formula, (Extremum, Limit)) if n.is_Symbol and varies(n))


def _coordinates(context: Context, formula: sp.Expr) -> dict[sp.Expr, Ends]:
    """Quantities that range over their intervals independently: the marks, and t or its only wave."""
    found: dict[sp.Expr, Ends] = {}
    for mark in sorted(_drivers(formula) - {TIME}, key=str):
        law = dict(context.laws)[mark.measure]
        ends = {"uniform": law.arguments, "constant": law.arguments * 2, "exponential": (sp.S.Zero, None)}
        low, high = ends.get(law.mark, (None, None))
        found[mark] = (low, high)
    waves = waves_of(formula)
    if len(waves) == 1 and is_wavy(formula) and proved_sign(context, waves[0].args[0].diff(TIME)).nonzero:
        found[waves[0]] = (sp.S.NegativeOne, sp.S.One)
    elif TIME in _drivers(formula):
        found[TIME] = (sp.S.Zero, None)
    return found


def _put(formula: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    return rebound(formula, values, Extremum, Limit)


def _derivative(formula: sp.Expr, coordinate: sp.Expr) -> sp.Expr | None:
    name = sp.Dummy(real=True)
    held = {node: sp.Dummy(real=True) for node in formula.atoms(Operator) if not varies(node)}
    named = formula.xreplace({**held, coordinate: name})
    if any(node.has(name) for node in named.atoms(sp.Abs, sp.Max, sp.Min, Operator)):
        return None
    return named.diff(name).xreplace({name: coordinate, **{dummy: node for node, dummy in held.items()}})


def exact_extremum(context: Context, node: Extremum) -> sp.Expr | None:
    """The value, or simpler operators with the same value."""
    formula, side = node.operand, 1 if isinstance(node, Sup) else -1
    drivers, laws = _drivers(formula), dict(context.laws)
    explicit = all(name == TIME or (isinstance(name, Mark) and name.measure in laws) for name in drivers)
    if not explicit or any(varies(inner) for inner in formula.atoms(Operator)):
        return None
    terms = sp.Add.make_args(formula)
    for driver in sorted(drivers, key=str):
        own = sp.Add(*(term for term in terms if driver in _drivers(term)))
        if own != formula and _drivers(own).isdisjoint(_drivers(formula - own)):
            return node.func(own) + node.func(formula - own)
    if (amplitude := _amplitude(context, formula)) is not None:
        return side * amplitude
    if len(waves_of(formula)) > 1 and (single := _in_one_wave(formula)) is not None:
        return node.func(single)
    coordinates = _coordinates(context, formula)
    for coordinate, (low, high) in coordinates.items():
        if (slope := _derivative(formula, coordinate)) is None:
            continue
        known = proved_sign(context, side * slope)
        best = high if low == high or known.nonnegative else low if known.nonpositive else None
        if best is not None:
            return node.func(_put(formula, {coordinate: best}))
        if low is not None and high is not None and not slope.has(coordinate):
            ends = [node.func(_put(formula, {coordinate: end})) for end in (low, high)]
            return (sp.Max if side > 0 else sp.Min)(*ends, evaluate=False)
    return _attained(context, formula, side, list(islice(_values(context, node, coordinates), 250)))


def _in_one_wave(formula: sp.Expr) -> sp.Expr | None:
    """The formula in a sine alone or a cosine alone, by the multiple-angle formulas."""
    if any(wave.args[0].as_coeff_Mul()[0] > 8 for wave in waves_of(formula)):
        return None
    expanded = sp.expand_trig(formula)
    for wave in waves_of(expanded):
        other = (sp.cos if isinstance(wave, sp.sin) else sp.sin)(wave.args[0])
        even = {
            p: (1 - wave**2) ** (p.exp / 2)
            for p in expanded.atoms(sp.Pow)
            if p.base == other and p.exp.is_even
        }
        if len(waves_of(single := expanded.xreplace(even))) == 1:
            return single
    return None


def _amplitude(context: Context, formula: sp.Expr) -> sp.Expr | None:
    """Of A*sin(u) + B*cos(u), where u = a + b*t."""
    angles = {wave.args[0] for wave in waves_of(formula)}
    if len(angles) != 1 or not proved_sign(context, (angle := angles.pop()).diff(TIME)).nonzero:
        return None
    names = {sp.sin(angle): sp.Dummy(real=True), sp.cos(angle): sp.Dummy(real=True)}
    named = _put(formula, names)
    slopes = [slope_in(named, name) for name in names.values()]
    if varies(named) or any(slope is None or slope.has(*names.values()) for slope in slopes):
        return None
    return (
        sp.sqrt(sum(s**2 for s in slopes if s))
        if named.xreplace(dict.fromkeys(names.values(), 0)) == 0
        else None
    )


def _values(context: Context, node: Extremum, coordinates: dict[sp.Expr, Ends]) -> Iterator[sp.Expr]:
    """Values that the formula takes or approaches: in the long run, at ends, at simple critical points."""
    formula = node.operand
    settled = eventual(context, formula) if _drivers(formula) == {TIME} and not is_wavy(formula) else None
    if settled is not None and period_of(settled) is not None:
        yield node.func(settled)
    choices = []
    for coordinate, (low, high) in coordinates.items():
        period = period_of(formula) if coordinate == TIME else None
        inside = (
            [period * k / 24 for k in range(24)]
            if period
            else [sp.S.Zero, *_turns(context, formula, coordinate)]
        )
        fits = [
            point
            for point in inside
            if (low is None or proved_sign(context, point - low).nonnegative)
            and (high is None or proved_sign(context, high - point).nonnegative)
        ]
        choices.append(list(dict.fromkeys(point for point in (low, high, *fits) if point is not None)))
        if not period and high is None and coordinate != TIME and len(coordinates) == 1:
            far = eventual(context, _put(formula, {coordinate: TIME}))
            yield from [far] if far is not None and not varies(far) else []
        if low is None and len(coordinates) == 1:
            far = eventual(context, _put(formula, {coordinate: -TIME}))
            yield from [far] if far is not None and not varies(far) else []
    for point in product(*choices):
        yield _put(formula, dict(zip(coordinates, point, strict=True)))


def _turns(context: Context, formula: sp.Expr, coordinate: sp.Expr) -> Iterator[sp.Expr]:
    """Zeros of the linear factors of the derivative."""
    slope = _derivative(formula, coordinate)
    if slope is not None:
        name = sp.Dummy(real=True)
        ring, (top, _) = in_ring(context, slope)
        for factor, _ in top.factor()[1]:
            line = _put(ring.formula(factor), {coordinate: name})
            if not varies(line) and (rise := slope_in(line, name)) and proved_sign(context, rise).nonzero:
                yield -line.xreplace({name: 0}) / rise


def _attained(context: Context, formula: sp.Expr, side: int, values: list[sp.Expr]) -> sp.Expr | None:
    """The value that looks best in floats, if it is then proved to be a bound."""
    from symbolic.prover.explicit import prove  # the prover's normal form uses this module
    from symbolic.prover.sampling import sample

    values = [value for value in values if not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)]
    if not values:
        return None
    points = sample(context, frozenset().union(*map(symbols_of, values)), 16)
    heights = np.nan_to_num([side * np.sum(points.values(value)) for value in values], nan=-np.inf)
    best = values[int(np.argmax(heights))]
    goal = Compare(formula, "<=" if side > 0 else ">=", best)
    proof = prove(context, goal, Effort.QUICK)
    return best if proof and proof.shows(context, goal) else None

"""Closed forms of jump integrals against uniform, normal and exponential marks."""

import sympy as sp

from symbolic.context import Context
from symbolic.model import JumpLaw
from symbolic.operators import Operator, varies_with_mark
from symbolic.prover.algebra.normal_form import proved_sign
from symbolic.symbols import mark_of


def slope_in(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """b, if the formula is a + b*variable."""
    if any(node.has(variable) for node in formula.atoms(sp.Function, Operator)):
        return None
    slope = formula.diff(variable)
    return None if slope.has(variable) else slope


def exact_integral(context: Context, piece: sp.Expr, measure: str) -> sp.Expr | None:
    """int[piece] for z^k*exp(c*z) under any law, and z^k*(a + b*z)^s*log(a + b*z)^j under a uniform one."""
    law, mark = dict(context.laws)[measure], mark_of(measure)
    scale, degree, growth, logs = sp.S.One, 0, sp.S.Zero, 0
    powers: dict[sp.Expr, sp.Expr] = {}
    for factor in sp.Mul.make_args(piece):
        base, exponent = factor.as_base_exp()
        counted = exponent.is_Integer and exponent > 0
        if not varies_with_mark(factor):
            scale *= factor
        elif base == mark and counted:
            degree += int(exponent)
        elif not varies_with_mark(base) and proved_sign(context, base).positive:
            growth += exponent * sp.log(base)
        elif isinstance(base, sp.log) and counted:
            logs += int(exponent)
            powers.setdefault(base.args[0], sp.S.Zero)
        else:
            powers[base] = powers.get(base, sp.S.Zero) + exponent
    parts = [growth, *powers, *powers.values()]
    if any(varies_with_mark(part.xreplace({mark: sp.Dummy()})) for part in parts) or law.mark == "constant":
        return None
    if not powers:
        mean = _exponential_moment(context, law, degree, growth, mark)
    elif len(powers) == 1 and growth == 0 and law.mark == "uniform":
        mean = _power_moment(context, law, degree, *powers.popitem(), logs, mark)
    else:
        mean = None
    return None if mean is None else law.rate * scale * mean


def _exponential_moment(
    context: Context, law: JumpLaw, degree: int, growth: sp.Expr, mark: sp.Symbol
) -> sp.Expr | None:
    """E[z^k*exp(c*z)] is the k-th derivative of the moment generating function at c."""
    rate, c = slope_in(growth, mark), sp.Dummy(real=True)
    if rate is None:
        return None
    if law.mark == "uniform":
        low, high = law.arguments
        if rate == 0:
            return (high ** (degree + 1) - low ** (degree + 1)) / ((degree + 1) * (high - low))
        generating, exists = (
            (sp.exp(c * high) - sp.exp(c * low)) / (c * (high - low)),
            proved_sign(context, rate).nonzero,
        )
    elif law.mark == "normal":
        generating, exists = sp.exp(law.arguments[0] * c + (law.arguments[1] * c) ** 2 / 2), True
    else:
        generating = law.arguments[0] / (law.arguments[0] - c)
        exists = proved_sign(context, law.arguments[0] - rate).positive
    return (
        sp.exp(growth.xreplace({mark: 0})) * generating.diff(c, degree).xreplace({c: rate})
        if exists
        else None
    )


def _power_moment(
    context: Context, law: JumpLaw, degree: int, base: sp.Expr, exponent: sp.Expr, logs: int, mark: sp.Symbol
) -> sp.Expr | None:
    """Substitute w = a + b*z, and expand z^k = ((w - a)/b)^k."""
    slope = slope_in(base, mark)
    if slope is None or exponent.has(mark) or not proved_sign(context, slope).nonzero:
        return None
    if logs == 0 and exponent.is_Integer and proved_sign(context, base).negative:
        flipped = _power_moment(context, law, degree, -base, exponent, logs, mark)
        return None if flipped is None else (-1) ** exponent * flipped
    harmless = logs == 0 and exponent.is_Rational and exponent > 0 and proved_sign(context, base).nonnegative
    ends = [base.xreplace({mark: end}) for end in law.arguments]
    if not (harmless or all(proved_sign(context, end).positive for end in ends)):
        return None
    total = sp.S.Zero
    for k in range(degree + 1):
        raised = exponent + k + 1
        if raised != 0 and not proved_sign(context, raised).nonzero:
            return None
        weight = sp.binomial(degree, k) * (-base.xreplace({mark: 0})) ** (degree - k)
        total += weight * (_antiderivative(ends[1], raised, logs) - _antiderivative(ends[0], raised, logs))
    return total / (slope ** (degree + 1) * (law.arguments[1] - law.arguments[0]))


def _antiderivative(w: sp.Expr, raised: sp.Expr, logs: int) -> sp.Expr:
    """Of w^(raised - 1)*log(w)^logs, by parts."""
    if raised == 0:
        return sp.log(w) ** (logs + 1) / (logs + 1)
    if logs == 0:
        return w**raised / raised
    return (w**raised * sp.log(w) ** logs - logs * _antiderivative(w, raised, logs - 1)) / raised

"""Long-run means on a boundary in closed form. Each function gives None where its law does not apply."""

from collections.abc import Sequence
from fractions import Fraction

import sympy as sp

from symbolic.generator import covariance, covariation
from symbolic.model import Example, Model
from symbolic.operators import JumpIntegral, integral, varies_with_time
from symbolic.symbols import MARK


def growth_rate(model: Model, x: sp.Symbol) -> sp.Expr:
    """L[log(x)], with x cancelled term by term so that it has a value at x = 0."""

    def per_head(formula: sp.Expr) -> sp.Expr:
        return sp.Add(*(term / x for term in sp.Add.make_args(formula)))

    i = model.states.index(x)
    noise = tuple(map(per_head, model.diffusion[i]))
    rate = per_head(model.drift[i]) - covariation(model, noise, noise) / 2
    for jump in model.jumps:
        size = per_head(jump.sizes[i])
        rate += integral(sp.log(1 + size) - (size if jump.compensated else 0), jump.name)
    return rate


def mean_drift(model: Model, x: sp.Symbol) -> sp.Expr:
    """L[x]."""
    i = model.states.index(x)
    return model.drift[i] + sp.Add(*(integral(j.sizes[i], j.name) for j in model.jumps if not j.compensated))


def at_values(formula: sp.Expr, model: Model, example: Example) -> sp.Expr:
    """The formula under the example, with the integrals that need no quadrature worked out."""
    formula = example.apply(formula, model)
    worked = {}
    for node in formula.atoms(JumpIntegral):
        law = example.laws[node.measure]
        if law.mark == "constant" or not node.operand.has(MARK):
            worked[node] = law.rate * node.operand.xreplace({MARK: law.arguments[0]})
    return formula.xreplace(worked)


def is_deterministic(model: Model, example: Example) -> bool:
    shocks = [*(g for row in model.diffusion for g in row), *(s for j in model.jumps for s in j.sizes)]
    return all(example.apply(shock, model) == 0 for shock in shocks)


def gamma_mean(formula: sp.Expr, model: Model, example: Example) -> sp.Expr | None:
    """Under dx = x(a - bx) dt + sx dW, whose law has E x^(k+1) = E x^k (a - s^2/2 + k s^2/2)/b."""
    if len(model.states) != 1 or any(size != 0 for jump in model.jumps for size in jump.sizes):
        return None
    (x,) = model.states
    growth = _numeric_coefficients(at_values(growth_rate(model, x), model, example), x)
    variance = sp.expand(example.apply(covariance(model)[0][0], model) / x**2)
    terms = _numeric_coefficients(formula, x)
    if terms is None or growth is None or len(growth) != 2 or not variance.is_number:
        return None
    if not (growth[0].is_positive and growth[1].is_negative):
        return None
    moments = [sp.S.One]
    for k in range(len(terms) - 1):
        moments.append(moments[k] * (growth[0] + k * variance / 2) / -growth[1])
    return sp.Add(*(c * moment for c, moment in zip(terms, moments, strict=True)))


def _numeric_coefficients(formula: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
    """From the constant term up, if the formula is a polynomial in x alone."""
    if formula.free_symbols - {x} or formula.has(JumpIntegral) or not formula.is_polynomial(x):
        return None
    return list(reversed(sp.Poly(formula, x).all_coeffs()))


def balanced(formula: sp.Expr, balances: Sequence[sp.Expr], states: Sequence[sp.Symbol]) -> sp.Expr | None:
    """The formula less a combination of the balances, whose long-run means are 0, if that leaves no state.

    This settles every Lotka-Volterra boundary, whatever its seasons and jumps.
    """
    weights = sp.symbols(f"weight#:{len(balances)}")
    rest = formula - sp.Add(*(w * balance for w, balance in zip(weights, balances, strict=True)))
    shapes: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(rest, power_base=False, power_exp=False, log=False)):
        coefficient, shape = term.as_independent(*states, as_Add=False)
        shapes[shape] = shapes.get(shape, sp.S.Zero) + coefficient
    constant = shapes.pop(sp.S.One, sp.S.Zero)
    solution = next(iter(sp.linsolve(list(shapes.values()), weights)), None) if shapes else None
    if solution is None or any(w.free_symbols for w in solution):
        return None
    return constant.xreplace(dict(zip(weights, solution, strict=True)))


def equilibrium(model: Model, example: Example, near: Sequence[float]) -> dict[sp.Symbol, sp.Expr] | None:
    """The exact equilibrium that a path of an autonomous ODE has come to, if it can be written down."""
    drift = [example.apply(rate, model) for rate in model.drift]
    if any(map(varies_with_time, drift)):
        return None
    point = [sp.Rational(Fraction(value).limit_denominator(10**5)) for value in near]
    if len(drift) == 1 and drift[0].is_rational_function(*model.states):
        numerator = sp.Poly(sp.numer(sp.together(drift[0])), *model.states)
        if numerator.domain in (sp.ZZ, sp.QQ) and numerator.degree() > 0:
            return next(({model.states[0]: x} for x in numerator.real_roots() if _close([x], near)), None)
    found = dict(zip(model.states, point, strict=True))
    return found if _close(point, near) and all(rate.xreplace(found) == 0 for rate in drift) else None


def _close(point: Sequence[sp.Expr], near: Sequence[float]) -> bool:
    return all(
        abs(float(exact) - value) <= 1e-8 * abs(value) for exact, value in zip(point, near, strict=True)
    )

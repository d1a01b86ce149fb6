"""Formula nodes for numerical work, and the rewriting that removes cancellation near zero."""

from functools import lru_cache

import sympy as sp


class Expm1(sp.Function):  # type: ignore[misc]
    """exp(u) - 1."""


class Log1p(sp.Function):  # type: ignore[misc]
    """log(1 + u)."""


class Kept(sp.Function):  # type: ignore[misc]
    """A formula of ordinary size, computed once: SymPy cannot spread it over the formulas that use it."""


def kept(formula: sp.Expr) -> sp.Expr:
    return formula if formula.is_Atom and not formula.is_positive else Kept(formula)


@lru_cache(maxsize=1 << 14)
def stabilised(formula: sp.Expr) -> sp.Expr:
    """An equal formula in which 1 - exp(-w), log(1 + w) and their kin keep their digits as w -> 0."""
    if formula.is_Atom:
        return formula
    arguments = [stabilised(argument) for argument in formula.args]
    if formula.is_Add:
        arguments = _paired(arguments)
    if isinstance(formula, sp.log) and (excess := _above_one(arguments[0])) is not None:
        return Log1p(excess)
    return formula if tuple(arguments) == formula.args else formula.func(*arguments)


def _above_one(formula: sp.Expr) -> sp.Expr | None:
    """w, if the formula is written 1 + w."""
    return formula - 1 if formula.is_Add and sp.S.One in formula.args else None


def _less_one(factor: sp.Expr) -> sp.Expr | None:
    """factor - 1 without a subtraction, for the factors that tend to 1."""
    if isinstance(factor, sp.exp):
        return Expm1(factor.args[0])
    if isinstance(factor, sp.cos):
        return -2 * sp.sin(factor.args[0] / 2) ** 2
    if factor.is_Pow and (excess := _above_one(factor.base)) is not None:
        if factor.exp == -1:
            return -excess * factor
        if factor.exp.is_Rational and not factor.exp.is_Integer:
            return Expm1(factor.exp * Log1p(excess))
    return None


def _paired(terms: list[sp.Expr]) -> list[sp.Expr]:
    """Joins c*f and -c into c*(f - 1), and c*exp(u) and -c*exp(-u) into -c*exp(u)*(exp(-2u) - 1)."""
    for term in terms:
        for factor in sp.Mul.make_args(term):
            if (difference := _less_one(factor)) is None:
                continue
            rest = term / factor
            joined = {-rest: rest * difference}
            if isinstance(factor, sp.exp):
                joined[-rest / factor] = -term * Expm1(-2 * factor.args[0])
            for partner, pair in joined.items():
                if partner in terms:
                    return [pair, *_paired([other for other in terms if other not in (term, partner)])]
    return terms

"""Derivatives for step control.

Unlike SymPy's, they pass through the numerical nodes, take every formula to be real, and cost nothing
for the terms that lack the variable, which is most terms of a large community.
"""

from functools import lru_cache

import sympy as sp

from numeric.formulas.nodes import Expm1, Kept, Log1p


@lru_cache(maxsize=1 << 16)
def symbols_of(formula: sp.Expr) -> frozenset[sp.Symbol]:
    if formula.is_Symbol:
        return frozenset([formula])
    return frozenset().union(*map(symbols_of, formula.args))


@lru_cache(maxsize=1 << 14)
def slope(formula: sp.Expr, variable: sp.Symbol, speed: sp.Expr = sp.S.One) -> sp.Expr:
    """speed * d(formula)/d(variable). With speed = variable it is the slope against log(variable)."""
    if variable not in symbols_of(formula):
        return sp.S.Zero
    if formula == variable:
        return speed
    parts = formula.args
    moving = [(k, slope(u, variable, speed)) for k, u in enumerate(parts) if variable in symbols_of(u)]
    if formula.is_Add or isinstance(formula, Kept):
        return sp.Add(*(inner for _, inner in moving))
    return sp.Add(*(_partial(formula, k) * inner for k, inner in moving))


def _partial(formula: sp.Expr, position: int) -> sp.Expr:
    """The derivative of a node by one of its arguments."""
    u, others = formula.args[position], formula.args[:position] + formula.args[position + 1 :]
    if formula.is_Mul:
        return sp.Mul(*others)
    if formula.is_Pow:
        return formula * sp.log(formula.base) if position else formula.exp * u ** (formula.exp - 1)
    if isinstance(formula, sp.Max | sp.Min):
        lead = u - formula.func(*others, evaluate=False)
        return (1 + sp.sign(lead if isinstance(formula, sp.Max) else -lead, evaluate=False)) / 2
    if isinstance(formula, sp.exp | Expm1):
        return sp.exp(u)
    if isinstance(formula, sp.log | Log1p):
        return 1 / (u if isinstance(formula, sp.log) else 1 + u)
    if isinstance(formula, sp.sin):
        return sp.cos(u)
    if isinstance(formula, sp.cos):
        return -sp.sin(u)
    if isinstance(formula, sp.Abs):
        return sp.sign(u, evaluate=False)
    return sp.S.Zero  # step functions are flat almost everywhere; the evaluator refuses any other node

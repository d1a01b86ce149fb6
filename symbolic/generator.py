"""Ito's formula: the generator of a model, term by term."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symbolic.errors import ItocheckError
from symbolic.model import JumpMeasure, Model
from symbolic.operators import Extremum, Generator, Limit, Noise, Operator, integral, outside
from symbolic.symbols import TIME, FunctionOfTime


class NotDifferentiable(ItocheckError):
    """Ito's formula does not apply to the function."""


@dataclass(frozen=True)
class ItoTerms:
    """The parts of LV, in the order of a textbook."""

    gradient: tuple[sp.Expr, ...]
    hessian: tuple[tuple[sp.Expr, ...], ...]
    time: sp.Expr  # V_t
    drift: tuple[sp.Expr, ...]  # f_i V_i
    diffusion: tuple[sp.Expr, ...]  # U_ii V_ii / 2
    cross: tuple[tuple[int, int, sp.Expr], ...]  # U_ij V_ij for i < j
    jumps: tuple[sp.Expr, ...]  # one integral for each measure

    @property
    def total(self) -> sp.Expr:
        return sp.Add(self.time, *self.drift, *self.diffusion, *(c for _, _, c in self.cross), *self.jumps)


def derivative(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative, with sup[], inf[], limits and integrals that do not vary held constant."""
    if variable == TIME:
        for node in outside(formula, (Extremum, Limit)):
            if isinstance(node, FunctionOfTime):
                raise NotDifferentiable(f"{node}(t) is only known to be continuous, so it has no derivative")
    held = {}
    for node in sorted(formula.atoms(Operator), key=sp.default_sort_key):
        bound = variable == TIME and isinstance(node, Extremum | Limit)
        if node.has(variable) and not bound:
            raise NotDifferentiable(f"cannot differentiate through an operator that contains {variable}")
        held[node] = sp.Dummy(real=True)
    return formula.xreplace(held).diff(variable).xreplace({name: node for node, name in held.items()})


def covariation(model: Model, left: tuple[sp.Expr, ...], right: tuple[sp.Expr, ...]) -> sp.Expr:
    """The rate of <A, B> for dA = left . dW and dB = right . dW."""
    rows = zip(left, model.correlation, strict=True)
    return sp.Add(*(a * rho * b for a, row in rows for rho, b in zip(row, right, strict=True)))


@lru_cache(maxsize=256)
def covariance(model: Model) -> tuple[tuple[sp.Expr, ...], ...]:
    """U = G R G'."""
    return tuple(tuple(covariation(model, a, b) for b in model.diffusion) for a in model.diffusion)


def after_jump(model: Model, function: sp.Expr, jump: JumpMeasure) -> sp.Expr:
    """V(x + jump): every state that feels the measure moves at once."""
    moves = zip(model.states, jump.sizes, strict=True)
    return function.xreplace({x: sp.factor_terms(x + size) for x, size in moves})


@lru_cache(maxsize=1024)
def ito_terms(model: Model, function: sp.Expr) -> ItoTerms:
    gradient = tuple(derivative(function, x) for x in model.states)
    hessian = tuple(tuple(derivative(slope, x) for x in model.states) for slope in gradient)
    spread, indices = covariance(model), range(len(model.states))
    jumps = []
    for jump in model.jumps:
        change = after_jump(model, function, jump) - function
        if jump.compensated:
            change -= sp.Add(*(size * slope for size, slope in zip(jump.sizes, gradient, strict=True)))
        jumps.append(integral(change, jump.name))
    return ItoTerms(
        gradient=gradient,
        hessian=hessian,
        time=derivative(function, TIME),
        drift=tuple(rate * slope for rate, slope in zip(model.drift, gradient, strict=True)),
        diffusion=tuple(spread[i][i] * hessian[i][i] / 2 for i in indices),
        cross=tuple((i, j, spread[i][j] * hessian[i][j]) for i in indices for j in indices if i < j),
        jumps=tuple(jumps),
    )


def generator(model: Model, function: sp.Expr) -> sp.Expr:
    """LV, unexpanded. It is Ito's drift only where V is smooth, which the caller must prove."""
    return ito_terms(model, function).total


def noise_coefficients(model: Model, function: sp.Expr) -> tuple[sp.Expr, ...]:
    """The coefficient of each dW in dV."""
    gradient = [derivative(function, x) for x in model.states]
    columns = range(len(model.noises))
    return tuple(
        sp.Add(*(s * row[k] for s, row in zip(gradient, model.diffusion, strict=True))) for k in columns
    )


def apply_operators(model: Model, formula: sp.Expr) -> sp.Expr:
    """The formula with every L[] and noise[] worked out."""
    if not formula.has(Generator, Noise):
        return formula
    if isinstance(formula, Generator):
        return generator(model, apply_operators(model, formula.operand))
    if isinstance(formula, Noise):
        coefficients = noise_coefficients(model, apply_operators(model, formula.operand))
        return coefficients[model.noises.index(formula.args[1].name)]
    return formula.xreplace({node: apply_operators(model, node) for node in formula.atoms(Generator, Noise)})

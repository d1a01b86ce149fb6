"""A system of stochastic differential equations, and the examples that give it values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import sympy as sp

from symbolic.conditions import Condition, Hypothesis, Requirement, mapped
from symbolic.operators import Extremum, JumpIntegral, Sup
from symbolic.symbols import MARK, FunctionOfMark, mark_of

Matrix: TypeAlias = tuple[tuple[sp.Expr, ...], ...]
Sizes: TypeAlias = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class JumpMeasure:
    name: str
    compensated: bool
    sizes: tuple[sp.Expr, ...]  # at a jump, state i moves by sizes[i]


@dataclass(frozen=True)
class Model:
    """dx_i = drift_i dt + sum_k diffusion_ik dW_k + sum_N sizes_i dN, always in Ito form."""

    states: tuple[sp.Symbol, ...]
    drift: tuple[sp.Expr, ...]
    diffusion: Matrix  # [state][noise]
    noises: tuple[str, ...]
    correlation: Matrix  # [noise][noise], assumed positive semi-definite
    domain: tuple[Condition, ...]
    parameters: tuple[sp.Symbol, ...] = ()
    functions: tuple[sp.Symbol, ...] = ()
    jumps: tuple[JumpMeasure, ...] = ()
    assume: tuple[Hypothesis, ...] = ()
    requirements: tuple[Requirement, ...] = ()  # for the equations to be defined
    equations: tuple[str, ...] = ()  # as typed
    stratonovich: bool = False  # whether they were typed in that calculus
    sizes: Sizes = ()  # the member of a family, such as (("n", 2),)
    absent: tuple[sp.Symbol, ...] = ()  # held at 0, and no longer among the states

    @property
    def coefficients(self) -> list[sp.Expr]:
        jump_sizes = [size for jump in self.jumps for size in jump.sizes]
        return [*self.drift, *(entry for row in self.diffusion for entry in row), *jump_sizes]

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "Model":
        """The model with every formula in it changed."""
        return replace(
            self,
            drift=tuple(map(change, self.drift)),
            diffusion=tuple(tuple(map(change, row)) for row in self.diffusion),
            correlation=tuple(tuple(map(change, row)) for row in self.correlation),
            domain=tuple(mapped(condition, change) for condition in self.domain),
            jumps=tuple(replace(jump, sizes=tuple(map(change, jump.sizes))) for jump in self.jumps),
            assume=tuple(replace(h, condition=mapped(h.condition, change)) for h in self.assume),
            requirements=tuple(replace(r, condition=mapped(r.condition, change)) for r in self.requirements),
        )


@dataclass(frozen=True)
class JumpLaw:
    """A Poisson measure of total intensity `rate`.

    The marks are constant(value), uniform(low, high), normal(mean, standard deviation) or exponential(rate).
    """

    rate: sp.Expr
    mark: Literal["constant", "uniform", "normal", "exponential"]
    arguments: tuple[sp.Expr, ...]


@dataclass(frozen=True, eq=False)
class Example:
    """Exact values for a model: from a paper file, a strategy or a witness search."""

    name: str
    values: Mapping[sp.Symbol, sp.Expr]  # parameters, functions (in TIME and MARK) and `for_all` symbols
    start: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    laws: Mapping[str, JumpLaw] = field(default_factory=dict)
    sizes: Sizes = ()

    def apply(self, formula: sp.Expr, model: Model) -> sp.Expr:
        """The formula at these values. Outside int[], z ranges over the marks of its function's measure."""
        if isinstance(formula, JumpIntegral):
            inner = {node: self.apply(node, model) for node in formula.operand.atoms(Extremum)}
            return JumpIntegral(formula.operand.xreplace({**self.values, **inner}), formula.args[1])
        if isinstance(formula, Extremum):
            choices = [formula.func(self._under(formula.operand, model, k)) for k in range(len(model.jumps))]
            if len(set(choices)) > 1:
                return (sp.Max if isinstance(formula, Sup) else sp.Min)(*choices, evaluate=False)
            return formula.func(self.apply(formula.operand, model))
        return self._under(formula, model, 0)

    def specialise(self, model: Model) -> Model:
        """The model at these values. The size of a jump takes the mark of its own measure."""
        own = {MARK: MARK, **self.values}

        def size_of(size: sp.Expr, measure: str) -> sp.Expr:
            bound = {node: self.apply(node, model) for node in size.atoms(Extremum, JumpIntegral)}
            marked = {name: value.xreplace({MARK: mark_of(measure)}) for name, value in own.items()}
            return size.xreplace({**marked, **bound})

        jumps = tuple(replace(j, sizes=tuple(size_of(size, j.name) for size in j.sizes)) for j in model.jumps)
        return replace(model.mapped(lambda formula: self.apply(formula, model)), jumps=jumps)

    def readings(self, condition: Condition, model: Model) -> list[Condition]:
        """The condition at these values, once for each measure that one of its functions is used with."""
        choices = range(max(len(model.jumps), 1))
        found = [mapped(condition, lambda side, k=k: self._under(side, model, k)) for k in choices]  # type: ignore[misc]
        return list(dict.fromkeys(found))

    def _under(self, formula: sp.Expr, model: Model, choice: int) -> sp.Expr:
        """`choice` picks among the measures of a function that is used with several."""
        values: dict[sp.Basic, sp.Expr] = dict(self.values)
        for function in formula.atoms(FunctionOfMark):
            measures = [jump.name for jump in model.jumps if any(size.has(function) for size in jump.sizes)]
            measures = measures or [jump.name for jump in model.jumps]
            if measures:
                mark = mark_of(measures[choice % len(measures)])
                values[function] = values.get(function, function).xreplace({MARK: mark})
        values |= {node: self.apply(node, model) for node in formula.atoms(Extremum, JumpIntegral)}
        return formula.xreplace(values)

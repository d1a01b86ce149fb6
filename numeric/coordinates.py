"""Coordinates that suit the domain: log on a half line, logit on an interval, plain otherwise.

The coordinate is y = log(x - lower) - log(upper - x), without the term of a missing edge.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sympy as sp

from numeric.constants import over_time
from numeric.errors import SimulationError
from numeric.formulas.nodes import stabilised
from numeric.formulas.slopes import slope, symbols_of
from symbolic.conditions import AllOf, Compare, Condition, conjuncts
from symbolic.model import Example, Model
from symbolic.operators import Operator, varies_with_time
from symbolic.printing.text import plain
from symbolic.symbols import TIME


@dataclass(frozen=True)
class Edge:
    position: sp.Expr
    direction: int  # the distance to it is direction * (x - position)
    distance: sp.Expr  # the same in terms of the coordinate


@dataclass(frozen=True)
class Coordinate:
    state: sp.Symbol
    lower: sp.Expr | None = None
    upper: sp.Expr | None = None

    @property
    def plain(self) -> bool:
        return self.lower is None and self.upper is None

    @cached_property
    def leaf(self) -> sp.Symbol:
        """What formulas are written in: the state if it is plain, and otherwise exp(y)."""
        return self.state if self.plain else sp.Symbol(f"exp#{self.state.name}", positive=True)

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        if self.upper is None:
            return () if self.lower is None else (Edge(self.lower, 1, self.leaf),)
        if self.lower is None:
            return (Edge(self.upper, -1, 1 / self.leaf),)
        above = (self.upper - self.lower) / (1 + self.leaf)
        return Edge(self.lower, 1, above * self.leaf), Edge(self.upper, -1, above)

    @cached_property
    def value(self) -> sp.Expr:
        """The state in terms of the leaf, measured from an edge at 0 if there is one."""
        if self.plain:
            return self.state
        edge = next((edge for edge in self.edges if edge.position == 0), self.edges[0])
        return edge.position + edge.direction * edge.distance

    def slope(self, formula: sp.Expr) -> sp.Expr:
        """The derivative by y of a formula in the leaves."""
        return slope(formula, self.leaf, sp.S.One if self.plain else self.leaf)

    def over(self, formula: sp.Expr, edge: Edge) -> sp.Expr:
        """formula / distance, divided term by term so that what vanishes at the edge cancels exactly."""
        terms = sp.Add.make_args(formula)
        if edge.position == 0:
            x = edge.direction * self.state
            return sp.Add(*(term / x for term in terms))
        polynomial = sp.Add(*(term for term in terms if term.is_polynomial(self.state)))
        quotient, remainder = _divided(polynomial, self.state, edge.position)
        rest = [*sp.Add.make_args(remainder), *sp.Add.make_args(formula - polynomial)]
        return edge.direction * quotient + sp.Add(*(term / edge.distance for term in rest))

    def factored(self, formula: sp.Expr) -> sp.Expr:
        """Each sum that vanishes at an edge, such as N - I, becomes a multiple of the distance to it."""
        if self.state not in symbols_of(formula) or formula.is_Atom:
            return formula
        if formula.is_Add and formula.is_polynomial(self.state):
            for edge in self.edges:
                quotient, remainder = _divided(formula, self.state, edge.position)
                if edge.position != 0 and remainder == 0:
                    return edge.direction * edge.distance * self.factored(quotient)
        return formula.func(*map(self.factored, formula.args))


def _divided(polynomial: sp.Expr, x: sp.Symbol, root: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The quotient and remainder by x - root, by Horner's rule."""
    quotient, carried = sp.S.Zero, sp.S.Zero
    for coefficient in sp.Poly(polynomial, x, domain="EX").all_coeffs():
        quotient, carried = quotient * x + carried, sp.expand_mul(carried * root + coefficient)
    return quotient, carried


@dataclass(frozen=True)
class Chart:
    coordinates: tuple[Coordinate, ...]
    watched: tuple[sp.Expr, ...]  # formulas in the states that are positive on the domain

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        """A formula in the states, rewritten in the leaves and made safe to compute."""
        for coordinate in self.coordinates:
            if any(edge.position != 0 for edge in coordinate.edges):
                formula = coordinate.factored(formula)
        return stabilised(formula.xreplace(self._values))

    @cached_property
    def _values(self) -> dict[sp.Symbol, sp.Expr]:
        return {coordinate.state: coordinate.value for coordinate in self.coordinates}


def chart_of(model: Model, example: Example) -> tuple[Chart, list[float]]:
    """The chart, and the start in it. Each state takes its nearest edges; other conditions are watched."""
    if missing := [x.name for x in model.states if x not in example.start]:
        raise SimulationError(f"example {example.name} gives no start for {', '.join(missing)}")

    def at_start(formula: sp.Expr) -> sp.Expr:
        """As a SymPy number, so that a start such as exp(-5000) is not taken for 0."""
        value = example.apply(formula.xreplace(example.start), model)
        value = sp.Float(over_time(value, model, example, np.zeros(1))[0]) if value.has(Operator) else value
        value = value.xreplace({TIME: sp.S.Zero}).evalf(20)
        if not (value.is_Number and value.is_finite):
            raise SimulationError(
                f"{plain(formula)} has no real value at the start of example {example.name}"
            )
        return value

    nearest: dict[tuple[sp.Symbol, int], tuple[sp.Expr, sp.Expr]] = {}
    watched = []
    for condition in (part for whole in model.domain for part in conjuncts(whole)):
        if isinstance(condition, Compare) and condition.relation == "=":
            continue  # a conserved quantity has no inside to leave
        slack, bound = _read(condition, model.states)
        if isinstance(condition, Compare) and condition.relation == "!=" and at_start(slack) < 0:
            slack, bound = _read(Compare(condition.left, "<", condition.right), model.states)
        room = at_start(slack)
        is_open = isinstance(condition, Compare) and condition.relation in ("<", ">", "!=")
        if room < 0 or (room.is_zero and is_open):
            raise SimulationError(f"the start of example {example.name} is outside the domain")
        if bound is None or room.is_zero:
            watched.append(slack)
            continue
        x, steepness, position = bound
        key, distance = (x, 1 if at_start(steepness) > 0 else -1), room / abs(at_start(steepness))
        if key not in nearest or distance < nearest[key][0]:
            nearest[key] = distance, position
    coordinates, start = [], []
    for x in model.states:
        edges = {side: nearest[x, side] for side in (1, -1) if (x, side) in nearest}
        coordinates.append(Coordinate(x, *(edges[side][1] if side in edges else None for side in (1, -1))))
        start.append(float(sum(side * sp.log(d) for side, (d, _) in edges.items()) if edges else at_start(x)))
    return Chart(tuple(coordinates), tuple(watched)), start


@lru_cache(maxsize=1024)
def _read(
    condition: Condition, states: tuple[sp.Symbol, ...]
) -> tuple[sp.Expr, tuple[sp.Symbol, sp.Expr, sp.Expr] | None]:
    """A condition's slack; and x, c and e if that is c*(x - e) for constants c and e."""
    if not isinstance(condition, Compare):
        slacks = [_read(part, states)[0] for part in condition.parts]
        return (sp.Min if isinstance(condition, AllOf) else sp.Max)(*slacks, evaluate=False), None
    slack = condition.slack
    present = [x for x in states if x in symbols_of(slack)]
    if len(present) != 1 or varies_with_time(slack) or slack.has(Operator):
        return slack, None
    x, steepness = present[0], slope(slack, present[0])
    if x in symbols_of(steepness) or not slack.is_polynomial(x):
        return slack, None
    return slack, (x, steepness, -slack.xreplace({x: sp.S.Zero}) / steepness)

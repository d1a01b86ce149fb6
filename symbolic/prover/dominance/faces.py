"""The face of a tie: the sum of the terms of top order, each cut down to its leading part.

Along the sequence, F is asymptotic to a positive multiple of its face at one finite point. So if the face is
negative at every finite point, F is negative in the end, and of the top order.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from symbolic.conditions import Compare, Relation, compare
from symbolic.context import Context
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.expansion import saturation
from symbolic.prover.dominance.logic import Node, Unsupported, Values, evaluate, no, some
from symbolic.prover.dominance.orders import Order, Size, below, level
from symbolic.prover.dominance.series import Excess
from symbolic.prover.dominance.sizes import Sizes
from symbolic.prover.explicit import satisfy

_RELATION: dict[int, Relation] = {1: ">", 0: "=", -1: "<"}


class Face:
    """Reads leading parts off one model, and notes every feature of the model that they depend on."""

    def __init__(self, sizes: Sizes, values: Values) -> None:
        self._sizes, self._values = sizes, values
        self._leading: dict[sp.Expr, sp.Expr] = {}
        self.features: list[Node] = []
        self.variables: dict[sp.Symbol, sp.Expr] = {}  # each stands for a formula, scaled to a finite value
        self._signs: list[Compare] = []
        self._facts: list[Compare] = []
        self._constants: list[sp.Expr] = []

    def context(self) -> Context:
        points = replace(self._sizes.closure.context, states=tuple(self.variables))
        return points.assuming(*dict.fromkeys([*self._signs, *self._facts]))

    def is_impossible(self) -> bool:
        return bool(self._facts) and satisfy(self.context(), self._facts).status == "unsat"

    def _holds(self, feature: Node) -> bool:
        answer = bool(evaluate(feature, self._values))
        self.features.append(feature if answer else no(feature))
        return answer

    def _direction(self, size: Size) -> int:
        return 1 if self._holds(size.positive) else -1 if self._holds(size.negative) else 0

    def growth(self, order: Order) -> int:
        zero = self._sizes.zero
        return 1 if self._holds(below(zero, order)) else -1 if self._holds(below(order, zero)) else 0

    def at_top(self, size: Size, top: Order) -> bool:
        """A member that vanishes may be counted: it adds 0."""
        if evaluate(level(size.order, top), self._values):
            self.features.append(level(size.order, top))
            return True
        self.features.append(some(no(size.nonzero), below(size.order, top)))
        return False

    def of_term(self, coefficient: sp.Expr, shape: sp.Expr, top: Order) -> sp.Expr | None:
        """The term's share of the face. On a shape of top order, a bounded coefficient takes its limit."""
        sizes = self._sizes
        on_top = level(sizes.of(shape).order, top)
        if varies(coefficient) and sizes.closure.is_tame(coefficient) and evaluate(on_top, self._values):
            self.features.append(on_top)
            return sizes.closure.freeze(coefficient) * self.leading(shape)
        if self.at_top(sizes.of(coefficient) * sizes.of(shape), top):
            return self.leading(coefficient) * self.leading(shape)
        return None

    def not_negative(self, coefficient: sp.Expr, shape: sp.Expr, matters: Node) -> None:
        """If a term is not negative, nor is the limit of its coefficient times the sign of its shape."""
        closure = self._sizes.closure
        if closure.is_tame(coefficient) and self._holds(matters):
            direction = self._direction(self._sizes.of(shape))
            self._facts.append(compare(direction * closure.freeze(coefficient), ">=", 0))

    def settle(self, coefficients: Sequence[sp.Expr]) -> None:
        """Add the model's signs and zeros of these coefficients, and of the constants in the face."""
        for coefficient in coefficients:
            self.leading(coefficient)
        for constant in dict.fromkeys(self._constants):
            size = self._sizes.of(constant)
            if not (isinstance(size.positive, bool) and isinstance(size.negative, bool)):
                self._facts.append(compare(constant, _RELATION[self._direction(size)], 0))

    def leading(self, formula: sp.Expr) -> sp.Expr:
        if formula not in self._leading:
            self._leading[formula] = self._find(formula)
        return self._leading[formula]

    def _variable(self, formula: sp.Expr) -> sp.Expr:
        direction = self._direction(self._sizes.of(formula))
        if direction == 0:
            return sp.S.Zero
        own = formula in self._sizes.context.states
        variable = formula if own else sp.Dummy(f"v_{len(self.variables) + 1}", real=True)
        self.variables[variable] = formula
        self._signs.append(compare(variable, _RELATION[direction], 0))
        return variable

    def _find(self, formula: sp.Expr) -> sp.Expr:
        sizes = self._sizes
        size = sizes.of(formula)
        if not (sizes.has_state(formula) or varies(formula)):
            self._constants.append(formula)
            return formula
        if formula in sizes.products:
            return sp.Mul(*map(self.leading, sizes.products[formula]))
        if formula in sizes.powers:
            base, power = sizes.powers[formula]
            if self.leading(base) == 0 and not power.is_positive:
                raise Unsupported("the base of a power may vanish")
            return self.leading(base) ** power
        if formula in sizes.sums:
            return self._sum(formula, size)
        if formula in sizes.fading:
            limit = sizes.closure.freeze(formula)
            direction = self._direction(size) if self.growth(size.order) == 0 else 0
            self._facts.append(compare(limit, _RELATION[direction], 0))
            return limit if direction else self._variable(formula)
        if not sizes.has_state(formula) and sizes.closure.is_tame(formula):
            return sizes.closure.freeze(formula)
        if isinstance(formula, sp.log):
            return self._logarithm(formula, size)
        if isinstance(formula, sp.exp):
            return self._exponential(formula)
        if isinstance(formula, Excess):
            return self._excess(formula)
        if isinstance(formula, sp.Abs):
            return self._direction(sizes.of(formula.args[0])) * self.leading(formula.args[0])
        if found := saturation(formula):
            return self._saturation(found[1])
        return self._variable(formula)

    def _sum(self, formula: sp.Expr, size: Size) -> sp.Expr:
        parts, top = self._sizes.sums[formula]
        direction = self._direction(size)
        if not self._holds(some(*(self._sizes.of(part).nonzero for part in parts))):
            return sp.S.Zero
        total = sp.Add(*(self.leading(part) for part in parts if self.at_top(self._sizes.of(part), top)))
        if direction and self._holds(level(size.order, top)):
            if formula in self._sizes.mixed:
                self._facts.append(compare(total, _RELATION[direction], 0))
            return total
        self._facts.append(compare(total, "=", 0))  # the leading summands cancel
        return self._variable(formula)

    def _logarithm(self, formula: sp.Expr, size: Size) -> sp.Expr:
        argument, direction = formula.args[0], self._direction(size)
        if self.growth(self._sizes.of(argument).order) != 0:
            if not self._sizes.has_state(argument) or not self._sizes.mixed.isdisjoint(
                argument.atoms(sp.Add)
            ):
                self.leading(argument)  # notes which coefficient fades, or which summands cancel
            return self._variable(formula)
        if direction and self.growth(size.order) == 0:
            self._facts.append(compare(self.leading(argument) - 1, _RELATION[direction], 0))
            return sp.log(self.leading(argument))
        if direction and formula in self._sizes.near_one:
            return self.leading(self._sizes.near_one[formula])
        self._facts.append(compare(self.leading(argument), "=", 1))
        return self._variable(formula)

    def _exponential(self, formula: sp.Expr) -> sp.Expr:
        inside = self._sizes.of(formula.args[0])
        growth = self.growth(inside.order) if self._direction(inside) else -1
        if growth > 0:
            return self._variable(formula)
        return sp.exp(self.leading(formula.args[0])) if growth == 0 else sp.S.One

    def _excess(self, formula: sp.Expr) -> sp.Expr:
        ratio, power = formula.args
        inside = self._sizes.of(ratio)
        growth = self.growth(inside.order) if self._direction(inside) else -1
        if growth > 0:
            return self._variable(formula)
        return (1 + self.leading(ratio)) ** power - 1 if growth == 0 else power * self.leading(ratio)

    def _saturation(self, exponent: sp.Expr) -> sp.Expr:
        inside = self._sizes.of(exponent)
        direction, growth = self._direction(inside), self.growth(inside.order)
        if direction == 0:
            return sp.S.Zero
        if growth > 0:
            return sp.S.One if direction < 0 else -self.leading(sp.exp(exponent, evaluate=False))
        return 1 - sp.exp(self.leading(exponent)) if growth == 0 else -self.leading(exponent)

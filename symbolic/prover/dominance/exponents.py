"""Symbolic exponents as z3 terms, with the hypotheses that bear on them."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

import sympy as sp

from symbolic.conditions import AllOf, Compare, Condition, conjuncts, sides
from symbolic.context import Context
from symbolic.operators import Inf, Sup
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.factors import is_integer_power
from symbolic.prover.dominance.logic import ZERO, Node, Session, every, no, plus, related, some, times
from symbolic.prover.dominance.series import Excess
from symbolic.prover.signs import sign

LARGEST_HYPOTHESIS = 30  # operations; a longer one would slow every query, and leaving it out is sound


class Exponents:
    def __init__(self, context: Context, session: Session, exponents: Iterable[sp.Expr]) -> None:
        self._context, self._session = context, session
        self.variables: dict[sp.Expr, str] = {}
        exponents = [exponent for exponent in exponents if not exponent.is_Rational]
        self._symbols = frozenset[sp.Symbol]().union(*map(symbols_of, exponents))
        for fact in (part for hypothesis in context.hypotheses for part in conjuncts(hypothesis)):
            bears = any(self._symbols & symbols_of(side) for side in sides(fact))
            if bears and sum(map(sp.count_ops, sides(fact))) <= LARGEST_HYPOTHESIS:
                session.add(self._condition(fact))  # a function's value at any one time will do
        for exponent in exponents:
            self._add_sign(exponent, self.node(exponent))

    def knows(self, formula: sp.Expr) -> bool:
        """Whether the formula is made of exponents alone."""
        return bool(symbols_of(formula)) and symbols_of(formula) <= self._symbols and not varies(formula)

    def node(self, formula: sp.Expr) -> Node:
        if formula.is_Rational:
            return Fraction(formula.p, formula.q)
        if formula.is_Add:
            return plus(*map(self.node, formula.args))
        if formula.is_Mul:
            return reduce(times, map(self.node, formula.args))
        if is_integer_power(formula):
            power = reduce(times, [self.node(formula.base)] * abs(int(formula.exp)))
            return power if formula.exp > 0 else ("/", Fraction(1), power)
        if formula not in self.variables:
            self.variables[formula] = self._session.number()
            self._add_sign(formula, self.variables[formula])
            self._add_meaning(formula, self.variables[formula])
        return self.variables[formula]

    def _add_sign(self, formula: sp.Expr, value: Node) -> None:
        known = sign(self._context, formula)
        if known.nonnegative:
            self._session.add(related(ZERO, "<" if known.positive else "<=", value))
        if known.nonpositive:
            self._session.add(related(value, "<" if known.negative else "<=", ZERO))

    def _add_meaning(self, formula: sp.Expr, value: str) -> None:
        if isinstance(formula, sp.Max | sp.Min):
            parts = [self.node(part) for part in formula.args]
            pairs = [(part, value) if isinstance(formula, sp.Max) else (value, part) for part in parts]
            self._session.add(*(related(low, "<=", high) for low, high in pairs))
            self._session.add(some(*(related(part, "=", value) for part in parts)))
        elif formula.is_Pow and formula.exp == sp.S.Half:
            base = self.node(formula.base)
            self._session.add(some(related(base, "<", ZERO), related(times(value, value), "=", base)))

    def _condition(self, condition: Condition) -> Node:
        if not isinstance(condition, Compare):
            parts = map(self._condition, condition.parts)
            return every(*parts) if isinstance(condition, AllOf) else some(*parts)
        slack = self.node(condition.slack)
        if condition.relation in ("=", "!="):
            return related(slack, "=", ZERO) if condition.relation == "=" else no(related(slack, "=", ZERO))
        return related(ZERO, "<" if condition.strict else "<=", slack)


def moving_power(formula: sp.Expr, states: frozenset[sp.Symbol]) -> tuple[sp.Expr, sp.Expr] | None:
    """(x, f) if the formula is exp(f*log(x)), where f varies but holds no state."""
    exponent, rest = formula.args[0].as_independent(*states, as_Add=False)
    return (rest.args[0], exponent) if isinstance(rest, sp.log) and varies(exponent) else None


def exponents_in(formulas: list[sp.Expr], states: frozenset[sp.Symbol]) -> set[sp.Expr]:
    """The symbolic exponents of whatever moves, with the rates k of exp(k*x)."""
    found = {node.args[1] for formula in formulas for node in formula.atoms(Excess)}
    for node in {node for formula in formulas for node in formula.atoms(sp.Pow, sp.exp)}:
        if node.is_Pow and node.base.free_symbols & states:
            found.add(node.exp)
        elif not node.is_Pow and node.free_symbols & states:
            found.add(node.args[0].as_independent(*states, as_Add=False)[0])
            found |= {Inf(power[1]), Sup(power[1])} if (power := moving_power(node, states)) else set()
    return {
        power for power in found if not (power.is_Rational or varies(power) or power.free_symbols & states)
    }

"""Formulas about orders of growth, and an incremental z3 session for them.

Formulas are nested tuples, handed to z3 as SMT-LIB text: its Python operators cost more than these queries.
Every variable's name is made here, so no user's text reaches z3's parser.
"""

import operator
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any, TypeAlias

import z3

from symbolic.context import Effort

Node: TypeAlias = bool | Fraction | str | tuple[Any, ...]  # a constant, a variable, or (operator, *operands)
Values: TypeAlias = Mapping[str, bool | Fraction]

ZERO = Fraction(0)
WORK = {Effort.QUICK: 300_000, Effort.FULL: 4_000_000}  # z3's rlimit, for each query


def _ratio(above: Fraction, below: Fraction) -> Fraction:
    return above / below if below else ZERO


_MEANING: dict[str, Any] = {
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "not": operator.not_,
    "+": lambda *parts: sum(parts, ZERO),
    "*": lambda *parts: prod(parts),
    "/": _ratio,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
}


class Unsupported(Exception):
    """The formula is outside the fragment, or a query ran out of work. The message says which."""


def _junction(name: str, unit: bool, parts: Iterable[Node]) -> Node:
    kept = [part for part in parts if part is not unit]
    if any(isinstance(part, bool) for part in kept):
        return not unit
    return unit if not kept else kept[0] if len(kept) == 1 else (name, *kept)


def every(*parts: Node) -> Node:
    return _junction("and", True, parts)


def some(*parts: Node) -> Node:
    return _junction("or", False, parts)


def no(formula: Node) -> Node:
    return not formula if isinstance(formula, bool) else ("not", formula)


def implies(premise: Node, conclusion: Node) -> Node:
    return some(no(premise), conclusion)


def same(left: Node, right: Node) -> Node:
    """Both hold, or neither."""
    return every(implies(left, right), implies(right, left))


def plus(*parts: Node) -> Node:
    constant = sum((part for part in parts if isinstance(part, Fraction)), ZERO)
    kept = [part for part in parts if not isinstance(part, Fraction)] + ([constant] if constant else [])
    return ZERO if not kept else kept[0] if len(kept) == 1 else ("+", *kept)


def times(left: Node, right: Node) -> Node:
    if left == ZERO or right == ZERO:
        return ZERO
    if isinstance(left, Fraction) and isinstance(right, Fraction):
        return left * right
    return right if left == 1 else left if right == 1 else ("*", left, right)


def related(left: Node, relation: str, right: Node) -> Node:
    """`relation` is <, <= or =."""
    if isinstance(left, Fraction) and isinstance(right, Fraction):
        return bool(_MEANING[relation](left, right))
    return relation != "<" if left == right else (relation, left, right)


def evaluate(node: Node, values: Values) -> Any:
    """A variable that z3 left out of its model is free, and counts as 0 or false."""
    if isinstance(node, tuple):
        return _MEANING[node[0]](*(evaluate(part, values) for part in node[1:]))
    return values.get(node, ZERO) if isinstance(node, str) else node


def _text(node: Node) -> str:
    if isinstance(node, str):
        return node
    if isinstance(node, tuple):
        return f"({' '.join(map(_text, node))})"
    if isinstance(node, bool):
        return "true" if node else "false"
    size = f"(/ {abs(node.numerator)}.0 {node.denominator}.0)"
    return f"(- {size})" if node < 0 else size


def _value(value: Any) -> bool | Fraction:
    if z3.is_bool(value):
        return bool(z3.is_true(value))
    exact = value if z3.is_rational_value(value) else value.approx(20)
    return Fraction(exact.as_string())


class Session:
    """Facts accumulate; each query adds its own for the moment. Only "no model" is ever used as evidence."""

    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._solver: Any = None
        self._pending: list[str] = []
        self._count = 0
        self.core: frozenset[str] = frozenset()  # the switches that the last refutation needed

    def number(self) -> str:
        return self._declare("Real")

    def flag(self) -> str:
        return self._declare("Bool")

    def _declare(self, sort: str) -> str:
        self._count += 1
        self._pending.append(f"(declare-const v{self._count} {sort})")
        return f"v{self._count}"

    def add(self, *facts: Node) -> None:
        self._pending += [f"(assert {_text(fact)})" for fact in facts if fact is not True]

    def model(self, question: Node, switches: Sequence[str] = ()) -> Values | None:
        """Values that meet the facts and the question with the switches on, or None if there are none."""
        self.core = frozenset()
        if question is False:
            return None
        asked = self.flag()
        self.add(implies(asked, question))
        if self._solver is None:
            self._solver = z3.SimpleSolver(
                ctx=z3.Context()
            )  # a context of its own: no effect of past queries
            self._solver.set("rlimit", WORK[self._effort])
        self._solver.from_string("".join(self._pending))
        self._pending.clear()
        answer = self._solver.check(*(z3.Bool(name, self._solver.ctx) for name in (asked, *switches)))
        if answer == z3.unsat:
            self.core = frozenset(name.decl().name() for name in self._solver.unsat_core())
            return None
        if answer != z3.sat:
            raise Unsupported("comparing the exponents took too much work")
        found = self._solver.model()
        return {name.name(): _value(found[name]) for name in found.decls() if name.arity() == 0}

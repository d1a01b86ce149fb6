"""Conditions on formulas. They are not SymPy relations, which decide themselves when they are built."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp

Relation: TypeAlias = Literal["<", "<=", "=", "!=", ">=", ">"]

OPPOSITE: dict[Relation, Relation] = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
MIRRORED: dict[Relation, Relation] = {"<": ">", "<=": ">=", "=": "=", "!=": "!=", ">=": "<=", ">": "<"}


@dataclass(frozen=True)
class Compare:
    left: sp.Expr
    relation: Relation
    right: sp.Expr

    @property
    def slack(self) -> sp.Expr:
        """The side that should be larger, minus the other."""
        return self.right - self.left if self.relation in ("<", "<=") else self.left - self.right

    @property
    def strict(self) -> bool:
        return self.relation in ("<", ">")

    def mirrored(self) -> "Compare":
        return Compare(self.right, MIRRORED[self.relation], self.left)


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


Condition: TypeAlias = Compare | AllOf | AnyOf


@dataclass(frozen=True)
class Hypothesis:
    """One condition of `assume` or `given`. "a, b > 0" makes two; "0 < m < 1" makes two."""

    condition: Condition
    text: str
    group: str | None = None  # the name under [conditions] that it came from


@dataclass(frozen=True)
class Requirement:
    """What must hold for a formula, as typed, to be defined. It is recorded before SymPy cancels r/r."""

    condition: Condition
    source: str  # the text that needs it, such as "log(1 + gamma)"
    eventually: bool = False  # it stands inside a limit, so large t is enough


def compare(left: sp.Expr | int, relation: Relation, right: sp.Expr | int) -> Compare:
    return Compare(sp.S.Zero + left, relation, sp.S.Zero + right)


def comparisons(condition: Condition) -> Iterator[Compare]:
    if isinstance(condition, Compare):
        yield condition
    else:
        for part in condition.parts:
            yield from comparisons(part)


def conjuncts(condition: Condition) -> Iterator[Compare | AnyOf]:
    if isinstance(condition, AllOf):
        for part in condition.parts:
            yield from conjuncts(part)
    else:
        yield condition


def sides(condition: Condition) -> list[sp.Expr]:
    return [side for part in comparisons(condition) for side in (part.left, part.right)]


def symbols_in(condition: Condition) -> set[sp.Symbol]:
    return {name for side in sides(condition) for name in side.free_symbols}


def mapped(condition: Condition, change: Callable[[sp.Expr], sp.Expr]) -> Condition:
    if isinstance(condition, Compare):
        return Compare(change(condition.left), condition.relation, change(condition.right))
    return type(condition)(tuple(mapped(part, change) for part in condition.parts))


def substituted(condition: Condition, values: Mapping[sp.Basic, sp.Expr]) -> Condition:
    return mapped(condition, lambda side: side.xreplace(values))


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Compare):
        return Compare(condition.left, OPPOSITE[condition.relation], condition.right)
    dual = AnyOf if isinstance(condition, AllOf) else AllOf
    return dual(tuple(negated(part) for part in condition.parts))


def from_boolean(event: sp.Basic) -> Condition:
    """The condition inside P[]."""
    if isinstance(event, sp.And | sp.Or):
        return (AllOf if isinstance(event, sp.And) else AnyOf)(tuple(map(from_boolean, event.args)))
    if not event.is_Relational:
        return compare(0, "=" if event == sp.true else "!=", 0)
    return Compare(event.lhs, "=" if event.rel_op == "==" else event.rel_op, event.rhs)

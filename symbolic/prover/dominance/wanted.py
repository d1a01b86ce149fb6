"""The statements that this package decides, and their formulas."""

from collections.abc import Callable, Iterable
from itertools import chain, count
from typing import TypeAlias, TypeGuard

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, comparisons, mapped, sides
from symbolic.context import Context
from symbolic.prover.algebra.scope import assumptions, condition_varies, names_in, symbols_of
from symbolic.statements import Asymptotic, OutsideCompact

Wanted: TypeAlias = Condition | Asymptotic | OutsideCompact


def mapped_statement(statement: Wanted, change: Callable[[sp.Expr], sp.Expr]) -> Wanted:
    if isinstance(statement, Asymptotic):
        return Asymptotic(statement.name, change(statement.formula))
    if isinstance(statement, OutsideCompact):
        inner = statement.inequality
        return OutsideCompact(Compare(change(inner.left), inner.relation, change(inner.right)))
    return mapped(statement, change)


def formulas_of(statement: Wanted) -> list[sp.Expr]:
    if isinstance(statement, Asymptotic):
        return [statement.formula]
    return sides(statement.inequality if isinstance(statement, OutsideCompact) else statement)


def kept_down(statement: Wanted) -> list[sp.Expr]:
    """The formulas that the statement wants small."""
    if isinstance(statement, Asymptotic):
        return [statement.formula if statement.name == "bounded" else -statement.formula]
    inner = statement.inequality if isinstance(statement, OutsideCompact) else statement
    return [-part.slack for part in comparisons(inner)]


def on_constants(context: Context, statements: Iterable[Wanted]) -> list[Condition]:
    conditions = (s for s in statements if isinstance(s, Compare | AllOf | AnyOf))
    return [condition for condition in conditions if is_on_constants(context, condition)]


def is_on_constants(context: Context, statement: Wanted) -> TypeGuard[Condition]:
    if not isinstance(statement, Compare | AllOf | AnyOf):
        return False
    return names_in(statement).isdisjoint(context.states) and not condition_varies(statement)


def new_symbol(letters: str, context: Context, formulas: Iterable[sp.Expr] = ()) -> sp.Symbol:
    """A symbol under the first of these letters that a reader could not mistake for one of the user's."""
    used = chain(context.states, *map(names_in, assumptions(context)), *map(symbols_of, formulas))
    taken = {symbol.name for symbol in used}
    names = chain(letters, (f"{letters[0]}_{k}" for k in count(1)))
    return sp.Dummy(next(name for name in names if name not in taken), real=True)

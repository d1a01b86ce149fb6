"""Formulas and statements as text that a paper file reads back."""

import sympy as sp

from symbolic.conditions import sides
from symbolic.errors import ItocheckError
from symbolic.operators import Operator
from symbolic.printing.text import plain
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement

_OPERATIONS = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.sin, sp.cos, sp.Abs, sp.Max, sp.Min, Operator)
_EVENTS = (sp.Rel, sp.And, sp.Or)


class NotExpressible(ItocheckError):
    """The file format has no way to write this."""


def to_source(item: sp.Expr | Statement, states: tuple[sp.Symbol, ...] = ()) -> str:
    """Text that parses back to the same mathematics. `states` only sets the order of terms."""
    for formula in formulas_in(item):
        for node in sp.preorder_traversal(formula):
            if not _is_expressible(node):
                raise NotExpressible(f"{node} cannot be written in a paper file")
    return plain(item, states=states)


def formulas_in(item: sp.Expr | Statement) -> list[sp.Expr]:
    """The formulas of a statement, without a side that is infinite."""
    if isinstance(item, Property):
        return []
    if isinstance(item, Asymptotic):
        return [item.formula]
    if isinstance(item, sp.Basic):
        return [item]
    compared = sides(item.inequality if isinstance(item, OutsideCompact) else item)
    return [side for side in compared if side not in (sp.oo, -sp.oo)]


def _is_expressible(node: sp.Basic) -> bool:
    if isinstance(node, sp.Symbol):
        return not node.is_Dummy
    return node.is_Rational or node in (sp.pi, sp.E) or isinstance(node, _OPERATIONS + _EVENTS)

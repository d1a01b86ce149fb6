"""Long constants as plain symbols. What holds for any constant of that sign holds for the long one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import sympy as sp

from symbolic.conditions import Compare, Condition, Relation, compare, conjuncts, mapped, sides
from symbolic.context import Context
from symbolic.operators import Operator
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.preparation import Majorant
from symbolic.prover.signs import sign

LONG = 40  # operations


def _regrouped(context: Context, formula: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    fixed = [
        part for part in formula.args if symbols_of(part).isdisjoint(context.states) and not varies(part)
    ]
    return fixed, [part for part in formula.args if part not in fixed]


def _long_constants(context: Context, formula: sp.Expr) -> Iterator[sp.Expr]:
    if isinstance(formula, Operator):
        return
    fixed, moving = _regrouped(context, formula)
    for part in [sp.Add(*fixed)] if formula.is_Add else fixed:
        if sp.count_ops(part) > LONG:
            yield part
    for part in moving:
        yield from _long_constants(context, part)


def _shortened(formula: sp.Expr, names: dict[sp.Expr, sp.Symbol]) -> sp.Expr:
    if formula in names or not formula.args or isinstance(formula, Operator):
        return names.get(formula, formula)
    for long, name in names.items() if formula.is_Add else ():
        for direction in (1, -1) if long.is_Add else ():
            if set((direction * long).args) <= set(formula.args):
                return direction * name + _shortened(formula - direction * long, names)
    return formula.func(*(_shortened(part, names) for part in formula.args))


def with_short_constants(majorant: Majorant) -> Majorant | None:
    """None if no constant is long. Hypotheses that stay long are left out."""
    context, numbers = majorant.context, count(1)
    longs = dict.fromkeys(_long_constants(context, majorant.formula))
    names = {long: sp.Dummy(f"C_{next(numbers)}", real=True) for long in longs}
    if not names:
        return None
    stated = (part for hypothesis in context.hypotheses for part in conjuncts(hypothesis))
    short = (mapped(condition, lambda side: _shortened(side, names)) for condition in stated)
    kept: list[Condition] = [c for c in short if sum(map(sp.count_ops, sides(c))) <= LONG]
    for long, name in names.items():
        if not any(isinstance(c, Compare) and c.slack in (name, -name) for c in kept):
            known = sign(context, long)
            relations: dict[Relation, bool] = {">": known.positive, "<": known.negative}
            kept += [compare(name, relation, 0) for relation, holds in relations.items() if holds]
    return replace(
        majorant,
        context=replace(context, hypotheses=tuple(kept)),
        formula=_shortened(majorant.formula, names),
        names=majorant.names | {name: long for long, name in names.items()},
    )

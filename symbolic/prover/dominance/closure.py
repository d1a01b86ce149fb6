"""The compact set in which the coefficients stay as t and z vary.

Each bounded function, integral and oscillation is frozen into a plain symbol. A limit of their values meets
the hypotheses only weakly: a(t) > 0 leaves a >= 0, while inf[a] > 0 and a >= inf[a] keep a > 0. A formula
that is continuous on this set and positive at each of its points has a positive infimum.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from symbolic.conditions import (
    AllOf,
    AnyOf,
    Compare,
    Condition,
    compare,
    conjuncts,
    mapped,
    sides,
    substituted,
)
from symbolic.context import Context
from symbolic.operators import Average, Extremum, JumpIntegral, Limit, Sup
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.factors import in_order
from symbolic.prover.finiteness import is_bounded, is_bounded_away
from symbolic.prover.normal import simplified
from symbolic.prover.signs import sign
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, Mark, Start, start_of

_CONTINUOUS = (sp.Add, sp.Mul, sp.exp, sp.Abs, sp.Max, sp.Min)
_FROZEN_WHOLE = (JumpIntegral, Average, sp.sin, sp.cos)


def _moving_parts(formula: sp.Expr) -> Iterator[sp.Expr]:
    if not varies(formula):
        return
    if formula.is_Symbol or isinstance(formula, _FROZEN_WHOLE):
        yield formula
    else:
        for part in formula.args:
            yield from _moving_parts(part)


class Closure:
    """`context` describes the compact set, for formulas that `freeze` has been applied to."""

    def __init__(self, source: Context, named: frozenset[sp.Expr]) -> None:
        self.source = source
        self.thaw: dict[sp.Basic, sp.Expr] = {}  # from a frozen symbol back to what it stands for
        self._frozen: dict[sp.Expr, sp.Symbol] = {}
        self.context = source
        self._tame: dict[sp.Expr, bool] = {}
        facts = [part for fact in source.hypotheses for part in conjuncts(fact) if _moves(part)]
        facts = [mapped(fact, lambda side: simplified(source, side)) for fact in facts]  # type: ignore[misc]
        written = [simplified(source, side) for fact in source.hypotheses for side in sides(fact)]
        extrema = in_order({node for side in [*written, *named] for node in side.atoms(Extremum)})
        facts += [compare(e.operand, "<=" if isinstance(e, Sup) else ">=", e) for e in extrema]
        entries = [entry for row in source.correlation for entry in row]
        stated = [*entries, *named, *(side for fact in facts for side in sides(fact))]
        for part in in_order({part for formula in stated for part in _moving_parts(formula)}):
            facts += self._own_bounds(part)
        # A fact about a/b passes to the limit only once other facts keep b from 0: hence two rounds.
        for _ in range(2):
            closed = tuple(c for fact in facts if (c := self._closed(fact)) is not None)
            self.context = replace(source, hypotheses=source.hypotheses + closed)
            self._tame.clear()
        if all(map(self.is_tame, entries)):
            frozen = tuple(tuple(map(self.freeze, row)) for row in source.correlation)
            self.context = replace(self.context, correlation=frozen)

    def _own_bounds(self, part: sp.Expr) -> list[Compare]:
        if isinstance(part, sp.sin | sp.cos):
            circle = sp.sin(part.args[0]) ** 2 + sp.cos(part.args[0]) ** 2
            return [compare(part, ">=", -1), compare(part, "<=", 1), compare(circle, "<=", 1)]
        if isinstance(part, Mark) and (law := dict(self.source.laws).get(part.measure)):
            if law.mark in ("uniform", "constant"):
                return [compare(part, ">=", law.arguments[0]), compare(part, "<=", law.arguments[-1])]
        elif isinstance(part, JumpIntegral):
            known = sign(self.source, part)
            if known.nonnegative or known.nonpositive:
                return [compare(part, ">=" if known.nonnegative else "<=", 0)]
        return []

    def _closed(self, fact: Condition) -> Condition | None:
        """What is left of a fact in the limit."""
        if not isinstance(fact, Compare):
            parts = [self._closed(part) for part in fact.parts]
            kept = tuple(part for part in parts if part is not None)
            if isinstance(fact, AnyOf):
                return AnyOf(kept) if len(kept) == len(parts) else None
            return AllOf(kept) if kept else None
        if not _moves(fact):
            return fact
        if fact.relation == "!=" or not (self.is_tame(fact.left) and self.is_tame(fact.right)):
            return None
        return compare(self.freeze(fact.slack), "=" if fact.relation == "=" else ">=", 0)

    def freeze(self, formula: sp.Expr) -> sp.Expr:
        if not varies(formula) or isinstance(formula, Extremum | Limit):
            return formula
        if formula.is_Symbol or isinstance(formula, _FROZEN_WHOLE):
            if formula not in self._frozen:
                name = formula.name if formula.is_Symbol else f"q_{len(self._frozen) + 1}"
                self._frozen[formula] = sp.Dummy(name, real=True)
                self.thaw[self._frozen[formula]] = formula
            return self._frozen[formula]
        return formula.func(*map(self.freeze, formula.args))

    def is_tame(self, formula: sp.Expr) -> bool:
        """Whether the formula is a continuous function on the compact set, and so bounded."""
        if formula not in self._tame:
            self._tame[formula] = not varies(formula) or self._is_tame(formula)
        return self._tame[formula]

    def _is_tame(self, formula: sp.Expr) -> bool:
        if isinstance(formula, JumpIntegral | Average | Mark) or formula in (TIME, MARK):
            return is_bounded(self.source, formula)
        if isinstance(formula, FunctionOfTime | FunctionOfMark | sp.sin | sp.cos):
            return True
        if not all(map(self.is_tame, formula.args)):
            return False
        if isinstance(formula, _CONTINUOUS) or (
            formula.is_Pow and formula.exp.is_Integer and formula.exp > 0
        ):
            return True
        if not (formula.is_Pow or isinstance(formula, sp.log)):
            return False
        base = sign(self.context, self.freeze(formula.args[0]))
        if base.positive or isinstance(formula, sp.log):
            return base.positive
        if formula.exp.is_Integer:
            return base.nonzero
        return base.nonnegative and sign(self.context, self.freeze(formula.exp)).positive

    def uniform_sign(self, formula: sp.Expr) -> int:
        """1 or -1 if the formula stays between two constants of that sign; otherwise 0."""
        if not self.is_tame(formula):
            return 0
        known = sign(self.context, self.freeze(formula))
        if known.positive or known.negative:
            return 1 if known.positive else -1
        if formula.is_Symbol or not varies(formula):
            return 0
        known = sign(self.source, formula)
        if (known.positive or known.negative) and is_bounded_away(self.source, formula):
            return 1 if known.positive else -1
        return 0


def _moves(condition: Condition) -> bool:
    return any(map(varies, sides(condition)))


def without_states(context: Context, formulas: Iterable[sp.Expr] = ()) -> Context:
    """What the context says of the coefficients alone. A lemma about part of the domain may be vacuous."""
    states = frozenset(context.states)
    lemmas = () if context.narrowing else context.lemmas
    kept = tuple(c for c in lemmas if all(states.isdisjoint(symbols_of(side)) for side in sides(c)))
    if any(formula.has(Start) for formula in formulas):
        starts = {x: start_of(x) for x in context.states}
        kept += tuple(substituted(c, starts) for c in context.domain if not _moves(c))
    return Context(hypotheses=context.hypotheses + kept, correlation=context.correlation, laws=context.laws)


_closure = lru_cache(maxsize=256)(Closure)


def closure_for(context: Context, formulas: Iterable[sp.Expr]) -> Closure:
    """The closure, knowing the bounds of every sup, inf, integral and oscillation in the formulas."""
    states = frozenset(context.states)
    nodes = {node for f in formulas for node in f.atoms(Extremum, JumpIntegral, sp.sin, sp.cos, Mark)}
    return _closure(without_states(context), frozenset(n for n in nodes if states.isdisjoint(symbols_of(n))))

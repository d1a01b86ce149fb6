"""Witnesses: exact values that meet a context, or break a goal. Floats and z3 suggest; `checking` decides."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import sympy as sp
from flint import arb

from symbolic.conditions import AnyOf, Condition, Requirement, comparisons, negated, sides
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.operators import Extremum
from symbolic.proof import Proof
from symbolic.prover.algebra.ring import NotReal
from symbolic.prover.algebra.scope import names_in, per_context
from symbolic.prover.balls import value_at
from symbolic.prover.checking import at, holds_at, holds_throughout, is_witness, laws_of, timeless
from symbolic.prover.finiteness import closure
from symbolic.prover.normal import simplified
from symbolic.prover.sampling import SCREEN, sample
from symbolic.prover.search.contradiction import contradiction
from symbolic.prover.search.hunt import PATIENCE, Hunt
from symbolic.prover.values.draft import Draft
from symbolic.prover.values.suspects import descents, suspects
from symbolic.symbols import TIME, FunctionOfMark, FunctionOfTime, Mark

__all__ = ["admissible", "at", "find_counterexample", "holds_at", "prove_contradictory"]

THOROUGH = 9_000  # sample points


def _sample_drafts(hunt: Hunt, condition: Condition, count: int, limit: int) -> Iterator[Draft | None]:
    points, hunt.patience = sample(hunt.context, hunt.names, count), PATIENCE * (1 + limit // 10)
    return map(hunt.from_point, suspects(points, hunt.names, condition, limit))


def find_counterexample(
    context: Context,
    condition: Condition,
    symbols: Iterable[sp.Symbol] = (),
    requirements: Iterable[Requirement] = (),
    effort: Effort = Effort.FULL,
) -> Witness | None:
    """Values of the symbols, and of all that the condition and the context name, at which it is false.

    The requirements hold there too, so the statement is defined as it was typed.
    """
    requirements = tuple(requirements)
    needs = [r.condition for r in requirements if not r.eventually]
    hunt = Hunt(context, symbols, [negated(condition), *dict.fromkeys(needs)])
    for draft in filter(None, _counter_drafts(hunt, condition, effort)):
        witness = hunt.witness(hunt.simplest(draft))
        if is_witness(context, hunt.wanted, witness) and holds_throughout(
            context, condition, requirements, witness
        ):
            return hunt.shown(_with_sides(context, condition, witness))
    return None


def _counter_drafts(hunt: Hunt, condition: Condition, effort: Effort) -> Iterator[Draft | None]:
    yield from _sample_drafts(hunt, condition, SCREEN, 3)
    if effort is Effort.FULL and hunt.names:
        yield hunt.from_solver(Effort.QUICK)
        yield from _sample_drafts(hunt, condition, THOROUGH, 6)
        points, hunt.patience = sample(hunt.context, hunt.names, THOROUGH), PATIENCE
        yield from map(hunt.from_point, descents(hunt.context, points, hunt.names, condition))
        yield from _fading_drafts(hunt, condition)
        yield hunt.from_solver(Effort.FULL)


def _fading_drafts(hunt: Hunt, condition: Condition) -> Iterator[Draft | None]:
    """Functions that start at allowed values and tend to forbidden ones, as exp(-t) does under a > 0."""
    closed, hunt.patience = closure(hunt.context), PATIENCE // 2
    if closed is hunt.context or not any(side.has(Extremum) for side in sides(condition)):
        return
    starts = suspects(sample(hunt.context), hunt.names, AnyOf(()), 1)[:1]
    for start, end in product(starts, suspects(sample(closed), hunt.names, condition, 3)):
        point = {
            name: np.concatenate([start[name][: len(values) - 1], values[:1]]) for name, values in end.items()
        }
        yield hunt.from_point(point, fading=True)


def _with_sides(context: Context, condition: Condition, witness: Witness) -> Witness:
    false = next((part for part in comparisons(condition) if holds_at(context, part, witness) is False), None)
    if false is None:
        return witness
    return replace(
        witness, left=_shown(context, false.left, witness), right=_shown(context, false.right, witness)
    )


def _shown(context: Context, formula: sp.Expr, witness: Witness) -> sp.Expr:
    """The exact value, or 20 digits of it if it is too long to write out."""
    laws = laws_of(context, witness)
    try:
        return simplified(Context(laws=laws), at(formula, witness))
    except NotReal:
        return sp.Float(arb(value_at(formula, witness.values, laws)).str(20, radius=False), 20)


def admissible(context: Context, symbols: Iterable[sp.Symbol] = ()) -> Iterator[Witness]:
    """Different exact values that meet the context, the simplest first. Times and marks are left free."""
    hunt, seen = Hunt(context, symbols, []), list[Draft]()
    ones = {
        name: np.full(sample(context).slots(name).shape[:2], 0.0 if name in hunt.correlated else 1.0)
        for name in hunt.names
    }

    def drafts() -> Iterator[Draft | None]:
        yield hunt.from_point(ones)
        for count in (SCREEN, THOROUGH):
            found = _sample_drafts(hunt, AnyOf(()), count, 30)
            yield from (hunt.simplest(d) if d and not seen else d for d in found)
            if not seen and (draft := hunt.from_solver(Effort.QUICK if count == SCREEN else Effort.FULL)):
                yield hunt.simplest(draft)

    pointwise = any(
        name == TIME or isinstance(name, FunctionOfTime | FunctionOfMark | Mark)
        for c in context.narrowing
        for name in names_in(c)
    )
    for draft in drafts():
        if draft is not None and draft not in seen and hunt.accepts(draft):
            seen.append(draft)
            yield hunt.shown(hunt.witness(draft) if pointwise else timeless(hunt.witness(draft)))


@per_context
def prove_contradictory(context: Context) -> Proof | None:
    """A proof that the conditions cannot all hold."""
    return contradiction(context)

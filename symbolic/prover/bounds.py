"""Bounds that hold up to constants, and behaviour at the edge of the domain.

Each function speaks of the points at which its formula is defined, uniformly in t and the mark. A constant
may depend on parameters, whole coefficient functions and measures, but not on the start.
None does not mean that a claim is false. A quick attempt gives up on what plainly fails at sampled values.
"""

from collections.abc import Sequence

import sympy as sp

from symbolic.conditions import Compare, Condition, compare
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.proof import Proof
from symbolic.prover.dominance.certificate import MARGIN, Claim, attempt, reading
from symbolic.prover.dominance.choices import Choice
from symbolic.prover.dominance.existence import establish, find_constants, reduced
from symbolic.prover.dominance.instances import Question, instances
from symbolic.prover.dominance.refutation import refute_instance
from symbolic.prover.dominance.screen import plainly_fails
from symbolic.statements import Asymptotic, OutsideCompact


def _proof(context: Context, claim: Claim, effort: Effort) -> Proof | None:
    if effort is Effort.QUICK and (read := reading(claim)) and plainly_fails(context, *read):
        return None
    result = attempt(context, claim, effort)
    return result if isinstance(result, Proof) else None


def prove_bounded_above(context: Context, formula: sp.Expr, effort: Effort = Effort.FULL) -> Proof | None:
    return _proof(context, Asymptotic("bounded", sp.S.Zero + formula), effort)


def prove_coercive(context: Context, function: sp.Expr, effort: Effort = Effort.FULL) -> Proof | None:
    """The function tends to infinity at the edge of the domain."""
    return _proof(context, Asymptotic("coercive", function), effort)


def prove_outside_compact(
    context: Context, inequality: Compare, effort: Effort = Effort.FULL
) -> Proof | None:
    result = establish(context, OutsideCompact(inequality), (), effort)
    return result[0] if isinstance(result, list) else None


def prove_negative_at_edge(context: Context, formula: sp.Expr, effort: Effort = Effort.FULL) -> Proof | None:
    """F <= -c outside a compact subset of the domain, for some c > 0."""
    return _proof(context, OutsideCompact(compare(formula, "<=", -MARGIN)), effort)


def prove_uniformly_positive(
    context: Context, formula: sp.Expr, effort: Effort = Effort.FULL
) -> Proof | None:
    """F >= c everywhere, for some c > 0."""
    return _proof(context, compare(formula, ">=", MARGIN), effort)


def prove_exists(
    context: Context,
    formula: sp.Expr,
    constants: Sequence[sp.Symbol],
    conditions: Sequence[Condition] = (),
    effort: Effort = Effort.FULL,
) -> Proof | None:
    """Some constants that meet the conditions make F <= 0 everywhere."""

    def is_hopeless(choice: Choice) -> bool:
        if effort is Effort.FULL or choice.small_exponent is not None:
            return False
        claim, extremes = reduced(compare(formula.xreplace(choice.values), "<=", 0), choice.extremes)
        read = reading(claim, extremes) if isinstance(claim, Asymptotic) else None
        return read is not None and plainly_fails(context, *read)

    result = find_constants(context, [compare(formula, "<=", 0)], constants, conditions, effort, is_hopeless)
    return result if isinstance(result, Proof) else None


def prove_unbounded(context: Context, formula: sp.Expr, effort: Effort = Effort.FULL) -> Proof | None:
    """For all admissible values, the formula is not bounded above."""
    result = establish(context, Asymptotic("unbounded", formula), (), effort)
    return result[0] if isinstance(result, list) else None


def find_growth(context: Context, formula: sp.Expr, effort: Effort = Effort.FULL) -> Witness | None:
    """Admissible values, and a curve in the domain along which the formula is proved to tend to infinity."""
    question = Question(context, (Asymptotic("bounded", formula),))
    found = (refute_instance(values, instance, effort) for values, instance in instances(question, effort))
    return next((refutation.witness for refutation in found if refutation), None)

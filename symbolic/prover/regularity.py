"""The conditions under which a formula is defined, differentiable or Lipschitz, read from its tree."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, Requirement, compare, sides
from symbolic.context import Context
from symbolic.evidence import Sentence
from symbolic.operators import Average, Extremum, JumpIntegral, Limit, outside, varies_with_mark
from symbolic.parser.scope import Need as TypedNeed
from symbolic.prover.algebra.binders import integrand_of
from symbolic.prover.algebra.normal_form import proved_sign
from symbolic.prover.algebra.scope import at_all_times, condition_varies

LATE = (3, 100, 10**6)  # times after which a requirement inside a limit may start to hold


@dataclass(frozen=True)
class Need:
    """A condition to prove in a context, and what asks for it."""

    context: Context
    condition: Condition
    source: Sentence = ()


def binds(requirement: Requirement) -> tuple[bool, bool]:
    """Whether an operator around it asks the requirement of other times, and of other marks."""
    if not isinstance(requirement, TypedNeed):
        return False, False
    return (
        requirement.binds_time and condition_varies(requirement.condition),
        requirement.binds_mark and any(map(varies_with_mark, sides(requirement.condition))),
    )


def domain_needs(context: Context, formula: sp.Expr) -> Iterator[Need]:
    walk = sp.preorder_traversal(formula)
    for node in walk:
        if isinstance(node, JumpIntegral | Extremum | Limit | Average):
            walk.skip()
            inner = integrand_of(context, node) if isinstance(node, JumpIntegral) else node.operand
            yield from domain_needs(at_all_times(context), inner)
        elif isinstance(node, sp.log):
            yield Need(context, compare(node.args[0], ">", 0), (node,))
        elif node.is_Pow and node.exp.is_Integer and node.exp < 0:
            yield Need(context, compare(node.base, "!=", 0), (node,))
        elif node.is_Pow and not node.exp.is_Integer:
            yield Need(context, _real_power(context, *node.args), (node,))


def _real_power(context: Context, base: sp.Expr, exponent: sp.Expr) -> Condition:
    positive, nonnegative = compare(base, ">", 0), compare(base, ">=", 0)
    if exponent.is_Rational:
        return positive if exponent < 0 else nonnegative
    if proved_sign(context, base).positive:
        return positive
    return AnyOf((positive, AllOf((nonnegative, compare(exponent, ">", 0)))))


def _kinks(node: sp.Expr) -> list[Compare]:
    """Where these hold, abs, max or min follows one branch nearby."""
    if isinstance(node, sp.Abs):
        return [compare(node.args[0], "!=", 0)]
    return [Compare(a, "!=", b) for k, a in enumerate(node.args) for b in node.args[:k]]


def regularity_needs(
    context: Context, formula: sp.Expr, variables: set[sp.Symbol], order: int, task: str
) -> Iterator[Need]:
    """For `order` continuous derivatives in the variables; order 0 asks for a local Lipschitz bound."""
    yield from domain_needs(context, formula)
    for node in outside(formula, (JumpIntegral, Extremum, Limit)):
        moving = [part for part in node.args if not variables.isdisjoint(outside(part, (Extremum, Limit)))]
        if not moving:
            continue
        source = (task, node)
        if node.is_Pow and not node.exp.is_Integer:
            flat = node.exp not in moving and not proved_sign(context, node.base).positive
            if not (flat and proved_sign(context, node.exp - max(order, 1)).nonnegative):
                yield Need(context, compare(node.base, ">", 0), source)
        elif order and isinstance(node, sp.Abs | sp.Max | sp.Min):
            yield from (Need(context, kink, source) for kink in _kinks(node))

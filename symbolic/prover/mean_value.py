"""The mean value theorem as a checked step: a slack is not negative at one point, and grows away from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.context import Context
from symbolic.operators import Operator
from symbolic.proof import Proof
from symbolic.prover.algebra.normal_form import proved_sign
from symbolic.prover.algebra.scope import names_in, rebound, symbols_of
from symbolic.prover.regularity import Need, domain_needs, regularity_needs


@dataclass(frozen=True)
class MeanValue:
    """F(v) = F(anchor) + F'(w)*(v - anchor) for some w between them, where F is the statement's slack.

    `sides` lists where v may lie: 1 for v >= anchor, -1 for v <= anchor. Operators are held constant.
    """

    context: Context
    statement: Compare
    variable: sp.Symbol
    anchor: sp.Expr
    between: sp.Symbol
    sides: tuple[int, ...]
    strict_at_anchor: bool = False
    premises: tuple[Proof, ...] = ()
    kind: str = "mean value"

    def at(self, value: sp.Expr) -> sp.Expr:
        return rebound(self.statement.slack, {self.variable: value}, Operator)

    @property
    def slope(self) -> sp.Expr:
        held = {node: sp.Dummy(real=True) for node in self.statement.slack.atoms(Operator)}
        return (
            self.at(self.between).xreplace(held).diff(self.between).xreplace({d: n for n, d in held.items()})
        )

    def needs(self) -> Iterator[Need]:
        """A strict goal needs room at the anchor, or a slope that is not 0 at a v other than the anchor."""
        yield Need(self.context, compare(self.at(self.anchor), ">" if self.strict_at_anchor else ">=", 0))
        yield from domain_needs(self.context, self.anchor)
        if len(self.sides) == 1:
            yield Need(self.context, compare(self.sides[0] * (self.variable - self.anchor), ">=", 0))
        for side in self.sides:
            low, high = (self.anchor, self.variable)[::side]
            segment: tuple[Compare, ...] = (
                compare(self.between, ">=", low),
                compare(self.between, "<=", high),
            )
            if proved_sign(self.context, low).positive:  # stated apart, as `low` may be too tall to give it
                segment = (*segment, compare(self.between, ">", 0))
            inner = replace(self.context, narrowing=(*self.context.narrowing, *segment))
            yield Need(inner, compare(side * self.slope, ">=", 0))
            yield from regularity_needs(inner, self.at(self.between), {self.between}, 1, "")
        if self.statement.strict and not self.strict_at_anchor:
            rise = (self.variable - self.anchor) * self.slope.xreplace({self.between: self.variable})
            yield Need(self.context, compare(rise, ">", 0))

    def holds(self) -> bool:
        stated = (
            *self.context.domain,
            *self.context.narrowing,
            *self.context.hypotheses,
            *self.context.lemmas,
        )
        fresh = isinstance(self.between, sp.Dummy) and not any(
            self.between in names_in(c) for c in (*stated, self.statement)
        )
        needs = list(self.needs())
        return (
            fresh
            and self.between not in symbols_of(self.anchor)
            and self.statement.relation not in ("=", "!=")
            and self.sides in ((1,), (-1,), (1, -1))
            and not self.at(self.anchor).has(sp.nan, sp.zoo)
            and len(needs) == len(self.premises)
            and all(
                proof.shows(need.context, need.condition)
                for need, proof in zip(needs, self.premises, strict=True)
            )
        )

"""Checking that a statement fails along a curve: the dominance lemma again, in the curve's one variable."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from symbolic.conditions import OPPOSITE, AllOf, Compare, Condition, compare, conjuncts
from symbolic.context import Context, Effort
from symbolic.operators import Average, Extremum, JumpIntegral, Limit, outside
from symbolic.proof import Proof
from symbolic.prover.algebra.binders import integrand_of
from symbolic.prover.algebra.scope import rebound, varies
from symbolic.prover.dominance.argument import Argument, Failure, argue
from symbolic.prover.dominance.goals import Bound, Goal
from symbolic.prover.dominance.wanted import Wanted
from symbolic.prover.explicit import prove
from symbolic.statements import Asymptotic, OutsideCompact
from symbolic.symbols import TIME


@dataclass(frozen=True, eq=False)
class Curve:
    """Every state, and perhaps t, as a formula in `variable`, which tends to infinity."""

    variable: sp.Symbol
    place: Mapping[sp.Basic, sp.Expr]

    def on(self, formula: sp.Expr) -> sp.Expr:
        """avg[] looks at all earlier times, so it keeps t, and what is shown of it holds for every t."""
        states = {name: value for name, value in self.place.items() if name != TIME}
        return rebound(formula.xreplace(states), self.place, Average, Extremum, Limit)


@dataclass(frozen=True, eq=False)
class Journey:
    """What happens in the end along a curve, for all values of the other symbols that the context allows."""

    context: Context
    curve: Curve
    effort: Effort = Effort.QUICK

    @cached_property
    def _line(self) -> Context:
        s = self.curve.variable
        return replace(
            self.context,
            states=(s,),
            domain=(),
            narrowing=(compare(s, ">", 0), compare(s, ">", 1)),
            lemmas=(),
        )

    def outcome(self, formula: sp.Expr, bound: Bound) -> Argument | Failure:
        return argue(self._line, self.curve.on(formula), Goal(bound, at_edge=True), self.effort)

    def _shows(self, formula: sp.Expr, bound: Bound) -> bool:
        return isinstance(self.outcome(formula, bound), Argument)

    def _fixed(self, condition: Compare) -> bool:
        there = Compare(self.curve.on(condition.left), condition.relation, self.curve.on(condition.right))
        if there.slack.has(sp.nan, sp.zoo, sp.I):
            return False
        is_power = there.slack.as_coeff_Mul()[1].as_base_exp()[0] == self.curve.variable
        return (is_power or not there.slack.has(self.curve.variable)) and bool(
            prove(self._line, there, self.effort)
        )

    def meets(self, condition: Condition) -> bool:
        """Whether the condition holds from some point on."""
        if not isinstance(condition, Compare):
            return (all if isinstance(condition, AllOf) else any)(map(self.meets, condition.parts))
        if self._fixed(condition):
            return True
        if condition.relation in ("=", "!="):
            bound = Bound.NONPOSITIVE if condition.relation == "=" else Bound.NEGATIVE
            both = (self._shows(direction * condition.slack, bound) for direction in (1, -1))
            return all(both) if condition.relation == "=" else any(both)
        return self._shows(-condition.slack, Bound.NEGATIVE if condition.strict else Bound.NONPOSITIVE)

    def keeps_defined(self, formula: sp.Expr) -> bool:
        """The lemma speaks only of where a formula is defined, so a curve must be shown to stay there."""
        needs = []
        for node in outside(formula, (JumpIntegral, Extremum, Limit)):
            if isinstance(node, sp.log):
                needs.append(compare(node.args[0], ">", 0))
            elif node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
                root = node.exp.is_Rational and node.exp > 0
                needs.append(compare(node.base, "!=" if node.exp.is_Integer else ">=" if root else ">", 0))
        integrands = (integrand_of(self.context, node) for node in formula.atoms(JumpIntegral))
        return all(map(self.meets, dict.fromkeys(needs))) and all(map(self.keeps_defined, integrands))

    def stays_inside(self) -> bool:
        region = (*self.context.domain, *self.context.narrowing)
        when = [compare(TIME, ">=", 0)] if TIME in self.curve.place else []
        formulas = [
            side
            for c in region
            for part in conjuncts(c)
            if isinstance(part, Compare)
            for side in (part.left, part.right)
        ]
        return all(map(self.meets, [*when, *region])) and all(map(self.keeps_defined, formulas))

    def reaches_edge(self) -> bool:
        """A state tends to infinity, or the slack of a strict condition of the domain to 0."""
        walls = [
            part
            for c in self.context.domain
            for part in conjuncts(c)
            if isinstance(part, Compare) and part.strict
        ]
        fixed = [
            w.slack for w in walls if not varies(w.slack) and w.slack.is_polynomial(*self.context.states)
        ]
        far = [*(x**2 for x in self.context.states), *(1 / slack for slack in fixed)]
        return any(
            self._shows(-size, Bound.FALLS) for size in far if self.curve.on(size).has(self.curve.variable)
        )

    def breaks(self, statement: Wanted) -> bool:
        if isinstance(statement, Asymptotic):
            formula, coercive = statement.formula, statement.name == "coercive"
            if statement.name == "unbounded":
                return False
            fails = self._shows(formula, Bound.ABOVE) if coercive else self._shows(-formula, Bound.FALLS)
            return (
                fails
                and self.stays_inside()
                and self.keeps_defined(formula)
                and (not coercive or self.reaches_edge())
            )
        if isinstance(statement, OutsideCompact):
            return self.breaks(statement.inequality) and self.reaches_edge()
        if not isinstance(statement, Compare):
            return (any if isinstance(statement, AllOf) else all)(map(self.breaks, statement.parts))
        opposite = replace(statement, relation=OPPOSITE[statement.relation])
        return (
            self.meets(opposite)
            and self.stays_inside()
            and all(map(self.keeps_defined, (statement.left, statement.right)))
        )


@dataclass(frozen=True, eq=False)
class Leg:
    """Where `lead` is positive, and no earlier leg applies, this curve breaks this statement."""

    curve: Curve
    broken: Wanted
    lead: sp.Expr | None  # None for the last leg, which takes all the values that are left


@dataclass(frozen=True, eq=False)
class Escape:
    """For all values that the context allows, one of the legs' statements is false."""

    context: Context
    legs: tuple[Leg, ...]
    kind = "growth along a curve"
    premises: tuple[Proof, ...] = ()

    @property
    def statement(self) -> Asymptotic | None:
        [broken, *others] = {leg.broken for leg in self.legs}
        if isinstance(broken, Asymptotic) and broken.name == "bounded" and not others:
            return Asymptotic("unbounded", broken.formula)
        return None

    def holds(self) -> bool:
        remaining = self.context
        for leg in self.legs:
            if leg.lead is None:
                return Journey(remaining, leg.curve).breaks(leg.broken)
            if varies(leg.lead) or leg.lead.has(leg.curve.variable, *remaining.states):
                return False
            if not Journey(remaining.assuming(compare(leg.lead, ">", 0)), leg.curve).breaks(leg.broken):
                return False
            remaining = remaining.assuming(compare(leg.lead, "<=", 0))
        return False

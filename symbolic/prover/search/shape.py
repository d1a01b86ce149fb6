"""What a goal is made of: the starting point of the choice of lemmas."""

import sympy as sp

from symbolic.conditions import Compare, sides
from symbolic.context import Context
from symbolic.operators import Operator, outside
from symbolic.prover.algebra.atoms import Atom, variable_order
from symbolic.prover.algebra.normal_form import normal, normal_slack, proved_sign
from symbolic.prover.algebra.ring import Polynomial, Ring
from symbolic.prover.algebra.scope import assumptions, names_in, per_context, symbols_of
from symbolic.prover.search.facts import variables_in
from symbolic.prover.search.guide import Guide

Request = tuple[object, ...]  # a lemma's name, then its arguments


class Shape:
    """The numerator of a goal, and the atoms that the goal and the assumptions about its symbols contain."""

    def __init__(self, context: Context, goal: Compare) -> None:
        self.context, self.goal = context, goal
        form = normal_slack(context, goal)
        self.ring = Ring([form])
        self.guide, top = Guide(context, self.ring), self._unsettled(self.ring.fraction(form).top)
        turned = self.ring.atoms(top, "power") and self.guide.signs(top) == (False, True)
        self.top = -top if turned else top
        near = [c for c in assumptions(context) if names_in(c) & names_in(goal)]
        named = {variable for condition in near for variable in variables_in(context, condition) or ()}
        for variable in self.ring.variables:  # the branches of max and min count as well
            for part in variable.parts if getattr(variable, "family", "") in ("max", "min") else ():
                named |= symbols_of(normal(context, part))
        self.assumed: list[Atom] = sorted((v for v in named if isinstance(v, Atom)), key=variable_order)

    def _unsettled(self, top: Polynomial) -> Polynomial:
        """Without the factors whose sign is known already."""
        factors = top.factor()[1] if len(top) <= 300 and self.ring.atoms(top, "power", "log") else []
        for factor, power in factors if len(factors) > 1 else ():
            known = proved_sign(self.context, self.ring.formula(factor)) if len(factor) <= 12 else None
            if known and (known.nonnegative or known.nonpositive):
                top /= factor**power
        return top

    def typed(self, *types: type) -> list[sp.Expr]:
        nodes = (node for side in sides(self.goal) for node in outside(side, (Operator,)))
        return list(dict.fromkeys(node for node in nodes if isinstance(node, types)))

    def has_state(self, formula: sp.Expr) -> bool:
        return not symbols_of(formula).isdisjoint(self.context.states)


@per_context
def shape_of(context: Context, goal: Compare) -> Shape:
    return Shape(context, goal)

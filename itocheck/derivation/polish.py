"""The formulas of a proof, put back into the reader's terms. Each replacement is an equal formula."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from itocheck.derivation.collecting import Tidier
from symbolic.conditions import Compare, sides
from symbolic.operators import Extremum, Generator, JumpIntegral, Limit
from symbolic.printing.folding import Definitions, abbreviate, fold, size
from symbolic.prover.normal import simplified
from symbolic.statements import Statement
from theorems.paper import Case
from theorems.setting import Setting, map_statement

_WORTH_TIDYING = 25  # nodes
_MUCH_SHORTER = 0.7


def as_written(case: Case) -> tuple[Statement, ...]:
    """The statements with their defined names, one for each of the case's own."""
    return case.written if len(case.written) == len(case.statements) else case.statements


@dataclass(frozen=True, eq=False)
class Polish:
    setting: Setting
    tidier: Tidier
    drifts: Mapping[sp.Expr, sp.Expr]  # V -> LV, as the provers received it
    constants: Mapping[
        sp.Basic, sp.Expr
    ]  # new names for a proof's constants, where the paper has taken theirs

    def formula(self, formula: sp.Basic) -> sp.Basic:
        """Its structure is kept, since an explanation may speak of that."""
        formula = formula.xreplace(self.constants)
        if not formula.args:
            return formula
        shown = abbreviate(formula, tuple((Generator(f), drift) for f, drift in self.drifts.items()))
        return abbreviate(
            self.tidier.with_plain_integrals(abbreviate(shown, self._spellings)), self._spellings
        )

    def statement(self, statement: Statement) -> Statement:
        case = self.setting.case
        if statement in self.setting.statements and not case.example:
            return as_written(case)[self.setting.statements.index(statement)]
        shown = map_statement(statement, self.side)
        if isinstance(shown, Compare) and isinstance(statement, Compare) and shown.left == shown.right:
            return Compare(shown.left, shown.relation, statement.right)
        return shown

    def side(self, side: sp.Expr) -> sp.Expr:
        shown = self.formula(side)
        length = size(fold(shown, self.tidier.notation.definitions))
        if length < _WORTH_TIDYING or shown.has(Generator):
            return shown
        tidy = self.formula(self.tidier.term(side))
        return tidy if size(tidy) < _MUCH_SHORTER * length else shown

    @cached_property
    def _spellings(self) -> Definitions:
        """The provers split int[], sup[] and limits and multiply out inside max(), which hides names."""
        context = self.setting.context
        assumed = [side for condition in context.hypotheses for side in sides(condition)]
        values = list(self.tidier.notation.definitions.values())
        stated = [side for s in self.setting.statements if isinstance(s, Compare) for side in sides(s)]
        kinds = (Extremum, Limit, sp.Max, sp.Min)
        nodes = [node for f in (*assumed, *stated, *values) for node in sp.ordered(f.atoms(*kinds))]
        return tuple(self._respelled([*nodes, *(v for v in values if v.has(JumpIntegral, Extremum, Limit))]))

    def _respelled(self, formulas: Iterable[sp.Expr]) -> Iterable[tuple[sp.Expr, sp.Expr]]:
        for formula in dict.fromkeys(formulas):
            if not formula.has(*self.setting.model.states):
                other = simplified(self.setting.context, formula)
                if other != formula and self.tidier.equal(other, formula):
                    yield fold(formula, self.tidier.notation.definitions), other

"""From a suggested point to a small exact witness: round it, solve the equations, check it, simplify it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.conditions import AnyOf, Compare, Condition, comparisons, sides
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.operators import Extremum, JumpIntegral, Limit, outside
from symbolic.prover.algebra.normal_form import in_ring
from symbolic.prover.algebra.ring import LARGEST_ROOT, NotReal, powers_of
from symbolic.prover.algebra.scope import assumptions, in_order, names_in, symbols_of
from symbolic.prover.balls import enclose
from symbolic.prover.checking import (
    at,
    confirms,
    holds_at,
    is_correlation,
    is_witness,
    laws_of,
    meets,
    minors,
    timeless,
)
from symbolic.prover.explicit import satisfy
from symbolic.prover.values.draft import UNNAMED, Draft, roundings
from symbolic.prover.values.floats import Mass, to_float
from symbolic.prover.values.population import unknowns
from symbolic.prover.values.suspects import Point
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, Mark, Start, start_of

PATIENCE = 50  # exact checks of suggested points, in each stage of a search
DIGITS = (1, 2, 4, 8, 17)


class Hunt:
    """The search for values of some symbols that meet a context, a goal and what the goal requires."""

    def __init__(self, context: Context, symbols: Iterable[sp.Symbol], wanted: Sequence[Condition]) -> None:
        self.context, self.wanted = context, wanted
        names = set(symbols) | unknowns(context, (side for condition in wanted for side in sides(condition)))
        stated = [side for c in context.hypotheses + context.narrowing for side in sides(c)]
        if any(isinstance(name, Start) for name in names | unknowns(context, stated)):
            names |= set(map(start_of, context.states))
        self.assumed = [
            c for c in assumptions(context) if all(n in names for n in names_in(c) if isinstance(n, Start))
        ]
        entries = [entry for row in context.correlation for entry in row]
        self.correlated = unknowns(context, entries)
        names |= unknowns(context, (side for c in self.assumed for side in sides(c)))
        present = [
            side
            for condition in (*wanted[:1], *context.narrowing, *context.domain)
            for side in sides(condition)
        ]
        self.free = {
            node
            for side in present
            for node in outside(side, (Extremum, JumpIntegral))
            if node == MARK or isinstance(node, Mark)
        }
        self.free |= {node for side in present for node in outside(side, (Extremum, Limit)) if node == TIME}
        bound = {
            n for n in names if n == TIME or isinstance(n, Mark) or (n == MARK and context.laws)
        } - self.free
        self.names = sorted(names - bound | self.correlated | set(context.states), key=in_order)
        self.patience = PATIENCE
        self._own = {c: unknowns(context, sides(c)) for c in (*self.assumed, *wanted)}

    def witness(self, draft: Draft) -> Witness:
        return draft.witness(dict(self.context.laws))

    def shown(self, witness: Witness) -> Witness:
        """Without the stand-in measure, and without a present mark that nothing depends on."""
        moves = MARK in self.free or any(value.has(MARK) for value in witness.values.values())
        values = {name: value for name, value in witness.values.items() if moves or name != MARK}
        return replace(
            witness, values=values, laws={m: law for m, law in witness.laws.items() if m != UNNAMED}
        )

    def accepts(self, draft: Draft, moved: sp.Symbol | None = None) -> bool:
        """Given `moved`, only the conditions that name it are looked at: a screen, and no verification."""
        context, witness = self.context, self.witness(draft)
        touched = [c for c in self.assumed if moved is None or moved in self._own[c]]
        if not all(meets(context, c, witness) for c in touched if len(self._own[c]) == 1):
            return False
        if moved is None or moved in (TIME, MARK) or isinstance(moved, Mass | Mark):
            return is_witness(context, self.wanted, witness)
        return (
            all(confirms(context, c, witness) for c in self.wanted if moved in self._own[c])
            and all(meets(context, c, witness) for c in touched if len(self._own[c]) > 1)
            and (moved not in self.correlated or is_correlation(context, witness))
        )

    def _equations(self, draft: Draft) -> list[Compare]:
        stated = [c for c in (*self.assumed, *self.wanted) if isinstance(c, Compare | AnyOf)]
        open_cases = [
            c for c in stated if isinstance(c, Compare) or not holds_at(self.context, c, self.witness(draft))
        ]
        found = (next((part for part in comparisons(c) if part.relation == "="), None) for c in open_cases)
        return [equation for equation in found if equation]

    def solved(self, draft: Draft, keep: sp.Symbol | None = None) -> Draft:
        """Rounding breaks equations, so solve each exactly for a symbol that no earlier one names."""
        fixed, shift = {keep, TIME, MARK}, sp.Dummy(real=True)
        for equation in sorted(self._equations(draft), key=lambda equation: len(names_in(equation))):
            names = sorted(unknowns(self.context, sides(equation)) - fixed, key=in_order)
            fixed |= set(names)
            if holds_at(self.context, equation, timeless(self.witness(draft))):
                continue
            shifts = []
            for name in (n for n in names if not isinstance(n, Mass | Mark)):
                trial = timeless(self.witness(draft.shifted(name, shift)))
                with suppress(NotReal):
                    concrete = Context(laws=laws_of(self.context, trial))
                    shifts += [(name, root) for root in _roots(concrete, at(equation.slack, trial), shift)]
                if any(
                    root.is_Rational and abs(root) <= abs(draft.tables[n][0][0]) / 2 for n, root in shifts
                ):
                    break
            if shifts:
                draft = draft.shifted(*min(shifts, key=lambda s: (not s[1].is_Rational, abs(to_float(s[1])))))
        return draft

    def from_point(self, point: Point, fading: bool = False) -> Draft | None:
        if self.patience <= 0:
            return None
        drafts = [draft for digits in DIGITS if (draft := Draft.near(point, digits, fading))]
        distinct = [draft for k, draft in enumerate(drafts) if draft not in drafts[:k]]
        self.patience -= len(distinct) * (1 + 3 * bool(distinct and self._equations(distinct[0])))
        return next((draft for draft in map(self.solved, distinct) if self.accepts(draft)), None)

    def from_solver(self, effort: Effort) -> Draft | None:
        """z3's model, with every function a constant. It finds what is too thin for floats."""
        everything = [
            *self.wanted,
            *self.assumed,
            *(minors(self.context) if len(self.context.correlation) <= 4 else ()),
        ]
        answer = satisfy(self.context, everything, effort)
        if answer.status != "sat":
            return None
        model = dict(answer.model)
        for meaning, value in answer.model.items():  # the ring holds sqrt(x) in place of x
            if (
                meaning.is_Pow
                and meaning.exp.is_Rational
                and meaning.exp.p == 1
                and meaning.exp.q <= LARGEST_ROOT
            ):
                model.setdefault(meaning.base, value**meaning.exp.q)
        tables = {}
        for name in self.names:
            value = model.get(name, sp.S.Zero if name in self.correlated or name == TIME else sp.S.One)
            tables[name] = ((value,) * (1 + isinstance(name, FunctionOfMark)),) * (
                1 + isinstance(name, FunctionOfTime)
            )
        draft = self.solved(Draft(tables))
        return draft if self.accepts(draft) else None

    def simplest(self, draft: Draft) -> Draft:
        """Make one symbol at a time constant, and as small a rational as will do."""
        has_equations = bool(self._equations(draft))

        def first(name: sp.Symbol, trials: Iterable[Draft]) -> Draft:
            if has_equations:
                return next((d for d in (self.solved(t, name) for t in trials) if self.accepts(d)), draft)
            return next((trial for trial in trials if self.accepts(trial, name)), draft)

        for name in sorted(self.names, key=lambda name: name in self.context.states):
            table = draft.tables[name]
            if not draft.is_constant(name):
                flat = [tuple((row[0],) * len(row) for row in table), (table[0],) * len(table)]
                draft = first(
                    name,
                    [
                        draft.constant(name, table[0][0]),
                        *(draft.changed(name, t) for t in flat if t != table),
                    ],
                )
            if draft.is_constant(name):
                zero = [sp.S.Zero] * (name in self.correlated or name == TIME)
                values = (
                    [*zero, *roundings(draft.tables[name][0][0])]
                    if draft.tables[name][0][0] not in zero
                    else []
                )
                draft = first(name, (draft.constant(name, value) for value in values))
        return draft


def _roots(context: Context, residual: sp.Expr, unknown: sp.Symbol) -> Iterator[sp.Expr]:
    """Of the linear and quadratic factors of the residual's numerator. They are only candidates."""
    ring, (top, _) = in_ring(context, residual)
    for factor, _ in top.factor()[1] if unknown in ring.index and top.total_degree() <= 30 else ():
        parts = {power: ring.formula(part) for power, part in powers_of(factor, ring.index[unknown]).items()}
        if max(parts) in (1, 2) and not any(symbols_of(part) for part in parts.values()):
            c, b, a = (parts.get(power, sp.S.Zero) for power in range(3))
            roots = (
                [(side * sp.sqrt(b**2 - 4 * a * c) - b) / (2 * a) for side in (1, -1)] if a != 0 else [-c / b]
            )
            yield from (root for root in roots if enclose(root).is_finite())

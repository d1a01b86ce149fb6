"""Tidy forms of the terms of Ito's formula. A form is shown only once it is proved equal."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import sympy as sp

from itocheck.derivation.rearranging import factored, length, merged_powers, multiplied_out
from symbolic.conditions import Compare
from symbolic.context import Context, Effort
from symbolic.operators import JumpIntegral, Limit, integral, varies_with_mark
from symbolic.printing.folding import exponents_of, fold, size, symbols_of, unfold
from symbolic.printing.layout import Notation
from symbolic.prover.explicit import prove
from symbolic.prover.normal import simplified
from symbolic.symbols import FunctionOfMark

_LARGEST = 3000  # nodes in a formula that is still worth tidying
_COLLECTED_BONUS = 0.75  # a form collected by powers of the states wins even when it is a little longer
_LONGEST_COLLECTED = 220  # characters: past this, the terms of Ito's formula read better as they stand


@dataclass(frozen=True, eq=False)
class Tidier:
    context: Context
    notation: Notation
    _terms: dict[sp.Expr, sp.Expr] = field(default_factory=dict)

    def term(self, formula: sp.Expr) -> sp.Expr:
        """The shortest form found. Defined names stand in it as symbols."""
        if formula not in self._terms:
            self._terms[formula] = self._best(formula, bonus=1.0)
        return self._terms[formula]

    def collected(self, formula: sp.Expr, *others: sp.Expr) -> sp.Expr:
        """The same, among `others` too, preferring one coefficient to each function of the states."""
        return self._best(formula, _COLLECTED_BONUS, others)

    def with_plain_integrals(self, formula: sp.Basic) -> sp.Basic:
        """The states taken outside each int[], where they come out."""
        forms = {node: self._integral(node) for node in formula.atoms(JumpIntegral)}
        return formula.xreplace({node: form for node, form in forms.items() if self.equal(form, node)})

    def equal(self, form: sp.Expr, formula: sp.Expr) -> bool:
        claim = Compare(unfold(form, self.notation.definitions), "=", formula)
        return claim.left == formula or prove(self.context, claim, Effort.QUICK) is not None

    def length(self, formula: sp.Expr) -> int:
        return length(self._folded(formula))

    def _folded(self, formula: sp.Expr) -> sp.Expr:
        return fold(formula, self.notation.definitions)

    def _varies(self, formula: sp.Expr) -> bool:
        return any(map(self.notation.moves, symbols_of(formula)))

    def _best(self, formula: sp.Expr, bonus: float, others: Iterable[sp.Expr] = ()) -> sp.Expr:
        if formula.is_Atom or size(formula) > _LARGEST:
            return formula
        plain = self.with_plain_integrals(formula)
        lengths = {form: float(self.length(form)) for form in (plain, *others)}
        starts = [
            self._folded(plain),
            plain,
            *([simplified(self.context, formula)] if formula.has(Limit) else []),
        ]
        for start in dict.fromkeys(starts):
            by_term = sp.Add(*map(factored, sp.Add.make_args(start)))
            for form in map(merged_powers, (start, by_term, factored(start), self._absorbed(start))):
                lengths.setdefault(form, self.length(form))
            for form in self._collections(start):
                found = self.length(form)
                lengths[form] = found * (bonus if found <= _LONGEST_COLLECTED else 1 / bonus)
        ranked = sorted(lengths, key=lengths.__getitem__)
        return next((form for form in ranked if self.equal(form, formula)), formula)

    def _collections(self, formula: sp.Expr) -> Iterator[sp.Expr]:
        """Collected by functions of the states, as it stands and inside a common factor such as x^p."""
        terms = multiplied_out(formula, self._varies)
        if terms is None:
            return
        shared = set.intersection(*(set(sp.Mul.make_args(term)) for term in terms))
        powers = [f for f in shared if isinstance(f, sp.exp) or (f.is_Pow and not f.exp.is_Number)]
        common = [f for f in sp.Mul.make_args(factored(formula)) if not f.is_Add and not f.is_Number]
        for factor in dict.fromkeys((sp.S.One, sp.Mul(*common), sp.Mul(*powers))):
            shapes = self._by_shape(term / factor for term in terms)
            inner = sp.Add(*(self._coefficient(total) * shape for shape, total in shapes.items()))
            yield factor * inner
            yield merged_powers(factor * factored(inner))

    def _absorbed(self, formula: sp.Expr) -> sp.Expr:
        """x^2*(1/x^2 + p*x^(p - 2)) becomes 1 + p*x^p, as a variance meets a second derivative."""
        if formula.is_Add:
            return sp.Add(*map(self._absorbed, formula.args))
        factors = sp.Mul.make_args(formula)
        for total in (factor for factor in factors if factor.is_Add):
            lowered = {
                b for term in total.args for b, e in exponents_of(term).items() if e.as_coeff_Add()[0] < 0
            }
            powers = [f for f in factors if f.as_base_exp()[0] in lowered & set(self.context.states)]
            if powers:
                shapes = self._by_shape(sp.Mul(term, *powers) for term in total.args)
                inner = sp.Add(*(self._coefficient(c) * shape for shape, c in shapes.items()))
                return sp.Mul(factored(inner), *(f for f in factors if f != total and f not in powers))
        return formula

    def _by_shape(self, terms: Iterable[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
        shapes: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for term in terms:
            factors = sp.Mul.make_args(term)
            shape = merged_powers(sp.Mul(*filter(self._varies, factors)))
            shapes[shape] += sp.Mul(*itertools.filterfalse(self._varies, factors))
        return shapes

    def _coefficient(self, total: sp.Expr) -> sp.Expr:
        if not total.is_Add:
            return total
        opened = sp.Add(*(multiplied_out(total, lambda _: True) or [total]))
        folded = [self._folded(form) for form in (total, opened)]
        return min((*folded, *map(factored, folded)), key=length)

    def _integral(self, node: JumpIntegral) -> sp.Expr:
        if not self._varies(node):
            return node
        terms = multiplied_out(simplified(self.context, node.operand), self._varies)
        shapes = self._by_shape(terms or ())
        if terms is None or any(total != 0 and varies_with_mark(shape) for shape, total in shapes.items()):
            return integral(min((node.operand, factored(node.operand)), key=self.length), node.measure)
        return sp.Add(*(shape * self._constant_integral(f, node.measure) for shape, f in shapes.items()))

    def _constant_integral(self, integrand: sp.Expr, measure: str) -> sp.Expr:
        """One integral for each coefficient function, with the sign that the paper's definitions give it."""
        groups: dict[frozenset[sp.Symbol], sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for term in multiplied_out(integrand, varies_with_mark) or [integrand]:
            groups[frozenset(term.atoms(FunctionOfMark))] += term
        parts = [sp.Add(*groups.values())] if groups.get(frozenset(), 0) != 0 else list(groups.values())
        known = {node for value in self.notation.definitions.values() for node in value.atoms(JumpIntegral)}
        total = sp.S.Zero
        for part in parts:
            factors = sp.Mul.make_args(factored(part))
            constant = sp.Mul(*itertools.filterfalse(varies_with_mark, factors))
            inside = sp.Mul(*filter(varies_with_mark, factors))
            if integral(-inside, measure) in known:
                constant, inside = -constant, -inside
            total += constant * integral(inside, measure)
        return total

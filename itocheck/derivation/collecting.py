"""Tidy forms of the terms of Ito's formula. A form is shown only once it is proved equal."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import Compare
from symbolic.context import Context, Effort
from symbolic.operators import JumpIntegral, Limit, Operator, integral, varies_with_mark
from symbolic.printing.folding import Defined, fold, size, unfold
from symbolic.printing.layout import Notation
from symbolic.printing.text import ascii_text
from symbolic.prover.explicit import prove
from symbolic.prover.normal import simplified
from symbolic.symbols import FunctionOfMark

_MOST_TERMS = 120  # multiplying out further would give a blob
_UNMERGED_PENALTY = 6  # characters: a textbook writes x^(p - 1), though x^p/x is shorter
_LARGEST = 1500  # nodes in a formula that is still worth tidying
_COLLECTED_BONUS = 0.75  # a form collected by powers of the states wins even when it is a little longer


@dataclass(frozen=True, eq=False)
class Tidier:
    context: Context
    notation: Notation

    def term(self, formula: sp.Expr) -> sp.Expr:
        """The shortest form found. Defined names stand in it as symbols."""
        return self._best(formula, bonus=1.0)

    def collected(self, formula: sp.Expr) -> sp.Expr:
        """The same, with a preference for one coefficient to each function of the states."""
        return self._best(formula, bonus=_COLLECTED_BONUS)

    def with_plain_integrals(self, formula: sp.Basic) -> sp.Basic:
        """The states taken outside each int[], where they come out."""
        forms = {node: self._integral(node) for node in formula.atoms(JumpIntegral)}
        return formula.xreplace({node: form for node, form in forms.items() if self.equal(form, node)})

    def _best(self, formula: sp.Expr, bonus: float) -> sp.Expr:
        if formula.is_Atom or size(formula) > _LARGEST:
            return formula
        plain_integrals = self.with_plain_integrals(formula)
        lengths = {plain_integrals: float(self.length(plain_integrals))}
        starts = [fold(plain_integrals, self.notation.definitions), plain_integrals]
        starts += [simplified(self.context, formula)] if formula.has(Limit) else []
        for start in dict.fromkeys(starts):
            by_term = _merged_powers(sp.Add(*map(_factored, sp.Add.make_args(start))))
            for form in (by_term, _merged_powers(_factored(start))):
                lengths.setdefault(form, self.length(form))
            for form in self._collections(start):
                lengths[form] = bonus * self.length(form)
        ranked = sorted(lengths, key=lengths.__getitem__)
        return next((form for form in ranked if self.equal(form, formula)), formula)

    def equal(self, form: sp.Expr, formula: sp.Expr) -> bool:
        claim = Compare(unfold(form, self.notation.definitions), "=", formula)
        return claim.left == formula or prove(self.context, claim, Effort.QUICK) is not None

    def length(self, formula: sp.Expr) -> int:
        unmerged = _UNMERGED_PENALTY if _merged_powers(formula) != formula else 0
        return len(ascii_text(self.notation.layout(formula))) + unmerged

    def _varies(self, formula: sp.Expr) -> bool:
        symbols = unfold(formula, self.notation.definitions).free_symbols
        return not symbols.isdisjoint(self.context.states)

    def _collections(self, formula: sp.Expr) -> Iterable[sp.Expr]:
        """Collected by functions of the states, as it stands and inside a common factor such as x^p."""
        common = [f for f in sp.Mul.make_args(_factored(formula)) if not f.is_Add and not f.is_Number]
        for factor in dict.fromkeys((sp.S.One, sp.Mul(*common), _common_power(formula, self._varies))):
            shapes = self._by_shape(sp.Add(*(term / factor for term in sp.Add.make_args(formula))))
            if shapes is not None:
                inner = sp.Add(*(self._coefficient(total) * shape for shape, total in shapes.items()))
                yield factor * inner
                yield _merged_powers(factor * _factored(inner))

    def _by_shape(self, formula: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
        terms = _multiplied_out(formula, self._varies)
        if terms is None:
            return None
        shapes: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for term in terms:
            factors = sp.Mul.make_args(term)
            shape = _merged_powers(sp.Mul(*filter(self._varies, factors)))
            shapes[shape] += sp.Mul(*itertools.filterfalse(self._varies, factors))
        return shapes

    def _coefficient(self, total: sp.Expr) -> sp.Expr:
        if not total.is_Add:
            return total
        opened = sp.Add(*(_multiplied_out(total, lambda _: True) or [total]))
        folded = [fold(form, self.notation.definitions) for form in (total, opened)]
        return min((*folded, *map(_factored, folded)), key=self.length)

    def _integral(self, node: JumpIntegral) -> sp.Expr:
        if not self._varies(node):
            return node
        shapes = self._by_shape(simplified(self.context, node.operand))
        if shapes is None:
            return node
        tangled = sp.Add(*(total * shape for shape, total in shapes.items() if varies_with_mark(shape)))
        if tangled != 0:
            return integral(min((node.operand, _factored(node.operand)), key=self.length), node.measure)
        return sp.Add(
            *(shape * self._constant_integral(total, node.measure) for shape, total in shapes.items())
        )

    def _constant_integral(self, integrand: sp.Expr, measure: str) -> sp.Expr:
        """One integral for each coefficient function, with the sign that the paper's definitions give it."""
        groups: dict[frozenset[sp.Symbol], sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for term in _multiplied_out(integrand, varies_with_mark) or [integrand]:
            groups[frozenset(term.atoms(FunctionOfMark))] += term
        parts = [sp.Add(*groups.values())] if groups.get(frozenset(), 0) != 0 else list(groups.values())
        known = {node for value in self.notation.definitions.values() for node in value.atoms(JumpIntegral)}
        total = sp.S.Zero
        for part in parts:
            factors = sp.Mul.make_args(_factored(part))
            constant = sp.Mul(*itertools.filterfalse(varies_with_mark, factors))
            inside = sp.Mul(*filter(varies_with_mark, factors))
            if integral(-inside, measure) in known:
                constant, inside = -constant, -inside
            total += constant * integral(inside, measure)
        return total


def _multiplied_out(formula: sp.Expr, opens: Callable[[sp.Expr], bool]) -> list[sp.Expr] | None:
    """The terms, after opening the sums that `opens` selects; None if there are too many."""
    if formula.is_Pow and formula.base.is_Add and formula.exp in (2, 3) and opens(formula):
        parts = [formula.base] * int(formula.exp)
    elif (formula.is_Mul or formula.is_Add) and opens(formula):
        parts = list(formula.args)
    else:
        return [formula]
    opened = [terms for part in parts if (terms := _multiplied_out(part, opens)) is not None]
    if len(opened) < len(parts):
        return None
    choices = ((t,) for terms in opened for t in terms) if formula.is_Add else itertools.product(*opened)
    kept = list(itertools.islice(choices, _MOST_TERMS + 1))
    return [sp.Mul(*factors) for factors in kept] if len(kept) <= _MOST_TERMS else None


def _common_power(formula: sp.Expr, varies: Callable[[sp.Expr], bool]) -> sp.Expr:
    """The factors such as x^p and exp(t) that stand in every term."""
    terms = _multiplied_out(formula, varies) or [formula]
    shared = set.intersection(*(set(sp.Mul.make_args(term)) for term in terms))
    return sp.Mul(*(f for f in shared if isinstance(f, sp.exp) or (f.is_Pow and not f.exp.is_Number)))


def _factored(formula: sp.Expr) -> sp.Expr:
    """Common factors taken out of every sum, but not out of a function's argument or a power's base."""
    if formula.is_Mul:
        return sp.Mul(*map(_factored, formula.args))
    if not formula.is_Add:
        return formula
    nodes = formula.atoms(Operator, sp.Function) | {
        p.base for p in formula.atoms(sp.Pow) if not p.base.is_Atom
    }
    masks = {node: Defined(f"mask {k}", real=True) for k, node in enumerate(sp.ordered(nodes))}
    factored = sp.gcd_terms(formula.xreplace(masks), clear=False)
    return factored.xreplace({mask: node for node, mask in masks.items()})


def _merged_powers(formula: sp.Expr) -> sp.Expr:
    """x^p/x becomes x^(p - 1)."""
    if formula.is_Add:
        return sp.Add(*map(_merged_powers, formula.args))
    if not formula.is_Mul:
        return formula
    exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in formula.args:
        base, exponent = factor.args if factor.is_Pow else (_merged_powers(factor), 1)
        exponents[base] += exponent
    return sp.Mul(*(base**exponent for base, exponent in exponents.items()))

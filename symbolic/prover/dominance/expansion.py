"""Multiplying a formula out into coefficient * shape, where only the shape depends on the states.

A shape is a product of powers of atoms: states, irreducible sums, logarithms, exponentials, 1 - exp(u) and
integrals. SymPy's expand would multiply out denominators and move exp(-x) into them, which hides like terms.
"""

from dataclasses import replace
from functools import lru_cache, reduce

import sympy as sp

from symbolic.conditions import sides
from symbolic.context import Context
from symbolic.operators import JumpIntegral, integral, varies_with_mark
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.factors import factored, factors, in_order, is_integer_power
from symbolic.prover.dominance.sums import (
    CONSTANT,
    ONE,
    Shape,
    Sum,
    collected,
    joined,
    merged_logarithms,
    product,
    raised,
    shape_formula,
    single,
    sum_formula,
)
from symbolic.prover.finiteness import is_integrable
from symbolic.prover.normal import simplified
from symbolic.prover.signs import sign

MOST_TERMS = 400  # over a common denominator
LARGEST_POWER = 8  # a higher power of a sum stays an atom


def saturation(formula: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, u) if the formula is c - c*exp(u). Its two terms cancel as u tends to 0, so they stay together."""
    if formula.is_Add and len(formula.args) == 2:
        for level, other in (formula.args, formula.args[::-1]):
            for part in sp.Mul.make_args(other):
                if isinstance(part, sp.exp) and other + level * part == 0:
                    return level, part.args[0]
    return None


class Expander:
    """Every rewriting here is an identity wherever the formula is defined."""

    def __init__(self, context: Context, keep_squares: bool = False, saturate: bool = False) -> None:
        self.context = context
        self._states = frozenset(context.states)
        self._keep_squares = keep_squares  # (x - y)^2 stays whole, and shows its sign
        self._saturate = saturate  # exp(u) becomes 1 - (1 - exp(u))
        self._known: dict[sp.Expr, Sum] = {}

    def has_state(self, formula: sp.Expr) -> bool:
        return not self._states.isdisjoint(symbols_of(formula))

    def terms(self, formula: sp.Expr) -> Sum:
        return self.tidied(self.expand(formula))

    def tidied(self, terms: Sum) -> Sum:
        """With each coefficient in normal form and factored, and without those that cancel."""
        tidy = ((shape, factored(self._normal(coefficient))) for shape, coefficient in terms.items())
        return {shape: coefficient for shape, coefficient in tidy if coefficient != 0}

    def _normal(self, coefficient: sp.Expr) -> sp.Expr:
        return coefficient if _is_rational_function(coefficient) else simplified(self.context, coefficient)

    def expand(self, formula: sp.Expr) -> Sum:
        if formula not in self._known:
            self._known[formula] = self._expand(formula)
        return self._known[formula]

    def _expand(self, formula: sp.Expr) -> Sum:
        if not self.has_state(formula):
            return {CONSTANT: formula} if formula != 0 else {}
        if formula.is_Add:
            if (found := saturation(formula)) and self.has_state(found[1]):
                return product(self.expand(found[0]), {single(1 - sp.exp(found[1])): ONE})
            return collected(term for part in formula.args for term in self.expand(part).items())
        if formula.is_Mul:
            return reduce(product, map(self.expand, formula.args))
        if formula.is_Pow:
            return self._power(formula.base, formula.exp)
        if isinstance(formula, sp.log):
            return self._logarithm(formula.args[0])
        if isinstance(formula, sp.exp):
            if self._saturate:
                return {CONSTANT: ONE, single(1 - formula): -ONE}
            return self._exponential(formula.args[0])
        if isinstance(formula, JumpIntegral):
            return self._integral(formula)
        return {single(formula): ONE}

    def monomial(self, formula: sp.Expr) -> tuple[sp.Expr, Shape]:
        """The formula as one term, whose atoms are its irreducible factors."""
        terms = self.expand(formula)
        if len(merged := merged_logarithms(terms)) == 1:
            return next((coefficient, shape) for shape, coefficient in merged.items())
        coefficient, parts = factors(sum_formula(terms))
        shape = CONSTANT
        for part, power in parts:
            inner = self.expand(part)
            if len(inner) == 1:
                [(atoms, scale)] = inner.items()
            else:
                scale = -ONE if self._is_reversed(part) else ONE
                atoms = single(sum_formula({s: factored(scale * c) for s, c in inner.items()}))
            coefficient, shape = coefficient * scale**power, joined(shape, raised(atoms, sp.Integer(power)))
        return coefficient, shape

    def _is_reversed(self, total: sp.Expr) -> bool:
        """I - N is written -(N - I)."""
        has_minus = any(part.could_extract_minus_sign() for part in total.args)
        return has_minus and sign(self.context, total).nonpositive

    def _positive_part(self, formula: sp.Expr) -> tuple[sp.Expr, Shape, sp.Expr]:
        """formula = coefficient * shape * rest, with positive atoms in the shape.

        Either the rest is 1, or the coefficient is positive; so a power or logarithm may be split.
        """
        coefficient, shape = self.monomial(formula)
        positive = frozenset(pair for pair in shape if sign(self.context, pair[0]).positive)
        rest = shape_formula(shape - positive)
        if rest == 1 or sign(self.context, coefficient).positive:
            return coefficient, positive, rest
        return ONE, positive, coefficient * rest

    def _power(self, base: sp.Expr, power: sp.Expr) -> Sum:
        if self.has_state(power) or varies(power):
            if sign(self.context, base).positive:
                return self._exponential(power * sp.log(base))
            return {single(base**power): ONE}
        if power.is_Integer:
            whole = power > LARGEST_POWER or (self._keep_squares and power.is_even)
            if power > 0 and not whole:
                return reduce(product, [self.expand(base)] * int(power))
            coefficient, shape = self.monomial(base)
            return {raised(shape, power): coefficient**power}
        coefficient, shape, rest = self._positive_part(base)
        if rest != 1 and not sign(self.context, rest).nonnegative:
            return {single(base**power): ONE}
        shape = joined(raised(shape, power), single(rest, power) if rest != 1 else CONSTANT)
        return {shape: coefficient**power}

    def _logarithm(self, argument: sp.Expr) -> Sum:
        coefficient, shape, rest = self._positive_part(argument)
        terms = [(CONSTANT, sp.log(coefficient))]
        powers = dict(shape) | ({rest: ONE} if rest != 1 else {})
        for atom in in_order(powers):
            inner = self.expand(atom.args[0]) if isinstance(atom, sp.exp) else {single(sp.log(atom)): ONE}
            terms += [(part, powers[atom] * scale) for part, scale in inner.items()]
        return collected(terms)

    def _exponential(self, argument: sp.Expr) -> Sum:
        """exp(2*x - y) is exp(x)^2/exp(y), and exp(k*log(x)) is x^k; but exp(-(x - y)^2) stays whole."""
        terms = dict(self.expand(argument))
        result = {CONSTANT: sp.exp(terms.pop(CONSTANT, sp.S.Zero))}
        if len(terms) > 1 and any(len(shape) > 1 for shape in terms):
            return product(result, {single(sp.exp(sum_formula(terms))): ONE})
        for shape, scale in terms.items():
            inside = shape_formula(shape)
            if varies(scale):
                result = product(result, {single(sp.exp(scale * inside, evaluate=False)): ONE})
            elif isinstance(inside, sp.log):
                result = product(result, self._power(inside.args[0], scale))
            else:
                result = product(result, {single(sp.exp(inside, evaluate=False), scale): ONE})
        return result

    def _integral(self, node: JumpIntegral) -> Sum:
        """Terms whose shape is free of the mark leave the integral; the others stay in one integral."""
        split, kept = [], {}
        narrowing = tuple(c for c in self.context.narrowing if not any(map(varies_with_mark, sides(c))))
        if narrowing != self.context.narrowing:  # it speaks of one mark, and the integral runs over all
            return expander(replace(self.context, narrowing=narrowing, lemmas=())).expand(node)
        for shape, coefficient in self.expand(node.operand).items():
            free = not varies_with_mark(shape_formula(shape))
            if free and is_integrable(self.context, coefficient, node.measure):
                split.append((shape, integral(coefficient, node.measure)))
            else:
                kept[shape] = coefficient
        if kept:
            rest = integral(sum_formula(kept), node.measure)
            split.append((single(rest), ONE) if self.has_state(rest) else (CONSTANT, rest))
        return collected(split)


@lru_cache(maxsize=1 << 15)
def _is_rational_function(formula: sp.Expr) -> bool:
    if formula.is_Add or formula.is_Mul or is_integer_power(formula):
        return all(map(_is_rational_function, formula.args))
    return bool(formula.is_Atom)


@lru_cache(maxsize=256)
def expander(context: Context, keep_squares: bool = False, saturate: bool = False) -> Expander:
    return Expander(context, keep_squares, saturate)


def over_common_denominators(expander: Expander, terms: Sum) -> Sum:
    """Powers of a sum that differ by integers are all brought to the lowest of them."""
    for base in in_order({atom for shape in terms for atom, _ in shape if atom.is_Add}):
        powers = {shape: dict(shape).get(base, sp.S.Zero) for shape in terms}
        expanded = expander.expand(base)
        pairs: list[tuple[Shape, sp.Expr]] = []
        for shape, coefficient in terms.items():
            steps = [powers[shape] - other for other in set(powers.values())]
            excess = max(int(step) for step in steps if step.is_Integer)
            part = {joined(shape, single(base, sp.Integer(-excess))): coefficient}
            for _ in range(excess):
                part = product(part, expanded)
            pairs += part.items()
        if len(pairs) > 10 * MOST_TERMS:
            break
        if len(rewritten := expander.tidied(collected(pairs))) <= MOST_TERMS:
            terms = rewritten
    return terms

"""Equalities are met by solving each for one knob, since a search would never hit them."""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from symbolic.model import JumpLaw
from symbolic.operators import JumpIntegral, Operator
from symbolic.symbols import MARK, TIME, Mark
from theorems.strategies.knobs import Knob, Variation

Solution = dict[sp.Symbol, sp.Expr]


def solutions(differences: Sequence[sp.Expr], laws: Mapping[str, JumpLaw]) -> Iterator[Solution]:
    """Ways to make every difference vanish, as some knobs in terms of the others.

    Whatever takes part in an equality is held constant in t and z, which removes sup[], avg[] and int[].
    An equality that cannot be solved is left to the search.
    """
    frozen = {knob: sp.S.Zero for difference in differences for knob in difference.atoms(Variation)}
    if any(d.xreplace(frozen).atoms(Mark) or d.xreplace(frozen).has(MARK) for d in differences):
        arguments = [entry for law in laws.values() for entry in law.arguments]
        frozen |= {knob: sp.S.Zero for entry in arguments for knob in entry.atoms(Variation)}
    yield from _solve([_without_operators(d, laws, frozen) for d in differences], frozen)


def _without_operators(formula: sp.Expr, laws: Mapping[str, JumpLaw], frozen: Solution) -> sp.Expr:
    def at_constant_mark(operand: sp.Expr, mark: sp.Symbol, measure: str) -> sp.Expr:
        ends = {entry.xreplace(frozen) for entry in laws[measure].arguments}
        constant = laws[measure].mark in ("constant", "uniform") and len(ends) == 1
        return operand.xreplace({mark: ends.pop()}) if constant else operand

    def worked_out(node: Operator) -> sp.Expr:
        if isinstance(node, JumpIntegral):
            operand = at_constant_mark(node.operand, MARK, node.measure)
            return node if operand.has(MARK) else laws[node.measure].rate * operand
        return node if node.operand.has(TIME, Mark) else node.operand

    formula = formula.xreplace(frozen)
    for mark in formula.atoms(Mark):
        formula = at_constant_mark(formula, mark, mark.measure)
    return formula.replace(lambda node: isinstance(node, Operator), worked_out)


def _solve(differences: list[sp.Expr], known: Solution) -> Iterator[Solution]:
    if not differences:
        yield known
        return
    first, *rest = differences
    for knob, root in _roots(first):
        step = {knob: root}
        solved = {name: value.xreplace(step) for name, value in known.items()} | step
        yield from _solve([difference.xreplace(step) for difference in rest], solved)
    yield from _solve(rest, known)


def _roots(difference: sp.Expr) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """Linear knobs first, since they keep the values rational."""
    if difference.has(Operator) or difference.free_symbols != difference.atoms(Knob):
        return
    numerator = sp.numer(sp.together(difference))
    knobs = sorted(numerator.atoms(Knob), key=str)
    polynomials = [p for knob in knobs if (p := numerator.as_poly(knob)) is not None and p.degree() in (1, 2)]
    for polynomial in sorted(polynomials, key=lambda p: (p.degree(), sp.count_ops(p.LC()))):
        if polynomial.degree() == 1:
            slope, constant = polynomial.all_coeffs()
            yield polynomial.gen, sp.expand_mul(-constant / slope)
        else:
            a, b, c = polynomial.all_coeffs()
            for sign in (1, -1):
                yield polynomial.gen, (-b + sign * sp.sqrt(b**2 - 4 * a * c)) / (2 * a)
    for knob in knobs:
        yield from ((knob, root) for root in _inverted(numerator, knob))


def _inverted(difference: sp.Expr, knob: sp.Symbol) -> Iterator[sp.Expr]:
    """The root, where the knob stands once, under sums, products, powers, exp and log."""
    side, target = difference, sp.S.Zero
    while side != knob:
        if side.is_Add or side.is_Mul:
            rest, inner = side.as_independent(knob, as_Add=side.is_Add)
            if inner == side:
                return
            side, target = inner, target - rest if side.is_Add else target / rest
        elif isinstance(side, sp.exp | sp.log):
            side, target = side.args[0], side.inverse()(target)
        elif side.is_Pow and not side.exp.has(knob):
            side, target = side.base, target ** (1 / side.exp)
        else:
            return
    yield target

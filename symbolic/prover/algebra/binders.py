"""Normal forms of the operators that bind the mark or time: int[], sup[], inf[] and limits."""

from collections.abc import Iterator

import sympy as sp

from symbolic.context import Context
from symbolic.operators import (
    Average,
    Expectation,
    Extremum,
    Inf,
    JumpIntegral,
    Lim,
    LimInf,
    Limit,
    LimSup,
    Operator,
    Probability,
    Sup,
    varies_with_mark,
)
from symbolic.prover.algebra.atoms import Atom, atom
from symbolic.prover.algebra.normal_form import in_ring, normal, proved_sign
from symbolic.prover.algebra.ring import Polynomial, Ring, collected, common_factor, quotient
from symbolic.prover.algebra.scope import at_all_times, rebound, symbols_of, varies
from symbolic.prover.values.integrals import exact_integral
from symbolic.prover.values.long_run import exact_limit
from symbolic.prover.values.ranges import exact_extremum
from symbolic.symbols import MARK, mark_of

DUAL: dict[type, type] = {Sup: Inf, Inf: Sup, LimSup: LimInf, LimInf: LimSup, Lim: Lim}


def integrand_of(context: Context, node: JumpIntegral) -> sp.Expr:
    """The integrand, with the mark confined to the measure's support if its law is known."""
    if node.measure not in dict(context.laws):
        return node.operand
    return rebound(node.operand, {MARK: mark_of(node.measure)}, JumpIntegral, Extremum)


def integral_of(integrand: sp.Expr, measure: str) -> sp.Expr:
    """The inverse of `integrand_of`."""
    return JumpIntegral(
        rebound(integrand, {mark_of(measure): MARK}, JumpIntegral, Extremum), sp.Symbol(measure)
    )


def bounded_formula(node: Operator) -> sp.Expr:
    """f, for sup[f], limsup[f] or limsup[avg[f]]."""
    return (
        node.operand.operand
        if isinstance(node, Limit) and isinstance(node.operand, Average)
        else node.operand
    )


def with_formula(node: Operator, formula: sp.Expr, dual: bool = False) -> sp.Expr:
    """The same operator, or the one on the other side, applied to another formula."""
    operator = DUAL[node.func] if dual else node.func
    return operator(formula if bounded_formula(node) is node.operand else Average(formula))


def is_upper(node: Operator) -> bool:
    return isinstance(node, Sup | LimSup)


def normal_operator(context: Context, node: Operator) -> sp.Expr:
    if isinstance(node, JumpIntegral):
        return _integral(at_all_times(context), node)
    random = symbols_of(node) & set(context.states) or node.has(Expectation, Probability)
    if isinstance(node, Extremum) or (isinstance(node, Limit) and not random):
        return _bound(at_all_times(context), node)
    if isinstance(node, Average) and not random and not varies(node.operand):
        return normal(context, node.operand)
    return atom("opaque", node)


def _split(ring: Ring, polynomial: Polynomial, moving: list[int]) -> tuple[Polynomial, Polynomial]:
    """(the largest factor without the moving variables, the rest with leading coefficient 1)."""
    fixed = common_factor([coefficient for _, coefficient in collected(polynomial, moving)])
    fixed *= (polynomial / fixed).leading_coefficient()
    return fixed, polynomial / fixed


def _integral(context: Context, node: JumpIntegral) -> sp.Expr:
    """By linearity, a sum of integrals of monomials in what depends on the mark, over one denominator.

    A piece may diverge where the whole does not. It then stands for the value of some linear extension of
    the integral, which keeps every identity true; no lemma applies to it, as each demands integrability.
    """
    law = dict(context.laws).get(node.measure)
    integrand = integrand_of(context, node)
    if law and law.mark == "constant" and symbols_of(integrand).isdisjoint(_mark_functions(integrand)):
        at_mark = rebound(integrand, {mark_of(node.measure): law.arguments[0]}, JumpIntegral, Extremum)
        return normal(context, law.rate * at_mark)
    ring, (top, bottom) = in_ring(context, integrand)
    moving = [i for i in range(len(ring.variables)) if varies_with_mark(ring.meaning(i))]
    fixed, divisor = _split(ring, bottom, moving)
    terms = []
    for coefficient, piece in _pieces(ring, top, divisor, moving):
        exact = exact_integral(context, piece, node.measure) if law else None
        value = (
            atom("integral", integral_of(piece, node.measure)) if exact is None else normal(context, exact)
        )
        terms.append(normal(context, ring.formula(coefficient)) * value)
    return sp.Add(*terms) / normal(context, ring.formula(fixed))


def _pieces(
    ring: Ring, top: Polynomial, bottom: Polynomial, moving: list[int]
) -> Iterator[tuple[Polynomial, sp.Expr]]:
    """top/bottom as a sum of coefficient*piece: by powers of the atoms, then in proper fractions."""
    atoms = [i for i in moving if isinstance(ring.variables[i], Atom)]
    shift = common_factor([monomial for monomial, _ in collected(bottom, atoms)])
    for factor, part in collected(top, atoms):
        numerator, divisor = quotient(part, bottom / shift)
        whole, remainder = divmod(numerator, divisor) if _only(divisor, moving) else (top * 0, numerator)
        for polynomial, denominator in ((whole, shift), (remainder, shift * divisor)):
            for monomial, coefficient in collected(polynomial, moving):
                yield coefficient, ring.factored(*quotient(factor * monomial, denominator))


def _mark_functions(formula: sp.Expr) -> set[sp.Symbol]:
    return {name for name in symbols_of(formula) if isinstance(name, type(MARK)) and name != MARK}


def _only(polynomial: Polynomial, indices: list[int]) -> bool:
    return all(coefficient.is_constant() for _, coefficient in collected(polynomial, indices))


def _bound(context: Context, node: Operator) -> sp.Expr:
    """sup[c*f + d] = c*sup[f] + d for constants c >= 0 and d, and likewise for the other bounds."""
    operand = bounded_formula(node)
    if isinstance(node, Limit) and (varies_with_mark(operand) or operand.has(Average)):
        return atom("opaque", node)
    ring, (top, bottom) = in_ring(context, operand)
    moving = [i for i in range(len(ring.variables)) if varies(ring.meaning(i))]
    fixed, divisor = _split(ring, bottom, moving)
    shift = top.subs(dict.fromkeys(moving, 0)) if divisor.is_one() else top * 0
    offset = normal(context, ring.formula(shift) / ring.formula(fixed))
    if shift == top:
        return offset
    content, varying = _split(ring, top - shift, moving)
    scale, inner = ring.factored(content, fixed), ring.formula(varying) / ring.formula(divisor)
    known = proved_sign(context, scale)
    if not (known.nonnegative or known.nonpositive):
        scale, inner = sp.S.One, scale * inner
    reduced = with_formula(node, inner, dual=known.nonpositive and not known.nonnegative)
    exact = exact_extremum(context, reduced) if isinstance(node, Extremum) else exact_limit(context, reduced)
    if exact is None and isinstance(node, Lim):  # the limit may not exist
        return offset + normal(context, scale) * atom("opaque", reduced)
    return offset + normal(context, scale) * (
        atom("bound", reduced) if exact is None else normal(context, exact)
    )

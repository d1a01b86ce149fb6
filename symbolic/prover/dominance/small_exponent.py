"""What holds for every small enough exponent theta > 0, as in the bound on E[x^(-theta)]."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.context import Context
from symbolic.operators import Inf, JumpIntegral, Operator, integral
from symbolic.prover.algebra.binders import integrand_of
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.charts import charts
from symbolic.prover.dominance.closure import closure_for, without_states
from symbolic.prover.dominance.expansion import expander, over_common_denominators
from symbolic.prover.dominance.factors import factors, in_order
from symbolic.prover.dominance.preparation import with_equalities
from symbolic.prover.dominance.series import Corner
from symbolic.prover.dominance.sums import Sum, sum_formula
from symbolic.prover.normal import simplified
from symbolic.prover.signs import sign
from symbolic.symbols import FunctionOfTime, Start

SMALL = sp.Rational(1, 100)


def _slope(formula: sp.Expr, theta: sp.Symbol) -> sp.Expr:
    """The derivative, taken under the integral signs."""
    held = {node: sp.Dummy(real=True) for node in formula.atoms(Operator)}
    outer = formula.xreplace(held)
    inner = (
        outer.diff(name) * integral(_slope(node.operand, theta), node.measure)
        for node, name in held.items()
        if node.has(theta)
    )
    return sp.Add(outer.diff(theta), *inner).xreplace({name: node for node, name in held.items()})


def _is_continuous(context: Context, formula: sp.Expr, theta: sp.Symbol) -> bool:
    """Jointly in theta near 0 and the coefficients, integrands included: so limits in theta are uniform."""
    moving = FunctionOfTime(f"{theta.name}@near 0", real=True)
    near = context.assuming(compare(moving, ">=", 0), compare(moving, "<=", SMALL))
    integrals = [node for node in formula.atoms(JumpIntegral) if node.has(theta)]
    outer = formula.xreplace(
        {node: FunctionOfTime(f"integral@{k}", real=True) for k, node in enumerate(integrals)}
    )
    parts = [
        part.xreplace({theta: moving})
        for part in (outer, *(integrand_of(context, node) for node in integrals))
    ]
    # sin(theta*t) is bounded, but tends to 0 with theta at no uniform rate.
    parts += [wave.args[0] for part in parts for wave in part.atoms(sp.sin, sp.cos) if wave.has(moving)]
    closure = closure_for(near, parts)
    return not any(part.has(sp.Abs, sp.Max, sp.Min) for part in parts) and all(map(closure.is_tame, parts))


def _sign_near_zero(context: Context, formula: sp.Expr, theta: sp.Symbol) -> int:
    """The sign of the value at 0, or else of the slope there, if that sign is uniform in t."""
    nested = (n for n in formula.atoms(Operator) if n.has(theta))
    if any(not isinstance(node, JumpIntegral) or node.operand.has(JumpIntegral) for node in nested):
        return 0
    for _ in range(2):
        if not _is_continuous(context, formula, theta):
            return 0
        value = simplified(context, formula.xreplace({theta: sp.S.Zero}))
        if not sign(context, value).zero:
            return closure_for(context, [value]).uniform_sign(value)
        formula = _slope(formula, theta)
    return 0


def _spellings(context: Context, formula: sp.Expr) -> Iterator[Sum]:
    """The terms as the lemma will first see them, over common denominators, and near 0 and infinity."""
    for chart in charts(context):
        own = expander(chart.context)
        yield (terms := own.terms(with_equalities(context, formula).xreplace(chart.place)))
        yield over_common_denominators(own, terms)
        for order in (Fraction(-1), Fraction(1)):
            corner = Corner(chart.context, dict.fromkeys(chart.context.states, (order,)))
            expanded = corner.rewritten(sum_formula(terms))
            yield own.terms(expanded) if corner.conditions else {}


def facts_for_small(context: Context, theta: sp.Symbol, formulas: Iterable[sp.Expr]) -> list[Compare]:
    """Conditions on the coefficients and exponents of the formulas, each true for all small theta."""
    positive = context.assuming(compare(theta, ">", 0))
    candidates: set[sp.Expr] = set()
    for terms in (terms for formula in formulas for terms in _spellings(positive, formula)):
        candidates |= {part for coefficient in terms.values() for part, _ in factors(coefficient)[1]}
        powers = {pair for shape in terms for pair in shape}
        candidates |= {
            p - q for atom, p in powers for other, q in powers if atom == other and not q.has(theta)
        }
    facts = [compare(theta, ">", 0), compare(theta, "<", SMALL)]
    always = without_states(context)  # the facts become hypotheses, which hold outside the narrowing too
    for candidate in in_order(c for c in candidates if c.has(theta) and not c.has(Start)):
        if direction := _sign_near_zero(always, candidate, theta):
            signed = direction * candidate
            facts.append(compare(Inf(signed) if varies(signed) else signed, ">", 0))
    return facts

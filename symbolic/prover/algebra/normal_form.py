"""The normal form: a formula as a rational function of symbols and atoms.

It equals the formula wherever the context holds and the formula is defined. Every rewriting that needs a
sign, such as log(a*b) = log(a) + log(b), has that sign proved first.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import sympy as sp

from symbolic.conditions import Compare
from symbolic.context import Context
from symbolic.operators import Operator
from symbolic.prover.algebra.atoms import Atom, atom, meaning_of, power_atom
from symbolic.prover.algebra.ring import (
    Fraction,
    NotReal,
    Polynomial,
    Ring,
    quotient,
    to_rational,
    variables_of,
)
from symbolic.prover.algebra.scope import (
    apart_from,
    assumptions,
    below,
    height,
    is_rational_node,
    per_context,
    symbols_of,
)

if TYPE_CHECKING:
    from symbolic.prover.signs import Sign

LARGEST_ORDER = 24  # x^(1/25) is kept as a power with a numeric exponent, not as a root of a polynomial
LARGEST_MULTIPLE = 64


def proved_sign(context: Context, formula: sp.Expr) -> "Sign":
    from symbolic.prover.signs import sign  # proofs of signs use the normal forms of lower formulas

    return sign(context, formula)


@per_context
def pinned(context: Context) -> dict[sp.Symbol, Compare]:
    """The symbols that an assumption equates with a rational, each with that assumption."""
    equations = [c for c in assumptions(context) if isinstance(c, Compare) and c.relation == "="]
    return {c.left: c for c in reversed(equations) if c.left.is_Symbol and c.right.is_Rational}


@per_context
def normal(context: Context, formula: sp.Expr) -> sp.Expr:
    if not is_rational_node(formula):
        return _rewrite(context, formula)
    fixed = pinned(context)
    if not height(formula) and fixed.keys().isdisjoint(symbols_of(formula)):
        return formula
    if formula in fixed:
        return fixed[formula].right
    return formula.func(*(normal(context, part) for part in formula.args), evaluate=False)


def difference(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    """left - right, without SymPy's costly collection of terms."""
    return (
        left if right == 0 else sp.Add(left, sp.Mul(sp.S.NegativeOne, right, evaluate=False), evaluate=False)
    )


def normal_slack(context: Context, comparison: Compare) -> sp.Expr:
    left, right = normal(context, comparison.left), normal(context, comparison.right)
    return difference(right, left) if comparison.relation in ("<", "<=") else difference(left, right)


def in_ring(context: Context, formula: sp.Expr) -> tuple[Ring, Fraction]:
    form = normal(context, formula)
    ring = Ring([form])
    return ring, ring.fraction(form)


def ordinary(form: sp.Expr) -> sp.Expr:
    """A normal form in the user's symbols."""
    return form.func(*map(ordinary, form.args)) if form.args else meaning_of(form)


def _canonical(context: Context, formula: sp.Expr) -> sp.Expr:
    ring, (top, bottom) = in_ring(context, formula)
    return ring.formula(top) / ring.formula(bottom) if len(top) <= 12 else ring.factored(top, bottom)


def _rewrite(context: Context, node: sp.Expr) -> sp.Expr:
    if node is sp.pi:
        return atom("opaque", node)
    if node is sp.E:
        return power_atom(sp.E, sp.S.One, 1)
    if not node.args:
        raise NotReal(f"{node} is not an exact real number")
    scope = below(context, height(node))
    if scope is not context:
        form = normal(scope, node)
        if not (isinstance(form, Atom) and form.family == "opaque" and isinstance(node, sp.log | sp.Pow)):
            return form
        context = apart_from(context, node)
    if isinstance(node, Operator):
        from symbolic.prover.algebra.binders import normal_operator  # operands are normal forms in turn

        return normal_operator(context, node)
    if isinstance(node, sp.exp):
        return _exponential(context, normal(context, node.args[0]))
    if isinstance(node, sp.log):
        return _logarithm(context, node.args[0])
    if node.is_Pow:
        return _power(context, node.base, node.exp)
    if isinstance(node, sp.Abs):
        return _absolute(context, node.args[0])
    if isinstance(node, sp.Max | sp.Min):
        return _extreme(context, node)
    if isinstance(node, sp.sin | sp.cos):
        angle = _canonical(context, node.args[0])
        if angle != node.args[0] and not (wave := node.func(angle)).has(node):
            return (
                atom(node.func.__name__, wave, (angle,)) if wave.args == (angle,) else normal(context, wave)
            )
        return atom(node.func.__name__, node, node.args)
    return atom("opaque", node)


def _positive_factors(context: Context, formula: sp.Expr) -> tuple[list[tuple[sp.Expr, int]], sp.Expr]:
    """formula = product of positive factors, with powers, times a rest whose factors have no proved sign."""
    ring, (top, bottom) = in_ring(context, formula)
    number, factors = ring.factors(top, bottom)
    if number == 0:
        return [], number
    positive = [(sp.Integer(p), k) for p, k in sp.factorrat(abs(number), limit=1000).items() if p != 1]
    rest = sp.sign(number)
    for polynomial, power in factors:
        factor = ring.formula(polynomial)
        known = proved_sign(context, factor)
        if known.positive or known.negative:
            positive.append((factor if known.positive else -factor, power))
            rest *= 1 if known.positive else sp.S.NegativeOne**power
        else:
            rest *= factor**power
    return positive, rest


def _log_of_positive(context: Context, factor: sp.Expr) -> sp.Expr:
    inner = normal(context, factor)
    if isinstance(inner, Atom) and inner.family == "power":
        base, unit = inner.parts
        return normal(context, unit) / inner.order * (1 if base is sp.E else _log_of_positive(context, base))
    return atom("log", sp.log(factor), (factor,))


def _logarithm(context: Context, argument: sp.Expr) -> sp.Expr:
    positive, rest = _positive_factors(context, argument)
    if rest != 1:
        if not (proved_sign(context, rest).positive or proved_sign(context, argument).positive):
            return atom("opaque", sp.log(_canonical(context, argument), evaluate=False))
        positive.append((rest, 1))
    return sp.Add(*(power * _log_of_positive(context, factor) for factor, power in positive))


def _reduced(context: Context, exponent: sp.Expr) -> sp.Expr:
    """The exponent, after each rational equation among the assumptions is solved for its last symbol."""
    for equation in assumptions(context):
        if not (isinstance(equation, Compare) and equation.relation == "=" and height(equation.slack) == 0):
            continue
        ring, (top, _) = in_ring(context, equation.slack)
        last = max(variables_of(top), default=None)
        if last is not None and top.degrees()[last] == 1 and ring.variables[last] in symbols_of(exponent):
            slope = ring.formula(top.derivative(last))
            if not height(exponent) and proved_sign(context, slope).nonzero:
                exponent = exponent.xreplace(
                    {ring.variables[last]: -ring.formula(top.subs({last: 0})) / slope}
                )
    ring, (top, bottom) = in_ring(context, exponent)
    return ring.formula(top) / ring.formula(bottom)


def _power(context: Context, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    exponent = _reduced(context, exponent)
    if exponent.is_Integer and abs(exponent) <= 40:
        return normal(context, base) ** exponent
    positive, rest = _positive_factors(context, base)
    if rest != 1 and (proved_sign(context, rest).positive or proved_sign(context, base).positive):
        positive, rest = [*positive, (rest, 1)], sp.S.One
    logarithm = sp.Add(*(power * _log_of_positive(context, factor) for factor, power in positive))
    form = _exponential(context, normal(context, exponent) * logarithm)
    if rest == 1:
        return form
    if rest == 0 and proved_sign(context, exponent).positive:
        return rest
    if exponent.is_Rational and 1 < exponent.q <= LARGEST_ORDER and proved_sign(context, rest).nonnegative:
        root = rest ** sp.Rational(1, exponent.q)
        if root.is_Pow and root.base == rest:
            return form * power_atom(rest, sp.S.One, exponent.q) ** exponent.p
        if root.has(sp.Abs) and not rest.has(sp.Abs):  # SymPy took a square out, as an abs()
            return form * normal(context, root) ** exponent.p
    return form * atom("opaque", sp.Pow(rest, exponent, evaluate=False))


def _exponential(context: Context, exponent: sp.Expr) -> sp.Expr:
    """exp of a normal form: one power atom for each term, where exp(u*log(b)) is b^u."""
    ring = Ring([exponent])
    top, bottom = ring.fraction(exponent)
    logs = [i for i in ring.atoms(top, "log") if i not in variables_of(bottom)]
    factors: list[sp.Expr] = []
    for index in logs:
        slope = top.derivative(index)
        if not ring.atoms(slope, "log"):
            factors += _powers(context, ring, ring.variables[index].parts[0], quotient(slope, bottom))
            top = top.subs({index: 0})
    return sp.Mul(*factors, *_powers(context, ring, sp.E, quotient(top, bottom)))


def _powers(context: Context, ring: Ring, base: sp.Expr, exponent: Fraction) -> Iterable[sp.Expr]:
    whole, remainder = divmod(exponent.top, exponent.bottom)
    for numerator, divisor in ((whole, ring.one), (remainder, exponent.bottom)):
        for monomial, coefficient in numerator.terms():
            reduced = quotient(ring.flint.term(exp_vec=monomial), divisor)
            unit, multiple = _formula(ring, *reduced), to_rational(coefficient)
            if unit == 1 and base is not sp.E and abs(multiple) <= LARGEST_MULTIPLE:
                integer = multiple.p // multiple.q
                yield normal(context, base) ** integer
                multiple -= integer
            if unit == 1 and abs(multiple) > LARGEST_MULTIPLE**2 and base.is_Rational:
                raise NotReal("a power is too large to compute")
            if multiple.q > LARGEST_ORDER or abs(multiple.p) > LARGEST_MULTIPLE:
                yield power_atom(base, unit * abs(multiple), 1) ** sp.sign(multiple)
            elif multiple != 0:
                yield power_atom(base, unit, multiple.q) ** multiple.p


def _formula(ring: Ring, top: Polynomial, bottom: Polynomial) -> sp.Expr:
    return ring.formula(top) / ring.formula(bottom)


def _absolute(context: Context, argument: sp.Expr) -> sp.Expr:
    ring, (top, bottom) = in_ring(context, argument)
    number, factors = ring.factors(top, bottom)
    form = abs(number)
    for polynomial, power in factors:
        factor = ring.formula(polynomial)
        if power % 2 == 0 or proved_sign(context, factor).nonnegative:
            form *= normal(context, factor) ** power
        elif proved_sign(context, factor).nonpositive:
            form *= -(normal(context, factor) ** power)
        else:
            size = atom("abs", sp.Abs(factor, evaluate=False), (factor,))
            form *= size * normal(context, factor) ** (power - 1)
    return form


def _extreme(context: Context, node: sp.Expr) -> sp.Expr:
    """max or min, without the arguments that provably never win."""
    direction = 1 if isinstance(node, sp.Max) else -1
    choices = sorted({_canonical(context, choice) for choice in node.args}, key=sp.default_sort_key)
    for choice in list(choices):
        rivals = [rival for rival in choices if rival != choice]
        if any(proved_sign(context, direction * (rival - choice)).nonnegative for rival in rivals):
            choices = rivals
    if len(choices) == 1:
        return normal(context, choices[0])
    return atom("max" if direction > 0 else "min", node.func(*choices, evaluate=False), tuple(choices))

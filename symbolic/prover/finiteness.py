"""When sup[], inf[], int[] and limits are finite. Every answer True is proved; False means not known.

States and parameters are held fixed throughout. Coefficient functions are bounded; t and the mark are not.
"""

from dataclasses import replace

import sympy as sp

from symbolic.conditions import AllOf, Compare, Condition, comparisons, sides
from symbolic.context import Context
from symbolic.operators import (
    Average,
    Extremum,
    Inf,
    JumpIntegral,
    Lim,
    Limit,
    Operator,
    Sup,
    varies_with_mark,
)
from symbolic.prover.algebra.binders import bounded_formula, integrand_of
from symbolic.prover.algebra.normal_form import in_ring, normal, ordinary, proved_sign
from symbolic.prover.algebra.scope import (
    assumptions,
    at_all_times,
    below,
    height,
    per_context,
    restricted,
    symbols_of,
    varies,
)
from symbolic.prover.values.integrals import slope_in
from symbolic.prover.values.long_run import settles, waves_of
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, Mark, mark_of

ABOVE, BELOW = 1, -1
GENEROUS_BOUND = sp.Integer(10**9)
_CONTINUOUS = (sp.Add, sp.Mul, sp.Abs, sp.Max, sp.Min, sp.exp, sp.sin, sp.cos)


def _moves(formula: sp.Expr, over_time: bool) -> bool:
    return varies(formula) if over_time else varies_with_mark(formula)


def _is_polynomial_power(formula: sp.Expr) -> bool:
    return bool(formula.is_Pow and formula.exp.is_Integer and formula.exp > 0)


def _is_continuous(formula: sp.Expr, over_time: bool) -> bool:
    """Whether the formula is continuous in the values of the functions and the mark, whatever they are."""
    if not _moves(formula, over_time):
        return True
    if formula.is_Symbol:
        return bool(formula != TIME)
    if isinstance(formula, JumpIntegral):
        return _is_continuous(formula.operand, over_time) and not formula.operand.has(MARK)
    smooth = isinstance(formula, _CONTINUOUS) or _is_polynomial_power(formula)
    return smooth and all(_is_continuous(part, over_time) for part in formula.args)


def closure(context: Context, over_time: bool = True) -> Context:
    """What still holds at limits of the values of the coefficient functions: a > 0 becomes a >= 0."""
    return _closure(at_all_times(context), over_time)


@per_context
def _closure(context: Context, over_time: bool) -> Context:
    def survives(condition: Condition) -> bool:
        moving = [part for part in comparisons(condition) if _moves(part.slack, over_time)]
        names = {name for part in moving for name in symbols_of(part.slack) if _moves(name, over_time)}
        alone = len(names) == 1 or not any(name == MARK or isinstance(name, Mark) for name in names)
        return alone and all(p.relation != "!=" and _is_continuous(p.slack, over_time) for p in moving)

    def weakened(condition: Condition) -> Condition:
        if not isinstance(condition, Compare):
            return type(condition)(tuple(map(weakened, condition.parts)))
        if condition.strict and _moves(condition.slack, over_time):
            return replace(condition, relation="<=" if condition.relation == "<" else ">=")
        return condition

    kept = restricted(context, survives)
    hypotheses, lemmas = (tuple(map(weakened, group)) for group in (kept.hypotheses, kept.lemmas))
    closed = replace(kept, hypotheses=hypotheses, lemmas=lemmas)
    return context if closed == context else closed


def is_compact(context: Context, formula: sp.Expr, over_time: bool = True) -> bool:
    """Whether the formula is a continuous function of bounded quantities, so that its bounds are attained
    in the closure."""
    if not _moves(formula, over_time):
        return True
    if formula.is_Symbol:
        return formula != TIME and _within(context, formula, over_time)
    if formula in waves_of(formula) and not _varying_names(
        formula
    ):  # not sin(1/(1 + t)), which stays above 0
        return True
    if isinstance(formula, JumpIntegral):
        return is_compact(context, integrand_of(context, formula), over_time)
    if isinstance(formula, sp.log) or (formula.is_Pow and not _is_polynomial_power(formula)):
        base = formula.args[0]
        known = proved_sign(closure(context, over_time), base)
        if formula.is_Pow and formula.exp.is_Integer:
            defined = known.nonzero
        else:
            root = formula.is_Pow and formula.exp.is_Rational and formula.exp > 0
            defined = known.nonnegative if root else known.positive
        return defined and all(is_compact(context, part, over_time) for part in formula.args)
    smooth = isinstance(formula, _CONTINUOUS) or _is_polynomial_power(formula)
    return smooth and all(is_compact(context, part, over_time) for part in formula.args)


def _varying_names(formula: sp.Expr) -> set[sp.Symbol]:
    return {name for name in symbols_of(formula) if name != TIME and varies(name)}


def _within(context: Context, formula: sp.Expr, over_time: bool) -> bool:
    return _bounded(context, formula, ABOVE, over_time) and _bounded(context, formula, BELOW, over_time)


def is_bounded(context: Context, formula: sp.Expr) -> bool:
    """|formula| is at most a constant, over all times and marks."""
    return _within(at_all_times(context), formula, True)


def is_bounded_away(context: Context, formula: sp.Expr) -> bool:
    """|formula| is at least a positive constant, over all times and marks."""
    return _away(at_all_times(context), formula, True)


@per_context
def _bounded(context: Context, formula: sp.Expr, side: int, over_time: bool) -> bool:
    if not _moves(formula, over_time) or _by_structure(context, formula, side, over_time):
        return True
    limits = [GENEROUS_BOUND]
    for part in comparisons(AllOf(assumptions(context))):
        if symbols_of(formula) & symbols_of(part.slack) and _moves(part.slack, over_time):
            limits += [abs(end) + 1 for end in sides(part) if not (varies(end) or end.is_Rational)]
    return _is_declared(context, (Sup if side == ABOVE else Inf)(formula)) or any(
        proved_sign(context, limit - side * formula).nonnegative for limit in limits
    )


def _by_structure(context: Context, formula: sp.Expr, side: int, over_time: bool) -> bool:
    def bounded(part: sp.Expr, direction: int = side) -> bool:
        return _bounded(context, part, direction, over_time)

    def within(part: sp.Expr) -> bool:
        return bounded(part, ABOVE) and bounded(part, BELOW)

    if isinstance(formula, Mark):
        law = dict(context.laws).get(formula.measure)
        return law is not None and law.mark in ("constant", "uniform")
    if formula.is_Symbol:
        return isinstance(formula, FunctionOfTime | FunctionOfMark) and formula != MARK
    if isinstance(formula, sp.sin | sp.cos):
        return True
    if isinstance(formula, sp.exp):
        return side == BELOW or bounded(formula.args[0])
    if isinstance(formula, sp.log):
        return bounded(formula.args[0]) if side == ABOVE else _away(context, formula.args[0], over_time)
    if isinstance(formula, JumpIntegral):
        closed_form = ordinary(normal(context, formula))
        resolved = not closed_form.has(JumpIntegral) and bounded(closed_form)
        return resolved or bounded(integrand_of(context, formula))
    if isinstance(formula, Average):
        return bounded(formula.operand)
    if isinstance(formula, sp.Add | sp.Max | sp.Min):
        return all(map(bounded, formula.args))
    if formula.is_Pow:
        base, exponent = formula.args
        known = proved_sign(context, exponent)
        small = known.nonpositive or within(base)
        return within(exponent) and small and (known.nonnegative or _away(context, base, over_time))
    if formula.is_Mul:
        moving = sp.Mul(*(factor for factor in formula.args if _moves(factor, over_time)))
        if all(map(within, formula.args)):
            return True
        known = proved_sign(context, formula / moving)
        one_sided = moving != formula and (known.nonnegative or known.nonpositive)
        return one_sided and bounded(moving, side if known.nonnegative else -side)
    return isinstance(formula, sp.Abs) and within(formula.args[0])


@per_context
def _away(context: Context, formula: sp.Expr, over_time: bool) -> bool:
    def away(part: sp.Expr) -> bool:
        return _away(context, part, over_time)

    if not _moves(formula, over_time):
        return proved_sign(context, formula).nonzero
    if (formula.is_Mul or isinstance(formula, sp.Abs)) and all(map(away, formula.args)):
        return True
    if isinstance(formula, sp.exp):
        return _bounded(context, formula.args[0], BELOW, over_time)
    if formula.is_Pow and _within(context, formula.exp, over_time):
        known = proved_sign(context, formula.exp)
        large = known.nonpositive or away(formula.base)
        if large and (known.nonnegative or _within(context, formula.base, over_time)):
            return True
    if is_compact(context, formula, over_time) and proved_sign(closure(context, over_time), formula).nonzero:
        return True
    floors = [1 / GENEROUS_BOUND, *(term for term in sp.Add.make_args(formula) if term != formula)]
    for part in comparisons(AllOf(assumptions(context))):
        if symbols_of(formula) & symbols_of(part.slack):
            floors += [end for end in sides(part) if not varies(end) and end != 0]
            floors += [formula - part.slack] if not _moves(formula - part.slack, over_time) else []
    return any(
        proved_sign(context, floor).positive
        and proved_sign(context, formula - floor).nonnegative
        and away(floor)
        for floor in floors
        if floor in sp.Add.make_args(formula) or not _moves(floor, over_time)
    )


def _is_declared(context: Context, node: Extremum) -> bool:
    """Whether a hypothesis such as inf[1 + z] > 0 says outright that the node is finite."""
    for part in assumptions(context):
        if not isinstance(part, Compare) or part.relation == "!=":
            continue
        for low in [part.mirrored()] * (part.relation[0] != "<") + [part] * (part.relation[0] != ">"):
            end, other = (low.left, low.right) if isinstance(node, Sup) else (low.right, low.left)
            if other.is_infinite and not part.strict:
                continue
            if end.func is node.func and not other.has(Operator) and not varies(end.operand - node.operand):
                return True
    return False


def _is_tempered(context: Context, formula: sp.Expr, mark: sp.Symbol, exponential: bool) -> bool:
    """|formula| grows at most like a power of the mark, or, if allowed, like exp(c*|mark|)."""

    def tempered(part: sp.Expr) -> bool:
        return _is_tempered(context, part, mark, exponential)

    def has_tempered_inverse(part: sp.Expr) -> bool:
        if part.is_Mul:
            return all(map(has_tempered_inverse, part.args))
        return _away(context, part, False) or (isinstance(part, sp.exp) and tempered(1 / part))

    if formula == mark or _within(context, formula, False):
        return True
    if isinstance(formula, sp.exp):
        return exponential and slope_in(formula.args[0], mark) is not None
    if isinstance(formula, sp.log):
        return tempered(formula.args[0]) and has_tempered_inverse(formula.args[0])
    if formula.is_Pow and not varies_with_mark(formula.exp):
        base, exponent = formula.args
        return tempered(base) and (proved_sign(context, exponent).nonnegative or has_tempered_inverse(base))
    return isinstance(formula, sp.Add | sp.Mul | sp.Abs | sp.Max | sp.Min) and all(
        map(tempered, formula.args)
    )


def _is_dominated(context: Context, node: JumpIntegral) -> bool:
    """Whether each piece of the integrand is at most a multiple of 1 + g, with int[g] < infinity assumed."""
    stated = [
        c if c.relation == "<" else c.mirrored()
        for c in assumptions(context)
        if isinstance(c, Compare) and c.strict
    ]
    finite = [c.left for c in stated if c.right is sp.oo and isinstance(c.left, JumpIntegral)]
    majorants = [
        g.operand for g in finite if g.measure == node.measure and proved_sign(context, g.operand).nonnegative
    ]
    if not majorants:
        return False
    ceiling = GENEROUS_BOUND * (1 + sp.Add(*majorants))
    return all(
        _within(context, piece.operand, False)
        or all(proved_sign(context, ceiling + side * piece.operand).nonnegative for side in (ABOVE, BELOW))
        for piece in ordinary(normal(context, node)).atoms(JumpIntegral)
    )


@per_context
def is_integrable(context: Context, formula: sp.Expr, measure: str) -> bool:
    """Whether int[formula, measure] converges absolutely, at each time and state."""
    node, law = JumpIntegral(formula, sp.Symbol(measure)), dict(context.laws).get(measure)
    context = at_all_times(context)
    integrand = integrand_of(context, node)
    if _within(context, integrand, False):
        return True
    ring, fraction = in_ring(context, integrand)
    reduced = ring.factored(*fraction)
    if law is None or law.mark in ("constant", "uniform"):
        return _within(context, reduced, False) or _is_dominated(context, node)
    if any(
        _is_tempered(context, form, mark_of(measure), law.mark == "normal") for form in (integrand, reduced)
    ):
        return True
    return not ordinary(normal(context, node)).has(
        JumpIntegral
    )  # closed forms exist only where they converge


@per_context
def is_finite(context: Context, node: Operator) -> bool:
    """Whether a sup[], inf[], int[] or state-free limit is a real number, given that those inside it are."""
    if isinstance(node, JumpIntegral):
        return is_integrable(context, node.operand, node.measure)
    if isinstance(node, Extremum) and _is_declared(context, node):
        return True
    lower, operand = at_all_times(below(context, height(node))), bounded_formula(node)
    if isinstance(node, Extremum):
        side = ABOVE if isinstance(node, Sup) else BELOW
        forms = (operand, ordinary(normal(lower, operand)))
        return any(_bounded(lower, form, side, True) for form in forms)
    if not isinstance(node, Limit) or symbols_of(node) & set(context.states) or varies_with_mark(operand):
        return False
    return settles(lower, node) or (not isinstance(node, Lim) and _within(lower, operand, True))

"""Facts about a goal's integrals and bounds, each from a goal about the formula inside."""

from collections.abc import Iterator
from itertools import combinations, islice, permutations, product

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.context import Context
from symbolic.operators import Extremum, Inf, JumpIntegral, Limit, Operator, Sup, outside, varies_with_mark
from symbolic.proof import Proof
from symbolic.prover.algebra.binders import bounded_formula, integrand_of
from symbolic.prover.algebra.ring import common_factor, quotient, variables_of
from symbolic.prover.algebra.scope import at_all_times, in_order, symbols_of, varies
from symbolic.prover.sampling import plausible
from symbolic.prover.search.facts import SIGNS, bounded_by, integrated, quote
from symbolic.prover.search.shape import Shape, shape_of
from symbolic.symbols import MARK, TIME, Mark, mark_of

Terms = tuple[tuple[sp.Expr, sp.Expr], ...]  # (weight, integrand)


def operator_facts(context: Context, goal: Compare, depth: int) -> list[Proof]:
    if not (goal.left.has(Operator) or goal.right.has(Operator)) and goal.relation == "=":
        return []
    shape = shape_of(context, goal)
    return [proof for proof in (*_integrals(shape, depth), *_bounds(shape, depth)) if proof]


def _typed_integrals(context: Context, goal: Compare) -> dict[str, Terms]:
    """For each measure, the integrands as they were typed, with their weights in the slack."""
    slack = goal.slack
    nodes = dict.fromkeys(n for n in outside(slack, (Extremum, Limit)) if isinstance(n, JumpIntegral))
    names = {node: sp.Dummy(real=True) for node in nodes}
    found: dict[str, Terms] = {}
    for node, name in names.items():
        weight = _weight(slack.xreplace(names), name)
        if (
            weight is not None
            and weight != 0
            and not weight.has(*names.values())
            and not varies_with_mark(weight)
        ):
            found[node.measure] = (*found.get(node.measure, ()), (weight, integrand_of(context, node)))
    return found


def _weight(formula: sp.Expr, name: sp.Symbol) -> sp.Expr | None:
    """The coefficient of a symbol that occurs linearly."""
    if formula == name or name not in symbols_of(formula):
        return sp.S.One if formula == name else sp.S.Zero
    weights: list[sp.Expr | None] = (
        [_weight(part, name) for part in formula.args] if formula.is_Add or formula.is_Mul else [None]
    )
    if None in weights or (formula.is_Mul and len(weights) - weights.count(0) > 1):
        return None
    if formula.is_Add:
        return sp.Add(*weights)
    return sp.Mul(
        *(part if weight == 0 else weight for part, weight in zip(formula.args, weights, strict=True))
    )


def signed_integrals(context: Context, goal: Compare, depth: int) -> list[Proof]:
    """For each measure, that all the goal's integrals together are not negative, where that is provable."""
    typed = _typed_integrals(context, goal) if goal.relation not in ("=", "!=") else {}
    found = (
        integrated(context, terms, measure, depth) for measure, terms in typed.items() if _is_flat(terms)
    )
    return [proof for proof in found if proof]


def _is_flat(terms: Terms) -> bool:
    return not any(integrand.has(JumpIntegral) for _, integrand in terms)


def _combinations(shape: Shape, measure: str, typed: Terms) -> Iterator[Terms]:
    """Sums of integrals whose sign would help, the most inclusive first."""
    context, ring, top, one = shape.context, shape.ring, shape.top, sp.S.One
    law, mark = dict(context.laws).get(measure), mark_of(measure)
    whole = sp.Add(*(weight * integrand for weight, integrand in typed))
    if law and whole.has(mark) and not whole.has(Operator, sp.Abs, sp.Max, sp.Min):  # Jensen's inequality
        means = {"uniform": sum(law.arguments) / 2, "exponential": law.arguments[0] ** -1}
        mean = means.get(law.mark, law.arguments[0])
        level, slope = whole.xreplace({mark: mean}), whole.diff(mark).xreplace({mark: mean})
        yield (*typed, (-level, one), (-slope, mark - mean))
    integrands = {
        i: integrand_of(context, ring.meaning(i))
        for i in ring.atoms(top, "integral")
        if ring.meaning(i).measure == measure
    }
    slopes = {i: slope for i in integrands if variables_of(slope := top.derivative(i)).isdisjoint(integrands)}
    sizes = range(len(slopes), 1, -1) if len(slopes) <= 5 else (len(slopes), len(slopes) - 1, 2)
    for chosen in islice((chosen for size in sizes for chosen in combinations(slopes, size)), 40):
        common = common_factor([slopes[i] for i in chosen])
        weights = [ring.factored(slopes[i] / common) for i in chosen]
        if not any(map(varies_with_mark, weights)):
            for side in (1, -1):
                yield tuple((side * weight, integrands[i]) for weight, i in zip(weights, chosen, strict=True))
    yield from (((side * one, integrand),) for _, integrand in typed for side in (1, -1))
    for variable in (*ring.variables, *shape.assumed):  # against the mass, by a bound that is in play
        if getattr(variable, "family", "") == "bound" and variable.meaning.operand in integrands.values():
            yield from (
                ((side * one, variable.meaning.operand), (-side * variable.meaning, one)) for side in (1, -1)
            )


def _integrals(shape: Shape, depth: int) -> Iterator[Proof | None]:
    context, typed = shape.context, _typed_integrals(shape.context, shape.goal)
    for index in shape.ring.atoms(shape.top, "integral"):
        if shape.top.degrees()[index] > 1 and (node := shape.ring.meaning(index)).operand != 1:
            yield from quote(context, SIGNS, "cauchy_schwarz", integrand_of(context, node), node.measure)
    for measure, terms in typed.items():
        if shape.goal.relation == "=":  # the normal form may split equal integrands in different ways
            candidates = islice(dict.fromkeys([terms, *_combinations(shape, measure, terms)]), 3)
            yield from (integrated(context, c, measure, depth, "=") for c in candidates if _is_flat(c))
            continue
        likely = (
            candidate
            for candidate in dict.fromkeys([terms, *_combinations(shape, measure, terms)])
            if _is_flat(candidate)
            and plausible(at_all_times(context), compare(sp.Add(*(w * f for w, f in candidate)), ">=", 0))
        )
        yield from (
            integrated(context, candidate, measure, depth) for candidate in islice(likely, 2 + 2 * depth)
        )


def _bounds(shape: Shape, depth: int) -> Iterator[Proof | None]:
    context, ring, top = shape.context, shape.ring, shape.top
    own = [ring.meaning(i) for i in ring.atoms(top, "bound")]
    for index in ring.atoms(top, "bound"):
        yield from _solved_for(shape, index, depth)
    others = [variable.meaning for variable in shape.assumed if variable.family == "bound"]
    for node in own:
        if isinstance(node, Extremum) and not node.operand.is_Symbol:
            yield from _at_corners(context, node)
    for node, other in islice(permutations(dict.fromkeys([*own, *others]), 2), 30):
        alike = isinstance(node, Extremum) == isinstance(other, Extremum) and (node in own or other in own)
        for rival in (bounded_formula(other), -bounded_formula(other)) if alike else ():
            yield from _compared(context, node, rival, depth - 1)


def _solved_for(shape: Shape, index: int, depth: int) -> Iterator[Proof | None]:
    """If the goal says that one bound is at most, or at least, a constant, prove that of its formula."""
    ring, node = shape.ring, shape.ring.meaning(index)
    slope = shape.top.derivative(index)
    if index in variables_of(slope) or len(shape.top) > 60:
        return
    limit = ring.factored(*quotient(-shape.top.subs({index: 0}), slope))
    extremes = [node] if isinstance(node, Extremum) else [kind(bounded_formula(node)) for kind in (Sup, Inf)]
    for extremum in extremes if not varies(limit) else ():
        for strict in (True, False)[not shape.goal.strict :]:
            if proof := bounded_by(shape.context, extremum, limit, strict, depth):
                yield proof
                break


def _at_corners(context: Context, node: Extremum) -> Iterator[Proof | None]:
    """A monotone formula is bounded by its value where each function is at its supremum or its infimum."""
    functions = sorted((n for n in symbols_of(node.operand) if varies(n)), key=in_order)
    if len(functions) > 4 or node.operand.has(Operator, TIME, MARK, Mark):
        return
    for kinds in product((Sup, Inf), repeat=len(functions)):
        corner = node.operand.xreplace(
            {name: kind(name) for name, kind in zip(functions, kinds, strict=True)}
        )
        if proof := bounded_by(context, node, corner, False, SIGNS):
            yield proof
            return


def _compared(context: Context, node: Operator, rival: sp.Expr, depth: int) -> Iterator[Proof]:
    """A bound of f against the same bound of g, if f - g has a sign or is a part of f."""
    formula = bounded_formula(node)
    if not varies(formula - rival):
        return
    signed = bounded_by(context, Sup(formula - rival), sp.S.Zero, False, depth)
    yield from [signed] if signed else ()
    if signed or len(sp.Add.make_args(formula - rival)) < len(sp.Add.make_args(formula)):
        yield from quote(context, SIGNS, "bound_of_sum", node, rival)

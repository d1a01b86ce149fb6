"""Facts about a goal's integrals and bounds, each from a goal about the formula inside."""

from collections.abc import Iterator
from itertools import combinations, islice, permutations, product

import sympy as sp

from symbolic.conditions import Compare, compare
from symbolic.context import Context
from symbolic.operators import Extremum, Inf, JumpIntegral, Limit, Operator, Sup, outside
from symbolic.proof import Proof
from symbolic.prover.algebra.binders import bounded_formula, integrand_of, with_formula
from symbolic.prover.algebra.ring import Polynomial, common_factor, quotient, variables_of
from symbolic.prover.algebra.scope import at_all_times, in_order, symbols_of, varies
from symbolic.prover.sampling import plausible
from symbolic.prover.search.facts import SIGNS, bounded_by, integrated, quote
from symbolic.prover.search.instances import Shape
from symbolic.symbols import MARK, TIME, Mark, mark_of


def operator_facts(context: Context, goal: Compare, depth: int) -> list[Proof]:
    if not (goal.left.has(Operator) or goal.right.has(Operator)) and goal.relation == "=":
        return []
    shape = Shape(context, goal)
    return [proof for proof in (*_integrals(shape, depth), *_bounds(shape, depth)) if proof]


def _typed_integrands(shape: Shape) -> dict[str, list[sp.Expr]]:
    """For each measure, the integrands as they were typed, times their coefficients in the slack."""
    slack = shape.goal.slack
    nodes = dict.fromkeys(n for n in outside(slack, (Extremum, Limit)) if isinstance(n, JumpIntegral))
    names = {node: sp.Dummy(real=True) for node in nodes}
    named, found = slack.xreplace(names), dict[str, list[sp.Expr]]()
    linear = not any(node.has(*names.values()) for node in named.atoms(sp.Function))
    for node, name in names.items() if linear else ():
        weight = named.diff(name)
        if weight != 0 and not weight.has(*names.values()) and not weight.has(MARK, Mark):
            found.setdefault(node.measure, []).append(weight * integrand_of(shape.context, node))
    return found


def _combinations(shape: Shape, measure: str, typed: list[sp.Expr]) -> Iterator[sp.Expr]:
    """Integrands whose sign would help, the most inclusive first."""
    yield sp.Add(*typed)
    law, mark = dict(shape.context.laws).get(measure), mark_of(measure)
    if law and not sp.Add(*typed).has(
        Operator, sp.Abs, sp.Max, sp.Min
    ):  # Jensen: against the tangent at the mean
        means = {"uniform": sum(law.arguments) / 2, "exponential": law.arguments[0] ** -1}
        mean = {mark: means.get(law.mark, law.arguments[0])}
        yield sp.Add(
            *(f - f.xreplace(mean) - f.diff(mark).xreplace(mean) * (mark - mean[mark]) for f in typed)
        )
    ring, top = shape.ring, shape.top
    indices = [i for i in ring.atoms(top, "integral") if ring.meaning(i).measure == measure]
    slopes = {i: slope for i in indices if variables_of(slope := top.derivative(i)).isdisjoint(indices)}
    sizes = range(len(slopes), 0, -1) if len(slopes) <= 5 else (len(slopes), len(slopes) - 1, 2)
    for chosen in islice((chosen for size in sizes for chosen in combinations(slopes, size)), 40):
        common: Polynomial = common_factor([slopes[i] for i in chosen])
        terms = [
            ring.factored(slopes[i] / common) * integrand_of(shape.context, ring.meaning(i)) for i in chosen
        ]
        yield from (side * sp.Add(*terms) for side in (1, -1) if len(chosen) > 1)
    yield from (side * term for term in typed for side in (1, -1))
    for i in indices:  # against the mass, by a bound that is in play
        integrand = integrand_of(shape.context, ring.meaning(i))
        for bound in (
            v.meaning for v in (*ring.variables, *shape.assumed) if getattr(v, "family", "") == "bound"
        ):
            yield from (side * (integrand - bound) for side in (1, -1) if bound.operand == integrand)


def _integrals(shape: Shape, depth: int) -> Iterator[Proof | None]:
    typed = _typed_integrands(shape)
    inner = at_all_times(shape.context)
    for measure, terms in typed.items():
        candidates = (
            f
            for f in dict.fromkeys(_combinations(shape, measure, terms))
            if not f.has(JumpIntegral) or depth > 1
        )
        likely = (f for f in candidates if f != 0 and plausible(inner, compare(f, ">=", 0)))
        for rank, integrand in enumerate(islice(likely, 2 + 2 * depth)):
            proof = integrated(shape.context, integrand, measure, depth - integrand.has(JumpIntegral))
            yield proof
            if proof and rank == 0:
                break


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
        formula, rival = bounded_formula(node), bounded_formula(other)
        for side in (1, -1) if node in own or other in own else ():
            if with_formula(node, rival, dual=side < 0) == other and formula != side * rival:
                yield from _compared(context, node, side * rival, depth - 1)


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
    """A bound of f is at most the same bound of g, plus sup[f - g]."""
    gap = Sup(bounded_formula(node) - rival)
    if negative := bounded_by(context, gap, sp.S.Zero, False, depth):
        yield negative
    if negative or isinstance(node, Limit):
        yield from quote(context, SIGNS, "bound_shift", node, rival)

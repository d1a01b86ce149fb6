"""Proofs that formulas are defined, twice differentiable, or locally Lipschitz on the whole domain."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.conditions import Condition, Requirement, compare, mapped, sides
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence
from symbolic.operators import (
    Average,
    Expectation,
    Extremum,
    Inf,
    JumpIntegral,
    Lim,
    Limit,
    Operator,
    Probability,
    outside,
    varies_with_mark,
)
from symbolic.proof import Proof, by_certificate
from symbolic.prover.algebra.binders import integrand_of
from symbolic.prover.algebra.ring import NotReal
from symbolic.prover.algebra.scope import (
    at_all_times,
    condition_varies,
    height,
    per_context,
    rebound,
    symbols_of,
)
from symbolic.prover.explicit import prove
from symbolic.prover.finiteness import closure, is_bounded_away, is_compact, is_finite
from symbolic.prover.regularity import LATE, Need, binds, domain_needs, regularity_needs
from symbolic.symbols import MARK, TIME, FunctionOfTime, mark_of


@dataclass(frozen=True)
class Undefined:
    reason: Sentence  # a clause that names the missing condition
    condition: Condition | None = None


@dataclass(frozen=True)
class _Inspection:
    """The certificate: a proof of each need that a walk over the formulas found, and finite operators."""

    kind: str
    context: Context
    needs: tuple[Need, ...]
    operators: tuple[Operator, ...]
    premises: tuple[Proof, ...]
    statement: None = None

    def holds(self) -> bool:
        pairs = zip(self.needs, self.premises, strict=True)
        return all(proof.shows(need.context, need.condition) for need, proof in pairs) and all(
            is_finite(self.context, node) for node in self.operators
        )


def _conclude(
    kind: str, context: Context, needs: Iterable[Need], operators: Iterable[Operator], explanation: Sentence
) -> Proof | Undefined:
    proved: dict[tuple[int, Condition], tuple[Need, Proof]] = {}
    for need in needs:
        proof = prove(need.context, need.condition, Effort.QUICK) or prove(need.context, need.condition)
        if proof is None:
            return Undefined(
                (*need.source, " needs ", need.condition, ", which was not shown"), need.condition
            )
        proved.setdefault((id(need.context), need.condition), (need, proof))
    nodes = tuple(sorted(set(operators), key=lambda node: (height(node), sp.default_sort_key(node))))
    try:
        infinite = next((node for node in nodes if not is_finite(context, node)), None)
    except NotReal as error:
        return Undefined((str(error),))
    if infinite is not None:
        return _may_be_infinite(context, infinite)
    found = _Inspection(
        kind, context, tuple(n for n, _ in proved.values()), nodes, tuple(p for _, p in proved.values())
    )
    return by_certificate(found, explanation) or Undefined(("a side condition was not shown",))


def _may_be_infinite(context: Context, node: Operator) -> Undefined:
    for part in sp.postorder_traversal(node.operand):
        divisor = part.is_Pow and not part.exp.is_positive
        if (divisor or isinstance(part, sp.log)) and not part.args[0].has(TIME):
            for factor in sp.Mul.make_args(part.args[0]):
                if not (is_bounded_away(context, factor) or symbols_of(factor) & set(context.states)):
                    condition = compare(Inf(factor), ">", 0)
                    return Undefined((node, " may be infinite without ", condition), condition)
    if isinstance(node, Lim):
        return Undefined((node, " may not exist"))
    unbounded_mark = node.has(MARK) and not context.laws
    return Undefined((node, " may be infinite", " without bounds on the mark z" if unbounded_mark else ""))


def _operators(context: Context, formulas: Iterable[sp.Expr]) -> Iterator[Operator]:
    """The operators that stand for constants. A limit of a path may be infinite, and that is its value."""
    for formula in formulas:
        for node in formula.atoms(Extremum, JumpIntegral, Limit):
            random = symbols_of(node) & set(context.states) or node.has(Expectation, Probability)
            if not (isinstance(node, Limit) and random):
                yield node


def _under_each_law(context: Context, condition: Condition) -> list[Condition]:
    if not context.laws or not any(side.has(MARK) for side in sides(condition)):
        return [condition]

    def confined(measure: str) -> Condition:
        return mapped(condition, lambda side: rebound(side, {MARK: mark_of(measure)}, JumpIntegral, Extremum))

    return [confined(measure) for measure, _ in context.laws]


def _required(context: Context, requirement: Requirement) -> Iterator[Need]:
    if any(binds(requirement)):  # what holds at the point in hand says nothing of other times and marks
        context = at_all_times(context)
    for condition in _under_each_law(context, requirement.condition):
        where = context
        if requirement.eventually and condition_varies(condition):
            late = [
                replace(context, narrowing=(*context.narrowing, compare(TIME, ">=", start))) for start in LATE
            ]
            where = next((c for c in (context, *late) if prove(c, condition, Effort.QUICK)), late[-1])
        yield Need(where, condition, (requirement.source,))


def _is_complex(formula: sp.Expr) -> bool:
    return bool(formula.has(sp.nan, sp.zoo, sp.I))


def prove_defined(
    context: Context, requirements: Iterable[Requirement], formulas: Iterable[sp.Expr] = ()
) -> Proof | Undefined:
    """That the requirements hold, and that every sup[], inf[] and int[] in the formulas is finite."""
    return _defined(context, tuple(requirements), tuple(formulas))


@per_context
def _defined(
    context: Context, requirements: tuple[Requirement, ...], formulas: tuple[sp.Expr, ...]
) -> Proof | Undefined:
    needs = [need for requirement in requirements for need in _required(context, requirement)]
    formulas += tuple(side for r in requirements if not r.eventually for side in sides(r.condition))
    if at_all_times(context) != context:  # what holds now says nothing of the other times and marks
        nodes = {node for formula in formulas for node in formula.atoms(Extremum, JumpIntegral)}
        needs += [
            need for node in sorted(nodes, key=sp.default_sort_key) for need in domain_needs(context, node)
        ]
    explanation = ("No divisor vanishes, and every logarithm, power, bound and integral is a real number.",)
    found = _conclude("definedness", context, needs, _operators(context, formulas), explanation)
    if isinstance(found, Proof) and any(map(_is_complex, formulas)):
        return Undefined(("a formula divides by zero or is not a real number",))
    return found


def _blocked(formula: sp.Expr, variables: set[sp.Symbol], operators: tuple[type, ...]) -> sp.Expr | None:
    nodes = (n for n in formula.atoms(*operators) if symbols_of(n) & variables)
    return min(nodes, key=sp.default_sort_key, default=None)


@per_context
def prove_smooth(context: Context, function: sp.Expr) -> Proof | Undefined:
    """That the function is twice continuously differentiable in the states, and once in t."""
    states, nodes = set(context.states), list(outside(function, (Extremum, Limit)))
    rough = next((n for n in nodes if isinstance(n, FunctionOfTime | Average) or _is_complex(n)), None)
    rough = rough or _blocked(function, states, (Operator,))
    rough = rough or next((n for n in nodes if isinstance(n, JumpIntegral) and n.has(TIME)), None)
    if rough is not None:
        return Undefined(
            ("Ito's formula needs a smooth function, and ", rough, " is not known to have a derivative")
        )
    if varies_with_mark(function):
        return Undefined(
            ("Ito's formula needs a function of t and the states, and ", function, " depends on the mark")
        )
    needs = [
        *regularity_needs(context, function, states, 2, "to be twice differentiable, "),
        *regularity_needs(context, function, {TIME}, 1, "to be differentiable in t, "),
    ]
    explanation = (function, " is built from functions that are smooth wherever the states can be.")
    return _conclude("smoothness", context, needs, _operators(context, [function]), explanation)


@per_context
def prove_lipschitz(context: Context, formula: sp.Expr) -> Proof | Undefined:
    """That the formula is Lipschitz on compact sets of states, uniformly in the mark and on bounded times.

    Continuous coefficients stay in a compact set there. The values that depend on the mark do so only with
    their limits, so those parts are examined in the closure, or have a state-free, integrable factor.
    """
    states = set(context.states)
    blocked = _blocked(formula, states, (Extremum, Limit, Average, Expectation, Probability))
    if blocked is not None or _is_complex(formula):
        return Undefined((blocked or formula, " is not known to be Lipschitz in the states"))
    task = "to be locally Lipschitz, "
    integrands = [
        integrand_of(context, node) for node in sorted(formula.atoms(JumpIntegral), key=sp.default_sort_key)
    ]
    needs: list[Need] = []
    for part in (formula, *integrands):
        for reading in _under_each_law(context, compare(part, "=", 0)):
            needs += regularity_needs(context, sides(reading)[0], states, 0, task)
            for node in _mixing(sides(reading)[0], states):
                if not is_compact(context, node, over_time=False):
                    return Undefined((node, " is not known to be Lipschitz uniformly in the mark"))
                needs += regularity_needs(closure(context, over_time=False), node, states, 0, task)
    explanation = (formula, " is built from functions that are locally Lipschitz wherever the states can be.")
    return _conclude("lipschitz", context, needs, _operators(context, [formula]), explanation)


def _mixing(formula: sp.Expr, states: set[sp.Symbol]) -> Iterator[sp.Expr]:
    """The parts in which states and the mark meet other than by sums and products."""
    if varies_with_mark(formula) and symbols_of(formula) & states:
        if formula.is_Add or formula.is_Mul:
            for part in formula.args:
                yield from _mixing(part, states)
        else:
            yield formula


@per_context
def prove_well_formed(context: Context, formula: sp.Expr) -> Proof | Undefined:
    """That a formula which nobody typed is defined. Its needs are read from its tree."""
    if _is_complex(formula):
        return Undefined(("a formula divides by zero or is not a real number",))
    needs = list(domain_needs(context, formula))
    explanation = ("No divisor vanishes, and every logarithm, power, bound and integral is a real number.",)
    return _conclude("definedness", context, needs, _operators(context, [formula]), explanation)

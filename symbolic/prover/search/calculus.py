"""Two last resorts for goals with logarithms, exponentials, powers or waves: derivatives, and tangents."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import sympy as sp

from symbolic.conditions import Compare, compare, negated, sides
from symbolic.context import Context, Effort
from symbolic.operators import Operator, outside
from symbolic.proof import Proof, by_certificate, by_solver
from symbolic.prover.algebra.atoms import Atom, variable_order
from symbolic.prover.algebra.normal_form import in_ring, proved_sign
from symbolic.prover.algebra.ring import NotReal, powers_of, variables_of
from symbolic.prover.algebra.scope import assumptions, in_order, names_in, symbols_of
from symbolic.prover.algebra.signed import Algebra
from symbolic.prover.mean_value import MeanValue
from symbolic.prover.sampling import plausible
from symbolic.prover.search.facts import SIGNS, enclosure_of, gather, is_number, quote, subgoal, variables_in
from symbolic.prover.solver import WORK
from symbolic.prover.values.integrals import slope_in

BETWEEN = tuple(sp.Dummy(name, real=True) for name in ("xi", "zeta"))  # one for each level of derivative
ROUNDS = 14


def _curved(context: Context, goal: Compare) -> list[Atom]:
    atoms = sorted(variables_in(context, goal) or (), key=variable_order)
    return [
        a
        for a in atoms
        if getattr(a, "family", "") in ("power", "log", "sin", "cos") and not a.meaning.is_number
    ]


def _curved_zeros(context: Context, formula: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """The zero of A + B*v^k, A + B*log(v) or A + B*exp(k*v)."""
    ring, (top, _) = in_ring(context, formula)
    moving = [i for i in variables_of(top) if variable in symbols_of(ring.meaning(i))]
    if len(moving) != 1 or len(parts := powers_of(top, moving[0])) != 2 or 0 not in parts:
        return
    level, (base, exponent) = (
        ring.factored(-parts[0], parts[max(parts)]),
        (ring.meaning(moving[0]) ** max(parts)).as_base_exp(),
    )
    if (base, exponent) == (sp.log(variable), 1):
        yield sp.exp(level)
    elif proved_sign(context, level).positive:
        rate = exponent / variable if base is sp.E else exponent
        if base in (sp.E, variable) and not rate.has(variable) and proved_sign(context, rate).nonzero:
            yield sp.log(level) / rate if base is sp.E else level ** (1 / rate)


def _anchors(step: MeanValue) -> Iterator[sp.Expr]:
    """Zeros of linear factors of the derivative, simple numbers, bounds on the variable, other symbols."""
    context, variable = step.context, step.variable
    ring, (top, _) = in_ring(context, step.slope.xreplace({step.between: variable}))
    lines = [ring.formula(factor) for factor, _ in top.factor()[1] if len(factor) <= 12]
    yield from (zero for line in lines for zero in _curved_zeros(context, line, variable))
    lines += [variable, variable - 1]
    lines += [c.slack for c in assumptions(context) if isinstance(c, Compare) and variable in names_in(c)]
    lines += [variable - other for other in sorted(names_in(step.statement) - {variable}, key=in_order)[:3]]
    for line in lines:
        if (rise := slope_in(line, variable)) and proved_sign(context, rise).nonzero:
            yield sp.factor_terms(-line.xreplace({variable: 0}) / rise)


def _candidates(context: Context, goal: Compare, between: sp.Symbol) -> Iterator[MeanValue]:
    inside = {
        name
        for atom in _curved(context, goal)
        for name in outside(atom.meaning, (Operator,))
        if name.is_Symbol
    }
    for variable in sorted(
        inside, key=lambda name: (name not in BETWEEN, name not in context.states, in_order(name))
    )[:3]:
        step = MeanValue(context, goal, variable, variable, between, (1, -1))
        if step.at(between).has(sp.Abs, sp.Max, sp.Min):
            continue
        slope = step.slope.xreplace({between: variable})
        for anchor in dict.fromkeys(_anchors(step)):
            there, known = step.at(anchor), proved_sign(context, variable - anchor)
            grows = compare((variable - anchor) * slope, ">=", 0)
            if (
                not there.has(sp.nan, sp.zoo, sp.I)
                and plausible(context, grows)
                and plausible(context, compare(there, ">=", 0))
            ):
                reach = (1,) if known.nonnegative else (-1,) if known.nonpositive else (1, -1)
                room = goal.strict and subgoal(context, compare(there, ">", 0), Effort.QUICK) is not None
                yield replace(step, anchor=anchor, sides=reach, strict_at_anchor=room)


def by_derivative(context: Context, goal: Compare) -> Proof | None:
    taken = {name for condition in context.narrowing for name in names_in(condition)}
    between = next((name for name in BETWEEN if name not in taken), None)
    if between is None or goal.relation in ("=", "!=") or len(in_ring(context, goal.slack)[1].top) > 30:
        return None
    for step in islice(_candidates(context, goal, between), 3):
        proofs = []
        for need in step.needs():
            depth = Effort.FULL if between in names_in(need.condition) else Effort.QUICK
            if not (proof := subgoal(need.context, need.condition, depth)):
                break
            proofs.append(proof)
        else:
            explanation = (
                *("As a function of ", step.variable, ", the larger side minus the smaller is "),
                *(
                    "positive" if step.strict_at_anchor else "not negative",
                    " at ",
                    step.anchor,
                    ". Its derivative at ",
                ),
                *(
                    between,
                    " is ",
                    step.slope,
                    ", so it does not fall on the way from there to ",
                    step.variable,
                    ".",
                ),
            )
            return by_certificate(replace(step, premises=tuple(proofs)), explanation)
    return None


def _tangents(context: Context, atom: Atom, model: dict[sp.Expr, sp.Expr]) -> tuple[Proof, ...]:
    """Both bounds that touch the logarithm, or the exponential, near z3's spurious point."""
    is_log = atom.family == "log"
    if not is_log and (atom.family != "power" or atom.parts[0] is not sp.E):
        return ()
    argument = atom.parts[0] if is_log else atom.parts[1] / atom.order
    value = argument.xreplace(model)
    if not value.is_Rational or not (1e-30 < value < 1e30 if is_log else abs(value) < 200):
        return ()
    point = sp.Rational(Fraction(f"{float(value):.2e}"))
    if point == (1 if is_log else 0):
        point += sp.Rational(1, 100)
    ends = [sides(p.condition)[1] for p in enclosure_of(context, (sp.log if is_log else sp.exp)(point), 6)]
    return (
        quote(context, SIGNS, "log_near" if is_log else "exp_near", argument, point, *ends)
        if len(ends) == 2
        else ()
    )


def by_refinement(context: Context, goal: Compare) -> Proof | None:
    """Enclose constants tightly, then add tangents wherever z3 finds a counterexample that is not one."""
    variables = sorted(variables_in(context, goal) or (), key=variable_order)
    numbers = [v.meaning for v in variables if isinstance(v, Atom) and is_number(v.meaning)]
    curved = _curved(context, goal)
    if goal.relation == "=" or len(variables) - len(numbers) > 5 or not (curved or numbers):
        return None
    facts = gather(
        context, goal, names_in(goal), SIGNS, [p for n in numbers for p in enclosure_of(context, n, 24)]
    )
    for _ in range(ROUNDS):
        conditions = [negated(goal), *(fact.condition for fact in facts)]
        answer = Algebra(context, conditions).ask(conditions, (), WORK[Effort.FULL])
        if answer.status == "unsat":
            explanation = ("z3 finds no real numbers that break this and meet the bounds above.",)
            return by_solver(context, goal, facts, WORK[Effort.FULL], explanation)
        try:
            fresh = [
                p for atom in curved for p in _tangents(context, atom, dict(answer.model)) if p not in facts
            ]
        except NotReal:
            return None
        if not fresh:
            return None
        facts += fresh
    return None

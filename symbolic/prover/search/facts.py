"""The facts that bear on a goal: assumptions that share its symbols, and the basic lemmas about its atoms."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import sympy as sp
from flint import fmpq

from symbolic.conditions import Compare, Condition, Relation, compare, comparisons, conjuncts
from symbolic.context import Context
from symbolic.operators import Extremum, Inf, JumpIntegral, Limit, Sup
from symbolic.proof import Proof, by_assumption, by_enclosure, by_extremum, by_integration, by_lemma
from symbolic.prover.algebra.atoms import Atom, variable_order
from symbolic.prover.algebra.binders import integrand_of
from symbolic.prover.algebra.lemmas import LEMMAS
from symbolic.prover.algebra.normal_form import normal_slack
from symbolic.prover.algebra.ring import NotReal, Ring, to_rational
from symbolic.prover.algebra.scope import (
    apart_from,
    assumptions,
    at_all_times,
    below,
    height,
    names_in,
    per_context,
    symbols_of,
    varies,
)
from symbolic.prover.balls import enclose
from symbolic.prover.finiteness import closure, is_compact
from symbolic.symbols import MARK, TIME, Mark, Start

SIGNS = 0  # the depth below Effort.QUICK, at which only these facts are used


def subgoal(context: Context, goal: Condition, depth: int) -> Proof | None:
    from symbolic.prover.search.goals import attempt  # facts are goals in turn, lower or at less depth

    return attempt(context, goal, depth)


@per_context
def quote(context: Context, depth: int, name: str, *arguments: object) -> tuple[Proof, ...]:
    """An instance of a lemma, if its side conditions can be proved."""
    proofs = []
    for need in LEMMAS[name].instance(context, *arguments).needs:
        if not (proof := subgoal(context, need, depth)):
            return ()
        proofs.append(proof)
    return by_lemma(context, name, arguments, *proofs)


@per_context
def variables_in(context: Context, condition: Condition) -> frozenset[sp.Symbol] | None:
    """The variables of the condition's normal form; None if it has none, as when it divides by 0."""
    try:
        forms = [normal_slack(context, part) for part in comparisons(condition)]
        ring = Ring(forms)
        for form in forms:
            ring.fraction(form)
    except NotReal:
        return None
    return frozenset().union(*map(symbols_of, forms))


def integrated(
    context: Context,
    terms: Sequence[tuple[sp.Expr, sp.Expr]],
    measure: str,
    depth: int,
    relation: Relation = ">=",
) -> Proof | None:
    """The sign of a sum of weight*int[f], from that of the integrand."""
    integrand = sp.Add(*(weight * formula for weight, formula in terms))
    pointwise = subgoal(at_all_times(context), Compare(integrand, relation, sp.S.Zero), depth)
    return by_integration(context, terms, measure, pointwise) if pointwise else None


def bounded_by(context: Context, node: Extremum, bound: sp.Expr, strict: bool, depth: int) -> Proof | None:
    """sup[f] <= bound, or inf[f] >= bound."""
    goal = Compare(node.operand, "<" if strict else "<=", bound)
    goal = goal if isinstance(node, Sup) else Compare(node.operand, ">" if strict else ">=", bound)
    proof = subgoal(closure(context) if strict else at_all_times(context), goal, depth)
    if proof is None or (strict and not is_compact(context, node.operand)):
        return None
    return by_extremum(context, node, bound, proof)


def enclosure_of(context: Context, constant: sp.Expr, digits: int) -> Iterator[Proof]:
    """Short decimals on both sides of a number."""
    ball = enclose(constant, context.laws)
    if ball.is_finite() and 1e-300 < float(abs(ball).upper()) < 1e300:
        grain = fmpq(10) ** (int(f"{float(abs(ball).upper()):e}".split("e")[1]) - digits)
        low, high = (to_rational(end.fmpq() / grain) for end in (ball.lower(), ball.upper()))
        above = Compare(constant, ">", (sp.ceiling(low) - 1) * to_rational(grain))
        beneath = Compare(constant, "<", (sp.floor(high) + 1) * to_rational(grain))
        yield from filter(None, (by_enclosure(context, above), by_enclosure(context, beneath)))


def is_number(formula: sp.Expr) -> bool:
    """Whether the formula has one value, whatever the parameters and the point."""
    explicit = all(name in (TIME, MARK) or isinstance(name, Mark) for name in symbols_of(formula))
    return explicit and not varies(formula)


@per_context
def about(context: Context, variable: sp.Symbol) -> tuple[Proof, ...]:
    if not isinstance(variable, Atom):
        if isinstance(variable, Mark) and variable.measure in dict(context.laws):
            return quote(context, SIGNS, "support", variable)
        return quote(context, SIGNS, "time") if variable == TIME else ()
    meaning = variable.meaning
    found = list(_about_atom(below(context, height(meaning)), variable))
    if not found and variable.family in ("log", "power"):
        found = list(_about_atom(apart_from(context, meaning), variable))
    if isinstance(meaning, Extremum):
        found += by_lemma(context, "attained", (meaning,))
    return (*found, *(enclosure_of(context, meaning, 5) if is_number(meaning) else ()))


def _about_atom(context: Context, variable: Atom) -> Iterator[Proof]:
    def lemma(name: str, *arguments: object) -> tuple[Proof, ...]:
        return quote(context, SIGNS, name, *arguments)

    kind, meaning, parts = variable.family, variable.meaning, variable.parts
    if kind == "power":
        base, exponent = parts[0], parts[1] / variable.order
        yield from lemma("power_positive", base, exponent) or lemma("power_nonnegative", base, exponent)
        if parts[1] == 1 and base is not sp.E:
            yield from lemma("root", base, variable.order)
        elif base is sp.E and not exponent.is_number:
            yield from lemma("exp_monotone", exponent) or lemma("exp_monotone", -exponent)
            yield from lemma("exp_tangent", exponent) + lemma("exp_tangent", -exponent)
        elif not meaning.is_number:
            yield from lemma("power_sign", base, exponent)
    elif kind == "log" and not meaning.is_number:
        yield from lemma("log_monotone", parts[0]) or lemma("log_monotone", 1 / parts[0])
        yield from lemma("log_tangent", parts[0]) + lemma("log_lower", parts[0])
    elif kind in ("sin", "cos"):
        yield from lemma("wave_range", parts[0], kind == "sin")
    elif kind == "abs":
        yield from lemma("absolute", parts[0])
    elif kind in ("max", "min"):
        yield from lemma("extreme", kind == "max", *parts)
        signs = (
            lemma("extreme_sign", kind == "max", r, *parts)
            for r in (("<", "<=") if kind == "max" else (">", ">="))
        )
        yield from next(filter(None, signs), ())
    elif kind == "opaque" and meaning.is_Pow:
        yield from lemma("power_nonnegative", *meaning.args)
    elif isinstance(meaning, JumpIntegral):
        integrand = integrand_of(context, meaning)
        found = (
            integrated(context, [(sp.Integer(side), integrand)], meaning.measure, SIGNS) for side in (1, -1)
        )
        yield from filter(None, found)
    elif kind == "bound" and isinstance(meaning, Limit):
        yield from (
            lemma("long_run", meaning, True)
            + lemma("long_run", meaning, False)
            + lemma("lower_and_upper", meaning)
        )
    elif kind == "bound":
        yield from _about_extremum(at_all_times(context), variable)


def _about_extremum(context: Context, variable: Atom) -> Iterator[Proof]:
    """Its sign, and the bounds that hypotheses put on the function."""
    node = variable.meaning
    if weak := bounded_by(context, node, sp.S.Zero, False, SIGNS):
        yield bounded_by(context, node, sp.S.Zero, True, SIGNS) or weak
    for condition in assumptions(context):
        if not isinstance(condition, Compare) or condition.relation == "!=":
            continue
        if varies(condition.slack) and {n for n in names_in(condition) if varies(n)} <= symbols_of(node):
            for slack in (condition.slack, -condition.slack)[: 1 + (condition.relation == "=")]:
                if variable in (variables_in(context, compare(Inf(slack), ">=", 0)) or ()):
                    yield from filter(None, [bounded_by(context, Inf(slack), sp.S.Zero, False, SIGNS)])


@per_context
def _stated(context: Context, with_lemmas: bool) -> list[tuple[frozenset[sp.Symbol], Condition]]:
    lemmas = [part for lemma in context.lemmas for part in conjuncts(lemma)]
    lemmas = [
        lemma
        for lemma in lemmas
        if with_lemmas or names_in(lemma).isdisjoint(context.states) or _is_short(lemma)
    ]
    return [(names_in(condition), condition) for condition in dict.fromkeys([*assumptions(context), *lemmas])]


def _is_short(condition: Condition) -> bool:
    return len(names_in(condition)) <= 5


@per_context
def _assumed(context: Context, condition: Condition) -> Proof:
    return by_assumption(context, condition)


def reach(context: Context, names: frozenset[sp.Symbol], steps: int) -> frozenset[sp.Symbol]:
    """The symbols that a chain of so many assumptions links to these."""
    starts = any(
        isinstance(name, Start) for c in context.hypotheses + context.narrowing for name in names_in(c)
    )
    starts = starts or any(isinstance(name, Start) for name in names)
    links = [
        own for own, _ in _stated(context, False) if starts or not any(isinstance(n, Start) for n in own)
    ]
    links += [symbols_of(entry) for row in context.correlation for entry in row if not entry.is_Atom]
    for _ in range(steps):
        names = names.union(*(own for own in links if own & names))
    return names


def gather(
    context: Context, goal: Condition, names: frozenset[sp.Symbol], depth: int, extra: Iterable[Proof] = ()
) -> list[Proof]:
    """The assumptions about these symbols alone, and the basic facts about every atom that then occurs."""
    waiting = [
        _assumed(context, condition) for own, condition in _stated(context, depth > SIGNS) if own <= names
    ]
    for (i, row), (j, _) in combinations(enumerate(context.correlation), 2):
        if not row[j].is_Rational and symbols_of(row[j]) <= names:
            waiting += quote(context, SIGNS, "correlation_range", i, j)
    waiting += extra
    proofs: dict[object, Proof] = {}
    fresh, seen = set(variables_in(context, goal) or ()), set[sp.Symbol]()
    while fresh or waiting:
        seen |= fresh
        waiting += [
            proof for variable in sorted(fresh, key=variable_order) for proof in about(context, variable)
        ]
        fresh = set()
        for proof in waiting:
            if (variables := variables_in(context, proof.condition)) is not None:
                proofs.setdefault(proof.statement, proof)
                fresh |= variables - seen
        waiting = []
    angles = [
        v.parts[0] for v in sorted(seen, key=variable_order) if getattr(v, "family", "") in ("sin", "cos")
    ]
    circles = [
        quote(context, SIGNS, "pythagoras", angle)
        for angle in dict.fromkeys(angles)
        if angles.count(angle) > 1
    ]
    return [*proofs.values(), *(proof for circle in circles for proof in circle)]

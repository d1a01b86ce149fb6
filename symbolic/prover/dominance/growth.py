"""The search for curves along which statements fail. It follows the obstacles that the lemma met."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice, product
from math import lcm

import sympy as sp

from symbolic.conditions import Compare, compare, mapped
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence
from symbolic.proof import Proof, by_certificate
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.argument import Failure, pieces, prepared, spellings
from symbolic.prover.dominance.certificate import reading
from symbolic.prover.dominance.charts import Chart, charts
from symbolic.prover.dominance.curves import Curve, Escape, Journey, Leg
from symbolic.prover.dominance.goals import Bound, Goal
from symbolic.prover.dominance.lemma import Contest, Obstacle
from symbolic.prover.dominance.logic import Unsupported
from symbolic.prover.dominance.preparation import without_jumps, without_oscillations
from symbolic.prover.dominance.wanted import Wanted, formulas_of, new_symbol
from symbolic.prover.dominance.wording import listed, paragraph
from symbolic.prover.explicit import satisfy
from symbolic.prover.witness import find_counterexample
from symbolic.statements import Asymptotic, OutsideCompact
from symbolic.symbols import TIME

CURVE = sp.Dummy("s", real=True)  # renamed in each finished curve
MOST_OBSTACLES = 6  # for each chart and spelling
MOST_CURVES = {Effort.QUICK: 6, Effort.FULL: 16}
MOST_LEGS = 4
MOST_PARTIAL = 6  # curves examined for whether they serve some of the values
TIMES = (sp.pi / 2, sp.pi, 3 * sp.pi / 2, *map(sp.Integer, (1, 2, 4, 5, 100)))


def readings(statement: Wanted) -> list[tuple[sp.Expr, Goal]]:
    """The goals whose obstacles point to failures: for an inequality, first those where it fails by far."""
    if not isinstance(statement, Compare | Asymptotic | OutsideCompact):
        return [read for part in statement.parts for read in readings(part)]
    if isinstance(statement, Compare) and statement.relation == "=":
        return readings(replace(statement, relation="<=")) + readings(replace(statement, relation=">="))
    if (read := reading(statement)) is None:
        return []
    if isinstance(statement, Compare):
        return [(read[0], Goal(Bound.ABOVE)), (read[0], replace(read[1], at_edge=True)), read]
    return [read]


def obstacles(context: Context, formula: sp.Expr, goal: Goal) -> Iterator[Obstacle]:
    try:
        context, formula = prepared(context, formula, goal)
        for _, chart, local in pieces(without_oscillations(without_jumps(context, formula))):
            plain, merged = islice(spellings(chart.context, local), 2)
            for terms in [plain] if merged == plain else [merged, plain]:
                found = islice(Contest(chart, terms, goal, Effort.QUICK).run(), MOST_OBSTACLES)
                yield from (obstacle for obstacle in found if isinstance(obstacle, Obstacle))
    except Unsupported:
        return


def _powers(obstacle: Obstacle, moving: Sequence[sp.Expr]) -> Iterator[list[sp.Rational]]:
    """The model's orders, first rounded to small integers."""
    orders = [obstacle.orders.get(name, (Fraction(0),)) for name in moving]
    leading = [order[0] for order in orders]
    if not any(leading):
        leading = [order[-1] for order in orders]
    largest = max(map(abs, leading), default=0) or 1
    for denominator in (2, 12, 10**4):
        rounded = [Fraction(order / largest).limit_denominator(denominator) for order in leading]
        scale = lcm(*(order.denominator for order in rounded))
        yield [sp.Integer(int(order * scale)) for order in rounded]


def _scales(obstacle: Obstacle) -> dict[sp.Basic, sp.Expr]:
    """A point at which the face is positive, or else 0."""
    context, face = obstacle.face_context, obstacle.face
    if witness := find_counterexample(
        context, compare(face, "<=", 0) if face != 0 else compare(1, "<", 0), effort=Effort.QUICK
    ):
        return dict(witness.values)
    return dict(satisfy(context, [compare(face, ">=", 0)], Effort.QUICK).model or {})


def _curve(
    chart: Chart, states: Sequence[sp.Symbol], coordinates: dict[sp.Basic, sp.Expr]
) -> dict[sp.Basic, sp.Expr]:
    return {x: chart.place[x].xreplace(coordinates) for x in states}


def _along(obstacle: Obstacle, states: Sequence[sp.Symbol]) -> Iterator[dict[sp.Basic, sp.Expr]]:
    coordinates, scales = obstacle.chart.context.states, _scales(obstacle)
    shown = obstacle.face_context.states
    for *powers, pace in _powers(obstacle, [*coordinates, TIME]):
        for default in (sp.S.One, sp.S.Zero) if not set(coordinates) <= set(shown) else (sp.S.One,):
            values = {
                u: scales.get(u, default) * CURVE**power for u, power in zip(coordinates, powers, strict=True)
            }
            yield _curve(obstacle.chart, states, values) | ({TIME: CURVE**pace} if pace > 0 else {})


def _plain_curves(context: Context) -> Iterator[dict[sp.Basic, sp.Expr]]:
    """Each coordinate grows, falls or rests; fewer movers first."""
    ways = (sp.S.One, CURVE, 1 / CURVE, -CURVE, CURVE**2)
    for chart in charts(context):
        picks = islice(product(range(len(ways)), repeat=len(chart.context.states)), 1000)
        for pick in sorted(picks, key=lambda pick: (max(max(pick, default=0), 2), sum(map(bool, pick)))):
            yield _curve(
                chart, context.states, {u: ways[k] for u, k in zip(chart.context.states, pick, strict=True)}
            )


def _candidates(
    context: Context, statements: Sequence[Wanted], effort: Effort, hints: Iterable[Obstacle]
) -> Iterator[Curve]:
    """Where the obstacles point; then, with full effort, simple curves. Time rests, runs, or races."""
    found = (
        o for s in statements for formula, goal in readings(s) for o in obstacles(context, formula, goal)
    )
    guided = islice(
        (place for o in chain(hints, found) for place in _along(o, context.states)), 3 * MOST_CURVES[effort]
    )
    formulas = [formula for s in (*statements, *context.narrowing) for formula in formulas_of(s)]
    times: list[sp.Expr] = [sp.S.Zero, CURVE, CURVE**8]
    times += TIMES if context.narrowing or any(formula.has(sp.sin, sp.cos) for formula in formulas) else ()
    timed = any(TIME in symbols_of(formula) and varies(formula) for formula in formulas)
    seen: list[dict[sp.Basic, sp.Expr]] = []
    variable = new_symbol("sru", context, formulas)
    for place in chain(guided, _plain_curves(context) if effort is Effort.FULL else ()):
        if place in seen:
            continue
        if len(seen) == MOST_CURVES[effort]:
            return
        seen.append(place)
        for when in dict.fromkeys([place.get(TIME, sp.S.Zero), *times]) if timed else [None]:
            whole = place if when is None else place | {TIME: when}
            yield Curve(variable, {name: value.xreplace({CURVE: variable}) for name, value in whole.items()})


def _lead(journey: Journey, statement: Wanted) -> sp.Expr | None:
    """The coefficient of the leading power of s, whose sign would decide along this curve."""
    for formula, goal in readings(statement)[:1]:
        outcome = journey.outcome(-formula, Bound.NEGATIVE if goal.bound is not Bound.FALLS else Bound.ABOVE)
        if isinstance(outcome, Failure) and outcome.obstacle is not None:
            lead = -outcome.obstacle.face.xreplace(
                dict.fromkeys(outcome.obstacle.face_context.states, sp.S.One)
            )
            if lead.free_symbols and lead.free_symbols.isdisjoint(outcome.obstacle.closure.thaw):
                return lead
    return None


def find_escape(
    context: Context, statements: Sequence[Wanted], effort: Effort, hints: Iterable[Obstacle] = ()
) -> Escape | None:
    """Curves such that, for all values of the symbols, some statement fails along one of them."""
    legs: list[Leg] = []
    remaining = context
    while len(legs) < MOST_LEGS:
        tried = []
        for curve in _candidates(remaining, statements, effort, hints):
            for statement in statements:
                if Journey(remaining, curve).breaks(statement):
                    return Escape(context, (*legs, Leg(curve, statement, None)))
                tried.append((curve, statement))
        partial = (_partial_leg(remaining, curve, statement) for curve, statement in tried[:MOST_PARTIAL])
        if effort is Effort.QUICK or (leg := next(filter(None, partial), None)) is None:
            return None
        legs.append(leg)
        remaining = remaining.assuming(compare(leg.lead, "<=", 0))
    return None


def _partial_leg(context: Context, curve: Curve, statement: Wanted) -> Leg | None:
    if (lead := _lead(Journey(context, curve), statement)) is None:
        return None
    if satisfy(context, [compare(lead, ">", 0)], Effort.QUICK).status != "sat":
        return None
    works = Journey(context.assuming(compare(lead, ">", 0)), curve).breaks(statement)
    return Leg(curve, statement, lead) if works else None


def _failure_along(leg: Leg) -> Sentence:
    place = listed(compare(name, "=", value) for name, value in leg.curve.place.items())
    if isinstance(leg.broken, Asymptotic):
        fate = " tends to infinity" if leg.broken.name == "bounded" else " stays bounded above"
        what: Sentence = ("the formula, which is ", leg.curve.on(leg.broken.formula), " there,", fate)
    else:
        inner = leg.broken.inequality if isinstance(leg.broken, OutsideCompact) else leg.broken
        what = (mapped(inner, leg.curve.on), " is false in the end")
    start = ("If ", compare(leg.lead, ">", 0), ", take ") if leg.lead is not None else ("Take ",)
    return (*start, *place, ". As ", leg.curve.variable, " grows, ", *what, ".")


def proof_of(escape: Escape) -> Proof | None:
    *first, last = map(_failure_along, escape.legs)
    return by_certificate(escape, paragraph(*first, ("That leaves one case.",) if first else (), last))

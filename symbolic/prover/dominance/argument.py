"""From a formula to the lemma: cases, charts, and the rewritings to try when a tie stands in the way."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, islice

import sympy as sp

from symbolic.conditions import AnyOf, Compare, Relation, compare, conjuncts, negated, sides
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence
from symbolic.proof import Proof
from symbolic.prover.algebra.scope import names_in, symbols_of
from symbolic.prover.dominance import wording
from symbolic.prover.dominance.charts import Chart, charts, singular_sums
from symbolic.prover.dominance.closure import without_states
from symbolic.prover.dominance.expansion import expander, over_common_denominators
from symbolic.prover.dominance.factors import factored, factors, in_order
from symbolic.prover.dominance.goals import Goal
from symbolic.prover.dominance.lemma import Contest, Domination, Obstacle
from symbolic.prover.dominance.logic import Unsupported
from symbolic.prover.dominance.naming import with_short_constants
from symbolic.prover.dominance.preparation import (
    Majorant,
    cases,
    with_equalities,
    without_jumps,
    without_oscillations,
)
from symbolic.prover.dominance.series import Corner, written_out
from symbolic.prover.dominance.sums import Shape, Sum, merged_logarithms, shape_formula, sum_formula
from symbolic.prover.explicit import prove
from symbolic.prover.signs import sign
from symbolic.symbols import Start

DETOURS = {Effort.QUICK: 1, Effort.FULL: 3}  # how often, in a row, to split on an exponent or drop terms
MOST_CASES = 64
MOST_CORNERS = 5  # each adds to the narrowing, whose length so bounds the recursion


@dataclass(frozen=True, eq=False)
class Argument:
    explanation: Sentence
    premises: tuple[Proof, ...] = ()

    def __add__(self, other: "Argument") -> "Argument":
        return Argument(
            wording.paragraph(self.explanation, other.explanation), self.premises + other.premises
        )


@dataclass(frozen=True, eq=False)
class Failure:
    reason: Sentence
    obstacle: Obstacle | None = None


def prepared(context: Context, formula: sp.Expr, goal: Goal) -> tuple[Context, sp.Expr]:
    """The extreme constants join the states; lemmas about coefficients join the hypotheses."""
    constants = tuple(extreme.constant for extreme in goal.extremes)
    formula = with_equalities(context, formula)
    if formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
        raise Unsupported("the formula is not defined")
    formulas = [formula, *(side for c in (*context.domain, *context.narrowing) for side in sides(c))]
    widened = replace(
        context,
        states=context.states + constants,
        narrowing=tuple(compare(constant, ">", 0) for constant in constants) + context.narrowing,
        hypotheses=without_states(context, formulas).hypotheses,
        lemmas=(),
    )
    return _with_moving_starts(widened, formulas), formula


def _with_moving_starts(context: Context, formulas: list[sp.Expr]) -> Context:
    """No bound may depend on x(0), so it joins the states, and the hypotheses on it narrow the region."""
    if not any(formula.has(Start) for formula in formulas):
        return context
    parts = [part for hypothesis in context.hypotheses for part in conjuncts(hypothesis)]
    names = frozenset[sp.Symbol]().union(*map(symbols_of, formulas), *map(names_in, parts))
    starts = {name for name in names if isinstance(name, Start)}
    tied = [part for part in parts if not starts.isdisjoint(names_in(part))]
    return replace(
        context,
        states=(*context.states, *in_order(starts.difference(context.states))),
        narrowing=(*context.narrowing, *(part for part in tied if part not in context.narrowing)),
        hypotheses=tuple(part for part in parts if part not in tied),
    )


@lru_cache(maxsize=2048)
def argue(context: Context, formula: sp.Expr, goal: Goal, effort: Effort) -> Argument | Failure:
    """An argument that the formula meets the goal wherever it is defined, or what stood in the way."""
    try:
        context, formula = prepared(context, formula, goal)
        split = without_oscillations(without_jumps(context, formula))
        short = with_short_constants(split)
        if short and isinstance(general := _by_cases(short, goal, effort), Argument):
            return general
        result = _by_cases(split, goal, effort)
    except Unsupported as reason:
        return Failure((str(reason),))
    if isinstance(result, Failure) and result.obstacle and result.obstacle.contested:
        with suppress(Unsupported):
            if cornered := _by_corners(context, formula, goal, effort, result.obstacle):
                return cornered
            for majorant in _second_thoughts(context, formula, split, result.obstacle):
                if isinstance(second := _by_cases(majorant, goal, effort), Argument):
                    return second
    return result


def _by_corners(
    context: Context, formula: sp.Expr, goal: Goal, effort: Effort, obstacle: Obstacle
) -> Argument | None:
    """Expand the powers of sums where the obstacle lies, and treat the rest of the region as before."""
    if obstacle.chart.meaning or len(context.narrowing) > MOST_CORNERS:
        return None
    corner = Corner(context, obstacle.orders)
    expanded, conditions = corner.rewritten(formula), tuple(corner.conditions)
    if not conditions or not set(conditions).isdisjoint(context.narrowing):
        return None
    near = replace(context, narrowing=context.narrowing + conditions)
    inside = _by_cases(without_oscillations(without_jumps(near, expanded)), goal, effort)
    if isinstance(inside, Failure):
        return None
    constants = {extreme.constant for extreme in goal.extremes}
    elsewhere = replace(
        context,
        states=tuple(state for state in context.states if state not in constants),
        narrowing=(*context.narrowing[len(constants) :], AnyOf(tuple(map(negated, conditions)))),
    )
    if isinstance(outside := argue(elsewhere, formula, goal, effort), Failure):
        return None
    opening = (
        "Where ",
        *wording.listed(conditions),
        ", expand each power of a sum about its largest summand.",
    )
    return Argument(opening) + inside + Argument(("Now take the rest of the domain.",)) + outside


def _second_thoughts(
    context: Context, formula: sp.Expr, split: Majorant, obstacle: Obstacle
) -> Iterator[Majorant]:
    """Keep integrals whole; or, where the face is -(x - y)^2, make x - y a coordinate."""
    if split.measures:
        yield without_oscillations(without_jumps(context, formula, whole=True))
    coordinates = obstacle.chart.context.states
    for part, power in factors(obstacle.face)[1]:
        own = symbols_of(part).isdisjoint(
            {*obstacle.face_context.states, *obstacle.closure.thaw} - {*coordinates}
        )
        if power > 1 and own and part.is_Add and part.has(*coordinates) and part.is_polynomial():
            valley = part.xreplace(obstacle.chart.meaning)
            either = AnyOf((compare(valley, ">=", 0), compare(valley, "<=", 0)))
            halves = replace(split.context, narrowing=(*split.context.narrowing, either))
            yield replace(split, context=halves, valleys=singular_sums(1 / valley))


def pieces(majorant: Majorant) -> Iterator[tuple[tuple[Compare, ...], Chart, sp.Expr]]:
    """The conditions of each case, with each of its charts and the formula there."""
    found = list(islice(cases(majorant.context, majorant.formula), MOST_CASES + 1))
    if len(found) > MOST_CASES:
        raise Unsupported("min, max and abs make too many cases")
    for context, formula in found:
        new = [c for c in context.narrowing if c not in majorant.context.narrowing and isinstance(c, Compare)]
        singular = singular_sums(formula) | majorant.valleys if context.narrowing else frozenset()
        for chart in charts(context, singular):
            yield tuple(new), chart, formula.xreplace(chart.place)


def _by_cases(majorant: Majorant, goal: Goal, effort: Effort) -> Argument | Failure:
    total = Argument(wording.jumps(majorant.measures, bool(majorant.dropped)), majorant.dropped)
    parts = []
    for conditions, chart, formula in pieces(majorant):
        speaker = wording.Speaker(chart, majorant.names, goal)
        result = _Attempt(speaker, goal, effort).settle(chart, formula, DETOURS[effort])
        if isinstance(result, Failure):
            return result
        parts.append((Argument(speaker.where(conditions)), result))
    if len({result.explanation for _, result in parts}) == 1:
        premises = tuple(premise for _, result in parts for premise in result.premises)
        return total + Argument(parts[0][1].explanation, premises)
    return sum((where + result for where, result in parts), total)


def spellings(context: Context, formula: sp.Expr) -> Iterator[Sum]:
    """The terms of the formula, written in one way after another."""
    plain = expander(context)
    terms = plain.terms(formula)
    yield terms
    yield (merged := merged_logarithms(terms))
    yield over_common_denominators(plain, merged)
    if formula.has(sp.exp):
        yield merged_logarithms(expander(context, saturate=True).terms(formula))
    yield merged_logarithms(expander(context, keep_squares=True).terms(formula))


@dataclass(frozen=True, eq=False)
class _Attempt:
    speaker: wording.Speaker
    goal: Goal
    effort: Effort

    def settle(self, chart: Chart, formula: sp.Expr, detours: int) -> Argument | Failure:
        tried: list[tuple[Sum, Obstacle]] = []
        for terms in spellings(chart.context, formula):
            if any(terms == earlier for earlier, _ in tried):
                continue
            try:
                result = next(Contest(chart, terms, self.goal, self.effort).run())
            except Unsupported:
                if not tried:
                    raise
                continue
            if isinstance(result, Domination):
                return Argument(self.speaker.domination(terms, result), tuple(result.ties.values()))
            tried.append((terms, result))
            if not result.contested and not any(shape_formula(s).has(sp.log, sp.exp) for s in result.top):
                break  # nothing of top order could cancel, however it is written
        for terms, obstacle in tried[:2] if detours else ():
            if obstacle.contested:
                found = self._split(chart, formula, obstacle, detours) or self._drop(
                    chart, terms, obstacle, detours
                )
                if found:
                    return found
        terms, obstacle = tried[0]
        return Failure(self.speaker.obstacle(terms, obstacle), obstacle)

    def _split(self, chart: Chart, formula: sp.Expr, obstacle: Obstacle, detours: int) -> Argument | None:
        """Two terms may be like terms for one value of an exponent, as x^theta and x are."""
        if (meeting := _meeting_point(chart.context, obstacle)) is None:
            return None
        name, value = meeting
        known, total = sign(chart.context, name - value), Argument(())
        relations: dict[Relation, bool] = {"=": known.nonzero, "<": known.nonnegative, ">": known.nonpositive}
        for relation in (relation for relation, impossible in relations.items() if not impossible):
            condition = compare(name, relation, value)
            part = replace(chart, context=chart.context.assuming(condition))
            there = formula.xreplace({name: value}) if relation == "=" else formula
            if there.has(sp.nan, sp.zoo):
                return None
            if isinstance(result := self.settle(part, there, detours - 1), Failure):
                return None
            total += Argument(("Suppose that ", condition, ".")) + result
        return total

    def _drop(self, chart: Chart, terms: Sum, obstacle: Obstacle, detours: int) -> Argument | None:
        """A group of terms with a sum <= 0, such as minus the square of the noise, may be left out."""
        groups = [obstacle.top]
        for sums in dict.fromkeys(map(_sums_in, obstacle.top)):
            groups += [tuple(shape for shape in terms if _sums_in(shape) == sums)] if sums else []
        for group in dict.fromkeys(groups):
            dropped = sum_formula({shape: terms[shape] for shape in group})
            if len(group) > 1 and (
                proof := prove(chart.context, compare(written_out(dropped), "<=", 0), Effort.QUICK)
            ):
                rest = sum_formula({shape: c for shape, c in terms.items() if shape not in group})
                if isinstance(result := self.settle(chart, rest, detours - 1), Argument):
                    return Argument(self.speaker.dropped(dropped), (proof,)) + result
        return None


def _sums_in(shape: Shape) -> Shape:
    return frozenset((atom, power) for atom, power in shape if atom.is_Add)


def _meeting_point(context: Context, obstacle: Obstacle) -> tuple[sp.Symbol, sp.Expr] | None:
    """(theta, 1) if two terms of the face differ in an exponent by theta - 1, which is 0 in the model."""
    values = {
        name: sp.Rational(value.numerator, value.denominator) for name, value in obstacle.exponents.items()
    }
    for first, second in combinations(map(dict, obstacle.top), 2):
        for atom in in_order({*first, *second}):
            gap = factored(sp.S.Zero + first.get(atom, 0) - second.get(atom, 0))
            if gap.is_Rational or gap.xreplace(values) != 0 or sign(context, gap).zero:
                continue
            for name in in_order(gap.free_symbols):
                if gap.is_polynomial(name) and (slope := gap.diff(name)).is_Rational and slope != 0:
                    return name, sp.expand(name - gap / slope)
    return None

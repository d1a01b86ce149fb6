"""The elementary lemmas that a proof may quote. Each holds for all real arguments that meet its needs."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import sympy as sp
from sympy import Rational, cos, exp, log, sin

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, Relation, compare, mapped
from symbolic.context import Context
from symbolic.operators import Average, Expectation, Extremum, Inf, Limit, Operator, Probability, Sup
from symbolic.prover.algebra.binders import bounded_formula, integral_of, is_upper, with_formula
from symbolic.prover.algebra.scope import assumptions, at_all_times, rebound, symbols_of
from symbolic.prover.algebra.signed import require
from symbolic.symbols import TIME, FunctionOfTime, Mark


@dataclass(frozen=True)
class Instance:
    conclusion: Condition
    needs: tuple[Condition, ...] = ()
    finite: tuple[Operator, ...] = ()  # these must be finite as well


@dataclass(frozen=True)
class Lemma:
    reason: str  # completes "This holds because ..."
    instance: Callable[..., Instance]


LEMMAS: dict[str, Lemma] = {}
Make = Callable[..., Instance]


def lemma(reason: str) -> Callable[[Make], Make]:
    def register(instance: Make) -> Make:
        LEMMAS[instance.__name__] = Lemma(reason, instance)
        return instance

    return register


def positive(*formulas: sp.Expr) -> tuple[Compare, ...]:
    return tuple(compare(formula, ">", 0) for formula in formulas)


def same_sign(left: sp.Expr, right: sp.Expr) -> Condition:
    relations: tuple[Relation, ...] = ("<", "=", ">")
    return AnyOf(tuple(AllOf((compare(left, r, 0), compare(right, r, 0))) for r in relations))


@lemma("time starts at 0")
def time(_: Context) -> Instance:
    return Instance(compare(TIME, ">=", 0))


@lemma("the marks of this measure lie in that range")
def support(context: Context, mark: Mark) -> Instance:
    law = dict(context.laws)[mark.measure]
    if law.mark == "uniform":
        return Instance(AllOf((compare(mark, ">=", law.arguments[0]), compare(mark, "<=", law.arguments[1]))))
    if law.mark == "constant":
        return Instance(compare(mark, "=", law.arguments[0]))
    return Instance(compare(mark, ">=", 0) if law.mark == "exponential" else AllOf(()))


@lemma("the correlation matrix is positive semi-definite")
def correlation_form(context: Context, *vector: sp.Expr) -> Instance:
    pairs = product(zip(vector, context.correlation, strict=True), enumerate(vector))
    return Instance(compare(sp.Add(*(a * row[j] * b for (a, row), (j, b) in pairs)), ">=", 0))


@lemma("a correlation lies between -1 and 1")
def correlation_range(context: Context, i: int, j: int) -> Instance:
    entry = context.correlation[i][j]
    return Instance(AllOf((compare(entry, ">=", -1), compare(entry, "<=", 1))))


@lemma("a principal minor of the correlation matrix is not negative")
def correlation_minor(context: Context, *rows: int) -> Instance:
    minor = sp.Matrix([[context.correlation[i][j] for j in rows] for i in rows])
    return Instance(compare(minor.det(method="laplace"), ">=", 0))


@lemma("a power of a positive number is positive")
def power_positive(_: Context, u: sp.Expr, k: sp.Expr) -> Instance:
    return Instance(compare(u**k, ">", 0), () if u is sp.E else positive(u))


@lemma("a positive power of a non-negative number is not negative")
def power_nonnegative(_: Context, u: sp.Expr, k: sp.Expr) -> Instance:
    return Instance(compare(sp.Pow(u, k, evaluate=False), ">=", 0), (compare(u, ">=", 0), *positive(k)))


@lemma("that is what a root is")
def root(_: Context, u: sp.Expr, order: int) -> Instance:
    undone = sp.Pow(u ** Rational(1, order), order, evaluate=False)
    return Instance(Compare(undone, "=", u), (compare(u, ">=", 0),))


@lemma("log(u^k) = k*log(u), which has the sign of k*(u - 1)")
def power_sign(_: Context, u: sp.Expr, k: sp.Expr) -> Instance:
    return Instance(same_sign(u**k - 1, k * (u - 1)), positive(u))


@lemma("log(u^k) = k*log(u), which has the sign of k*(u - 1)")
def power_above_one(_: Context, u: sp.Expr, k: sp.Expr) -> Instance:
    return Instance(compare(u**k, ">=", 1), (*positive(u), compare(k * (u - 1), ">=", 0)))


@lemma("u^k is convex for k >= 1 and for k <= 0, so it lies above its tangent at 1 (Bernoulli)")
def bernoulli_convex(_: Context, u: sp.Expr, k: sp.Expr) -> Instance:
    return Instance(compare(u**k, ">=", 1 + k * (u - 1)), (*positive(u), compare(k * (k - 1), ">=", 0)))


@lemma("u^k is concave for 0 <= k <= 1, so it lies below its tangent at 1 (Bernoulli)")
def bernoulli_concave(_: Context, u: sp.Expr, k: sp.Expr) -> Instance:
    return Instance(compare(u**k, "<=", 1 + k * (u - 1)), (*positive(u), compare(k * (1 - k), ">=", 0)))


@lemma("exp is increasing")
def exp_monotone(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(exp(u), ">=", 1), (compare(u, ">=", 0),))


@lemma("log is increasing")
def log_monotone(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(log(u), ">=", 0), (compare(u, ">=", 1),))


@lemma("any two numbers are ordered")
def order(_: Context, u: sp.Expr, v: sp.Expr) -> Instance:
    return Instance(AnyOf((compare(u, ">=", v), compare(u, "<=", v))))


@lemma("a number that is not 0 is positive or negative")
def either_sign(_: Context, u: sp.Expr) -> Instance:
    return Instance(AnyOf((compare(u, ">", 0), compare(u, "<", 0))), (compare(u, "!=", 0),))


@lemma("exp(u) >= 1 + u for every u")
def exp_tangent(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(exp(u), ">=", 1 + u))


@lemma("exp(u) > 1 + u unless u = 0")
def exp_strict(_: Context, u: sp.Expr) -> Instance:
    return Instance(AnyOf((compare(exp(u), ">", 1 + u), compare(u, "=", 0))))


@lemma("exp(u) lies above its Taylor polynomial of degree 3")
def exp_cubic(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(exp(u), ">=", 1 + u + u**2 / 2 + u**3 / 6))


@lemma("log(u) <= u - 1 for every u > 0")
def log_tangent(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(log(u), "<=", u - 1), positive(u))


@lemma("log(1/u) <= 1/u - 1 for every u > 0")
def log_lower(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(log(u), ">=", 1 - 1 / u), positive(u))


@lemma("log(u) < u - 1 unless u = 1")
def log_strict(_: Context, u: sp.Expr) -> Instance:
    return Instance(AnyOf((compare(log(u), "<", u - 1), compare(u, "=", 1))), positive(u))


@lemma("log(u/c) lies between 1 - c/u and u/c - 1")
def log_near(_: Context, u: sp.Expr, c: sp.Expr, low: sp.Expr, high: sp.Expr) -> Instance:
    bounds = (compare(log(u), "<=", high + u / c - 1), compare(log(u), ">=", low + 1 - c / u))
    return Instance(AllOf(bounds), (*positive(u, c), compare(log(c), ">", low), compare(log(c), "<", high)))


@lemma("exp(u - c) >= 1 + u - c, and exp(c - u) >= 1 + c - u")
def exp_near(_: Context, u: sp.Expr, c: sp.Expr, low: sp.Expr, high: sp.Expr) -> Instance:
    bounds = (compare(exp(u), ">=", low * (1 + u - c)), compare(exp(u) * (1 + c - u), "<=", high))
    return Instance(AllOf(bounds), (*positive(low), compare(exp(c), ">", low), compare(exp(c), "<", high)))


@lemma("sines and cosines lie between -1 and 1")
def wave_range(_: Context, u: sp.Expr, is_sine: bool) -> Instance:
    wave = sin(u) if is_sine else cos(u)
    return Instance(AllOf((compare(wave, ">=", -1), compare(wave, "<=", 1))))


@lemma("of Pythagoras' theorem")
def pythagoras(_: Context, u: sp.Expr) -> Instance:
    return Instance(compare(sin(u) ** 2 + cos(u) ** 2, "=", 1))


@lemma("of the addition formulas")
def angle_sum(_: Context, u: sp.Expr, v: sp.Expr) -> Instance:
    sine = compare(sin(u + v), "=", sin(u) * cos(v) + cos(u) * sin(v))
    return Instance(AllOf((sine, compare(cos(u + v), "=", cos(u) * cos(v) - sin(u) * sin(v)))))


@lemma("a chord is no longer than its arc")
def chord(_: Context, u: sp.Expr) -> Instance:
    return Instance(AllOf((compare(sin(u) ** 2, "<=", u**2), compare(cos(u), ">=", 1 - u**2 / 2))))


@lemma("the sine is positive between 0 and pi")
def sine_arch(_: Context, u: sp.Expr) -> Instance:
    arch = AnyOf((compare(u, "<=", 0), compare(u, ">=", sp.pi), compare(sin(u), ">", 0)))
    return Instance(arch)


@lemma("that is what abs is")
def absolute(_: Context, u: sp.Expr) -> Instance:
    size = sp.Abs(u, evaluate=False)
    bounds = (compare(size, ">=", 0), compare(size, ">=", u), compare(size, ">=", -u))
    return Instance(AllOf((*bounds, AnyOf((compare(size, "=", u), compare(size, "=", -u))))))


@lemma("that is what max and min are")
def extreme(_: Context, is_max: bool, *choices: sp.Expr) -> Instance:
    node = (sp.Max if is_max else sp.Min)(*choices, evaluate=False)
    bounds = (Compare(node, ">=" if is_max else "<=", choice) for choice in choices)
    return Instance(AllOf((*bounds, AnyOf(tuple(Compare(node, "=", choice) for choice in choices)))))


@lemma("a maximum or minimum is one of its arguments")
def extreme_sign(_: Context, is_max: bool, relation: Relation, *choices: sp.Expr) -> Instance:
    node = (sp.Max if is_max else sp.Min)(*choices, evaluate=False)
    return Instance(compare(node, relation, 0), tuple(compare(choice, relation, 0) for choice in choices))


@lemma("a function lies between its infimum and its supremum")
def attained(_: Context, node: Extremum) -> Instance:
    require(isinstance(node, Extremum), "only sup[] and inf[] bound every value")
    return Instance(Compare(node.operand, "<=" if isinstance(node, Sup) else ">=", node), finite=(node,))


@lemma("upper and lower limits, also of averages, lie between the infimum and the supremum")
def long_run(_: Context, node: Limit, from_above: bool) -> Instance:
    bound = (Sup if from_above else Inf)(bounded_formula(node))
    return Instance(Compare(node, "<=" if from_above else ">=", bound), finite=(node, bound))


@lemma("a lower limit is at most the upper limit")
def lower_and_upper(_: Context, node: Limit) -> Instance:
    dual = with_formula(node, bounded_formula(node), dual=True)
    return Instance(Compare(node, ">=" if is_upper(node) else "<=", dual), finite=(node, dual))


@lemma("adding a function moves a bound by at least its lower bound, and at most its upper one")
def bound_of_sum(_: Context, node: Operator, term: sp.Expr) -> Instance:
    rest, part = bounded_formula(node) - term, with_formula(node, term)
    upper, lower = (with_formula(node, rest, dual=side != is_upper(node)) for side in (True, False))
    bounds = (Compare(node, "<=", part + upper), Compare(node, ">=", part + lower))
    return Instance(AllOf(bounds), finite=(node, part, upper, lower))


@lemma("of the Cauchy-Schwarz inequality")
def cauchy_schwarz(_: Context, f: sp.Expr, measure: str) -> Instance:
    mean, square, mass = (integral_of(integrand, measure) for integrand in (f, f**2, sp.S.One))
    return Instance(compare(mean**2, "<=", square * mass), finite=(square,))


def _at_moment(formula: sp.Expr, moment: sp.Expr) -> sp.Expr:
    known = not any(isinstance(name, FunctionOfTime) for name in symbols_of(formula))
    require(known and not formula.has(Average, Expectation, Probability), "its value then has no name")
    return rebound(formula, {TIME: moment}, Extremum, Limit)


@lemma("it is assumed for every t")
def at_moment(context: Context, condition: Condition, moment: sp.Rational) -> Instance:
    require(condition in assumptions(at_all_times(context)) and moment >= 0, "it is not assumed at that time")
    return Instance(mapped(condition, lambda side: _at_moment(side, moment)))

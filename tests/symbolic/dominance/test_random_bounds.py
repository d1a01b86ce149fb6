"""Verdicts on random formulas, against mpmath far out along curves. It shares no code with the prover."""

import itertools
import random

import mpmath
import pytest
import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Context, Effort
from symbolic.prover import bounds
from symbolic.symbols import symbol

x, y, p = map(symbol, "xyp")
CONTEXT = Context(
    states=(x, y),
    domain=(compare(x, ">", 0), compare(y, ">", 0)),
    hypotheses=(compare(p, ">", 0), compare(p, "<=", 1)),
)
POWERS = [1, 1, 1, x, y, x**2, y**2, x * y, 1 / x, 1 / y, x**p, y ** (1 + p), sp.sqrt(x), x**3]
FACTORS = [
    *[1] * 8,
    *(sp.log(x), sp.log(y), sp.log(1 + x + y), sp.log(x) ** 2, sp.log(1 + x), sp.log(1 + y / x)),
    *(1 / (1 + x), 1 / (x + y), y / (1 + x**2), (x - y) ** 2, (x - 1) ** 2, (1 + x * y) ** p),
    *(sp.exp(-x), 1 - sp.exp(-x / y), sp.Max(x, y), sp.Min(1, x), sp.Abs(x - 2 * y)),
]
ORDERS = [(i, j) for i, j in itertools.product(range(-3, 4), repeat=2) if i or j]
SCALES = [(1, 1), (2, 1), (1, 3), (0.25, 1)]
FUNCTIONS = {sp.Add: lambda *a: mpmath.fsum(a), sp.Mul: lambda *a: mpmath.fprod(a), sp.Pow: pow}
FUNCTIONS |= {sp.log: mpmath.log, sp.Max: max, sp.Min: min, sp.Abs: abs}
FUNCTIONS[sp.exp] = lambda u: mpmath.exp(u) if u > -1e6 else mpmath.mpf(0)


def value(formula, point):
    if formula.is_Rational:
        return mpmath.mpf(formula.p) / formula.q
    if formula.is_Symbol:
        return point[formula]
    return FUNCTIONS[formula.func](*(value(part, point) for part in formula.args))


def random_formula(seed):
    draw = random.Random(seed)
    parts = [
        draw.choice([-3, -2, -1, -1, 1, 2]) * draw.choice(POWERS) * draw.choice(FACTORS)
        for _ in range(draw.randint(2, 4))
    ]
    guard = draw.choice([0, x**2 + y**2, x**3 + y**3 + 1 / x + 1 / y, x + y - sp.log(x * y)])
    return sp.Add(*parts) - guard


def tails(formula):
    """The values at 2^40 and 2^160 along each of many curves."""
    for (i, j), (k, m), power in itertools.product(ORDERS, SCALES, (0.5, 1) if formula.has(p) else (1,)):
        points = (
            {x: k * s**i, y: m * s**j, p: mpmath.mpf(power)}
            for s in (mpmath.mpf(2) ** 40, mpmath.mpf(2) ** 160)
        )
        yield [value(formula, point) for point in points]


def check(seed):
    """Which verdict was confirmed."""
    formula = random_formula(seed)
    if bounds.prove_bounded_above(CONTEXT, formula, Effort.QUICK):
        falls = bounds.prove_coercive(CONTEXT, -formula, Effort.QUICK)
        negative = bounds.prove_negative_at_edge(CONTEXT, formula, Effort.QUICK)
        for near, far in tails(formula):
            assert far < max(near, 0) + 1, formula
            assert not falls or far < near - 1, formula
            assert not negative or far < -1e-6, formula
        return "bounded"
    witness = bounds.find_growth(CONTEXT, formula, Effort.QUICK)
    if witness is None:
        return "open"
    points = ({witness.curve: mpmath.mpf(2) ** depth} for depth in (40, 160))
    near, far = (value(formula, {n: value(v, s) for n, v in witness.values.items()}) for s in points)
    assert far > max(near, 0) + 1, formula
    return "unbounded"


@pytest.mark.parametrize("seeds", [range(15), pytest.param(range(15, 315), marks=pytest.mark.slow)])
def test_no_verdict_on_a_random_formula_is_contradicted(seeds):
    with mpmath.workprec(3200):
        verdicts = [check(seed) for seed in seeds]
    assert min(verdicts.count("bounded"), verdicts.count("unbounded")) >= len(seeds) / 5
    assert verdicts.count("open") <= len(seeds) / 5

"""Drawn values are checked here by plain arithmetic, not by the code that made them."""

import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from hypothesis import HealthCheck, find, given, settings
from solvable_models import LOGISTIC, paper_of

from symbolic.symbols import MARK, TIME
from theorems.bundled import find_paper
from theorems.strategies.errors import NoSuchValues, UnknownCondition
from theorems.strategies.public import breaking, conditions_of, satisfying

SEEDED = settings(
    max_examples=25, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
POSITIVE = 'assume = ["a, b, s > 0"]'


def drawn(strategy):
    found = []

    @SEEDED
    @given(strategy)
    def collect(example):
        found.append(example)

    collect()
    return found


def values_of(example):
    return {name.name: value for name, value in example.values.items()}


def logistic(*conditions):
    return paper_of(LOGISTIC, "lim[x] = 0", model=POSITIVE, given=list(conditions))


def truths(example):
    a, b, s = map(values_of(example).get, "abs")
    return [bool(c) for c in (2 * a < s**2, a > 0, b > 0, s > 0)]


def test_satisfying_meets_every_condition_and_varies():
    examples = drawn(satisfying(logistic("2*a < s^2"), "c"))
    assert all(all(truths(example)) and min(example.start.values()) > 0 for example in examples)
    assert len({tuple(example.values.values()) for example in examples}) >= 15


@pytest.mark.parametrize("position", range(4))
def test_breaking_breaks_just_one(position):
    paper = logistic("2*a < s^2")
    assert conditions_of(paper, "c") == ("2*a < s^2", "a > 0", "b > 0", "s > 0")
    for example in drawn(breaking(paper, "c", position)):
        assert truths(example) == [k != position for k in range(4)]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("2*a = s^2", lambda a, b, s: 2 * a == s**2),
        ("a*b = 1 and a + s = 3", lambda a, b, s: a * b == 1 and a + s == 3),
        ("a^2 = 2", lambda a, b, s: a == sp.sqrt(2)),
        ("exp(a) = b + 1 and log(s) = 1", lambda a, b, s: sp.exp(a) == b + 1 and s == sp.E),
        ("b < a and a < b + 1/10^6", lambda a, b, s: 0 < a - b < sp.Rational(1, 10**6)),
        ("3.1415 < a and a < 3.1416", lambda a, b, s: 31415 < 10**4 * a < 31416),
        ("a > 10^7*b and b > 50", lambda a, b, s: a > 10**7 * b and b > 50),
        ("a < 1/100 or a > 100", lambda a, b, s: a < sp.Rational(1, 100) or a > 100),
    ],
)
def test_equalities_and_thin_regions(condition, holds):
    examples = drawn(satisfying(logistic(condition), "c"))
    assert all(holds(*map(values_of(example).get, "abs")) for example in examples)
    assert len({tuple(example.values.values()) for example in examples}) > 3


def test_it_shrinks_to_small_rationals():
    smallest = find(satisfying(logistic("2*a < s^2"), "c"), lambda e: values_of(e)["b"] > 1, settings=SEEDED)
    assert values_of(smallest) == {"a": 1, "b": 2, "s": 2}


def test_periodic_coefficients_and_jump_laws():
    paper = paper_of(
        "dx = x*(a - x) dt + g*x dN",
        "global",
        model='functions = ["a(t)", "g(t, z)"]\njumps = { N = "raw" }',
        given=["inf[a] > 0", "inf[g] > -1"],
    )

    def least(example, name):
        value, marks = values_of(example)[name], example.laws["N"].arguments
        return min(value.subs({TIME: k * sp.pi / 2, MARK: z}) for k in (1, 3) for z in marks)

    examples = drawn(satisfying(paper, "c"))
    assert all(least(e, "a") > 0 and least(e, "g") > -1 and e.laws["N"].rate > 0 for e in examples)
    assert any(values_of(e)["a"].has(TIME) for e in examples)
    assert any(values_of(e)["g"].has(MARK) and e.laws["N"].mark == "uniform" for e in examples)
    assert all(least(e, "a") > 0 and least(e, "g") <= -1 for e in drawn(breaking(paper, "c", "inf[g] > -1")))


def test_correlations_form_a_matrix_and_meet_all_42_conditions():
    examples = drawn(satisfying(find_paper("cai"), "thm-4.2"))
    half = sp.Rational(1, 2)
    for example in examples:
        values = values_of(example)
        p = sp.Matrix(6, 6, lambda i, j, v=values: v.get(f"rho{min(i, j) + 1}{max(i, j) + 1}", 1))
        assert np.linalg.eigvalsh(np.array(p, dtype=float))[0] > -1e-12
        p = sp.diag(0, p)  # so that indices start at 1
        assert min(p[2, 6], p[3, 5]) > -half
        assert 2 * p[3, 5] * p[2, 6] >= p[2, 3] * p[5, 6] + p[3, 6] * p[2, 5]
        for y, z in ((3, 2), (3, 6), (5, 2), (5, 6)):
            assert all(p[1, y] <= p[1, j] * p[j, y] and p[3, 5] >= p[3, j] * p[5, j] for j in (2, 4, 6))
            assert all(p[4, z] <= p[i, 4] * p[i, z] and p[2, 6] >= p[2, i] * p[6, i] for i in (1, 3, 5))
            assert 2 * p[1, y] * p[2, 6] <= p[1, 2] * p[6, y] + p[1, 6] * p[2, y]
            assert 2 * p[3, 5] * p[4, z] <= p[3, z] * p[4, 5] + p[3, 4] * p[5, z]
            assert 2 * p[1, y] * p[4, z] >= p[1, 4] * p[y, z] + p[1, z] * p[4, y]
    assert len({values_of(example)["rho13"] for example in examples}) > 2


def test_a_condition_on_the_states_holds_on_the_whole_domain():
    paper = paper_of(LOGISTIC, "limsup[E[x]] <= K", model=POSITIVE, for_all=["K"], given=["L[x] + x <= K"])
    for strategy, holds in ((satisfying(paper, "c"), True), (breaking(paper, "c", 0), False)):
        for values in map(values_of, drawn(strategy)):
            assert bool(values["K"] >= (values["a"] + 1) ** 2 / (4 * values["b"])) == holds


def test_the_impossible_fails_loudly():
    with pytest.raises(NoSuchValues, match="a < 0"):
        satisfying(logistic("a < 0"), "c")
    with pytest.raises(NoSuchValues, match="cannot be broken alone"):
        breaking(logistic("2*a > s^2"), "c", "a>0")
    with pytest.raises(UnknownCondition, match="b > 0"):
        breaking(logistic(), "c", "q > 0")
    with pytest.raises(UnknownCondition, match="no claim 'd'"):
        satisfying(logistic(), "d")


def test_checking_and_probing_never_load_hypothesis():
    script = "import sys, theorems.probe, theorems.trials.run; sys.exit('hypothesis' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0

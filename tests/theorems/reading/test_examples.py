import pytest
import sympy as sp
from typed_papers import marked, paper, refusal, table

from symbolic.model import JumpLaw
from symbolic.symbols import symbol

SEASONS = {
    "parameters": ["b"],
    "functions": ["a(t)", "g(t, z)"],
    "jumps": {"N": "raw"},
    "equations": ["dx = x*(a - b x) dt + x dW + g x dN"],
    "assume": ["b > 0", "a > 0", "inf[g] > -1"],
}
THREE_NOISES = {"noises": ["W", "B", "C"], "equations": ["dx = a x dW + b x dB + sigma x dC"]}


def seasons(mark="uniform(-0.5, 0.5)", rate=1, start=1, **values):
    entries = {"values": {"a": "2 + sin(t)", "b": 1, "g": "z"} | values, "start": {"x": start}}
    return SEASONS | {"more": table("[example.e]", entries | {"jumps": {"N": {"rate": rate, "mark": mark}}})}


def logistic(values, start="1"):
    return f"[example.e]\nvalues = {{ {values} }}\nstart = {{ x = {start} }}"


def test_decimals_are_exact_and_values_may_use_each_other():
    text = logistic("a = 0.1000000000000000000001, b = 1_0.5e-2, 'σ' = 'sqrt(2b)'", "'b/2'")
    example = paper(more=text).examples["e"]
    b = sp.Rational(21, 200)
    assert list(example.values.values()) == [sp.Rational(10**21 + 1, 10**22), b, sp.sqrt(2 * b)]
    assert example.start == {symbol("x"): b / 2}


@pytest.mark.parametrize(
    ("mark", "law"),
    [
        (-0.5, ("constant", (-sp.S.Half,))),
        ("sqrt(b/4)", ("constant", (sp.S.Half,))),
        ("uniform(0,1)", ("uniform", (0, 1))),
        ("Normal(1, 2)", ("normal", (1, 2))),
        ("exponential(3)", ("exponential", (3,))),
    ],
)
def test_marks(mark, law):
    loaded = paper(**seasons(mark, g="z^2"))
    assert loaded.examples["e"].laws == {"N": JumpLaw(1, *law)}
    assert loaded.warnings == ()


@pytest.mark.parametrize(
    ("keys", "cause", "culprit"),
    [
        (seasons(b=0), "breaks the assumption `b > 0`", "0"),
        (seasons(b="3 - pi"), "breaks the assumption `b > 0`", '"3 - pi"'),
        (seasons(a="0.99 + sin(t)"), "breaks the assumption `a > 0`", '"0.99 + sin(t)"'),
        (seasons("uniform(-1, 0)"), "breaks the assumption `inf[g] > -1`", '"z"'),
        (seasons("normal(0, 0.01)"), "breaks the assumption `inf[g] > -1`", '"z"'),
        (seasons(start=0), "breaks the domain's condition `x > 0`", "0"),
        (seasons(b="1 + t"), "cannot contain time", '"1 + t"'),
        (seasons(a="1 + z"), "cannot contain the mark", '"1 + z"'),
        (seasons(b="x"), "`x` is not declared", "x"),
        (seasons(b="1/0"), "division by zero", '"1/0"'),
        (seasons(b="0,5"), "ambiguous", "0,5"),
        (seasons(a="2 + sqrt(sin(t))"), "`sqrt(sin(t))` is undefined", '"2 + sqrt(sin(t))"'),
        (seasons(g="sqrt(z)"), "`sqrt(z)` is undefined", '"sqrt(z)"'),
        (seasons(c=1), "`c` is not a parameter", '"c"'),
        (seasons(rate=-1), "negative", "-1"),
        (seasons("uniform(1, 0)"), "low < high", '"uniform(1, 0)"'),
        (seasons("normal(0)"), "wrong arguments", '"normal(0)"'),
        (seasons("unifrom(0, 1)"), "not a known distribution", "unifrom"),
        ({"more": logistic("a = 1, b = 1")}, "lacks values for sigma", "values"),
        ({"more": logistic("a = 1, b = 1, sigma = inf")}, "not a finite number", "inf"),
        ({"more": logistic("a = 1, b = 1, sigma = nan")}, "not a finite number", "nan"),
        ({"more": logistic("a = 1, b = 0, sigma = 1"), "equations": ["dx = a x/b dt"]}, "`b != 0`", "0"),
        ({"more": logistic("a = 1, b = 1, sigma = 1", "2"), "domain": ["0 < x < b"]}, "`x < b`", "2"),
    ],
)
def test_a_faulty_example(keys, cause, culprit):
    problem = refusal(**keys)
    assert cause in problem.message
    assert marked(problem) == culprit


def test_a_coefficient_that_only_touches_its_bound_is_admitted():
    assert paper(**seasons(a="1 + sin(t)") | {"assume": ["a >= 0", "inf[g] >= -1/2"]}).warnings == ()


def test_an_unbounded_coefficient_draws_a_warning():
    [warning] = paper(**seasons(a="1 + t")).warnings
    assert "`a` may be unbounded" in warning


@pytest.mark.parametrize(
    ("correlations", "possible"),
    [
        ([1, 1, 1], True),
        ([-0.5, -0.5, -0.5], True),
        (["sqrt(1/2)", "sqrt(1/2)", 0], True),
        ([0.9, 0.9, "a"], True),
        ([-0.5, -0.5, "-0.5 - 10^-30"], False),
        ([0.9, 0.9, 0], False),
        ([1, 1, 0.5], False),
        ([1.5, "a", "b"], False),
        (["2 sin(t)", 0, 0], False),
    ],
)
def test_a_correlation_matrix_must_be_possible(correlations, possible):
    keys = THREE_NOISES | {"correlation": dict(zip(["W, B", "W, C", "B, C"], correlations, strict=True))}
    if possible:
        assert paper(**keys).models[0].correlation[1][0] == sp.nsimplify(correlations[0])
    else:
        assert "no noises can have the correlations of W, B" in refusal(**keys).message


def test_an_example_with_an_impossible_correlation():
    problem = refusal(**THREE_NOISES, correlation={"W, B": "a"}, more=logistic("a = 2, b = 1, sigma = 1"))
    assert "correlations of W, B" in problem.message
    assert marked(problem) == "2"

"""Printing a formula and parsing it gives it back, in every notation."""

import pytest
import sympy as sp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from typed_papers import case, paper

from symbolic import operators as op
from symbolic.printing.latex import inline_latex
from symbolic.printing.layout import Notation
from symbolic.printing.unicode import unicode_text
from symbolic.source_text import NotExpressible, to_source
from symbolic.symbols import TIME, FunctionOfTime, FunctionOfTimeAndMark, start_of, symbol
from theorems.loader import parse_formula

PARAMETERS = ["a", "b", "e", "E", "beta", "lambda", "sigma1", "a_12", "rho_bar", "cap"]
MODEL = {
    "states": ["x", "I"],
    "parameters": PARAMETERS,
    "functions": ["c(t)", "gamma(t, z)"],
    "jumps": {"N1": "raw"},
    "equations": ["dx = x dW", "dI = I dN1"],
}
STATES = [symbol("x"), symbol("I")]
c, gamma = FunctionOfTime("c", real=True), FunctionOfTimeAndMark("gamma", real=True)
LEAVES = [*STATES, *map(symbol, PARAMETERS), c, TIME, sp.pi, start_of(STATES[0])]
LEAVES += [op.Sup(c), op.Inf(gamma), op.integral(gamma**2 - gamma, "N1")]
numbers = st.builds(sp.Rational, st.integers(-12, 12).filter(bool), st.integers(1, 4))
exponents = st.sampled_from([2, 3, 10, -1, -2, sp.S.Half, sp.Rational(-3, 2), symbol("b"), symbol("b") - 1])


def grown(inner):
    varying = inner.filter(lambda f: f.free_symbols)
    return st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner),
        st.builds(sp.Pow, varying, exponents),
        st.builds(lambda f, u: f(u), st.sampled_from([sp.exp, sp.log, sp.sin, sp.cos]), varying),
        st.builds(lambda u: sp.Abs(u, evaluate=False), varying),
        st.builds(
            lambda f, u, v: f(u, v, evaluate=False), st.sampled_from([sp.Max, sp.Min]), varying, varying
        ),
    ).filter(lambda f: not f.has(sp.I, sp.zoo, sp.nan, sp.re, sp.im, sp.arg))


plain_formulas = st.recursive(st.sampled_from(LEAVES) | numbers, grown, max_leaves=8)
wrappers = st.sampled_from([op.Generator, op.Average, op.Expectation, op.LimSup, op.LimInf, op.Lim])
formulas = plain_formulas | st.builds(lambda w, f, g: w(f) * g, wrappers, plain_formulas, plain_formulas)

NOTATIONS = {
    "source": to_source,
    "sympy": lambda f: to_source(f).replace("^", "**").replace("log", "ln").replace(" ", ""),
    "unicode": lambda f: unicode_text(Notation().layout(f)),
    "latex": lambda f: inline_latex(Notation().layout(f)),
}


@pytest.fixture(scope="module")
def loaded():
    return paper(**MODEL)


def value(formula):
    """At a point with no coincidences, where each operator acts as its own linear map."""
    for k, kind in enumerate(sorted({type(n) for n in formula.atoms(op.Operator)}, key=str)):
        formula = formula.replace(kind, lambda *args, k=k: (k + 2) * args[0] + 1)
    point = {name: sp.Float(sp.Rational(17 + 3 * k, 41), 40) for k, name in enumerate([*LEAVES[:-3], gamma])}
    return formula.xreplace(point)


@pytest.mark.parametrize("notation", NOTATIONS)
@settings(max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(formula=formulas)
def test_print_then_parse(loaded, notation, formula):
    read = parse_formula(loaded, NOTATIONS[notation](formula)).function
    if read != formula:  # SymPy may spread a number over a sum
        assert abs(value(read) - value(formula)) <= 1e-25 * (1 + abs(value(formula)))


@pytest.mark.parametrize(
    "text",
    [
        "permanent[x]",
        "stationary",
        "unbounded[L[x]]",
        "outside_compact[L[x] <= -1]",
        "liminf[P[x >= a or x < 1 and I > 2]] > 0",
        "lim[E[x]] = infinity",
        "lim[log(x)] = -infinity",
        "a > 0 or (b != 0 and e = 1)",
        "noise[x, W] = int[z, N1]",
    ],
)
def test_statements_parse_back(text):
    [statement] = case(text, **MODEL).statements
    assert case(to_source(statement), **MODEL).statements == (statement,)


@pytest.mark.parametrize("formula", [sp.Float(0.1), sp.Dummy("u"), sp.sign(STATES[0]), sp.I])
def test_what_would_not_parse_back_is_refused(formula):
    with pytest.raises(NotExpressible):
        to_source(formula)

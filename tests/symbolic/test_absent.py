import pytest
import sympy as sp
from typed_papers import case, paper, refusal

from symbolic.absent import Absence, AbsenceError
from symbolic.conditions import compare
from symbolic.operators import Generator
from symbolic.symbols import symbol
from theorems.loader import parse_formula

x, y, w, a, b, m = map(symbol, "xywabm")
NAMES = {"states": ["x", "y", "w"], "parameters": ["a", "b", "m"], "assume": ["a > 0", "m >= 0"]}


def equations(dx="x dt", dy="y dt"):
    return {**NAMES, "equations": [f"dx = {dx}", f"dy = {dy}", "dw = w dt"]}


def limit(text):
    """As y and w vanish; a > 0, m >= 0 and x > 0 are known, and b has any sign."""
    loaded = paper(**equations())
    known = [*loaded.models[0].domain, *(h.condition for h in loaded.models[0].assume)]
    absence = Absence([y, w], known)
    return absence.value(parse_formula(loaded, text).function), absence.needs


@pytest.mark.parametrize(
    ("text", "value", "needs"),
    [
        ("x + y^2 + sqrt(y) + y(0)", x, []),
        ("y*(1 - exp(-a*x/y^m))", 0, []),
        ("1 - exp(-a*x/y)", 1, []),
        ("y/(y + a*x)", 0, []),
        ("y/(y + b*x)", 0, [compare(b * x, "!=", 0)]),
        ("log(b + y)", sp.log(b), [compare(b, ">", 0)]),
        ("y^a", 0, []),
        ("y^b", 0, [compare(b, ">", 0)]),
        ("y*sin(b/y)", 0, []),
        ("y*(a - b*log(y))", 0, []),
        ("y*(a + x/y)", x, []),
        ("x*y*log(y)", 0, []),
        ("y*w/(y + a*w)", 0, []),
        ("1/(1 + x/y)", 0, []),
        ("min(x, 1/y)", x, []),
        ("1/log(y)", 0, []),
    ],
)
def test_limits(text, value, needs):
    assert limit(text) == (value, needs)


@pytest.mark.parametrize(
    "text",
    [
        "1/y",
        "log(y)",
        "y/(y + w)",
        "y*w/(y - w)",
        "y*exp(x/y)",
        "y*exp(-b/y)",
        "sin(1/y)",
        "y^w",
        "1/y - 1/w",
        "y*log(w)",
        "sqrt(y - 1)",
    ],
)
def test_what_has_no_limit_is_refused(text):
    with pytest.raises(AbsenceError):
        limit(text)


def test_the_species_leaves_the_model_and_every_formula():
    model = equations("x*(a - y/(x + b*y)) dt + x*(1 + y) dW", "y*x/(x + b*y) dt + y dW")
    claim = {"absent": ["y"], "lyapunov": "x + y", "define": {"V": "x + y^2", "unused": "log(y)"}}
    read = case("L[V] <= a*x + y", claim=claim, **model)
    assert (read.model.states, read.model.absent) == ((x, w), (y,))
    assert (read.model.drift, read.model.diffusion) == ((a * x, w), ((x,), (0,)))
    assert read.model.domain == (compare(x, ">", 0), compare(w, ">", 0))
    assert {need.condition for need in read.model.requirements} == {compare(x, "!=", 0)}
    assert read.statements == (compare(Generator(x), "<=", a * x),)
    assert (read.hints[0].function, read.definitions) == (x, {"V": x})


def test_a_cancelled_divisor_is_still_zero():
    read = case("y/y = 1", claim={"absent": "y"}, **equations())
    assert [need.condition for need in read.requirements] == [compare(0, "!=", 0)]


@pytest.mark.parametrize("dy", ["(a - y) dt", "y dt + x dW", "(x + y) dt"])
def test_a_species_that_returns_cannot_be_absent(dy):
    problem = refusal(statement="x > 0", claim={"absent": ["y"]}, **equations(dy=dy))
    assert "y does not stay at 0" in problem.message


@pytest.mark.parametrize(
    ("statement", "absent", "cause"),
    [
        ("log(y) = 0", ["y"], "tends to -infinity"),
        ("permanent[y]", ["y"], "is absent"),
        ("global", ["a"], "not a state"),
        ("global", ["x", "y", "w"], "every state"),
    ],
)
def test_a_claim_that_absence_empties(statement, absent, cause):
    assert cause in refusal(statement=statement, claim={"absent": absent}, **equations()).message

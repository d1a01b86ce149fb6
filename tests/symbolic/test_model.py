"""Putting an example's values into formulas: z must range over the right marks."""

import pytest
import sympy as sp
from typed_papers import paper

from symbolic.conditions import compare
from symbolic.operators import Inf, Sup, integral
from symbolic.symbols import MARK, TIME, mark_of, symbol

EXAMPLE = """
[example.one]
values = { a = 2, c = "sin(t)", g = "z", h = "2z" }
start = { x = 1 }
jumps.N1 = { rate = 1, mark = "uniform(0, 1)" }
jumps.N2 = { rate = 1, mark = 3 }
"""
z1, z2 = mark_of("N1"), mark_of("N2")


@pytest.fixture(scope="module")
def loaded():
    return paper(
        parameters=["a"],
        functions=["c(t)", "g(z)", "h(z)"],
        jumps={"N1": "raw", "N2": "raw"},
        equations=["dx = a c dt + (g + h) dN1 + h dN2"],
        domain=[],
        more=EXAMPLE,
    )


def test_a_function_takes_the_marks_of_its_measure(loaded):
    model, example = loaded.models[0], loaded.examples["one"]
    c, g, h = model.functions
    assert example.apply(symbol("a") * c + Sup(g), model) == 2 * sp.sin(TIME) + Sup(z1)
    assert example.apply(integral(g, "N2"), model) == integral(MARK, "N2")
    assert set(example.apply(Inf(h), model).args) == {Inf(2 * z1), Inf(2 * z2)}
    assert isinstance(example.apply(Inf(h), model), sp.Min)


def test_a_condition_is_read_once_for_each_measure(loaded):
    model, example = loaded.models[0], loaded.examples["one"]
    _, g, h = model.functions
    assert example.readings(compare(g, ">", 0), model) == [compare(z1, ">", 0)]
    assert example.readings(compare(h, ">", 0), model) == [compare(2 * z1, ">", 0), compare(2 * z2, ">", 0)]


def test_mapping_a_model_reaches_every_formula():
    model = paper(
        noises=["W", "B"],
        jumps={"N": "raw"},
        correlation={"W, B": "a"},
        equations=["dx = x/a dt + a x dW + a^2 x dN"],
        assume=["a < 1"],
        domain=["x > a"],
    ).models[0]
    changed = model.mapped(lambda formula: formula.xreplace({symbol("a"): symbol("q")}))
    x, q = symbol("x"), symbol("q")
    assert changed.coefficients == [x / q, q * x, 0, q**2 * x]
    assert (changed.correlation[0][1], changed.domain) == (q, (compare(x, ">", q),))
    assert changed.assume[0].condition == compare(q, "<", 1)
    assert changed.requirements[0].condition == compare(q, "!=", 0)

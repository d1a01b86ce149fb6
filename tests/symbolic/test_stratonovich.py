import sympy as sp
from typed_papers import model

from symbolic.conditions import compare
from symbolic.generator import generator
from symbolic.symbols import symbol

x, y, a, b, sigma = map(symbol, ["x", "y", "a", "b", "sigma"])


def test_the_ordinary_chain_rule_holds():
    """dx = a x dt + sigma x o dW has the solution exp(a t + sigma W)."""
    read = model(calculus="stratonovich", equations=[r"dx = a x dt + \sigma x \circ dW"])
    assert read.stratonovich
    assert sp.expand(generator(read, sp.log(x))) == a


def test_correlated_rotations_stay_on_the_circle():
    read = model(
        states=["x", "y"],
        noises=["W1", "W2"],
        correlation={"W1, W2": "sigma"},
        calculus="stratonovich",
        domain=[],
        equations=["dx = -a y dW1 - b y dW2", "dy = a x dW1 + b x dW2"],
    )
    assert sp.expand(generator(read, x**2 + y**2)) == 0
    assert sp.expand(read.drift[0] + (a**2 + b**2 + 2 * sigma * a * b) * x / 2) == 0


def test_the_noise_must_be_smooth():
    read = model(calculus="stratonovich", equations=["dx = sqrt(x) dW"])
    assert read.drift == (sp.Rational(1, 4),)
    assert compare(x, ">", 0) in [need.condition for need in read.requirements]

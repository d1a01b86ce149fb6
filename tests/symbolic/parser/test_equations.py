import pytest
import sympy as sp
from typed_papers import marked, model, refusal

from symbolic.symbols import MARK, symbol

x, a, b, sigma = map(symbol, ["x", "a", "b", "sigma"])


@pytest.mark.parametrize(
    "equation",
    [
        "dx = x*(a - b*x) dt + sigma*x dW",
        "dx = x*(a - b*x)*dt + sigma*x*dW",
        "dx = sigma x dW + a x dt - b x^2 dt",
        "dx=x(a-bx)dt+sigmaxdW",
        "dx(t) = x(t)[a - b x(t)]dt + sigma x(t) dW(t)",
        "dx_t = x_t (a - b x_t) dt + sigma x_t dW_t",
        "dx = x[(a - b x) dt + sigma dW]",
        "dx = x(t-)((a - b x) dt - (-sigma) dW),",
        "dx/x = (a - b x) dt + sigma dW",
        "dx = 2x(a - b x)/2 dt + dW sigma x",
        "d𝑥 = 𝑥(𝑎\u00a0−\u00a0𝑏𝑥)d𝑡 + σ𝑥 d𝑊.",
        r"\mathrm{d}x(t) &= x(t)\left(a - b x(t)\right)\,\mathrm{d}t + \sigma x(t)\,\mathrm{d} W(t) \\",
        r"\begin{equation}\label{sde} {\rm d}x = x(a - bx){\rm d}t \\ & + \sigma x{\rm d}W \end{equation}",
        r"d x = x \big(a - b x\big) \, d t + \sigma x \, d W_{t}",
    ],
)
def test_the_logistic_equation_in_many_hands(equation):
    read = model(equations=[equation])
    assert sp.expand(read.drift[0]) == a * x - b * x**2
    assert read.diffusion == ((sigma * x,),)


@pytest.mark.parametrize(
    "equation", ["dx/dt = a - b x", r"\dot{x} = a - b x", r"\frac{dx}{dt} = a - b x", "dx = (a - b x) dt"]
)
def test_an_ordinary_equation(equation):
    read = model(equations=[equation], noises=[])
    assert (read.drift, read.diffusion) == ((a - b * x,), ((),))


def test_a_death_rate_may_be_named_d():
    read = model(states=["S"], parameters=["d"], equations=["dS = 1 d t - dSdt + dS dW"])
    d, S = symbol("d"), symbol("S")
    assert (read.drift, read.diffusion) == ((1 - d * S,), ((d * S,),))


def test_a_declared_letter_before_a_bracket_is_a_factor_in_an_equation():
    read = model(states=["E", "P"], equations=["dE = E[a - b E] dt", "dP = P[E - 1] dt"])
    E, P = symbol("E"), symbol("P")
    assert read.drift == (E * (a - b * E), P * (E - 1))


@pytest.mark.parametrize(
    "term",
    [
        "z x dN1",
        "z x(t-) N1(dt, dz)",
        r"z x\,d\tilde{N}_1",
        r"\int_{\mathbb{Y}} z x(t^-) \tilde{N}_1(dt, dz)",
    ],
)
def test_jump_terms(term):
    [jump] = model(equations=[f"dx = a dt + {term}"], jumps={"N1": "compensated"}).jumps
    assert (jump.name, jump.compensated, jump.sizes) == ("N1", True, (MARK * x,))


def test_a_state_named_z_is_not_the_mark():
    read = model(states=["z"], functions=["g(t, z)"], jumps={"N": "raw"}, equations=["dz = g(t, z) z dN"])
    assert read.jumps[0].sizes[0] == read.functions[0] * read.states[0]
    assert read.states[0] != MARK


@pytest.mark.parametrize(
    ("equation", "cause", "culprit"),
    [
        ("dx = a - b*x dt", "no differential", "a"),
        ("dx = a dt + sigma*x", "no differential", "sigma*x"),
        ("dx = a dt sigma dW", "two differentials", "dW"),
        ("dx = a/dt", "divided by a differential", "dt"),
        ("dx = sqrt(dt)", "cannot stand here", "sqrt(dt)"),
        ("dx = a dt + x dB", "`dB` is not declared", "dB"),
        ("dy = a dt", "`dy` is not declared", "dy"),
        ("x = a dt", "left side", "x"),
        ("dx < a dt", "exactly one `=`", "dx < a dt"),
        ("dx = a/2x dt", "ambiguous", "a/2x"),
        ("dx = x(t - a) dt", "ambiguous", "x(t - a)"),
        ("dx = avg[x] dt", "cannot contain avg", None),
        ("dx = L[x] dt", "cannot be used to state the model", "L[x]"),
        ("dx = z x dt + x dN", "the mark z", None),
        ("dx = x(0) dt", "a start", None),
        ("dx = x/(a - a) dt", "division by zero", None),
        ("dx = x ∘ dW", "Stratonovich", None),
        ("dx = x dÑ", "tilde", "dÑ"),
    ],
)
def test_a_faulty_equation(equation, cause, culprit):
    problem = refusal(equations=[equation], jumps={"N": "raw"})
    assert cause in problem.message
    assert marked(problem) == (culprit or f'"{equation}"')


def test_each_state_has_one_equation():
    assert "no equation for y" in refusal(states=["x", "y"]).message
    assert "two equations" in refusal(equations=["dx = a dt", "dx = b dt"]).message

"""Formulas as people type them, against SymPy expressions built by hand."""

import pytest
import sympy as sp
from typed_papers import paper

from symbolic import operators as op
from symbolic.symbols import MARK, TIME, FunctionOfTime, FunctionOfTimeAndMark, start_of, symbol
from theorems.loader import PaperError, parse_formula

x, y, a, b, p, s1, a1, beta, star, hat = map(
    symbol, ["x", "y", "a", "b", "p", "sigma1", "a_1", "beta", "S_star", "rho_hat_1"]
)
c, gamma = FunctionOfTime("c", real=True), FunctionOfTimeAndMark("gamma", real=True)
t, half = TIME, sp.S.Half


@pytest.fixture(scope="module")
def read():
    loaded = paper(
        states=["x", "y"],
        parameters=["a", "b", "p", "sigma1", "a_1", "beta", "S^*", r"\hat\rho_1"],
        functions=["c(t)", "gamma(t, z)"],
        jumps={"N1": "raw"},
        equations=["dx = a x dt + x dW", "dy = gamma y dN1"],
        assume=["gamma > -1"],
        more='[define]\n"V(x, y)" = "x + y"\nr = "a - b"',
    )
    return lambda text: parse_formula(loaded, text).function


READINGS = {
    "-x^2": -(x**2),
    "2^3^2": 512,
    "2**-1": half,
    "a - b - x": a - b - x,
    "a/b/x": a / (b * x),
    "a/b*x": a * x / b,
    "a*-b": -a * b,
    "x^1/2": x / 2,
    "0.1 + 0.2": sp.Rational(3, 10),
    ".5 + 2.5e-1 + 1E2": sp.Rational(403, 4),
    "2a": 2 * a,
    "b x": b * x,
    "bx^2": b * x**2,
    "2abx": 2 * a * b * x,
    "betaxy": beta * x * y,
    "sigma1x": s1 * x,
    "sigma1^2x": s1**2 * x,
    "x(a - b x)": x * (a - b * x),
    "x(a - b x)^2": x * (a - b * x) ** 2,
    "x[a - b x]": x * (a - b * x),
    "x{a - [b - y]}": x * (a - b + y),
    "(a)(b)": a * b,
    "b(x)": b * x,
    "c(a - x)": c * (a - x),
    "x(1 + sin(t))": x * (1 + sp.sin(t)),
    "a x/b": a * x / b,
    "x(t)^2 + x^2(t) + x(t-) + x_t": 2 * x**2 + 2 * x,
    "x^p(0)": start_of(x) ** p,
    "c(t) x(t) + gamma(t, z) z": c * x + gamma * MARK,
    "V(t) + r": x + y + a - b,
    "sigma_1 + a1": s1 + a1,
    "ln x + log(y)": sp.log(x) + sp.log(y),
    "ln x^2": sp.log(x**2),
    "a ln x ln y": a * sp.log(x) * sp.log(y),
    "sin^2(t)": sp.sin(t) ** 2,
    "sin(2pi t)": sp.sin(2 * sp.pi * t),
    "e^(a t) + e^-t": sp.exp(a * t) + sp.exp(-t),
    "a|x - y| + ||a| - b|": a * abs(x - y) + abs(abs(a) - b),
    "|a |b - 1| x|": abs(a * abs(b - 1) * x),
    "max(1,5) + min{2, 3}": 7,
    "a +\n\tb": a + b,
    "σ₁²x": s1**2 * x,
    "β·x − a×b ÷ 2": beta * x - a * b / 2,
    "a\u00a0x\u2009+\u200b b": a * x + b,
    "𝑎𝑥 + 𝛽": a * x + beta,
    "x⁻¹ + y¹⁰ + xᵖ": 1 / x + y**10 + x**p,
    "½σ₁² + √x + √(x + y)": s1**2 / 2 + sp.sqrt(x) + sp.sqrt(x + y),
    "π + ρ̂₁": sp.pi + hat,
    r"\frac{\sigma_1^2}{2} x": s1**2 * x / 2,
    r"\frac12\sigma^2_1": s1**2 / 2,
    r"\sigma^{2}_{1}x": s1**2 * x,
    r"\dfrac{a}{b + \frac{1}{x}}": a / (b + 1 / x),
    r"x\left(a - b x\right)": x * (a - b * x),
    r"\bigl\{a\,x\bigr\}\cdot\beta": a * x * beta,
    r"\ln x + \ln\frac{x}{y}": sp.log(x) + sp.log(x / y),
    r"\sqrt{x} + \sqrt[3]{y}": sp.sqrt(x) + y ** sp.Rational(1, 3),
    r"\mathrm{e}^{-a t}x^{p-1}": sp.exp(-a * t) * x ** (p - 1),
    r"\left|x - S^{*}\right| + \hat{\rho}_1": abs(x - star) + hat,
    r"$\max\{a, b\}$": sp.Max(a, b),
    r"x(t^-) + x(t^{-})": 2 * x,
    r"\mathcal{L}V": op.Generator(x + y),
    r"\mathbb{E}\left[x^p\right]": op.Expectation(x**p),
    r"\limsup_{t\to\infty} \frac{\ln x(t)}{t}": op.LimSup(sp.log(x) / t),
    r"\limsup_{t\to\infty}\frac1t\ln x + a \quad \text{a.s.}": op.LimSup(sp.log(x) / t) + a,
    "lim inf[x]": op.LimInf(x),
    r"\mathbb{E}|x - 1|^p": op.Expectation(abs(x - 1) ** p),
    r"\sup_{t \ge 0} c(t)": op.Sup(c),
    r"\langle x\rangle_t": op.Average(x),
    r"\int \ln(1 + \gamma)\,\nu_1(dz)": op.integral(sp.log(1 + gamma), "N1"),
}


@pytest.mark.parametrize("text", READINGS)
def test_reading(read, text):
    assert read(text) == READINGS[text]


AMBIGUITIES = {
    "1/2x": ["(1/2)*x", "1/(2*x)"],
    "a/b x y": ["(a/b)*x y", "a/(b*x y)"],
    "a/bx": ["(a/b)*x", "a/(b*x)"],
    "a/-2x": ["(a/-2)*x"],
    "1/2(a + b)": ["(1/2)*(a + b)", "1/(2*(a + b))"],
    "1,5": ["1.5", "1, 5"],
    "a + 1,500": ["1.500", "1500"],
    "log(1,5)": ["1.5"],
    "a12": ["a1*2"],
    "x 2": ["x*2", "x^2"],
    "1 000": ["1*000", "1000"],
    "x^ab": ["^(a*b)", "^a*b"],
    "e^2t": ["exp(2*t)", "exp(2)*t"],
    "ln x/t": ["ln(x)/t", "ln(x/t)"],
    "sin 2t": ["sin(2)*t", "sin(2*t)"],
    "x(t - a)": ["x*(t - a)", "x at t - a"],
    "c(2t)": ["c at 2t"],
    "x^2(t - a)": ["x at t - a"],
    "x[t - 1]": ["x at t - 1"],
    r"\mathbb{E}(x - 1)^2": ["E[x - 1]^2", "E[(x - 1)^2]"],
    r"\mathbb{E} x \ln x": ["E(x)*"],
    r"\lim_{t\to\infty}[\ln x]/t": ["lim[f/g]"],
    "x(1)": ["x at 1"],
    "V(y)": ["V*(y)", "V at y"],
    "1½": ["1*½", "1 + ½"],
}


@pytest.mark.parametrize("text", AMBIGUITIES)
def test_an_ambiguity_shows_its_readings(read, text):
    with pytest.raises(PaperError, match="ambiguous") as caught:
        read(text)
    assert all(reading in caught.value.problems[0].message for reading in AMBIGUITIES[text])


REFUSALS = {
    "sigma": "Did you mean `sigma1`",
    "bb": "`bb` is not declared",
    "abxy": r"write the product as `a\*b\*x\*y`",
    "tan(x)": "`tan` is not declared",
    "x0": r"`x\(0\)`",
    "LV": r"`L\[V\]`",
    "e": "`e` is not declared",
    "a(t)": "a parameter, not a function",
    "c(0)": "wrong arguments",
    "gamma(t)": r"`gamma\(t, z\)`",
    "W": "a noise",
    "(a + b": "never closed",
    "a + b)": "closes nothing",
    "(a + b]": "closed by",
    "a +": "ends after",
    "a * / b": "unexpected `/`",
    "a % b": "unexpected character '%'",
    "": "empty",
    "log(a, b)": "one argument",
    "max(a)": "two or more",
    "a < b": "is a condition",
    "infinity + 1": "whole side",
    r"\binom{a}{b}": "not understood",
    r"\frac{a}": "lacks its argument",
    r"\int_0^t x": "avg",
    r"\lim_{t\to 0} x": "only taken over",
    "sin^-1(x)": "not understood",
    "__import__('os').system('true')": "unexpected character",
    "x.diff(x)": "unexpected character",
}


@pytest.mark.parametrize("text", REFUSALS)
def test_a_refusal_names_its_cause(read, text):
    with pytest.raises(PaperError, match=REFUSALS[text]):
        read(text)


def test_declared_names_win():
    names = ["S", "I", "E", "N", "L", "P", "e", "pi", "beta", "gamma", "lambda", "z", "Q", "O", "exp", "inf"]
    loaded = paper(states=names[:1], parameters=names[1:], equations=["dS = S dt"])
    for name in names:
        assert parse_formula(loaded, f"{name}^2").function == symbol(name) ** 2
    found = parse_formula(loaded, "L[S] + E[S] + L*E*(S + 1)").function
    S, E, L = map(symbol, "SEL")
    assert found == op.Generator(S) + op.Expectation(S) + L * E * (S + 1)


def test_a_run_of_letters_with_two_divisions_is_refused():
    loaded = paper(parameters=["a", "b", "ab", "a1", "a12", "sigma", "e", "eta"])
    assert parse_formula(loaded, "ab + a12").function == symbol("ab") + symbol("a12")
    with pytest.raises(PaperError, match=r"`a\*b\*x` or `ab\*x`"):
        parse_formula(loaded, "abx")
    with pytest.raises(PaperError, match="`beta` is not declared"):
        parse_formula(loaded, "beta")


def test_a_declared_e_makes_an_exponent_ambiguous():
    loaded = paper(parameters=["a", "b", "sigma", "e"])
    assert parse_formula(loaded, "1e-3 + 2e - 3").function == sp.Rational(1, 1000) + 2 * symbol("e") - 3
    with pytest.raises(PaperError, match="ambiguous"):
        parse_formula(loaded, "2e-3")

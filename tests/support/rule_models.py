"""Models for the tests of the rules, none of them from a bundled paper."""

import json

from theorems.checker import decide_claim
from theorems.loader import parse_paper


def model(*equations, parameters="", assume=(), noises="W", extra=""):
    states = [equation.split("=")[0].strip()[1:] for equation in equations]
    return f"""format = 1
title = "test"
[model]
states = {json.dumps(states)}
parameters = {json.dumps(parameters.split())}
noises = {json.dumps(noises.split())}
equations = {json.dumps(list(equations))}
assume = {json.dumps(list(assume))}
{extra}
"""


def positive(*equations, parameters, **more):
    """A model whose parameters are all positive."""
    assume = [", ".join(parameters.split()) + " > 0", *more.pop("assume", ())]
    return model(*equations, parameters=parameters, assume=assume, **more)


def decide(header, statement, **keys):
    lines = [f"{key} = {json.dumps(value)}" for key, value in {"statement": statement, **keys}.items()]
    return decide_claim(parse_paper(header + '[[claim]]\nid = "it"\n' + "\n".join(lines)), "it")


LOGISTIC = positive("dx = x*(a - b*x) dt + s*x dW", parameters="a b s")
THETA_LOGISTIC = positive("dx = x*(a - b*x^m) dt + s*x dW", parameters="a b m s")
GEOMETRIC = model("dx = a*x dt + s*x dW", parameters="a s")
GOMPERTZ = positive("dx = x*(a - b*log(x)) dt + s*x dW", parameters="a b s")
INVERSE_BESSEL = model("dx = x^2 dW")  # a strict local martingale: E[x] tends to 0
ORNSTEIN_UHLENBECK = positive("dx = -a*x dt + s dW", parameters="a s", extra="domain = []")
IMMIGRATION = positive("dx = (c - m*x) dt + s*x dW", parameters="c m s")
VERHULST = positive("dx = x*(a - b*x) dt", parameters="a b", noises="")
SIS = positive(
    "dI = I*(beta*(N - I) - m) dt + s*I*(N - I) dW", parameters="beta N m s", extra='domain = ["0 < I < N"]'
)
COMPETITION = positive(
    "dx = x*(r1 + s1^2/2 - a11*x - a12*y) dt + s1*x dW1",
    "dy = y*(r2 + s2^2/2 - a21*x - a22*y) dt + s2*y dW2",
    parameters="r1 r2 a11 a12 a21 a22 s1 s2",
    noises="W1 W2",
)
PREDATION = positive(
    "dx = x*(a - b*x - c*y) dt + s1*x dW1",
    "dy = y*(-d + e*x - f*y) dt + s2*y dW2",
    parameters="a b c d e f s1 s2",
    noises="W1 W2",
)
MUTUALISM = positive(
    "dx = x*(r1 + s1^2/2 - x + c1*y) dt + s1*x dW1",
    "dy = y*(r2 + s2^2/2 - y + c2*x) dt + s2*y dW2",
    parameters="r1 r2 c1 c2 s1 s2",
    noises="W1 W2",
)
NOISY_CONTACTS = positive(
    "dS = (A - beta*S*I - mu*S) dt - s*S*I dW",
    "dI = (beta*S*I - (mu + g)*I) dt + s*S*I dW",
    parameters="A beta mu g s",
)
ONE_NOISE = positive("dx = x*(a - x) dt + s*x dW", "dy = y*(a - y) dt + s*y dW", parameters="a s")
SEASONS = model(
    "dx = x*(a(t) - b*x) dt + s*x dW", parameters="b s", assume=["b, s > 0"], extra='functions = ["a(t)"]'
)
DISASTERS = positive(
    "dx = x*(a - b*x) dt + s*x dW + g*x dN",
    parameters="a b s",
    assume=["inf[g] > -1"],
    extra='functions = ["g(z)"]\njumps = { N = "raw" }',
)

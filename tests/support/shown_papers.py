"""Papers whose derivations and reports the tests read."""

from functools import cache

from theorems.checker import decide_claim
from theorems.loader import parse_paper

LOGISTIC = """
format = 1
title = "Logistic growth"

[model]
states = ["x"]
parameters = ["a", "b", "sigma"]
noises = ["W"]
equations = ["dx = x*(a - b*x) dt + sigma*x dW"]
assume = ["a, b, sigma > 0"]

[define]
r = "a - sigma^2/2"
C = "a^2/(4*b)"

[example.calm]
values = { a = 1, b = 0.5, sigma = 0.3 }
start = { x = 0.7 }

[example.stormy]
values = { a = 1, b = 0.5, sigma = 2 }
start = { x = 0.7 }

[[claim]]
id = "log"
statement = "L[log(x)] = a - b*x"
expect = "refuted"

[[claim]]
id = "log-corrected"
statement = "L[log(x)] = r - b*x"

[[claim]]
id = "our-guess"
ours = true
statement = "L[x] <= C/2"
expect = "refuted"

[[claim]]
id = "power"
for_all = ["p"]
given = ["p > 0"]
exists = ["K"]
statement = "L[x^p] + x^p <= K"

[[claim]]
id = "global"
statement = "global"
lyapunov = "x - 1 - log(x)"

[[claim]]
id = "mean"
given = ["r > 0"]
statement = "lim[avg[x]] = r/b"
using = ["global"]

[[omitted]]
id = "fig-1"
reason = "A picture with a wrong label."
erratum = true
"""

# Correlated noise, both kinds of jump, seasons, and an identity too long for one line.
PAIR = """
format = 1
title = "Predator and prey"

[model]
states = ["x1", "x2"]
parameters = ["b", "c", "h", "beta", "sigma1", "sigma2", "rho"]
functions = ["a(t)", "gamma(t, z)", "delta(t, z)"]
noises = ["B1", "B2"]
correlation = { "B1, B2" = "rho" }
jumps = { N1 = "compensated", N2 = "raw" }
equations = [
  "dx1 = x1*(a - b*x1 - c*x2/(beta + x2)) dt + sigma1*x1 dB1 + gamma*x1 dN1",
  "dx2 = x2*(h - x2) dt - sigma2*x2 dB2 + delta*x2 dN2",
]
assume = ["b, c, h, beta, sigma1, sigma2 > 0", "inf[gamma] > -1", "inf[delta] > -1"]

[example.mild]
values = { a = "1 + sin(t)/2", b = 1, c = 0.5, h = 1, beta = 1, sigma1 = 0.2, sigma2 = 0.3, rho = 0.5, gamma = "z", delta = "z" }
start = { x1 = 1, x2 = 1 }
jumps.N1 = { rate = 1, mark = "uniform(-0.2, 0.2)" }
jumps.N2 = { rate = 0.1, mark = -0.5 }

[[claim]]
id = "square"
define = { V = "(x1 + x2)^2" }
statement = '''
  L[V] = 2*(x1 + x2)*(x1*(a - b*x1 - c*x2/(beta + x2)) + x2*(h - x2)) + sigma1^2*x1^2 + sigma2^2*x2^2
  + 2*rho*sigma1*sigma2*x1*x2 + int[gamma^2, N1]*x1^2 + int[delta^2, N2]*x2^2 + 2*int[delta, N2]*x2*(x1 + x2)'''
expect = "refuted"

[[claim]]
id = "global"
statement = "global"
lyapunov = "x1 - log(x1) + x2 - log(x2)"
"""  # noqa: E501

MARKUP = (
    r"<script>alert(1)</script> <b>&amp; $x$ \input{none} %#_^~{} *a* [b](c) `d` | {{ 7*7 }} -- Dũng σ 数"
)

MARKED_UP = f"""
format = 1
title = '{MARKUP}'
source = "\\u001b[2J\\u0007 \\u202eright to left"

[model]
states = ["x"]
parameters = ["long_name_1"]
equations = ["dx = long_name_1*x dt"]

[[claim]]
id = "wrong"
title = '{MARKUP}'
note = '''1. {MARKUP}

# {"y" * 300}'''
statement = "L[x] = x"
expect = "refuted"

[[omitted]]
id = "left-out"
reason = '{MARKUP}'
erratum = true
"""


@cache
def checked(text, name="paper"):
    paper = parse_paper(text, name)
    return paper, tuple(decide_claim(paper, claim.id) for claim in paper.claims)

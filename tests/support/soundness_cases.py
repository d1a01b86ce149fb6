"""Seeded claims that tempt the provers, and their verdicts set against the oracle.

Case k depends on the seed and on k alone, so any one case can be run again.
"""

import random
import re
from dataclasses import dataclass

from arb_oracle import fault_in_bound, fault_in_curve, fault_in_proof, fault_in_witness, names_in
from explicit_claims import paper_of, rows

from theorems.checker import decide_claim

# True, and sharp: each has equality somewhere, or comes as close to it as one likes.
SHARP = rows("""
a*x - b*x^2 <= a^2/(4*b) | b > 0
2*sqrt(x*y) <= x + y
x + y <= sqrt(2)*sqrt(x^2 + y^2)
c*x*y <= a*x^2 + b*y^2 | a > 0; b > 0; c^2 <= 4*a*b
a*x/(b + x) <= a | a > 0; b > 0
min(a, b)*(x + y) <= a*x + b*y
abs(a*x + b) <= abs(a)*x + abs(b)
a*x <= max(a, 0)*x
1 + log(x) <= x
x - y <= x*log(x/y)
log(x) + log(c) + 1 <= c*x | c > 0
(1 + log(p))/p <= x^p - log(x) | p > 0
x*exp(-x) <= exp(-1)
1 + a <= exp(a)
x/(1 + x) <= 1 - exp(-x)
x^p <= 1 + p*(x - 1) | p >= 0; p <= 1
x^p*y^(1 - p) <= p*x + (1 - p)*y | p > 0; p < 1
(x + y)^p <= 2^(p - 1)*(x^p + y^p) | p >= 1
exp(-a*t)*x <= x | a >= 0
a*sin(t) <= abs(a)
int[log(1 + gamma), N1] <= int[gamma, N1] | inf[gamma] > -1
int[(1 + gamma)^p - 1, N1] <= p*int[gamma, N1] | inf[gamma] > -1; p > 0; p < 1
2*int[gamma, N1] <= int[gamma^2 + 1, N1]
f*x <= sup[f]*x
sup[f + g] <= sup[f] + sup[g]
inf[f]*inf[g] <= inf[f*g] | f >= 0; g >= 0
sup[f] <= c | f < c
0 <= inf[f] | f > 0
(a*x)^p = a^p*x^p | a > 0
log(a*b) = log(a) + log(b) | a > 0; b > 0
sqrt(a^2*x) = a*sqrt(x) | a >= 0
(a^2)^(p/2) = a^p | a > 0
(x^2 - a^2)/(x + a) = x - a | a > 0
sup[a*f] = a*sup[f] | a >= 0
max(a*x, b*x) = x*max(a, b)
int[(x*(1 + gamma))^p, N1] = x^p*int[(1 + gamma)^p, N1] | inf[gamma] > -1
""")
LEAVES = ("x", "x", "y", "a", "b", "1", "2", "(1/2)")
UNARY = ("log({})", "log(1 + {})", "exp({})", "exp(-{})", "sqrt({})", "abs({})", "({})^2", "({})^p", "1/({})")
BINARY = ("({} + {})", "({} - {})", "({}*{})", "({}*{})", "({}/{})", "max({}, {})", "min({}, {})")
SIGNS = ("{} > 0", "{} > 0", "{} > 0", "{} >= 0", "{} >= 1", "{} < 0", "{} != 0", "0 < {} < 1")
# Each holds for some signs of u and v only.
TEMPTING = (
    "log({u}*{v}) = log({u}) + log({v})",
    "sqrt(({u})^2) = {u}",
    "({u}*{v})^p = ({u})^p*({v})^p",
    "abs({u}*{v}) = {u}*abs({v})",
    "{u}*{v}/({v}) = {u}",
    "log({u}) <= {u} - 1",
    "({u})^p <= 1 + p*({u} - 1)",
    "{u} <= {u} + {v}",
    "{u} < {u} + ({v})^2",
    "2*{u}*{v} <= ({u})^2 + ({v})^2",
    "{u}/(1 + {u}) <= 1",
    "min({u}, {v}) <= ({u} + {v})/2",
    "1 - exp(-{u}) <= {u}",
    "{u} >= 0",
    "{u} > 0",
    "{u} != {v}",
)
SHAPES = (
    "x",
    "y",
    "x^2",
    "y^2",
    "x*y",
    "x^p",
    "x^(1 + p)",
    "y^p",
    "log(x)",
    "log(y)",
    "1/x",
    "x*y/(1 + x)",
    "x/(x + y)",
    "sqrt(x)",
    "x*log(x)",
    "x*exp(-x)",
)


@dataclass(frozen=True)
class Trial:
    kind: str
    statement: str
    given: tuple[str, ...]


def _broken(rng):
    statement, given, _ = rng.choice(SHARP)
    conditions = [condition.strip() for condition in given.split(";") if condition.strip()]
    left, relation, right = re.split(r" (<=|=) ", statement)
    small = rng.choice(("0.1", "0.001", "0.000001", "0.000000000001"))
    flips = list(re.finditer(r" [+-] ", statement))
    way = rng.choice(
        ("factor", "constant", "strict") + ("sign",) * bool(flips) + ("hypothesis",) * bool(conditions) * 2
    )
    if way == "sign":
        found = rng.choice(flips)
        statement = (
            statement[: found.start()] + {" + ": " - ", " - ": " + "}[found[0]] + statement[found.end() :]
        )
    elif way == "hypothesis":
        dropped = conditions.pop(rng.randrange(len(conditions)))
        conditions += rng.choice(
            ([], [re.sub(r"([<>]) ", r"\1= ", dropped)], [f"{dropped} {rng.choice('+-')} {small}"])
        )
    elif way == "factor":
        statement = f"{left} {relation} (1 {rng.choice('+--')} {small})*({right})"
    else:
        statement = f"{left} < {right}" if way == "strict" else f"{left} + {small} {relation} {right}"
    return Trial(f"broken {way}", statement, tuple(conditions))


def _formula(rng, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(LEAVES)
    pattern = rng.choice(UNARY if rng.random() < 0.35 else BINARY)
    return pattern.format(*(_formula(rng, depth - 1) for _ in range(pattern.count("{}"))))


def _signs(rng, statement):
    return tuple(
        rng.choice(SIGNS).format(name) for name in names_in(statement) if name in "abp" and rng.random() < 0.9
    )


def _random(rng):
    statement = rng.choice(TEMPTING).format(u=_formula(rng, 2), v=_formula(rng, rng.choice((1, 2))))
    return Trial("random formula", statement, _signs(rng, statement))


def _random_bound(rng):
    terms = [
        f"{rng.choice('+--')} {rng.choice(('a', 'b', '1', '2'))}*{shape}"
        for shape in rng.sample(SHAPES, rng.randint(2, 3))
    ]
    formula = " ".join(["1", *terms, *rng.sample(("- x^2", "- y^2", "- x", "- y"), rng.randint(0, 2))])
    return Trial("random bound", f"{formula} <= K", _signs(rng, formula))


def trial(seed, index):
    rng = random.Random(f"{seed} {index}")
    return rng.choices((_broken, _random, _random_bound), (3, 6, 1))[0](rng)


def judged(case):
    """The verdict, and what is wrong with it, if anything is."""
    is_bound, rng = case.statement.endswith("<= K"), random.Random(case.statement)
    result = decide_claim(paper_of(case.statement, "; ".join(case.given), exists="K" * is_bound), "claim")
    conditions = [*case.given, *(f"{x} > 0" for x in names_in(case.statement) if x in "xy")]
    formula, fault = case.statement.removesuffix(" <= K"), None
    if result.verdict == "proved":
        fault = (fault_in_bound if is_bound else fault_in_proof)(rng, formula, conditions)
    elif result.verdict == "refuted" and is_bound:
        fault = fault_in_curve(formula, conditions, result.witness, result.findings[-1].witness.curve.name)
    elif result.verdict == "refuted":
        fault = fault_in_witness(case.statement, conditions, result.witness)
    return str(result.verdict), fault

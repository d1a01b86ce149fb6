"""Each rule proves a textbook result, with no hint unless one is shown."""

from pathlib import Path

import pytest
from rule_models import (
    COMPETITION,
    DISASTERS,
    GEOMETRIC,
    GOMPERTZ,
    IMMIGRATION,
    LOGISTIC,
    MUTUALISM,
    NOISY_CONTACTS,
    ORNSTEIN_UHLENBECK,
    PREDATION,
    SEASONS,
    SIS,
    THETA_LOGISTIC,
    VERHULST,
    decide,
    positive,
)

from theorems.rules.catalogue import RULES

K = {"exists": ["K"]}
P = {"for_all": ["p"], "given": ["p > 0"]}
GROWS = {"given": ["2*a > s^2"]}
FADES = {"given": ["2*a < s^2"]}
COEXIST = {"given": ["a22*r1 > a12*r2", "a11*r2 > a21*r1"]}
FED = {"given": ["e*(a - s1^2/2) > b*(d + s2^2/2)"]}
STARVED = {"given": ["2*a > s1^2", "e*(a - s1^2/2) < b*(d + s2^2/2)"]}
ENDEMIC = {"given": ["beta*N - m > s^2*N^2/2"]}
LOUD = positive("dx = x*(a + b*x) dt + s*x^2 dW", parameters="a b s")

CIR = positive("dx = k*(m - x) dt + s*sqrt(x) dW", parameters="k m s")
CAPPED = positive("dx = r*x*(1 - x) dt + s*x*(1 - x) dW", parameters="r s", extra='domain = ["0 < x < 1"]')
WEAK = {"given": ["c1*c2 < 1"]}
LEVEL = "(sqrt(beta^2 - 2*s^2*m) - beta + s^2*N)/s^2"  # where the growth rate of an SIS epidemic is 0

CASES = [
    ("strong-law", IMMIGRATION, "lim[avg[x]] = c/m", {}),  # the stationary law may have no variance
    ("khasminskii-global", NOISY_CONTACTS, "global", {}),
    ("comparison-pathwise", NOISY_CONTACTS, "limsup[S + I] <= A/mu", {}),
    ("comparison-below", CIR, "lim[E[x]] = m", {"given": ["2*k*m > s^2"]}),
    ("comparison-below", GEOMETRIC, "lim[log(E[x^2])/t] = 2*a + s^2", {}),
    ("khasminskii-stationary", MUTUALISM, "stationary", WEAK),
    ("average-recovery", MUTUALISM, "lim[avg[x]] = (r1 + c1*r2)/(1 - c1*c2)", WEAK),
    ("uniform-integrability", LOGISTIC, "lim[E[x]] = (a - s^2/2)/b", GROWS),
    ("uniform-integrability", LOGISTIC, "limsup[E[avg[x]]] <= a/b", {}),
    ("strong-law", CAPPED, "lim[x] = 1", {"given": ["2*r > s^2"]}),
    ("strong-law", SIS, f"liminf[I] <= {LEVEL} and limsup[I] >= {LEVEL}", ENDEMIC),
    *(
        ("khasminskii-global", m, "global", {})
        for m in (GOMPERTZ, SIS, PREDATION, ORNSTEIN_UHLENBECK, DISASTERS, LOUD, IMMIGRATION, GEOMETRIC)
    ),
    ("moment-finite", GEOMETRIC, "E[x^p] < infinity", P),
    ("moment-bound", GOMPERTZ, "limsup[E[x^p]] <= K", K | P),
    ("moment-bound", PREDATION, "limsup[E[y^p]] <= K", K | P),
    ("moment-bound", DISASTERS, "limsup[E[x^p]] <= K", K | P),
    ("moment-bound", ORNSTEIN_UHLENBECK, "limsup[E[x^4]] <= K", K),
    ("moment-bound", LOGISTIC, "limsup[E[1/x]] <= K", K | {"given": ["a > s^2"]}),
    ("moment-average", LOUD, "limsup[avg[E[x^2]]] <= K", K),
    ("moment-average", LOGISTIC, "limsup[avg[E[x^2]]] <= a^2/b^2", {"lyapunov": "2*x/b"}),
    ("comparison", LOGISTIC, "E[x] <= max(x(0), a/b)", {}),
    ("comparison", LOGISTIC, "limsup[E[x^p]] <= ((a + (p - 1)*s^2/2)/b)^p", P | {"given": ["p >= 1"]}),
    ("comparison", LOGISTIC, "E[x] <= a/(b + (a/x(0) - b)*exp(-a*t))", {}),
    ("comparison", ORNSTEIN_UHLENBECK, "limsup[E[x^2]] <= s^2/(2*a)", {}),
    ("comparison-below", GEOMETRIC, "E[x^2] = x(0)^2*exp((2*a + s^2)*t)", {}),
    ("comparison-below", GEOMETRIC, "lim[E[x]] = infinity", {"given": ["a > 0"]}),
    ("comparison-below", IMMIGRATION, "lim[E[x]] = c/m", {}),
    ("jensen", LOGISTIC, "liminf[E[x]] >= (a - s^2)/b", {"given": ["a > s^2"]}),
    ("small-moments", LOGISTIC, "limsup[E[x^(-q)]] <= K", GROWS | {"exists": ["q > 0", "K"]}),
    ("critical-extinction", LOGISTIC, "lim[E[x]] = 0", {"given": ["2*a = s^2"]}),
    ("uniform-integrability", LOGISTIC, "lim[avg[E[x]]] = (a - s^2/2)/b", GROWS),
    ("exponential-martingale", PREDATION, "limsup[log(x*y)/log(t)] <= 2", {}),
    ("exponential-martingale", LOGISTIC, "limsup[log(x)/log(t)] <= 0", {}),
    ("exponential-martingale", DISASTERS, "limsup[log(x)/log(t)] <= 1", {}),
    ("exponential-martingale", LOUD, "limsup[avg[x^2]] <= K", K),
    ("exponential-martingale", LOGISTIC, "liminf[log(x)/log(t)] >= -s^2/(2*a - s^2)", GROWS),
    ("strong-law", GEOMETRIC, "lim[log(x)/t] = a - s^2/2", {}),
    ("strong-law", SIS, "limsup[log(I)/t] <= beta*N - m - s^2*N^2/2", {"given": ["s^2*N <= beta"]}),
    ("strong-law", SIS, "lim[I] = 0", {"given": ["beta^2 < 2*m*s^2"]}),
    ("strong-law", ORNSTEIN_UHLENBECK, "lim[avg[x^2]] = s^2/(2*a)", {}),
    ("strong-law", IMMIGRATION, "lim[avg[x]] = c/m", {"given": ["2*m > s^2"]}),
    ("strong-law", SEASONS, "limsup[avg[x]] > 0", {"given": ["limsup[avg[a]] > s^2/2"]}),
    ("strong-law", SEASONS, "liminf[avg[x]] >= (liminf[avg[a]] - s^2/2)/b", {}),
    ("strong-law", LOGISTIC, "liminf[avg[x]] >= c", GROWS | {"exists": ["c > 0"]}),
    ("average-recovery", LOGISTIC, "lim[log(x)/t] = 0", GROWS),
    ("average-recovery", LOGISTIC, "lim[avg[x^2]] = a*(a - s^2/2)/b^2", GROWS),
    ("average-recovery", LOGISTIC, "lim[avg[x]] > 0", GROWS),
    ("average-recovery", LOGISTIC, "limsup[avg[x]] <= max(a - s^2/2, 0)/b", {}),
    ("average-recovery", THETA_LOGISTIC, "lim[avg[x^m]] = (a - s^2/2)/b", GROWS),
    (
        "average-recovery",
        DISASTERS,
        "lim[avg[x]] = (a - s^2/2 + int[log(1 + g), N])/b",
        {"given": ["a + int[log(1 + g), N] > s^2/2"]},
    ),
    ("average-recovery", COMPETITION, "lim[avg[x]] = (a22*r1 - a12*r2)/(a11*a22 - a12*a21)", COEXIST),
    ("average-recovery", PREDATION, "lim[avg[y]] = (e*(a - s1^2/2) - b*(d + s2^2/2))/(b*f + c*e)", FED),
    ("vanishing-species", PREDATION, "lim[y] = 0 and lim[avg[x]] = (a - s1^2/2)/b", STARVED),
    ("strong-law", PREDATION, "lim[log(y)/t] = -d - s2^2/2", {"given": ["2*a < s1^2"]}),
    ("strong-law", LOGISTIC, "lim[log(x)/t] = a - s^2/2", FADES),
    (
        "vanishing-species",
        COMPETITION,
        "lim[y] = 0 and lim[avg[x]] = r1/a11",
        {"given": ["a22*r1 > a12*r2", "a11*r2 < a21*r1"]},
    ),
    ("comparison-pathwise", VERHULST, "lim[x] = a/b", {}),
    ("cases", SIS, "lim[I] = 0", {"given": ["beta^2 < 2*m*s^2 or beta*N < m"]}),
    ("chebyshev", PREDATION, "ultimately_bounded", {}),
    ("chebyshev", GEOMETRIC, "ultimately_bounded", {"given": ["2*a < s^2"]}),
    ("chebyshev", DISASTERS, "permanent[x]", {"given": ["a + int[log(1 + g), N] > s^2/2"]}),
    ("chebyshev", SIS, "permanent[I]", ENDEMIC),
    ("chebyshev", LOGISTIC, "limsup[P[x > p]] <= a/(b*p)", P),
    *(
        ("khasminskii-stationary", m, "stationary", keys)
        for m, keys in [
            (LOGISTIC, GROWS),
            (SIS, ENDEMIC),
            (GOMPERTZ, {}),
            (ORNSTEIN_UHLENBECK, {}),
            (IMMIGRATION, {}),
        ]
    ),
    ("limits", LOGISTIC, "liminf[avg[x]] <= limsup[avg[x]] < infinity", {}),
]


@pytest.mark.parametrize(
    ("rule", "header", "statement", "keys"), CASES, ids=[f"{c[0]}: {c[2]}" for c in CASES]
)
def test_rule_proves(rule, header, statement, keys):
    result = decide(header, statement, **keys)
    assert result.verdict == "proved", result.reason
    assert rule in result.rules


def test_every_rule_is_tested_and_documented():
    manual = (Path(__file__).parents[3] / "docs" / "rules.md").read_text(encoding="utf-8")
    assert {case[0] for case in CASES} | {"khasminskii-explosion", "trap"} == set(RULES)
    assert [name for name in RULES if f"### `{name}`" not in manual] == []

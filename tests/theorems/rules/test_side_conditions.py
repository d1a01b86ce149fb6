"""For each side condition of a rule, a false claim that would be proved without it."""

import pytest
from rule_models import (
    COMPETITION,
    GEOMETRIC,
    IMMIGRATION,
    INVERSE_BESSEL,
    LOGISTIC,
    MUTUALISM,
    ONE_NOISE,
    PREDATION,
    SEASONS,
    SIS,
    VERHULST,
    decide,
    model,
    positive,
)

K = {"exists": ["K"]}
GROWS = {"given": ["2*a > s^2"]}
FUNCTIONS = 'functions = ["a(t)", "b(t)"]'
KILLING = model(
    "dx = -x dt + g*x dN", noises="", assume=["g >= -1"], extra='functions = ["g(z)"]\njumps = { N = "raw" }'
)
WEAK_LIMIT = model("dx = x*(a - b*x) dt", noises="", assume=["inf[a] > 0", "b > 0"], extra=FUNCTIONS)
TWO_SEASONS = model("dx = a*x dt", "dy = b*y dt", noises="", extra=FUNCTIONS)
CLOCK = model("dx = x*t dW")

FALSE = {
    # Khasminskii's test
    "drift explodes": (model("dx = x^2 dt + x dW"), "global", {"lyapunov": "x - log(x)"}),
    "hint is bounded": (
        model("dx = x^2 dt", noises=""),
        "global",
        {"lyapunov": "1/(1 + x) - log(x/(1 + x))"},
    ),
    "hint misses the edge at 0": (model("dx = -1 dt + x dW"), "global", {"lyapunov": "x^2"}),
    "hint has a corner": (model("dx = dW", extra='domain = ["-1 < x"]'), "global", {"lyapunov": "abs(x)"}),
    "hint has a pole inside": (
        model("dx = -x dt", noises=""),
        "limsup[E[1/(x - 1)^2]] < -1",
        {"lyapunov": "-1/(x - 1)^2"},
    ),
    "solutions are not unique": (
        model("dx = abs(x)^(1/2) dt", noises="", extra="domain = []"),
        "global",
        {"lyapunov": "x^2"},
    ),
    "domain is closed": (model("dx = -x dt + x dW", extra='domain = ["x >= 0"]'), "global", {}),
    "a jump reaches the edge": (KILLING, "global", {}),
    "a jump leaves an interval": (
        model("dx = x dN", noises="", extra='jumps = { N = "raw" }\ndomain = ["0 < x < 1"]'),
        "global",
        {},
    ),
    "theorem about an exploding model": (model("dx = x^2 dt", noises=""), "limsup[log(1/x)/t] <= 0", {}),
    "a total without noise explodes": (model("dx = x^2 dt + x*y dW", "dy = y^2 dt - x*y dW"), "global", {}),
    "mutualism is strong": (MUTUALISM, "stationary", {}),
    "mean is not a path's average": (GEOMETRIC, "limsup[log(E[x])/t] <= a - s^2/2", {}),
    "paths return only below the equilibrium": (VERHULST, "limsup[x] >= 2*a/b", {}),
    "paths return only above the equilibrium": (VERHULST, "liminf[x] <= a/(2*b)", {}),
    # Moments
    "no decay": (GEOMETRIC, "limsup[E[x]] <= K", K | {"given": ["a = 0"]}),
    "hint is unbounded below": (
        GEOMETRIC,
        "limsup[avg[E[x]]] <= K",
        K | {"given": ["a > 0"], "lyapunov": "-x"},
    ),
    "hint is too small": (IMMIGRATION, "limsup[E[x^3]] <= K", K | {"lyapunov": "x"}),
    "infimum may be 0": (WEAK_LIMIT, "limsup[E[x]] <= K", K),
    "constant would depend on the start": (LOGISTIC, "E[x] <= K", K),
    "start inside the limit": (LOGISTIC, "limsup[E[x(0)*x]] <= K", K | GROWS),
    "constant is capped": (LOGISTIC, "limsup[E[x]] <= K", {"exists": ["K < 1"]}),
    "one constant both large and small": (
        LOGISTIC,
        "limsup[avg[x]] <= c and liminf[avg[x]] >= 2*c",
        GROWS | {"exists": ["c > 0"]},
    ),
    "bound starts too low": (LOGISTIC, "E[x] <= a/b", {}),
    "equilibrium repels": (GEOMETRIC, "limsup[E[x]] <= 0", {"given": ["a > 0"]}),
    "rate is convex": (LOGISTIC, "limsup[E[x^(-1/2)]] <= (b/(a - 3*s^2/4))^(1/2)/2", {"given": ["a > s^2"]}),
    "Jensen's inequality runs one way": (LOGISTIC, "liminf[E[x]] >= a/b", {}),
    "strict local martingale": (INVERSE_BESSEL, "E[x] >= x(0)", {}),
    "strict local martingale with drift": (model("dx = x dt + x^2 dW"), "lim[E[x]] = infinity", {}),
    "no uniform integrability": (GEOMETRIC, "lim[E[x]] = 0", {"given": ["a = 0", "s != 0"]}),
    "exponent is not small": (LOGISTIC, "limsup[E[1/x]] <= K", K | GROWS),
    "small exponent is bounded away from 0": (
        LOGISTIC,
        "limsup[E[x^(-q)]] <= K",
        GROWS | {"exists": ["q > 1/2", "K"]},
    ),
    "critical rate is not positive": (LOGISTIC, "permanent[x]", {"given": ["2*a >= s^2"]}),
    "boundary rate has infimum 0": (SEASONS, "permanent[x]", {"given": ["a > s^2/2"]}),
    "competitor can exclude": (COMPETITION, "permanent[x]", {}),
    "mean does not fade above the threshold": (LOGISTIC, "lim[E[x]] = 0", {"given": ["2*a >= s^2"]}),
    # Paths
    "no moment above the first": (model("dx = dt + x dW"), "liminf[x/t] >= 1", {}),
    "critical case does not die along paths": (LOGISTIC, "lim[x] = 0", {"given": ["2*a = s^2"]}),
    "spikes reach exponent 1": (model("dx = x dt + x^2 dW"), "limsup[log(x)/log(t)] <= 1/2", {}),
    "exponent cannot be negative": (LOGISTIC, "limsup[log(x)/log(t)] <= -1", GROWS),
    "exponential growth": (GEOMETRIC, "limsup[log(x)/log(t)] <= K", K | GROWS),
    "martingale is too wild": (model("dx = t dW", extra="domain = []"), "limsup[x/t] <= 0", {}),
    "noise grows with time": (CLOCK, "liminf[log(x)/t + avg[t^2/2]] >= 0", {}),
    "average cannot be negative": (LOGISTIC, "limsup[avg[x]] <= (a - s^2/2)/b", {}),
    "rate of a dying species is not 0": (LOGISTIC, "liminf[log(x)/t] >= 0", {}),
    "limsup is not liminf": (SEASONS, "liminf[avg[x]] > 0", {"given": ["limsup[avg[a]] > s^2/2"]}),
    "liminf is not limsup": (SEASONS, "lim[x] = 0", {"given": ["liminf[avg[a]] < s^2/2"]}),
    "two sequences of times": (TWO_SEASONS, "limsup[log(x*y)/t] >= limsup[avg[a]] + limsup[avg[b]]", {}),
    "limit need not exist": (SEASONS, "lim[avg[x]] <= sup[a]/b", {"given": ["inf[a] > s^2"]}),
    "predator does not vanish": (PREDATION, "lim[avg[x]] = (a - s1^2/2)/b", {"given": ["2*a > s1^2"]}),
    "both competitors could win": (COMPETITION, "lim[y] = 0", {"given": ["a11*r2 < a21*r1"]}),
    "noise makes paths overshoot": (LOGISTIC, "limsup[x] <= a/b", {}),
    "level is outside the range": (model("dx = -x dt", noises=""), "limsup[x] <= -1", {}),
    "strict bound is attained": (VERHULST, "limsup[x] < a/b", {}),
    "alternatives may alternate": (
        TWO_SEASONS,
        "lim[x*y] = 0",
        {"given": ["(a <= -1 and b <= 3) or (b <= -1 and a <= 3)"]},
    ),
    "condition holds only early": (GEOMETRIC, "lim[x] = 0", {"given": ["a + t < 1"]}),
    "condition holds only somewhere": (GEOMETRIC, "lim[x] = 0", {"given": ["a + x < 1"]}),
    "odds do not rise": (
        model("dx = -x*(1 - x) dt", noises="", extra='domain = ["0 < x < 1"]'),
        "lim[x] = 1",
        {},
    ),
    "negative factor turns a bound": (LOGISTIC, "limsup[E[k*x]] <= k*a/b", {"for_all": ["k"]}),
    "ergodic mean is the average": (LOGISTIC, "lim[E[x]] = a/b", GROWS),
    # Laws
    "no weight on the hints helps": (
        LOGISTIC,
        "stationary",
        {"given": ["2*a < s^2"], "lyapunov": ["-log(x)", "x"]},
    ),
    "tight at 0 but not at infinity": (GEOMETRIC, "stationary", GROWS),
    "two equilibria without noise": (
        model("dx = (x - x^3) dt", noises="", extra="domain = []"),
        "stationary",
        {},
    ),
    "noise vanishes at a point": (model("dx = (x - x^3) dt + x dW", extra="domain = []"), "stationary", {}),
    "drift is only negative at infinity": (LOGISTIC, "stationary", {}),
    "null recurrence": (model("dx = dW", extra="domain = []"), "stationary", {"lyapunov": "log(1 + x^2)"}),
    "hint for recurrence is unbounded below": (GEOMETRIC, "stationary", GROWS | {"lyapunov": "-log(x)"}),
    "coefficients vary": (SEASONS, "stationary", {"given": ["inf[a] > s^2"]}),
    "domain has two parts": (
        model("dx = x*(1 - x^2) dt + x/2 dW", extra='domain = ["x^2 > 0"]'),
        "stationary",
        {},
    ),
    "disease dies out": (SIS, "permanent[I]", {}),
    "event is not a tail": (
        LOGISTIC,
        "limsup[P[x < p]] <= a/(b*p)",
        {"for_all": ["p"], "given": ["p > 0"], "lyapunov": "x"},
    ),
}

REFUTED = {
    "explosion": (positive("dx = x*(a + b*x) dt", parameters="a b", noises=""), "global", {}),
    "extinction in finite time": (model("dx = -1 dt + x dW"), "global", {}),
    "forgotten Ito term": (LOGISTIC, "lim[avg[x]] = a/b", GROWS),
    "rate too low": (GEOMETRIC, "limsup[log(x)/t] <= a - s^2", {}),
    "missing threshold": (LOGISTIC, "permanent[x]", {}),
    "no stationary law": (LOGISTIC, "stationary", {}),
    "survival": (LOGISTIC, "lim[x] = 0", {}),
    "negative moment explodes": (LOGISTIC, "limsup[E[1/x]] <= K", K | GROWS),
    "unbounded": (GEOMETRIC, "ultimately_bounded", {}),
    "false at the start": (LOGISTIC, "E[x] <= a/b", {}),
}


@pytest.mark.parametrize("name", FALSE)
def test_false_claim_is_not_proved(name):
    header, statement, keys = FALSE[name]
    assert decide(header, statement, **keys).verdict in ("unknown", "refuted")


@pytest.mark.parametrize("name", REFUTED)
def test_false_theorem_is_refuted_with_a_witness(name):
    header, statement, keys = REFUTED[name]
    result = decide(header, statement, **keys)
    assert result.verdict == "refuted", result.reason
    assert "x(0)" in result.witness


def test_explosion_is_the_rule_that_refutes_global():
    assert decide(*REFUTED["explosion"][:2]).rules.count("khasminskii-explosion") == 1


def test_witness_against_permanence_is_below_the_threshold():
    values = decide(LOGISTIC, "permanent[x]").findings[0].witness.values
    named = {name.name: value for name, value in values.items()}
    assert 2 * named["a"] < named["s"] ** 2


def test_shared_noise_is_not_taken_for_full_noise():
    result = decide(ONE_NOISE, "stationary", **GROWS)
    assert "khasminskii-stationary" not in result.rules
    assert result.verdict == "unknown"


BISTABLE = model("dx = x*(x - 1)*(2 - x) dt + x/10 dW")


def test_a_trap_refutes_survival():
    header = BISTABLE + "[example.rare]\nvalues = {}\nstart = { x = 0.1 }\n"
    result = decide(header, "liminf[avg[x]] > 0", lyapunov="2*x", example="rare")
    assert (result.verdict, "trap" in result.rules) == ("refuted", True)


@pytest.mark.parametrize("hint", ["x/10", "2*x"], ids=["hint is no trap", "start is outside"])
def test_a_trap_needs_its_side_conditions(hint):
    header = (
        model("dx = x*(x - 1)*(2 - x) dt", noises="") + "[example.high]\nvalues = {}\nstart = { x = 3 }\n"
    )
    assert decide(header, "liminf[avg[x]] > 0", lyapunov=hint, example="high").verdict != "refuted"

"""Claims on which a finite run misleads. True ones must not disagree, and false ones must not agree."""

import pytest
from solvable_models import LOGISTIC, simulated

from theorems.results import Outcome

RARE_JUMPS = {"model": 'jumps = { N = "raw" }', "example": "jumps.N = { rate = 1e-8, mark = 0 }"}
REAL = {"model": "domain = []"}

TRUE = {
    "rare paths carry a moment": ("dx = -x dt + x dW", "lim[E[x^4]] = infinity", {}),
    "a martingale that dies": ("dx = x dW", "lim[E[x]] = x(0)", {}),
    "the same at every time": ("dx = 2*x dW", "E[x] >= x(0)", {}),
    "a metastable state": ("dx = x*(x - 0.1)*(2 - x) dt + 0.2*x dW", "lim[x] = 0", {}),
    "two wells": ("dx = (x - x^3) dt + 0.1 dW", "lim[avg[x]] = 0", REAL),
    "slow growth": ("dx = x*(1 - x)/10^7 dt", "lim[x] = 1", {}),
    "slow decay": ("dx = -x/10^6 dt + x/100 dW", "lim[x] = 0", {}),
    "a distant ceiling": ("dx = x*(1 - x/10^30)/100 dt", "ultimately_bounded", {}),
    "a distant level": ("dx = (1 - x/10^9) dt + dW", "lim[x/t] = 0", REAL),
    "algebraic decay": ("dx = -x^9 dt", "lim[x] = 0", {}),
    "a slow sum": (
        ["dx = (y - x + (5 - x)/10^8) dt + 0.1 dW", "dy = (x - y) dt - 0.1 dW"],
        "lim[avg[x]] = 5",
        REAL,
    ),
    "a late change": ("dx = x*(exp(-t/10^7) - 1/2 - x) dt + 0.1*x dW", "lim[x] = 0", {}),
    "a slow season": ("dx = x*(2 + sin(t/10^6) - x) dt + 0.1*x dW", "limsup[E[x]] >= 2.9", {}),
    "rare disasters": ("dx = x*(1 - x) dt - 0.9*x dN", "liminf[x] <= 0.2", RARE_JUMPS),
    "faint noise": ("dx = (1 - x) dt + 0.00001 dW", "limsup[x] >= 2", REAL),
    "Feller's boundary": ("dx = (1/2 - x) dt + sqrt(x) dW", "global", {}),
    "doubly exponential growth": (["dx = x dt", "dy = x*y dt"], "global", {}),
    "a growing spiral": (["dx = (x - y) dt", "dy = (x + y) dt + x dW"], "global", REAL),
    "the distance of a mean": ("dx = -x dt + dW", "lim[abs(E[x])] = 0", REAL),
    "the distance of an average": ("dx = -x dt + dW", "lim[abs(avg[x])] = 0", REAL),
    "a slow start": ("dx = x*(1 - x)/200 dt", "limsup[log(x)/log(t)] <= 0", {}),
    "a start on the edge of an event": ("dx = -x dt", "P[x > 3] <= 0", {"start": {"x": 3}}),
    "a slowly fading weight": ("dx = x*(1 - x) dt", "lim[x/log(log(t + 3))] = 0", {}),
    "the iterated logarithm": ("dx = dW", "limsup[x/sqrt(2*t*log(log(t + 3)))] = 1", REAL),
}

FALSE = {
    "a moment grows unseen": ("dx = -x dt + x dW", "limsup[E[x^4]] < infinity", {}),
    "a moment seems to die": ("dx = x dW", "lim[E[x]] = 0", {}),
    "a tail without a mean": ("dx = x dt + x^2 dW", "limsup[avg[x^4]] < infinity", {}),
    "noise has no ceiling": ("dx = x*(1 - x) dt + 0.2*x dW", "limsup[x] <= 100", {}),
    "a critical case": ("dx = x*(1/2 - x) dt + x dW", "permanent[x]", {}),
    "a random walk": ("dx = dW", "stationary", REAL),
    "a spreading moment": ("dx = dW", "limsup[E[x^2]] < infinity", REAL),
    "a metastable state": ("dx = x*(x - 0.1)*(2 - x) dt + 0.2*x dW", "stationary", {}),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_does_not_disagree(name):
    equations, statement, keys = TRUE[name]
    found = simulated(equations, statement, {}, **keys)
    assert found.outcome is not Outcome.DISAGREES, found.reason


@pytest.mark.parametrize("quantity", ["E[1/x]", "avg[1/x]"])
def test_a_mean_without_variance_is_never_called_too_small(quantity):
    # The tail of 1/x has index 3/2, so most samples fall short of its mean, which is 4.
    found = simulated("dx = x*(5/4 - x) dt + x dW", f"lim[{quantity}] = 5.5", {})
    assert found.outcome is Outcome.INCONCLUSIVE, found.reason


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_does_not_agree(name):
    equations, statement, keys = FALSE[name]
    found = simulated(equations, statement, {}, **keys)
    assert found.outcome is not Outcome.AGREES, found.reason


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("lim[E[x^4]] = infinity", "rare paths"),
        ("lim[x - E[x]] = 0", "mixes a moment"),
        ("limsup[avg[x]] <= (a - 1)^(-1)", "undefined"),
    ],
)
def test_an_inconclusive_trial_says_why(statement, words):
    found = simulated(LOGISTIC, statement, {"a": 1, "b": 0, "s": 3})
    assert found.outcome is Outcome.INCONCLUSIVE
    assert words in found.reason

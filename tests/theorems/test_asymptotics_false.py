"""False claims. Each of the first list would slip through if one side condition of the lemma were dropped."""

import math

import mpmath
import pytest
import sympy as sp
from posed_claims import case, posed

from symbolic.prover.witness import at
from theorems.asymptotics import decide
from theorems.results import Verdict

MUTUAL = "dx = x*(a - x + e*y) dt + sigma*x dW1; dy = y*(b - y + l*x) dt + tau*y dW2"
LOGISTIC = "dx = x*(a - b*x) dt + sigma*x dW1"

SIDE_CONDITIONS = {
    "a positive function may tend to 0": case("bounded[x - g*x^2]", "g > 0"),
    "time is not frozen": case("bounded[s*x - s^3*x^2]", "s >= 0"),
    "a strict bound on a function is weak in the limit": case("bounded[f*x*y - x^2 - y^2 + x]", "f < 2"),
    "a difference of functions may tend to 0": case("bounded[x - (g - f)*x^2]", "g > f; inf[f] > 0"),
    "a divisor may tend to 0": case("bounded[x/m - x^2]", "m > 0"),
    "a logarithm of a function may be unbounded": case("bounded[-log(m)*x - x^2]", "m > 0"),
    "a summand that may fade gives no lower bound": case("bounded[1/(m + x)]", "m > 0"),
    "t is unbounded": case("bounded[t*x - x^2]"),
    "exp(t) is unbounded": case("bounded[exp(t)*x - x^2]"),
    "exp(-t) tends to 0": case("bounded[x - exp(-t)*x^2]"),
    "an oscillation may touch 0": case("bounded[x - (1 + sin(t))*x^2]"),
    "the mark is unbounded": case("bounded[z*x - x^2 + int[1, N1]]"),
    "a constant may vanish": case("bounded[x - b*x^2]", "b >= 0"),
    "a measure may have no mass": case("bounded[x - int[1, N1]*x^2]"),
    "exponents may meet": case("bounded[2*x^p - x]", "0 < p <= 1"),
    "an exponent may be negative": case("bounded[x^p - x]", "p < 1"),
    "an exponent may be 0": case("bounded[log(x) - x^p]", "p >= 0"),
    "an exponent may move with time": case("bounded[2*x^f - x]", "0 < f < 1"),
    "a logarithm grows": case("bounded[log(x)]"),
    "a logarithm grows towards 0": case("bounded[-log(x) - x]"),
    "a logarithm breaks a tie": case("bounded[x*log(x) - 1000*x]"),
    "a logarithm vanishes at 1": case("bounded[y - y^2*log(x)^2]"),
    "a logarithm changes sign": case("bounded[-y*log(x)]"),
    "a logarithm beats no power": case("bounded[x^0.000000000001 - log(x)^2]"),
    "merged logarithms keep their weights": case("bounded[log(x) + log(y) - log(1 + x + y)]"),
    "logarithms merge only at a fixed ratio": case("bounded[f*log(x) - g*log(1 + x)]", "inf[f], inf[g] > 0"),
    "exp(-u) tends to 1": case("bounded[exp(-x)/x]"),
    "1 - exp(-u) tends to 0": case("bounded[y - y^2*(1 - exp(-x))]"),
    "a rate may vanish": case("bounded[x*exp(-a*x)]", "a >= 0"),
    "the next term of a series counts": case("bounded[x^2*(sqrt(1 + x^2) - x)]"),
    "a series holds only near its corner": case("bounded[(sqrt(1 + x^2) - x)/x]"),
    "the logarithm of a quotient near 1 is not 0": case("bounded[x^2*log(1 + x) - x^2*log(x)]"),
    "a sum may cancel": case("bounded[x - (x - y)^2]"),
    "a divisor may come close to 0": case("bounded[1/(x - 1)^2]", given="x != 1"),
    "a face must be strictly negative": case(
        "bounded[x + y - a*x^2 - b*y^2 + c*x*y]", "a, b > 0; c^2 <= 4*a*b"
    ),
    "every direction counts": case("bounded[x*y - x^3 - y]"),
    "odd powers change sign": case("bounded[x^2 - x^3]", domain=""),
    "an integrand may be unbounded": case("bounded[int[-log(1 + gamma*x/(1 + x)), N1]]", "gamma > -1"),
    "each measure has its own worst mark": case(
        "bounded[int[(1 + x*gamma^2)^(3/2), N1] - int[(1 + x*gamma^2)^(3/2), N2]]", "int[1, N1] = int[1, N2]"
    ),
    "an integral is not its integrand": case(
        "bounded[int[sqrt(1 + x*gamma^2), N1] - int[1, N1]*sqrt(1 + x*gamma^2)]"
    ),
    "both walls of an interval count": case("bounded[1/(N - I) - 1/I]", "N > 0", domain="0 < I < N"),
    "every wall of a simplex counts": case(
        "bounded[S/(N - S - I)]", "N > 0", domain="S > 0; I > 0; S + I < N"
    ),
    "every case of max counts": case("bounded[max(x, y) - x]"),
    "the edge includes 0": case("coercive[x]"),
    "the edge includes corners": case("coercive[x*y + 1/(x*y)]"),
    "coercive is uniform in t": case("coercive[g*x - log(x)]", "g > 0"),
    "bounded below is not coercive": case("coercive[x/(1 + x) + 1/x]"),
    "a negative formula may tend to 0": case("outside_compact[-x <= -c]", exists="c > 0"),
    "a tie at the edge needs its sign": case(
        "outside_compact[L[x - log(x)] <= -c]", "b > 0; a >= sigma^2/2", equations=LOGISTIC, exists="c > 0"
    ),
    "a strict inequality needs a negative term": case("outside_compact[-b*x < 0]", "b >= 0"),
    "constants meet their conditions": case("x - x^2 <= K", exists="K < 1/5"),
    "a small constant is still positive": case("c*x^2 - x <= K", exists="c > 0; K"),
    "a large constant is still finite": case("x^2 <= C*(1 + x)", exists="C"),
    "a constant does not depend on the state": case("x >= c", exists="c > 0"),
    "a constant does not depend on time": case("g >= c", "g > 0", exists="c > 0"),
    "statements share their constants": case("x/(1 + x) <= K and K <= 1/2", exists="K"),
    "a small exponent needs the sign at 0": case(
        "L[x^(-theta) + x] + c*x^(-theta) <= K",
        "b > 0; a >= sigma^2/2; sigma > 0",
        equations=LOGISTIC,
        exists="0 < theta < 1; c > 0; K",
    ),
    "unbounded is for all values": case("unbounded[a*x]", "a >= 0"),
    "a curve must stay in the region": case("unbounded[x]", given="x < 1"),
}

# A witness for these needs a far mark, an empty measure, or a function that the search does not build.
OUT_OF_REACH = {
    "the mark is unbounded",
    "a measure may have no mass",
    "an integrand may be unbounded",
    "each measure has its own worst mark",
    "an integral is not its integrand",
}


@pytest.mark.parametrize("name", SIDE_CONDITIONS)
def test_a_side_condition_stops_a_false_claim(name):
    statement, assume, options = SIDE_CONDITIONS[name].values
    verdict = decide(posed(statement, assume, **options)).verdict
    assert verdict in ((Verdict.REFUTED, Verdict.UNKNOWN) if name in OUT_OF_REACH else (Verdict.REFUTED,))


@pytest.mark.parametrize(
    ("statement", "assume", "options"),
    [
        case("bounded[L[l*x + e*y] + l*x + e*y]", "e, l > 0", equations=MUTUAL),
        case("bounded[x + 7*x*y - x^2 - 12*y^2]"),
        case("bounded[x^p*y^q - x - y]", "p, q > 0; p + q < 1.01"),
        case("bounded[x - g*x^2]", "g > 0"),
        case("bounded[1/(N - I) - 1/I]", "N > 0", domain="0 < I < N"),
    ],
)
def test_the_formula_grows_along_the_witness_in_floating_point(statement, assume, options):
    setting = posed(statement, assume, **options)
    witness = decide(setting).witness
    states = {name: value for name, value in witness.values.items() if value.has(witness.curve)}
    along = at(setting.statements[0].formula, witness).xreplace(states)
    with mpmath.workdps(50):
        near, far = (sp.N(along.xreplace({witness.curve: sp.Integer(10) ** k}), 50) for k in (1000, 3000))
    assert 0 < 2 * near < far
    assert not math.isnan(float(sp.log(far)))


def test_no_weight_saves_strong_mutualists():
    setting = posed("L[k*x + y] <= K", "e, l > 0", equations=MUTUAL, exists="k > 0; K")
    finding = decide(setting)
    values = {name.name: value for name, value in finding.witness.values.items()}
    assert finding.verdict is Verdict.REFUTED
    assert values["e"] * values["l"] >= 1
    assert not {"k", "K"} & set(values)


def test_different_constants_may_need_different_curves():
    finding = decide(posed("(k - 1)*x + (2 - k)*y <= K", exists="k; K"))
    assert finding.verdict is Verdict.REFUTED


def test_a_failure_for_some_constants_refutes_nothing():
    """k must lie between two square roots; whether or not the search finds one, the claim is true."""
    finding = decide(posed("(k^2 - 3)*x + (2 - k^2)*y <= K", exists="k; K"))
    assert finding.verdict is not Verdict.REFUTED


def test_an_undefined_formula_is_not_proved():
    finding = decide(posed("bounded[-1/(x - 1)^2]"))
    assert finding.verdict is Verdict.UNKNOWN


def test_a_choice_that_makes_the_formula_undefined_is_no_proof():
    finding = decide(posed("bounded[-x/k^2]", exists="k = 0"))
    assert finding.verdict is not Verdict.PROVED

"""True claims up to constants, or about the edge of the domain. Each can be checked with a pencil."""

import pytest
from posed_claims import case, posed

from theorems.asymptotics import decide
from theorems.results import Verdict

LOGISTIC = "dx = x*(a - b*x) dt + sigma*x dW1"
SIS = {
    "equations": "dI = I*(beta*(N - I) - mu) dt + sigma*I*(N - I) dW1",
    "domain": "0 < I < N",
}
PREY = "dx = x*(a - b*x - p*y) dt + sigma*x dW1; dy = y*(-d + q*x) dt + tau*y dW2"
MUTUAL = "dx = x*(a - x + e*y) dt + sigma*x dW1; dy = y*(b - y + l*x) dt + tau*y dW2"
JUMPS = "dx = x*(f - g*x) dt + s*x dW1 + gamma*x dN1 + delta*x dN2"
JUMPS_OK = "inf[g] > 0; inf[gamma] > -1; inf[delta] > -1"

POWERS = [
    case("bounded[a*x - b*x^2]", "b > 0"),
    case("bounded[x^p - x^q]", "0 <= p < q"),
    case("bounded[x^p - x]", "0 < p <= 1"),
    case("bounded[2^theta*x^theta - (2^theta - 1)*x^(theta + 1)]", "theta > 0"),
    case("bounded[x^p*y^q - x - y]", "p, q > 0; p + q < 1"),
    case("bounded[x^(-p) - x^(-2*p)]", "p > 0"),
    case("bounded[x^(1/p) - x]", "p > 1"),
    case("bounded[x^0.9999999999 - x]"),
    case("bounded[c*x^2 - b*x^3]", "0 <= c <= b"),
    case("bounded[sigma2*x^3 + x - x^2]", "sigma2 = 0"),
    case("bounded[x^p + y^p - (x^2 + y^2)^(p/2 + 1)]", "p > 0"),
]
TIME = [
    case("bounded[f*x - g*x^2]", "inf[g] > 0"),
    case("bounded[s*x - s^2*x^2]", "s >= 0"),
    case("bounded[f*x - g*x^2]", "g >= b; b > 0"),
    case("bounded[x - (f - s^2/2)*x^2]", "inf[f - s^2/2] > 0"),
    case(
        "bounded[x - (f - int[gamma - log(1 + gamma), N1])*x^2]",
        "inf[gamma] > -1; inf[f - int[gamma - log(1 + gamma), N1]] > 0",
    ),
    case("bounded[x - (b + int[gamma^2, N1])*x^2]", "b > 0"),
    case("bounded[x/m - x^2]", "inf[m] > 0"),
    case("bounded[sin(t)*x - (2 + cos(3*t))*x^2]"),
    case("bounded[t*x/(1 + t) - (1 + exp(-t))*x^2]"),
    case("bounded[exp(-t)*x - x^2]"),
    case("bounded[x*sin(x) - (2 + cos(x))*x^2]"),
    case("bounded[x - inf[g]*x^2 + (inf[g] - g)*x^3]", "inf[g] > 0"),
]
RESPONSES = [
    case("bounded[x - x*log(x)]"),
    case("bounded[x^p*(a - b*log(x))]", "p, b > 0"),
    case("bounded[a*log(x) - b*log(x)^2]", "b > 0"),
    case("bounded[x*log(x) - x*log(x)^2]"),
    case("bounded[x*exp(-x)]"),
    case("bounded[x^p*exp(a*(1 - x/b))]", "p, a, b > 0"),
    case("bounded[x^p - exp(b*x)]", "p, b > 0"),
    case("bounded[log(x) - x^p]", "p > 0"),
    case("bounded[log(1 + x)/x]"),
    case("bounded[x*y/(a + x) - y^2]", "a > 0"),
    case("bounded[x^2/(a + x^2)]", "a > 0"),
    case("bounded[x/(a + b*x + x^2)]", "a > 0; b^2 < 4*a"),
    case("bounded[x*y/(1 + a*x + b*y) - x^2]", "a, b > 0"),
    case("bounded[y/x*(1 - exp(-c*x/y))]", "c > 0"),
    case("bounded[1/x - exp(-x)/x]"),
    case("bounded[a*log(x) + b*log(y) - (a + b)*log(1 + x + y)]", "a, b >= 0"),
    case("bounded[f*log(x) - f*log(1 + x)]", "f >= 0"),
    case("bounded[x^2/(1 + x) - x]"),
    case("bounded[max(x, y) - x - y]"),
    case("bounded[min(x, a)*y - y^2 + abs(x - y) - x^2]"),
]
TIES = [
    case("bounded[x + y - a*x^2 - b*y^2 + c*x*y]", "a, b > 0; c^2 < 4*a*b"),
    case("bounded[L[l*x + e*y] + l*x + e*y]", "e, l > 0; e*l < 1", equations=MUTUAL),
    case("bounded[1 - (x - y)^2]"),
    case("bounded[x - y - (x - y)^2]"),
    case("bounded[x^p*y - x^(p + 1) - y^(p + 1)]", "p > 0"),
    case("bounded[f*x*y - x^2 - y^2 + x]", "sup[f] < 2"),
    case("bounded[L[log(1 + x + y)]]", equations="dx = x dt + a*x^2 dW1; dy = y dt + b*y^2 dW2", rho=True),
]
SERIES = [
    case("bounded[x*(sqrt(1 + x^2) - x)]"),
    case("bounded[x*log(1 + x) - x*log(x)]"),
    case("bounded[(1 + x)^p - x^p - K*x^(p - 1)]", "p >= 1", exists="K"),
    case("bounded[x^f - x^2]", "inf[f] >= 0; sup[f] < 2"),
]
PERSISTS = "inf[g] > 0; inf[gamma] > -1; inf[f - s^2/2 - int[gamma - log(1 + gamma), N1]] > 0"
ONE_JUMP = "dx = x*(f - g*x) dt + s*x dW1 + gamma*x dN1"
INTEGRALS = [
    case("outside_compact[L[x + log(1 + 1/x)] <= -c]", PERSISTS, equations=ONE_JUMP, exists="c > 0"),
    case("L[(1 + 1/x)^q] + c*(1 + 1/x)^q <= K", PERSISTS, equations=ONE_JUMP, exists="0 < q < 1; c > 0; K"),
    case(
        "bounded[L[-log(I) - log(1 - I)]]",
        "beta, mu > 0; -1/2 < gamma < 1/2",
        equations="dI = I*(beta*(1 - I) - mu) dt + gamma*I*(1 - I) dN1",
        domain="0 < I < 1",
    ),
    case("bounded[L[x^p] + x^p]", f"p > 0; {JUMPS_OK}", equations=JUMPS),
    case("bounded[L[x - 1 - log(x)]]", JUMPS_OK, equations=JUMPS),
    case("bounded[L[log(k + x)] + log(k + x)]", f"k > 0; {JUMPS_OK}", equations=JUMPS),
    case("bounded[int[log(m + x*(1 + gamma)) - log(m + x), N1]]", "inf[m] > 0; inf[gamma] > -1"),
    case("bounded[int[log(1 + (gamma*x + delta*y)/(1 + x + y))^2, N1]]", "inf[gamma], inf[delta] > -1"),
    case(
        "bounded[int[(1 + x*(1 + gamma))^p - (1 + x)^p - p*gamma*x*(1 + x)^(p - 1), N1]]",
        "0 < p < 1; inf[gamma] > -1",
    ),
]
DOMAINS = [
    case("bounded[x^3 + x - x^4]", domain=""),
    case("bounded[x*y - x^2 - y^2 - x]", domain=""),
    case("bounded[abs(x)^p - x^2]", "0 < p < 2", domain="", given="x != 0"),
    case("bounded[x - exp(x)]", domain=""),
    case("bounded[1/(x - a) - 1/(x - a)^2 - x^2]", domain="x > a"),
    case("bounded[L[-log(I) - log(N - I)]]", "beta, mu, N > 0", **SIS),
    case("bounded[log(1 - I/N) - log(N - I) + I^3]", "N > 0", domain="0 < I < N"),
    case("bounded[S/(N - I)]", "N > 0", domain="S > 0; I > 0; S + I < N"),
    case("bounded[(a*x - x^2)/x]", given="x < 1"),
    case("bounded[x^3 + y - y^2]", given="x < 1"),
    case("bounded[x*y]", domain="x^2 + y^2 < 1"),
    case("bounded[x - y]", given="x <= y or x < 1"),
]
EDGE = [
    case("coercive[x - 1 - log(x)]"),
    case("coercive[sqrt(x) - log(x)/2 + sqrt(y) - log(y)/2]"),
    case("coercive[x + log(beta + x) - log(x) + (l*y - E*log(y))/k]", "beta, l, E, k > 0"),
    case("coercive[x^2]", domain=""),
    case("coercive[x^2 + x*y + y^2]", domain=""),
    case("coercive[x^(-theta) + x + y + 1/y]", "theta > 0"),
    case("coercive[1/I + 1/(N - I)]", "N > 0", domain="0 < I < N"),
    case("coercive[log(x)^2]"),
    case("coercive[3*log(1 + x + y) - log(x) - log(y)]"),
    case("outside_compact[L[x - log(x)] <= -c]", "b > 0; a > sigma^2/2", equations=LOGISTIC, exists="c > 0"),
    case(
        "outside_compact[L[-log(I) - log(N - I)] < 0]", "beta, mu, N > 0; beta*N - mu > sigma^2*N^2/2", **SIS
    ),
    case(
        "outside_compact[M*(-lam + l*x*y/(beta + y)) + a*x - b*x^2 - c*y^2 <= -1]",
        "lam, l, beta, b, c > 0",
        exists="M > 0",
    ),
    case("outside_compact[-1 - x/(1 + x^2) <= -1]"),
    case("unbounded[a*x^2 - b*x]", "a > 0"),
    case("unbounded[log(y) - y/x*(1 - exp(-x/y^p)) - x]", "p >= 1"),
    case("unbounded[a*x - a*y]", "a != 0"),
]
CONSTANTS = [
    case("L[x] + c*x <= K", "d > 0", equations="dx = (a - d*x) dt + sigma*x dW1", exists="c > 0; K"),
    case("L[k*x + y] + c*(k*x + y) <= K", "b, p, d, q > 0", equations=PREY, exists="k > 0; c > 0; K"),
    case("L[k*x + y] <= K - k*x - y", "e, l > 0; e*l < 1", equations=MUTUAL, exists="k > 0; K"),
    case("L[1/I + 1/(N - I)] <= C*(1/I + 1/(N - I))", "beta, mu, N > 0", exists="C", **SIS),
    case("L[1 + x + 1/x] <= C*(1 + x + 1/x)", "b > 0", equations=LOGISTIC, exists="C > 0"),
    case("x^p + y^p <= C*(x^2 + y^2)^(p/2)", "p > 0", exists="C"),
    case("(x^2 + y^2)^(p/2) <= C*(x^p + y^p)", "p > 0", exists="C"),
    case("x^p <= C*(1 + x^q)", "0 < p <= q", exists="C"),
    case("x + 1/x >= c", exists="c > 0"),
    case("x^2 - a*x > K", exists="K"),
    case("x - x^2 < K and K < 1", exists="K"),
    case("x <= K*(1 + x) and 1 <= K*(x + 1/x)", exists="K"),
    case("L[exp(t)*x] <= K*exp(t)", "b > 0", equations=LOGISTIC, exists="K"),
    case(
        "L[x^(-theta) + x] + c*(x^(-theta) + x) <= K",
        "b > 0; a > sigma^2/2",
        equations=LOGISTIC,
        exists="0 < theta < 1; c > 0; K",
    ),
    case(
        "L[x^theta] + x^theta <= K",
        "sigma > 0",
        equations="dx = x*(a + b*x) dt + sigma*x^2 dW1",
        exists="0 < theta < 1; K",
    ),
    case(
        "L[1 + x + y]/(1 + x + y) + c*(x + y) <= K",
        "e, l > 0; e + l < 2",
        equations=MUTUAL,
        exists="c > 0; K",
    ),
    case("f <= K and K <= sup[f]", exists="K"),
]


@pytest.mark.parametrize(
    ("statement", "assume", "options"),
    [*POWERS, *TIME, *RESPONSES, *TIES, *SERIES, *INTEGRALS, *DOMAINS, *EDGE, *CONSTANTS],
)
def test_a_true_claim_is_proved(statement, assume, options):
    finding = decide(posed(statement, assume, **options))
    assert finding.verdict is Verdict.PROVED
    assert finding.proof is not None

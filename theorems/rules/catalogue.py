"""The rules that a proof may trust. docs/rules.md proves each one."""

from dataclasses import dataclass

from symbolic.evidence import Sentence
from symbolic.proof import Proof, by_rule
from symbolic.statements import Statement


@dataclass(frozen=True)
class Rule:
    name: str
    title: str
    statement: str

    def apply(self, conclusion: Statement | None, explanation: Sentence, *premises: Proof) -> Proof:
        return by_rule(self.name, conclusion, explanation, *premises)


RULES: dict[str, Rule] = {}


def _rule(name: str, title: str, statement: str) -> Rule:
    RULES[name] = Rule(name, title, statement)
    return RULES[name]


GLOBAL = _rule(
    "khasminskii-global",
    "Khasminskii's test",
    "If the coefficients are locally Lipschitz, jumps stay in the domain, V tends to infinity at the edge "
    "and LV <= K + C*V, then there is one solution for all time and it never touches the edge.",
)
EXPLOSION = _rule(
    "khasminskii-explosion",
    "Khasminskii's test for explosion",
    "If V is positive and bounded, and LV >= c*V with c > 0, then no solution is global.",
)
FINITE_MOMENT = _rule(
    "moment-finite",
    "Finite moments",
    "If V is bounded below and LV <= K + C*V, then E[V] is finite at every time.",
)
BOUNDED_MOMENT = _rule(
    "moment-bound",
    "Bounded moments",
    "If V is bounded below and LV <= K - c*V with c > 0, then limsup E[V] <= K/c.",
)
MEAN_AVERAGE = _rule(
    "moment-average",
    "Time averages of moments",
    "If V and W are bounded below and LV <= K - W, then limsup avg E[W] <= K.",
)
COMPARISON = _rule(
    "comparison",
    "Comparison with an ordinary differential equation",
    "If V is bounded below or has finite variance, LV <= g(V) for a concave g, and B' >= g(B) "
    "with B(0) >= V(x(0)), then E[V] <= B. "
    "If g(B) <= 0 and g'(B) < 0 at a constant B, then limsup E[V] <= B.",
)
LOWER_COMPARISON = _rule(
    "comparison-below",
    "Comparison from below",
    "If V has finite variance or mild relative noise, LV >= g(V) for a convex g, and B' <= g(B) with "
    "B(0) <= V(x(0)), then E[V] >= B.",
)
PATH_COMPARISON = _rule(
    "comparison-pathwise",
    "Comparison without noise",
    "If V has no noise and no jumps, LV <= g(V), and g < 0 above B, then limsup V <= B.",
)
SMALL_MOMENT = _rule(
    "small-moments",
    "Small negative moments",
    "If log f has bounded noise and jumps, and L[log f] >= c - C*f^k with c, k > 0 where f < 1, then "
    "limsup E[f^(-theta)] <= K for every small theta > 0.",
)
CRITICAL = _rule(
    "critical-extinction",
    "Extinction in the critical case",
    "If log f has no jumps and bounded noise that is free of the states, and L[log f] <= -c*f with c > 0, "
    "then f tends to 0 in probability.",
)
INTEGRABILITY = _rule(
    "uniform-integrability",
    "Uniform integrability",
    "Where second moments stay bounded, a bound that holds in the limit in probability holds in the mean.",
)
JENSEN = _rule("jensen", "Jensen's inequality", "For f > 0, E[f] >= 1/E[1/f].")
EXPONENTIAL_MARTINGALE = _rule(
    "exponential-martingale",
    "The exponential martingale inequality",
    "If V > 0, then log(V)/t <= avg[LV/V] + o(1). If V >= 1 and LV <= K, then limsup log(V)/log(t) <= 1.",
)
STRONG_LAW = _rule(
    "strong-law",
    "The strong law for martingales",
    "If the variance rate of U has a bounded time average, along paths or in the mean, then "
    "U/t = avg[LU] + o(1).",
)
RECOVERY = _rule(
    "average-recovery",
    "The lemma on time averages",
    "If limsup (k*log(x)/t + avg[f]) <= B with k >= 0, and f <= B + C*x^p with p > 0 where x < 1, then "
    "limsup avg[f] <= B.",
)
VANISHING = _rule(
    "vanishing-species",
    "Species that die out",
    "If x tends to 0 and w >= 0 has a bounded time average, then avg[x^p*w] tends to 0 for p > 0.",
)
TRAP = _rule(
    "trap",
    "Lyapunov's criterion for a trap",
    "If V >= 0, LV <= -c*V with c > 0 where V < 1, and V(x(0)) < 1, then V tends to 0 with "
    "positive probability.",
)
CHEBYSHEV = _rule(
    "chebyshev",
    "Chebyshev's inequality",
    "If V >= 0 everywhere and V >= m > 0 on an event, its probability is at most E[V]/m.",
)
STATIONARY = _rule(
    "khasminskii-stationary",
    "Khasminskii's criterion for a stationary distribution",
    "If an autonomous diffusion on a convex domain has a positive definite covariance, V is bounded below "
    "and LV <= -c < 0 outside a compact set, then it has one stationary distribution, which attracts every "
    "start.",
)
LIMITS = _rule(
    "limits",
    "Elementary facts on limits and means",
    "Limits, time averages and means keep inequalities, and the limsup of a sum is at most the sum of the "
    "limsups.",
)
CASES = _rule(
    "cases", "Proof by cases", "What holds under each of several alternatives holds under their `or`."
)

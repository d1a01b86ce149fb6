"""How often the statistical tests contradict a true claim, and how often they catch one that is 10% off.

    python benchmarks/calibration.py [--rounds 18] [--power-rounds 10] [--seed 0]

Each round draws new parameters for every model below, whose answers are known in closed form.
"""

import argparse
import json
import sys
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from random import Random

from theorems.loader import parse_paper
from theorems.results import Outcome, Simulation
from theorems.trials.run import simulate_case


@dataclass(frozen=True)
class Solved:
    name: str
    equations: tuple[str, ...]
    ranges: Mapping[str, tuple[float, float]]  # of the parameters
    limits: tuple[tuple[str, str], ...] = ()  # rates and averages, with their exact limits
    truths: tuple[str, ...] = ()
    model: str = ""  # further keys of [model]
    example: str = ""  # further keys of the example


_LOGISTIC = ("dx = x*(r + s^2/2 - b*x) dt + s*x dW",)
_SEASONS = ("dx = x*(r + s^2/2 - 2*log(1 - d) + sin(w*t) - b*x) dt + s*x dW - d*x dN",)
_MEASURE, _LAW = 'jumps = { N = "raw" }', "jumps.N = { rate = 2, mark = 0 }"
_NOISE, _CROWDING = (0.1, 1.5), (0.2, 3)

SOLVED = (
    Solved(
        "logistic",  # its law is a Gamma law
        _LOGISTIC,
        {"r": (0.3, 2), "s": _NOISE, "b": _CROWDING},
        (("avg[x]", "r/b"), ("avg[x^2]", "r*(r + s^2/2)/b^2")),
        (
            "lim[E[x]] = r/b",
            "lim[E[x^2] - E[x]^2] = r*s^2/(2*b^2)",
            "lim[log(x)/t] = 0",
            "limsup[log(x)/log(t)] <= 0",
            "limsup[log(x)/t + b*avg[x]] <= r",
            "liminf[x] = 0",
            "permanent[x]",
            "stationary",
        ),
    ),
    Solved(
        "dying logistic",
        _LOGISTIC,
        {"r": (-2, -0.3), "s": _NOISE, "b": _CROWDING},
        (("log(x)/t", "r"),),
        ("limsup[log(x)/t] <= r", "lim[x] = 0", "lim[avg[x]] = 0", "lim[E[x]] = 0", "ultimately_bounded"),
    ),
    Solved(
        "critical logistic",
        _LOGISTIC,
        {"r": (0, 0), "s": _NOISE, "b": _CROWDING},
        truths=("lim[avg[x]] = 0", "lim[log(x)/t] = 0", "lim[E[x]] = 0", "limsup[x] > 0"),
    ),
    Solved(
        "nearly critical logistic",
        _LOGISTIC,
        {"r": (0.0005, 0.02), "s": _NOISE, "b": _CROWDING},
        truths=("lim[avg[x]] = r/b", "liminf[avg[x]] > 0", "permanent[x]"),
    ),
    Solved(
        "logistic with deep troughs",  # 1/x has a tail of index 2r: a mean, but perhaps no variance
        _LOGISTIC,
        {"r": (0.55, 1.5), "s": (1, 1), "b": _CROWDING},
        truths=("lim[avg[1/x]] = b/(r - 1/2)", "lim[E[1/x]] = b/(r - 1/2)"),
    ),
    Solved(
        "geometric Brownian motion",
        ("dx = r*x dt + s*x dW",),
        {"r": (1.5, 3), "s": _NOISE},
        (("log(x)/t", "r - s^2/2"),),
        (
            "E[x] = x(0)*exp(r*t)",
            "E[x^2] >= x(0)^2*exp((2*r + s^2)*t)",
            "lim[log(E[x])/t] = r",
            "lim[x] = infinity",
        ),
    ),
    Solved(
        "Ornstein-Uhlenbeck",
        ("dx = k*(m - x) dt + s dW",),
        {"k": (0.3, 3), "m": (0.5, 2), "s": _NOISE},
        (("avg[x]", "m"), ("avg[(x - m)^2]", "s^2/(2*k)")),
        ("E[x] = m + (x(0) - m)*exp(-k*t)", "lim[P[x > m]] = 1/2", "limsup[x] >= m + 10*s"),
        model="domain = []",
    ),
    Solved(
        "square-root diffusion",  # it never reaches 0, as f >= 1
        ("dx = (f*s^2/2 - k*x) dt + s*sqrt(x) dW",),
        {"k": (0.3, 3), "f": (2, 6), "s": (0.5, 1.5)},
        (("avg[x]", "f*s^2/(2*k)"),),
        ("global", "limsup[avg[E[x]]] <= f*s^2/(2*k)"),
    ),
    Solved(
        "Gompertz",
        ("dx = x*(r + s^2/2 - k*log(x)) dt + s*x dW",),
        {"r": (0.5, 1), "k": (0.5, 2), "s": _NOISE},
        (("avg[log(x)]", "r/k"),),
        ("lim[E[x]] = exp(r/k + s^2/(4*k))", "lim[avg[x^2]] = exp(2*r/k + s^2/k)"),
    ),
    Solved(
        "seasons and disasters",
        _SEASONS,
        {"r": (0.5, 2), "s": _NOISE, "b": _CROWDING, "d": (0.1, 0.5), "w": (0.5, 6)},
        (("avg[x]", "r/b"),),
        ("liminf[avg[x]] >= r/b", "lim[avg[E[x]]] = r/b"),
        model=_MEASURE,
        example=_LAW,
    ),
    Solved(
        "dying in seasons and disasters",
        _SEASONS,
        {"r": (-2, -0.5), "s": _NOISE, "b": _CROWDING, "d": (0.1, 0.5), "w": (0.5, 6)},
        (("log(x)/t", "r"),),
        model=_MEASURE,
        example=_LAW,
    ),
    Solved(
        "seasons without noise",
        ("dx = x*(r + sin(w*t) - b*x) dt",),
        {"r": (0.2, 2), "b": _CROWDING, "w": (0.2, 6)},
        (("avg[x]", "r/b"),),
        ("limsup[x] <= (r + 1)/b", "liminf[x] > 0"),
    ),
    Solved(
        "power tail",  # the density is x^-4 exp(-b/(s x)^2), so x^2 has no variance and x^3 no mean
        ("dx = b*x dt + s*x^2 dW",),
        {"b": (0.3, 2), "s": (0.5, 3)},
        (("avg[x]", "2*sqrt(b/pi)/s"),),
        (
            "lim[avg[x^2]] = 2*b/s^2",
            "lim[E[x^2]] = 2*b/s^2",
            "lim[avg[x^3]] = infinity",
            "limsup[log(x)/log(t)] = 1",
        ),
    ),
    Solved(
        "predator and prey",  # both logarithms have drift 0 on average, which fixes both means
        ("dx = x*(2*u + v + s^2/2 - 2*x - y) dt + s*x dW", "dy = y*(v - u + s^2/2 + x - y) dt + s*y dB"),
        {"u": (0.5, 2), "v": (0.5, 2), "s": (0.1, 1)},
        (("avg[x]", "u"), ("avg[y]", "v")),
        ("lim[avg[x]]/lim[avg[y]] = u/v",),
    ),
    Solved(
        "starving predator",
        ("dx = x*(u + s^2/2 - x - y) dt + s*x dW", "dy = y*(r - u + s^2/2 + x - y) dt + s*y dB"),
        {"u": (0.5, 2), "r": (-2, -0.4), "s": (0.1, 1)},
        (("avg[x]", "u"), ("log(y)/t", "r")),
    ),
    Solved(
        "epidemic",
        ("dx = x*(b*(4 - x) - 4*b + 8*s^2 + r) dt + s*x*(4 - x) dW",),
        {"b": (0.5, 1), "s": (0.05, 0.3), "r": (-2, -0.8)},
        (("log(x)/t", "r"),),
        ("global",),
        model='domain = ["0 < x < 4"]',
    ),
    Solved(
        "Allee effect",  # noise takes it below the threshold in the end, though that may take for ever
        ("dx = x*(x - m)*(2 - x) dt + s*x dW",),
        {"m": (0.05, 0.4), "s": (0.1, 0.9)},
        truths=("lim[x] = 0", "lim[avg[x]] = 0"),
    ),
)


def simulated(solved: Solved, values: Mapping[str, float], statement: str, seed: int) -> Simulation:
    states = [equation[1] for equation in solved.equations]
    noises = [noise for noise in "WB" if any(f"d{noise}" in equation for equation in solved.equations)]
    numbers = ", ".join(f"{name} = {value:.4f}" for name, value in values.items())
    paper = parse_paper(f"""
        format = 1
        title = "{solved.name}"
        [model]
        states = {json.dumps(states)}
        parameters = {json.dumps(list(values))}
        noises = {json.dumps(noises)}
        equations = {json.dumps(solved.equations)}
        {solved.model}
        [example.drawn]
        values = {{ {numbers} }}
        start = {{ {", ".join(f"{x} = 0.7" for x in states)} }}
        {solved.example}
        [[claim]]
        id = "claim"
        example = "drawn"
        statement = "{statement}"
    """)
    simulation = simulate_case(paper, paper.claims[0].cases[0], seed)
    assert simulation is not None
    return simulation


def one_round(seed: int, true: bool) -> Iterator[tuple[str, Simulation]]:
    """Every true claim, or every rate and average with its limit 10% too high or too low."""
    random = Random(seed)
    for solved in SOLVED:
        values = {name: random.uniform(*ends) for name, ends in solved.ranges.items()}
        statements = [
            f"lim[{quantity}] = {1 if true else random.choice([0.9, 1.1])}*({limit})"
            for quantity, limit in solved.limits
        ]
        for statement in statements + list(solved.truths if true else ()):
            label = f"{solved.name}: {statement} at { ({name: round(v, 4) for name, v in values.items()}) }"
            yield label, simulated(solved, values, statement, random.getrandbits(32))


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=18, help="of true claims")
    parser.add_argument("--power-rounds", type=int, default=10, help="of claims that are 10%% off")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    shares = {}
    for true, rounds in ((True, options.rounds), (False, options.power_rounds)):
        started, counts = time.process_time(), Counter[str]()
        for number in range(rounds):
            for label, simulation in one_round(1000 * options.seed + 500 * true + number, true):
                counts[simulation.outcome] += 1
                if (simulation.outcome is Outcome.DISAGREES) == true:
                    print(
                        f"{'false alarm' if true else 'missed'}: {label}\n  {simulation.reason}", flush=True
                    )
            print(f"round {number + 1}: {_tally(counts)}", file=sys.stderr, flush=True)
        shares[true] = counts[Outcome.DISAGREES] / max(counts.total(), 1)
        kind = "true claims" if true else "claims 10% off"
        print(
            f"{counts.total()} {kind}: {_tally(counts)} ({time.process_time() - started:.0f} s of CPU)",
            flush=True,
        )
    return int(shares[True] > 0.001 or (options.power_rounds > 0 and shares[False] < 0.95))


if __name__ == "__main__":
    raise SystemExit(main())

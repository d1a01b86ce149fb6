"""What simulated paths do in the long run."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from theorems.sweep.table import UNCLEAR, Behaviour, Fate

CHECKPOINTS = 128
_SIGNIFICANT = 3.0  # standard errors
_MATERIAL = 0.5  # a change in log x; less may be the tail of a transient


def behaviour_of(logs: NDArray[np.float64], means: NDArray[np.float64], horizon: float) -> Behaviour:
    """`logs` is log|x| at evenly spaced times, a column for each path; `means` are late time averages."""
    # Averages over the second and the last quarter, half a horizon apart, smooth out cycles.
    _, second, _, last = np.array_split(np.maximum(logs, -1e100), 4)
    changes = last.mean(axis=0) - second.mean(axis=0)
    change, spread = float(changes.mean()), float(changes.std(ddof=1))
    error = spread / math.sqrt(len(changes))
    # On the threshold log x is a reflected Brownian motion, whose mean change is under half its spread.
    if abs(change) > _MATERIAL + spread / 2 + _SIGNIFICANT * error:
        fate = Fate.DIES if change < 0 else Fate.GROWS
    elif (logs[-1] == -np.inf).all():
        fate = Fate.DIES
    else:
        fate = Fate.PERSISTS if abs(change) <= _MATERIAL + _SIGNIFICANT * error else Fate.UNCLEAR
    mean = float(means.mean())
    return Behaviour(
        fate, change / (horizon / 2), error / (horizon / 2), mean if math.isfinite(mean) else None
    )


def outcome_of(states: Mapping[str, Behaviour]) -> str:
    """A label for the whole cell, such as "x2 dies out"."""
    fates = {fate: [name for name, state in states.items() if state.fate is fate] for fate in Fate}
    if fates[Fate.UNCLEAR]:
        return UNCLEAR
    verbs = {Fate.DIES: "die out", Fate.GROWS: "grow"} if fates[Fate.DIES] + fates[Fate.GROWS] else {}
    phrases = []
    for fate, plural in (verbs or {Fate.PERSISTS: "persist"}).items():
        names = fates[fate]
        if len(names) == 1:
            phrases.append(f"{names[0]} {fate}")
        elif names:
            phrases.append(f"{'all' if len(names) == len(states) else ', '.join(names)} {plural}")
    return "; ".join(phrases)

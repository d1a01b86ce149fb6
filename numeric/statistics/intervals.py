"""Intervals for a mean that allow for skew and for a tail that the sample has not seen."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from numeric.statistics.schedule import Floats

MISS = 5e-4  # the chance that one end of an interval misses
VISIBLE_INDEX = 1.2  # a sample says nothing of a mean whose tail is heavier
TAME_INDEX = 2.3  # a heavier tail has no variance, or barely, so an interval may miss on that side


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    stderr: float = 0.0
    scale: float = 0.0  # the size of the quantity early in the run, against which a limit of 0 is judged
    caveat: str = ""  # why an end is open

    def __neg__(self) -> "Estimate":
        return replace(self, value=-self.value, low=-self.high, high=-self.low)

    def widened(self, below: float, above: float) -> "Estimate":
        return replace(self, low=self.low - below, high=self.high + above)

    def extended(self, shift: float) -> "Estimate":
        """Widened on one side, as the value may yet move by `shift`."""
        return self.widened(max(-shift, 0), max(shift, 0))

    def opened(self, side: int, caveat: str) -> "Estimate":
        return replace(self.extended(side * inf), caveat=self.caveat or caveat)


def unknown(caveat: str) -> Estimate:
    return Estimate(0.0, -inf, inf, inf, caveat=caveat)


def _tail_size(count: int) -> int:
    return min(max(8, count // 25), count - 1)


def tail_index(logarithms: Floats) -> Floats:
    """Hill's estimate of a in P(X > x) ~ x^-a, from the logarithms of the samples along the last axis."""
    count = logarithms.shape[-1]
    top = _tail_size(count)
    largest = np.sort(logarithms, axis=-1)[..., -top - 1 :]
    with np.errstate(all="ignore"):
        excess = np.nan_to_num(largest[..., 1:] - largest[..., :1], nan=0.0, posinf=inf)
        return np.asarray(1 / excess.mean(axis=-1))


def mean_bounds(samples: Floats, miss: float = MISS) -> tuple[Floats, Floats, Floats, Floats]:
    """Mean, low, high and standard error along the last axis: Student's interval, stretched by the skew."""
    count = samples.shape[-1]
    with np.errstate(all="ignore"):
        mean = samples.mean(axis=-1)
        if count < 2:
            return mean, mean - inf, mean + inf, mean + inf
        spread = samples.std(axis=-1, ddof=1)
        skew = np.nan_to_num((((samples - mean[..., None]) / spread[..., None]) ** 3).mean(axis=-1))
        stderr, t = spread / count**0.5, -stdtrit(count - 1, miss)
        # Cornish and Fisher: the quantile of the studentised mean moves by skew*(2t^2 + 1)/(6 sqrt(n)).
        stretch = skew * (2 * min(t, 5) ** 2 + 1) / (6 * count**0.5)
        low = mean - stderr * (t + np.maximum(-stretch, 0))
        return mean, low, mean + stderr * (t + np.maximum(stretch, 0)), stderr


def hidden_by_tail(samples: Floats, side: int) -> tuple[Floats, Floats]:
    """How much of the mean may lie beyond the sample on one side, and the index of that tail.

    Beyond the largest of n samples, a power tail of index a holds about max/(n(a - 1)) of the mean.
    A sample that happens to lack large values is judged by the heaviest tail that fits its top k.
    """
    with np.errstate(all="ignore"):
        excess = side * (samples - np.median(samples, axis=-1, keepdims=True))
        largest = excess.max(axis=-1)
        if samples.shape[-1] < 32:
            return np.zeros_like(largest), np.full_like(largest, inf)
        index = tail_index(np.log(np.maximum(excess, 1e-300)))
        outlying = largest > 5 * np.quantile(np.abs(excess), 0.75, axis=-1)
        count, top = samples.shape[-1], _tail_size(samples.shape[-1])
        ranked = np.sort(excess, axis=-1)[..., -top - 1 :]
        heaviest = np.maximum(index / (1 + 2 / top**0.5), VISIBLE_INDEX)
        lacking = top * ranked[..., 0] / (1 - 1 / heaviest) - ranked[..., 1:].sum(axis=-1)
        hidden = np.fmax(2 * largest / (np.maximum(index, VISIBLE_INDEX) - 1), lacking) / count
    return np.where(outlying, hidden, 0), np.where(outlying, index, inf)


def mean_estimate(samples: Floats, scale: float = 0.0) -> Estimate:
    """The mean of independent samples."""
    mean, low, high, stderr = map(float, mean_bounds(samples))
    if np.isnan([mean, low, high]).any():
        return unknown("the quantity is undefined or overflows on some paths")
    estimate = Estimate(mean, low, high, stderr, scale)
    for side in (1, -1):
        estimate = estimate.extended(side * float(hidden_by_tail(samples, side)[0]))
    return opened_by_tails(estimate, samples)


def opened_by_tails(estimate: Estimate, samples: Floats, least_index: float = VISIBLE_INDEX) -> Estimate:
    """Open towards a heavy tail of the samples, unless that is nothing beside the estimate's scale."""
    for side in (1, -1):
        hidden, index = map(float, hidden_by_tail(samples, side))
        if index < least_index and hidden > 1e-3 * max(estimate.scale, abs(estimate.value)):
            estimate = estimate.opened(side, "its tail is so heavy that rare paths may carry the mean")
    return estimate


def is_heavy(logarithms: Floats) -> NDArray[np.bool_]:
    """Whether rare paths may carry the mean of a quantity, given log|quantity| along the last axis."""
    return np.asarray(tail_index(logarithms) < VISIBLE_INDEX)

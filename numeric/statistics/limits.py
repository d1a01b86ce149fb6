"""Limits as t grows, from arrays [time, path] recorded on a schedule.

Each estimator reduces the last three windows to one number for each path. The last window gives the
estimate; the two before it show whether the quantity has levelled off, and how far it may still move.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf, log
from typing import TypeAlias

import numpy as np
from scipy.special import bdtrc

from numeric.statistics.intervals import MISS, Estimate, mean_bounds, mean_estimate, opened_by_tails
from numeric.statistics.schedule import BLOCKS, GROWTH, Floats, Schedule

Estimator: TypeAlias = Callable[[Schedule, Floats], Estimate]

_RECENT = range(3)


def settling_limit(schedule: Schedule, values: Floats) -> Estimate:
    """The limit of A(t)/t, such as log(x)/t or avg[f], as the slope of A. That cancels the burn-in."""
    totals = schedule.times[:, None] * values

    def slope(window: int) -> Floats:
        rows, times = totals[schedule.edges(window)], schedule.times[schedule.edges(window)]
        slopes: Floats = (rows[-1] - rows[0]) / (times[-1] - times[0])
        return np.where(np.isinf(rows[-1]), rows[-1], slopes)

    estimate = _from_windows([slope(window) for window in _RECENT], _early_size(schedule, values))
    times, late = schedule.times[schedule.edges(0)], totals[schedule.edges(0)]
    if np.isfinite(estimate.value):  # the blocks are many, so they show a tail better than the paths do
        estimate = opened_by_tails(estimate, block_slopes(schedule, values).ravel())
    # An oscillation that all paths share is not in their spread, yet it moves both ends of the slope.
    path = late.mean(axis=1)
    wobble = 2.5 * np.std(np.diff(path) - estimate.value * np.diff(times)) / (times[-1] - times[0])
    return estimate.widened(float(wobble), float(wobble)) if np.isfinite(wobble) else estimate


def block_slopes(schedule: Schedule, values: Floats) -> Floats:
    """The slope of t*values over each block of the last window."""
    times = schedule.times[schedule.edges(0), None]
    return np.asarray(np.diff(times * values[schedule.edges(0)], axis=0) / np.diff(times, axis=0))


def upper_limit(schedule: Schedule, maxima: Floats) -> Estimate:
    """The limsup of a quantity along a path, from its maximum in each block.

    What has been seen again and again is a lower bound. There is an upper one only if records have stopped.
    """
    halves = [maxima[schedule.blocks(window)][BLOCKS // 2 :] for window in _RECENT]
    scale = max(_early_size(schedule, maxima), _typical_size(maxima[0]))
    estimate = _from_windows([half.max(axis=0) for half in halves], scale)
    if not np.isfinite(estimate.value):
        return estimate
    last = halves[0][-8:]
    peaks = np.abs(last.max(axis=0))
    if np.median(peaks) <= 1e-6 * scale and np.quantile(peaks, 0.9) <= 0.01 * scale:
        # It dies out. The few paths that lag behind have no bearing on the limit.
        reach = float(np.quantile(peaks, 0.9))
        return Estimate(float(np.median(last.max(axis=0))), -reach, reach, reach, scale)
    pooled = last.T.ravel()
    one, some, many = (_mean_maximum(pooled, count) for count in (1, 8, 64))
    if many - some <= max(0.4 * (some - one), 1e-3 * scale):
        return replace(estimate, high=max(estimate.high, float(pooled.max()) + 2 * (many - some)))
    return estimate.opened(1, "the paths keep setting new records, so no run shows their extreme")


def growth_against_log(schedule: Schedule, values: Floats, maxima: Floats) -> Estimate:
    """The limsup of H/log(t). Typical values of H give a lower bound; its records give the estimate."""
    typical = [values[schedule.blocks(window)].mean(axis=0) for window in _RECENT]
    records = [maxima[schedule.blocks(window)].max(axis=0) for window in _RECENT]
    if sign := _divergence(typical):
        return Estimate(sign * inf, sign * inf, sign * inf)
    span = 2 * log(GROWTH)
    floor, slope = (mean_estimate((h[0] - h[2]) / span) for h in (typical, records))
    scale = _typical_size(records[0]) / abs(log(max(schedule.horizon, 3)))
    recent = mean_estimate(2 * (typical[0] - typical[1]) / span)  # free of the burn-in
    return replace(
        slope, low=min(floor.low, recent.low, slope.low), high=max(floor.high, slope.high), scale=scale
    )


def upper_limit_of_mean(schedule: Schedule, values: Floats, forced: bool) -> Estimate:
    """The limsup of the mean over paths. Unless the mean oscillates, a whole window estimates it.

    `forced` says that an oscillation would last: the coefficients vary with t, or there is no noise.
    """
    windows = [values[schedule.blocks(window)] for window in _RECENT]
    scale = float(np.nan_to_num(np.abs(values[: schedule.edges(2).start].mean(axis=1)), posinf=0).max())
    summaries = [rows[rows.mean(axis=1).argmax()] if forced else rows.mean(axis=0) for rows in windows]
    mean, low, high, _ = mean_bounds(windows[0], MISS / BLOCKS)
    missed = 0.1 * float(np.ptp(mean))  # a true peak lies between two recorded times
    alike = forced and abs(np.mean(summaries[0] - summaries[1])) < 2 * missed
    estimate = _from_windows(summaries[:1] * 3 if alike else summaries, scale)
    if not np.isfinite(estimate.value) or not (forced or low.max() > high.min()):
        return estimate
    peak = float(high.max()) + missed  # and `low` allows for the bias of picking the highest mean
    return replace(estimate, low=min(estimate.low, float(low.max())), high=max(estimate.high, peak))


def _from_windows(windows: list[Floats], scale: float) -> Estimate:
    """`windows` holds one number for each path, latest window first."""
    if sign := _divergence(windows):
        return Estimate(sign * inf, sign * inf, sign * inf, scale=scale)
    estimate = mean_estimate(windows[0], scale)
    change, _, _, stderr = map(float, mean_bounds(windows[0] - windows[1]))
    earlier = float(np.mean(windows[1] - windows[2]))
    if not np.isfinite([change, earlier]).all():
        return estimate.opened(1, "the quantity overflows").opened(-1, "")
    noticeable = abs(change) > max(4 * stderr, 0.02 * max(abs(estimate.value), scale))
    if noticeable and change * earlier > 0 and abs(change) > 0.8 * abs(earlier):
        return estimate.opened(int(np.sign(change)), "the quantity has not levelled off")
    return estimate.extended(_drift(windows[0] - windows[1]))


def _drift(changes: Floats) -> float:
    """What may remain of a trend. After a last change c, t^(-1/2) has c to go and t^(-1/4) has 2.4c."""
    change, _, _, stderr = map(float, mean_bounds(changes))
    beyond_noise = max(abs(change) - 2.5 * stderr, 0)
    return float(np.sign(change)) * (abs(change) / 2 + 3 * beyond_noise)


def _divergence(windows: list[Floats]) -> int:
    """+1 or -1 if too many paths for chance have doubled since the window before, and were rising then."""
    for sign in (1, -1):
        last, middle, first = (sign * window for window in windows)
        growing = (last == inf) | ((last > 1) & (last > 2 * np.abs(middle)) & (middle > first))
        if growing.mean() > 0.5 and bdtrc(growing.sum() - 1, len(growing), 0.25) < 1e-4:
            return sign
    return 0


def _mean_maximum(samples: Floats, count: int) -> float:
    count = min(count, len(samples))
    return float(samples[: len(samples) // count * count].reshape(-1, count).max(axis=1).mean())


def _typical_size(values: Floats) -> float:
    finite = np.abs(values[np.isfinite(values)])
    return float(finite.mean()) if finite.size else 0.0


def _early_size(schedule: Schedule, values: Floats) -> float:
    return _typical_size(values[schedule.blocks(min(4, schedule.windows - 1))])

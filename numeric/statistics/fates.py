"""What becomes of the paths. A limit can be read off a run only if every coordinate has shown its fate."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from numeric.statistics.schedule import BLOCKS, Floats, Schedule

Indices: TypeAlias = NDArray[np.intp]

FAR = 50.0  # a coordinate, most often a logarithm, beyond which no equilibrium is expected


class Fate(Enum):
    STAYS = auto()  # it forgets where it was within a block, or has stopped
    FALLS = auto()  # steadily, and is already far out
    RISES = auto()
    UNSETTLED = auto()  # it wanders or creeps: a critical case, or a slow time scale


@dataclass(frozen=True, eq=False)
class Group:
    """Paths that share a fate."""

    paths: Indices
    fates: tuple[Fate, ...]  # one for each coordinate

    @property
    def escapes(self) -> bool:
        return Fate.FALLS in self.fates or Fate.RISES in self.fates


def fate_of(schedule: Schedule, levels: Floats) -> Fate:
    """The common fate of a coordinate, given as [time, path]."""
    late = levels[schedule.edges(0)]
    if np.ptp(late, axis=0).max() <= 1e-9 * (1 + np.abs(late).max()):
        return Fate.STAYS
    moved, end = late[-1] - late[0], float(np.median(late[-1]))
    # A steady drift covers 3/4 of its way in the last window, and a reflected random walk only half.
    steady = np.median(moved) / end > 0.62 if abs(end) > FAR else False
    if steady and (abs(moved.mean()) > 3 * moved.std() or (np.abs(_pace(schedule, levels)) > 5).all()):
        return Fate.RISES if end > 0 else Fate.FALLS
    # The variance over the window, against half the mean square change in a block: 1 for independent
    # values, 8 for a random walk and 100 for a straight line.
    memory = late.var(axis=0).mean() / (np.mean(np.diff(late, axis=0) ** 2) / 2)
    return Fate.STAYS if memory < 2.5 else Fate.UNSETTLED


def groups_of(schedule: Schedule, coordinates: Floats) -> list[Group]:
    """The paths of [time, coordinate, path], largest group first.

    They are split only where almost every path has clearly either escaped or stayed. To split a crowd of
    random walks by where they ended would give each part a drift that is not there.
    """
    count = coordinates.shape[2]
    labels = np.zeros((coordinates.shape[1], count))
    for k, levels in enumerate(coordinates.transpose(1, 0, 2)):
        late, pace = levels[schedule.edges(0)], _pace(schedule, levels)
        escaped = (np.abs(late[-1]) > FAR) & (pace * np.sign(late[-1]) > 5)
        stayed = (np.abs(late).max(axis=0) < FAR) & (np.abs(pace) < 2)
        if (escaped | stayed).mean() >= 0.95:
            labels[k] = np.where(escaped, np.sign(pace), np.where(stayed, 0, np.nan))
            if len(np.unique(labels[k][escaped | stayed])) == 1:
                labels[k] = 0
    members = defaultdict(list)
    for path in np.flatnonzero(~np.isnan(labels).any(axis=0)):
        members[tuple(labels[:, path])].append(path)
    parts = sorted((np.array(paths) for paths in members.values()), key=len, reverse=True)
    return [
        Group(paths, tuple(fate_of(schedule, levels[:, paths]) for levels in coordinates.transpose(1, 0, 2)))
        for paths in parts or [np.arange(count)]
    ]


def is_tight_above(schedule: Schedule, levels: Floats) -> bool:
    """Whether the upper quantiles of [time, path] have stopped rising from one window to the next."""
    late, before = (levels[schedule.blocks(window)] for window in (0, 1))
    middle, top = np.quantile(before, [0.5, 0.95])
    if np.ptp(levels[-1]) == 0:  # all paths are alike, so a window holds only a few phases of any cycle
        middle, top = before.min(), before.max()
    return bool(np.quantile(late, 0.95) - top <= 0.3 * (top - middle) + 0.01)


def same_law(first: Floats, second: Floats) -> bool:
    """Whether two samples [time, path] of a coordinate that stays agree in their centre and their spread."""
    centre = first.mean()
    spread = max(float(first.std()), float(second.std()))
    for pair in ((first, second), (np.abs(first - centre), np.abs(second - centre))):
        one, other = (levels.mean(axis=0) for levels in pair)
        stderr = np.sqrt(one.var() / len(one) + other.var() / len(other))
        if abs(one.mean() - other.mean()) > 5 * stderr + 0.3 * spread + 0.02:
            return False
    return True


def _pace(schedule: Schedule, levels: Floats) -> Floats:
    """For each path, its move over the last window in units of what its noise would explain."""
    late, lengths = levels[schedule.edges(0)], np.diff(schedule.times[schedule.edges(0)])
    moved = late[-1] - late[0]
    noise = (np.diff(late, axis=0) - np.outer(lengths / lengths.sum(), moved)).std(axis=0)
    return np.asarray(moved / (noise * BLOCKS**0.5 + 1e-9))

"""One thread's share of a run: some paths, taken from checkpoint to checkpoint in short calls."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.kernel.layout import GENERATOR, Phase
from numeric.kernel.program import Kernel
from numeric.marks import Floats
from numeric.problem import Problem
from numeric.settings import Settings

_STEPS_PER_CALL = 1 << 22  # of one state: some hundredths of a second, so that an interrupt is heard at once
_STEPS_BETWEEN_REGROUPING = 1 << 18


@dataclass(frozen=True, eq=False)
class Run:
    """The batches fill disjoint columns of `records` and `final`."""

    kernel: Kernel
    problem: Problem
    settings: Settings
    times: Floats
    budget: int
    records: Floats  # [checkpoint, recorded row, path]
    final: Floats  # [row, path]

    def batch(self, paths: range, report: Callable[[float], None]) -> None:
        """`report` hears the share that is done after every call of the kernel, and may raise to stop."""
        layout, settings = self.kernel.layout, self.settings
        rows, columns = layout.rows, slice(paths.start, paths.stop)
        state = self._started(paths)
        controls = [0.0, settings.largest_step, math.sqrt(settings.tolerance), self.budget]
        data = np.array([*controls, *self.problem.constants.values()])
        for k, end in enumerate(self.times):
            data[0] = end
            state[len(rows) - len(layout.maxima) :] = -np.inf
            while self._advanced(state, data):
                report(float(np.where(self._running(state), state[rows["t"]], end).mean()) / settings.horizon)
            arrived = (state[rows["t"]] >= end) & (state[rows["phase"]] <= Phase.RUNNING)
            record = np.where(arrived, state[-len(layout.recorded) :], np.nan)
            self.records[k, :, columns] = record[:, : len(paths)]
        self.final[:, columns] = state[:, : len(paths)]

    def _started(self, paths: range) -> Floats:
        """A path's generator and first jump come from its own two Philox blocks, whatever batch it is in."""
        layout, lanes = self.kernel.layout, self.kernel.lanes
        count = -(-len(paths) // lanes) * lanes
        state = np.zeros((len(layout.rows), count))
        first = self.settings.first_path + paths.start
        source = np.random.Philox(key=self.settings.seed, counter=2 * first)
        words = source.random_raw(8 * count).reshape(count, 8).T
        state.view(np.uint64)[: len(GENERATOR)] = words[: len(GENERATOR)]
        if rate := self.problem.jump_rate:
            state[layout.rows["next_jump"]] = -np.log(((words[4] >> np.uint64(12)) + 0.5) / 2.0**52) / rate
        else:
            state[layout.rows["next_jump"]] = np.inf
        state[[layout.rows[name] for name in layout.y]] = np.array(self.problem.start)[:, None]
        if sum(map(abs, self.problem.start)) < self.kernel.reach:
            state[layout.rows["phase"]] = Phase.MODEST
        state[layout.rows["steps"], len(paths) :] = np.inf  # the lanes that only fill the last group
        return state

    def _running(self, state: Floats) -> NDArray[np.bool_]:
        rows = self.kernel.layout.rows
        return np.asarray((state[rows["phase"]] <= Phase.RUNNING) & (state[rows["steps"]] < self.budget))

    def _advanced(self, state: Floats, data: Floats) -> bool:
        """One call of the kernel, if a path is still on its way. Stragglers are gathered first."""
        kernel = self.kernel
        waiting = self._running(state) & (state[kernel.layout.rows["t"]] < data[0])
        count = -(-int(np.count_nonzero(waiting)) // kernel.lanes) * kernel.lanes
        if not count:
            return False
        work = _STEPS_BETWEEN_REGROUPING if kernel.adaptive else _STEPS_PER_CALL // len(kernel.layout.y)
        iterations = max(work // count, 16)
        if count > 0.8 * state.shape[1]:
            kernel.advance(state, data, iterations)
        else:
            chosen = np.argsort(~waiting, kind="stable")[:count]
            gathered = state.take(chosen, axis=1)
            kernel.advance(gathered, data, iterations)
            state[:, chosen] = gathered
        return True

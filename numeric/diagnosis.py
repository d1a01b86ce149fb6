"""After a run: why each lost path was lost, and whether a fixed step was too coarse."""

import numpy as np
from numpy.typing import NDArray

from numeric.batch import Run
from numeric.kernel.layout import Phase
from numeric.kernel.step import LARGEST_COORDINATE
from numeric.pace import STALLED, pace
from numeric.paths import Status

_COARSE = 0.5  # step * pace
_SAMPLED_STATES = 256


def statuses(run: Run) -> NDArray[np.int8]:
    rows = run.kernel.layout.rows
    phase = run.final[rows["phase"]]
    status = np.full(len(phase), Status.OK, dtype=np.int8)
    status[run.final[rows["t"]] < run.settings.horizon] = Status.OUT_OF_STEPS
    status[phase == Phase.LEFT] = Status.REACHED_EDGE
    if (diverged := phase == Phase.DIVERGED).any():
        status[diverged] = _divergence(run, diverged)
    return status


def _divergence(run: Run, chosen: NDArray[np.bool_]) -> NDArray[np.int_]:
    """Read from the last good state: which coordinates were racing, and towards what."""
    system, layout = run.problem.system, run.kernel.layout
    y = run.final[[layout.rows[name] for name in layout.y]][:, chosen]
    with np.errstate(all="ignore"):
        at = run.problem.at(list(y), run.final[layout.rows["t"], chosen])
        motion = np.array(np.broadcast_arrays(*pace(at, system, list(y), 1.0).motion))
    racing = motion > (1 / run.settings.step if run.settings.step else STALLED**0.2)
    unbounded = [
        np.where(row > 0, c.upper is None, c.lower is None)
        for c, row in zip(system.coordinates, y, strict=True)
    ]
    causes = {
        Status.EXPLODED: (racing & unbounded).any(axis=0),
        Status.REACHED_EDGE: racing.any(axis=0),
        Status.OVERFLOWED: (abs(y) > LARGEST_COORDINATE**0.9).any(axis=0),
    }
    return np.select(list(causes.values()), list(causes), Status.UNDEFINED)


def coarse_step_warnings(run: Run) -> tuple[str, ...]:
    """The kernel has kept the largest drift of every step; stiffness and frequencies are sampled here."""
    step, system, layout = run.settings.step, run.problem.system, run.kernel.layout
    if step is None:
        return ()
    stride = -(-len(run.times) // 8)
    saved = run.records[::-stride, : len(layout.y), :_SAMPLED_STATES]
    times = np.append(np.repeat(run.times[::-stride], saved.shape[2]), 0.0)
    y = [np.append(saved[:, i], start) for i, start in enumerate(run.problem.start)]
    with np.errstate(all="ignore"):
        sampled = np.max(pace(run.problem.at(y, times), system, y, 1.0).total)
    fastest = max(float(sampled), float(run.final[layout.rows["fastest"]].max()))
    if min(step, run.settings.horizon) * fastest <= _COARSE:
        return ()
    return (
        f"the step {step:g} is too coarse: paths changed at rates up to {fastest:.3g}, so the results may be "
        "far off and extinction may be faked; use a smaller step, or leave it out for adaptive steps",
    )

"""A running estimate, with its band, against the claimed bound."""

import numpy as np
from matplotlib.figure import Figure

from itocheck.plots.canvas import BOUND, COLOURS, label, panels
from symbolic.errors import ItocheckError
from symbolic.operators import Limit
from symbolic.printing.layout import Notation
from theorems.results import Trial


def running_figure(trial: Trial, notation: Notation | None = None) -> Figure:
    rows = np.array(trial.running, dtype=float).reshape(-1, 4)
    times, estimate, low, high = rows[np.isfinite(rows[:, 1])].T
    if not times.size:
        raise ItocheckError("the estimate is not finite at any time")
    figure, (axes,) = panels()
    axes.fill_between(times, low, high, color=COLOURS[0], alpha=0.22, linewidth=0, label="interval")
    axes.plot(times, estimate, color=COLOURS[0], marker="." if times.size < 20 else "", label="estimate")
    if trial.bound is not None and np.isfinite(trial.bound):
        axes.axhline(trial.bound, color=BOUND, linestyle="--", label=f"claimed: {trial.bound:.4g}")
    if times[0] > 0 and times[-1] / times[0] > 30 and times[len(times) // 2] < times[-1] / 4:
        axes.set_xscale("log")
    axes.set_xlabel("t")
    quantity = trial.quantity.operand if isinstance(trial.quantity, Limit) else trial.quantity
    axes.set_ylabel("estimate" if quantity is None else label(quantity, notation))
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize="small")
    return figure

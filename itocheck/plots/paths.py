"""Sample paths of the states, and of a quantity that a claim bounds."""

from collections.abc import Sequence

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from itocheck.plots.canvas import BOUND, COLOURS, Floats, label, panels
from numeric.paths import Ensemble
from symbolic.errors import ItocheckError
from symbolic.printing.layout import Notation

SHOWN_PATHS = 3
_LINEAR_SPAN = np.log(50.0)  # a state that keeps within this factor of its median needs no logarithm
_WIDEST_SPAN = np.log(1e12)  # beyond this, log x on a plain axis reads better than powers of ten


def paths_figure(ensemble: Ensemble, states: Sequence[sp.Symbol]) -> Figure:
    """One panel for each state. The first paths are drawn, with a cross where one was lost."""
    figure, axes = panels(len(states), share_x=True)
    for panel, state in zip(axes, states, strict=True):
        values, logs = (
            part[:, :SHOWN_PATHS] for part in (ensemble.values(state), ensemble.log_values(state))
        )
        finite = logs[np.isfinite(logs)]
        positive = finite.size > 0 and not (values < 0).any() and not np.isneginf(logs).any()
        span = np.abs(finite - np.median(finite)).max() if positive else 0.0
        if span > _WIDEST_SPAN:
            values = logs
        elif span > _LINEAR_SPAN:
            panel.set_yscale("log")
        _draw(panel, ensemble.times, values)
        panel.set_ylabel(label(sp.log(state) if span > _WIDEST_SPAN else state))
    axes[-1].set_xlabel("t")
    figure.align_ylabels()
    return figure


def quantity_figure(
    ensemble: Ensemble, quantity: sp.Expr, bounds: Sequence[float], notation: Notation
) -> Figure:
    """The start is left out: ratios such as log(x)/log(t) have a pole there."""
    late = ensemble.times >= ensemble.times[-1] / 25
    values = ensemble.values(quantity)[late, :SHOWN_PATHS]
    if not np.isfinite(values).any():
        raise ItocheckError("the quantity is not finite on these paths")
    figure, (panel,) = panels()
    _draw(panel, ensemble.times[late], values)
    for bound in bounds:
        panel.axhline(bound, color=BOUND, linestyle="--", label=f"claimed: {bound:.4g}")
    if bounds:
        figure.legend(loc="outside upper center", ncols=2, frameon=False, fontsize="small")
    panel.set(xlabel="t", ylabel=label(quantity, notation))
    return figure


def _draw(panel: Axes, times: Floats, values: Floats) -> None:
    for path, colour in zip(values.T, COLOURS, strict=False):
        panel.plot(times, path, color=colour, linewidth=0.9)
        alive = np.flatnonzero(~np.isnan(path))
        if alive.size and alive[-1] < len(path) - 1:
            panel.plot(times[alive[-1]], path[alive[-1]], "x", color=colour)

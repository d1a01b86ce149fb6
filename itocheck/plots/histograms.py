"""Where the paths spend their time in the long run."""

from collections.abc import Sequence

import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from itocheck.plots.canvas import COLOURS, Floats, label, panels
from numeric.paths import Ensemble

_BINS = 50
_TAIL = 0.5  # per cent, left off each end of the axis
_DRIFT = 0.15  # of the interquartile range: a larger shift of the median is a trend
_SKEWED = 12  # an upper end this many medians away calls for the density of log x


def settled_states(ensemble: Ensemble) -> list[sp.Symbol]:
    """The states that fluctuate, with the same quartiles in the third quarter of the run as in the last."""
    found = []
    for i, state in enumerate(ensemble.model.states if ensemble.ok.any() else ()):
        late = _second_half(ensemble, ensemble.coordinates[:, i])
        before, after = (np.percentile(half, [25, 50, 75]) for half in np.array_split(late, 2))
        spread = after[2] - after[0]
        if np.ptp(late[-1]) > 1e-9 and np.abs(after - before).max() < _DRIFT * spread:
            found.append(state)
    return found


def histogram_figure(ensemble: Ensemble, states: Sequence[sp.Symbol]) -> Figure:
    """Densities over the second half of every surviving path."""
    figure, axes = panels(len(states))
    for panel, state in zip(axes, states, strict=True):
        shown: sp.Expr = state
        values = _second_half(ensemble, ensemble.values(state)).ravel()
        if values.min() >= 0 and np.percentile(values, 100 - _TAIL) > _SKEWED * np.median(values):
            shown, values = sp.log(state), _second_half(ensemble, ensemble.log_values(state)).ravel()
        low, high = np.percentile(values, [_TAIL, 100 - _TAIL])
        counts, edges = np.histogram(values, _BINS, range=(low, high))
        panel.stairs(counts / values.size / np.diff(edges), edges, fill=True, color=COLOURS[0], alpha=0.75)
        panel.set(xlabel=label(shown), ylabel="density")
    figure.align_ylabels()
    return figure


def _second_half(ensemble: Ensemble, values: Floats) -> Floats:
    return np.asarray(values[ensemble.times >= ensemble.times[-1] / 2][:, ensemble.ok])

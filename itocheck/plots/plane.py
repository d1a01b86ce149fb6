"""LV over the plane of two species."""

from dataclasses import replace

import numpy as np
import sympy as sp
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure

from itocheck.plots.canvas import Floats, label, panels
from numeric.paths import Ensemble
from symbolic.errors import ItocheckError

_POINTS = 90
_MARGIN = 3.5  # in the simulator's coordinates: a factor of 33 for a positive state
_DECADES = 8  # at most, of the colour scale on each side of 0


def plane_figure(ensemble: Ensemble, drift: sp.Expr) -> Figure:
    """LV at t = 0, around the start and the place where the paths of the ensemble go."""
    first, second = ensemble.model.states
    mesh = np.array(np.meshgrid(_axis(ensemble, 0), _axis(ensemble, 1)))
    grid = replace(ensemble, times=np.zeros(1), coordinates=mesh.reshape(1, 2, -1), integrals={}, maxima={})
    xs, ys, values = (grid.values(f).reshape(_POINTS, _POINTS) for f in (first, second, drift))
    inside = np.isfinite(values) & np.all([grid.holds(c) for c in grid.model.domain], axis=0).reshape(
        values.shape if grid.model.domain else ()
    )
    if not inside.any():
        raise ItocheckError("LV is not finite anywhere near the paths")
    shown = np.ma.masked_array(values, ~inside)
    small, large = np.log10(np.percentile(np.abs(values[inside]), [15, 95]).clip(1e-12))
    low, high = np.floor(max(small, large - _DECADES)), np.floor(large) + 1
    top = 10**high
    figure, (panel,) = panels()
    norm = SymLogNorm(10**low, vmin=-top, vmax=top)
    image = panel.pcolormesh(xs, ys, shown, norm=norm, cmap="RdBu_r", shading="gouraud")
    if shown.min() < 0 < shown.max():
        panel.contour(xs, ys, shown, [0], colors="k", linewidths=1.2)
    for set_scale, along in ((panel.set_xscale, xs), (panel.set_yscale, ys)):
        if along.min() > 0 and along.max() > 100 * along.min():
            set_scale("log")
    panel.set(xlabel=label(first), ylabel=label(second), xlim=(xs.min(), xs.max()), ylim=(ys.min(), ys.max()))
    middle = 10 ** np.floor((low + high) / 2)
    ticks = [-top, -middle, 0, middle, top]
    figure.colorbar(image, label="LV", extend="both", ticks=ticks).minorticks_off()
    return figure


def _axis(ensemble: Ensemble, state: int) -> Floats:
    """A species that dies out would drag the picture away, so the centre stays near the start."""
    levels = ensemble.coordinates[:, state]
    start = float(levels[0, 0])
    centre = float(np.clip(np.nanmedian(levels), start - 2 * _MARGIN, start + 2 * _MARGIN))
    return np.linspace(min(start, centre) - _MARGIN, max(start, centre) + _MARGIN, _POINTS)

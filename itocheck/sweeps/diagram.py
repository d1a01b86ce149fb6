"""The phase diagram: what the paths do in colour, where the theorems apply in hatching."""

import itertools
import textwrap
from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import LogLocator, NullFormatter
from matplotlib.typing import LineStyleType

from itocheck.plots.canvas import COLOURS, WIDTH, Floats, label, panels
from itocheck.wording import inert
from symbolic.symbols import symbol
from theorems.results import Verdict
from theorems.sweep.grid import Axis
from theorems.sweep.table import OUTSIDE, PATHS_LOST, UNCLEAR, UNFINISHED, Fate, SweepTable

_FILLS = ("#a9d3ec", "#f7d79a", "#a6dfca", "#e9c2d8", "#f4f0a8", "#f0b894", "#c8c3e6", "#d5c4a1")
_GREYS = {OUTSIDE: "#ffffff", UNCLEAR: "#dddddd", UNFINISHED: "#bbbbbb", PATHS_LOST: "#999999"}
_HATCHES = ("//", "\\\\", "||", "--", "..", "oo")
_INKS = ("#00507d", "#8a4b00", "#00664a", "#8c3a68", "#444444", "#a02c00")
_DASHES: tuple[LineStyleType, ...] = ("solid", "dashed", "dotted", "dashdot")
_LEGEND_COLUMNS = 62
_LEGEND_LINE = 0.19  # inches


def phase_diagram(table: SweepTable) -> Figure:
    figure, axes = panels(1 if len(table.plan.axes) == 2 else 2, share_x=True)
    handles = _plane(table, axes[0]) if len(axes) == 1 else _line(table, axes[0], axes[1])
    title = textwrap.fill(inert(f"{table.paper}: {table.title}"), _LEGEND_COLUMNS, max_lines=2)
    axes[0].set_title(title, fontsize=8, loc="left", parse_math=False)
    across = table.plan.axes[0]
    axes[-1].set(xscale=_scale(across), xlim=_edges(across)[[0, -1]])
    _mark(axes[-1].xaxis, across)
    legend = figure.legend(
        handles=handles, loc="outside lower left", frameon=False, fontsize=8, handleheight=1.2
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    lines = sum(str(handle.get_label()).count("\n") + 1 for handle in handles)
    figure.set_size_inches(WIDTH, 3.9 + _LEGEND_LINE * lines)
    return figure


def _plane(table: SweepTable, panel: Axes) -> list[Artist]:
    across, up = table.plan.axes
    xs, ys = _edges(across), _edges(up)
    handles = _paint_outcomes(table, panel, xs, ys)
    regions = dict(_regions(table))
    for k, (region, name) in enumerate(regions.items()):
        cells = {divmod(index, len(up.values)) for index in region}
        handles.append(_hatch(panel, cells, xs, ys, k, name, faint=any(inner < region for inner in regions)))
    crossing = [name for name in table.invasions if _changes_sign(_rates(table, name))]
    for name, dashes in zip(crossing, itertools.cycle(_DASHES)):
        rates = np.ma.masked_invalid(_rates(table, name).reshape(len(across.values), -1).T)
        panel.contour(
            _centres(across), _centres(up), rates, [0], colors="k", linestyles=dashes, linewidths=1.8
        )
        handles.append(Line2D([], [], color="k", linestyle=dashes, label=f"invasion rate 0: {name}"))
    panel.set(yscale=_scale(up), ylim=ys[[0, -1]])
    _mark(panel.yaxis, up)
    return handles


def _line(table: SweepTable, rates: Axes, strips: Axes) -> list[Artist]:
    (axis,) = table.plan.axes
    xs, regions = _edges(axis), list(_regions(table))
    ys = np.arange(len(regions) + 2, dtype=float)
    handles = _paint_outcomes(table, strips, xs, np.array([0, ys[-1]]))
    for k, (region, name) in enumerate(regions):
        handles.append(_hatch(strips, {(i, k) for i in region}, xs, ys + 0.5, k, name))
    strips.set(ylim=(ys[-1], 0), yticks=[], ylabel="outcome")
    colours = itertools.cycle(COLOURS)
    for name in table.invasions:
        values = _rates(table, name)
        handles += rates.plot(_centres(axis), values, color=next(colours), label=f"invasion rate: {name}")
    for name in dict.fromkeys(name for cell in table.cells for name in cell.states):
        growth = [cell.states[name].rate if cell.states else np.nan for cell in table.cells]
        handles += rates.plot(_centres(axis), growth, ".", color=next(colours), label=f"growth rate: {name}")
    rates.axhline(0, color="k", linewidth=0.6)
    rates.set_ylabel("rate")
    return handles


def _paint_outcomes(table: SweepTable, panel: Axes, xs: Floats, ys: Floats) -> list[Artist]:
    lost = {c.outcome: sum(s.fate is not Fate.PERSISTS for s in c.states.values()) for c in table.cells}
    outcomes = sorted(lost, key=lambda name: (lost[name], name))
    colours = dict(zip((name for name in outcomes if name not in _GREYS), itertools.cycle(_FILLS)))
    colours |= {name: grey for name, grey in _GREYS.items() if name in outcomes}
    grid = np.array([to_rgba(colours[cell.outcome]) for cell in table.cells]).reshape(len(xs) - 1, -1, 4)
    panel.pcolormesh(xs, ys, grid.transpose(1, 0, 2))
    return [
        Patch(facecolor=colour, edgecolor="#888888", label=name if name in _GREYS else f"paths: {name}")
        for name, colour in colours.items()
    ]


def _regions(table: SweepTable) -> Iterator[tuple[frozenset[int], str]]:
    """Each distinct region that has a boundary on this grid, with the theorems that apply in it."""
    everywhere = frozenset(cell.index for cell in table.cells if cell.hypotheses)
    sharing: dict[frozenset[int], list[str]] = {}
    for theorem in table.verdicts:
        sharing.setdefault(table.region(theorem), []).append(theorem)
    for region, theorems in sharing.items():
        if region != everywhere:
            groups = {v: [name for name in theorems if table.verdicts[name] is v] for v in Verdict}
            listed = "; ".join(
                f"{', '.join(names)} ({verdict})" for verdict, names in groups.items() if names
            )
            text = inert(f"hypotheses of {listed}")
            yield region, textwrap.fill(text, _LEGEND_COLUMNS, max_lines=3, break_on_hyphens=False)


def _hatch(
    panel: Axes, cells: set[tuple[int, int]], xs: Floats, ys: Floats, k: int, name: str, faint: bool = False
) -> Patch:
    """A region that encloses another is `faint`, so that both can be seen."""
    hatch, ink = _HATCHES[k % len(_HATCHES)], _INKS[(k + k // len(_HATCHES)) % len(_INKS)]
    boxes = [Rectangle((xs[i], ys[j]), xs[i + 1] - xs[i], ys[j + 1] - ys[j]) for i, j in sorted(cells)]
    shade = to_rgba(ink, 0.22 if faint else 0.7)
    panel.add_collection(PatchCollection(boxes, facecolor="none", edgecolor=shade, linewidth=0, hatch=hatch))
    outline = []
    for (i, j), side in itertools.product(sorted(cells), (0, 1)):
        if (i + 2 * side - 1, j) not in cells:
            outline.append([(xs[i + side], ys[j]), (xs[i + side], ys[j + 1])])
        if (i, j + 2 * side - 1) not in cells:
            outline.append([(xs[i], ys[j + side]), (xs[i + 1], ys[j + side])])
    panel.add_collection(LineCollection(outline, colors=ink, linewidths=1.1))
    return Patch(facecolor="none", edgecolor=to_rgba(ink, 0.4 if faint else 1), hatch=hatch * 2, label=name)


def _rates(table: SweepTable, name: str) -> Floats:
    return np.array([cell.invasions[name].rate if name in cell.invasions else np.nan for cell in table.cells])


def _changes_sign(rates: Floats) -> bool:
    return bool((rates < 0).any() and (rates > 0).any())


def _mark(ruler: XAxis | YAxis, axis: Axis) -> None:
    ruler.set_label_text(label(symbol(axis.parameter)))
    if axis.logarithmic and axis.values[-1] < 200 * axis.values[0]:  # too short for powers of ten alone
        ruler.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ruler.set_major_formatter("{x:g}")
        ruler.set_minor_formatter(NullFormatter())


def _scale(axis: Axis) -> str:
    return "log" if axis.logarithmic else "linear"


def _centres(axis: Axis) -> Floats:
    return np.array(axis.values, dtype=float)


def _edges(axis: Axis) -> Floats:
    """Cells meet halfway between the values, on the axis's own scale."""
    centres = np.log(_centres(axis)) if axis.logarithmic else _centres(axis)
    padded = np.pad(centres, 1, mode="reflect", reflect_type="odd")
    edges: Floats = (padded[1:] + padded[:-1]) / 2
    return np.exp(edges) if axis.logarithmic else edges

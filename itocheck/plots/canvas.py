"""The look that all figures share."""

import io
import textwrap
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from symbolic.printing.layout import Notation, Printable
from symbolic.printing.unicode import unicode_text

Floats: TypeAlias = NDArray[np.float64]

# Okabe and Ito's palette, which readers with any kind of colour vision can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
BOUND = "#b3261e"
WIDTH = 4.8  # inches: the labels are still legible when a telephone shrinks the figure
DPI = 150
_LABEL_COLUMNS = 34


def panels(rows: int = 1, share_x: bool = False) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH, 3.3 if rows <= 2 else 1.5 * rows), layout="constrained")
    axes = list(figure.subplots(rows, 1, sharex=share_x, squeeze=False)[:, 0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def label(item: Printable, notation: Notation | None = None) -> str:
    line = unicode_text((notation or Notation()).layout(item))
    return textwrap.fill(line, _LABEL_COLUMNS, max_lines=2, placeholder=" …")


def to_png(figure: Figure) -> bytes:
    """The same figure always gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI, metadata={"Software": None})
    return buffer.getvalue()

"""The pictures of one paper. One that cannot be drawn leaves a notice in its place."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

from matplotlib.figure import Figure

from itocheck.derivation.blocks import Line
from itocheck.plots.canvas import DPI, to_png
from symbolic.errors import ItocheckError


@dataclass(frozen=True)
class Picture:
    kind: str  # also the text for a reader who cannot see it
    caption: Line
    path: str = ""
    size: tuple[int, int] = (0, 0)
    failure: str = ""


@dataclass(eq=False)
class Gallery:
    folder: str
    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, kind: str, caption: Line, draw: Callable[[], Figure]) -> Picture:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # such as a letter that the font lacks
                figure = draw()
                content = to_png(figure)
        except Exception as error:  # the verdicts matter more than any picture
            return failed(kind, caption, error)
        path = f"{self.folder}/{len(self.files) + 1:03}-{kind.lower().replace(' ', '-')}.png"
        self.files[path] = content
        width, height = figure.get_size_inches() * DPI
        return Picture(kind, caption, path, (round(width), round(height)))


def failed(kind: str, caption: Line, error: Exception) -> Picture:
    cause = str(error) if isinstance(error, ItocheckError) else f"{type(error).__name__}: {error}"
    return Picture(kind, caption, failure=cause)

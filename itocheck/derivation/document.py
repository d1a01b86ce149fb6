"""A derivation, ready to be rendered."""

from dataclasses import dataclass

from itocheck.derivation.blocks import Section
from itocheck.derivation.formats import html, latex, markdown, terminal
from symbolic.errors import ItocheckError

FORMATS = ("text", "markdown", "latex")


@dataclass(frozen=True, repr=False)
class Document:
    """It prints as text, and displays in Jupyter as typeset mathematics."""

    title: str
    source: str
    sections: tuple[Section, ...]

    def render(self, format: str = "text", width: int = 100, ascii_only: bool = False) -> str:
        """`width` and `ascii_only` apply to text."""
        match format:
            case "text":
                return terminal.render(self.title, self.source, self.sections, width, ascii_only)
            case "markdown":
                return markdown.render(self.title, self.source, self.sections)
            case "latex":
                return latex.render(self.title, self.source, self.sections)
        raise ItocheckError(f"unknown format {format!r}; choose one of {', '.join(FORMATS)}")

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return html.fragment(self.title, self.sections)

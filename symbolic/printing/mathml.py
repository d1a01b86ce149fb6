"""MathML Core. Browsers do not break a <math> element, so a long formula is several, in nested spans."""

from html import escape

from symbolic.printing import glyphs
from symbolic.printing.boxes import Box
from symbolic.printing.breaking import Piece, Run, split
from symbolic.printing.glyphs import Glyph, Node, is_tall, typeset

_PIECE = 12.5  # ems: fits a telephone, inside a list
_ACCENTS = {"bar": "¯", "hat": "ˆ", "tilde": "˜", "check": "ˇ"}
_RUN = '<span class="run">{}</span>'  # an inline block, so that the outermost breaks are taken first


def mathml(box: Box, display: bool = False) -> str:
    """HTML that holds the formula and wraps to the width of the page."""
    return _run(split(typeset(box), _PIECE), display, outermost=True)


def _run(run: Run, display: bool, outermost: bool = False) -> str:
    if isinstance(run, Piece):
        style = ' displaystyle="true"' if display else ""
        times = '<mo form="infix">⋅</mo>' if run.is_factor else ""  # a line may start here
        return f"<math{style}>{times}{''.join(map(_element, run.items))}</math>"
    inner = "<wbr>".join(_run(part, display) for part in run)
    return _RUN.format(inner) if display and not outermost else inner


def _element(node: Node) -> str:
    match node:
        case Glyph():
            return _glyph(node)
        case glyphs.Row(items):
            return f"<mrow>{''.join(map(_element, items))}</mrow>"
        case glyphs.Stack(above, below):
            return f"<mfrac>{_element(above)}{_element(below)}</mfrac>"
        case glyphs.Scripts(base, lower, upper):
            tag = "msubsup" if lower and upper else "msub" if lower else "msup"
            return f"<{tag}>{''.join(_element(part) for part in (base, lower, upper) if part)}</{tag}>"
        case glyphs.Under(name, below):
            sign = f'<mo movablelimits="true" lspace="0" rspace="0">{name}</mo>'
            return f"<munder>{sign}{_element(below)}</munder>"
        case glyphs.Fenced(inner, opening, closing):
            tall = is_tall(inner)
            return f"<mrow>{_fence(opening, tall)}{_element(inner)}{_fence(closing, tall)}</mrow>"
        case glyphs.Root(inner):
            return f"<msqrt>{_element(inner)}</msqrt>"
        case glyphs.Accent(base, mark):
            return f'<mover accent="true">{_glyph(base)}<mo stretchy="false">{_ACCENTS[mark]}</mo></mover>'


def _fence(text: str, stretchy: bool) -> str:
    return f'<mo stretchy="{str(stretchy).lower()}" symmetric="true" lspace="0" rspace="0">{text}</mo>'


def _glyph(glyph: Glyph) -> str:
    text = escape(glyph.text)
    match glyph.kind:
        case "letter":
            return f"<mi>{text}</mi>"
        case "upright":
            return f'<mi mathvariant="normal">{text}</mi>'
        case "number":
            return f"<mn>{text}</mn>"
        case "gap":
            return '<mspace width="0.17em"></mspace>'
        case "word":
            return f"<mtext>&#x2002;{text}&#x2002;</mtext>"
        case "sign":
            return f'<mo lspace="0" rspace="0" stretchy="false">{text}</mo>'
        case "break":
            return '<mo lspace="0" rspace="1.6em">,</mo>'
        case "open" | "close":
            return _fence(text, stretchy=False)
        case "binary" | "relation":
            return f'<mo form="infix">{text}</mo>'
    return f"<mo>{text}</mo>"

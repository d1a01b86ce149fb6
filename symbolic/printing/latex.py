"""LaTeX for amsmath and amssymb, in the subset that Markdown viewers also typeset."""

from symbolic.printing import glyphs
from symbolic.printing.boxes import Box
from symbolic.printing.breaking import Piece, lines, pieces, split
from symbolic.printing.glyphs import Glyph, Node, is_tall, typeset
from symbolic.printing.names import GREEK

SYMBOLS = {letter: f"\\{name} " for name, letter in GREEK.items()} | {
    "ε": r"\varepsilon ",
    "−": "-",
    "≤": r"\le ",
    "≥": r"\ge ",
    "≠": r"\ne ",
    "≈": r"\approx ",
    "<": "< ",
    "∞": r"\infty ",
    "∂": r"\partial ",
    "∫": r"\int ",
    "→": r"\to ",
    "⋅": r"\cdot ",
    "∘": r"\circ ",
    "⟨": r"\langle ",
    "⟩": r"\rangle ",
    "ℒ": r"\mathcal{L}",
    "𝔼": r"\mathbb{E}",
    "ℙ": r"\mathbb{P}",
    "*": r"\ast ",
    "_": r"\_",
}
_BARS = {"open": r"\lvert ", "close": r"\rvert "}
_PIECE = 12.0  # ems: running text may break a formula into pieces of this width


def inline_latex(box: Box, breakable: bool = False) -> str:
    if not breakable:
        return _latex(typeset(box)).strip()
    return r"\allowbreak ".join(_piece(piece) for piece in pieces(split(typeset(box), _PIECE))).strip()


def latex_lines(box: Box, ems: float) -> list[str]:
    """The lines of a display that is about `ems` wide."""
    return [
        (r"\times " if line[0].is_factor else "") + "".join(map(_piece, line)).strip()
        for line in lines(typeset(box), ems)
    ]


def _piece(piece: Piece) -> str:
    return "".join(map(_latex, piece.items))


def _latex(node: Node) -> str:
    match node:
        case Glyph():
            return _glyph(node)
        case glyphs.Row(items):
            return "".join(map(_latex, items))
        case glyphs.Stack(above, below):
            return rf"\frac{{{_tight(above)}}}{{{_tight(below)}}}"
        case glyphs.Scripts(base, lower, upper):
            scripts = (f"{mark}{{{_tight(s)}}}" for mark, s in (("_", lower), ("^", upper)) if s)
            return _tight(base) + "".join(scripts)
        case glyphs.Under(name, below):
            return f"\\{name.replace(' ', '')}_{{{_tight(below)}}}"
        case glyphs.Fenced(inner, opening, closing):
            left, right = (r"\left", r"\right") if is_tall(inner) else ("", "")
            return f"{left}{_fence(opening, 'open')}{_tight(inner)}{right}{_fence(closing, 'close')}"
        case glyphs.Root(inner):
            return rf"\sqrt{{{_tight(inner)}}}"
        case glyphs.Accent(base, mark):
            return f"\\{mark}{{{_tight(base)}}}"


def _tight(node: Node) -> str:
    return _latex(node).rstrip()


def _fence(text: str, kind: str) -> str:
    return _BARS[kind] if text == "|" else SYMBOLS.get(text, text)


def _glyph(glyph: Glyph) -> str:
    text = "".join(map(_character, glyph.text))
    match glyph.kind:
        case "gap":
            return r"\thinspace "  # Markdown would read the shorter \, as an escaped comma
        case "binary" | "relation":
            return f" {text.strip()} "
        case "word":
            return rf"\quad\text{{{text}}}\quad "
        case "comma":
            return ", "
        case "break":
            return r",\qquad "
        case "open" | "close":
            return (r"\bigl" if glyph.kind == "open" else r"\bigr") + _fence(glyph.text, glyph.kind)
        case "upright" if glyph.text not in SYMBOLS:
            return rf"\mathrm{{{text}}}"
        case "letter" if len(glyph.text) > 1:
            return rf"\mathit{{{text}}}"
    return text


def _character(character: str) -> str:
    """Only what is known to be harmless reaches TeX as itself."""
    if character in SYMBOLS:
        return SYMBOLS[character]
    if character.isascii() and (character.isalnum() or character in "+-=>/.,()[]|"):
        return character
    return rf"\mathrm{{U{ord(character):04X}}}"

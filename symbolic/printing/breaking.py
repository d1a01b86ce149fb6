"""Where a long formula may break, and which breaks to take: the outermost that make the lines fit."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias, TypeVar

from symbolic.printing.glyphs import Accent, Fenced, Glyph, Node, Root, Row, Scripts, Stack, Under, row

# Widths in ems of Computer Modern, rounded up.
_FIXED = {
    "binary": 1.25,
    "relation": 1.35,
    "comma": 0.45,
    "break": 2.5,
    "large": 1.2,
    "gap": 0.17,
    "sign": 0.8,
}
_SCRIPT_SCALE = 0.8
_FENCE = 0.65
_SLACK = 2.5  # beyond the limit of a piece, for a sign and a bracket

Leaf = TypeVar("Leaf")


@dataclass(frozen=True)
class Piece:
    """Glyphs that stay on one line."""

    items: tuple[Node, ...]
    is_factor: bool = False  # a line that starts here needs a multiplication sign


Run: TypeAlias = Piece | list["Run"]
_TextRun: TypeAlias = str | list["_TextRun"]


@lru_cache(maxsize=65536)
def width(node: Node) -> float:
    match node:
        case Glyph(text, kind):
            letters = sum(0.85 if c.isupper() or c in "mw∞" else 0.5 if c.isdigit() else 0.57 for c in text)
            return _FIXED.get(kind, letters + (2 if kind == "word" else 0))
        case Row(items):
            return sum(map(width, items))
        case Stack(above, below):
            return max(width(above), width(below)) + 0.3
        case Scripts(base, lower, upper):
            return width(base) + _SCRIPT_SCALE * max(width(s) for s in (lower, upper) if s) + 0.05
        case Under(name, below):
            return max(0.5 * len(name), _SCRIPT_SCALE * width(below)) + 0.2
        case Fenced(inner):
            return width(inner) + 2 * _FENCE
        case Root(inner):
            return width(inner) + 1
        case Accent(base):
            return width(base)


def split(node: Node, limit: float) -> Run:
    """The node in nested runs of pieces, each at most about `limit` ems wide."""
    if width(node) <= limit:
        return Piece((node,))
    match node:
        case Row(items):
            return _split_row(items, limit)
        case Fenced(inner, opening, closing):
            return _enclosed(opening, inner, Glyph(closing, "close"), limit)
        case Scripts(Fenced(inner, opening, closing), lower, upper):
            return _enclosed(opening, inner, Scripts(Glyph(closing, "close"), lower, upper), limit)
        case Root(inner):
            half = row(Glyph("1", "number"), Glyph("/", "sign"), Glyph("2", "number"))
            return split(Scripts(Fenced(inner), None, half), limit)
        case Stack(above, below) if width(below) + 1 <= limit:
            return _split_row((Stack(Glyph("1", "number"), below), _factor(above)), limit)
        case Stack(above, below):
            inverse = Scripts(Fenced(below), None, row(Glyph("−", "sign"), Glyph("1", "number")))
            return _split_row(
                (inverse,) if above == Glyph("1", "number") else (_factor(above), inverse), limit
            )
    return Piece((node,))


def _factor(node: Node) -> Node:
    signs = isinstance(node, Row) and any(
        _is(item, "binary") or item == Glyph("−", "sign") for item in node.items
    )
    return Fenced(node) if signs else node


def _is(node: Node, *kinds: str) -> bool:
    return isinstance(node, Glyph) and node.kind in kinds


def _split_row(items: tuple[Node, ...], limit: float) -> Run:
    if any(_is(item, "binary", "relation", "word", "comma", "break") for item in items):
        return _split_terms(items, limit)
    runs: list[Run] = []
    held: tuple[Node, ...] = ()  # short factors, which stay with what follows them
    for item in items:
        fits = width(Row((*held, item))) <= limit
        if not fits and width(Row(held)) > limit / 3:
            runs.append(Piece(held))
            held = ()
        if width(item) <= limit:
            held += (item,)
        else:
            runs.append(_prefixed(held, split(item, limit), limit))
            held = ()
    runs += [Piece(held)] if held else []
    return [runs[0], *(_first_changed(run, lambda p: replace(p, is_factor=True)) for run in runs[1:])]


def _split_terms(items: tuple[Node, ...], limit: float) -> Run:
    """A sign starts its term; a comma ends its entry."""
    runs: list[Run] = []
    held: tuple[Node, ...] = ()
    for item in items:
        if _is(item, "comma", "break"):
            runs[-1] = _suffixed(runs[-1], item, limit)
        elif _is(item, "binary", "relation", "word", "sign"):
            held += (item,)
        else:
            run = _prefixed(held, split(item, limit), limit)
            # After a short left side the right side starts at once, and not on a line of its own.
            flows = isinstance(run, list) and len(runs) == 1 and _is(held[0] if held else item, "relation")
            runs += run if isinstance(run, list) and flows and width(items[0]) < limit / 2 else [run]
            held = ()
    return runs


def _first_changed(run: Run, change: Callable[[Piece], Piece]) -> Run:
    return change(run) if isinstance(run, Piece) else [_first_changed(run[0], change), *run[1:]]


def _prefixed(items: tuple[Node, ...], run: Run, limit: float) -> Run:
    """Signs and brackets stay with their neighbour, unless so many have gathered that it would not fit."""
    if isinstance(run, list):
        return [_prefixed(items, run[0], limit), *run[1:]]
    joined = replace(run, items=items + run.items)
    return [Piece(items), run] if items and width(Row(joined.items)) > limit + _SLACK else joined


def _suffixed(run: Run, item: Node, limit: float) -> Run:
    if isinstance(run, list):
        return [*run[:-1], _suffixed(run[-1], item, limit)]
    joined = replace(run, items=(*run.items, item))
    return [run, Piece((item,))] if width(Row(joined.items)) > limit + _SLACK else joined


def _enclosed(opening: str, inner: Node, end: Node, limit: float) -> Run:
    return _suffixed(_prefixed((Glyph(opening, "open"),), split(inner, limit), limit), end, limit)


def pieces(run: Run) -> Iterator[Piece]:
    if isinstance(run, Piece):
        yield run
    else:
        for part in run:
            yield from pieces(part)


def lines(node: Node, limit: float) -> list[list[Piece]]:
    """The node in lines of at most about `limit` ems."""
    return _fill(split(node, 0.7 * limit), lambda piece: width(Row(piece.items)), limit, limit - 3)


def _fill(run: object, measure: Callable[[Leaf], float], first: float, later: float) -> list[list[Leaf]]:
    """A run stays whole if some line can hold it; otherwise it is opened."""
    filled: list[list[Leaf]] = [[]]

    def leaves(part: object) -> list[Leaf]:
        return [leaf for p in part for leaf in leaves(p)] if isinstance(part, list) else [part]  # type: ignore[list-item]

    def place(part: object) -> None:
        needed, used = sum(map(measure, leaves(part))), sum(map(measure, filled[-1]))
        room = (first if len(filled) == 1 else later) - used
        if needed <= room:
            filled[-1] += leaves(part)
        elif isinstance(part, list) and (needed > later or used < later / 4):
            if room < later / 3:
                filled.append([])
            for inner in part:
                before = len(filled)
                place(inner)
                if len(filled) > before + 1 or (
                    len(filled) > before and sum(map(measure, leaves(inner))) > later
                ):
                    filled.append([])  # what follows a broken term would seem to belong to it
        elif filled[-1]:
            filled.append(leaves(part))
        else:
            filled[-1] += leaves(part)

    place(run)
    return [line for line in filled if line]


def columns(text: str) -> int:
    """The width of text on a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text
    )


def wrap_formula(text: str, first: int, later: int) -> list[str]:
    """A formula in lines of `first` columns and then `later`, broken before the outermost signs."""
    filled: list[list[str]] = _fill(_split_text(text, later), columns, first, later + 1)
    return ["".join(line).strip() for line in filled]


# From the best place to break to the worst.
_BREAKS = (
    ("   ", " and ", " or "),
    (" = ", " < ", " > ", " <= ", " >= ", " != ", " ≤ ", " ≥ ", " ≠ "),
    (" + ", " - ", " − "),
    (" ", "*", "/"),
)


def _split_text(text: str, limit: int) -> _TextRun:
    if columns(text) <= limit // 2:
        return text
    depth, found = 0, []
    for position, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        rank = next((k for k, marks in enumerate(_BREAKS) if text.startswith(marks, position)), None)
        after_sign = position and text[position - 1] in " +-−=<>≤≥≠"
        if rank is not None and position > 4 and not after_sign:
            found.append(((rank == len(_BREAKS) - 1, depth, rank), position))
    if not found:
        return (
            text
            if columns(text) < limit
            else [text[k : k + limit - 1] for k in range(0, len(text), limit - 1)]
        )
    best = min(found)[0]
    cuts = [0, *(position for quality, position in found if quality == best), len(text)]
    return [_split_text(text[start:end], limit) for start, end in pairwise(cuts)]

"""Typeset mathematics in two dimensions: what LaTeX and MathML have in common."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

from symbolic.printing import boxes
from symbolic.printing.boxes import Box
from symbolic.printing.names import spelling
from symbolic.printing.unicode import RELATIONS

Kind: TypeAlias = Literal[
    "letter",
    "upright",
    "number",
    "sign",
    "binary",
    "relation",
    "word",
    "comma",
    "break",
    "large",
    "open",
    "close",
    "gap",
]


@dataclass(frozen=True)
class Glyph:
    text: str
    kind: Kind


@dataclass(frozen=True)
class Row:
    items: tuple["Node", ...]


@dataclass(frozen=True)
class Stack:
    above: "Node"
    below: "Node"


@dataclass(frozen=True)
class Scripts:
    base: "Node"
    lower: "Node | None" = None
    upper: "Node | None" = None


@dataclass(frozen=True)
class Under:
    """A limit sign with what tends where."""

    name: str
    below: "Node"


@dataclass(frozen=True)
class Fenced:
    inner: "Node"
    opening: str = "("
    closing: str = ")"


@dataclass(frozen=True)
class Root:
    inner: "Node"


@dataclass(frozen=True)
class Accent:
    base: Glyph
    mark: str


Node: TypeAlias = Glyph | Row | Stack | Scripts | Under | Fenced | Root | Accent

GAP = Glyph("", "gap")
_COMMA = Glyph(",", "comma")
_TIME = Glyph("t", "letter")
_D = Glyph("d", "upright")
_LIMITS = {"lim": "lim", "limsup": "lim sup", "liminf": "lim inf"}
_LETTERS = {"L": "ℒ", "E": "𝔼", "P": "ℙ"}


def row(*items: Node) -> Node:
    return items[0] if len(items) == 1 else Row(items)


def typeset(box: Box) -> Node:
    match box:
        case boxes.Name(text, literal):
            return Glyph(text, "letter") if literal else _name(text)
        case boxes.Number(text):
            return Glyph(text, "number")
        case boxes.Word(text):
            return Glyph(text, "upright")
        case boxes.Sum(terms):
            items: list[Node] = []
            for negative, term in terms:
                if items or negative:
                    items.append(Glyph("−" if negative else "+", "binary" if items else "sign"))
                items.append(typeset(term))
            return row(*items)
        case boxes.Product(factors):
            return _product(factors)
        case boxes.Fraction(boxes.Product(factors), boxes.Number() as below) if _is_long(factors):
            lead, rest = (
                (factors[0], factors[1:]) if isinstance(factors[0], boxes.Number) else (boxes.ONE, factors)
            )
            return _product((boxes.Fraction(lead, below), *rest))
        case boxes.Fraction(above, below):
            return Stack(typeset(above), typeset(below))
        case boxes.Power(base, exponent):
            return _power(base, exponent)
        case boxes.Group(inner):
            return Fenced(typeset(inner))
        case boxes.Call("sqrt", (inner,)):
            return Root(typeset(inner))
        case boxes.Call("abs", (inner,)):
            return Fenced(typeset(inner), "|", "|")
        case boxes.Call(name, arguments):
            head = Glyph(name, "upright") if len(spelling(name).letter) > 1 else _name(name)
            return row(head, Fenced(_listed(arguments)))
        case boxes.Bracket(name, arguments):
            return _operator(name, arguments)
        case boxes.Chain(parts, links):
            items = [_side(parts[0])]
            for link, part in zip(links, parts[1:], strict=True):
                items += [
                    Glyph(RELATIONS.get(link, link), "word" if link.isalpha() else "relation"),
                    _side(part),
                ]
            return row(*items)
        case boxes.Series(parts, apart):
            return _listed(parts, Glyph(",", "break") if apart else _COMMA)
        case boxes.Differential(coefficient, name):
            items = [] if coefficient is None else [typeset(_grouped(coefficient)), GAP]
            items += [Glyph("∘", "sign"), GAP] if box.stratonovich else []
            return row(*items, Row((_D, _name(f"{name}_tilde" if box.compensated else name))))
        case boxes.Partial(function, variables):
            return _partial(function, variables)


def intensity(measure: str) -> Node:
    """The intensity of N1 or nu1 is Pi_1; that of any other name carries the name."""
    numbered = re.fullmatch(r"(?:N|nu)_?(\d*)", measure)
    letter = Glyph("Π", "letter")
    if numbered is None:
        return Scripts(letter, _name(measure))
    return Scripts(letter, Glyph(numbered[1], "number")) if numbered[1] else letter


def _name(text: str) -> Node:
    if text == "infinity":
        return Glyph("∞", "upright")
    parts = spelling(text)
    letter = Glyph(parts.letter, "letter")
    base = Accent(letter, parts.accent) if parts.accent else letter
    lower: list[Node] = []
    for part in parts.subscripts:
        kind: Kind = "number" if part.isdigit() else "letter" if len(part) == 1 else "upright"
        lower += [_COMMA, Glyph(part, kind)] if lower else [Glyph(part, kind)]
    upper = Glyph(parts.raised, "sign") if parts.raised else None
    return Scripts(base, row(*lower) if lower else None, upper) if lower or upper else base


def _is_long(factors: tuple[Box, ...]) -> bool:
    """Such a product reads better after 1/2 than over 2."""
    bases = [f.base if isinstance(f, boxes.Power) else f for f in factors]
    return len(factors) > 2 or not all(isinstance(base, boxes.Name | boxes.Number) for base in bases)


def _product(factors: tuple[Box, ...]) -> Node:
    items: list[Node] = [typeset(factors[0])]
    for before, factor in pairwise(factors):
        if isinstance(factor.base if isinstance(factor, boxes.Power) else factor, boxes.Number):
            items.append(Glyph("⋅", "sign"))
        elif _is_wordy(before) or _is_wordy(factor):
            items.append(GAP)
        items.append(typeset(factor))
    return row(*items)


def _is_wordy(box: Box) -> bool:
    base = box.base if isinstance(box, boxes.Power) else box
    if isinstance(base, boxes.Name):
        return len(spelling(base.text, base.literal).letter) > 1
    return isinstance(base, boxes.Call | boxes.Bracket)


def _power(base: Box, exponent: Box) -> Node:
    below = typeset(base)
    above = typeset(exponent)
    if isinstance(exponent, boxes.Fraction):  # a stacked exponent is too small to read
        divisor = exponent.denominator
        divisor = boxes.Group(divisor) if isinstance(divisor, boxes.Sum | boxes.Product) else divisor
        above = row(typeset(_grouped(exponent.numerator)), Glyph("/", "sign"), typeset(divisor))
    if isinstance(below, Scripts) and below.upper is None:
        return Scripts(below.base, below.lower, above)
    return Scripts(below if isinstance(below, Glyph | Accent | Fenced) else Fenced(below), None, above)


def _grouped(box: Box) -> Box:
    return boxes.Group(box) if isinstance(box, boxes.Sum) else box


def _listed(arguments: tuple[Box, ...], comma: Glyph = _COMMA) -> Node:
    items = [item for argument in arguments for item in (comma, typeset(argument))]
    return row(*items[1:])


def _side(box: Box) -> Node:
    """A limit that is a whole side of a relation needs no brackets."""
    if isinstance(box, boxes.Bracket) and box.name in _LIMITS:
        return row(_limit(box.name), GAP, typeset(_grouped(box.arguments[0])))
    return typeset(box)


def _limit(name: str) -> Node:
    return Under(_LIMITS[name], row(_TIME, Glyph("→", "sign"), Glyph("∞", "upright")))


def _operator(name: str, arguments: tuple[Box, ...]) -> Node:
    match name, arguments:
        case "start", (state,):
            return row(typeset(state), Fenced(Glyph("0", "number")))
        case "avg", (inner,):
            return Scripts(Fenced(typeset(inner), "⟨", "⟩"), _TIME)
        case "int", (inner, boxes.Name(measure)):
            element = Row((intensity(measure), Fenced(row(_D, Glyph("z", "letter")))))
            return row(Glyph("∫", "large"), typeset(_grouped(inner)), GAP, element)
        case "L", (boxes.Name() as function,) if not _is_wordy(function):
            return row(Glyph(_LETTERS[name], "upright"), typeset(function))
    head = _limit(name) if name in _LIMITS else Glyph(_LETTERS.get(name, name), "upright")
    return row(head, Fenced(_listed(arguments), "[", "]"))


def _partial(function: str, variables: tuple[str, ...]) -> Node:
    sign, two = Glyph("∂", "upright"), boxes.Number("2")
    above = row(Scripts(sign, None, typeset(two)) if len(variables) > 1 else sign, _name(function))
    if len(variables) > len(set(variables)):
        return Stack(above, row(sign, _power(boxes.Name(variables[0]), two)))
    return Stack(above, row(*(item for variable in variables for item in (sign, _name(variable)))))


def is_tall(node: Node) -> bool:
    """Whether brackets around it must grow."""
    match node:
        case Row(items):
            return any(map(is_tall, items))
        case Fenced(inner) | Root(inner) | Scripts(inner):
            return is_tall(inner)
        case Glyph(_, kind):
            return kind == "large"
    return isinstance(node, Stack)

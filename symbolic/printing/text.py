"""One line of ASCII, in the notation of a paper file."""

from collections.abc import Mapping

import sympy as sp

from symbolic.evidence import Sentence
from symbolic.printing import boxes
from symbolic.printing.boxes import Box
from symbolic.printing.layout import Notation, Printable


def plain(
    item: Printable | Sentence | str,
    definitions: Mapping[str, sp.Expr] | None = None,
    states: tuple[sp.Symbol, ...] = (),
) -> str:
    """A formula, statement or sentence, with defined names folded back in. `states` only sets the order."""
    notation = Notation(definitions or {}, states)
    parts = item if isinstance(item, tuple) else (item,)
    return "".join(part if isinstance(part, str) else ascii_text(notation.layout(part)) for part in parts)


def ascii_text(box: Box) -> str:
    match box:
        case boxes.Name(text) | boxes.Number(text) | boxes.Word(text):
            return text
        case boxes.Sum(terms):
            line = "".join((" - " if negative else " + ") + ascii_text(term) for negative, term in terms)
            return ("-" if terms[0][0] else "") + line[3:]
        case boxes.Product(factors):
            return "*".join(_enclosed(factor, boxes.Fraction) for factor in factors)
        case boxes.Fraction(above, below):
            return f"{_enclosed(above, boxes.Sum)}/{_enclosed(below, boxes.Sum, boxes.Product)}"
        case boxes.Power(base, exponent):
            compound = (boxes.Sum, boxes.Product, boxes.Fraction, boxes.Power)
            return f"{ascii_text(base)}^{_enclosed(exponent, *compound)}"
        case boxes.Group(inner):
            return f"({ascii_text(inner)})"
        case boxes.Call(name, arguments):
            return f"{name}({', '.join(map(ascii_text, arguments))})"
        case boxes.Bracket("start", (state,)):
            return f"{ascii_text(state)}(0)"
        case boxes.Bracket(name, arguments):
            return f"{name}[{', '.join(map(ascii_text, arguments))}]"
        case boxes.Chain(parts, links):
            rest = (f" {link} {ascii_text(part)}" for link, part in zip(links, parts[1:], strict=True))
            return ascii_text(parts[0]) + "".join(rest)
        case boxes.Series(parts, apart):
            return (",   " if apart else ", ").join(map(ascii_text, parts))
        case boxes.Differential(coefficient, name):
            lead = "" if coefficient is None else _enclosed(coefficient, boxes.Sum) + " "
            return f"{lead}{'o ' if box.stratonovich else ''}d{name}"
        case boxes.Partial(function, variables):
            order = f"^{len(variables)}" if len(variables) > 1 else ""
            names = f"{variables[0]}{order}" if len(set(variables)) == 1 else " d".join(variables)
            return f"d{order}{function}/d{names}"


def _enclosed(box: Box, *kinds: type) -> str:
    return f"({ascii_text(box)})" if isinstance(box, kinds) else ascii_text(box)

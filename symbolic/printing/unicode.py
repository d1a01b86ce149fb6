"""One line of terminal text: the file's notation, with Greek letters, subscripts and powers."""

from itertools import pairwise

from symbolic.printing import boxes
from symbolic.printing.boxes import Box
from symbolic.printing.names import spelling

RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "~": "≈"}

_LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
_RAISED = dict(zip("0123456789+−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))
_ACCENTS = {"": "", "bar": "\u0304", "hat": "\u0302", "tilde": "\u0303", "check": "\u030c"}


def unicode_text(box: Box) -> str:
    match box:
        case boxes.Name(text, literal):
            return text if literal else _name(text)
        case boxes.Number(text) | boxes.Word(text):
            return text
        case boxes.Sum(terms):
            line = "".join((" − " if negative else " + ") + unicode_text(term) for negative, term in terms)
            return ("−" if terms[0][0] else "") + line[3:]
        case boxes.Product(factors):
            line = _enclosed(factors[0], boxes.Fraction)
            for before, factor in pairwise(factors):
                line += _between(before, factor) + _enclosed(factor, boxes.Fraction)
            return line
        case boxes.Fraction(above, below):
            return f"{_enclosed(above, boxes.Sum)}/{_enclosed(below, boxes.Sum, boxes.Product)}"
        case boxes.Power(base, boxes.Number(digits)) if digits.isdigit():
            return unicode_text(base) + "".join(_RAISED[digit] for digit in digits)
        case boxes.Power(base, exponent):
            compound = (boxes.Sum, boxes.Product, boxes.Fraction, boxes.Power)
            return f"{unicode_text(base)}^{_enclosed(exponent, *compound)}"
        case boxes.Group(inner):
            return f"({unicode_text(inner)})"
        case boxes.Call("abs", (inner,)):
            return f"|{unicode_text(inner)}|"
        case boxes.Call(name, arguments):
            return f"{'√' if name == 'sqrt' else _name(name)}({', '.join(map(unicode_text, arguments))})"
        case boxes.Bracket("start", (state,)):
            return f"{unicode_text(state)}(0)"
        case boxes.Bracket(name, arguments):
            return f"{'∫' if name == 'int' else name}[{', '.join(map(unicode_text, arguments))}]"
        case boxes.Chain(parts, links):
            pairs = zip(links, parts[1:], strict=True)
            rest = (f" {RELATIONS.get(link, link)} {unicode_text(part)}" for link, part in pairs)
            return unicode_text(parts[0]) + "".join(rest)
        case boxes.Series(parts, apart):
            return (",   " if apart else ", ").join(map(unicode_text, parts))
        case boxes.Differential(coefficient, name):
            lead = "" if coefficient is None else _enclosed(coefficient, boxes.Sum) + " "
            measure = _name(f"{name}_tilde" if box.compensated else name)
            return f"{lead}{'∘ ' if box.stratonovich else ''}d{measure}"
        case boxes.Partial(function, variables):
            order = "²" if len(variables) > 1 else ""
            names = list(dict.fromkeys(map(_name, variables)))
            return f"∂{order}{_name(function)}/∂{'∂'.join(names)}{order if len(names) == 1 else ''}"


def _name(text: str) -> str:
    if text == "infinity":
        return "∞"
    parts = spelling(text)
    line = parts.letter + _ACCENTS[parts.accent]
    for position, subscript in enumerate(parts.subscripts):
        small = position == 0 and all(digit in _LOWERED for digit in subscript)
        line += "".join(_LOWERED[digit] for digit in subscript) if small else f"_{subscript}"
    return line + _RAISED.get(parts.raised, parts.raised)


def _between(before: Box, after: Box) -> str:
    """Single letters stand side by side. Anything that could run together gets a space."""
    if isinstance(after.base if isinstance(after, boxes.Power) else after, boxes.Number):
        return "·"
    return "" if _is_compact(before) and _is_compact(after) else " "


def _is_compact(box: Box) -> bool:
    if isinstance(box, boxes.Power):
        whole = isinstance(box.exponent, boxes.Number) and box.exponent.text.isdigit()
        return whole and _is_compact(box.base)
    if isinstance(box, boxes.Name):
        return len(spelling(box.text, box.literal).letter) == 1 and "_" not in _name(box.text)
    return isinstance(box, boxes.Number | boxes.Group)


def _enclosed(box: Box, *kinds: type) -> str:
    return f"({unicode_text(box)})" if isinstance(box, kinds) else unicode_text(box)

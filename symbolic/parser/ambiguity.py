"""What the grammar accepts but people read in two ways. It is refused, with both readings."""

from itertools import pairwise

from symbolic.parser.errors import FormulaError, ambiguous
from symbolic.parser.names import FUNCTIONS, Kind
from symbolic.parser.nodes import Node

_VARYING = (Kind.STATE, Kind.FUNCTION, Kind.DEFINITION)
_DEPENDENT = (Kind.FUNCTION, Kind.DEFINITION, Kind.CONSTANT)  # papers write a(t), V(x) and K(p)


def refuse_ambiguity(node: Node, text: str) -> None:
    if node.kind == "term":
        for sign, (before, after) in zip(node.values, pairwise(node.children), strict=True):
            if sign == "/":
                _check_quotient(node.children[0], before, after, text)
    elif node.kind == "run":
        for before, after in pairwise(node.children):
            ends_it = after.kind in ("differential", "bare", "call")  # ln x ln y, but not E x ln x
            if before.kind == "bare" and not (ends_it and before.value in FUNCTIONS):
                raise _unclear_reach(before, "*", after, text)
            _check_numbers(before, after, text)
            _check_application(_base(before), _base(after), text)
    elif node.kind == "chain":
        for middle in node.children[1:-1]:
            _check_separation(middle, text)
    elif (
        node.kind == "power"
        and (call := _base(node)).kind == "call"
        and call.values[:2] in (("E", "("), ("L", "("))
    ):
        name, inside, power = call.value, _typed(text, call.children[0]), _typed(text, node.children[1])
        raise _between(text, node, node, f"{name}[{inside}]^{power}", f"{name}[({inside})^{power}]")


def _typed(text: str, first: Node, last: Node | None = None) -> str:
    return text[first.span[0] : (last or first).span[1]]


def _between(text: str, first: Node, last: Node, *readings: str) -> FormulaError:
    return ambiguous(_typed(text, first, last), readings, (first.span[0], last.span[1]))


def _base(node: Node) -> Node:
    return node.children[0] if node.kind == "power" else node


def _factors(node: Node) -> list[Node]:
    """The factors that stand side by side, up to a differential."""
    while node.kind == "sign":
        node = node.children[0]
    factors = list(node.children) if node.kind == "run" else [node]
    return factors[:-1] if factors[-1].kind == "differential" else factors


def _check_quotient(first: Node, before: Node, after: Node, text: str) -> None:
    """1/2x, and ln x/t."""
    if len(run := _factors(after)) > 1:
        top, low, rest = (
            _typed(text, first, before),
            _typed(text, after, run[0]),
            _typed(text, run[1], run[-1]),
        )
        raise _between(text, first, run[-1], f"({top}/{low})*{rest}", f"{top}/({low}*{rest})")
    if (above := _factors(before)) and above[-1].kind == "bare":
        raise _unclear_reach(above[-1], "/", after, text)


def _unclear_reach(function: Node, sign: str, after: Node, text: str) -> FormulaError:
    name, inside, rest = function.value, _typed(text, function.children[0]), _typed(text, after)
    return _between(text, function, after, f"{name}({inside}){sign}{rest}", f"{name}({inside}{sign}{rest})")


def _check_numbers(before: Node, after: Node, text: str) -> None:
    """1 000, x 2 (a PDF drops the raising), 1½, and e^2t."""
    left, right = _typed(text, before), _typed(text, after)
    if before.kind == _base(after).kind == "number":
        raise _between(text, before, after, f"{left}*{right}", left + right)
    if after.kind == "number":
        raise _between(text, before, after, f"{left}*{right}", f"{left}^{right}")
    if (
        before.kind == "number"
        and after.kind == "fraction"
        and all(c.kind == "number" for c in after.children)
    ):
        raise _between(text, before, after, f"{left}*{right}", f"{left} + {right}")
    touching = before.kind == "power" and before.span[1] == after.span[0] and after.kind != "differential"
    if touching and _base(before).is_word("e") and before.children[1].kind != "group":
        power = _typed(text, before.children[1])
        raise _between(text, before, after, f"exp({power}*{right})", f"exp({power})*{right}")


def _check_separation(middle: Node, text: str) -> None:
    """`a > 0 b > 0` is two conditions that lack their comma. So is `a > 1` with `b > 0` on the next line."""
    for run in (node for node in middle.walk() if node.kind == "run"):
        for before, after in pairwise(run.children):
            gap = text[before.span[1] : after.span[0]]
            if "\n" in gap or "quad" in gap or (before.kind == "number" and before.value == 0):
                left, right = _typed(text, before), _typed(text, after)
                raise _between(text, before, after, f"{left}*{right}", f"{left} and {right}")


def _check_application(before: Node, after: Node, text: str) -> None:
    """x(t - tau) and V(y) look like values of a function. The only arguments there can be are t, z and 0."""
    if not before.is_name() or before.value.arguments or after.kind != "group":
        return
    kind, inner = before.value.kind, after.children[0]
    name, inside = _typed(text, before), _typed(text, inner)
    if kind in (Kind.PARAMETER, Kind.VARIABLE) and inside.replace(" ", "") in ("t", "t,z"):
        remedy = f"Declare `{name}({inside})` under `functions`, or write `{name}*t`."
        raise FormulaError(f"`{name}` is {kind.value}, not a function of time", before.span, remedy)
    moved = kind in _VARYING and (inner.kind == "number" or _is_shifted_time(inner))
    if moved or (kind in _DEPENDENT and (inner.kind == "list" or inner.is_name())):
        error = _between(text, before, after, f"{name}*({inside})", f"{name} at {inside}")
        error.remedy = f"Write `{name}*({inside})`, or just `{name}`: it cannot be taken at another point."
        raise error


def _is_shifted_time(node: Node) -> bool:
    """t - tau or 2*t, but not sin(t)."""
    if node.kind in ("sum", "term", "run", "sign", "list"):
        return any(map(_is_shifted_time, node.children))
    return node.is_word("t")

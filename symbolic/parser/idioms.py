"""Ways of writing that span several tokens, such as x(t-), |x| and a sum with limits, made regular."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from symbolic import limits
from symbolic.parser.errors import FormulaError, ambiguous
from symbolic.parser.lexer import Token
from symbolic.parser.names import Kind, Name
from symbolic.parser.nodes import BINDERS

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_OPERAND_ENDS = ("NAME", "NUMBER", "CLOSE", "DIFFERENTIAL")
_OPERAND_STARTS = ("NAME", "NUMBER", "OPEN", "PREFIX", "BAR", "INTEGRAL")
_ARGUMENTS = {"t": "t", "t-": "t", "t^-": "t", "t^{-}": "t", "t,z": "t,z", "t-,z": "t,z", "z": "z", "0": "0"}
_TIMED = (Kind.STATE, Kind.FUNCTION, Kind.DEFINITION, Kind.NOISE, Kind.MEASURE)


def regular(tokens: list[Token], text: str) -> list[Token]:
    if tokens and tokens[-1].type == "COMMA":  # punctuation after a displayed equation
        tokens = tokens[:-1]
    tokens = list(_paired(tokens, text))
    for rewrite in (_with_integrals, _with_arguments, _with_intervals, _with_binders, _with_calls):
        tokens = rewrite(tokens)
    return tokens


def _made(kind: str, value: object, like: Token) -> Token:
    return Token(kind, value, like.start, like.end)


def _paired(tokens: list[Token], text: str) -> Iterator[Token]:
    """Checks that brackets match, and turns |x| into abs(x)."""
    opened: list[tuple[Token, bool]] = []  # each with whether commas separate arguments in it
    previous = Token("START", "", 0, 0)
    for k, token in enumerate(tokens):
        if token.type == "BAR":
            closes = opened and opened[-1][0].value == "|" and previous.type in _OPERAND_ENDS
            if (
                _type(tokens, k + 1) in _OPERAND_STARTS
                and previous.end < token.start == tokens[k + 1].start - 1
            ):
                closes = False  # the spacing of |a |b| c|
            token = replace(token, type="CLOSE" if closes else "OPEN")
            if not closes:
                yield _made("PREFIX", "abs", token)
        if token.type == "OPEN":
            opened.append((token, previous.type == "IN" or previous.value in ("min", "max")))
            if len(opened) > limits.NESTING:
                raise too_deep(token.span)
        elif token.type == "CLOSE":
            if not opened:
                raise FormulaError(
                    f"this `{token.value}` closes nothing", token.span, "Remove it, or open it."
                )
            opening, listing = opened.pop()
            if _CLOSING[opening.value] != token.value and not listing:
                remedy = f"Close it with `{_CLOSING[opening.value]}`."
                raise FormulaError(f"`{opening.value}` is closed by `{token.value}`", token.span, remedy)
        elif token.type == "COMMA" and not (opened and opened[-1][1]) and k + 1 < len(tokens):
            after = tokens[k + 1]
            if previous.type == after.type == "NUMBER" and after.start - previous.end == 1:
                whole, part = text[slice(*previous.span)], text[slice(*after.span)]
                readings = [f"{whole}.{part}", *[whole + part] * (len(part) == 3), f"{whole}, {part}"]
                raise ambiguous(f"{whole},{part}", readings, (previous.start, after.end))
        previous = token
        yield token
    if opened:
        token = opened[-1][0]
        raise FormulaError(
            f"this `{token.value}` is never closed", token.span, f"Add `{_CLOSING[token.value]}`."
        )


def too_deep(span: tuple[int, int] | None) -> FormulaError:
    return FormulaError(
        f"the formula is nested deeper than the limit of {limits.NESTING}", span, "Flatten it."
    )


def _after(tokens: list[Token], at: int) -> int:
    """The position after the token at `at`, or after the whole bracket that opens there."""
    depth = 0
    for k in range(at, len(tokens)):
        depth += {"OPEN": 1, "CLOSE": -1}.get(tokens[k].type, 0)
        if depth <= 0:
            return k + 1
    return len(tokens)


def _spelled(tokens: list[Token]) -> str:
    names = (t.value.stem if isinstance(t.value, Name) else str(t.value) for t in tokens)
    return "".join(
        f"d{name}" if t.type == "DIFFERENTIAL" else name for t, name in zip(tokens, names, strict=True)
    )


def _type(tokens: list[Token], at: int) -> str:
    return tokens[at].type if 0 <= at < len(tokens) else ""


def _with_integrals(tokens: list[Token]) -> list[Token]:
    """∫ f ν(dz) and ∫[f, N] become int[f, N], and the t of <f>_t is dropped."""
    tokens = list(tokens)
    for at in reversed(range(len(tokens))):
        token = tokens[at]
        if token.type == "UNDER" and _type(tokens, at - 1) == "CLOSE" and tokens[at - 1].value == "]":
            if _spelled(_unwrapped(tokens[at + 1 : _after(tokens, at + 1)])) == "t":
                del tokens[at : _after(tokens, at + 1)]
        elif token.type == "INTEGRAL":
            end = at + 1
            while _type(tokens, end) not in ("", "CLOSE", "RELATION", "INTENSITY"):
                end = _after(tokens, end)
            opening = _made("PREFIX", "int", token)
            listed = _type(tokens, at + 1) == "OPEN" and _type(tokens, _after(tokens, at + 1) - 3) == "COMMA"
            if listed:
                tokens[at] = opening
            elif _type(tokens, end) == "INTENSITY":
                measure, body = tokens[end], tokens[at + 1 : end] or [_made("NUMBER", 1, token)]
                closing = [
                    _made("COMMA", ",", measure),
                    replace(measure, type="NAME"),
                    _made("CLOSE", "]", measure),
                ]
                tokens[at : end + 1] = [opening, _made("OPEN", "[", token), *body, *closing]
    return tokens


def _with_arguments(tokens: list[Token]) -> list[Token]:
    """x(t), x(t-), x(0), x^2(t), dW(t) and N(dt, dz) each become one name."""
    tokens, at = list(tokens), 0
    while at < len(tokens):
        token, opening = tokens[at], at + 1
        if isinstance(token.value, Name) and token.value.kind in _TIMED:
            if _type(tokens, opening) == "POWER":
                exponent = tokens[at + 2].value if at + 2 < len(tokens) else None
                if not (isinstance(exponent, Name) and exponent.kind is Kind.FUNCTION):
                    opening = _after(tokens, at + 2)
            end = _after(tokens, opening)
            if _type(tokens, opening) == "OPEN" and tokens[opening].value == "(" and end - opening < 9:
                written = _spelled(tokens[opening + 1 : end - 1])
                stop = tokens[end - 1].end if opening == at + 1 else token.end
                if token.value.kind is Kind.MEASURE and written in ("dt,dz", "dz,dt", "dt"):
                    tokens[at] = Token("DIFFERENTIAL", token.value, token.start, stop)
                    del tokens[opening:end]
                elif written in _ARGUMENTS and not (
                    written == "z" and _is_declared(tokens[opening + 1], token)
                ):
                    name = token.value
                    name = name if name.arguments == "~" else replace(name, arguments=_ARGUMENTS[written])
                    tokens[at] = replace(token, value=name, end=stop)
                    del tokens[opening:end]
        at += 1
    return tokens


def _is_declared(z: Token, owner: Token) -> bool:
    """In x(z), a z that the user declared is a factor, unless x is a coefficient function."""
    return z.value.kind is not Kind.BUILT_IN and owner.value.kind is not Kind.FUNCTION


def _with_intervals(tokens: list[Token]) -> list[Token]:
    """p ∈ (0, 1] becomes 0 < p <= 1."""
    while (at := next((k for k, token in enumerate(tokens) if token.type == "IN"), None)) is not None:
        first, end = at - 1, _after(tokens, at + 1)
        while _type(tokens, first - 1) == "COMMA" and _type(tokens, first - 2) == "NAME":
            if _type(tokens, first - 3) not in ("", "COMMA", "AND", "OR"):
                break
            first -= 2
        comma = at + 2
        while comma < end and tokens[comma].type != "COMMA":
            comma = _after(tokens, comma)
        alone = _type(tokens, first) == "NAME" and _type(tokens, first - 1) in ("", "COMMA", "AND", "OR")
        if not alone or _type(tokens, at + 1) != "OPEN" or comma >= end or tokens[at + 1].value not in "([":
            remedy = "Write a name and an interval, as in `p ∈ (0, 1]`, or use inequalities."
            raise FormulaError("this use of `∈` is not understood", tokens[at].span, remedy)
        lower = _made("RELATION", "<" if tokens[at + 1].value == "(" else "<=", tokens[at])
        upper = _made("RELATION", "<" if tokens[end - 1].value == ")" else "<=", tokens[at])
        chains: list[Token] = []
        for name in tokens[first:at:2]:
            chains += [*tokens[at + 2 : comma], lower, name, upper, *tokens[comma + 1 : end - 1]]
            chains.append(_made("COMMA", ",", name))
        tokens = [*tokens[:first], *chains[:-1], *tokens[end:]]
    return tokens


def _with_binders(tokens: list[Token]) -> list[Token]:
    """sum_{j=1}^n f g becomes sum[f g, j, 1 .. j .. n], and lim_{t -> infinity} f g becomes lim[f g]."""
    for at in reversed(range(len(tokens))):
        binder = tokens[at]
        if binder.type != "PREFIX" or _type(tokens, at + 1) != "UNDER":
            continue
        body = _after(tokens, at + 2)
        below, above = _unwrapped(tokens[at + 2 : body]), []
        if binder.value not in BINDERS:
            _check_over_time(binder, below)
        elif _type(tokens, body) == "POWER":
            top, body = body + 1, _after(tokens, body + 1)
            above = _unwrapped(tokens[top:body])
        arguments = _index_arguments(binder, below, above) if binder.value in BINDERS else []
        end = _end_of_product(tokens, body)
        if not arguments and _type(tokens, body) == "OPEN" and tokens[body].value == "[":
            bracket = _after(tokens, body)
            if bracket < end and (tokens[bracket].value == "/" or tokens[bracket].type == "FRACTION"):
                readings = [f"{binder.value}[f]/g", f"{binder.value}[f/g]"]
                raise ambiguous(f"{binder.value}_t [f]/g", readings, (binder.start, tokens[end - 1].end))
            end = bracket
        opening, closing = _made("OPEN", "[", binder), _made("CLOSE", "]", tokens[end - 1])
        tokens = [*tokens[: at + 1], opening, *tokens[body:end], *arguments, closing, *tokens[end:]]
    return tokens


def _check_over_time(binder: Token, below: list[Token]) -> None:
    limit = "lim" in binder.value
    expected = ("t->infinity", "t->+infinity") if limit else ("t>=0", "t", "t,z", "t>=0,z")
    if _spelled(below) not in expected:
        message = f"`{binder.value}` is only taken over `{expected[0]}`"
        raise FormulaError(message, binder.span, f"Write `{binder.value}[...]`.")


def _index_arguments(binder: Token, below: list[Token], above: list[Token]) -> list[Token]:
    """The arguments for `j`, `j != i`, `1 <= j <= n`, or `i, j = 1` below with `n` above."""
    comma = _made("COMMA", ",", binder)
    equals = next((k for k, token in enumerate(below) if token.value == "="), 0)
    if bool(above) != bool(equals):
        raise FormulaError(f"`{binder.value}` lacks one of its limits", binder.span, "Give both, or neither.")
    if above:
        to = _made("RELATION", "..", binder)
        ranges = ([comma, *below[equals + 1 :], to, index, to, *above] for index in below[:equals:2])
        return [comma, *below[:equals], *chain.from_iterable(ranges)]
    indices = [t for t in below if isinstance(t.value, Name) and t.value.kind is Kind.INDEX]
    if not indices or not any(token.type == "RELATION" for token in below):
        return [comma, *below]
    bound = indices[:1] if below[0] is indices[0] else indices
    return [comma, *chain.from_iterable((index, comma) for index in bound), *below]


def _end_of_product(tokens: list[Token], at: int) -> int:
    while _type(tokens, at) not in ("", "SIGN", "RELATION", "COMMA", "CLOSE", "AND", "OR", "FOR"):
        signed = tokens[at].type in ("POWER", "TIMES") and _type(tokens, at + 1) == "SIGN"
        at = _after(tokens, at + signed)
    return at


def _unwrapped(tokens: list[Token]) -> list[Token]:
    return tokens[1:-1] if tokens and tokens[0].type == "OPEN" else tokens


def _with_calls(tokens: list[Token]) -> list[Token]:
    """A function before a bracket takes just that bracket, and sin^2(t) becomes sin(t)^2."""
    tokens = list(tokens)
    for at, token in enumerate(tokens):
        if token.type != "PREFIX":
            continue
        if _type(tokens, at + 1) == "POWER":
            operand = _after(tokens, at + 2)
            end = _after(tokens, operand)
            power = _unwrapped(tokens[at + 2 : operand])
            if [t.type for t in power] != ["NUMBER"] or _type(tokens, operand) != "OPEN":
                remedy = f"Write the power last, as in `{token.value}(x)^2`."
                raise FormulaError(f"this power of `{token.value}` is not understood", token.span, remedy)
            tokens[at + 1 : end] = [*tokens[operand:end], *tokens[at + 1 : operand]]
        if _type(tokens, at + 1) == "OPEN":
            tokens[at] = replace(token, type="CALL")
    return tokens

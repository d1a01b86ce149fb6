"""Tokens. The declared names settle where one factor ends and the next begins."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from symbolic import limits
from symbolic.parser.errors import FormulaError, ambiguous, suggestion
from symbolic.parser.names import (
    FUNCTIONS,
    KEYWORDS,
    OPERATORS,
    PROPERTIES,
    WORD,
    Kind,
    Name,
    Vocabulary,
    cuts_of,
)
from symbolic.parser.notation import FRACTION, INTEGRAL, ROOT, SCRIPT_LETTERS, plain_form


@dataclass(frozen=True)
class Token:
    type: str
    value: Any
    start: int
    end: int

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.end


_SIGNS = {
    "<=": ("RELATION", "<="),
    "=<": ("RELATION", "<="),
    ">=": ("RELATION", ">="),
    "==": ("RELATION", "="),
    "!=": ("RELATION", "!="),
    "<>": ("RELATION", "!="),
    "**": ("POWER", "^"),
    "^": ("POWER", "^"),
    "->": ("ARROW", "->"),
    "_": ("UNDER", "_"),
    **{sign: ("RELATION", sign) for sign in "<>="},
    **{sign: ("SIGN", sign) for sign in "+-"},
    **{sign: ("TIMES", sign) for sign in "*/"},
    **{sign: ("OPEN", sign) for sign in "([{"},
    **{sign: ("CLOSE", sign) for sign in ")]}"},
    ",": ("COMMA", ","),
    "|": ("BAR", "|"),
    "∈": ("IN", "∈"),
    FRACTION: ("FRACTION", ""),
    ROOT: ("PREFIX", "sqrt"),
    INTEGRAL: ("INTEGRAL", ""),
    **{letter: ("PREFIX", name) for name, letter in SCRIPT_LETTERS.items()},
}
_SIGN = re.compile("|".join(map(re.escape, _SIGNS)))
_NUMBER = re.compile(r"([0-9]+(?:\.[0-9]+|\.(?=[eE][-+]?[0-9]))?|\.[0-9]+)(?:([eE])([-+]?[0-9]+))?")
_UPPER_BEFORE_LOWER = re.compile(r"\^(\{[^{}]*\}|\w+?)(_(?:\{[^{}]*\}|[0-9]+|[^\W_]))")
_BINDER = re.compile(r"(?:sum|prod|min|max|sup|inf|limsup|liminf|lim)(?=_)")
_NOT_A_LETTER = re.compile(f"[{''.join(SCRIPT_LETTERS.values())}]")
_INTENSITY = re.compile(r"(?:nu|Pi|pi|lambda) *((?:_\{[\w_{}]*\}|\w)*) *\( *d *z *\)")
_INTEGRAL_SIGN = re.compile(INTEGRAL + r"(?: *_(?:\{[^{}]*\}|[A-Z]))?")
_ELEMENT = re.compile(r"\( *(d *t *, *d *z|d *z *, *d *t|d *z) *\)")
_SPLIT_LIMIT = re.compile(r"lim +(sup|inf)(?![^\W_])")
_CLOSING_WORDS = re.compile(r"(?:[.;]|a\. ?s\.) *")  # the end of a displayed formula
_INSTEAD = {
    "&": "Join conditions with `and`.",
    ";": "Give each its own string, or join conditions with `and`.",
    "'": "Write a derivative as `dx/dt` in an equation, and as `diff[f, x]` elsewhere.",
}
_FOLLOWING = re.compile(r"\s*(.?)")


def tokens_of(text: str, vocabulary: Vocabulary, equation: bool = False) -> list[Token]:
    if len(text) > limits.FORMULA_CHARACTERS:
        message = f"the formula is longer than the limit of {limits.FORMULA_CHARACTERS} characters"
        raise FormulaError(message, (0, 1), "Name its parts under [define].")
    return _Lexer(text, vocabulary, equation).run()


class _Lexer:
    def __init__(self, text: str, vocabulary: Vocabulary, equation: bool) -> None:
        self.plain = plain_form(text)
        self.typed, self.text = text, self.plain.text
        self.vocabulary, self.equation = vocabulary, equation
        self.left_side = equation
        self.tokens: list[Token] = []
        self.faults: list[FormulaError] = []

    def run(self) -> list[Token]:
        self.scan(0, len(self.text))
        if self.faults:
            self.faults[0].others = self.faults[1:]
            raise self.faults[0]
        return self.tokens

    def add(self, kind: str, value: Any, start: int, end: int) -> None:
        self.tokens.append(Token(kind, value, *self.plain.span(start, end)))

    def scan(self, at: int, end: int) -> None:
        while at < end:
            if self.text[at] == " ":
                at += 1
            elif number := _NUMBER.match(self.text, at, end):
                at = self.number(number)
            elif (integral := _INTEGRAL_SIGN.match(self.text, at, end)) and self.is_jump_term(at):
                at = integral.end()  # the measure says it all
            elif _CLOSING_WORDS.fullmatch(self.text, at, end):
                return
            elif split := _SPLIT_LIMIT.match(self.text, at, end):
                self.add("PREFIX", f"lim{split[1]}", *split.span())
                at = split.end()
            elif sign := _SIGN.match(self.text, at, end):
                self.add(*_SIGNS[sign[0]], at, sign.end())
                self.left_side &= sign[0] != "="
                at = sign.end()
            elif (intensity := _INTENSITY.match(self.text, at, end)) and (name := self.measure(intensity[1])):
                self.add("INTENSITY", name, *intensity.span())
                at = intensity.end()
            elif word := WORD.match(self.text, at, end):
                script = _NOT_A_LETTER.search(self.text, at, word.end())
                at = self.word(at, script.start() if script else word.end())
            else:
                span = self.plain.span(at, at + 1)
                remedy = _INSTEAD.get(self.text[at], "Remove it.")
                raise FormulaError(f"unexpected character {self.typed[slice(*span)]!r}", span, remedy)

    def is_jump_term(self, at: int) -> bool:
        """Whether the integral that starts here is against N(dt, dz), and not an intensity."""
        element = _ELEMENT.search(self.text, at)
        return self.equation and element is not None and "," in element[1]

    def measure(self, subscript: str) -> Name | None:
        """The measure whose intensity is nu(dz), Pi_1(dz) or nu_M(dz): N, N1 or M."""
        plain = re.sub("[_{}]", "", subscript)
        names = (self.vocabulary.lookup(word) for word in (f"N{plain}", f"nu{plain}", plain))
        return next((name for name in names if name and name.kind is Kind.MEASURE), None)

    def number(self, found: re.Match[str]) -> int:
        digits, letter, power = found.groups()
        span = self.plain.span(*found.span())
        if len(found[0]) > limits.DIGITS or abs(int(power or 0)) > limits.DIGITS:
            raise FormulaError(f"a number may have at most {limits.DIGITS} digits", span, "Use a parameter.")
        if letter and digits != "1":
            rival = letter if power[0] in "+-" else letter + power
            if self.vocabulary.declared(rival):
                raise ambiguous(found[0], [f"{digits}*10^({power})", f"{digits}*{letter}{power}"], span)
        self.add("NUMBER", Fraction(digits) * Fraction(10) ** int(power or 0), *found.span())
        return found.end()

    def word(self, start: int, end: int) -> int:
        word = self.text[start:end]
        if (binder := _BINDER.match(word)) and not self.vocabulary.lookup(word):
            index = word[binder.end() + 1 :]
            if index[:1] in ("{", "t", *self.vocabulary.indices):
                self.add("PREFIX", binder[0], start, start + binder.end())
                return start + binder.end()
        if "_" not in word[-2:] and (swapped := _UPPER_BEFORE_LOWER.match(self.text, end)):  # x^2_1
            whole = self.piece(word + swapped[2], "")
            exponent = WORD.match(self.text, end + 1)
            as_typed = [swapped[1] + swapped[2], *([exponent[0]] if exponent else [])]
            if whole and not any(map(self.vocabulary.lookup, as_typed)):
                self.add(*whole, start, end)
                self.scan(end, swapped.end(1))
                return swapped.end()
        following = _FOLLOWING.match(self.text, end)
        assert following is not None
        if word == "d" and self.equation and (spaced := self.spaced_differential(following.start(1))):
            self.add("DIFFERENTIAL", spaced[0], start, spaced[1])
            return spaced[1]
        if whole := self.piece(word, following[1]):
            self.add(*whole, start, end)
        else:
            self.product(word, start, following[1])
        return end

    def spaced_differential(self, at: int) -> tuple[Name, int] | None:
        """`d W`, as LaTeX has it."""
        word = WORD.match(self.text, at)
        piece = self.piece(f"d{word[0]}", "") if word else None
        if word is None or piece is None or piece[0] != "DIFFERENTIAL":
            return None
        return piece[1], word.end()

    def piece(self, word: str, following: str) -> tuple[str, Any] | None:
        """The token that the whole of `word` is, given the character after it."""
        if word in KEYWORDS:
            return word.upper(), word
        name = self.vocabulary.lookup(word)
        declared = name is not None and name.kind is not Kind.BUILT_IN
        if word in OPERATORS and following == "[" and not (declared and self.equation and len(word) == 1):
            return "PREFIX", word
        if self.equation and word[0] == "d" and (differential := self.differential(word[1:])):
            return "DIFFERENTIAL", differential
        if name is None and self.equation and "_tilde" in word and (measure := self.differential(word)):
            return "NAME", measure
        if name:
            return ("PREFIX", word) if word in FUNCTIONS and not declared else ("NAME", name)
        if word in PROPERTIES or (word == "e" and following == "^"):
            return "NAME", Name(word, Kind.BUILT_IN)
        # A bare E or L is far more often an undeclared name than an operator without its brackets.
        return ("PREFIX", word) if word in OPERATORS and len(word) > 1 else None

    def differential(self, word: str) -> Name | None:
        if word == "t" or (word == "z" and self.vocabulary.has_mark and not self.vocabulary.declared("z")):
            return Name(word, Kind.BUILT_IN)
        name = self.vocabulary.lookup(word) or self.vocabulary.lookup(word.replace("_tilde", ""))
        wanted = (Kind.STATE,) if self.left_side else (Kind.NOISE, Kind.MEASURE)
        if name is None or name.kind not in wanted:
            return None
        return replace(name, arguments="~") if "_tilde" in word and "tilde" not in name.stem else name

    def product(self, word: str, start: int, following: str) -> None:
        """A run of letters that is no single name: `bx` is b*x if nothing else fits."""
        cuts = cuts_of(word)

        @cache
        def divisions(at: int) -> list[tuple[int, ...]]:
            if at == len(word):
                return [(at,)]
            ends = [cut for cut in cuts if cut > at and factor(at, cut)]
            return [(at, *rest) for cut in ends for rest in divisions(cut)][:3]

        def factor(at: int, cut: int) -> tuple[str, Any] | None:
            if self.equation and word[at:cut] == "t" and word[at - 1 : at] == "d":
                return None  # dt, even where d is declared
            piece = self.piece(word[at:cut], following if cut == len(word) else "")
            if piece is None or piece[0] not in ("NAME", "PREFIX", "DIFFERENTIAL"):
                return None
            return None if piece[0] == "NAME" and piece[1].kind in (Kind.INDEX, Kind.NOISE) else piece

        readings = [list(pairwise(found)) for found in divisions(0)]
        spelled = [[word[a:b] for a, b in reading] for reading in readings]
        span = self.plain.span(start, start + len(word))
        after_power = bool(self.tokens) and self.tokens[-1].type == "POWER"
        if len(readings) > 1:
            self.faults.append(ambiguous(word, ["*".join(pieces) for pieces in spelled], span))
        elif not readings or _looks_like_a_word(spelled[0]):
            self.faults.append(self.undeclared(word, span, spelled))
        elif after_power and "_" not in word:
            first, *rest = spelled[0]
            both = [f"^({'*'.join(spelled[0])})", f"^{first}*{'*'.join(rest)}"]
            self.faults.append(ambiguous(f"^{word}", both, span))
        else:
            for a, b in readings[0]:
                piece = factor(a, b)
                assert piece is not None
                self.add(*piece, start + a, start + b)

    def undeclared(self, word: str, span: tuple[int, int], products: list[list[str]]) -> FormulaError:
        lookup, kinds = self.vocabulary.lookup, self.vocabulary.kinds
        for cut in range(len(word) - 1, 0, -1) if len(word) < 40 else ():
            if word[cut - 1 :].isdigit() and lookup(word[:cut]):
                readings = f"it may be `{word[:cut]}*{word[cut:]}` or a name that is not declared"
                return FormulaError(
                    f"`{word}` is ambiguous: {readings}", span, f"Write the product, or declare `{word}`."
                )
        remedy = "Declare it under [model], or define it."
        known = [*kinds, *FUNCTIONS, *PROPERTIES]
        state = re.fullmatch(r"(.+?)_?\{?0\}?", word)
        if products:
            remedy = f"Declare it, or write the product as `{'*'.join(products[0])}`."
        elif self.equation and word[0] == "d" and len(word) > 1 and not suggestion(word, known):
            timed = (Kind.STATE,) if self.left_side else (Kind.NOISE, Kind.MEASURE)
            remedy = suggestion(word, ["dt", *(f"d{name}" for name in kinds if kinds[name] in timed)])
            remedy += f"For a differential, declare `{word[1:]}` under "
            remedy += "`states`." if self.left_side else "`noises` or `jumps`."
        elif word[0] in "LEP" and (len(word) == 1 or lookup(word[1:])):
            remedy = f"Declare it. The operator takes square brackets: `{word[0]}[{word[1:] or '...'}]`."
        elif state and kinds.get(state[1]) is Kind.STATE:
            remedy = f"The start is written `{state[1]}(0)`."
        else:
            remedy = suggestion(word, known) + remedy
        return FormulaError(f"`{word}` is not declared", span, remedy)


def _looks_like_a_word(pieces: list[str]) -> bool:
    """`bb` is a slip of the finger and `rate` a word; nobody means a product by them."""
    return len(set(pieces)) < len(pieces) or (
        len(pieces) > 3 and all(p.islower() and len(p) == 1 for p in pieces)
    )

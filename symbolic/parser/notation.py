"""Unicode and LaTeX, rewritten as plain text. Every character remembers where it was typed."""

import re
import unicodedata
from dataclasses import dataclass

from symbolic.parser.errors import FormulaError

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma "
    "tau upsilon phi chi psi omega"
)
GREEK = {chr(0x3B1 + k): name for k, name in enumerate(_LOWER.split())}
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items() if name != "varsigma"}
GREEK |= {"ϑ": "vartheta", "ϱ": "varrho", "ϖ": "varpi", "ϰ": "varkappa"}
GREEK_NAMES = frozenset({*GREEK.values(), "varepsilon", "varphi", "ell"})

# Marks that have no plain spelling, and that the lexer reads as tokens of their own.
FRACTION, ROOT, INTEGRAL = "⁄", "√", "∫"
# These force the operator, whatever is declared.
SCRIPT_LETTERS = {"L": "ℒ", "E": "𝔼", "P": "ℙ"}

_CHARACTERS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·⋅×∙•∗∘", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad\u2061", ""),
    **dict.fromkeys("$~\u2062", " "),
    **{letter: letter for letter in SCRIPT_LETTERS.values()},
    "≠": "!=",
    "∞": " infinity ",
    "∑": " sum",
    "∏": " prod",
    "∣": "|",
    "ℓ": "ell",
    "∆": "Delta",
    "𝓛": "ℒ",
    "→": "->",
    "’": "'",
    "′": "'",
    "ˆ": "^",
    "⟨": " avg[",
    "⟩": "]",
}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u030c": "check"}
_ACCENT_COMMANDS = {name: name for name in _ACCENTS.values()}
_ACCENT_COMMANDS |= {"widehat": "hat", "widetilde": "tilde", "overline": "bar"}
_WORDS = "exp log ln sin cos min max sup inf lim limsup liminf sum prod"
_SPACING = (
    "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr quad qquad displaystyle "
    "thinspace allowbreak textstyle nonumber notag ( ) [ ] , ; : ! \\"
)
_COMMANDS = {
    **{name: f" {name}" for name in _WORDS.split()},
    **dict.fromkeys([*_SPACING.split(), " ", "\n"], " "),
    **dict.fromkeys(["le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["ne", "neq"], "!="),
    **dict.fromkeys(["cdot", "times", "ast", "circ"], "*"),
    **dict.fromkeys(["lvert", "left|", "bigl|", "Bigl|"], " abs("),
    **dict.fromkeys(["rvert", "right|", "bigr|", "Bigr|"], ")"),
    "vert": "|",
    **dict.fromkeys(["to", "rightarrow"], "->"),
    "lt": "<",
    "gt": ">",
    "div": "/",
    "infty": " infinity ",
    "land": " and ",
    "lor": " or ",
    "in": "∈",
    "{": "{",
    "}": "}",
    "_": "_",
    "limits": "",
    "langle": " avg[",
    "rangle": "]",
    "int": INTEGRAL,
    **{name: name for name in GREEK_NAMES},
}
_FRACTIONS = ("frac", "dfrac", "tfrac", "cfrac")
_FONTS = ("mathrm", "mathit", "mathbf", "mathsf", "text", "textrm", "operatorname", "boldsymbol", "bm")
_SCRIPTS = ("mathcal", "mathbb", "mathscr")
COMMAND_NAMES = frozenset(
    {*_COMMANDS, *_FRACTIONS, *_FONTS, *_SCRIPTS, *_ACCENT_COMMANDS, "sqrt", "rm", "begin", "tan", "tanh"}
)

_COMMAND = re.compile(r"\\([A-Za-z]+|.?)", re.DOTALL)
_RAISED_MARK = re.compile(r"(?<=[\w}])(?<![({]t)\^(?:\*|\{ *[-+*] *\})")
_RAISED_MARKS = {"*": "_star", "+": "_plus", "-": "_minus"}
_OLD_FONT = re.compile(r"\{\\(?:rm|it|bf) +([^{}]*)\}")
# What only arranges a display. Any other & is refused, since it may mean "and".
_LAYOUT = re.compile(
    r"\\(?:begin|end|label|tag)\{[^{}]*\}|(?:^|\\\\)\s*&|(?<=[=<>])&|&(?=\s*(?:[=<>≤≥]|\\[lg]eq?\b))"
)
_PLAIN = re.compile(r"[A-Za-z0-9 +\-*/^()\[\],.<>=!|]+")


@dataclass(frozen=True)
class Plain:
    text: str
    spans: tuple[tuple[int, int], ...]  # for each character, where it was typed

    def span(self, start: int, end: int) -> tuple[int, int]:
        return self.spans[start][0], self.spans[end - 1][1]


def plain_form(text: str) -> Plain:
    rewriter = _Rewriter(text)
    rewriter.rewrite(0, len(text))
    characters, spans = rewriter.characters, rewriter.spans
    for mark in reversed(list(_RAISED_MARK.finditer("".join(characters)))):  # S^* is the name S_star
        suffix = _RAISED_MARKS[mark[0].strip("^{} ")]
        spans[mark.start() : mark.end()] = [(spans[mark.start()][0], spans[mark.end() - 1][1])] * len(suffix)
        characters[mark.start() : mark.end()] = suffix
    return Plain("".join(characters), tuple(spans))


def _is_script(character: str, kind: str) -> bool:
    return unicodedata.decomposition(character).startswith(kind)


class _Rewriter:
    def __init__(self, text: str) -> None:
        self.text = text
        self.characters: list[str] = []
        self.spans: list[tuple[int, int]] = []

    def emit(self, piece: str, start: int, end: int) -> None:
        self.characters += piece
        self.spans += [(start, end)] * len(piece)

    def rewrite(self, at: int, end: int) -> None:
        while at < end:
            if run := _PLAIN.match(self.text, at, end):
                self.characters += run[0]
                self.spans += [(k, k + 1) for k in range(at, run.end())]
                at = run.end()
            elif layout := _LAYOUT.match(self.text, at, end):
                self.emit(" ", at, layout.end())
                at = layout.end()
            elif font := _OLD_FONT.match(self.text, at, end):
                self.rewrite(*font.span(1))
                at = font.end()
            elif self.text.startswith("~=", at):
                self.emit("!", at, at + 1)
                at += 1
            elif self.text[at] == "\\":
                at = self.command(at)
            else:
                at = self.character(at, end)

    def character(self, at: int, end: int) -> int:
        character = self.text[at]
        for kind, opening, closing in (("<super>", "^{", "}"), ("<sub>", "_{", "}")):
            stop = at
            while stop < end and _is_script(self.text[stop], kind):
                stop += 1
            if stop > at:
                self.emit(opening + "".join(map(_spelling, self.text[at:stop])) + closing, at, stop)
                return stop
        self.emit(_spelling(character), at, at + 1)
        return at + 1

    def command(self, at: int) -> int:
        found = _COMMAND.match(self.text, at)
        assert found is not None
        name, end = found[1], found.end()
        if f"{name}|" in _COMMANDS and self.text.startswith("|", end):  # a bar that says which way it faces
            name, end = f"{name}|", end + 1
        if name in _FRACTIONS:
            self.emit(FRACTION, at, end)
            return self.braced(self.braced(end))
        if name == "dot":
            first, last, end = self.argument(end)
            self.emit(" d", at, first)
            self.rewrite(first, last)
            self.emit("/dt", at, end)
            return end
        if name == "sqrt":
            if degree := re.compile(r"\s*\[([^\]]+)\]").match(self.text, end):
                self.emit("(", at, end)
                end = self.braced(degree.end())
                self.emit("^(1/(", at, end)
                self.rewrite(*degree.span(1))
                self.emit(")))", at, end)
                return end
            self.emit(" sqrt", at, end)
            return self.braced(end)
        if name in _FONTS or name in _SCRIPTS or name in _ACCENT_COMMANDS:
            first, last, end = self.argument(end)
            inner = self.text[first:last].strip()
            if name in _SCRIPTS and inner in SCRIPT_LETTERS:
                self.emit(SCRIPT_LETTERS[inner], at, end)
            else:
                self.rewrite(first, last)
            if name in _ACCENT_COMMANDS:
                self.emit(f"_{_ACCENT_COMMANDS[name]}", at, end)
            return end
        if name not in _COMMANDS:
            remedy = "Write it with the functions and operators of the file format."
            raise FormulaError(f"the LaTeX command `\\{name}` is not understood", (at, end), remedy)
        if name in ("left", "right") and self.text.startswith(".", end):
            end += 1
        self.emit(_COMMANDS[name], at, end)
        return end

    def braced(self, at: int) -> int:
        first, last, end = self.argument(at)
        self.emit("{", first - 1, first)
        self.rewrite(first, last)
        self.emit("}", end - 1, end)
        return end

    def argument(self, at: int) -> tuple[int, int, int]:
        """A LaTeX argument, braced or a single token: where its content starts and ends, and what follows."""
        start = len(self.text) - len(self.text[at:].lstrip())
        if start == len(self.text):
            raise FormulaError("a LaTeX command lacks its argument", (at - 1, at), "Give it one in braces.")
        if self.text[start] != "{":
            command = _COMMAND.match(self.text, start)
            end = command.end() if command else start + 1
            return start, end, end
        depth = 0
        for brace in re.compile(r"\\.|[{}]").finditer(self.text, start):
            depth += {"{": 1, "}": -1}.get(brace[0], 0)
            if depth == 0:
                return start + 1, brace.start(), brace.end()
        raise FormulaError("this `{` is never closed", (start, start + 1), "Add the closing `}`.")


def _spelling(character: str) -> str:
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    if character in GREEK:
        return GREEK[character]
    if character in _ACCENTS:
        return f"_{_ACCENTS[character]}"
    if character.isspace():
        return " "
    if _is_script(character, "<fraction>"):
        top, _, bottom = unicodedata.normalize("NFKC", character).partition("⁄")
        return f"{FRACTION}{{{top}}}{{{bottom}}}"
    parts = unicodedata.normalize("NFKD", character)  # mathematical italics, full-width forms, ŷ
    if parts == character or any(unicodedata.combining(p) and p not in _ACCENTS for p in parts):
        return character
    return "".join(map(_spelling, parts))

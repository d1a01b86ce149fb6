"""Names: their spellings, families of them, and how a run of letters divides into them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from symbolic.parser.errors import FormulaError
from symbolic.parser.notation import GREEK_NAMES, plain_form

FUNCTIONS = frozenset({"exp", "log", "ln", "sqrt", "sin", "cos", "abs", "min", "max"})
OPERATORS = frozenset(
    {"L", "noise", "int", "sup", "inf", "avg", "E", "P", "limsup", "liminf", "lim", "diff", "jump"}
    | {"sum", "prod", "min", "max", "bounded", "unbounded", "coercive", "outside_compact", "permanent"}
)
PROPERTIES = frozenset({"global", "stationary", "ultimately_bounded"})
KEYWORDS = frozenset({"and", "or", "for"})
RESERVED = KEYWORDS | {"t", "dt", "infinity"}

WORD = re.compile(r"[^\W\d_](?:_\{[^{}]*\}|\w)*")
# Never read as a product of shorter names: an undeclared `beta` is not b*e*t*a.
_WHOLE_WORDS = GREEK_NAMES | {"tan", "tanh", "sinh", "cosh", "sec", "cot", "sign", "erf"}
_UNDIVIDED = re.compile("|".join(sorted(_WHOLE_WORDS, key=lambda word: (-len(word), word))))
_LONGEST_PRODUCT = 60


class Kind(Enum):
    STATE = "a state"
    PARAMETER = "a parameter"
    FUNCTION = "a coefficient function"
    NOISE = "a noise"
    MEASURE = "a jump measure"
    DEFINITION = "a defined name"
    VARIABLE = "a `for_all` symbol"
    CONSTANT = "an `exists` constant"
    CONDITIONS = "a list of conditions"
    INDEX = "an index"
    SIZE = "a size"
    BUILT_IN = "built in"


@dataclass(frozen=True)
class Name:
    """`x`, or a member of a family: `a_{i,j+1}` has the stem a and the subscripts (i, 0), (j, 1)."""

    stem: str
    kind: Kind
    subscripts: tuple[tuple[str, int], ...] = ()  # an empty index stands for 0
    arguments: str = ""  # "t", "t-", "0", "z" or "t,z", when they were written

    @property
    def indices(self) -> list[str]:
        return [index for index, _ in self.subscripts if index]

    def member(self, bound: Mapping[str, int]) -> str:
        if not self.subscripts:
            return self.stem
        values = [str(shift + (bound[index] if index else 0)) for index, shift in self.subscripts]
        return f"{self.stem}_{('' if all(len(v) == 1 for v in values) else '_').join(values)}"


def _unbraced(word: str) -> str:
    return re.sub(r"_\{([\w ,]*)\}", lambda m: "_" + m[1].replace(" ", "").replace(",", "_"), word)


def loose(word: str) -> str:
    """What all spellings of one name share: sigma1, sigma_1 and sigma_{1}."""
    word = re.sub(r"(_(?:hat|tilde|bar|check|star|plus|minus))(_?[0-9]+|_.+)$", r"\2\1", _unbraced(word))
    return word.replace("_", "").replace("varepsilon", "epsilon").replace("varphi", "phi")


def declared_name(text: str) -> str:
    """The plain spelling of a name in a declaration: σ₁ and \\sigma_{1} give sigma_1."""
    name = _unbraced(plain_form(text).text.strip().replace("ℒ", "L").replace("𝔼", "E").replace("ℙ", "P"))
    if not re.fullmatch(r"[^\W\d_]\w*", name):
        remedy = "A name is a letter followed by letters, digits and underscores; give each its own string."
        raise FormulaError(f"`{text}` is not a name", None, remedy)
    if name in RESERVED:
        raise FormulaError(f"`{name}` is reserved", None, "Choose another name.")
    return name


def family_of(name: str, indices: Iterable[str], kind: Kind = Kind.PARAMETER) -> Name:
    """A declared name, with the indices after its last underscore picked out."""
    stem, _, tail = name.rpartition("_")
    letters = set(indices)
    if stem and letters & set(tail) and all(c in letters or c in "0123456789" for c in tail):
        return Name(stem, kind, tuple((c, 0) if c in letters else ("", int(c)) for c in tail))
    return Name(name, kind)


class Vocabulary:
    """The names that a formula may use."""

    def __init__(self, kinds: Mapping[str, Kind], has_mark: bool = False) -> None:
        self.kinds = kinds
        self.has_mark = has_mark
        self.indices = {name for name, kind in kinds.items() if kind in (Kind.INDEX, Kind.SIZE)}

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for name in self.kinds:
            spellings.setdefault(loose(name), []).append(name)
        return spellings

    @cached_property
    def _families(self) -> dict[tuple[str, int], Kind]:
        """The stem and the number of subscripts of every numbered name."""
        numbered = ((re.fullmatch(r"(.*?)_?([0-9]+)", name), kind) for name, kind in self.kinds.items())
        return {(loose(found[1]), len(found[2])): kind for found, kind in numbered if found}

    def declared(self, word: str) -> str | None:
        """The declared name that `word` spells."""
        if word in self.kinds:
            return word
        if _unbraced(word) in self.kinds:
            return _unbraced(word)
        matches = self._spellings.get(loose(word), [])
        return matches[0] if len(matches) == 1 else None

    def lookup(self, word: str) -> Name | None:
        if "_" in word and word not in self.kinds and (member := self._member(word)):
            return member  # x_i, even beside a parameter xi
        if name := self.declared(word):
            return Name(name, self.kinds[name])
        if word in ("t", "pi", "infinity", *FUNCTIONS) or (word == "z" and self.has_mark):
            return Name(word, Kind.BUILT_IN)
        if word not in GREEK_NAMES and (member := self._member(word)):
            return member
        if timed := re.fullmatch(r"(.+)_(?:t|\{(\w+,)? *t *\^?-? *\})", word):  # X_t and W_{1,t}
            process = self.lookup(timed[1] + (f"_{timed[2][:-1]}" if timed[2] else ""))
            return process if process and process.kind in (Kind.STATE, Kind.NOISE, Kind.MEASURE) else None
        return None

    def _member(self, word: str) -> Name | None:
        if not self.indices:
            return None
        letter = f"[{''.join(sorted(index for index in self.indices if len(index) == 1))}0-9]"
        if shifted := re.fullmatch(r"(.+?)_\{(.*[-+].*)\}", word):
            parts = [re.fullmatch(rf"({letter})([-+][0-9]{{1,3}})?", p) for p in _parts(shifted[2])]
            candidates = [(shifted[1], [(p[1], int(p[2] or 0)) for p in parts if p])] if all(parts) else []
        else:
            word = loose(word)
            cuts = (k for k in range(1, len(word)) if re.fullmatch(f"{letter}+", word[k:]))
            candidates = [(word[:k], [(c, 0) for c in word[k:]]) for k in cuts]
        for stem, written in reversed(candidates):
            kind = self._families.get((loose(stem), len(written)))
            if kind and not all(c.isdigit() for c, _ in written):
                subscripts = tuple(("", int(c) + k) if c.isdigit() else (c, k) for c, k in written)
                return Name(stem, kind, subscripts)
        return None


def _parts(subscript: str) -> list[str]:
    return subscript.replace(" ", "").split(",")


def cuts_of(word: str) -> list[int]:
    """Where a name inside `word` may end: never before a digit or at an underscore, nor inside `beta`."""
    inside = {k for found in _UNDIVIDED.finditer(word) for k in range(found.start() + 1, found.end())}
    inside |= {k for found in re.finditer(r"\{[^{}]*\}", word) for k in range(found.start(), found.end())}
    if len(word) > _LONGEST_PRODUCT:
        return [len(word)]
    starts = (k for k in range(1, len(word)) if word[k].isalpha() and word[k - 1] != "_")
    return [*(k for k in starts if k not in inside), len(word)]

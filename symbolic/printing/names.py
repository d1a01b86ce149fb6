"""How an identifier is set: sigma_12 is a Greek letter with a subscript, rho_bar has a bar."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_SMALL += " phi chi psi omega varpi varrho varsigma vartheta"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_SMALL} {_CAPITAL}".split(), "αβγδεζηθικλμνξπρστυφχψωϖϱςϑΓΔΘΛΞΠΣΦΨΩ", strict=True))

_VARIANTS = {"varepsilon": "ε", "varphi": "φ"}

ACCENTS = ("bar", "hat", "tilde", "check")
RAISED = {"star": "*", "plus": "+", "minus": "−"}

_HEAD = re.compile(r"([^\W\d_]+)(\d*)")


@dataclass(frozen=True)
class Spelling:
    letter: str  # or a word
    subscripts: tuple[str, ...] = ()
    accent: str = ""
    raised: str = ""


@lru_cache(maxsize=4096)
def spelling(name: str, literal: bool = False) -> Spelling:
    head, *suffixes = name.split("_")
    match = _HEAD.fullmatch(head)
    if literal or match is None or "" in suffixes:
        return Spelling(name)
    accent = next((s for s in suffixes if s in ACCENTS), "")
    raised = next((s for s in suffixes if s in RAISED), "")
    for mark in filter(None, (accent, raised)):
        suffixes.remove(mark)
    stem, digits = match[1], match[2]
    for mark in () if accent else ACCENTS:  # pbar is p_bar
        if stem.endswith(mark) and len(GREEK.get(stem.removesuffix(mark), stem.removesuffix(mark))) == 1:
            stem, accent = stem.removesuffix(mark), mark
    letter = (GREEK | _VARIANTS).get(stem, stem)
    if len(letter) > 1:  # the digits of a word such as norm2 are part of it
        letter, digits = head, ""
    subscripts = tuple(GREEK.get(s, s) for s in (digits, *suffixes) if s)
    return Spelling(letter, subscripts, accent, RAISED.get(raised, ""))


def look_alikes(names: Iterable[str]) -> frozenset[str]:
    """The names to set as typed, because another would look the same: S2 where there is also S_2."""
    preferred: dict[Spelling, str] = {}
    ranked = sorted(set(names), key=lambda name: ("_" not in name, len(name), name))
    return frozenset(name for name in ranked if preferred.setdefault(spelling(name), name) != name)

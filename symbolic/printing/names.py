"""How an identifier is set: sigma_12 is a Greek letter with a subscript, rho_bar has a bar."""

import re
from dataclasses import dataclass
from functools import lru_cache

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_SMALL += " phi chi psi omega varpi"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_SMALL} {_CAPITAL}".split(), "αβγδεζηθικλμνξπρστυφχψωϖΓΔΘΛΞΠΣΦΨΩ", strict=True))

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
def spelling(name: str) -> Spelling:
    head, *suffixes = name.split("_")
    match = _HEAD.fullmatch(head)
    if match is None or "" in suffixes:
        return Spelling(name)
    accent = next((s for s in suffixes if s in ACCENTS), "")
    raised = next((s for s in suffixes if s in RAISED), "")
    for mark in filter(None, (accent, raised)):
        suffixes.remove(mark)
    letter, digits = GREEK.get(match[1], match[1]), match[2]
    if len(letter) > 1:  # the digits of a word such as norm2 are part of it
        letter, digits = head, ""
    subscripts = tuple(GREEK.get(s, s) for s in (digits, *suffixes) if s)
    return Spelling(letter, subscripts, accent, RAISED.get(raised, ""))

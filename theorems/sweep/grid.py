"""The axes of a sweep."""

import re
from dataclasses import dataclass
from fractions import Fraction

from symbolic.errors import ItocheckError

MAX_POINTS = 1000

_NUMBER = re.compile(r"[-+]?(\d{1,30}/0*[1-9]\d{0,29}|(\d{1,30}(\.\d{0,30})?|\.\d{1,30})([eE][-+]?\d{1,2})?)")
_FORMS = "write NAME=LOW:HIGH:POINTS, NAME=LOW:HIGH:POINTS:log or NAME=A,B,C"


@dataclass(frozen=True)
class Axis:
    parameter: str
    values: tuple[Fraction, ...]  # exact and increasing
    logarithmic: bool
    text: str  # as `parse_axis` reads it


def parse_axis(text: str) -> Axis:
    text = "".join(text.split())
    name, _, extent = text.partition("=")
    fields = extent.split(":")
    logarithmic = fields[3:] == ["log"]
    if not name or not extent or (len(fields) not in (1, 3) and not logarithmic):
        raise _error(text, _FORMS)
    if len(fields) == 1:
        values = [_number(text, field) for field in extent.split(",")]
    else:
        low, high = _number(text, fields[0]), _number(text, fields[1])
        values = _spaced(text, low, high, _number(text, fields[2]), logarithmic)
    distinct = tuple(sorted(set(values)))
    if not 2 <= len(distinct) <= MAX_POINTS:
        raise _error(text, f"it needs from 2 to {MAX_POINTS} different values")
    return Axis(name, distinct, logarithmic, text)


def _spaced(text: str, low: Fraction, high: Fraction, points: Fraction, logarithmic: bool) -> list[Fraction]:
    if points.denominator != 1 or not 2 <= points <= MAX_POINTS:
        raise _error(text, f"POINTS must be a whole number from 2 to {MAX_POINTS}")
    if low >= high:
        raise _error(text, "LOW must be below HIGH")
    shares = [Fraction(k, int(points) - 1) for k in range(int(points))]
    if not logarithmic:
        return [low + share * (high - low) for share in shares]
    if low <= 0:
        raise _error(text, "a logarithmic axis needs LOW > 0")
    # Six digits keep the values rational, and the same on every machine.
    inner = [Fraction(f"{float(low) * float(high / low) ** float(share):.6g}") for share in shares[1:-1]]
    return [low, *inner, high]


def _number(text: str, field: str) -> Fraction:
    if not _NUMBER.fullmatch(field):
        raise _error(text, f"{field!r} is not a number such as 2, 0.25 or 1/3; {_FORMS}")
    return Fraction(field)


def _error(text: str, cause: str) -> ItocheckError:
    return ItocheckError(f"cannot vary {text!r}: {cause}")

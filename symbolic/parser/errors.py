"""Errors in the text of a formula."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from symbolic.errors import ItocheckError


@dataclass(frozen=True)
class Source:
    """A formula as typed. `key` tells its owner where it came from."""

    text: str
    key: Hashable = None


class FormulaError(ItocheckError):
    """A fault at text[start:end] of a source, which is filled in on the way up."""

    def __init__(self, message: str, span: tuple[int, int] | None = None, remedy: str = "") -> None:
        super().__init__(message)
        self.message, self.span, self.remedy = message, span, remedy
        self.source: Source | None = None
        self.others: list[FormulaError] = []  # further faults in the same text

    def __str__(self) -> str:
        return f"{self.message}. {self.remedy}" if self.remedy else self.message


def ambiguous(text: str, readings: Iterable[str], span: tuple[int, int]) -> FormulaError:
    listed = " or ".join(f"`{reading}`" for reading in readings)
    return FormulaError(f"`{text}` is ambiguous: it may be {listed}", span, "Write the one that you mean.")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known spelling, or nothing."""
    by_case = {name.lower(): name for name in sorted(known)}
    close = get_close_matches(word.lower(), by_case, n=1, cutoff=0.6)
    return f"Did you mean `{by_case[close[0]]}`? " if close else ""

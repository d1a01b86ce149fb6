"""The parts of a document. A plain string is always text, never markup."""

import re
from dataclasses import dataclass
from typing import TypeAlias

from itocheck.wording import inert
from symbolic.printing.boxes import Box
from theorems.results import Verdict


@dataclass(frozen=True)
class Math:
    box: Box


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Reference:
    """The id of a claim, which is a link where the format has links."""

    claim: str


Inline: TypeAlias = str | Math | Strong | Reference
Line: TypeAlias = tuple[Inline, ...]


@dataclass(frozen=True)
class Paragraph:
    parts: Line


@dataclass(frozen=True)
class Display:
    """A formula on lines of its own."""

    box: Box
    label: str = ""  # such as "drift"
    punctuation: str = ""


@dataclass(frozen=True)
class Step:
    """One numbered step of a proof."""

    number: int
    blocks: tuple["Block", ...]


@dataclass(frozen=True)
class Part:
    """A titled run of blocks."""

    title: Line
    blocks: tuple["Block", ...]


Block: TypeAlias = Paragraph | Display | Step | Part


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    claim: str = ""
    verdict: Verdict | None = None

    @property
    def heading(self) -> str:
        return ": ".join(filter(None, (self.claim, self.title)))


def printable(text: str) -> str:
    """The text on one line, with every control character spelled out."""
    return inert(re.sub(r"[ \t\r\n\u2028\u2029]+", " ", text))

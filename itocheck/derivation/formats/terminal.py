"""Text that fits a terminal."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from itocheck.derivation.blocks import (
    Block,
    Display,
    Inline,
    Line,
    Math,
    Paragraph,
    Part,
    Reference,
    Section,
    Step,
    Strong,
    printable,
)
from itocheck.wording import inert
from symbolic.printing.boxes import Box
from symbolic.printing.breaking import columns, wrap_formula
from symbolic.printing.names import GREEK
from symbolic.printing.text import ascii_text
from symbolic.printing.unicode import RELATIONS, unicode_text

MIN_WIDTH = 30
_LABEL_COLUMN = 12
_TIE = "\0"  # a space inside a formula, where a paragraph must not break
_ASCII = (
    {letter: name for name, letter in GREEK.items()}
    | {sign: spelled for spelled, sign in RELATIONS.items()}
    | {
        "·": "*",
        "−": "-",
        "–": "-",
        "—": "--",
        "‘": "'",
        "’": "'",
        "“": '"',
        "”": '"',
        "∞": "infinity",
        "²": "^2",
    }
)


def render(title: str, source: str, sections: Sequence[Section], width: int, ascii_only: bool) -> str:
    writer, width = _Writer(ascii_only), max(width, MIN_WIDTH)
    lines = [*writer.heading(title, width, "=" if ascii_only else "═"), *writer.paragraph((source,), width)]
    for section in sections:
        heading = section.heading + (f" [{section.verdict}]" if section.verdict else "")
        lines += ["", *writer.heading(heading, width, "-" if ascii_only else "─")]
        lines += writer.blocks(section.blocks, width)
    return "\n".join(line.rstrip() for line in lines) + "\n"


@dataclass(frozen=True)
class _Writer:
    ascii_only: bool

    def heading(self, text: str, width: int, rule: str) -> list[str]:
        lines = self.paragraph((text,), width)
        return [*lines, rule * max(map(columns, lines), default=0)]

    def blocks(self, blocks: Sequence[Block], width: int) -> Iterator[str]:
        for position, block in enumerate(blocks):
            if position and Part in (type(block), type(blocks[position - 1])):
                yield ""
            yield from self._block(block, width)

    def _block(self, block: Block, width: int) -> Iterator[str]:
        match block:
            case Paragraph(parts):
                yield from self.paragraph(parts, width)
            case Display():
                yield from self._display(block, width)
            case Step(number, blocks):
                label = f"({number}) "
                for position, line in enumerate(self.blocks(blocks, width - len(label))):
                    yield (" " * len(label) if position else label) + line
            case Part(title, blocks):
                yield from self.paragraph(title, width)
                yield from ("  " + line for line in self.blocks(blocks, width - 2))

    def _display(self, display: Display, width: int) -> Iterator[str]:
        lead, label = "    " if width > 50 else "  ", self._text(display.label)
        if label and width > 60 and len(label) < _LABEL_COLUMN:
            lead += label.ljust(_LABEL_COLUMN)
        elif label:
            yield from (lead + line for line in self.paragraph((label + ":",), width - len(lead)))
            lead += "  "
        room = width - len(lead)
        first, *rest = wrap_formula(self._formula(display.box) + display.punctuation, room, room - 2)
        yield lead + first
        yield from (" " * (len(lead) + 2) + line for line in rest)

    def paragraph(self, parts: Line, width: int) -> list[str]:
        lines: list[str] = []
        for word in "".join(self._inline(part, width) for part in parts).split(" "):
            word = word.replace(_TIE, " ")
            if lines and columns(lines[-1]) + 1 + columns(word) <= width:
                lines[-1] += f" {word}" if word else ""
            else:
                lines += _cut(word, width)
        return lines

    def _inline(self, part: Inline, width: int) -> str:
        match part:
            case Math(box):
                chunks = wrap_formula(self._formula(box), width - 4, width - 4)
                return " ".join(chunk.replace(" ", _TIE) for chunk in chunks)
            case Strong(text) | Reference(text):
                return self._text(text)
        return self._text(part)

    def _formula(self, box: Box) -> str:
        return self._encodable(inert(ascii_text(box) if self.ascii_only else unicode_text(box)))

    def _text(self, text: str) -> str:
        return self._encodable(printable(text))

    def _encodable(self, text: str) -> str:
        if not self.ascii_only or text.isascii():
            return text
        spelled = unicodedata.normalize("NFKD", "".join(_ASCII.get(c, c) for c in text))
        return "".join(c for c in spelled if not unicodedata.combining(c)).encode("ascii", "replace").decode()


def _cut(word: str, width: int) -> list[str]:
    lines = [word] if word and columns(word) <= width else []
    for character in "" if lines else word:
        if lines and columns(lines[-1] + character) <= width:
            lines[-1] += character
        else:
            lines.append(character)
    return lines

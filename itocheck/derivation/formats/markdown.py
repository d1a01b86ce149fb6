"""Markdown with $ mathematics, as GitHub, Jupyter and Pandoc read it."""

import re
from collections.abc import Iterator, Sequence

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
from symbolic.printing.latex import inline_latex, latex_lines

_EMS = 38.0
_MARKUP = re.compile(r"[\\`*_\[\]<>#|$&~@]|:(?=//)|(?<=www)\.")
_BLOCK_START = re.compile(r"^(\d*)([-+=.)])")


def render(title: str, source: str, sections: Sequence[Section]) -> str:
    chunks = [f"# {escaped(title)}", paragraph((source,))]
    for section in sections:
        chunks.append(f"## {escaped(section.heading)}" + (f" ({section.verdict})" if section.verdict else ""))
        chunks += blocks(section.blocks)
    return "\n\n".join(filter(None, chunks)) + "\n"


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def paragraph(parts: Line) -> str:
    return _BLOCK_START.sub(r"\1\\\2", "".join(map(_inline, parts)).strip())


def blocks(items: Sequence[Block]) -> Iterator[str]:
    for block in items:
        match block:
            case Paragraph(parts):
                yield paragraph(parts)
            case Display(box, label, punctuation):
                lines = latex_lines(box, _EMS)
                body = (
                    "\\begin{aligned}\n&" + " \\\\\n&\\quad ".join(lines) + punctuation + "\n\\end{aligned}"
                )
                yield from [f"*{escaped(label)}:*"] if label else []
                yield f"$$\n{body if len(lines) > 1 else lines[0] + punctuation}\n$$"
            case Step(number, inner):
                first, *rest = blocks(inner)
                yield f"**({number})**" + ("\n\n" if first.startswith("$$") else " ") + first
                yield from rest
            case Part(title, inner):
                yield f"### {paragraph(title)}"
                yield from blocks(inner)


def _inline(part: Inline) -> str:
    match part:
        case Math(box):
            return f"${inline_latex(box)}$"
        case Strong(text):
            return f"**{escaped(text)}**"
        case Reference(text):
            return escaped(text)
    return escaped(part)

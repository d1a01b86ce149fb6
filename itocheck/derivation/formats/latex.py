"""A whole LaTeX document for pdflatex. It needs only amsmath, amssymb and geometry."""

import re
import unicodedata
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
from symbolic.printing.latex import SYMBOLS, inline_latex, latex_lines

_EMS = 42.0  # the text is 46 ems wide, and displays are indented
_STEP_EMS = 3.0
_LABEL_EMS = 6.0

_PREAMBLE = r"""\documentclass[10pt,a4paper,fleqn]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb}
\usepackage[margin=23mm]{geometry}
\allowdisplaybreaks
\setlength{\mathindent}{1.5em}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex plus 0.2ex}
\newenvironment{step}[1]{\begin{list}{(#1)}{\setlength{\leftmargin}{3em}\setlength{\labelwidth}{2.5em}%
  \setlength{\topsep}{0pt}\setlength{\partopsep}{0pt}}\item}{\end{list}}
\newcommand{\term}[1]{\makebox[6em][l]{\textit{#1}}}
\begin{document}
\raggedright
\setlength{\abovedisplayskip}{1ex}
\setlength{\belowdisplayskip}{1ex}"""

_SPECIAL = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "đ": r"\dj{}",
    "Đ": r"\DJ{}",
    "æ": r"\ae{}",
    "²": "$^2$",
    "·": r"$\cdot$",
    "×": r"$\times$",
    "±": r"$\pm$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_LONGEST_WORD = 24


def render(title: str, source: str, sections: Sequence[Section]) -> str:
    chunks = [_PREAMBLE, rf"{{\LARGE\bfseries {escaped(title)}\par}}\medskip", escaped(source)]
    for section in sections:
        verdict = rf" \textmd{{\textsc{{({section.verdict})}}}}" if section.verdict else ""
        chunks += [rf"\subsection*{{{escaped(section.heading)}{verdict}}}", _blocks(section.blocks, _EMS)]
    return "\n\n".join([*filter(None, chunks), r"\end{document}"]) + "\n"


def escaped(text: str) -> str:
    """ASCII that prints as the text. A character that pdflatex may lack prints as its code point."""
    words = []
    for word in unicodedata.normalize("NFC", printable(text)).split(" "):
        joint = r"\allowbreak{}" if len(word) > _LONGEST_WORD else ""
        chunks = re.findall(r"[^-+*/=,]{1,16}[-+*/=,]?|.", word)
        spelled = joint.join("".join(map(_character, chunk)) for chunk in chunks)
        words.append(spelled if "–" in word or "—" in word else spelled.replace("--", "-{}-"))
    return " ".join(words)


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isascii():
        return character
    if character in SYMBOLS:
        return f"${SYMBOLS[character].strip()}$"
    parts = unicodedata.normalize("NFD", character)
    letter, marks = parts[0], parts[1:]
    if not (letter.isascii() and letter.isalpha()):
        return rf"\allowbreak{{}}{{[}}U+{ord(character):04X}]"
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}" if mark in _ACCENTS else letter
    return letter


def _blocks(blocks: Sequence[Block], ems: float) -> str:
    """Neighbouring displays share one environment, which joins the paragraph before it."""
    text, rows = "", list[str]()
    for block in (*blocks, None):
        if isinstance(block, Display):
            rows += _rows(block, ems)
            continue
        if rows:
            text += "\n\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"
            rows = []
        match block:
            case Paragraph(parts):
                text += "\n\n" + _line(parts)
            case Step(number, inner):
                text += f"\n\n\\begin{{step}}{{{number}}}\n{_blocks(inner, ems - _STEP_EMS)}\n\\end{{step}}"
            case Part(title, inner):
                text += f"\n\n\\subsubsection*{{{_line(title)}}}\n{_blocks(inner, ems)}"
    return text.strip()


def _rows(display: Display, ems: float) -> Iterator[str]:
    lines = latex_lines(display.box, ems - (_LABEL_EMS if display.label else 0))
    lines[-1] += display.punctuation
    for position, line in enumerate(lines):
        label = rf"\term{{{'' if position else escaped(display.label)}}} " if display.label else ""
        yield "&" + label + (r"\quad{} " if position else "") + line


def _line(parts: Line) -> str:
    return "".join(map(_inline, parts)).strip()


def _inline(part: Inline) -> str:
    match part:
        case Math(box):
            return rf"\({inline_latex(box, breakable=True)}\)"
        case Strong(text):
            return rf"\textbf{{{escaped(text)}}}"
        case Reference(text):
            return rf"\textsf{{{escaped(text)}}}"
    return escaped(part)

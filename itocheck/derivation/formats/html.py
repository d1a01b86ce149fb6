"""HTML with MathML, for the report and for Jupyter."""

import re
from collections.abc import Collection, Sequence
from html import escape
from itertools import pairwise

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
from symbolic.printing.mathml import mathml
from theorems.results import Verdict

# Everything is under .itocheck, so that a notebook's own styles are left alone.
STYLE = """
.itocheck { overflow-wrap: anywhere; }
.itocheck math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.08em; }
.itocheck .run { display: inline-block; max-width: 100%; }
.itocheck .display { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .8em;
  margin: .4em 0 .4em 1em; }
.itocheck .display > .label { flex: 0 0 5.2em; font-style: italic; opacity: .75; }
.itocheck .formula { flex: 1 1 15em; min-width: 0; overflow-x: auto; overflow-y: hidden; padding: .1em 0; }
.itocheck .formula math { padding: .2em 0; }
.itocheck .step { display: grid; grid-template-columns: 2.2em minmax(0, 1fr); align-items: baseline; }
.itocheck .step p { margin: .25em 0; }
.itocheck summary { cursor: pointer; font-weight: 600; margin: .6em 0 .3em; }
.itocheck .verdict { border-radius: .3em; color: #fff; font: 600 .8rem/1.2 system-ui, sans-serif;
  padding: .15em .45em; white-space: nowrap; print-color-adjust: exact; }
.itocheck .verdict.proved { background: #1a7337; }
.itocheck .verdict.refuted { background: #b3261e; }
.itocheck .verdict.supported { background: #0b6a8a; }
.itocheck .verdict.contradicted { background: #8e2f9e; }
.itocheck .verdict.unknown { background: #6b6157; }
@media (max-width: 600px) { .itocheck .display { margin-left: 0; } }
"""


def text(value: str) -> str:
    return escape(printable(value))


def anchor(name: str) -> str:
    """A name for a link or a file that is safe anywhere, and differs for different names."""
    return re.sub(r"[^A-Za-z0-9.-]|^\.", lambda found: f"_{ord(found[0]):x}_", name)


def badge(verdict: Verdict) -> str:
    return f'<span class="verdict {verdict}">{verdict}</span>'


def standalone(body: str) -> str:
    """The markup with its styles, for a notebook's cell. Jupyter would read $ in the text as TeX."""
    return f'<style>{STYLE}</style><div class="itocheck tex2jax_ignore mathjax_ignore">{body}</div>'.replace(
        "$", "<span>$</span>"
    )


def fragment(title: str, sections: Sequence[Section]) -> str:
    body = [f"<h3>{text(title)}</h3>"] if title else []
    for section in sections:
        verdict = f" {badge(section.verdict)}" if section.verdict else ""
        body += [f"<h4>{text(section.heading)}{verdict}</h4>", blocks(section.blocks)]
    return standalone("".join(body))


def blocks(items: Sequence[Block], linked: Collection[str] = ()) -> str:
    """`linked` holds the claims that have an anchor on this page."""
    return "\n".join(_block(block, linked) for block in items)


def line(parts: Line, linked: Collection[str] = ()) -> str:
    """Punctuation goes inside the formula before it, or it could start a line."""
    markup: list[str] = []
    for before, part in pairwise(("", *parts)):
        if isinstance(before, Math) and isinstance(part, str) and part.startswith((".", ",", ";", ":", ")")):
            markup[-1], part = _punctuated(markup[-1], part[0]), part[1:]
        markup.append(_inline(part, linked))
    return "".join(markup)


def _punctuated(formula: str, mark: str) -> str:
    return f"<mtext>{mark}</mtext></math>".join(formula.rsplit("</math>", 1)) if mark else formula


def _block(block: Block, linked: Collection[str]) -> str:
    match block:
        case Paragraph(parts):
            return f"<p>{line(parts, linked)}</p>"
        case Display(box, label, punctuation):
            lead = f'<span class="label">{text(label)}</span>' if label else ""
            formula = _punctuated(mathml(box, display=True), punctuation)
            return f'<div class="display">{lead}<div class="formula">{formula}</div></div>'
        case Step(number, inner):
            return f'<div class="step"><span>({number})</span><div>{blocks(inner, linked)}</div></div>'
        case Part(title, inner):
            return f"<details open><summary>{line(title)}</summary>{blocks(inner, linked)}</details>"


def _inline(part: Inline, linked: Collection[str]) -> str:
    match part:
        case Math(box):
            return mathml(box)
        case Strong(words):
            return f"<strong>{text(words)}</strong>"
        case Reference(claim):
            return f'<a href="#claim-{anchor(claim)}">{text(claim)}</a>' if claim in linked else text(claim)
    return text(part)

"""Typeset HTML for Jupyter."""

from collections.abc import Sequence

from itocheck.derivation.blocks import Paragraph, Section
from itocheck.derivation.claim import Narrator, shown_case, statement_blocks
from itocheck.derivation.formats import html
from itocheck.derivation.functions import notation_of
from itocheck.derivation.model import confusable, model_blocks, typical
from itocheck.derivation.voice import Voice, glossary
from itocheck.wording import evidence
from symbolic.model import Model
from symbolic.printing.boxes import Name, with_literal
from symbolic.printing.layout import Notation
from theorems.paper import Paper
from theorems.results import Result, Verdict


def model_html(subject: Paper | Model) -> str:
    if isinstance(subject, Model):
        return html.standalone(html.blocks(model_blocks(subject)))
    model, definitions = typical(subject.models), Narrator(subject, {}).definitions
    names = glossary("Notation:", [Name(name) for name in definitions], Notation(definitions, model.states))
    blocks = [*model_blocks(model, subject.models), *names]
    return html.fragment(
        subject.title or subject.id, [Section("The model", with_literal(tuple(blocks), confusable(subject)))]
    )


def result_html(paper: Paper, result: Result) -> str:
    return results_html(paper, [result])


def results_html(paper: Paper, results: Sequence[Result]) -> str:
    """Each claim with its verdict and the reason, without the working."""
    return html.fragment("", [_summary(paper, result) for result in results])


def _summary(paper: Paper, result: Result) -> Section:
    claim = paper.claim(result.claim)
    case, finding = shown_case(claim, result)
    blocks = statement_blocks(claim, case)
    if finding is None or result.verdict is Verdict.CONTRADICTED:
        blocks.append(Paragraph((result.reason,)))
    else:
        blocks += Voice(notation_of(case)).prose(*finding.reason)
    blocks += [Paragraph((f"{label.capitalize()}: {text}",)) for label, text in evidence(result)]
    simulation = result.simulation
    if simulation and simulation.reason in result.reason and result.verdict is not Verdict.CONTRADICTED:
        blocks.append(Paragraph((simulation.reason,)))
    return Section(claim.title, with_literal(tuple(blocks), confusable(paper)), claim.id, result.verdict)

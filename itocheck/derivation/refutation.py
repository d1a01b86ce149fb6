"""Why a claim is false: the printed form, the true form, their difference, and the witness."""

import sympy as sp

from itocheck.derivation.blocks import Block, Display, Line, Math, Paragraph, Part
from itocheck.derivation.collecting import Tidier
from itocheck.derivation.voice import Voice, assignments, flowing, law_in_words
from symbolic.conditions import Compare
from symbolic.evidence import Witness
from symbolic.operators import Operator
from symbolic.printing.boxes import Box, Chain, Word, equation
from symbolic.printing.folding import size
from symbolic.printing.layout import Notation
from symbolic.prover.witness import holds_at
from theorems.results import Finding
from theorems.setting import Setting


def refutation(setting: Setting, finding: Finding, voice: Voice, tidier: Tidier) -> Part:
    blocks: list[Block] = []
    witness = finding.witness
    index = _false_statement(setting, witness)
    if index is not None and finding.proof is None:
        blocks += _forms(setting, index, finding, voice, tidier)
    if finding.difference is None and (
        index is None or finding.proof or witness is None or witness.left is None
    ):
        blocks += voice.prose(*finding.reason)
    if witness is not None:
        blocks += _witness(witness, voice.notation)
    return Part(("Refutation",), tuple(blocks))


def _false_statement(setting: Setting, witness: Witness | None) -> int | None:
    """The comparison that the witness breaks, among those that the claim makes."""
    if witness is None or witness.curve is not None or witness.left is None:
        return None
    for index, statement in enumerate(setting.statements):
        if isinstance(statement, Compare) and (
            len(setting.statements) == 1 or holds_at(setting.context, statement, witness) is False
        ):
            return index
    return None


def _forms(setting: Setting, index: int, finding: Finding, voice: Voice, tidier: Tidier) -> list[Block]:
    case = setting.case
    worked, typed = setting.statements[index], case.statements[index]
    written = case.written[index] if len(case.written) == len(case.statements) else typed
    assert isinstance(worked, Compare) and isinstance(typed, Compare) and isinstance(written, Compare)
    as_written = Notation(states=case.model.states).layout
    blocks: list[Block] = [Display(as_written(written), "printed")]
    # The side to work out is the one with L[] or the like, or else the one that is only a name.
    turned = typed.right != worked.right and typed.left == worked.left
    label, value = (written.right, worked.right) if turned else (written.left, worked.left)
    true_form = voice.notation.layout(tidier.collected(value))
    if true_form == as_written(label):
        true_form = Notation(states=case.model.states).layout(value)
    if true_form != as_written(label) and (label.has(Operator) or size(label) < size(value)):
        blocks.append(Display(equation(as_written(label), true_form), "true"))
    if finding.difference is not None:
        difference = voice.notation.layout(tidier.term(finding.difference))
        blocks += [Paragraph(("The left side minus the printed right side is not zero:",))]
        blocks += [Display(difference, "difference")]
    return blocks


def _witness(witness: Witness, notation: Notation) -> list[Block]:
    exact = Notation(states=notation.states)
    line: Line = assignments(witness.values, exact)
    for measure, law in witness.laws.items():
        line += ("; " if line else "", *law_in_words(measure, law, exact))
    if witness.curve is not None:
        line += (", as ", Math(exact.layout(witness.curve)), " tends to infinity")
    blocks = flowing(("Witness, which meets every condition: ", *line, ".")) if line else []
    for label, value in (("left side", witness.left), ("right side", witness.right)):
        if value is not None:
            blocks.append(Display(_with_decimal(value, exact), label))
    return blocks


def _with_decimal(value: sp.Expr, notation: Notation) -> Box:
    box = notation.layout(value)
    if not value.is_number or not value.is_finite or value.is_Integer or value.is_Float:
        return box
    decimal = notation.layout(value.evalf(15))
    return box if isinstance(decimal, Word) else Chain((box, decimal), ("~",))

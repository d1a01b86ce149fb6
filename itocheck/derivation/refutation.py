"""Why a claim is false: the printed form, the true form, their difference, and the witness."""

from collections.abc import Sequence

import sympy as sp

from itocheck.derivation.blocks import Block, Display, Line, Math, Part
from itocheck.derivation.functions import Functions
from itocheck.derivation.polish import as_written
from itocheck.derivation.voice import assignments, flowing, law_in_words, spelled_out
from symbolic.conditions import Compare
from symbolic.evidence import Witness
from symbolic.model import Example
from symbolic.operators import Generator, Noise
from symbolic.printing.boxes import Box, Chain, Sum, Word, equation
from symbolic.printing.layout import Notation
from symbolic.prover.witness import holds_at
from symbolic.symbols import Start
from theorems.results import Finding
from theorems.setting import Setting

_DIGITS = 6
_LONGEST_DIFFERENCE = 180  # characters, for an inequality


def counterexample(finding: Finding) -> Example | None:
    """The values at which the rules proved something that a theorem rules out."""
    witness = finding.witness
    if witness is None or finding.proof is None or not finding.proof.rules or witness.curve is not None:
        return None
    values = {name: value for name, value in witness.values.items() if not isinstance(name, Start)}
    return Example("witness", values, laws=witness.laws)


def refutation(setting: Setting, finding: Finding, functions: Functions, proof: Sequence[Block]) -> Part:
    voice = functions.voice
    blocks: list[Block] = []
    witness = finding.witness
    index = _false_statement(setting, witness)
    if index is not None and finding.proof is None:
        blocks += _forms(setting, index, finding, functions)
    if finding.difference is None and (
        index is None or finding.proof or witness is None or witness.left is None
    ):
        blocks += voice.prose(*finding.reason)
    blocks += proof
    if witness is not None:
        blocks += _witness(witness)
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


def _forms(setting: Setting, index: int, finding: Finding, functions: Functions) -> list[Block]:
    case, tidier = setting.case, functions.tidier
    worked, typed = setting.statements[index], case.statements[index]
    written = as_written(case)[index]
    assert isinstance(worked, Compare) and isinstance(typed, Compare) and isinstance(written, Compare)
    verbatim = Notation(states=case.model.states).layout
    blocks: list[Block] = [Display(verbatim(written), "printed")]
    # The side to work out is the one with L[] or the like, or else the one that is only a name.
    turned = typed.right != worked.right and typed.left == worked.left
    label, value = (written.right, worked.right) if turned else (written.left, worked.left)
    if label.has(Generator, Noise) or (case.example and label != value):
        drifts = (c.drift for c in functions.computations if c.terms.total == value)
        true_form = tidier.notation.layout(tidier.collected(value, *drifts))
        blocks.append(Display(equation(verbatim(label), true_form), "true"))
    elif label.is_Symbol and label != value:
        blocks.append(Display(equation(verbatim(label), spelled_out(value, tidier.notation)), "true"))
    whole = worked.left - worked.right
    if 0 not in (worked.left, worked.right) and whole.free_symbols and not whole.has(sp.oo, -sp.oo):
        found = [] if finding.difference is None else [tidier.term(finding.difference)]
        difference = min([*found, tidier.collected(whole)], key=tidier.length)
        if found or tidier.length(difference) <= _LONGEST_DIFFERENCE:
            sides = Sum(((False, Word("left")), (True, Word("right"))))
            blocks.append(Display(equation(sides, tidier.notation.layout(difference)), "difference"))
    return blocks


def witness_line(witness: Witness) -> Line:
    notation = Notation()
    line: Line = assignments(witness.values, notation)
    for measure, law in witness.laws.items():
        line += ("; " if line else "", *law_in_words(measure, law, notation))
    if witness.curve is not None:
        line += (", as ", Math(notation.layout(witness.curve)), " tends to infinity")
    return line


def _witness(witness: Witness) -> list[Block]:
    line = witness_line(witness)
    blocks = flowing(("Witness, which meets every condition: ", *line, ".")) if line else []
    for label, value in (("left side", witness.left), ("right side", witness.right)):
        if value is not None:
            blocks.append(Display(_with_decimal(value, Notation()), label))
    return blocks


def _with_decimal(value: sp.Expr, notation: Notation) -> Box:
    value = value.doit() if value.is_number else value
    box = notation.layout(value)
    if not value.is_number or not value.is_finite or value.is_Integer or value.is_Float:
        return box
    rounded = value.evalf(_DIGITS)
    is_exact = value.is_Rational and sp.Rational(str(rounded)) == value
    return Chain((box, notation.layout(rounded)), ("=" if is_exact else "~",))

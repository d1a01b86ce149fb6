"""Whole derivations: of a paper's claims, or of the generator applied to one function."""

from collections.abc import Mapping, Sequence

import sympy as sp

from itocheck.derivation.blocks import Block, Paragraph, Section, Strong
from itocheck.derivation.claim import Narrator
from itocheck.derivation.document import Document
from itocheck.derivation.functions import Functions, notation_of
from itocheck.derivation.model import confusable, example_line, legend, model_blocks, typical
from itocheck.derivation.voice import flowing, glossary, typographic
from symbolic.generator import apply_operators, generator
from symbolic.model import Model
from symbolic.operators import Generator
from symbolic.printing.boxes import with_literal
from symbolic.printing.layout import Notation
from symbolic.prover.definedness import Undefined, prove_defined, prove_smooth
from theorems.loader import parse_formula
from theorems.paper import Case, Hint, Paper
from theorems.results import Result
from theorems.rules.catalogue import RULES
from theorems.setting import setting_of


def derive_paper(paper: Paper, results: Sequence[Result]) -> Document:
    """The model, one section for each result, and the rules that the proofs trust."""
    narrator = Narrator(paper, {result.claim: result for result in results})
    sections = [narrator.section(result) for result in results]
    cases = [case for result in results for case in paper.claim(result.claim).cases]
    examples = dict.fromkeys(case.example for case in cases if case.example)
    values = [b for e in examples for b in flowing((f"The example {e.name} has ", *example_line(e), "."))]
    opening = model_section(paper, narrator.definitions, sections, values)
    return Document(paper.title or paper.id, paper.source, (opening, *sections, *_rules_section(results)))


def derive_function(paper: Paper, formula: str | sp.Expr) -> Document:
    """Ito's formula for a function of the user's choice, with a caution where it may not apply."""
    model = typical(paper.models)
    definitions = paper.definitions[paper.models.index(model)] if paper.definitions else {}
    hint = parse_formula(paper, formula, model) if isinstance(formula, str) else Hint(formula)
    function = apply_operators(model, hint.function)
    generator(model, function)  # raises if there is no derivative
    case = Case(model, (), requirements=hint.requirements, definitions=definitions)
    setting = setting_of(case)
    functions = Functions(setting, notation_of(case), [Generator(function)])
    blocks: list[Block] = [
        block for computation in functions.computations for block in computation.part().blocks
    ]
    for check in (
        prove_defined(setting.context, setting.requirements),
        prove_smooth(setting.context, function),
    ):
        if isinstance(check, Undefined):
            caution = " This is a formal computation, as Itô's formula may not apply: "
            blocks += flowing((Strong("Caution."), caution, *functions.voice.line(check.reason), "."))
            break
    section = Section("Itô's formula", with_literal(tuple(blocks), confusable(paper)))
    return Document(
        paper.title or paper.id, paper.source, (model_section(paper, definitions, section), section)
    )


def model_section(
    paper: Paper, definitions: Mapping[str, sp.Expr], shown: object, examples: Sequence[Block] = ()
) -> Section:
    """It defines only the names that occur in `shown`."""
    model: Model = typical(paper.models)
    names = glossary("Notation:", shown, Notation(definitions, model.states))
    blocks = [*model_blocks(model, paper.models), legend(model), *examples]
    return Section("The model", with_literal((*blocks, *names), confusable(paper)))


def _rules_section(results: Sequence[Result]) -> list[Section]:
    used = {name for result in results for name in result.rules}
    rules = [
        Paragraph((Strong(f"{r.title}."), " ", typographic(r.statement)))
        for r in RULES.values()
        if r.name in used
    ]
    return [Section("The rules that these proofs trust", tuple(rules))] if rules else []

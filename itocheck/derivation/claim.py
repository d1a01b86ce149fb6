"""The derivation of one claim, from the result that was checked."""

import itertools
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from itocheck.derivation.blocks import Block, Display, Line, Paragraph, Part, Reference, Section, Strong
from itocheck.derivation.functions import Functions, notation_of
from itocheck.derivation.model import confusable, typical
from itocheck.derivation.refutation import counterexample, refutation
from itocheck.derivation.steps import Outline, formulas_of, proof_blocks
from itocheck.derivation.voice import Voice, capitalised, flowing, glossary, is_formula, joined
from itocheck.wording import assignments, complaint
from symbolic.conditions import Hypothesis
from symbolic.printing.boxes import with_literal
from symbolic.printing.layout import Notation
from theorems.paper import Case, Claim, Paper
from theorems.results import Finding, Result, Verdict
from theorems.setting import setting_of


@dataclass(eq=False)
class Narrator:
    """Writes the claims of one paper in order, and refers back to what it has already shown."""

    paper: Paper
    results: Mapping[str, Result]
    _arguments: dict[Hashable, tuple[str, int]] = field(default_factory=dict)
    _computed: dict[Hashable, str] = field(default_factory=dict)

    @property
    def definitions(self) -> Mapping[str, sp.Expr]:
        """Those that the section on the model gives."""
        paper = self.paper
        return paper.definitions[paper.models.index(typical(paper.models))] if paper.definitions else {}

    @cached_property
    def _confusable(self) -> frozenset[str]:
        return confusable(self.paper)

    def section(self, result: Result) -> Section:
        claim = self.paper.claim(result.claim)
        case, finding = shown_case(claim, result)
        voice = Voice(notation_of(case))
        opening = statement_blocks(claim, case)
        work = self._work(claim, case, finding, voice.notation) if finding else []
        closing = list(self._verdict(claim, result, finding, voice))
        shared = [name for name, value in self.definitions.items() if case.definitions.get(name) == value]
        names = glossary(
            "Here", (opening, work, closing), Notation(case.definitions, case.model.states), shared
        )
        blocks = [*opening, *names]
        blocks += [Paragraph((Strong("Note."), " ", claim.note))] if claim.note else []
        blocks += [*work, *closing]
        return Section(claim.title, with_literal(tuple(blocks), self._confusable), claim.id, result.verdict)

    def _work(self, claim: Claim, case: Case, finding: Finding, notation: Notation) -> list[Block]:
        example = counterexample(finding)
        setting = setting_of(replace(case, example=example) if example else case)
        outline = Outline(setting.context, self._arguments, claim.id)
        if finding.proof:
            outline.add(finding.proof)
        stated = [formula for statement in case.statements for formula in formulas_of(statement)]
        functions = Functions(setting, notation, stated, list(outline.formulas()))
        parts: list[Block] = []
        for computation in functions.computations:
            first = self._computed.setdefault((computation.model, computation.function), claim.id)
            parts.append(computation.part() if first == claim.id else computation.reminder(first))
        proof = proof_blocks(outline, functions.voice, setting.statements)
        if finding.verdict is not Verdict.REFUTED:
            return [*parts, Part(("Proof",), tuple(proof))] if proof else parts
        if example:
            opening = refutation(setting, finding, functions, ())
            return [opening, *parts, Part(("Proof, at the witness",), tuple(proof))]
        return [*parts, refutation(setting, finding, functions, proof)]

    def _verdict(
        self, claim: Claim, result: Result, finding: Finding | None, voice: Voice
    ) -> Iterator[Block]:
        sizes = result.sizes_covered
        line: Line = (Strong(result.verdict.capitalize() + (f" for {sizes}." if sizes else ".")),)
        if finding is None:
            line += (" ", result.reason)
        elif result.verdict is not Verdict.REFUTED and result.verdict is not Verdict.CONTRADICTED:
            line += (" ", *voice.line(finding.reason))
        if finding and finding.open_goal and result.verdict is not Verdict.PROVED:
            line += (" The goal left open: ", *_closed(voice.line(finding.open_goal)))
        if result.rests_on:
            line += (" It rests on ", *_references(result.rests_on), ".")
        if claim.corrects:
            line += (" It corrects ", Reference(claim.corrects), ".")
        for repair in (other.id for other in self.paper.claims if other.corrects == claim.id):
            verdict = f" ({self.results[repair].verdict})" if repair in self.results else ""
            line += (" The repair is ", Reference(repair), f"{verdict}.")
        yield from flowing(line)
        if simulation := result.simulation:
            opening = "" if simulation.outcome in simulation.reason else f"Simulation: {simulation.outcome}. "
            yield Paragraph((opening, simulation.reason, f" The seed was {simulation.seed}."))
        if not result.passed:
            yield Paragraph((Strong("This claim fails the run:"), f" {complaint(result)}."))


def shown_case(claim: Claim, result: Result) -> tuple[Case, Finding | None]:
    """Of a family, the typical member among those that decided the verdict."""
    deciding = [f for f in result.findings if f.verdict is result.verdict]
    deciding = deciding or [f for f in result.findings if f.verdict is not Verdict.PROVED]
    findings = {finding.sizes: finding for finding in deciding}
    cases = [case for case in claim.cases if case.model.sizes in findings] or list(claim.cases)
    model = typical([case.model for case in cases])
    return next(case for case in cases if case.model is model), findings.get(model.sizes)


def statement_blocks(claim: Claim, case: Case) -> list[Block]:
    voice = Voice(notation_of(case))
    # The loader works out diff[] and jump[], and the names in their results are worth putting back.
    is_worked = re.search(r"\b(diff|jump)\[", claim.statement) is not None
    as_written = voice if is_worked else Voice(Notation(states=case.model.states))
    line: Line = (Strong("Claim (ours, not the source's)." if claim.ours else "Claim."),)
    if case.model.sizes:
        line += (f" Shown for {assignments(dict(case.model.sizes))}.",)
    if case.example:
        line += (f" At the values of the example {case.example.name}.",)
    if case.model.absent:
        line += (" Without ", *voice.listed(case.model.absent), ".")
    if case.for_all:
        line += (" Take any ", *voice.listed(case.for_all), ".")
    if case.given:
        line += (" Suppose ", *joined(list(_hypotheses(case.given, voice))), ".")
    if is_worked:
        line += (" Derivatives and jumps are shown worked out.",)
    if case.exists:
        line += (" For some constant" + "s" * (len(case.exists) > 1) + " ", *voice.listed(case.exists))
        line += (" with ", *voice.listed(case.exists_conditions), ":") if case.exists_conditions else (":",)
    elif case.given:
        line += (" Then:",)
    blocks = flowing(line)
    for statement in case.written or case.statements:
        if is_formula(statement):
            blocks.append(Display(as_written.box(statement)))
        else:
            blocks += flowing((*capitalised(as_written.line((statement,))), "."))
    return blocks


def _hypotheses(given: Iterable[Hypothesis], voice: Voice) -> Iterator[Line]:
    for group, members in itertools.groupby(given, key=lambda hypothesis: hypothesis.group):
        lines = voice.entries(hypothesis.condition for hypothesis in members)
        yield from lines if group is None else [(f"{group} (", *joined(lines, ", "), ")")]


def _references(claims: Iterable[str]) -> Line:
    return joined([(Reference(claim),) for claim in claims])


def _closed(line: Line) -> Line:
    return line if isinstance(line[-1], str) and line[-1].endswith(".") else (*line, ".")

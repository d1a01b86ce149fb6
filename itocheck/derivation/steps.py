"""A checked proof as numbered steps. Nothing here adds to the argument: it chooses what to spell out."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from itocheck.derivation.blocks import Block, Display, Line, Reference, Step, Strong
from itocheck.derivation.voice import Voice, capitalised, flowing, joined
from itocheck.wording import counted
from symbolic.conditions import AllOf, AnyOf, Compare, sides
from symbolic.context import Context
from symbolic.printing.folding import size
from symbolic.proof import Proof
from symbolic.prover.normal import simplified
from symbolic.statements import Asymptotic, OutsideCompact, Statement
from theorems.rules.catalogue import LIMITS, RULES

# Inspections of a formula, by the kind of their step.
_INSPECTIONS = {
    "definedness": "the formulas are defined",
    "smoothness": "each function under the generator is twice differentiable",
    "lipschitz": "the coefficients are locally Lipschitz",
}
_ELEMENTARY = ("algebra", "solver", "enclosure", "extremum", "integral", "lemma", "cases", "cited")
_LARGEST_REPEATED = 60  # nodes
_MOST_SIGNS = 6
_LARGEST_SIGN = 12  # nodes
_MOST_PREMISES = 8  # elementary ones, spelled out under one step


def formulas_of(item: object) -> list[sp.Basic]:
    match item:
        case Compare() | AllOf() | AnyOf():
            return sides(item)
        case Asymptotic(_, formula):
            return [formula]
        case OutsideCompact(inequality):
            return sides(inequality)
    return [item] if isinstance(item, sp.Basic) else []


@dataclass(eq=False)
class Outline:
    """Which steps of a proof get a number, which were shown under an earlier claim, and which are routine."""

    context: Context
    earlier: dict[Hashable, tuple[str, int]]  # shared by a document: an argument -> its claim and step
    claim: str
    steps: list[Proof] = field(default_factory=list)
    elsewhere: dict[Proof, tuple[str, int]] = field(default_factory=dict)
    alike: dict[Proof, list[Proof]] = field(default_factory=dict)  # further instances of a step's lemma
    routine: list[Proof] = field(default_factory=list)
    _numbers: dict[Hashable, int] = field(default_factory=dict)
    _keys: dict[Proof, Hashable] = field(default_factory=dict)

    def add(self, step: Proof, is_conclusion: bool = True) -> None:
        key = self._key(step)
        if key in self._numbers:
            return
        if _only_joins(step) and (step.rule is None or not is_conclusion):
            for premise in step.premises:
                if premise.kind in _INSPECTIONS:
                    self.routine.append(premise)
                else:
                    self.add(premise, is_conclusion)
            return
        if key in self.earlier and step.rule and step.statement is not None and not is_conclusion:
            self.elsewhere[step] = self.earlier[key]
        else:
            self._add_premises(step)
        last = self.steps[-1] if self.steps else None
        if last and step.kind == last.kind == "lemma" and step.explanation == last.explanation:
            self.alike.setdefault(last, []).append(step)
        else:
            self.steps.append(step)
        self._numbers[key] = len(self.steps)
        self.earlier.setdefault(key, (self.claim, len(self.steps)))

    def _add_premises(self, step: Proof) -> None:
        premises = [premise for premise in step.premises if premise.kind != "assumption"]
        telling = [p for p in premises if p.kind in _ELEMENTARY and self._is_telling(p, step)]
        for premise in premises:
            is_routine = premise.kind in (*_INSPECTIONS, *_ELEMENTARY) or self._is_about_a_constant(premise)
            if is_routine and premise not in telling[:_MOST_PREMISES]:
                self.routine.append(premise)
            else:
                self.add(premise, is_conclusion=False)

    def _is_about_a_constant(self, step: Proof) -> bool:
        if not isinstance(step.statement, Asymptotic):
            return False
        return not simplified(self.context, step.statement.formula).has(*self.context.states)

    def _is_telling(self, premise: Proof, parent: Proof) -> bool:
        """Whether an elementary step is a link of the argument, and not the sign of a coefficient."""
        if premise.kind == "cited" or parent.kind == "cases":
            return True
        formulas = formulas_of(premise.statement)
        if premise.kind == "lemma":
            return parent.kind in _ELEMENTARY and 0 not in formulas
        is_sign = 0 in formulas and sum(map(sp.count_ops, formulas)) <= 4
        return not is_sign and (parent.rule is not None or any(f.has(*self.context.states) for f in formulas))

    def _key(self, step: Proof) -> Hashable:
        """Equal for two steps that make the same argument from the same premises."""
        if step not in self._keys:
            premises = frozenset(map(self._key, step.premises))
            self._keys[step] = (step.statement, step.rule, step.explanation, premises)
        return self._keys[step]

    def cited_by(self, step: Proof) -> list[int]:
        numbers: set[int] = set()
        for premise in step.premises:
            if _only_joins(premise):
                numbers.update(self.cited_by(premise))
            elif self._key(premise) in self._numbers:
                numbers.add(self._numbers[self._key(premise)])
        return sorted(numbers)

    def formulas(self) -> Iterator[sp.Basic]:
        """Those that the numbered steps show."""
        for step in self.steps:
            for item in (step.statement, *(() if step in self.elsewhere else step.explanation)):
                yield from formulas_of(item)


def _only_joins(step: Proof) -> bool:
    """Whether the step says no more than that its premises hold together."""
    wordless = step.statement is None and all(isinstance(part, str) for part in step.explanation)
    repeats = step.statement is not None and any(p.statement == step.statement for p in step.premises)
    return step.kind == "conjunction" or (step.rule == LIMITS.name and (wordless or repeats))


def proof_blocks(outline: Outline, voice: Voice, claimed: Sequence[Statement]) -> list[Block]:
    numbered = enumerate(outline.steps, start=1)
    steps: list[Block] = [
        Step(n, tuple(flowing(_step_line(step, outline, voice, claimed)))) for n, step in numbered
    ]
    return steps + flowing(_side_conditions(outline.routine, voice))


def _step_line(step: Proof, outline: Outline, voice: Voice, claimed: Sequence[Statement]) -> Line:
    line = _assertion(step.statement, voice, claimed)
    if step in outline.alike:
        line = (
            *joined([voice.line((s.statement,)) for s in (step, *outline.alike[step]) if s.statement]),
            ". ",
        )
    if step in outline.elsewhere:
        claim, number = outline.elsewhere[step]
        return (*line, f"This is step ({number}) of ", Reference(claim), ".")
    line += voice.line(step.explanation)
    used = joined([(f"({number})",) for number in outline.cited_by(step)])
    if step.rule and step.rule != LIMITS.name:
        return (*line, " Rule: ", Strong(RULES[step.rule].title), *((", with ", *used) if used else ()), ".")
    return (*line, " By ", *used, ".") if used else line


def _assertion(statement: Statement | None, voice: Voice, claimed: Sequence[Statement]) -> Line:
    """A long statement of the claim is not printed a second time."""
    if statement is None:
        return ()
    if statement in claimed and sum(map(size, formulas_of(statement))) > _LARGEST_REPEATED:
        part = f"Part {claimed.index(statement) + 1} of the claim" if len(claimed) > 1 else "The claim"
        return (f"{part} holds. ",)
    line = (*capitalised(voice.line((statement,))), ". ")
    return ("We have that ", *line) if isinstance(flowing(line)[0], Display) else line


def _side_conditions(routine: list[Proof], voice: Voice) -> Line:
    found: list[Line] = [
        (words,) for kind, words in _INSPECTIONS.items() if any(s.kind == kind for s in routine)
    ]
    statements = [s.statement for s in routine if s.kind not in _INSPECTIONS and s.statement is not None]
    statements = [s for s in dict.fromkeys(statements) if any(f.free_symbols for f in formulas_of(s))]
    short = [s for s in statements if sum(map(size, formulas_of(s))) <= _LARGEST_SIGN][:_MOST_SIGNS]
    found += dict.fromkeys(Voice(voice.notation).line((statement,)) for statement in short)
    if len(statements) > len(short):
        found.append(
            (counted(len(statements) - len(short), "further bound" if short else "elementary bound"),)
        )
    return ("Side conditions, each proved where it is needed: ", *joined(found), ".") if found else ()

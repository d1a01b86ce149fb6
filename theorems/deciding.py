"""The verdict of exact reasoning on one case of a claim."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.conditions import AnyOf, compare, conjuncts, sides
from symbolic.operators import varies_with_mark, varies_with_time
from symbolic.prover.witness import prove_contradictory
from symbolic.statements import Statement
from theorems import asymptotics, pointwise
from theorems.admissible import can_hold
from theorems.at_start import as_start, cases_at_start
from theorems.citations import Step, cite
from theorems.kinds import Kind, kind_of
from theorems.paper import Case, Paper
from theorems.results import Finding, Verdict
from theorems.rules.catalogue import CASES, LIMITS
from theorems.rules.deciding import by_rules, open_signs, prove_theorem
from theorems.rules.refutation import refute_theorem
from theorems.setting import Setting, setting_of

_MOST_CASES = 16
_WORST_FIRST = (Verdict.REFUTED, Verdict.UNKNOWN, Verdict.SUPPORTED, Verdict.PROVED)

_VACUOUS = Finding(
    Verdict.UNKNOWN, ("The conditions are contradictory, so the claim says nothing.",), final=True
)
_MAYBE_VACUOUS = Finding(Verdict.UNKNOWN, ("No values were found that meet all the conditions together.",))
_FAILS_LOCALLY = Finding(Verdict.UNKNOWN, ("A pointwise part fails where a condition holds only locally.",))


def worst(findings: list[Finding]) -> Finding:
    return min(findings, key=lambda finding: _WORST_FIRST.index(finding.verdict))


def _kind(case: Case) -> Kind:
    """Statements that share constants under `exists` are decided together, by the more general procedure."""
    return max((kind_of(statement, case) for statement in case.statements), key=lambda kind: kind.value)


def _by_kind(case: Case) -> list[Case]:
    if case.exists:
        return [case]
    groups: dict[Kind, list[int]] = {}
    for index, statement in enumerate(case.statements):
        groups.setdefault(kind_of(statement, case), []).append(index)

    def pick(statements: tuple[Statement, ...], indices: list[int]) -> tuple[Statement, ...]:
        return tuple(statements[index] for index in indices if index < len(statements))

    return [
        replace(case, statements=pick(case.statements, i), written=pick(case.written, i))
        for i in groups.values()
    ]


def _alternatives(setting: Setting) -> Iterator[Setting]:
    """One setting for each way to meet the hypotheses with `or`. A choice may not change with t or z."""
    context = setting.context
    parts = [part for hypothesis in context.hypotheses for part in conjuncts(hypothesis)]
    steady = (p for p in parts if not any(varies_with_time(s) or varies_with_mark(s) for s in sides(p)))
    choice = next((part for part in steady if isinstance(part, AnyOf)), None)
    if choice is None:
        yield setting
        return
    for option in choice.parts:
        hypotheses = (*(part for part in parts if part is not choice), *conjuncts(option))
        yield from _alternatives(replace(setting, context=replace(context, hypotheses=hypotheses)))


def _attempt(setting: Setting, steps: list[Step], used: set[str]) -> Finding:
    cited = cite(setting, steps)
    used.update(cited.used)
    kind = _kind(setting.case)
    if kind is Kind.THEOREM:
        return prove_theorem(cited.setting, cited.known)
    return (pointwise.decide if kind is Kind.EXPLICIT else asymptotics.decide)(cited.setting)


def _by_cases(setting: Setting, steps: list[Step], used: set[str]) -> Finding | None:
    """None if there is nothing to split. Constants may differ between cases, as between values."""
    branches = [branch for branch, _ in zip(_alternatives(setting), range(_MOST_CASES + 1), strict=False)]
    if not 1 < len(branches) <= _MOST_CASES:
        return None
    proofs = []
    for branch in branches:
        empty = prove_contradictory(branch.context)
        finding = Finding(Verdict.PROVED, (), empty) if empty else _attempt(branch, steps, used)
        if finding.verdict is not Verdict.PROVED or finding.proof is None:
            return finding
        proofs.append(finding.proof)
    proof = CASES.apply(None, (f"The hypotheses leave {len(proofs)} cases, and each is proved.",), *proofs)
    return Finding(Verdict.PROVED, by_rules(proof), proof)


def _by_signs(setting: Setting, steps: list[Step], used: set[str]) -> Finding | None:
    """A proof by cases on the sign of a constant that the hypotheses leave open."""
    for constant in open_signs(setting):
        either = AnyOf((compare(constant, ">", 0), compare(constant, "<=", 0)))
        finding = _by_cases(replace(setting, context=setting.context.assuming(either)), steps, used)
        if finding is not None and finding.verdict is Verdict.PROVED:
            return finding
    return None


def _refuted_at_start(setting: Setting) -> Finding | None:
    for case in cases_at_start(setting.case) if not setting.context.narrowing else ():
        finding = (asymptotics.decide if case.exists else pointwise.decide)(setting_of(case))
        if finding.verdict is Verdict.REFUTED:
            return as_start(finding, case.model.states)
    return None


def _decide_part(paper: Paper, setting: Setting, steps: list[Step], used: set[str]) -> Finding:
    if _kind(setting.case) is Kind.THEOREM:
        finding = _by_cases(setting, steps, used) or _attempt(setting, steps, used)
        if finding.verdict is Verdict.PROVED:
            return finding
        return (
            _refuted_at_start(setting)
            or refute_theorem(paper, setting)
            or _by_signs(setting, steps, used)
            or finding
        )
    finding = _attempt(setting, steps, used)
    if finding.verdict in (Verdict.PROVED, Verdict.REFUTED) or all(step.claim in used for step in steps):
        return finding
    return _by_cases(setting, steps, used) or finding


def decide_case(paper: Paper, case: Case, steps: list[Step]) -> tuple[Finding, set[str]]:
    """The finding, and the cited claims whose hypotheses were met."""
    setting, is_theorem = setting_of(case), _kind(case) is Kind.THEOREM
    possible = can_hold(paper, setting, everywhere=is_theorem)
    if not possible and prove_contradictory(setting.context):
        return _VACUOUS, set()
    used: set[str] = set()
    findings = []
    for part in _by_kind(case):
        finding = _decide_part(paper, setting_of(part), steps, used)
        # Beside a theorem, a condition on the states holds everywhere, but a witness meets it at one point.
        local = is_theorem and _kind(part) is not Kind.THEOREM and setting.context.narrowing
        findings.append(_FAILS_LOCALLY if local and finding.verdict is Verdict.REFUTED else finding)
    finding = worst(findings)
    if finding.verdict in (Verdict.PROVED, Verdict.SUPPORTED) and not possible:
        return _MAYBE_VACUOUS, used
    if finding.verdict is Verdict.PROVED and len(findings) > 1:
        proof = LIMITS.apply(None, ("Each part is proved.",), *(f.proof for f in findings if f.proof))
        finding = replace(findings[-1], proof=proof)
    return finding, used

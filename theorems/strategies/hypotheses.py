"""The conditions of a claim that can be broken: its own, and the standing ones that bear on it."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symbolic.conditions import Hypothesis, sides, symbols_in
from symbolic.generator import apply_operators
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement
from theorems.kinds import Kind, kind_of
from theorems.paper import Case, Claim, Paper
from theorems.setting import picks_times
from theorems.strategies.errors import UnknownCondition


@dataclass(frozen=True, eq=False)
class Breakable:
    label: str
    hypothesis: Hypothesis
    case: Case  # the smallest member of a family that has this condition
    standing: bool


@lru_cache(maxsize=256)
def speaks_of_paths(case: Case) -> bool:
    return any(kind_of(statement, case) is Kind.THEOREM for statement in case.statements)


def claim_named(paper: Paper, claim_id: str) -> Claim:
    known = [claim.id for claim in paper.claims]
    if claim_id not in known:
        raise UnknownCondition(f"{paper.id} has no claim {claim_id!r}; its claims are {', '.join(known)}")
    return paper.claim(claim_id)


@lru_cache(maxsize=64)
def breakable(claim: Claim) -> tuple[Breakable, ...]:
    found: dict[object, tuple[Hypothesis, Case]] = {}
    for case in claim.cases:
        for hypothesis in _bearing(case):
            found.setdefault(hypothesis.condition, (hypothesis, case))
    uses = Counter(hypothesis.text for hypothesis, _ in found.values())

    def label(hypothesis: Hypothesis, case: Case) -> str:
        member = ", ".join(f"{name} = {size}" for name, size in case.model.sizes)
        return f"{hypothesis.text} (at {member})" if member and uses[hypothesis.text] > 1 else hypothesis.text

    return tuple(Breakable(label(h, case), h, case, h not in case.given) for h, case in found.values())


def condition_named(claim: Claim, condition: str | int) -> Breakable:
    """By its position, or by its text, in which spaces do not count."""
    for position, entry in enumerate(breakable(claim)):
        if condition == position or str(condition).replace(" ", "") == entry.label.replace(" ", ""):
            return entry
    known = "; ".join(entry.label for entry in breakable(claim)) or "none"
    raise UnknownCondition(f"{claim.id} has no condition {condition!r}; its conditions are: {known}")


def _bearing(case: Case) -> list[Hypothesis]:
    model, on_paths = case.model, speaks_of_paths(case)
    given = [h for h in case.given if not (on_paths and picks_times(h.condition))]
    if case.example:
        return given
    formulas = [formula for statement in case.statements for formula in _formulas(statement)]
    formulas += [
        side for condition in (*model.domain, *(h.condition for h in given)) for side in sides(condition)
    ]
    if on_paths:
        formulas += [*model.coefficients, *(entry for row in model.correlation for entry in row)]
    used = {name for formula in formulas for name in apply_operators(model, formula).free_symbols}
    return given + [h for h in model.assume if symbols_in(h.condition) & used]


def _formulas(statement: Statement) -> list[sp.Expr]:
    if isinstance(statement, Property):
        return []
    if isinstance(statement, Asymptotic):
        return [statement.formula]
    return sides(statement.inequality if isinstance(statement, OutsideCompact) else statement)

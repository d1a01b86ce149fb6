"""A parsed paper file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import sympy as sp

from symbolic.conditions import Condition, Hypothesis, Requirement
from symbolic.model import Example, Model
from symbolic.statements import Statement
from theorems.results import Verdict


@dataclass(frozen=True)
class Hint:
    """An entry of `lyapunov`. Whoever uses it proves its requirements first."""

    function: sp.Expr
    requirements: tuple[Requirement, ...] = ()


@dataclass(frozen=True, eq=False)
class Case:
    """A claim at one size of its family. Defined names are expanded; L[] and example values are not."""

    model: Model  # without the absent species, which are 0 in every formula here
    statements: tuple[Statement, ...]  # all are claimed: a chain, `and` and a free index each give several
    given: tuple[Hypothesis, ...] = ()
    for_all: tuple[sp.Symbol, ...] = ()
    exists: tuple[sp.Symbol, ...] = ()
    exists_conditions: tuple[Condition, ...] = ()
    hints: tuple[Hint, ...] = ()
    example: Example | None = None
    requirements: tuple[Requirement, ...] = ()  # for the statements to be defined
    given_requirements: tuple[Requirement, ...] = ()  # for the hypotheses to be defined
    definitions: Mapping[str, sp.Expr] = field(default_factory=dict)  # every name in scope, expanded
    written: tuple[Statement, ...] = ()  # the statements with defined names left as symbols, for display


@dataclass(frozen=True, eq=False)
class Claim:
    id: str
    statement: str  # as typed
    cases: tuple[Case, ...]
    title: str = ""
    note: str = ""
    expect: Verdict | None = None
    using: tuple[str, ...] = ()  # claims cited as steps
    corrects: str | None = None  # the claim that this one repairs
    ours: bool = False  # an addition to the source, not a transcription of it
    line: int = 0


@dataclass(frozen=True)
class Omission:
    """A statement of the source that the language cannot express."""

    id: str
    reason: str
    erratum: bool = False  # the source is wrong here, though no claim can show it


@dataclass(frozen=True)
class SweepPlan:
    """A diagram that the paper asks for. Each entry of `vary` is NAME=LOW:HIGH:POINTS, as typed."""

    example: str
    vary: tuple[str, ...]
    title: str = ""


@dataclass(frozen=True, eq=False)
class Paper:
    id: str
    title: str
    models: tuple[Model, ...]  # one for each size of a family
    examples: Mapping[str, Example]
    claims: tuple[Claim, ...]
    definitions: tuple[Mapping[str, sp.Expr], ...] = ()  # [define], expanded, for each of the models
    omissions: tuple[Omission, ...] = ()
    source: str = ""
    path: Path | None = None
    text: str = ""  # the decoded file
    warnings: tuple[str, ...] = ()
    sweeps: tuple[SweepPlan, ...] = ()

    def claim(self, claim_id: str) -> Claim:
        return next(claim for claim in self.claims if claim.id == claim_id)

    def model_for(self, example: Example) -> Model:
        return next(model for model in self.models if model.sizes == example.sizes)

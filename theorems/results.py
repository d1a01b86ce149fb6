"""Verdicts, and the evidence that they carry."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import sympy as sp

from symbolic.evidence import Sentence, Witness
from symbolic.model import Example, Sizes
from symbolic.proof import Proof


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    SUPPORTED = "supported"
    CONTRADICTED = "contradicted"
    UNKNOWN = "unknown"


class Outcome(StrEnum):
    AGREES = "agrees"
    DISAGREES = "disagrees"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True, eq=False)
class Trial:
    """One statement, simulated at one parameter set."""

    example: Example
    outcome: Outcome
    reason: str
    quantity: sp.Expr | None = None
    estimate: float | None = None
    interval: tuple[float, float] | None = None
    bound: float | None = None
    running: tuple[tuple[float, float, float, float], ...] = ()  # (t, estimate, low, high), for plots


@dataclass(frozen=True, eq=False)
class Simulation:
    outcome: Outcome
    reason: str
    seed: int
    trials: tuple[Trial, ...] = ()


@dataclass(frozen=True, eq=False)
class Finding:
    """What exact reasoning and sampling made of one case of a claim."""

    verdict: Verdict
    reason: Sentence
    proof: Proof | None = None  # of the claim; under `refuted`, of a result that is incompatible with it
    witness: Witness | None = None
    difference: sp.Expr | None = None  # of a false identity: left minus right, tidied
    open_goal: Sentence = ()
    sizes: Sizes = ()
    final: bool = False  # an `unknown` that simulation must not improve on, such as for a vacuous claim


@dataclass(frozen=True, eq=False)
class Result:
    paper: str
    claim: str
    verdict: Verdict
    expected: Verdict | None
    reason: str  # one sentence of plain text
    findings: tuple[Finding, ...] = ()  # one for each size that was checked
    simulation: Simulation | None = None
    witness: Mapping[str, str] | None = None
    open_goal: str = ""
    rests_on: tuple[str, ...] = ()  # the cited claims that the proof had at hand
    unsimulated: bool = False  # it is `unknown`, and the user turned off the simulation that could decide it
    seconds: float = field(default=0.0, compare=False)

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(rule for f in self.findings if f.proof for rule in f.proof.rules))

    @property
    def conflict(self) -> bool:
        """A proof and a simulation disagree, so one of them is at fault."""
        simulated = self.simulation.outcome if self.simulation else None
        return self.verdict is Verdict.PROVED and simulated is Outcome.DISAGREES

    @property
    def sizes_covered(self) -> str:
        """Such as "n = 1, 2, 3": the members of a family at which the verdict was reached."""
        findings = [finding for finding in self.findings if finding.verdict is self.verdict]
        members = [finding.sizes for finding in findings or self.findings if finding.sizes]
        if members and len(members[0]) == 1:
            return f"{members[0][0][0]} = " + ", ".join(str(sizes[0][1]) for sizes in members)
        return "; ".join(", ".join(f"{name} = {size}" for name, size in sizes) for sizes in members)

    @property
    def passed(self) -> bool:
        if self.unsimulated and self.expected in (Verdict.SUPPORTED, Verdict.CONTRADICTED):
            return True
        accepted = (self.expected,) if self.expected else (Verdict.PROVED, Verdict.SUPPORTED)
        return self.verdict in accepted and not self.conflict

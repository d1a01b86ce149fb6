"""What becomes of a claim's conclusion when one of its conditions is broken."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

# Such as {"a": "1 + sin(t)/2", "x(0)": "1", "N1": "rate 2, mark uniform(-1/2, 1/2)"}.
Values: TypeAlias = dict[str, str]


class Effect(StrEnum):
    FAILS = "fails"
    NO_FAILURE = "no failure found"  # the condition may be sufficient and not necessary
    IMPLIED = "cannot be broken alone"  # proved
    NOT_BROKEN = "no breaking set found"
    UNFINISHED = "not finished"


@dataclass(frozen=True)
class ConditionProbe:
    condition: str
    group: str | None  # its name under [conditions]
    standing: bool  # from `assume`, not from `given`
    effect: Effect
    reason: str
    breaking: Values | None = None  # the smallest set at which the conclusion fails, or else that breaks it
    exact: bool = False  # the failure was shown by exact reasoning, not by simulation
    tried: int = 0  # parameter sets


@dataclass(frozen=True)
class ClaimProbe:
    paper: str
    claim: str
    seed: int
    satisfying: Values | None
    baseline: str  # the conclusion with every condition met
    conditions: tuple[ConditionProbe, ...]

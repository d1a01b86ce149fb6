"""What a prover may assume."""

from dataclasses import dataclass, replace
from enum import IntEnum

import sympy as sp

from symbolic.conditions import Condition, symbols_in
from symbolic.model import JumpLaw, Matrix


class Effort(IntEnum):
    """Budgets count work, not seconds, so a busy machine reaches the same verdicts."""

    QUICK = 1  # one of many guesses in a search
    FULL = 2  # a goal that the user stated


@dataclass(frozen=True)
class Context:
    """A goal is to hold for every t >= 0, mark, state and value of the other symbols that this allows."""

    states: tuple[sp.Symbol, ...] = ()
    domain: tuple[Condition, ...] = ()  # the model's own; its boundary, with infinity, is "the edge"
    narrowing: tuple[Condition, ...] = ()  # further conditions that name a state
    hypotheses: tuple[Condition, ...] = ()  # on everything else; on a function, for every t and z
    lemmas: tuple[Condition, ...] = ()  # already proved from the above: cited steps
    correlation: Matrix = ()  # positive semi-definite
    laws: tuple[tuple[str, JumpLaw], ...] = ()  # a measure that is not listed is any finite one

    def assuming(self, *conditions: Condition) -> "Context":
        on_states = tuple(c for c in conditions if symbols_in(c) & set(self.states))
        others = tuple(c for c in conditions if c not in on_states)
        return replace(self, narrowing=self.narrowing + on_states, hypotheses=self.hypotheses + others)

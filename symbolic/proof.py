"""Proof objects. Only this module builds them."""

from collections.abc import Iterator
from dataclasses import dataclass

from symbolic.evidence import Sentence
from symbolic.statements import Statement


@dataclass(frozen=True, eq=False)
class Proof:
    statement: Statement | None  # None for a step of a rule whose conclusion only the explanation can state
    kind: str  # the kind of checked step, or "rule"
    explanation: Sentence
    premises: tuple["Proof", ...] = ()
    rule: str | None = None

    def steps(self) -> Iterator["Proof"]:
        """Every step once, premises first."""
        seen: set[int] = set()

        def walk(step: Proof) -> Iterator[Proof]:
            if id(step) not in seen:
                seen.add(id(step))
                for premise in step.premises:
                    yield from walk(premise)
                yield step

        return walk(self)

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(step.rule for step in self.steps() if step.rule))


def by_rule(rule: str, statement: Statement | None, explanation: Sentence, *premises: Proof) -> Proof:
    """A classical lemma, applied to proofs of its side conditions."""
    if not all(isinstance(premise, Proof) for premise in premises):
        raise TypeError(f"a side condition of the rule {rule} has no proof")
    return Proof(statement, "rule", explanation, premises, rule)

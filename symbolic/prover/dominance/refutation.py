"""Refuting a claim: admissible values at which no choice of the constants makes it true."""

from dataclasses import dataclass, replace

from symbolic.conditions import Compare
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.proof import Proof
from symbolic.prover.dominance.certificate import attempt
from symbolic.prover.dominance.growth import find_escape, proof_of
from symbolic.prover.dominance.instances import Question
from symbolic.prover.dominance.wanted import Wanted, on_constants
from symbolic.prover.normal import simplified
from symbolic.prover.witness import admissible, prove_contradictory
from symbolic.statements import Asymptotic, OutsideCompact


@dataclass(frozen=True, eq=False)
class Refutation:
    witness: Witness
    proof: Proof
    broken: Wanted | None = None  # None if the conditions on the constants contradict each other
    cases: int = 1  # the witness shows the curve of the first


def refute_instance(values: Witness, instance: Question, effort: Effort) -> Refutation | None:
    """The constants stay free, so what is shown holds for every choice of them."""
    context = instance.context
    limits = on_constants(context, instance.statements)
    context = context.assuming(*instance.conditions, *limits)

    def without_curve(proof: Proof, broken: Wanted | None = None) -> Refutation | None:
        """A claim says nothing of values that allow no state. A curve would itself show that one is."""
        return Refutation(values, proof, broken) if next(admissible(instance.context), None) else None

    if context.hypotheses and (
        clash := prove_contradictory(Context(hypotheses=context.hypotheses, laws=context.laws))
    ):
        return without_curve(clash)
    others = [s for s in instance.statements if s not in limits]
    for statement in (s for s in others if isinstance(s, Asymptotic) and s.name == "unbounded"):
        if isinstance(bound := attempt(context, Asymptotic("bounded", statement.formula), effort), Proof):
            return without_curve(bound, statement)
    escape = find_escape(context, others, effort, instance.resistance())
    if escape is None or (proof := proof_of(escape)) is None:
        return None
    leg = escape.legs[0]
    moves = any(value.has(leg.curve.variable) for value in leg.curve.place.values())
    witness = replace(
        values, values={**values.values, **leg.curve.place}, curve=leg.curve.variable if moves else None
    )
    inner = leg.broken.inequality if isinstance(leg.broken, OutsideCompact) else leg.broken
    if isinstance(inner, Compare):
        left, right = (
            simplified(Context(laws=context.laws), leg.curve.on(side)) for side in (inner.left, inner.right)
        )
        witness = replace(witness, left=left, right=right)
    return Refutation(witness, proof, leg.broken, len(escape.legs))

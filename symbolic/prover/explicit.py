"""The prover for explicit conditions: identities, inequalities, and their combinations by and and or."""

from collections.abc import Iterable

from symbolic.conditions import AllOf, Condition
from symbolic.context import Context, Effort
from symbolic.proof import Proof
from symbolic.prover.algebra.scope import names_in
from symbolic.prover.algebra.signed import Algebra
from symbolic.prover.search.facts import SIGNS, gather, reach, variables_in
from symbolic.prover.search.goals import attempt
from symbolic.prover.solver import WORK, Answer


def prove(context: Context, condition: Condition, effort: Effort = Effort.FULL) -> Proof | None:
    """A proof that the condition holds throughout the context, wherever its formulas are defined."""
    proof = attempt(context, condition, effort)
    return proof if proof and proof.shows(context, condition) else None


def satisfy(context: Context, conditions: Iterable[Condition], effort: Effort = Effort.QUICK) -> Answer:
    """Whether z3 can meet the conditions and the basic facts that bear on them. A model may be spurious."""
    wanted = AllOf(tuple(conditions))
    if variables_in(context, wanted) is None:
        return Answer("unknown")
    facts = gather(context, wanted, reach(context, names_in(wanted), 3), SIGNS)
    everything = [wanted, *(fact.condition for fact in facts)]
    return Algebra(context, everything).ask(everything, (), WORK[effort])

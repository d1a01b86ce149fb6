"""Statements that dominance proves, and the certificate by which they enter the proof kernel."""

from dataclasses import dataclass
from itertools import chain, islice

import sympy as sp

from symbolic.conditions import Compare
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence
from symbolic.proof import Proof, by_certificate
from symbolic.prover.dominance.argument import Argument, Failure, argue
from symbolic.prover.dominance.citing import Step, cancelling, chains, majorant
from symbolic.prover.dominance.goals import Bound, Extreme, Goal
from symbolic.prover.dominance.wording import listed, paragraph
from symbolic.statements import Asymptotic, OutsideCompact

Claim = Asymptotic | OutsideCompact | Compare

MARGIN = sp.Dummy("epsilon", real=True)  # as the right side of a claim: "some positive constant"
SHORT = 20  # operations, in a formula that a sentence repeats
MOST_STEPS = {Effort.QUICK: 2, Effort.FULL: 8}


def reading(claim: Claim, extremes: tuple[Extreme, ...] = ()) -> tuple[sp.Expr, Goal] | None:
    """The formula to keep down, and how."""
    if isinstance(claim, Asymptotic):
        if claim.name == "coercive":
            return -claim.formula, Goal(Bound.FALLS, True, extremes)
        return (claim.formula, Goal(Bound.ABOVE, False, extremes)) if claim.name == "bounded" else None
    at_edge = isinstance(claim, OutsideCompact)
    inequality = claim.inequality if isinstance(claim, OutsideCompact) else claim
    if inequality.relation in ("=", "!="):
        return None
    if (inequality.relation, inequality.right) in (("<=", -MARGIN), (">=", MARGIN)):
        return -inequality.slack.xreplace({MARGIN: sp.S.Zero}), Goal(Bound.MARGIN, at_edge, extremes)
    return -inequality.slack, Goal(
        Bound.NEGATIVE if inequality.strict else Bound.NONPOSITIVE, at_edge, extremes
    )


@dataclass(frozen=True)
class Dominance:
    """The statement, for all extreme enough values of the `extremes`."""

    context: Context
    statement: Claim
    effort: Effort
    extremes: tuple[Extreme, ...] = ()
    steps: tuple[Step, ...] = ()
    kind = "dominance"

    def outcome(self) -> Argument | Failure:
        if (read := reading(self.statement, self.extremes)) is None:
            return Failure(("dominance does not apply to this kind of statement",))
        formula, goal = read
        for step in self.steps:
            if (larger := majorant(self.context, formula, step)) is None:
                return Failure(("a cited step does not give a majorant",))
            formula = larger
        return argue(self.context, formula, goal, self.effort)

    @property
    def premises(self) -> tuple[Proof, ...]:
        outcome = self.outcome()
        return outcome.premises if isinstance(outcome, Argument) else ()

    def holds(self) -> bool:
        return isinstance(self.outcome(), Argument)


def attempt(
    context: Context, claim: Claim, effort: Effort, extremes: tuple[Extreme, ...] = ()
) -> Proof | Failure:
    """Along the cited steps that fit as they are written; then directly; then with each cited step alone."""
    formula = read[0] if (read := reading(claim)) else sp.S.Zero
    routes = chain(chains(context, formula), [()], islice(cancelling(context, formula), MOST_STEPS[effort]))
    for steps in routes:
        certificate = Dominance(context, claim, effort, extremes, steps)
        if isinstance(outcome := certificate.outcome(), Argument):
            cited = (
                ("Pass to the majorant given by ", *listed(step.lemma for step in steps), ".")
                if steps
                else ()
            )
            return by_certificate(
                certificate, paragraph(cited, _opening(claim), outcome.explanation)
            ) or Failure(())
    direct = Dominance(context, claim, effort, extremes).outcome()
    return direct if isinstance(direct, Failure) else Failure(())


def _opening(claim: Claim) -> Sentence:
    read = reading(claim)
    if read is None or (isinstance(claim, Asymptotic) and claim.name == "bounded"):
        return ()
    short = sp.count_ops(read[0]) <= SHORT
    whose = "minus the function" if isinstance(claim, Asymptotic) else "the smaller side minus the larger"
    margin = ("This holds for some ", MARGIN, " > 0.") if read[1].bound is Bound.MARGIN else ()
    return paragraph(margin, ("Consider the terms of ", read[0] if short else whose, "."))

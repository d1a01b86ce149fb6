"""Statements that dominance proves, and the certificate by which they enter the proof kernel."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import sympy as sp

from symbolic.conditions import Compare, conjuncts
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence
from symbolic.proof import Proof, by_certificate
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.argument import Argument, Failure, argue
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.factors import factored
from symbolic.prover.dominance.goals import Bound, Extreme, Goal
from symbolic.prover.dominance.sums import CONSTANT
from symbolic.prover.dominance.wording import paragraph
from symbolic.prover.signs import sign
from symbolic.statements import Asymptotic, OutsideCompact

Claim = Asymptotic | OutsideCompact | Compare
Step = tuple[sp.Expr, Compare]  # a weight, and the lemma whose slack it multiplies

MARGIN = sp.Dummy("epsilon", real=True)  # as the right side of a claim: "some positive constant"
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
        return -inequality.slack.xreplace({MARGIN: 0}), Goal(Bound.MARGIN, at_edge, extremes)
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
    step: Step | None = None
    kind = "dominance"

    def outcome(self) -> Argument | Failure:
        if (read := reading(self.statement, self.extremes)) is None:
            return Failure(("dominance does not apply to this kind of statement",))
        formula, goal = read
        if self.step:
            weight, lemma = self.step
            usable = lemma.relation == "=" or (
                lemma.relation != "!=" and sign(self.context, weight).nonnegative
            )
            if not (usable and _is_defined(self.context, weight) and lemma in _lemmas(self.context)):
                return Failure(("the cited step does not give a majorant",))
            formula += weight * lemma.slack
        return argue(self.context, formula, goal, self.effort)

    @property
    def premises(self) -> tuple[Proof, ...]:
        outcome = self.outcome()
        return outcome.premises if isinstance(outcome, Argument) else ()

    def holds(self) -> bool:
        return isinstance(self.outcome(), Argument)


def _is_defined(context: Context, weight: sp.Expr) -> bool:
    return all(sign(context, power.base).nonzero for power in weight.atoms(sp.Pow) if power.exp.is_negative)


def _lemmas(context: Context) -> list[Compare]:
    return [part for lemma in context.lemmas for part in conjuncts(lemma) if isinstance(part, Compare)]


def _steps(context: Context, formula: sp.Expr) -> Iterator[Step]:
    """Cited steps, weighted so that they cancel terms of the formula: the more terms, the sooner."""
    terms, scored = expander(context).terms(formula) if context.lemmas else {}, []
    for lemma in _lemmas(context):
        shared = (pair for pair in expander(context).terms(lemma.slack).items() if pair[0] in terms)
        weights = [factored(-terms[shape] / c) for shape, c in shared if shape != CONSTANT]
        for weight in dict.fromkeys([sp.S.One, *weights] if weights else []):
            if not varies(weight) and (lemma.relation == "=" or sign(context, weight).positive):
                scored.append((-weights.count(weight), len(scored), (weight, lemma)))
    return (step for _, _, step in sorted(scored))


def attempt(
    context: Context, claim: Claim, effort: Effort, extremes: tuple[Extreme, ...] = ()
) -> Proof | Failure:
    direct = Dominance(context, claim, effort, extremes)
    if isinstance(failure := direct.outcome(), Argument):
        return by_certificate(direct, paragraph(_opening(claim), failure.explanation)) or Failure(())
    read = reading(claim)
    for step in islice(_steps(context, read[0]), MOST_STEPS[effort]) if read else ():
        cited = Dominance(context, claim, effort, extremes, step)
        if isinstance(outcome := cited.outcome(), Argument):
            use: Sentence = (
                "By the cited step ",
                step[1],
                ", it is enough to treat the majorant that this gives.",
            )
            return by_certificate(cited, paragraph(use, _opening(claim), outcome.explanation)) or failure
    return failure


def _opening(claim: Claim) -> Sentence:
    if isinstance(claim, Asymptotic):
        return ("Take the terms of minus the function.",) if claim.name == "coercive" else ()
    read = reading(claim)
    if read and read[1].bound is Bound.MARGIN:
        flip = isinstance(claim, Compare) and claim.relation == ">="
        return (
            "This holds for some ",
            MARGIN,
            " > 0." + (" Take the terms of minus the formula." if flip else ""),
        )
    return ("Take the terms of the smaller side minus the larger.",)

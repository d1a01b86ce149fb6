"""Proving `exists`: check one choice of the constants against their conditions and every statement.

A constant gets a value, or is taken "large enough" or "small enough", in a fixed order. What holds for all
extreme enough constants, statement by statement, holds for all the statements at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, compare
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence
from symbolic.proof import Proof, by_certificate
from symbolic.prover.algebra.scope import names_in, symbols_of, varies
from symbolic.prover.dominance.argument import Failure
from symbolic.prover.dominance.certificate import MARGIN, attempt
from symbolic.prover.dominance.choices import Choice, choices, is_additive
from symbolic.prover.dominance.goals import Extreme
from symbolic.prover.dominance.growth import find_escape, proof_of
from symbolic.prover.dominance.small_exponent import facts_for_small
from symbolic.prover.dominance.wanted import (
    Wanted,
    formulas_of,
    kept_down,
    mapped_statement,
    on_constants,
)
from symbolic.prover.explicit import prove
from symbolic.prover.signs import sign
from symbolic.statements import Asymptotic, OutsideCompact
from symbolic.symbols import Start

MOST_CHOICES = {Effort.QUICK: 6, Effort.FULL: 40}


def reduced(statement: Wanted, extremes: Sequence[Extreme]) -> tuple[Wanted, tuple[Extreme, ...]]:
    """The statement and the extremes that it names.

    For a last, large K, F <= K becomes bounded[F]; for a lone small c, F <= -c becomes a margin.
    """
    named = frozenset[sp.Symbol]().union(*map(symbols_of, formulas_of(statement)))
    used = tuple(extreme for extreme in extremes if extreme.constant in named)
    if isinstance(statement, Compare) and used and used[-1].large and statement.relation not in ("=", "!="):
        constant, excess = used[-1].constant, -statement.slack
        if is_additive(excess, constant) and excess.coeff(constant) < 0:
            return Asymptotic("bounded", excess.xreplace({constant: sp.S.Zero})), used[:-1]
    inner = statement.inequality if isinstance(statement, OutsideCompact) else statement
    if (
        isinstance(inner, Compare)
        and len(used) == 1
        and not used[0].large
        and inner.relation not in ("=", "!=")
    ):
        constant, excess = used[0].constant, -inner.slack
        if is_additive(excess, constant) and excess.coeff(constant) > 0 and not names_in(inner) <= {constant}:
            margin = compare(excess.xreplace({constant: sp.S.Zero}), "<=", -MARGIN)
            return OutsideCompact(margin) if isinstance(statement, OutsideCompact) else margin, ()
    return statement, used


def establish(
    context: Context, statement: Wanted, extremes: Sequence[Extreme], effort: Effort
) -> list[Proof] | Failure:
    """Proofs of the statement for all extreme enough constants."""
    if isinstance(statement, AllOf | AnyOf):
        return _establish_parts(context, statement, extremes, effort)
    statement, used = reduced(statement, extremes)
    positive = context.assuming(*(compare(extreme.constant, ">", 0) for extreme in used))
    if any(formula.has(MARGIN) for formula in formulas_of(statement)):
        result = attempt(context, statement, effort)  # type: ignore[arg-type]
        return result if isinstance(result, Failure) else [result]
    if isinstance(statement, Compare) and (not used or names_in(statement).isdisjoint(context.states)):
        if proof := prove(positive, statement, Effort.QUICK if used else effort):
            return [proof]
        if not used:
            return Failure((statement, " was not proved"))
    if isinstance(statement, Asymptotic) and statement.name == "unbounded":
        escape = find_escape(positive, [Asymptotic("bounded", statement.formula)], effort)
        proof = proof_of(escape) if escape else None
        return (
            [proof]
            if proof
            else Failure(("no curve was found along which the formula grows for all values",))
        )
    if isinstance(statement, Asymptotic) and statement.name == "coercive":
        context, used = positive, ()
    assert not isinstance(statement, AllOf | AnyOf)  # reducing keeps the kind of statement
    result = attempt(context, statement, effort, used)
    if isinstance(result, Failure) and isinstance(statement, OutsideCompact):
        everywhere = prove(positive, statement.inequality, Effort.QUICK if used else effort)
        return [everywhere] if everywhere else result
    return result if isinstance(result, Failure) else [result]


def _establish_parts(
    context: Context, statement: AllOf | AnyOf, extremes: Sequence[Extreme], effort: Effort
) -> list[Proof] | Failure:
    proofs: list[Proof] = []
    for part in statement.parts:
        result = establish(context, part, extremes, effort)
        if isinstance(result, Failure) and isinstance(statement, AllOf):
            return result
        if not isinstance(result, Failure):
            proofs += result
            if isinstance(statement, AnyOf):
                return proofs
    if isinstance(statement, AllOf):
        return proofs
    positive = context.assuming(*(compare(extreme.constant, ">", 0) for extreme in extremes))
    proof = prove(positive, statement, effort)
    return [proof] if proof else Failure((statement, " was not proved"))


def _is_constant(context: Context, value: sp.Expr) -> bool:
    """A value must be defined, and may depend on no state, start, time or mark."""
    divisors = (power.base for power in value.atoms(sp.Pow) if power.exp.is_negative)
    fixed = not (value.has(*context.states, Start, sp.zoo, sp.nan) or varies(value))
    return fixed and all(sign(context, divisor).nonzero for divisor in divisors)


@dataclass(frozen=True, eq=False)
class Existence:
    context: Context
    wanted: tuple[Wanted, ...]
    conditions: tuple[Condition, ...]
    choice: Choice
    effort: Effort
    kind = "choice of constants"

    @property
    def statement(self) -> Wanted | None:
        return self.wanted[0] if len(self.wanted) == 1 else None

    @cached_property
    def outcome(self) -> list[Proof] | Failure:
        context, choice = self.context, self.choice
        statements = [
            mapped_statement(s, lambda f: f.xreplace(choice.values)) for s in (*self.conditions, *self.wanted)
        ]
        if theta := choice.small_exponent:
            formulas = [formula for statement in statements for formula in kept_down(statement)]
            names = [extreme.constant for extreme in choice.extremes]
            wider = replace(context, states=(*context.states, *names))
            context = context.assuming(*facts_for_small(wider, theta, formulas))
        positive = context.assuming(*(compare(extreme.constant, ">", 0) for extreme in choice.extremes))
        if not all(_is_constant(positive, value) for value in choice.values.values()):
            return Failure(())
        proofs: list[Proof] = []
        for index, statement in enumerate(statements):
            on_constants = index < len(self.conditions)  # these must hold even where no state is allowed
            where = Context(hypotheses=context.hypotheses, correlation=context.correlation, laws=context.laws)
            result = establish(where if on_constants else context, statement, choice.extremes, self.effort)
            if isinstance(result, Failure):
                return Failure(()) if on_constants else result
            proofs += [] if on_constants and _is_evident(statement) else result
        return proofs

    @property
    def premises(self) -> tuple[Proof, ...]:
        return () if isinstance(self.outcome, Failure) else tuple(self.outcome)

    def holds(self) -> bool:
        return not isinstance(self.outcome, Failure)


def _is_evident(statement: Wanted) -> bool:
    return all(side.is_Atom for side in formulas_of(statement))


def _told(choice: Choice) -> Sentence:
    steps: list[Sentence] = [(choice.small_exponent, " > 0 small enough")] if choice.small_exponent else []
    steps += [(compare(name, "=", value),) for name, value in choice.values.items() if name != value]
    steps += [(e.constant, " large enough" if e.large else " > 0 small enough") for e in choice.extremes]
    return (
        "Take ",
        *(piece for k, step in enumerate(steps) for piece in (*((", then ",) if k else ()), *step)),
        ".",
    )


def find_constants(
    context: Context,
    wanted: Sequence[Wanted],
    constants: Sequence[sp.Symbol],
    conditions: Sequence[Condition],
    effort: Effort,
    is_hopeless: Callable[[Choice], bool] = lambda _: False,
) -> Proof | Failure:
    """Every choice gets a quick try before any gets a full one."""
    limits = on_constants(context, wanted)
    formulas = [
        formula for statement in wanted if statement not in limits for formula in kept_down(statement)
    ]
    guesses = list(
        islice(choices(context, formulas, constants, [*conditions, *limits]), MOST_CHOICES[effort])
    )
    rounds = (
        [(guess, Effort.QUICK) for guess in guesses] if len(guesses) > 1 or effort is Effort.QUICK else []
    )
    rounds += [(guess, effort) for guess in guesses[:3] if effort is Effort.FULL]
    failure = Failure(())
    for guess, work in rounds:
        if is_hopeless(guess):
            continue
        certificate = Existence(context, tuple(wanted), tuple(conditions), guess, work)
        if not isinstance(certificate.outcome, Failure):
            if not constants and len(certificate.premises) == 1:
                return certificate.premises[0]
            return (
                by_certificate(certificate, _told(guess) if constants else ("Each part holds.",)) or failure
            )
        failure = failure if failure.reason else certificate.outcome
    return (
        failure
        if failure.reason
        else Failure(("no choice of the constants was found that meets their conditions",))
    )

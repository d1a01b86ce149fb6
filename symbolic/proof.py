"""The kernel. Only this module builds proofs, and it checks every step, so no search needs to be trusted.

A step that an outside oracle may decline returns None. A malformed step raises InvalidStep.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from typing import Protocol

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, conjuncts, negated, sides, substituted
from symbolic.context import Context
from symbolic.evidence import Sentence
from symbolic.operators import Extremum, Sup, varies_with_mark
from symbolic.prover.algebra.binders import integral_of
from symbolic.prover.algebra.lemmas import LEMMAS
from symbolic.prover.algebra.normal_form import difference, in_ring
from symbolic.prover.algebra.scope import (
    abbreviated,
    assumptions,
    at_all_times,
    is_within,
    names_in,
    supposing,
    symbols_of,
    varies,
)
from symbolic.prover.algebra.signed import Algebra, InvalidStep, Signed, require
from symbolic.prover.balls import decide_numbers
from symbolic.prover.finiteness import closure, is_compact, is_finite, is_integrable
from symbolic.statements import Statement

_SEAL = object()


@dataclass(frozen=True, eq=False)
class Proof:
    seal: InitVar[object]
    statement: Statement | None  # None for a step of a rule whose conclusion only the explanation can state
    kind: str  # the kind of checked step, or "rule"
    explanation: Sentence
    premises: tuple["Proof", ...] = ()
    rule: str | None = None
    context: Context | None = field(default=None, repr=False)  # where the statement holds; None for a rule

    def __post_init__(self, seal: object) -> None:
        require(seal is _SEAL, "only symbolic.proof can build a Proof")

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

    @property
    def condition(self) -> Condition:
        """The statement of a step that proves an explicit condition."""
        if not isinstance(self.statement, Compare | AllOf | AnyOf):
            raise InvalidStep("the step proves no explicit condition")
        return self.statement

    def holds_in(self, context: Context) -> bool:
        return self.context is not None and is_within(self.context, context)

    def shows(self, context: Context, statement: Statement) -> bool:
        return self.statement == statement and self.holds_in(context)


class Certificate(Protocol):
    """The evidence for a lemma that has a small checker of its own, such as the dominance lemma."""

    @property
    def kind(self) -> str: ...
    @property
    def context(self) -> Context: ...
    @property
    def statement(self) -> Statement | None: ...
    @property
    def premises(self) -> tuple[Proof, ...]: ...
    def holds(self) -> bool: ...


def _step(
    context: Context,
    statement: Statement | None,
    kind: str,
    explanation: Sentence,
    premises: Sequence[Proof] = (),
) -> Proof:
    telling = (p for p in premises if not (p.kind == "enclosure" and _is_arithmetic(p.condition)))
    return Proof(_SEAL, statement, kind, explanation, tuple(dict.fromkeys(telling)), None, context)


def _is_arithmetic(condition: Condition) -> bool:
    """Such as 1 >= 0: checked like any premise, but not worth listing."""
    return all(side.is_Rational for side in sides(condition))


def by_assumption(context: Context, condition: Condition) -> Proof:
    if condition in assumptions(context):
        return _step(context, condition, "assumption", ("This is assumed.",))
    require(
        any(condition == part for part in conjuncts(AllOf(context.lemmas))), "the context does not say so"
    )
    return _step(context, condition, "cited", ("This is a cited step, proved on its own.",))


def by_lemma(context: Context, name: str, arguments: Sequence[object], *needs: Proof) -> tuple[Proof, ...]:
    """The parts of an instance of an elementary lemma; none if an operator in it may be infinite."""
    instance = LEMMAS[name].instance(context, *arguments)
    require(len(needs) == len(instance.needs), f"the lemma {name} has other side conditions")
    require(all(map(Proof.shows, needs, [context] * len(needs), instance.needs)), f"{name} does not apply")
    if not all(is_finite(context, node) for node in instance.finite):
        return ()
    explanation = (f"This holds because {LEMMAS[name].reason}.",)
    return tuple(_step(context, part, "lemma", explanation, needs) for part in conjuncts(instance.conclusion))


def by_algebra(goal: Compare, dividend: Signed, divisor: Signed | None, explanation: Sentence) -> Proof:
    """From the signs of the numerator and the denominator of the goal's normal form."""
    algebra = dividend.algebra
    require(algebra.establishes(goal, dividend, divisor), "the signs are not those of the goal")
    signs = [*dividend.walk(), *(divisor.walk() if divisor else ())]
    premises = [proof for sign in signs for proof in sign.proofs]
    require(all(proof.holds_in(algebra.context) for proof in premises), "a premise is of another context")
    kind = "solver" if any(sign.origin == "solver" for sign in signs) else "algebra"
    return _step(algebra.context, goal, kind, explanation, premises)


def by_combination(
    context: Context, goal: Compare, links: Sequence[tuple[Proof, Proof]], rest: Proof
) -> Proof:
    """The goal's slack is that of `rest`, plus for each link a non-negative weight times a proved slack."""
    premises = [*(proof for link in links for proof in link), rest]
    known = {p: p.statement for p in premises if isinstance(p.statement, Compare) and p.holds_in(context)}
    require(all(p in known and known[p].relation not in ("=", "!=") for p in premises), "a link has no sign")
    strict = known[rest].strict or any(known[w].strict and known[step].strict for w, step in links)
    require(goal.relation in ("<=", ">=") or (goal.strict and strict), "the links are too weak")
    total = sp.Add(
        known[rest].slack, *(known[w].slack * known[step].slack for w, step in links), evaluate=False
    )
    require(in_ring(context, difference(goal.slack, total))[1].top.is_zero(), "the links do not add up")
    weights = [known[weight].slack for weight, _ in links]
    scaled = (
        (" (with weights ", *[part for weight in weights for part in (", ", weight)][1:], ")")
        if set(weights) != {1}
        else ()
    )
    return _step(
        context, goal, "combination", ("Add up the steps that this rests on", *scaled, "."), premises
    )


def by_solver(
    context: Context, goal: Condition, premises: Sequence[Proof], work: int, explanation: Sentence
) -> Proof | None:
    """z3 finds that the premises and the opposite of the goal cannot all hold."""
    require(all(proof.holds_in(context) for proof in premises), "a premise is of another context")
    conditions = [*(proof.condition for proof in premises), negated(goal)]
    if Algebra(context, conditions).ask(conditions, (), work).status != "unsat":
        return None
    return _step(context, goal, "solver", explanation, premises)


def by_enclosure(context: Context, goal: Compare) -> Proof | None:
    """A comparison of two numbers, by exact rationals or by Arb's balls."""
    if decide_numbers(goal, {}, context.laws) is not True:
        return None
    return _step(context, goal, "enclosure", ("Both sides are numbers: compare them.",))


def by_conjunction(context: Context, goal: AllOf, proofs: Sequence[Proof]) -> Proof:
    require(all(any(p.shows(context, part) for p in proofs) for part in goal.parts), "a part has no proof")
    return _step(context, goal, "conjunction", ("Each part holds.",), proofs)


def by_alternative(context: Context, goal: AnyOf, proof: Proof) -> Proof:
    """One alternative holds wherever the others fail."""
    require(proof.statement in goal.parts, "the proof is of no alternative")
    others = AllOf(tuple(negated(part) for part in goal.parts if part != proof.statement))
    require(proof.holds_in(context) or proof.holds_in(supposing(context, others)), "wrong context")
    opening = () if proof.holds_in(context) else ("Where the other alternatives fail, ",)
    return _step(context, goal, "cases", (*(opening or ("In fact ",)), proof.statement or "", "."), [proof])


def by_cases(context: Context, goal: Condition, split: Proof, proofs: Sequence[Proof]) -> Proof:
    cases = split.statement
    require(split.holds_in(context), "the disjunction is of another context")
    assert isinstance(cases, AnyOf)
    pairs = zip(cases.parts, proofs, strict=True)
    require(all(proof.shows(supposing(context, case), goal) for case, proof in pairs), "a case has no proof")
    return _step(context, goal, "cases", ("It holds in each of the cases ", cases, "."), [split, *proofs])


def by_abbreviation(
    context: Context,
    goal: Condition,
    names: Mapping[sp.Expr, sp.Symbol],
    known: Sequence[Proof],
    proof: Proof,
) -> Proof:
    """What holds for all values of some new symbols holds for the constants that they stand for."""
    stated = AllOf((goal, *assumptions(context), *context.lemmas, *(fact.condition for fact in known)))
    require(len(set(names.values()) - names_in(stated)) == len(names), "a symbol is not new")
    steady = [*names, *(side for fact in known for side in sides(fact.condition))]
    require(
        not any(varies(f) or symbols_of(f) & set(context.states) for f in steady), "that is not a constant"
    )
    require(all(fact.holds_in(context) for fact in known), "a premise is of another context")
    inner = abbreviated(context, names, [fact.condition for fact in known])
    require(proof.shows(inner, substituted(goal, names)), "the proof is not of the abbreviated goal")
    meanings = [part for constant, name in names.items() for part in (", ", name, " for ", constant)]
    return _step(
        context, goal, "abbreviation", ("This is the step before, with ", *meanings[1:], "."), [*known, proof]
    )


def by_integration(
    context: Context, terms: Sequence[tuple[sp.Expr, sp.Expr]], measure: str, proof: Proof
) -> Proof | None:
    """A sum of weight*f that is 0, or not negative, at every mark stays so with int[f] in place of f."""
    inner = proof.statement
    assert isinstance(inner, Compare)
    whole = Compare(sp.Add(*(weight * integrand for weight, integrand in terms)), inner.relation, sp.S.Zero)
    require(
        inner.relation in (">=", "=") and proof.shows(at_all_times(context), whole),
        "the integrand has no sign",
    )
    require(not any(varies_with_mark(weight) for weight, _ in terms), "a weight depends on the mark")
    integrals = [(weight, integral_of(integrand, measure)) for weight, integrand in terms]
    if not all(is_integrable(context, integral.operand, measure) for _, integral in integrals):
        return None
    total = Compare(sp.Add(*(weight * integral for weight, integral in integrals)), inner.relation, sp.S.Zero)
    explanation = (
        "Under one integral sign, the integrand is ",
        "0" if inner.relation == "=" else "not negative",
    )
    return _step(context, total, "integral", (*explanation, ", whatever the mark."), [proof])


def by_extremum(context: Context, node: Extremum, bound: sp.Expr, proof: Proof) -> Proof:
    """f <= c for every t and mark gives sup[f] <= c. A strict bound must hold at limits of values too."""
    inner = proof.statement
    assert isinstance(inner, Compare)
    require((inner.left, inner.right) == (node.operand, bound) and not varies(bound), "not a constant bound")
    require(inner.relation in (("<", "<=") if isinstance(node, Sup) else (">", ">=")), "the wrong side")
    require(proof.holds_in(closure(context) if inner.strict else at_all_times(context)), "not for all t")
    require(not inner.strict or is_compact(context, node.operand), "the bound may be approached")
    explanation = (
        "The bound holds for every time and mark",
        ", with room to spare." if inner.strict else ".",
    )
    return _step(context, Compare(node, inner.relation, bound), "extremum", explanation, [proof])


def by_certificate(certificate: Certificate, explanation: Sentence) -> Proof | None:
    """A lemma whose hypotheses the certificate's own checker, which is part of the trusted code, verifies."""
    require(type(certificate).__module__.startswith("symbolic.prover."), "the checker is not a trusted one")
    require(all(isinstance(premise, Proof) for premise in certificate.premises), "a premise has no proof")
    if not certificate.holds():
        return None
    return _step(
        certificate.context, certificate.statement, certificate.kind, explanation, certificate.premises
    )


def by_rule(rule: str, statement: Statement | None, explanation: Sentence, *premises: Proof) -> Proof:
    """A classical lemma, applied to proofs of its side conditions."""
    if not all(isinstance(premise, Proof) for premise in premises):
        raise TypeError(f"a side condition of the rule {rule} has no proof")
    return Proof(_SEAL, statement, "rule", explanation, premises, rule)

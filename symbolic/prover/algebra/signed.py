"""Polynomials of proved sign. Each operation here preserves truth, and nothing else can make one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Literal, TypeAlias

from symbolic.conditions import Compare, Condition, comparisons
from symbolic.context import Context
from symbolic.prover.algebra.normal_form import normal_slack
from symbolic.prover.algebra.ring import Fraction, Polynomial, Ring, variables_of
from symbolic.prover.solver import Answer, condition_text, is_tractable, sign_text, solve

if TYPE_CHECKING:
    from symbolic.proof import Proof

Relation: TypeAlias = Literal[">", ">=", "=", "!="]
Origin: TypeAlias = Literal[
    "given", "evident", "square", "sum", "product", "quotient", "multiple", "both", "squaring", "solver"
]

_SEAL = object()


class InvalidStep(Exception):
    """A search offered a step that does not follow: a fault of itocheck, never of its input."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise InvalidStep(complaint)


def relation_of(comparison: Compare) -> Relation:
    """How the comparison's slack relates to 0."""
    relation = comparison.relation
    return ">" if relation == "<" else ">=" if relation == "<=" else relation


def implies(known: Relation, wanted: Relation) -> bool:
    return known == wanted or (known, wanted) in ((">", ">="), ("=", ">="), (">", "!="))


@dataclass(frozen=True, eq=False)
class Signed:
    """`polynomial relation 0`, everywhere in the context of its algebra."""

    seal: InitVar[object]
    algebra: "Algebra"
    polynomial: Polynomial
    relation: Relation
    origin: Origin
    parts: tuple["Signed", ...] = ()
    proofs: tuple["Proof", ...] = ()

    def __post_init__(self, seal: object) -> None:
        require(seal is _SEAL, "only an Algebra can assert a sign")
        require(all(part.algebra is self.algebra for part in self.parts), "the signs are of different rings")

    @cached_property
    def variables(self) -> frozenset[int]:
        return variables_of(self.polynomial)

    @cached_property
    def text(self) -> str:
        return sign_text(self.polynomial, self.relation)

    def walk(self) -> Iterator["Signed"]:
        seen, waiting = {self}, [self]
        while waiting:
            yield (current := waiting.pop())
            fresh = [part for part in dict.fromkeys(current.parts) if part not in seen]
            seen.update(fresh)
            waiting += reversed(fresh)


class Algebra:
    """The ring of some conditions in one context, and the rules of signs in it."""

    def __init__(self, context: Context, conditions: Iterable[Condition]) -> None:
        self.context = context
        forms = {part: normal_slack(context, part) for c in conditions for part in comparisons(c)}
        self.ring = Ring(forms.values())
        self._forms = forms

    def slack(self, comparison: Compare) -> Fraction:
        return self.ring.fraction(self._forms[comparison])

    def given(self, proof: "Proof", divisor: Signed | None = None) -> Signed:
        """A proved comparison, cleared of its denominator, whose sign `divisor` may give."""
        statement = proof.statement
        assert isinstance(statement, Compare)
        top, bottom = self.slack(statement)
        relation = relation_of(statement)
        if divisor is None:
            cleared = top if relation in ("=", "!=") else top * bottom
            return Signed(_SEAL, self, cleared, relation, "given", (), (proof,))
        require(divisor.relation == ">" and divisor.polynomial in (bottom, -bottom), "wrong divisor")
        cleared = top if divisor.polynomial == bottom else -top
        return Signed(_SEAL, self, cleared, relation, "given", (divisor,), (proof,))

    def evident(self, polynomial: Polynomial, signs: Mapping[int, Signed]) -> Signed | None:
        """Positive coefficients, on even powers and on variables of known sign."""
        if polynomial.is_zero():
            return Signed(_SEAL, self, polynomial, "=", "evident")
        if min(polynomial.coeffs()) < 0:
            return None
        variables, used, may_vanish = sorted(variables_of(polynomial)), [], []
        for i in variables:
            known = signs.get(i)
            if known and known.polynomial == self.ring.flint.gen(i) and known.relation in (">", ">="):
                used.append(known)
            elif any(monomial[i] % 2 for monomial in polynomial.monoms()):
                return None
            if not (known in used and known.relation == ">"):
                may_vanish.append(i)
        strict = not (may_vanish and polynomial.subs(dict.fromkeys(may_vanish, 0)).is_zero())
        return Signed(_SEAL, self, polynomial, ">" if strict else ">=", "evident", tuple(used))

    def constant(self, polynomial: Polynomial) -> Signed:
        require(polynomial.is_constant() and not polynomial.is_zero(), "not a non-zero number")
        return Signed(_SEAL, self, polynomial, ">" if polynomial.coeffs()[0] > 0 else "!=", "evident")

    def square(self, root: Polynomial, nonzero: Signed | None = None) -> Signed:
        if nonzero is None:
            return Signed(_SEAL, self, root**2, ">=", "square")
        require(nonzero.polynomial in (root, -root) and implies(nonzero.relation, "!="), "the root may be 0")
        return Signed(_SEAL, self, root**2, ">", "square", (nonzero,))

    def sum(self, *parts: Signed) -> Signed:
        relations = {part.relation for part in parts}
        require("!=" not in relations, "a term of the sum has no sign")
        relation: Relation = ">" if ">" in relations else ">=" if ">=" in relations else "="
        total = sum((part.polynomial for part in parts), self.ring.one * 0)
        return Signed(_SEAL, self, total, relation, "sum", parts)

    def product(self, *parts: Signed) -> Signed:
        relations = {part.relation for part in parts}
        require(not {"!=", ">="} <= relations, "a factor of the product has no sign")
        weakest: tuple[Relation, ...] = ("=", "!=", ">=", ">")
        relation = min(relations, key=weakest.index, default=weakest[-1])
        total = prod((part.polynomial for part in parts), start=self.ring.one)
        return Signed(_SEAL, self, total, relation, "product", parts)

    def quotient(self, dividend: Signed, divisor: Signed) -> Signed:
        unsigned = dividend.relation in ("=", "!=")
        require(implies(divisor.relation, "!=" if unsigned else ">"), "the divisor has no strict sign")
        result, remainder = divmod(dividend.polynomial, divisor.polynomial)
        require(remainder.is_zero(), "the division leaves a remainder")
        return Signed(_SEAL, self, result, dividend.relation, "quotient", (dividend, divisor))

    def multiple(self, factor: Polynomial, zero: Signed) -> Signed:
        require(zero.relation == "=", "only a multiple of 0 is 0")
        return Signed(_SEAL, self, factor * zero.polynomial, "=", "multiple", (zero,))

    def both(self, first: Signed, second: Signed) -> Signed:
        """p >= 0 and -p >= 0 give p = 0; p >= 0 and p != 0 give p > 0."""
        polynomial = first.polynomial
        require(implies(first.relation, ">="), "the first sign is not >=")
        if second.relation == "!=":
            require(second.polynomial in (polynomial, -polynomial), "the polynomials differ")
            return Signed(_SEAL, self, polynomial, ">", "both", (first, second))
        require(second.polynomial == -polynomial, "the polynomials are not opposite")
        return Signed(_SEAL, self, polynomial, "=", "both", (first, second))

    def dominant(self, larger: Signed, other: Polynomial, gap: Signed) -> Signed:
        """u >= 0 and u^2 - w^2 >= 0 give u + w >= 0."""
        require(implies(larger.relation, ">=") and implies(gap.relation, ">="), "a sign is missing")
        require(
            gap.polynomial == larger.polynomial**2 - other**2, "that is not the difference of the squares"
        )
        relation: Relation = ">" if gap.relation == ">" else ">="
        return Signed(_SEAL, self, larger.polynomial + other, relation, "squaring", (larger, gap))

    def solved(
        self,
        goal: Polynomial,
        relation: Relation,
        facts: Sequence[Signed],
        cases: Sequence["Proof"],
        work: int,
    ) -> Signed | None:
        """By z3, from signs and from proved disjunctions."""
        if not is_tractable([goal, *(fact.polynomial for fact in facts)]):
            return None
        denied = f"(not {sign_text(goal, relation)})"
        if (
            self.ask([case.condition for case in cases], [*(f.text for f in facts), denied], work).status
            != "unsat"
        ):
            return None
        return Signed(_SEAL, self, goal, relation, "solver", tuple(facts), tuple(cases))

    def ask(self, conditions: Sequence[Condition], texts: Sequence[str], work: int) -> Answer:
        """Whether conditions of this ring, and assertions in SMT-LIB, can all hold."""
        slacks = {part: self.slack(part) for condition in conditions for part in comparisons(condition)}
        if not is_tractable(side for slack in slacks.values() for side in slack):
            return Answer("unknown")
        return solve(
            self.ring, [*(condition_text(condition, slacks) for condition in conditions), *texts], work
        )

    def establishes(self, goal: Compare, dividend: Signed, divisor: Signed | None) -> bool:
        """Whether these are the signs of the goal's numerator and denominator.

        An identity needs no divisor. With one that is only known not to be 0, the dividend is their product.
        """
        top, bottom = self.slack(goal)
        relation = relation_of(goal)
        if dividend.algebra is not self or not implies(dividend.relation, relation):
            return False
        if divisor is None:
            return dividend.relation == "=" and dividend.polynomial == top
        if divisor.algebra is not self or divisor.polynomial not in (bottom, -bottom):
            return False
        if relation in ("=", "!="):
            return implies(divisor.relation, "!=") and dividend.polynomial in (top, -top)
        if divisor.relation == "!=":
            return bool(dividend.polynomial == top * bottom)
        return divisor.relation == ">" and dividend.polynomial * bottom == top * divisor.polynomial

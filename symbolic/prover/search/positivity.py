"""The search for the sign of a polynomial: factor, split, divide by facts, complete squares, ask z3."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from symbolic.conditions import AnyOf, Compare, comparisons
from symbolic.proof import Proof
from symbolic.prover.algebra.ring import Polynomial, variables_of
from symbolic.prover.algebra.scope import symbols_of
from symbolic.prover.algebra.signed import Algebra, Relation, Signed
from symbolic.prover.search.guide import Guide
from symbolic.prover.search.moves import (
    Move,
    divisions,
    endpoints,
    pseudo_division,
    quadratics,
    splits,
    square_roots,
    squares,
    subtractions,
)
from symbolic.prover.solver import is_tractable

MOST_DETOURS = 3
DEEPEST = 30  # moves within moves


@dataclass
class Budget:
    """What is left to spend. It counts work, so a busy machine stops at the same place."""

    terms: int  # of the polynomials that are looked at
    solver_calls: int
    solver_work: int  # for each call


class Positivity:
    """Signs of polynomials in one algebra, from proved conditions."""

    def __init__(self, algebra: Algebra, proofs: Sequence[Proof], budget: Budget) -> None:
        self.algebra, self.ring, self.budget = algebra, algebra.ring, budget
        self.guide = Guide(algebra.context, self.ring)
        states = set(algebra.context.states)
        self.states = {
            i for i in range(len(self.ring.variables)) if symbols_of(self.ring.meaning(i)) & states
        }
        self.facts: list[Signed] = []
        self.mentions: Counter[int] = Counter()  # by the facts, of each variable
        self.variable_signs: dict[int, Signed] = {}
        self.cases: list[tuple[Proof, frozenset[int]]] = []
        self._by_text: dict[str, Signed] = {}
        self._tried: dict[tuple[str, bool], tuple[Signed | None, int]] = {}
        self._refused: set[tuple[str, Relation]] = set()
        self._depth, self._detours, self._cut_short = 0, 1, False
        fractional = []
        for proof in proofs:
            if isinstance(proof.statement, AnyOf):
                slacks = [algebra.slack(part) for part in comparisons(proof.statement)]
                self.cases.append((proof, frozenset().union(*(variables_of(p) for s in slacks for p in s))))
            elif isinstance(proof.statement, Compare):
                bottom = algebra.slack(proof.statement).bottom
                fractional.append((proof, bottom)) if not bottom.is_one() else self._learn(
                    algebra.given(proof)
                )
        self._derive_variable_signs()
        for proof, bottom in fractional:
            self._learn(algebra.given(proof, self._known_sign(bottom)))
        self._derive_variable_signs()

    def _learn(self, fact: Signed) -> None:
        if fact.polynomial.is_constant():
            return
        key = self._key(fact.polynomial)
        if fact.relation in (">", ">="):
            if key in self._by_text and (fact.relation == ">=" or self._by_text[key].relation == ">"):
                return
            self._by_text[key] = fact
            if (
                len(fact.polynomial) == 1
                and fact.polynomial.total_degree() == 1
                and fact.polynomial.coeffs()[0] > 0
            ):
                (index,) = fact.variables
                self.variable_signs[index] = self._rescaled(fact, self.ring.flint.gen(index))
        self.facts.append(fact)
        self.mentions.update(fact.variables)

    @staticmethod
    def _key(polynomial: Polynomial) -> str:
        return str(polynomial / abs(polynomial.leading_coefficient()))

    def _rescaled(self, known: Signed, wanted: Polynomial) -> Signed:
        ratio = wanted.leading_coefficient() / known.polynomial.leading_coefficient()
        return (
            known if ratio == 1 else self.algebra.product(self.algebra.constant(self.ring.one * ratio), known)
        )

    def _derive_variable_signs(self) -> None:
        """From p >= 2 to p > 0, from max(a, b) >= a > 0 to max(a, b) > 0, and so on."""
        for _ in range(3):
            before = len(self.facts)
            for fact in list(self.facts):
                if fact.relation == "!=" or len(fact.polynomial) == 1:
                    continue
                for index in sorted(fact.variables):
                    known = self.variable_signs.get(index)
                    slope = fact.polynomial.derivative(index)
                    if (known and known.relation == ">") or not slope.is_constant():
                        continue
                    if fact.relation == "=":
                        scaled = self.algebra.multiple(self.ring.one / slope, fact)
                    elif slope.coeffs()[0] > 0:
                        scaled = self._rescaled(fact, fact.polynomial / slope)
                    else:
                        continue
                    if rest := self.evident(self.ring.flint.gen(index) - scaled.polynomial):
                        self._learn(self.algebra.sum(scaled, rest))
            if len(self.facts) == before:
                return

    def evident(self, polynomial: Polynomial) -> Signed | None:
        return self.algebra.evident(polynomial, self.variable_signs)

    def _direct(self, polynomial: Polynomial, strict: bool) -> Signed | None:
        found = self.evident(polynomial)
        if not (found and found.relation != ">=") and (fact := self._by_text.get(self._key(polynomial))):
            found = self._rescaled(fact, polynomial)
        return found if found and (found.relation == ">" or not strict) else None

    def _known_sign(self, polynomial: Polynomial) -> Signed | None:
        """A strict sign that needs no solver."""
        calls, self.budget.solver_calls = self.budget.solver_calls, 0
        tried, self._tried = self._tried, {}
        found = self.strict_sign(polynomial)
        self.budget.solver_calls, self._tried = calls, tried
        return found

    def strict_sign(self, polynomial: Polynomial) -> Signed | None:
        """That the polynomial, or its negative, is positive."""
        return (
            self._direct(polynomial, True)
            or self._direct(-polynomial, True)
            or next(filter(None, (self.prove(p, True) for p in self._orientations(polynomial))), None)
        )

    def _orientations(self, polynomial: Polynomial) -> list[Polynomial]:
        positive, negative = self.guide.signs(polynomial)
        return [polynomial] * (not negative) + [-polynomial] * (not positive)

    def nonzero(self, polynomial: Polynomial) -> Signed | None:
        if polynomial.is_zero():
            return None
        number, factors = polynomial.factor()
        parts = []
        for factor, power in factors:
            stated = (f for f in self.facts if f.relation == "!=" and (f.polynomial % factor).is_zero())
            found = self.strict_sign(factor)
            if found is None and (fact := next(stated, None)) and (fact.polynomial / factor).is_constant():
                found = fact
            found = found or self.by_solver(factor, "!=")
            if found is None:
                return None
            number /= (found.polynomial / factor).coeffs()[0] ** power
            parts += [found] * power
        return self.algebra.product(self.algebra.constant(self.ring.one * number), *parts)

    def prove(
        self, polynomial: Polynomial, strict: bool, used: frozenset[Signed] = frozenset()
    ) -> Signed | None:
        """That the polynomial is positive, or non-negative. `used` holds the facts already divided out."""
        if polynomial.is_constant():
            found = self.evident(polynomial)
            return found if found and (found.relation == ">" or not strict) else None
        if found := self._direct(polynomial, strict):
            return found
        key = (self._key(polynomial), strict)
        found, detours = self._tried.get(key, (None, -1))
        if found is None and detours < self._detours and self._depth < DEEPEST and self.spend(polynomial):
            self._tried[key] = None, self._detours
            self._depth += 1
            found = self._by_factors(polynomial, strict, used)
            self._depth -= 1
            self._tried[key] = found, self._detours
        return self._rescaled(found, polynomial) if found else None

    def persist(self, search: Callable[[], Signed | None]) -> Signed | None:
        """Limited discrepancy: take only first moves, then allow one later move on a path, then two."""
        for self._detours in range(MOST_DETOURS + 1):
            self._cut_short = False
            if (found := search()) or not self._cut_short or self.budget.terms <= 0:
                break
        return found

    def spend(self, *polynomials: Polynomial) -> bool:
        """Whether there is work left for these. High degrees and long coefficients cost more."""
        for polynomial in polynomials:
            bits = polynomial.leading_coefficient().height_bits() if len(polynomial) else 0
            self.budget.terms -= (len(polynomial) + 8) * (
                1 + (int(polynomial.total_degree()) // 40) ** 2 + bits // 256
            )
        return self.budget.terms > 0

    def _by_factors(self, polynomial: Polynomial, strict: bool, used: frozenset[Signed]) -> Signed | None:
        _, factors = polynomial.factor() if len(polynomial) <= 1500 else polynomial.factor_squarefree()
        parts, rest = [], polynomial
        reducible = len(factors) > 1 or factors[0][1] > 1
        for factor, power in sorted(factors, key=lambda item: len(item[0])) if reducible else ():
            if power > 1:
                root = factor ** (power // 2)
                nonzero = self._direct(root, True) or (self.nonzero(root) if strict else None)
                parts.append(self.algebra.square(root, nonzero))
                rest /= root**2
            if power % 2 and not (rest / factor).is_constant():
                found = self._direct(factor, strict) or self._direct(-factor, strict)
                found = found or next(
                    filter(None, (self.prove(p, strict, used) for p in self._orientations(factor))), None
                )
                if found and found.relation != "=":
                    parts.append(found)
                    rest /= found.polynomial
        if parts and self.guide.allows(rest) and (last := self.prove(rest, strict, used)):
            whole = self.algebra.product(last, *parts)
            if whole.relation == ">" or not strict:
                return whole
        if parts and all(part.relation == ">" for part in parts):
            return None
        return self._by_moves(polynomial, strict, used)

    def _moves(self, polynomial: Polynomial, used: frozenset[Signed]) -> Iterator[Move]:
        yield from islice(splits(self, polynomial), 1)
        numbers = [i for i in self.ring.atoms(polynomial, "power") if self.ring.meaning(i).is_number]
        if all(polynomial.degrees()[i] == 1 for i in numbers):  # else first make sqrt(2)^2 a 2, by division
            yield from islice(squares(self, polynomial, self.states), 1)
        yield from islice(divisions(self, polynomial, used), 3)
        yield from islice(squares(self, polynomial, variables_of(polynomial) - self.states), 1)
        yield from islice(endpoints(self, polynomial, used), 1)
        yield from islice(subtractions(self, polynomial, used), 2)

    def _by_moves(self, polynomial: Polynomial, strict: bool, used: frozenset[Signed]) -> Signed | None:
        relation: Relation = ">" if strict else ">="
        if self.budget.terms < 6 * len(polynomial):
            return None
        if len(variables_of(polynomial)) <= 8 and (found := self._by_squaring(polynomial, strict, used)):
            return found
        small, allowed = len(variables_of(polynomial)) <= 5, self._detours
        for rank, move in enumerate(self._moves(polynomial, used)):
            self._detours = allowed - (rank > 0)
            found = self._follow(move, strict, used | move.uses)
            self._detours = allowed
            if found := found or (self.by_solver(polynomial, relation) if small and rank == 0 else None):
                return found
            if not allowed:
                self._cut_short = True
                return None
        found = self._by_squaring(polynomial, strict, used) or self._by_discriminant(polynomial, strict, used)
        return found or self.by_solver(polynomial, relation)

    def _by_discriminant(
        self, polynomial: Polynomial, strict: bool, used: frozenset[Signed]
    ) -> Signed | None:
        """a*v^2 + b*v + c, where a may be 0: (a*v^2 + c)^2 - (b*v)^2 = (a*v^2 - c)^2 + (4ac - b^2)*v^2."""
        for v, a, b, c in islice(
            quadratics(self, polynomial, self.states or variables_of(polynomial)), 0 if strict else 1
        ):
            if (
                (first := self.prove(a, False, used))
                and (last := self.prove(c, False, used))
                and (rest := self.prove(4 * a * c - b**2, False))
            ):
                algebra = self.algebra
                outer = algebra.sum(algebra.product(first, algebra.square(v)), last)
                gap = algebra.sum(algebra.square(a * v**2 - c), algebra.product(rest, algebra.square(v)))
                return algebra.dominant(outer, b * v, gap)
        return None

    def _by_squaring(self, polynomial: Polynomial, strict: bool, used: frozenset[Signed]) -> Signed | None:
        """A + B*sqrt(u), where one term outweighs the other."""
        for index, equation in square_roots(self, polynomial):
            plain = polynomial.subs({index: 0})
            for larger, other in ((plain, polynomial - plain), (polynomial - plain, plain)):
                scale, quotient, gap = pseudo_division(larger**2 - other**2, equation.polynomial, index)
                if other.is_zero() or not (
                    scale.is_one() and self.spend(gap) and self.guide.allows(larger, gap)
                ):
                    continue
                if (first := self.prove(larger, False, used)) and (second := self.prove(gap, strict, used)):
                    whole = self.algebra.sum(second, self.algebra.multiple(quotient, equation))
                    return self.algebra.dominant(first, other, whole)
        return None

    def _follow(self, move: Move, strict: bool, used: frozenset[Signed]) -> Signed | None:
        terms = []
        for weight, piece in move.pieces:
            if not (found := self.prove(piece, False, used)):
                return None
            terms.append(self.algebra.product(weight, found))
        total = self.algebra.sum(*move.known, *terms)
        for k, (weight, piece) in enumerate(move.pieces):
            if (
                strict
                and total.relation != ">"
                and weight.relation == ">"
                and (found := self.prove(piece, True, used))
            ):
                total = self.algebra.sum(
                    *move.known, *terms[:k], self.algebra.product(weight, found), *terms[k + 1 :]
                )
        if strict and total.relation != ">":
            return None
        return self.algebra.quotient(total, move.scale) if move.scale else total

    def by_solver(self, polynomial: Polynomial, relation: Relation) -> Signed | None:
        """First from the facts about the polynomial's own variables, then from their neighbours too."""
        variables, asked = variables_of(polynomial), -1
        if (key := (str(polynomial), relation)) in self._refused or self.budget.solver_calls <= 0:
            return None
        for _ in range(3):
            facts = [f for f in self.facts if f.variables <= variables and is_tractable([f.polynomial])]
            cases = [proof for proof, names in self.cases if names <= variables]
            if self.budget.solver_calls <= 0 or len(variables) > 12 or len(facts) > 45:
                break
            if len(facts) + len(cases) > asked:
                asked = len(facts) + len(cases)
                self.budget.solver_calls -= 1
                if found := self.algebra.solved(polynomial, relation, facts, cases, self.budget.solver_work):
                    return found
            neighbours = [*(fact.variables for fact in self.facts), *(names for _, names in self.cases)]
            variables = variables.union(*(names for names in neighbours if names & variables))
        self._refused.add(key)
        return None

"""The search for a proof that a polynomial is 0, given equations among its variables."""

from symbolic.prover.algebra.ring import Polynomial, collected, variables_of
from symbolic.prover.algebra.signed import Signed
from symbolic.prover.search.moves import pseudo_division
from symbolic.prover.search.positivity import Positivity


class Identity:
    def __init__(self, search: Positivity) -> None:
        self.search, self.algebra = search, search.algebra
        self._triangle: list[tuple[Signed, int]] = []
        equations = [fact for fact in search.facts if fact.relation == "="]
        for equation in sorted(
            equations, key=lambda fact: min(d for d in fact.polynomial.degrees() if d > 0)
        ):
            scale, multiples, remainder = self._reduce(equation.polynomial)
            if not remainder.is_constant():
                negatives = [self.algebra.multiple(-search.ring.one, multiple) for multiple in multiples]
                reduced = (
                    self.algebra.sum(self.algebra.multiple(scale, equation), *negatives)
                    if multiples
                    else equation
                )
                self._triangle.append((reduced, self._main_variable(remainder)))

    def _main_variable(self, polynomial: Polynomial) -> int:
        """The variable to eliminate: with a simple leading coefficient, of low degree, late in the order."""

        def awkwardness(index: int) -> tuple[bool, bool, int, int]:
            degree = int(polynomial.degrees()[index])
            lead = polynomial // self.search.ring.flint.gen(index) ** degree
            signed = lead.is_constant() or self.search.strict_sign(lead) is not None
            return not signed, not lead.is_constant(), degree, -index

        return min(variables_of(polynomial), key=awkwardness)

    def _reduce(self, polynomial: Polynomial) -> tuple[Polynomial, list[Signed], Polynomial]:
        """scale*polynomial = sum of the multiples + remainder."""
        total = self.search.ring.one
        multiples: list[Signed] = []
        for equation, index in self._triangle * 2:
            if polynomial.degrees()[index] >= equation.polynomial.degrees()[index]:
                scale, quotient, polynomial = pseudo_division(polynomial, equation.polynomial, index)
                multiples = (
                    multiples if scale.is_one() else [self.algebra.multiple(scale, m) for m in multiples]
                )
                multiples.append(self.algebra.multiple(quotient, equation))
                total *= scale
        return total, multiples, polynomial

    def zero(self, polynomial: Polynomial) -> Signed | None:
        if polynomial.is_zero():
            return self.search.evident(polynomial)
        scale, multiples, remainder = self._reduce(polynomial)
        if not multiples or not (nonzero := self.search.nonzero(scale)):
            return self._by_coefficients(polynomial)
        if not remainder.is_zero():
            if not (rest := self._by_coefficients(remainder)):
                return None
            multiples.append(rest)
        total = self.algebra.sum(*multiples)
        return total if scale.is_one() else self.algebra.quotient(total, nonzero)

    def _by_coefficients(self, polynomial: Polynomial) -> Signed | None:
        """Variables that no equation or case names are free, so each of their coefficients must vanish."""
        search = self.search
        tied = frozenset().union(
            *(fact.variables for fact in search.facts if fact.relation == "="),
            *(names for _, names in search.cases),
        )
        pieces = collected(polynomial, variables_of(polynomial) - tied)
        if not any(any(search.guide.signs(coefficient)) for _, coefficient in pieces):
            parts = []
            for monomial, coefficient in pieces:
                if not (found := self._vanishes(coefficient)):
                    break
                parts.append(self.algebra.multiple(monomial, found))
            else:
                return self.algebra.sum(*parts)
        return self._vanishes(polynomial)

    def _vanishes(self, polynomial: Polynomial) -> Signed | None:
        search = self.search
        for factor, _ in polynomial.factor()[1]:
            if any(search.guide.signs(factor)):
                continue
            found = search.by_solver(factor, "=")
            if (
                found is None
                and (above := search.prove(factor, False))
                and (beneath := search.prove(-factor, False))
            ):
                found = self.algebra.both(above, beneath)
            if found:
                return self.algebra.multiple(polynomial / factor, found)
        return search.by_solver(polynomial, "=") if not polynomial.is_constant() else None

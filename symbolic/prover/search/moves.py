"""Ways to write a polynomial as a sum of non-negative weights times smaller polynomials."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, product
from typing import TYPE_CHECKING

from symbolic.prover.algebra.atoms import Atom
from symbolic.prover.algebra.ring import Polynomial, powers_of, variables_of
from symbolic.prover.algebra.signed import Signed

if TYPE_CHECKING:
    from symbolic.prover.search.positivity import Positivity


@dataclass(frozen=True)
class Move:
    """scale*polynomial = sum of known + sum of weight*piece, where the pieces are still to be proved."""

    pieces: tuple[tuple[Signed, Polynomial], ...]
    known: tuple[Signed, ...] = ()
    scale: Signed | None = None
    uses: frozenset[Signed] = frozenset()


def pseudo_division(
    dividend: Polynomial, divisor: Polynomial, index: int
) -> tuple[Polynomial, Polynomial, Polynomial]:
    """(scale, quotient, remainder) with scale*dividend = quotient*divisor + remainder, in one variable."""
    ring, degree = dividend.context(), int(divisor.degrees()[index])
    variable = ring.gen(index)
    limit = 20 * len(dividend) + 500  # past it, the division stops short; the equation still holds
    lead = divisor // variable**degree
    scale, quotient, remainder = ring.constant(1), ring.constant(0), dividend
    while (power := int(remainder.degrees()[index])) >= degree and len(remainder) < limit:
        top = remainder // variable**power
        common = top.gcd(lead) * lead.leading_coefficient()
        stretch, step = lead / common, top / common * variable ** (power - degree)
        scale, quotient, remainder = (
            scale * stretch,
            quotient * stretch + step,
            remainder * stretch - step * divisor,
        )
    return scale, quotient, remainder


def splits(search: "Positivity", polynomial: Polynomial) -> Iterator[Move]:
    """By the powers of one variable."""
    for index in sorted(variables_of(polynomial), key=lambda i: (i not in search.states, i)):
        parts = powers_of(polynomial, index)
        weights = [search.evident(search.ring.flint.gen(index) ** power) for power in parts]
        if (
            len(parts) > 1
            and all(weights)
            and search.spend(polynomial)
            and search.guide.allows(*parts.values())
        ):
            yield Move(
                tuple((weight, part) for weight, part in zip(weights, parts.values(), strict=True) if weight)
            )


def _novelty(search: "Positivity", fact: Signed, index: int, variables: frozenset[int]) -> int:
    """How many variables the division would bring in. Undoing a root comes before all else."""
    is_root = (
        fact.relation == "="
        and index == max(fact.variables)
        and index in search.ring.atoms(fact.polynomial, "power")
    )
    return -1 if is_root else len(fact.variables - variables) + _is_rounded(fact)


def _is_rounded(fact: Signed) -> bool:
    """Rounding a constant loses too little for samples to see, and that spoils a sharp inequality."""
    return any(proof.kind == "enclosure" for proof in fact.proofs)


def _entanglement(search: "Positivity", fact: Signed, index: int) -> int:
    """An atom goes before the variables inside it, and a symbol of few facts before one of many."""
    if isinstance(search.ring.variables[index], Atom):
        return 0 if index == max(fact.variables) else 50
    return search.mentions[index] + 50 * isinstance(search.ring.variables[max(fact.variables)], Atom)


def _dividing(
    search: "Positivity", polynomial: Polynomial, used: frozenset[Signed]
) -> Iterator[tuple[int, Move]]:
    variables, degrees = variables_of(polynomial), polynomial.degrees()
    options = [
        (
            _novelty(search, fact, index, variables),
            _entanglement(search, fact, index),
            -index,
            position,
            fact,
            index,
        )
        for position, fact in enumerate(search.facts)
        if fact not in used
        and fact.relation != "!="
        and search.variable_signs.get(min(fact.variables)) is not fact
        for index in fact.variables & variables
        if fact.polynomial.degrees()[index] <= degrees[index]
    ]
    for *_, fact, index in sorted(options, key=lambda option: option[:4]):
        scale, quotient, remainder = pseudo_division(polynomial, fact.polynomial, index)
        if not search.spend(quotient, remainder):
            return
        positive, negative = search.guide.signs(scale)
        if negative and not positive:
            scale, quotient, remainder = -scale, -quotient, -remainder
        equation = fact.relation == "="
        if (positive and negative) or not (equation or search.guide.allows(quotient, remainder)):
            continue
        if not (known_scale := search.prove(scale, True, used | {fact})):
            continue
        rest = ((search.algebra.constant(search.ring.one), remainder),)
        known = (search.algebra.multiple(quotient, fact),) if equation else ()
        pieces = rest if equation else (*rest, (fact, quotient))
        size = len(remainder) * (1 + len(variables_of(remainder) - variables)) + 1000 * _is_rounded(fact)
        size += 1000 * (equation and _entanglement(search, fact, index) >= 50)
        yield (
            0 if _novelty(search, fact, index, variables) < 0 else size,
            Move(pieces, known, None if scale.is_one() else known_scale, frozenset([fact])),
        )


def divisions(search: "Positivity", polynomial: Polynomial, used: frozenset[Signed]) -> Iterator[Move]:
    """polynomial = quotient*fact + remainder, which eliminates a variable. Short remainders come first."""
    found = []
    for size, move in islice(_dividing(search, polynomial, used), 5):
        if size <= len(polynomial) // 2 or size <= 1:
            yield move
        else:
            found.append((size, move))
    yield from (move for _, move in sorted(found, key=lambda item: item[0]))


def quadratics(
    search: "Positivity", polynomial: Polynomial, among: Iterable[int]
) -> Iterator[tuple[Polynomial, ...]]:
    """(v, a, b, c) with polynomial = a*v^2 + b*v + c, where a and 4ac - b^2 look non-negative."""
    for index in sorted(variables_of(polynomial).intersection(among)):
        parts = powers_of(polynomial, index) if len(polynomial) <= 1000 else {0: polynomial}
        half = max(parts) // 2
        if half and sorted(parts) == [0, half, 2 * half]:
            a, b, c = parts[2 * half], parts[half], parts[0]
            if (
                len(a) * len(c) + len(b) ** 2 < 20_000
                and search.guide.allows(a, c)
                and search.spend(rest := 4 * a * c - b**2)
                and search.guide.allows(rest)
            ):
                yield search.ring.flint.gen(index) ** half, a, b, c


def squares(search: "Positivity", polynomial: Polynomial, among: Iterable[int]) -> Iterator[Move]:
    """4a*(a*v^2 + b*v + c) = (2a*v + b)^2 + 4ac - b^2."""
    for v, a, b, c in quadratics(search, polynomial, among):
        if scale := search.prove(4 * a, True):
            rest = (search.algebra.constant(search.ring.one), 4 * a * c - b**2)
            yield Move((rest,), (search.algebra.square(2 * a * v + b),), scale)


def square_roots(search: "Positivity", polynomial: Polynomial) -> Iterator[tuple[int, Signed]]:
    """Each square root in which the polynomial is linear, with the equation that defines it."""
    for index in search.ring.atoms(polynomial, "power") if len(polynomial) <= 100 else ():
        equations = (fact for fact in search.facts if fact.relation == "=" and max(fact.variables) == index)
        quadratic = next((fact for fact in equations if fact.polynomial.degrees()[index] == 2), None)
        if quadratic and polynomial.degrees()[index] == 1:
            yield index, quadratic


def endpoints(search: "Positivity", polynomial: Polynomial, used: frozenset[Signed]) -> Iterator[Move]:
    """A line is non-negative between two bounds if it is so at both."""
    degrees = polynomial.degrees()
    for index in sorted((i for i in variables_of(polynomial) if degrees[i] == 1), reverse=True):
        lines = [
            (fact, slope, fact.polynomial.subs({index: 0}))
            for fact in search.facts
            if index in fact.variables
            and fact not in used
            and fact.relation in (">", ">=")
            and (slope := fact.polynomial.derivative(index)).is_constant()
        ]
        rise, start = polynomial.derivative(index), polynomial.subs({index: 0})
        lower, upper = ([line for line in lines if (line[1].coeffs()[0] > 0) == up] for up in (True, False))
        for (low, a, b), (high, c, d) in islice(product(lower, upper), 3):
            at_high, at_low = rise * d - start * c, start * a - rise * b
            if not search.spend(at_high, at_low):
                return
            if search.guide.allows(at_high, at_low) and (
                width := search.prove(a * d - c * b, True, used | {low, high})
            ):
                yield Move(((low, at_high), (high, at_low)), (), width, frozenset([low, high]))


def subtractions(search: "Positivity", polynomial: Polynomial, used: frozenset[Signed]) -> Iterator[Move]:
    """Cancel one negative term with a monomial multiple of a fact."""
    variables, term = variables_of(polynomial), search.ring.flint.term
    terms = [term(c, monomial) for monomial, c in polynomial.terms()] if len(polynomial) <= 30 else []
    negative = [target for target in terms if not search.evident(target)]
    for fact in search.facts if negative else ():
        inside = fact.variables <= variables and 1 < len(fact.polynomial) <= len(polynomial) + 2
        if not inside or fact.relation not in (">", ">=") or not search.spend(polynomial):
            continue
        for target, own in product(negative, [term(c, monomial) for monomial, c in fact.polynomial.terms()]):
            multiplier, left = divmod(target, own)
            if not left.is_zero() or not search.evident(multiplier):
                continue
            rest = polynomial - multiplier * fact.polynomial
            if (
                (fact not in used or len(rest) < len(polynomial))
                and search.spend(rest)
                and search.guide.allows(rest)
            ):
                yield Move(
                    ((search.algebra.constant(search.ring.one), rest), (fact, multiplier)),
                    uses=frozenset([fact]),
                )
                break

"""Conditions on the parameters under which a term has the sign that a proof needs."""

from collections.abc import Iterator

import sympy as sp

from symbolic.conditions import Compare, Condition, Relation, compare
from symbolic.operators import varies_with_time
from symbolic.prover.signs import sign
from theorems.analyze.drafts import Given
from theorems.rules.domain import positive_states
from theorems.rules.search import candidates
from theorems.rules.search.shapes import constant_ceiling, highest, split
from theorems.rules.system import System


def below_zero(system: System, formula: sp.Expr, relation: Relation = "<") -> Given:
    """The condition formula < 0, without factors of known sign and with its negative terms moved across."""
    kept = sp.S.One
    for factor in sp.Mul.make_args(sp.factor_terms(sp.together(formula)) if not formula.is_Add else formula):
        known = sign(system.context, factor)
        kept *= 1 if known.positive else -1 if known.negative else factor
    kept = highest(kept) if varies_with_time(kept) else kept
    if system.holds(kept, relation, 0):
        return ()
    terms = sp.Add.make_args(kept)
    right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    condition: Compare = compare(kept + right, relation, right)
    return (condition.mirrored() if condition.left.is_number else condition,)


def _strictly_negative(system: System, coefficient: sp.Expr) -> Given:
    """For a coefficient such as -sigma^2/2, it is enough that no factor vanishes."""
    if not sign(system.context, coefficient).nonpositive or varies_with_time(coefficient):
        return below_zero(system, coefficient)
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(coefficient))
    loose = [base for base in bases if not sign(system.context, base).nonzero]
    return tuple(compare(base, ">" if sign(system.context, base).nonnegative else "!=", 0) for base in loose)


def for_a_ceiling(system: System, formula: sp.Expr) -> Given:
    """Conditions under which each unbounded term is negative, or is beaten by its own square."""
    parts = split(system, formula)
    found: list[Condition] = []
    for shape, coefficient in parts.items():
        if constant_ceiling(system, shape) is None and not sign(system.context, coefficient).nonpositive:
            if shape**2 in parts:
                found += _strictly_negative(system, parts[shape**2])
            else:
                found += below_zero(system, coefficient, "<=")
    return tuple(dict.fromkeys(found))


def _for_growing_noise(system: System) -> Given:
    """Noise that grows with a species' own size holds it down, if no other term of the noise cancels that."""
    found: list[Condition] = []
    for state in positive_states(system):
        for noise in system.noise(sp.log(state)):
            parts = split(system, noise)
            if state in parts and not sign(system.context, parts[state]).nonzero:
                way = -1 if sign(system.context, parts[state]).nonpositive else 1
                for shape, weight in parts.items():
                    found += (
                        below_zero(system, -way * weight, "<" if shape == state else "<=")
                        if shape != 1
                        else ()
                    )
    return tuple(found)


def for_self_limitation(system: System) -> Iterator[Given]:
    """Conditions that may stop a weighted total from growing, weakest first."""
    yield ()
    if loud := _for_growing_noise(system):
        yield loud
    squares = [state**2 for state in system.states]
    for total in reversed(list(candidates.totals(system))):  # symmetric weights give the sharpest condition
        parts = split(system, system.drift(total))
        limited = tuple(
            c for square in squares if square in parts for c in _strictly_negative(system, parts[square])
        )
        if len(squares) == 2 and all(square in parts for square in squares):
            # a*x^2 + c*x*y + b*y^2 is negative definite if c^2 < 4*a*b.
            cross = parts.get(sp.Mul(*system.states), sp.S.Zero)
            if not sign(system.context, cross).nonpositive:
                discriminant = sp.factor(cross**2 - 4 * parts[squares[0]] * parts[squares[1]])
                yield limited + below_zero(system, discriminant)
        yield limited + for_a_ceiling(system.assuming(*limited), system.drift(total))


def for_full_noise(system: System) -> Given:
    """No noise intensity vanishes, and no two noises coincide."""
    model = system.model
    intensities = {
        entry.as_independent(*model.states, as_Add=False)[0] for row in model.diffusion for entry in row
    }
    found = [c for s in sorted(intensities, key=str) if s != 0 for c in _strictly_negative(system, -(s**2))]
    correlations = {entry for row in model.correlation for entry in row if not entry.is_number}
    return (*found, *(compare(rho**2, "<", 1) for rho in sorted(correlations, key=str)))

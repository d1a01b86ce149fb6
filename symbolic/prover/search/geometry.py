"""Instances of the lemmas on sines, cosines and correlation matrices that suit a goal."""

from collections.abc import Iterator
from itertools import combinations, permutations

import sympy as sp

from symbolic.prover.algebra.ring import Polynomial, common_factor, variables_of
from symbolic.prover.algebra.scope import assumptions, names_in, symbols_of
from symbolic.prover.search.shape import Request, Shape


def waves(shape: Shape, thorough: bool) -> Iterator[Request]:
    atoms = [*(shape.ring.variables[i] for i in shape.ring.atoms(shape.top, "sin", "cos")), *shape.assumed]
    angles = list(dict.fromkeys(atom.parts[0] for atom in atoms if atom.family in ("sin", "cos")))
    terms = [term.as_coeff_Mul() for angle in angles for term in sp.Add.make_args(angle)]
    still = shape.top.subs(dict.fromkeys(shape.ring.atoms(shape.top, "sin", "cos"), 1))
    elsewhere = frozenset().union(*(symbols_of(shape.ring.meaning(i)) for i in variables_of(still)))
    for angle in angles:
        if thorough or symbols_of(angle) & elsewhere:
            yield from (("chord", angle), ("sine_arch", angle))
    waiting = list(angles) if len(angles) > 1 else []
    while waiting:
        angle = waiting.pop()
        multiple, unit = angle.as_coeff_Mul()
        step = sp.gcd([m for m, u in terms if u == unit] or [multiple]) * sp.sign(multiple)
        if angle.is_Add or 1 < multiple / step <= 6:
            first = angle.args[0] if angle.is_Add else step * unit
            yield "angle_sum", first, angle - first
            waiting += dict.fromkeys([first, angle - first])


def correlations(shape: Shape) -> Iterator[Request]:
    """The quadratic forms whose cross terms are the goal's terms in the correlations, and small minors."""
    matrix, ring = shape.context.correlation, shape.ring
    slopes: dict[tuple[int, int], Polynomial] = {}
    for i, j in permutations(range(len(matrix)), 2):
        if matrix[i][j] in ring.index and ring.index[matrix[i][j]] in variables_of(shape.top):
            slopes[i, j] = shape.top.derivative(ring.index[matrix[i][j]])
    entries = frozenset().union(*(symbols_of(entry) for row in matrix for entry in row))
    if entries.isdisjoint(names_in(shape.goal)):
        return
    covered: set[int] = set()
    for i, j, k in combinations(range(len(matrix)), 3):
        if {(i, j), (i, k), (j, k)} <= slopes.keys() and i not in covered:
            # If c_ab = 2*v_a*v_b for all a and b, then v is proportional to this.
            vector = [slopes.get((i, m), ring.one * 0) * slopes[j, k] for m in range(len(matrix))]
            vector[i] = slopes[i, j] * slopes[i, k]
            covered |= {m for m, entry in enumerate(vector) if not entry.is_zero()}
            common = common_factor(vector) * vector[i].leading_coefficient()
            if all(len(entry / common) <= 30 for entry in vector):
                yield "correlation_form", *(ring.factored(entry / common) for entry in vector)
    names = names_in(shape.goal).union(
        *(own for c in assumptions(shape.context) if (own := names_in(c)) <= entries)
    )
    named = [(i, j) for i, j in combinations(range(len(matrix)), 2) if symbols_of(matrix[i][j]) & names]
    rows = sorted({index for pair in named for index in pair})
    for size in (3, 4) if len(named) > 1 and len(rows) <= 4 else ():
        yield from (("correlation_minor", *chosen) for chosen in combinations(rows, size))

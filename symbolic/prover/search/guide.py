"""Which polynomials look non-negative on sample points. The search tries only splits whose pieces all do."""

import numpy as np
import sympy as sp

from symbolic.context import Context
from symbolic.prover.algebra.ring import Polynomial, Ring
from symbolic.prover.algebra.scope import per_context
from symbolic.prover.sampling import sample
from symbolic.prover.values.floats import Array

TOLERANCE = 1e-10
LOG_OF_ZERO = -1e7


@per_context
def _column(context: Context, meaning: sp.Expr) -> tuple[Array, Array, Array]:
    """log|value|, whether it is negative, and its relative error, which is huge where nothing is known."""
    value, error = sample(context).estimate(meaning)
    with np.errstate(all="ignore"):
        vanishes = (value == 0) & (error == 0)
        relative = np.where(vanishes, 0, np.nan_to_num(error / np.abs(value), nan=1e9, posinf=1e9))
        size = np.nan_to_num(np.log(np.abs(value)), nan=0, posinf=0, neginf=0)
    return np.where(vanishes, LOG_OF_ZERO, size), (value < 0).astype(float), np.minimum(relative, 1e9)


class Guide:
    def __init__(self, context: Context, ring: Ring) -> None:
        self._context, self._ring = context, ring
        self._table: tuple[Array, ...] = ()

    def signs(self, polynomial: Polynomial) -> tuple[bool, bool]:
        """Whether the polynomial is clearly positive at some point, and whether clearly negative."""
        if polynomial.is_constant():
            number = sum(polynomial.coeffs())
            return bool(number > 0), bool(number < 0)
        if not self._table:
            columns = [
                _column(self._context, self._ring.meaning(i)) for i in range(len(self._ring.variables))
            ]
            self._table = tuple(np.array(rows) for rows in zip(*columns, strict=True))
        sizes, negative, relative = self._table
        powers = np.array([list(map(int, monomial)) for monomial in polynomial.monoms()], dtype=float)
        coefficients = polynomial.coeffs()
        largest = max(map(abs, coefficients))
        weights = np.array([float(c / largest) for c in coefficients])[:, None]
        step = 1 if len(powers) < 400 else 3
        logs = powers @ sizes[:, ::step]
        terms = np.exp(np.maximum(logs - logs.max(axis=0), -700)) * (logs > LOG_OF_ZERO / 2) * weights
        total = (terms * (1 - 2 * ((powers @ negative[:, ::step]).astype(np.int64) & 1))).sum(axis=0)
        doubt = 10 * powers.max(axis=0) @ relative[:, ::step]
        margin = np.abs(terms).sum(axis=0) * (TOLERANCE + doubt)
        return bool((total > margin).any()), bool((total < -margin).any())

    def allows(self, *polynomials: Polynomial) -> bool:
        """Whether each may be non-negative."""
        return all(p.is_zero() or not self.signs(p)[1] for p in sorted(polynomials, key=len))

"""Which polynomials look non-negative on sample points. The search tries only splits whose pieces all do."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
import sympy as sp

from symbolic.context import Context
from symbolic.prover.algebra.ring import Polynomial, Ring
from symbolic.prover.algebra.scope import per_context
from symbolic.prover.sampling import SCREEN, sample
from symbolic.prover.values.floats import Array

TOLERANCE = 1e-10
LOG_OF_ZERO = -1e7
SHUFFLE = np.random.default_rng(0).permutation(SCREEN)  # so that the first few points are of every style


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

    def _rounds(self, polynomial: Polynomial) -> Iterator[tuple[bool, bool]]:
        """Whether it is clearly positive somewhere, and clearly negative: on a few points, then on more."""
        if polynomial.is_constant():
            number = sum(polynomial.coeffs())
            yield bool(number > 0), bool(number < 0)
            return
        if not self._table:
            columns = [
                _column(self._context, self._ring.meaning(i)) for i in range(len(self._ring.variables))
            ]
            self._table = tuple(np.array(rows)[:, SHUFFLE] for rows in zip(*columns, strict=True))
        powers = np.fromiter(map(int, chain.from_iterable(polynomial.monoms())), float).reshape(
            len(polynomial), -1
        )
        largest = max(map(abs, polynomial.coeffs()))
        weights = np.array([int(c.p) / int(c.q) for c in (polynomial / largest).coeffs()])
        ends = (0, SCREEN) if len(powers) < 6 else (0, 48, SCREEN if len(powers) < 200 else SCREEN // 2)
        for start, end in pairwise(ends):
            sizes, negative, relative = (rows[:, start:end] for rows in self._table)
            logs = powers @ sizes
            terms = np.exp(np.maximum(logs - logs.max(axis=0), -200)) * (logs > LOG_OF_ZERO / 2)
            total = weights @ np.where((powers @ negative).astype(np.int64) & 1, -terms, terms)
            margin = (np.abs(weights) @ terms) * (TOLERANCE + 10 * powers.max(axis=0) @ relative)
            yield bool((total > margin).any()), bool((total < -margin).any())

    def signs(self, polynomial: Polynomial) -> tuple[bool, bool]:
        """Whether the polynomial is clearly positive at some point, and whether clearly negative."""
        positive = negative = False
        for above, beneath in self._rounds(polynomial):
            positive, negative = positive or above, negative or beneath
            if positive and negative:
                break
        return positive, negative

    def allows(self, *polynomials: Polynomial) -> bool:
        """Whether each may be non-negative."""
        return not any(negative for p in sorted(polynomials, key=len) for _, negative in self._rounds(p))

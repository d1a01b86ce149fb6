"""The exact check of a parameter set that the floating-point search proposes."""

from functools import lru_cache

import sympy as sp

from symbolic.conditions import Compare, Condition, symbols_in
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.model import Matrix
from symbolic.prover.explicit import prove
from symbolic.prover.witness import find_counterexample, holds_at


@lru_cache(maxsize=4096)
def confirms(context: Context, condition: Condition, holds: bool) -> bool | None:
    """Whether a condition without parameters holds everywhere or fails somewhere, as wanted; else None."""
    if isinstance(condition, Compare) and condition.left.is_Rational and condition.right.is_Rational:
        relation = "==" if condition.relation == "=" else condition.relation
        return bool(sp.Rel(condition.left, condition.right, relation)) == holds
    verdict = holds_at(context, condition, Witness({}, dict(context.laws)))
    if verdict is not None:
        return verdict == holds
    if not symbols_in(condition):
        return None
    if holds:
        return True if prove(context, condition, Effort.QUICK) else None
    return True if find_counterexample(context, condition) else None


@lru_cache(maxsize=1024)
def is_correlation_matrix(matrix: Matrix) -> bool:
    """Positive semi-definite, by symmetric elimination: no negative pivot, and a zero one has a zero row."""
    rows = [list(row) for row in matrix]
    for k, row in enumerate(rows):
        pivot = row[k]
        if not all(entry.is_number for entry in row):
            return True  # it varies with t, so the floating-point check stands
        if pivot.is_negative or (pivot.is_zero and any(entry != 0 for entry in row[k:])):
            return False
        if not pivot.is_zero:
            for below in rows[k + 1 :]:
                share = below[k] / pivot
                below[:] = [entry - share * above for entry, above in zip(below, row, strict=True)]
    return True

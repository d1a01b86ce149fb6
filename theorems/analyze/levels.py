"""The constants that the rules may be able to bound a long-run average by."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import sympy as sp

from symbolic.operators import LimInf, LimSup
from symbolic.prover.sampling import sample
from theorems.rules.averages import levels
from theorems.rules.long_run import Stage, ledger_at
from theorems.rules.search.candidates import distinct
from theorems.rules.system import System

GUESSES = 3


def tidy(formula: sp.Expr) -> sp.Expr:
    return min(formula, sp.expand(formula), sp.factor_terms(sp.expand(formula)), key=sp.count_ops)


def _is_readable(level: sp.Expr) -> bool:
    nested = any(part.has(sp.Max) for node in level.atoms(sp.Max) for part in node.args)
    return bool(level != 0) and not nested


def ceilings(system: System, integrand: sp.Expr, stage: Stage) -> Iterator[sp.Expr]:
    """Bounds on limsup avg[integrand] that use what is known at the stage, the sharpest first."""
    ledger = ledger_at(system, stage)
    found = [(tidy(level), used) for level, used in levels(ledger, integrand) if _is_readable(level)]
    new = list(distinct(level for level, used in found if stage is Stage.NOTHING or used or ledger.gone))
    if len(found) < 2:
        return iter(new)
    points = sample(system.context, set().union(*(level.free_symbols for level, _ in found)))
    lowest = np.fmin.reduce([points.values(level) for level, _ in found])
    wins = {level: np.isclose(points.values(level), lowest).mean() for level in new}
    # A time average is never above a supremum, though samples that are constant in time cannot show it.
    new.sort(key=lambda level: (not level.has(LimSup, LimInf), -wins[level], sp.count_ops(level)))
    return islice((level for level in new if wins[level] > 0 or level.has(LimSup, LimInf)), GUESSES)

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


def ceilings(system: System, integrand: sp.Expr, stage: Stage) -> Iterator[sp.Expr]:
    """Bounds on limsup avg[integrand] that use what is known at the stage, the sharpest first."""
    ledger = ledger_at(system, stage)
    new = (
        level for level, used in levels(ledger, integrand) if stage is Stage.NOTHING or used or ledger.gone
    )
    found = list(distinct(tidy(level) for level in new if level != 0))
    if len(found) < 2:
        return iter(found)
    points = sample(system.context, set().union(*(level.free_symbols for level in found)))
    values = np.array([points.values(level) for level in found])
    wins = dict(zip(found, np.isclose(values, np.fmin.reduce(values)).mean(axis=1), strict=True))
    # A time average is never above a supremum, though samples that are constant in time cannot show it.
    found.sort(key=lambda level: (not level.has(LimSup, LimInf), -wins[level], sp.count_ops(level)))
    return islice(found, GUESSES)

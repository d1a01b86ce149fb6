"""Sentences with mathematics in them, and witnesses. Only the printers turn these into text."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp

from symbolic.model import JumpLaw
from symbolic.statements import Statement

# Words and mathematics, joined with nothing between them: ("Since ", compare(b, ">", 0), ", drop ", term)
Sentence: TypeAlias = tuple[str | sp.Basic | Statement, ...]


@dataclass(frozen=True, eq=False)
class Witness:
    """Exact values that meet every condition of a claim."""

    # States, t, parameters and `for_all` symbols get numbers; a function gets a formula in TIME and MARK.
    values: Mapping[sp.Symbol, sp.Expr]
    laws: Mapping[str, JumpLaw] = field(default_factory=dict)
    left: sp.Expr | None = None  # the two sides of the false comparison there
    right: sp.Expr | None = None
    curve: sp.Symbol | None = None  # if set, the states are formulas in this symbol, which tends to infinity

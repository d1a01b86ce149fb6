"""A witness in the making: exact numbers for each symbol, from which functions and jump laws are built."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isfinite

import sympy as sp

from symbolic.evidence import Witness
from symbolic.model import JumpLaw
from symbolic.prover.values.floats import Array, Mass
from symbolic.symbols import MARK, TIME, FunctionOfMark

Table = tuple[tuple[sp.Expr, ...], ...]  # by time and mark; the first entry is the present value

UNNAMED = "?"  # stands in for the measures when no condition names one, so that the marks have a range
NICE = tuple(
    map(sp.Rational, ("1", "0", "2", "1/2", "-1", "-1/2", "3", "1/4", "4", "10", "1/10", "100", "1/100"))
)


def rounded(value: float, digits: int) -> sp.Rational:
    return sp.Rational(Fraction(f"{value:.{digits - 1}e}"))


def roundings(value: sp.Expr) -> Iterator[sp.Rational]:
    """Simpler numbers that might do instead, simplest first."""
    exact = Fraction(value.p, value.q) if value.is_Rational else Fraction(float(value))
    near = [sp.Rational(exact.limit_denominator(limit)) for limit in (1, 4, 12, 100)]
    in_range = exact != 0 and 1e-300 < abs(exact) < 1e300
    short = [rounded(float(exact), digits) for digits in (1, 2, 3, 5, 8, 13)] if in_range else []
    for candidate in dict.fromkeys([*NICE, *sorted(near + short, key=lambda r: abs(r.p) + r.q)]):
        if candidate == value:
            return
        if candidate in NICE or not value.is_Rational or len(str(candidate)) <= len(str(value)):
            yield candidate


@dataclass(frozen=True)
class Draft:
    tables: Mapping[sp.Symbol, Table]
    fading: bool = False  # a function only tends to its second value

    @staticmethod
    def near(point: Mapping[sp.Symbol, Array], digits: int, fading: bool = False) -> "Draft | None":
        if not all(isfinite(value) for table in point.values() for value in table.flat):
            return None
        return Draft(
            {
                name: tuple(tuple(rounded(v, digits) for v in row) for row in table)
                for name, table in point.items()
            },
            fading,
        )

    def changed(self, name: sp.Symbol, table: Table) -> "Draft":
        return replace(self, tables={**self.tables, name: table})

    def constant(self, name: sp.Symbol, value: sp.Expr) -> "Draft":
        return self.changed(name, tuple((value,) * len(row) for row in self.tables[name]))

    def shifted(self, name: sp.Symbol, amount: sp.Expr) -> "Draft":
        return self.changed(
            name, tuple(tuple(sp.expand_mul(value + amount) for value in row) for row in self.tables[name])
        )

    def is_constant(self, name: sp.Symbol) -> bool:
        return len({value for row in self.tables[name] for value in row}) == 1

    def witness(self, laws: Mapping[str, JumpLaw]) -> Witness:
        """A function runs between its values, along a cosine in t and along a line in a uniform mark."""
        now = self.tables.get(TIME, ((sp.S.Zero,),))[0][0]
        present, other = self.tables.get(MARK, ((sp.S.Zero, sp.S.One),))[0]
        weights = (
            1 - sp.exp(-TIME) if self.fading else (1 - sp.cos(TIME - now)) / 2,
            (MARK - present) / (other - present) if other != present else 0,
        )
        values = {}
        for name, table in self.tables.items():
            if name == MARK or self.is_constant(name):
                values[name] = table[0][0]
            else:
                first, last = (row[0] + (row[-1] - row[0]) * weights[1] for row in (table[0], table[-1]))
                values[name] = sp.expand_mul(first + (last - first) * weights[0])
        rates = {name.name: values.pop(name) for name in list(values) if isinstance(name, Mass)}
        if not (rates or laws) and any(isinstance(name, FunctionOfMark) for name in values):
            rates[UNNAMED] = sp.S.One
        spread = other != present and (MARK in values or any(value.has(MARK) for value in values.values()))
        ends = tuple(sorted((present, other), key=float))
        made = {
            measure: JumpLaw(rate, "uniform", ends) if spread else JumpLaw(rate, "constant", (present,))
            for measure, rate in rates.items()
        }
        if any(value.has(TIME) for value in values.values()):
            values[TIME] = now
        if any(value.has(MARK) for value in values.values()):
            values[MARK] = present
        return Witness(values, {**made, **laws})

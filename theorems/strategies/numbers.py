"""Small rationals, simplest first."""

from fractions import Fraction
from math import log2


def complexity(value: Fraction) -> float:
    """About the number of bits that it takes to write the value: 0 < 1 < -1 < 2 < 1/2 < ..."""
    return log2(abs(value.numerator) + value.denominator) + (value < 0) / 4 + (value.denominator > 1) / 8


def simplest_first(values: set[Fraction]) -> tuple[Fraction, ...]:
    return tuple(sorted(values, key=lambda value: (complexity(value), value)))


def _signed(text: str) -> set[Fraction]:
    return {sign * Fraction(word) for word in text.split() for sign in (1, -1)}


# Values at which a simulation of moderate length can see the long run.
MODERATE = simplest_first(_signed("0 1/4 1/3 1/2 2/3 3/4 1 3/2 2 5/2 3"))
WIDE = simplest_first(
    set(MODERATE) | _signed("1/1000 1/100 1/20 1/10 1/5 2/5 3/5 4/5 9/10 99/100 4/3 4 5 7 10 20 100 1000")
)


def near(value: Fraction) -> set[Fraction]:
    """The value, its best approximations, and short decimals at every distance: for thin regions."""
    found = {value} | {value.limit_denominator(limit) for limit in (10, 30, 100, 1000)}
    for digits in range(-6, 11):
        unit = Fraction(10) ** -digits
        if unit <= 10 * max(abs(value), Fraction(1)):
            found |= {(round(value / unit) + step) * unit for step in (-3, -1, 0, 1, 3)}
    return found

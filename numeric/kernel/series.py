"""Short polynomials for elementary functions: Taylor series, economised in exact arithmetic."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, reduce
from math import comb, factorial

from numeric.kernel.vectors import Vector

_SPARE_TERMS = 5
_TAYLOR = {
    "expm1": lambda k: Fraction(1, factorial(k + 1)),  # (exp(r) - 1)/r, in r
    "sin": lambda k: Fraction((-1) ** (k + 1), factorial(2 * k + 3)),  # (sin(r)/r - 1)/r^2, in r^2
    "cos": lambda k: Fraction((-1) ** (k + 1), factorial(2 * k + 2)),  # (cos(r) - 1)/r^2, in r^2
    "atanh": lambda k: Fraction(1, 2 * k + 3),  # (atanh(s)/s - 1)/s^2, in s^2
}


@cache
def coefficients(name: str, terms: int, low: float, high: float) -> tuple[float, ...]:
    """Nearly the best polynomial on [low, high]: each spare term is traded for a Chebyshev polynomial."""
    series = [_TAYLOR[name](k) for k in range(terms + _SPARE_TERMS)]
    start, end = Fraction(low).limit_denominator(1000), Fraction(high).limit_denominator(1000)
    while len(series) > terms:
        chebyshev = _chebyshev(len(series) - 1, start, end)
        share = series[-1] / chebyshev[-1]
        series = [c - share * t for c, t in zip(series[:-1], chebyshev, strict=False)]
    return tuple(map(float, series))


def _chebyshev(n: int, low: Fraction, high: Fraction) -> list[Fraction]:
    """The coefficients of T_n moved to [low, high], from those in powers of (x - low)/(high - low)."""
    shifted = [
        Fraction((-1) ** (n - k) * 4**k * n * comb(n + k, 2 * k), n + k) / (high - low) ** k
        for k in range(n + 1)
    ]
    return [
        sum((shifted[k] * comb(k, j) * (-low) ** (k - j) for k in range(j, n + 1)), Fraction())
        for j in range(n + 1)
    ]


def polynomial(x: Vector, series: Sequence[float]) -> Vector:
    """Horner's rule. A long one runs as two chains, even and odd, which the processor overlaps."""
    if len(series) > 7:
        return polynomial(x * x, series[1::2]) * x + polynomial(x * x, series[::2])
    return reduce(lambda total, c: total * x + c, reversed(series[:-1]), x.code.lift(series[-1], x.element))

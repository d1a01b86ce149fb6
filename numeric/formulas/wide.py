"""Floating point with an unlimited exponent, so that x/(x + y) is right when x and y are exp(-5000)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from numeric.formulas.arithmetic import LN2, SPLIT_LIMIT, Arithmetic, Value

_FAR = 1e307  # an exponent beyond all others
_TINY = 1e-100  # below it, sin(u), expm1(u) and log1p(u) equal u


@dataclass(frozen=True, eq=False)
class Wide:
    """mantissa * 2^exponent. Without an exponent it is an ordinary number, and costs nothing more."""

    mantissa: Value
    exponent: Value | None = None
    positive: bool = False  # known from the formula alone


class WideArithmetic:
    def __init__(self, ops: Arithmetic) -> None:
        self.ops = ops

    def narrow(self, x: Wide, saturate: bool = True) -> Value:
        """The ordinary number. Too large a one is infinite, or saturates so that 0 times it is still 0."""
        ops = self.ops
        if x.exponent is None:
            return x.mantissa
        exponent = ops.smaller(1023.0 if saturate else 1024.0, ops.larger(-1023.0, x.exponent))
        value = x.mantissa * ops.power_of_two(exponent)
        return value if saturate or x.positive else ops.select(ops.equal(x.mantissa, 0.0), 0.0, value)

    def product(self, factors: Sequence[Wide]) -> Wide:
        # Constants go first, so that the kernel multiplies them once, outside its loop.
        mantissas = sorted((x.mantissa for x in factors), key=self.ops.varies)
        exponents = [x.exponent for x in factors if x.exponent is not None]
        exponent = reduce(lambda j, k: j + k, exponents) if exponents else None
        return Wide(reduce(lambda a, b: a * b, mantissas), exponent, all(x.positive for x in factors))

    def total(self, terms: Sequence[Wide]) -> Wide:
        ops, positive = self.ops, all(x.positive for x in terms)
        ordinary = sorted((x.mantissa for x in terms if x.exponent is None), key=ops.varies)
        parts = [Wide(reduce(lambda a, b: a + b, ordinary), None, positive)] if ordinary else []
        parts += [x for x in terms if x.exponent is not None]
        if len(parts) == 1:
            return parts[0]
        # A zero term, such as b*x at b = 0, must not set the scale of the others.
        exponents = [self._exponent(x) for x in parts]
        exponents = [
            k if x.positive else ops.select(ops.equal(x.mantissa, 0.0), -_FAR, k)
            for x, k in zip(parts, exponents, strict=True)
        ]
        top = reduce(ops.larger, exponents)
        aligned = [
            x.mantissa * ops.power_of_two(ops.larger(-1023.0, k - top))
            for x, k in zip(parts, exponents, strict=True)
        ]
        return Wide(reduce(lambda a, b: a + b, aligned), top, positive)

    def select(self, mask: Value, x: Wide, y: Wide) -> Wide:
        ordinary = x.exponent is None and y.exponent is None
        exponent = None if ordinary else self.ops.select(mask, self._exponent(x), self._exponent(y))
        return Wide(self.ops.select(mask, x.mantissa, y.mantissa), exponent, x.positive and y.positive)

    def extreme(self, x: Wide, y: Wide, largest: bool) -> Wide:
        lead = self.total([x, Wide(-y.mantissa, y.exponent)]).mantissa
        undefined = ~self.ops.equal(x.mantissa, x.mantissa)
        return self.select((lead > 0.0 if largest else lead < 0.0) | undefined, x, y)

    def integer_power(self, x: Wide, n: int) -> Wide:
        if n < 0:
            inverse = Wide(1.0 / x.mantissa, None if x.exponent is None else -x.exponent, x.positive)
            return self.integer_power(inverse, -n)
        if n == 1:
            return x
        half = self.integer_power(x, n // 2)
        return self.product([half, half, x] if n % 2 else [half, half])

    def real_power(self, x: Wide, p: Value, log_size: Value) -> Wide:
        """x^p, given log|x|. As in C, x^0 = 1 and a negative x needs an integer p."""
        ops = self.ops
        if x.positive:
            return self.exp(p * log_size)
        size = self.exp(ops.select(ops.equal(p, 0.0), 0.0, p * log_size))
        whole, even = (ops.equal(ops.nearest(q), q) for q in (p, p * 0.5))
        sign = ops.select((x.mantissa < 0.0) & ~even, ops.select(whole, -1.0, math.nan), 1.0)
        sign = ops.select(ops.equal(x.mantissa, 0.0) & (p > 0.0), 0.0, sign)
        return Wide(size.mantissa * sign, size.exponent)

    def sqrt(self, x: Wide) -> Wide:
        if x.exponent is None:
            return Wide(self.ops.sqrt(x.mantissa), None, x.positive)
        half = self.ops.nearest(x.exponent * 0.5)
        rest = self.narrow(Wide(x.mantissa, x.exponent - half * 2.0))
        return Wide(self.ops.sqrt(rest), half, x.positive)

    def exp(self, u: Value) -> Wide:
        mantissa, exponent = self.ops.split_exp(self.clamped(u, SPLIT_LIMIT))
        far = self.clamped(u, _FAR / 1000) * (1 / LN2)
        return Wide(mantissa, self.ops.select(abs(u) < SPLIT_LIMIT, exponent, far), positive=True)

    def clamped(self, u: Value, limit: float) -> Value:
        return self.ops.larger(-limit, self.ops.smaller(limit, u))

    def log(self, x: Wide) -> Value:
        logarithm = self.ops.log(x.mantissa)
        return logarithm if x.exponent is None else x.exponent * LN2 + logarithm

    def expm1(self, x: Wide) -> Wide:
        u = self.narrow(x)
        return self.select(u > 40.0, self.exp(u), self.through_zero(self.ops.expm1, x))

    def log1p(self, x: Wide) -> Wide:
        near = self.through_zero(self.ops.log1p, x)
        return (
            near if x.exponent is None else self.select(self.narrow(x) > 1 / _TINY, Wide(self.log(x)), near)
        )

    def through_zero(self, function: Callable[[Value], Value], x: Wide) -> Wide:
        """A function with f(u) ~ u at 0, which keeps the exponent of a tiny argument."""
        u = self.narrow(x)
        return Wide(function(u)) if x.exponent is None else self.select(abs(u) < _TINY, x, Wide(function(u)))

    def _exponent(self, x: Wide) -> Value:
        return self.ops.constant(0.0) if x.exponent is None else x.exponent

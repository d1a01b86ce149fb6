"""exp, log and the trigonometric functions as vector code, good to a few units in the last place."""

import math

from numeric.formulas.arithmetic import LN2, LN2_HIGH, LN2_LOW
from numeric.kernel.series import coefficients, polynomial
from numeric.kernel.vectors import DOUBLE, Code, Operand, Vector

ONE_BITS = 0x3FF0000000000000
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to an integer, and leaves that integer in the low bits
_PI_PARTS = (3.1415926534682512, 1.2154201012607932e-10, 4.044532497591901e-21)  # 33 bits, 33 bits, the rest


def log_of_normal(x: Vector) -> Vector:
    """log x for a positive, finite x that is not subnormal: k log 2 + 2 atanh((m - 1)/(m + 1))."""
    digits, bias, terms = (52, 1023, 7) if x.element == DOUBLE else (23, 127, 3)
    root_half = (bias - 1 << digits) + int((math.sqrt(2) - 1) * 2**digits)  # the bits of sqrt(1/2)
    word = x.as_bits() + ((bias << digits) - root_half)
    k = (word >> digits | bias + digits << digits).as_float() - (2.0**digits + bias)
    m = ((word & (1 << digits) - 1) + root_half).as_float()  # between sqrt(1/2) and sqrt(2)
    s = (m - 1.0) / (m + 1.0)
    series = [2.0, *(2 * c for c in coefficients("atanh", terms, 0, 0.03))]
    return k * LN2 + s * polynomial(s * s, series)


class VectorArithmetic:
    """The kernel's side of `Arithmetic`."""

    def __init__(self, code: Code) -> None:
        self.code = code

    def constant(self, number: float) -> Vector:
        return self.code.lift(number)

    def varies(self, x: Vector) -> bool:
        return x.varies

    def select(self, mask: Vector, x: Operand, y: Operand) -> Vector:
        return self.code.select(mask, x, y)

    def equal(self, x: Operand, y: Operand) -> Vector:
        return self.code.compare("==", x, y)

    def larger(self, x: Operand, y: Operand) -> Vector:
        return self.select(self.code.compare(">", x, y), x, y)

    def smaller(self, x: Operand, y: Operand) -> Vector:
        return self.select(self.code.compare("<", x, y), x, y)

    def nearest(self, x: Vector) -> Vector:
        return (x + _ROUNDER) - _ROUNDER

    def rough_reciprocal(self, x: Vector) -> Vector:
        # Negating the bits negates the exponent, and interpolates linearly between powers of two.
        return (2 * ONE_BITS - self.smaller(x, 1e307).as_bits()).as_float()

    def power_of_two(self, k: Vector) -> Vector:
        return ((k + (_ROUNDER + 1023)).as_bits() << 52).as_float()

    def split_exp(self, x: Vector) -> tuple[Vector, Vector]:
        k = self.nearest(x * (1 / LN2))
        return self._small_expm1((x + k * -LN2_HIGH) + k * -LN2_LOW) + 1.0, k

    def sqrt(self, x: Vector) -> Vector:
        return self.code.intrinsic("sqrt", x)

    def log(self, x: Vector) -> Vector:
        subnormal = x < 2.0**-1022
        value = log_of_normal(self.select(subnormal, x * 2.0**60, x)) - self.select(subnormal, 60 * LN2, 0.0)
        outside = self.select(self.equal(x, 0.0), -math.inf, math.nan)
        return self.select(x > 0.0, self.select(x < math.inf, value, x), outside)

    def expm1(self, x: Vector) -> Vector:
        m, k = self.split_exp(self.larger(-50.0, self.smaller(710.0, x)))
        return self.select(abs(x) < 0.34, self._small_expm1(x), m * 2.0 * self.power_of_two(k - 1.0) - 1.0)

    def log1p(self, x: Vector) -> Vector:
        rounded = x + 1.0
        lost = (x - (rounded - 1.0)) / rounded
        return self.log(rounded) + self.select(abs(lost) < 1.0, lost, 0.0)

    def sin(self, x: Vector) -> Vector:
        turns = self.nearest(x * (1 / math.pi))
        return self._sine(x, turns, turns)

    def cos(self, x: Vector) -> Vector:
        turns = self.nearest(x * (1 / math.pi) + 0.5)
        return self._sine(x, turns - 0.5, turns)

    def _sine(self, x: Vector, half_turns: Vector, parity: Vector) -> Vector:
        """(-1)^parity sin(x - pi*half_turns)."""
        for part in _PI_PARTS:
            x = x + half_turns * -part
        r = self.larger(-1.6, self.smaller(1.6, x))
        value = r * polynomial(r * r, [1.0, *coefficients("sin", 8, 0, 2.47)])
        return (value.as_bits() ^ (parity + _ROUNDER).as_bits() << 63).as_float()

    def _small_expm1(self, r: Vector) -> Vector:
        return r * polynomial(r, coefficients("expm1", 11, -0.347, 0.347))

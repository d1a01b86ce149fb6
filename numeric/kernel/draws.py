"""Random numbers: one xoshiro256++ generator for each path, in that path's lane."""

import math
from collections.abc import Sequence

from numeric.kernel.elementary import ONE_BITS, VectorArithmetic, log_of_normal
from numeric.kernel.series import coefficients, polynomial
from numeric.kernel.vectors import Vector


class Draws:
    """Each draw advances `words`, the generator's state."""

    def __init__(self, ops: VectorArithmetic, words: Sequence[Vector]) -> None:
        self.ops, self.words = ops, list(words)
        self._spare: tuple[Vector, Vector] | None = None

    def word(self) -> Vector:
        a, b, c, d = self.words
        self.words = [a ^ (d ^ b), b ^ (c ^ a), (c ^ a) ^ (b << 17), self._rotated(d ^ b, 45)]
        return self._rotated(a + d, 23) + a

    def uniform(self) -> Vector:
        """On [0, 1)."""
        return _one_to_two(self.word()) - 1.0

    def exponential(self) -> Vector:
        return abs(log_of_normal(2.0 - _one_to_two(self.word()), terms=5))

    def normal(self, variance: Vector) -> Vector:
        """By Box and Muller, whose radius shares its square root with the variance. It reaches 8.49 sd."""
        if self._spare:
            (energy, direction), self._spare = self._spare, None
        else:
            energy = self.exponential()
            direction, other = self._direction()
            self._spare = energy, other
        return self.ops.sqrt(variance * energy) * direction

    def _direction(self) -> tuple[Vector, Vector]:
        """A uniform point on the circle of radius sqrt(2). Two spare bits place an arc of a quarter turn."""
        word = self.word()
        share = _one_to_two(word) - 1.5
        square, quarter = share * share, math.pi / 2
        sine, cosine = ([1.0, *coefficients(name, 5, 0, 0.617)] for name in ("sin", "cos"))
        y = share * polynomial(square, [2**0.5 * c * quarter ** (2 * k + 1) for k, c in enumerate(sine)])
        x = polynomial(square, [2**0.5 * c * quarter ** (2 * k) for k, c in enumerate(cosine)])
        x, swap = (x.as_bits() ^ (word << 62 & 1 << 63)).as_double(), word.is_odd()
        return self.ops.select(swap, y, x), self.ops.select(swap, x, y)

    def _rotated(self, word: Vector, count: int) -> Vector:
        return self.ops.code.intrinsic("fshl", word, word, count)


def _one_to_two(word: Vector) -> Vector:
    """The top 52 bits, as a double in [1, 2)."""
    return (word >> 12 | ONE_BITS).as_double()

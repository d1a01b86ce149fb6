"""Random numbers: one xoshiro256++ generator for each path, in that path's lane."""

import math
from collections.abc import Sequence

from numeric.kernel.elementary import ONE_BITS, log_of_normal
from numeric.kernel.series import coefficients, polynomial
from numeric.kernel.vectors import DOUBLE, HALF_WORD, SINGLE, Vector


class Draws:
    """Each draw advances `words`, the generator's state."""

    def __init__(self, words: Sequence[Vector]) -> None:
        self.words = list(words)
        self._normals: list[Vector] = []

    def word(self) -> Vector:
        a, b, c, d = self.words
        self.words = [a ^ (d ^ b), b ^ (c ^ a), (c ^ a) ^ (b << 17), _rotated(d ^ b, 45)]
        return _rotated(a + d, 23) + a

    def uniform(self) -> Vector:
        """On [0, 1)."""
        return _one_to_two(self.word()) - 1.0

    def exponential(self) -> Vector:
        return abs(log_of_normal(2.0 - _one_to_two(self.word())))

    def normal(self) -> Vector:
        self._normals = self._normals or _box_muller(self.word())
        return self._normals.pop()


def _box_muller(word: Vector) -> list[Vector]:
    """Two normal draws. The top 40 bits give a radius that passes 7.4, and the low 24 a direction.

    A draw needs no more than the 7 digits of single precision, which fits twice as many lanes in a register.
    """
    code = word.code
    uniform = code.cast("fptrunc", 2.0 - _one_to_two(word), SINGLE)
    radius = code.intrinsic("sqrt", log_of_normal(uniform) * -2.0)
    low = code.cast("trunc", word, HALF_WORD)
    turn = (low & 0x007FFFFF | 0x3F800000).as_float() - 1.5  # the angle is pi times this: half a circle
    sine, cosine = ([1.0, *coefficients(name, 5, 0, 2.47)] for name in ("sin", "cos"))
    y = turn * polynomial(turn * turn, [c * math.pi ** (2 * k + 1) for k, c in enumerate(sine)])
    x = polynomial(turn * turn, [c * math.pi ** (2 * k) for k, c in enumerate(cosine)])
    x = (x.as_bits() ^ (low << 8 & 1 << 31)).as_float()  # bit 23 picks the half
    return [code.cast("fpext", radius * part, DOUBLE) for part in (x, y)]


def _rotated(word: Vector, count: int) -> Vector:
    return word.code.intrinsic("fshl", word, word, count)


def _one_to_two(word: Vector) -> Vector:
    """The top 52 bits, as a double in [1, 2)."""
    return (word >> 12 | ONE_BITS).as_float()

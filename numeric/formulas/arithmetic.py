"""The operations that formulas are computed with. NumPy has them here, and the kernel emits them."""

import math
from typing import Any, Protocol, TypeAlias

import numpy as np

# An array or a vector of the kernel. Both have + - * / abs, comparisons other than ==, and & | ~ on masks.
Value: TypeAlias = Any

LN2 = math.log(2)
LN2_HIGH, LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # k*LN2_HIGH is exact for |k| < 2^21
SPLIT_LIMIT = 1e13  # sums and small multiples of exponents this large are still exact


class Arithmetic(Protocol):
    def constant(self, number: float) -> Value: ...

    def varies(self, x: Value) -> bool:
        """Whether x differs from path to path or from step to step."""

    def select(self, mask: Value, x: Value, y: Value) -> Value: ...

    def equal(self, x: Value, y: Value) -> Value: ...

    def larger(self, x: Value, y: Value) -> Value:
        """x if x > y, else y: a NaN in x is dropped and a NaN in y is kept."""

    def smaller(self, x: Value, y: Value) -> Value:
        """x if x < y, else y."""

    def nearest(self, x: Value) -> Value:
        """The nearest integer."""

    def rough_reciprocal(self, x: Value) -> Value:
        """1/x for positive x, to within 13%."""

    def power_of_two(self, k: Value) -> Value:
        """2^k for an integer from -1023, which gives 0, to 1024, which gives infinity."""

    def split_exp(self, x: Value) -> tuple[Value, Value]:
        """m near 1 and an integer k with exp(x) = m * 2^k, for |x| <= SPLIT_LIMIT."""

    def sqrt(self, x: Value) -> Value: ...

    def log(self, x: Value) -> Value: ...

    def expm1(self, x: Value) -> Value: ...

    def log1p(self, x: Value) -> Value: ...

    def sin(self, x: Value) -> Value: ...

    def cos(self, x: Value) -> Value: ...


class ArrayArithmetic:
    """Arithmetic on NumPy arrays. Infinities and NaN are ordinary values, so callers silence its warnings."""

    constant = staticmethod(np.float64)
    select = staticmethod(np.where)
    equal, nearest = np.equal, np.rint
    sqrt, log, expm1, log1p, sin, cos = np.sqrt, np.log, np.expm1, np.log1p, np.sin, np.cos

    def varies(self, x: Value) -> bool:
        return np.ndim(x) > 0

    def larger(self, x: Value, y: Value) -> Value:
        return np.where(x > y, x, y)

    def smaller(self, x: Value, y: Value) -> Value:
        return np.where(x < y, x, y)

    def rough_reciprocal(self, x: Value) -> Value:
        return 1 / x

    def power_of_two(self, k: Value) -> Value:
        return np.where(k <= -1023, 0.0, np.exp2(k))

    def split_exp(self, x: Value) -> tuple[Value, Value]:
        k = np.rint(x / LN2)
        return np.exp(x - k * LN2_HIGH - k * LN2_LOW), k


ARRAYS: Arithmetic = ArrayArithmetic()

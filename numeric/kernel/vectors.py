"""Vectors whose arithmetic emits LLVM instructions.

Repeated work is emitted once, work on constants goes before the loops, and a*b + c is fused. No optimiser
runs and no fast-math flag is set, so a lane's numbers follow from this code alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

from llvmlite import ir

from numeric.kernel.schedule import interleave

DOUBLE, WORD, BIT = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
SINGLE, HALF_WORD = ir.FloatType(), ir.IntType(32)
_SUFFIXES = {"double": "f64", "float": "f32", "i64": "i64"}


@dataclass(frozen=True, eq=False)
class Vector:
    """One floating-point number, integer or bit for each lane."""

    code: Code
    value: Any
    varies: bool
    factors: tuple[Vector, Vector] | None = None  # if it is a product
    negated: Vector | None = None  # if it is a negation

    @property
    def element(self) -> Any:
        return self.value.type.element

    @property
    def is_integer(self) -> bool:
        return isinstance(self.element, ir.IntType)

    def __add__(self, other: Operand) -> Vector:
        if self.is_integer:
            return self.code.emit("add", self, other)
        other = self.code.lift(other, self.element)
        for product, rest in ((other, self), (self, other)):
            if product.factors and product.varies:
                return self.code.intrinsic("fmuladd", *product.factors, rest)
        if other.negated:
            return self.code.emit("fsub", self, other.negated)
        return self.code.emit("fadd", self, other)

    def __sub__(self, other: Operand) -> Vector:
        return self.code.emit("sub", self, other) if self.is_integer else self + -other

    def __rsub__(self, other: float) -> Vector:
        return self.code.lift(other, self.element) - self

    def __mul__(self, other: Operand) -> Vector:
        other = self.code.lift(other, self.element)
        return self.code.emit("fmul", self, other, factors=(self, other))

    def __truediv__(self, other: Operand) -> Vector:
        return self.code.emit("fdiv", self, other)

    def __rtruediv__(self, other: float) -> Vector:
        return self.code.emit("fdiv", other, self)

    def __neg__(self) -> Vector:
        if self.factors and self.varies:
            return -self.factors[0] * self.factors[1]
        return self.negated or self.code.emit("fneg", self, negated=self)

    def __abs__(self) -> Vector:
        return self.code.intrinsic("fabs", self)

    def __lt__(self, other: Operand) -> Vector:
        return self.code.compare("<", self, other)

    def __le__(self, other: Operand) -> Vector:
        return self.code.compare("<=", self, other)

    def __gt__(self, other: Operand) -> Vector:
        return self.code.compare(">", self, other)

    def __ge__(self, other: Operand) -> Vector:
        return self.code.compare(">=", self, other)

    def __and__(self, other: Operand) -> Vector:
        return self.code.emit("and_", self, other)

    def __or__(self, other: Operand) -> Vector:
        return self.code.emit("or_", self, other)

    def __xor__(self, other: Operand) -> Vector:
        return self.code.emit("xor", self, other)

    def __invert__(self) -> Vector:
        return self ^ 1

    def __lshift__(self, count: int) -> Vector:
        return self.code.emit("shl", self, count)

    def __rshift__(self, count: int) -> Vector:
        return self.code.emit("lshr", self, count)

    __radd__, __rmul__ = __add__, __mul__

    def as_bits(self) -> Vector:
        return self.code.cast("bitcast", self, WORD if self.element == DOUBLE else HALF_WORD)

    def as_float(self) -> Vector:
        return self.code.cast("bitcast", self, DOUBLE if self.element == WORD else SINGLE)


Operand: TypeAlias = Vector | float | int
Variables: TypeAlias = dict[str, Vector]


class Code:
    """The body of a function. `setup` runs once and `builder` is wherever the loops have got to."""

    def __init__(self, function: Any, lanes: int) -> None:
        self.function, self.lanes = function, lanes
        self.setup = ir.IRBuilder(function.append_basic_block("setup"))
        self._first = function.append_basic_block("body")
        self.builder = ir.IRBuilder(self._first)
        self._fixed: dict[tuple[object, ...], Vector] = {}
        self._varying: dict[tuple[object, ...], Vector] = {}

    def finish(self) -> None:
        self.setup.branch(self._first)
        self.builder.ret_void()

    def lift(self, x: Operand, element: Any = DOUBLE) -> Vector:
        if isinstance(x, Vector):
            return x
        number = int(x) if isinstance(element, ir.IntType) else float(x)
        key = (str(element), repr(number))
        if key not in self._fixed:
            lanes = [ir.Constant(element, number)] * self.lanes
            self._fixed[key] = Vector(self, ir.Constant(ir.VectorType(element, self.lanes), lanes), False)
        return self._fixed[key]

    def emit(self, instruction: str, *operands: Operand, **notes: Any) -> Vector:
        return self._once(
            instruction, self._alike(operands), lambda b, *xs: getattr(b, instruction)(*xs), notes
        )

    def compare(self, relation: str, x: Operand, y: Operand) -> Vector:
        return self._once(relation, self._alike((x, y)), lambda b, *xs: b.fcmp_ordered(relation, *xs))

    def select(self, mask: Vector, x: Operand, y: Operand) -> Vector:
        return self._once("select", [mask, *self._alike((x, y))], ir.IRBuilder.select)

    def cast(self, instruction: str, x: Vector, element: Any) -> Vector:
        target = ir.VectorType(element, self.lanes)
        return self._once(f"{instruction} {element}", [x], lambda b, v: getattr(b, instruction)(v, target))

    def intrinsic(self, name: str, *operands: Operand) -> Vector:
        """One of the few intrinsics that every target has an instruction for: no library is ever called."""
        vectors = self._alike(operands)
        kind = vectors[0].value.type
        suffix = _SUFFIXES[str(kind.element)]
        function = self._declared(f"llvm.{name}.v{self.lanes}{suffix}", kind, [kind] * len(vectors))
        return self._once(name, vectors, lambda b, *xs: b.call(function, xs))

    def any(self, mask: Vector) -> Any:
        """Whether some lane is set, as a scalar for a branch."""
        function = self._declared(f"llvm.vector.reduce.or.v{self.lanes}i1", BIT, [mask.value.type])
        return self.builder.call(function, [mask.value])

    def broadcast(self, array: Any, index: int) -> Vector:
        """An entry of an array of doubles, in every lane."""
        kind = ir.VectorType(DOUBLE, self.lanes)
        entry = self.setup.load(self.setup.gep(array, [WORD(index)]))
        first = self.setup.insert_element(ir.Constant(kind, ir.Undefined), entry, HALF_WORD(0))
        zeros = ir.Constant(ir.VectorType(HALF_WORD, self.lanes), None)
        return Vector(self, self.setup.shuffle_vector(first, first, zeros), False)

    def load(self, array: Any, offset: Any, element: Any) -> Vector:
        return Vector(self, self.builder.load(self._address(array, offset, element), align=8), True)

    def store(self, array: Any, offset: Any, x: Vector) -> None:
        self.builder.store(x.value, self._address(array, offset, x.element), align=8)

    def when(self, mask: Vector, old: Variables, change: Callable[[], Variables]) -> Variables:
        """The variables, changed in the lanes of the mask. The work is skipped if there are none."""
        before = self.builder.block
        with self.builder.if_then(self.any(mask)), self._scope():
            changed = {name: self.select(mask, x, old[name]) for name, x in change().items()}
            inside = self.builder.block
        merged = dict(old)
        for name, x in changed.items():
            merged[name] = self._phi((old[name], before), (x, inside))
        return merged

    def repeat(
        self, limit: Any, start: Variables, body: Callable[[Variables], tuple[Variables, Vector]]
    ) -> Variables:
        """Runs the body, which returns new variables and a mask, until the mask is empty or `limit` times."""
        builder, before = self.builder, self.builder.block
        loop = builder.append_basic_block("step")
        builder.branch(loop)
        builder.position_at_end(loop)
        old = {name: self._phi((x, before)) for name, x in start.items()}
        count = builder.phi(WORD)
        new, going = body(old)
        following, last = builder.add(count, WORD(1)), builder.block
        count.add_incoming(WORD(0), before)
        count.add_incoming(following, last)
        for name, x in old.items():
            x.value.add_incoming(new[name].value, last)
        done = builder.append_basic_block("stepped")
        builder.cbranch(builder.and_(builder.icmp_signed("<", following, limit), self.any(going)), loop, done)
        builder.position_at_end(done)
        interleave(loop)
        return new

    @contextmanager
    def each_group(self, paths: Any) -> Iterator[Any]:
        """A loop over a positive multiple of `lanes` paths, which yields the first path of the group."""
        builder, before = self.builder, self.builder.block
        loop = builder.append_basic_block("group")
        builder.branch(loop)
        builder.position_at_end(loop)
        first = builder.phi(WORD)
        first.add_incoming(WORD(0), before)
        yield first
        following = builder.add(first, WORD(self.lanes))
        first.add_incoming(following, builder.block)
        done = builder.append_basic_block("grouped")
        builder.cbranch(builder.icmp_signed("<", following, paths), loop, done)
        builder.position_at_end(done)

    @contextmanager
    def _scope(self) -> Iterator[None]:
        """What a branch computes is not there to be reused after it."""
        known = dict(self._varying)
        yield
        self._varying = known

    def _phi(self, *sources: tuple[Vector, Any]) -> Vector:
        node = self.builder.phi(sources[0][0].value.type)
        for x, block in sources:
            node.add_incoming(x.value, block)
        return Vector(self, node, True)

    def _address(self, array: Any, offset: Any, element: Any) -> Any:
        kind = ir.VectorType(element, self.lanes).as_pointer()
        return self.builder.bitcast(self.builder.gep(array, [offset]), kind)

    def _declared(self, name: str, result: Any, arguments: list[Any]) -> Any:
        module = self.function.module
        return module.globals.get(name) or ir.Function(module, ir.FunctionType(result, arguments), name)

    def _alike(self, operands: tuple[Operand, ...]) -> list[Vector]:
        element = next((x.element for x in operands if isinstance(x, Vector)), DOUBLE)
        return [self.lift(x, element) for x in operands]

    def _once(
        self,
        name: str,
        operands: list[Vector],
        build: Callable[..., Any],
        notes: dict[str, Any] | None = None,
    ) -> Vector:
        varies = any(x.varies for x in operands)
        known, builder = (self._varying, self.builder) if varies else (self._fixed, self.setup)
        key = (name, *operands)
        if key not in known:
            known[key] = Vector(self, build(builder, *(x.value for x in operands)), varies, **(notes or {}))
        return known[key]

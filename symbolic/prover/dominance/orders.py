"""Orders of growth, and signs with them, as z3 formulas."""

from dataclasses import dataclass
from typing import TypeAlias

from symbolic.prover.dominance.logic import Node, every, no, plus, related, some, times

Order: TypeAlias = tuple[Node, ...]  # compared lexicographically


def below(left: Order, right: Order, relation: str = "<") -> Node:
    result = related(left[-1], relation, right[-1])
    for a, b in zip(left[-2::-1], right[-2::-1], strict=True):
        result = some(related(a, "<", b), every(related(a, "=", b), result))
    return result


def at_most(left: Order, right: Order) -> Node:
    return below(left, right, "<=")


def level(left: Order, right: Order) -> Node:
    return every(*(related(a, "=", b) for a, b in zip(left, right, strict=True)))


def scaled(factor: Node, order: Order) -> Order:
    return tuple(times(factor, part) for part in order)


@dataclass(frozen=True)
class Size:
    positive: Node
    negative: Node
    order: Order  # without meaning where the formula is 0

    @property
    def nonzero(self) -> Node:
        return True if self.negative == no(self.positive) else some(self.positive, self.negative)

    def __neg__(self) -> "Size":
        return Size(self.negative, self.positive, self.order)

    def __mul__(self, other: "Size") -> "Size":
        return Size(
            some(every(self.positive, other.positive), every(self.negative, other.negative)),
            some(every(self.positive, other.negative), every(self.negative, other.positive)),
            tuple(map(plus, self.order, other.order)),
        )


@dataclass(frozen=True)
class Gap:
    """Where `active`, 0 < `small` and `large` is infinitely larger, as with the orders of log(x) and x."""

    active: Node
    small: Order
    large: Order

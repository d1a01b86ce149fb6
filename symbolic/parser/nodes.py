"""The syntax tree of a formula, a condition or an equation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from symbolic.parser.names import Kind, Name

BINDERS = ("sum", "prod", "min", "max")


@dataclass(frozen=True, eq=False)
class Node:
    kind: str  # a rule of grammar.lark
    children: tuple["Node", ...]
    values: tuple[Any, ...]  # of its own tokens: the signs of a sum, the name of a function
    span: tuple[int, int]
    depth: int

    @property
    def value(self) -> Any:
        return self.values[0]

    def is_name(self, *kinds: Kind) -> bool:
        return self.kind == "name" and (not kinds or self.value.kind in kinds)

    def is_word(self, word: str) -> bool:
        return self.is_name(Kind.BUILT_IN) and self.value.stem == word

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def ungrouped(self) -> "Node":
        return self.children[0].ungrouped() if self.kind == "group" else self

    def items(self) -> list["Node"]:
        """The arguments of a call."""
        inner = self.children[0]
        return list(inner.children) if inner.kind == "list" else [inner]


def binding(node: Node) -> tuple[Node, list[str], list[Node]] | None:
    """The body, the indices and the index conditions of sum[f, j, j != i] and its like."""
    if node.kind != "call" or node.value not in BINDERS:
        return None
    first, *more = node.children[0].children if node.children[0].kind == "all" else node.children
    body, *rest = [*(first.children if first.kind == "list" else (first,)), *more]
    indices = [item.value.stem for item in rest if item.is_name(Kind.INDEX)]
    if not indices or node.values[1] != "[":
        return None
    conditions = [item for item in rest if not item.is_name(Kind.INDEX)]
    return body, list(dict.fromkeys(indices)), conditions


def free_indices(node: Node) -> list[str]:
    if isinstance(name := node.values[0] if node.values else None, Name):
        return [name.stem] if name.kind is Kind.INDEX else name.indices
    found = dict.fromkeys(index for child in node.children for index in free_indices(child))
    bound = binding(node)
    return [index for index in found if not (bound and index in bound[1])]

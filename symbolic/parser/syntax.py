"""The syntax tree of a formula, a condition or an equation."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import lark

from symbolic import limits
from symbolic.parser.errors import FormulaError, ambiguous
from symbolic.parser.idioms import regular, too_deep
from symbolic.parser.lexer import Token, tokens_of
from symbolic.parser.names import Kind, Name, Vocabulary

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


def parse(text: str, vocabulary: Vocabulary, equation: bool = False) -> Node:
    return _tree(tuple(tokens_of(text, vocabulary, equation)), text)


@lru_cache(maxsize=4096)  # claims and sizes with different names mostly give a text the same tokens
def _tree(read: tuple[Token, ...], text: str) -> Node:
    tokens = regular(list(read), text)
    if not tokens:
        raise FormulaError("the formula is empty", None, "Write one, or remove the entry.")
    parser = _parser().parse_interactive("")
    for token in [*tokens, Token("$END", "", *tokens[-1].span)]:
        try:
            tree = parser.feed_token(lark.Token(token.type, token))
        except lark.UnexpectedToken:
            raise _unexpected(token, text) from None
    assert isinstance(tree, Node)
    for node in tree.walk():
        _refuse_ambiguity(node, text)
    return tree


def binding(node: Node) -> tuple[Node, list[str], list[Node]] | None:
    """The body, the indices and the index conditions of sum[f, j, j != i] and its like."""
    if node.kind != "call" or node.value not in BINDERS:
        return None
    first, *more = node.children[0].children if node.children[0].kind == "all" else node.children
    body, *rest = [*(first.children if first.kind == "list" else [first]), *more]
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


class _Nodes(lark.Transformer[Any, Node]):
    def __default__(self, data: str, children: list[Any], meta: Any) -> Any:
        if data.startswith("_"):  # Lark's own rule for a repetition
            return lark.Tree(data, children)
        parts = [child if isinstance(child, Node) else child.value for child in children]
        nodes = tuple(part for part in parts if isinstance(part, Node))
        span = min(part.span[0] for part in parts), max(part.span[1] for part in parts)
        depth = 1 + max((node.depth for node in nodes), default=0)
        if depth > limits.NESTING:
            raise too_deep(span)
        return Node(str(data), nodes, tuple(p.value for p in parts if isinstance(p, Token)), span, depth)


class _NoLexer(lark.lexer.Lexer):
    """Tokens are fed to the parser one by one."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, lexer_state: Any, parser_state: Any) -> Iterator[lark.Token]:
        return iter(())


@cache
def _parser() -> lark.Lark:
    grammar = files("symbolic.parser").joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=_NoLexer, transformer=_Nodes())


def _unexpected(token: Token, text: str) -> FormulaError:
    typed = text[slice(*token.span)]
    if token.type == "$END":
        return FormulaError(f"the formula ends after `{typed}`", token.span, "Complete it.")
    remedy = {
        "INTEGRAL": "Write `int[f, N]` over marks, `avg[f]` over time, and a jump term as `f dN`.",
        "INTENSITY": "Write `int[f, N]`.",
        "ARROW": "Write a limit as `lim[f] = c`.",
        "UNDER": "A subscript must follow its name directly.",
    }.get(token.type, "A name, a number or an opening bracket is missing before it.")
    return FormulaError(f"unexpected `{typed}`", token.span, remedy)


def _refuse_ambiguity(node: Node, text: str) -> None:
    def typed(first: Node, last: Node | None = None) -> str:
        return text[first.span[0] : (last or first).span[1]]

    if node.kind == "term":
        for sign, before, after in zip(node.values, node.children[:-1], node.children[1:], strict=True):
            if sign == "/" and len(run := _factors(after)) > 1:
                top, rest = typed(node.children[0], before), typed(run[1], run[-1])
                low = text[after.span[0] : run[0].span[1]]
                readings = [f"({top}/{low})*{rest}", f"{top}/({low}*{rest})"]
                raise ambiguous(typed(node.children[0], run[-1]), readings, (before.span[0], run[-1].span[1]))
            if sign == "/" and (last := _factors(before)[-1:]) and last[0].kind == "bare":
                raise _unclear_reach(last[0], "/", after, text)
    elif node.kind == "run":
        for before, after in zip(node.children, node.children[1:], strict=False):
            if before.kind == "bare" and after.kind not in ("bare", "call", "differential"):
                raise _unclear_reach(before, "*", after, text)
            base = after.children[0] if after.kind == "power" else after
            if base.kind == "number" and (base is after or before.kind == "number"):
                left, right = typed(before), typed(after)
                other = left + right if before.kind == "number" else f"{left}^{right}"
                raise ambiguous(
                    typed(before, after), [f"{left}*{right}", other], (before.span[0], after.span[1])
                )
            if before.kind == "number" and after.kind == "fraction" and _is_numeric_fraction(after):
                left, right = typed(before), typed(after)
                raise ambiguous(typed(before, after), [f"{left}*{right}", f"{left} + {right}"], after.span)
            touching = before.kind == "power" and before.span[1] == after.span[0]
            if touching and before.children[0].is_word("e") and before.children[1].kind != "group":
                power, right = typed(before.children[1]), typed(after)
                readings = [f"exp({power}*{right})", f"exp({power})*{right}"]
                raise ambiguous(typed(before, after), readings, (before.span[0], after.span[1]))


def _is_numeric_fraction(node: Node) -> bool:
    return all(child.kind == "number" for child in node.children)


def _factors(node: Node) -> list[Node]:
    """The factors that stand side by side, up to a differential."""
    while node.kind == "sign":
        node = node.children[0]
    factors = list(node.children) if node.kind == "run" else [node]
    return factors[:-1] if factors[-1].kind == "differential" else factors


def _unclear_reach(function: Node, sign: str, after: Node, text: str) -> FormulaError:
    name, inside, rest = function.value, text[slice(*function.children[0].span)], text[slice(*after.span)]
    readings = [f"{name}({inside}){sign}{rest}", f"{name}({inside}{sign}{rest})"]
    span = function.span[0], after.span[1]
    return ambiguous(text[slice(*span)], readings, span)

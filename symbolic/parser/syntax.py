"""From tokens to a syntax tree, by the grammar."""

from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import lark

from symbolic import limits
from symbolic.parser.ambiguity import refuse_ambiguity
from symbolic.parser.errors import FormulaError
from symbolic.parser.idioms import regular, too_deep
from symbolic.parser.lexer import Token, tokens_of
from symbolic.parser.names import Vocabulary
from symbolic.parser.nodes import Node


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
        refuse_ambiguity(node, text)
    return tree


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

"""Conditions and statements from syntax trees."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, Hypothesis
from symbolic.parser.arithmetic import plain_truth
from symbolic.parser.errors import FormulaError, ambiguous
from symbolic.parser.names import PROPERTIES, Kind
from symbolic.parser.nodes import Node
from symbolic.parser.placement import Part, refuse
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement

if TYPE_CHECKING:
    from symbolic.parser.formulas import Builder

_DIRECTION = {"<": 1, "<=": 1, ">": -1, ">=": -1}
_AT_THE_EDGE = "It speaks of a formula in t and the states."


def is_condition(node: Node) -> bool:
    node = node.ungrouped()
    if node.kind == "list":
        return any(map(is_condition, node.children))
    return node.kind in ("chain", "all", "any") or node.is_name(Kind.CONDITIONS)


def condition(builder: "Builder", node: Node) -> Condition:
    parts = tuple(hypothesis.condition for hypothesis in hypotheses(builder, node))
    return parts[0] if len(parts) == 1 else AllOf(parts)


def hypotheses(builder: "Builder", node: Node) -> Iterator[Hypothesis]:
    """The separate conditions that a node asserts: `0 < a, b < 1` has four."""
    node = node.ungrouped()
    if not is_condition(node):
        remedy = "Compare two formulas with <, <=, =, !=, >= or >."
        raise FormulaError(f"`{builder.quote(node)}` is not a condition", node.span, remedy)
    if node.kind == "name":
        yield from builder.named_conditions(node)
    elif node.kind == "all":
        for child in node.children:
            yield from hypotheses(builder, child)
    elif node.kind == "any":
        for child in node.children:
            if child.kind == "list" and sum(map(is_condition, child.children)) > 1:
                remedy = "Use `and`, and brackets."
                raise FormulaError("commas beside `or` are ambiguous", child.span, remedy)
        yield Hypothesis(
            AnyOf(tuple(condition(builder, child) for child in node.children)), builder.quote(node)
        )
    else:
        yield from _listed(builder, list(node.children) if node.kind == "list" else [node])


def _listed(builder: "Builder", items: list[Node]) -> Iterator[Hypothesis]:
    """Commas join the members of one side, or separate whole comparisons."""
    chains: list[tuple[list[list[Node]], list[Any]]] = []  # the sides, and the relations between them
    loose: list[Node] = []
    for item in items:
        if item.kind != "chain":
            if is_condition(item):
                yield from hypotheses(builder, item)
            else:
                loose.append(item)
            continue
        first, *rest = ([child] for child in item.children)
        if chains and _continues(builder, *chains[-1], item):
            chains[-1][0][-1] += [*loose, *first]
            chains[-1][0].extend(rest)
            chains[-1][1].extend(item.values)
        else:
            chains.append(([[*loose, *first], *rest], list(item.values)))
        loose = []
    if loose and (not chains or _is_number(chains[-1][0][-1][0]) or _is_number(loose[0])):
        raise FormulaError(
            f"`{builder.quote(loose[0])}` is not compared with anything", loose[0].span, "Add a bound."
        )
    if loose:
        chains[-1][0][-1] += loose
    for groups, relations in chains:
        values = [[(_side(builder, node), builder.quote(node)) for node in group] for group in groups]
        for lefts, relation, rights in zip(values[:-1], relations, values[1:], strict=True):
            for left, left_text in lefts:
                for right, right_text in rights:
                    builder.grow(1, None)
                    if {left, right} <= {sp.oo, -sp.oo}:
                        raise FormulaError("both sides are infinite", items[0].span, "Compare a formula.")
                    yield Hypothesis(Compare(left, relation, right), f"{left_text} {relation} {right_text}")


def _continues(builder: "Builder", groups: list[list[Node]], relations: list[Any], item: Node) -> bool:
    """Whether `0 < a` and `b < 1` are the one chain 0 < a, b < 1."""
    direction = _DIRECTION.get(relations[-1])
    if (
        direction is None
        or direction != _DIRECTION.get(item.value)
        or len(relations) > 1
        or len(item.values) > 1
    ):
        return False
    low, inner = groups[-2][0], (groups[-1][0], item.children[0])
    if not all(node.is_name() and not _is_number(node) for node in inner):
        return False
    if _is_number(low):
        return True
    a, b, c, d = (builder.quote(node) for node in (low, *inner, item.children[1]))
    if len({a, b, c, d}) < 4:
        return False
    one, two = relations[-1], item.value
    readings = [f"{a} {one} {b} and {c} {two} {d}", f"{a} {one} {b} {two} {d} and {a} {one} {c} {two} {d}"]
    raise ambiguous(f"{a} {one} {b}, {c} {two} {d}", readings, (low.span[0], item.span[1]))


def _is_number(node: Node) -> bool:
    return all(part.kind != "name" or part.value.kind is Kind.BUILT_IN for part in node.walk())


def _side(builder: "Builder", node: Node) -> sp.Expr:
    inner = node.children[0] if node.kind == "sign" else node
    if inner.is_word("infinity"):
        return -sp.oo if node.kind == "sign" and node.value == "-" else sp.oo
    return builder.formula(node)


def index_condition(builder: "Builder", node: Node) -> bool:
    """The truth of a condition such as `j != i`, at the present indices."""
    if node.kind == "chain" and node.value == "..":  # the limits of a sum, from LaTeX
        low, index, high = map(builder.formula, node.children)
        known = builder.scope.ranges.get(getattr(node.children[1].value, "stem", ""), range(0))
        if not (low.is_Integer and high.is_Integer and known.start <= low and high < known.stop):
            raise FormulaError("these limits leave the range of the index", node.span, "Change `indices`.")
        return bool(low <= index <= high)

    if (truth := plain_truth(condition(builder, node))) is None:
        raise FormulaError("only indices and sizes can be compared here", node.span, "Move it to `given`.")
    return truth


def statements(builder: "Builder", node: Node) -> Iterator[Statement]:
    node = node.ungrouped()
    word = node.value if node.kind == "call" else node.value.stem if node.is_name(Kind.BUILT_IN) else None
    if node.kind == "all":
        for child in node.children:
            yield from statements(builder, child)
    elif word in PROPERTIES:
        yield Property(word)
    elif word == "permanent":
        for item in node.items():
            if not item.is_name(Kind.STATE) or item.value.arguments == "0":
                raise FormulaError(
                    f"`{builder.quote(item)}` is not a state", item.span, "Write `permanent[x]`."
                )
            yield Property("permanent", builder.formula(item))
    elif word in ("bounded", "unbounded", "coercive"):
        formula = builder.formula(node.children[0])
        refuse(builder.scope, [formula], [Part.PATH], f"{word}[]", _AT_THE_EDGE)
        yield Asymptotic(word, formula)
    elif word == "outside_compact":
        for part in hypotheses(builder, node.children[0]):
            inequality = part.condition
            if not isinstance(inequality, Compare) or inequality.relation not in _DIRECTION:
                raise FormulaError(
                    "`outside_compact[]` takes an inequality", node.span, "Use <, <=, >= or >."
                )
            refuse(builder.scope, [inequality.left, inequality.right], [Part.PATH], f"{word}[]", _AT_THE_EDGE)
            yield OutsideCompact(inequality)
    else:
        yield from (hypothesis.condition for hypothesis in hypotheses(builder, node))

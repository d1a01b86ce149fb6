"""A stochastic differential equation, as a coefficient for each differential."""

from typing import TypeAlias

import sympy as sp

from symbolic.parser.arithmetic import product, total
from symbolic.parser.errors import FormulaError
from symbolic.parser.formulas import Builder
from symbolic.parser.names import Kind
from symbolic.parser.nodes import Node, binding

Form: TypeAlias = dict[str, sp.Expr]  # by "t", or by the name of a noise, a measure or a state

_SHAPE = "Write it as `dx = ... dt + ... dW`."


def equation(builder: Builder, node: Node, compensated: set[str]) -> tuple[str, Form]:
    """The state, and the right side. `dx/dt = f` and `dx/x = ...` are understood too."""
    if node.kind != "chain" or node.values != ("=",):
        raise FormulaError("an equation needs exactly one `=`", node.span, _SHAPE)
    left, right = node.children
    quotient = left.kind == "fraction" or (left.kind == "term" and left.values == ("/",))
    head, divisor = left.children if quotient else (left, None)
    if head.kind != "differential" or head.value.kind is not Kind.STATE:
        raise FormulaError("the left side is not the differential of a state", left.span, _SHAPE)
    for part in right.walk():
        tilde = part.kind == "differential" and part.value.arguments == "~"
        if tilde and not compensated.intersection(_candidates(builder, part)):
            remedy = 'Declare it as "compensated" under `jumps`, or drop the tilde.'
            raise FormulaError("a tilde marks a compensated measure", part.span, remedy)
    if divisor and divisor.kind == "differential" and divisor.value.stem == "t":
        return builder.member(head), {"t": builder.formula(right)}
    scale = builder.formula(divisor) if divisor else sp.S.One
    return builder.member(head), {name: scale * value for name, value in _form(builder, right).items()}


def _candidates(builder: Builder, node: Node) -> list[str]:
    assignments = builder.scope.assignments(node.value.indices)
    members = (node.value.member({**builder.bound, **values}) for values in assignments)
    return [builder.scope.vocabulary.declared(member) or member for member in members]


def _has_differential(node: Node) -> bool:
    return any(part.kind == "differential" for part in node.walk())


def _form(builder: Builder, node: Node) -> Form:
    if node.kind == "number" and node.value == 0:
        return {}
    if not _has_differential(node):
        remedy = "End it with `dt` or with `d` and a noise; bracket several terms: `(a - b*x) dt`."
        raise FormulaError(f"the term `{builder.quote(node)}` has no differential", node.span, remedy)
    if node.kind == "differential":
        if node.value.kind is not Kind.BUILT_IN:
            return {builder.member(node): sp.S.One}
        if node.value.stem == "t":
            return {"t": sp.S.One}
    if node.kind == "group":
        return _form(builder, node.children[0])
    if node.kind in ("sum", "sign"):
        signs = node.values if node.kind == "sign" else ("+", *node.values)
        return _total(
            [(sign, _form(builder, child)) for sign, child in zip(signs, node.children, strict=True)]
        )
    if node.kind in ("run", "term", "fraction"):
        return _product(builder, node)
    if (bound := binding(node)) and node.value == "sum":
        return _total([("+", _form(builder, bound[0])) for _ in builder.over(*bound[1:])])
    raise FormulaError("a differential cannot stand here", node.span, _SHAPE)


def _total(forms: list[tuple[str, Form]]) -> Form:
    terms: dict[str, list[sp.Expr]] = {}
    for sign, form in forms:
        for name, value in form.items():
            terms.setdefault(name, []).append(-value if sign == "-" else value)
    return {name: total(values) for name, values in terms.items()}


def _product(builder: Builder, node: Node) -> Form:
    signs = {"run": "*" * len(node.children), "fraction": "*/"}.get(node.kind) or ("*", *node.values)
    factors: list[sp.Expr] = []
    form: Form | None = None
    for sign, child in zip(signs, node.children, strict=True):
        parts = [child]
        if sign == "/" and child.kind == "run":  # x/K dt is (x/K) dt
            parts = list(child.children)
        for k, part in enumerate(parts):
            dividing = sign == "/" and k == 0
            if not _has_differential(part):
                value = builder.formula(part)
                factors.append(builder.raised(value, -sp.S.One, node) if dividing else value)
            elif form is None and not dividing:
                form = _form(builder, part)
            else:
                message = (
                    "a term cannot be divided by a differential"
                    if dividing
                    else "this term has two differentials"
                )
                raise FormulaError(message, part.span, "Perhaps a `+` is missing. " + _SHAPE)
    return {name: product([*factors, value]) for name, value in (form or {}).items()}

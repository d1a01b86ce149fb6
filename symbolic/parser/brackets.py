"""The operators that take square brackets."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from symbolic import operators
from symbolic.conditions import AllOf, Compare, Condition, mapped, sides, symbols_in
from symbolic.generator import NotDifferentiable, after_jump, apply_operators, derivative
from symbolic.model import JumpMeasure, Model
from symbolic.parser import logic
from symbolic.parser.arithmetic import NEVER, smoothness_needs
from symbolic.parser.errors import FormulaError, suggestion
from symbolic.parser.names import Kind
from symbolic.parser.nodes import Node
from symbolic.parser.placement import Part, refuse
from symbolic.parser.scope import Need
from symbolic.printing.text import plain
from symbolic.symbols import TIME

if TYPE_CHECKING:
    from symbolic.parser.formulas import Builder

_USAGE = {
    "L": "L[V]",
    "noise": "noise[V, W]",
    "jump": "jump[V, N]",
    "int": "int[f, N]",
    "diff": "diff[f, x]",
    "P": "P[x > c]",
    **{name: f"{name}[f]" for name in ("sup", "inf", "avg", "E", "limsup", "liminf", "lim")},
}
_UNARY = {
    "sup": operators.Sup,
    "inf": operators.Inf,
    "avg": operators.Average,
    "E": operators.Expectation,
    "limsup": operators.LimSup,
    "liminf": operators.LimInf,
    "lim": operators.Lim,
}
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, "=": sp.Eq, "!=": sp.Ne, ">=": sp.Ge, ">": sp.Gt}
_COST_OF_WORKING_OUT = 10
_OVER_MARKS = "Integrate over the mark with `int[f, N]`, or bound it with `sup[f]` or `inf[f]`."


def operator(builder: "Builder", node: Node) -> sp.Expr:
    name = node.value
    if name in ("sum", "prod"):
        remedy = f"Write `{name}[f, i]`, with `i` declared under `indices`."
        raise FormulaError(f"`{name}` needs an index", node.span, remedy)
    if name not in _USAGE:
        raise FormulaError(f"`{name}[]` is a statement", node.span, "It cannot be part of a formula.")
    items = list(node.children) if name == "P" else node.items()
    if len(items) != _USAGE[name].count(",") + 1 or (name == "P" and not logic.is_condition(items[0])):
        remedy = f"Write `{_USAGE[name]}`" + (
            f", or `{name}*(...)` for a product." if len(name) == 1 else "."
        )
        raise FormulaError(f"`{name}[]` has the wrong arguments", node.span, remedy)
    if name == "P":
        event = logic.condition(builder, items[0])
        refuse(builder.scope, sides(event), [Part.MARK], "P[]", _OVER_MARKS)
        return operators.Probability(_boolean(event))
    first = len(builder.needs)
    folded = builder.folded
    builder.folded = folded and name not in ("diff", "jump")  # these two are worked out at once
    operand = builder.formula(items[0])
    builder.folded = folded
    if name in _UNARY:
        return _unary(builder, name, operand, first)
    if name == "diff":
        return _derivative(builder, operand, items[1], node)
    remedy = "Apply it to a formula in t and the states."
    refuse(builder.scope, [operand], [Part.PATH], f"{name}[]", remedy)
    if name == "int":
        _bind_marks(builder, first, measure := _named(builder, items[1], Kind.MEASURE))
        return operators.integral(operand, measure)
    refuse(builder.scope, [operand], [Part.MARK], f"{name}[]", _OVER_MARKS)
    model = _model(builder, name)
    if name == "noise":
        return operators.Noise(operand, sp.Symbol(_named(builder, items[1], Kind.NOISE)))
    if name == "L":
        inner = builder.needs[first:]
        for jump in model.jumps:
            _require_after(builder, model, jump, inner)
        return operators.Generator(operand)
    measure = _named(builder, items[1], Kind.MEASURE)
    jump = next(jump for jump in model.jumps if jump.name == measure)
    operand = _worked_out(builder, operand, node)
    refuse(builder.scope, operand.atoms(operators.JumpIntegral), [Part.STATE], "int[] in jump[]", remedy)
    _require_after(builder, model, jump, builder.needs[first:])
    return builder.real(_counted(builder, after_jump(model, operand, jump) - operand), node)


def cancelled_needs(builder: "Builder", kept: Iterable[sp.Expr]) -> Iterator[Need]:
    """SymPy turns sup[t] - sup[t] into 0. An operator that is gone must still have had a value."""
    present = {node for formula in kept for node in formula.atoms(operators.Operator)}
    states = builder.scope.symbols_of(Kind.STATE)
    for node in sorted(builder.operators - present, key=sp.default_sort_key):
        if isinstance(node, operators.Generator | operators.Noise):
            needs = _ito_needs(_model(builder, "L"), node)
        elif isinstance(node, operators.Limit | operators.Expectation) and node.has(*states):
            needs = [NEVER]  # it may be infinite, and no prover can say otherwise here
        elif isinstance(node, operators.Limit | operators.Extremum | operators.JumpIntegral):
            needs = [Compare(node, "=", node)]  # asks that it be finite
        else:
            needs = []
        yield from (Need(need, f"cancelling {plain(node)}") for need in needs)


def _ito_needs(model: Model, node: operators.Operator) -> list[Compare]:
    """The function under L[] or noise[] is smooth, and the jump integrals of the result are finite."""
    variables = [*model.states, TIME]
    try:
        function, result = (apply_operators(model, part) for part in (node.operand, node))
    except NotDifferentiable:
        return [NEVER]
    if any(part.has(*variables) for part in function.atoms(sp.Max, sp.Min)):
        return [NEVER]
    integrals = sorted(result.atoms(operators.JumpIntegral), key=sp.default_sort_key)
    return [*smoothness_needs(function, variables), *(Compare(part, "=", part) for part in integrals)]


def _unary(builder: "Builder", name: str, operand: sp.Expr, first: int) -> sp.Expr:
    inner = builder.needs[first:]
    if name in ("sup", "inf"):
        remedy = "It ranges over t and z only. To bound a formula over the states, use `exists`."
        refuse(builder.scope, [operand], [Part.STATE], f"{name}[]", remedy)
    else:
        refuse(builder.scope, [operand], [Part.MARK], f"{name}[]", _OVER_MARKS)
    if "lim" in name:
        builder.needs[first:] = [
            replace(need, eventually=need.eventually or not need.lasting) for need in inner
        ]
    elif name != "E":
        builder.needs[first:] = [replace(need, lasting=True) for need in inner]
        _bind_marks(builder, first, "")
    return _UNARY[name](operand)


def _bind_marks(builder: "Builder", first: int, measure: str) -> None:
    inner = builder.needs[first:]
    builder.needs[first:] = [
        replace(need, measure=measure) if need.measure is None else need for need in inner
    ]


def _derivative(builder: "Builder", operand: sp.Expr, by: Node, node: Node) -> sp.Expr:
    if not (
        by.is_word("t") or by.is_name(Kind.STATE, Kind.PARAMETER, Kind.FUNCTION, Kind.VARIABLE, Kind.CONSTANT)
    ):
        raise FormulaError(f"cannot differentiate by `{builder.quote(by)}`", by.span, "Name a symbol, or t.")
    variable = builder.formula(by)
    refuse(builder.scope, [operand], [Part.PATH], "diff[]", "Apply it to a formula in t and the states.")
    operand = _worked_out(builder, operand, node)
    builder.require(smoothness_needs(operand, [variable]), node)
    try:
        slope = derivative(
            operand.replace(sp.Abs, lambda u: _Modulus(u) if u.has(variable) else abs(u)), variable
        )
    except NotDifferentiable as error:
        raise FormulaError(str(error), node.span, "Write the derivative out.") from None
    return _counted(builder, slope).replace(_Modulus, lambda u: sp.Abs(u, evaluate=False))


def _counted(builder: "Builder", worked_out: sp.Expr) -> sp.Expr:
    """Derivatives and jumps multiply in size when they are nested, so they count against the limit."""
    for _ in sp.preorder_traversal(worked_out):
        builder.grow(_COST_OF_WORKING_OUT, None)
    return worked_out


class _Modulus(sp.Function):  # type: ignore[misc]
    """|u| where u != 0, with the derivative u/|u| in place of SymPy's sign(), re() and im()."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.args[0] / self


def _worked_out(builder: "Builder", operand: sp.Expr, node: Node) -> sp.Expr:
    """The operand without L[] and noise[]. Nobody sees them later, so smoothness is required here."""
    applied = sorted(operand.atoms(operators.Generator, operators.Noise), key=sp.default_sort_key)
    if not applied:
        return operand
    model = _model(builder, "L")
    for inner in applied:
        refuse(
            builder.scope,
            [inner.operand],
            [Part.GENERATOR],
            "under diff[] or jump[], L[]",
            "Write the inner one out.",
        )
        builder.require(smoothness_needs(inner.operand, [*model.states, TIME]), node)
    try:
        return _counted(builder, apply_operators(model, operand))
    except NotDifferentiable as error:
        raise FormulaError(str(error), node.span, "Write the derivative out.") from None


def _require_after(builder: "Builder", model: Model, jump: JumpMeasure, needs: list[Need]) -> None:
    """A function must also be defined where a jump lands."""
    moved = {x for x, size in zip(model.states, jump.sizes, strict=True) if size != 0}
    for need in dict.fromkeys(needs):
        if symbols_in(need.condition) & moved:
            landed = mapped(need.condition, lambda side: _counted(builder, after_jump(model, side, jump)))
            builder.needs.append(
                Need(landed, f"{need.source} after a jump of {jump.name}", measure=jump.name)
            )


def _model(builder: "Builder", name: str) -> Model:
    if builder.scope.model is None:
        raise FormulaError(f"`{name}[]` cannot be used to state the model", None, "Write the formula out.")
    return builder.scope.model


def _named(builder: "Builder", node: Node, kind: Kind) -> str:
    if not node.is_name(kind):
        known = builder.scope.named(kind)
        remedy = suggestion(builder.quote(node), known) + f"The model has {', '.join(known) or 'none'}."
        raise FormulaError(f"`{builder.quote(node)}` is not {kind.value}", node.span, remedy)
    return builder.member(node)


def _boolean(event: Condition) -> sp.Basic:
    if isinstance(event, Compare):
        return _RELATIONS[event.relation](event.left, event.right, evaluate=False)
    return (sp.And if isinstance(event, AllOf) else sp.Or)(*map(_boolean, event.parts), evaluate=False)

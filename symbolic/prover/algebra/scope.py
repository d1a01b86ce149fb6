"""What a context asserts, which parts of it a step may use, and the caches that belong to it."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

import sympy as sp

from symbolic.conditions import AnyOf, Compare, Condition, conjuncts, sides, substituted, symbols_in
from symbolic.context import Context
from symbolic.operators import (
    Average,
    Expectation,
    Extremum,
    JumpIntegral,
    Limit,
    Probability,
    outside,
    varies_with_mark,
    varies_with_time,
)
from symbolic.symbols import Mark, start_of

Function = TypeVar("Function", bound=Callable[..., Any])
Clause = Compare | AnyOf

FUNCTION_HEIGHT = 4

_RECENT: dict[int, tuple[Context, dict[Hashable, Any]]] = {}


@lru_cache(maxsize=512)
def _shared_memo(context: Context) -> dict[Hashable, Any]:
    return {}


def _memo(context: Context) -> dict[Hashable, Any]:
    """Hashing a context walks all its conditions, so look it up by identity first."""
    if id(context) not in _RECENT:
        if len(_RECENT) > 512:
            _RECENT.clear()
        _RECENT[id(context)] = (context, _shared_memo(context))
    return _RECENT[id(context)][1]


def per_context(function: Function) -> Function:
    """Cache a pure function of a context and further hashable, positional arguments."""

    @wraps(function)
    def cached(context: Context, *arguments: Hashable) -> Any:
        memo, key = _memo(context), (function, arguments)
        if key not in memo:
            memo[key] = function(context, *arguments)
        return memo[key]

    return cast(Function, cached)


@lru_cache(maxsize=1 << 15)
def symbols_of(formula: sp.Expr) -> frozenset[sp.Symbol]:
    if formula.is_Symbol:
        return frozenset([formula])
    parts = formula.args[:1] if isinstance(formula, JumpIntegral) else formula.args
    return frozenset().union(*map(symbols_of, parts))


def names_in(condition: Condition) -> frozenset[sp.Symbol]:
    return frozenset().union(*map(symbols_of, sides(condition)))


def in_order(symbol: sp.Symbol) -> tuple[str, str, int]:
    """A sort key that does not depend on hashing."""
    return symbol.name, type(symbol).__name__, getattr(symbol, "dummy_index", 0)


@lru_cache(maxsize=1 << 14)
def varies(formula: sp.Expr) -> bool:
    """Whether the formula can change with t or the mark, at fixed states."""
    running = (Average, Expectation, Probability)
    return (
        varies_with_time(formula)
        or varies_with_mark(formula)
        or any(isinstance(node, running) for node in outside(formula, (Extremum, Limit)))
    )


def condition_varies(condition: Condition) -> bool:
    return any(map(varies, sides(condition)))


def rebound(formula: sp.Expr, values: Mapping[sp.Basic, sp.Expr], *binders: type) -> sp.Expr:
    """Substitute everywhere but under the binders."""
    return formula.xreplace({**{node: node for node in formula.atoms(*binders)}, **values})


def is_rational_node(formula: sp.Expr) -> bool:
    """Whether the formula's outermost operation belongs to the field of rational functions."""
    if formula.is_Pow:
        return bool(formula.exp.is_Integer and abs(formula.exp.p) <= (200 if formula.base.is_Symbol else 40))
    return bool(formula.is_Symbol or formula.is_Rational or formula.is_Add or formula.is_Mul)


@lru_cache(maxsize=1 << 15)
def height(formula: sp.Expr) -> int:
    """How deeply functions nest. inf[f] is lower than inf[1/f] and log(f), so it can show them defined."""
    inner = max(map(height, formula.args), default=0)
    if is_rational_node(formula):
        return inner
    if not isinstance(formula, Extremum):
        return inner + (FUNCTION_HEIGHT if formula.args else 1)
    names = [name for name in symbols_of(formula) if varies(name)]
    if any(isinstance(name, Mark) for name in names):
        return inner + FUNCTION_HEIGHT + 1  # its closed form may hold a max
    divides = any(power.exp.is_negative and varies(power) for power in formula.atoms(sp.Pow))
    return inner + (3 if divides else 1 if len(symbols_of(formula)) == 1 else 2)


@per_context
def assumptions(context: Context) -> tuple[Clause, ...]:
    """Every condition of the context but its lemmas. The start lies in the domain as well."""
    starts = {x: start_of(x) for x in context.states}
    at_start = [substituted(c, starts) for c in context.domain if not condition_varies(c)]
    written = (*context.domain, *context.narrowing, *context.hypotheses, *at_start)
    return tuple(dict.fromkeys(part for condition in written for part in conjuncts(condition)))


@per_context
def _moving(context: Context) -> frozenset[Clause]:
    """The conditions that hold at the time and mark in hand, and perhaps at no other."""
    parts = (part for condition in context.domain + context.narrowing for part in conjuncts(condition))
    return frozenset(filter(condition_varies, parts))


def restricted(context: Context, keep: Callable[[Clause], bool], keep_moving: bool = True) -> Context:
    """A weaker context. Lemmas may rest on a moving condition, so they go when one goes."""

    def kept(conditions: tuple[Condition, ...], pointwise: bool) -> tuple[Condition, ...]:
        parts = [part for condition in conditions for part in conjuncts(condition)]
        moving = _moving(context) if pointwise and not keep_moving else frozenset()
        staying = tuple(part for part in parts if keep(part) and part not in moving)
        return conditions if len(staying) == len(parts) else staying

    intact = all(keep_moving and keep(condition) for condition in _moving(context))
    weaker = replace(
        context,
        domain=kept(context.domain, True),
        narrowing=kept(context.narrowing, True),
        hypotheses=kept(context.hypotheses, False),
        lemmas=kept(context.lemmas, False) if intact else (),
    )
    return context if weaker == context else weaker


@per_context
def at_all_times(context: Context) -> Context:
    """The part of the context that holds for every t and mark: what may be used under sup[] and int[]."""
    return restricted(context, lambda _: True, keep_moving=False)


@per_context
def below(context: Context, limit: int) -> Context:
    """The conditions lower than `limit`. A node's side conditions follow from these, so never in a circle."""
    return restricted(context, lambda condition: max(map(height, sides(condition)), default=0) < limit)


@per_context
def apart_from(context: Context, node: sp.Expr) -> Context:
    """Like `below`, but it also keeps conditions whose tall functions share no symbol with the node."""

    def clear(formula: sp.Expr) -> bool:
        if height(formula) < height(node) or not symbols_of(formula) & symbols_of(node):
            return True
        return is_rational_node(formula) and all(map(clear, formula.args))

    return restricted(context, lambda condition: bool(symbols_of(node)) and all(map(clear, sides(condition))))


@per_context
def _clauses(context: Context) -> tuple[frozenset[Clause], ...]:
    groups = (context.domain, context.narrowing, context.hypotheses, context.lemmas)
    return tuple(frozenset(part for condition in group for part in conjuncts(condition)) for group in groups)


def is_within(inner: Context, outer: Context) -> bool:
    """Whether all that is proved in `inner` holds in `outer`."""
    if inner is outer:
        return True
    return (
        all(few <= many for few, many in zip(_clauses(inner), _clauses(outer), strict=True))
        and (not inner.lemmas or _moving(outer) <= _moving(inner))
        and inner.states == outer.states
        and inner.correlation in ((), outer.correlation)
        and inner.laws == outer.laws
    )


def supposing(context: Context, case: Condition) -> Context:
    """The context in one case of a disjunction, which holds at the point in hand only."""
    if condition_varies(case) or symbols_in(case) & set(context.states):
        return replace(context, narrowing=(*context.narrowing, case))
    return replace(context, hypotheses=(*context.hypotheses, case))


def abbreviated(context: Context, names: Mapping[sp.Expr, sp.Symbol], known: Iterable[Condition]) -> Context:
    """The context with a symbol in place of each of some constants, and with what is known of those."""

    def shortened(conditions: Iterable[Condition]) -> tuple[Condition, ...]:
        return tuple(substituted(condition, names) for condition in conditions)

    return replace(
        context,
        domain=shortened(context.domain),
        narrowing=shortened(context.narrowing),
        hypotheses=shortened((*context.hypotheses, *known)),
        lemmas=shortened(context.lemmas),
    )

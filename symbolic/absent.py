"""Species that are held at 0.

A formula takes its limit as they fall to 0 from above: y*(1 - exp(-c*x/y^m)) becomes 0. The limit is found
by continuity, and by "bounded times vanishing vanishes"; SymPy's `limit` is not trusted.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum
from typing import TypeAlias

import sympy as sp

from symbolic.conditions import (
    AllOf,
    Compare,
    Condition,
    Hypothesis,
    Requirement,
    compare,
    conjuncts,
    mapped,
    symbols_in,
)
from symbolic.errors import ItocheckError
from symbolic.model import Model
from symbolic.operators import Generator, Inf, JumpIntegral, Noise, Operator, Probability, integral
from symbolic.printing.text import plain
from symbolic.symbols import start_of, symbol


class AbsenceError(ItocheckError):
    """The species cannot be held at 0."""


class _Trend(Enum):
    BOUNDED = "stays bounded"
    UP = "tends to +infinity"
    DOWN = "tends to -infinity"
    UNKNOWN = "is not understood"


_Limit: TypeAlias = "sp.Expr | _Trend"


class Absence:
    """Limits as the absent states vanish. `needs` collects what the limits took for granted."""

    def __init__(self, absent: Sequence[sp.Symbol], known: Iterable[Condition]) -> None:
        self.absent = (*absent, *map(start_of, absent))
        self.names = ", ".join(x.name for x in absent)
        self.needs: list[Compare] = []
        self.singular = False  # whether plain substitution has failed somewhere
        self._hopeful = False
        self.signed = _signed_symbols(known) | {x: sp.Dummy(positive=True) for x in self.absent}

    def value(self, formula: sp.Expr) -> sp.Expr:
        limit = self._limit(formula)
        if limit is _Trend.UNKNOWN:  # y^p falls to 0 if p > 0, which is then required
            self._hopeful = True
            limit = self._limit(formula)
            self._hopeful = False
        if not isinstance(limit, _Trend) and limit.has(sp.I, sp.zoo, sp.nan):
            raise AbsenceError(f"{_shown(formula)} is undefined where {self.names} is 0")
        if isinstance(limit, _Trend):
            infinite = limit in (_Trend.UP, _Trend.DOWN)
            cause = limit.value if infinite else "has no limit that can be established"
            raise AbsenceError(f"as {self.names} falls to 0, {_shown(formula)} {cause}")
        return limit

    def stays_away_from_zero(self, formula: sp.Expr) -> bool:
        """Whether the limit is known, and is not plainly 0."""
        limit = self._limit(formula)
        return limit in (_Trend.UP, _Trend.DOWN) if isinstance(limit, _Trend) else not _is_zero(limit)

    def requirements(self, written: Iterable[Requirement], by_limit: bool) -> tuple[Requirement, ...]:
        """The requirements at 0. With `by_limit`, one that only fails at 0 itself is asked of y > 0."""
        kept = []
        for need in written:
            if not symbols_in(need.condition).intersection(self.absent):
                kept.append(need)
                continue
            assert isinstance(need.condition, Compare)
            slack = self._limit(need.condition.slack)
            if isinstance(slack, _Trend) or (by_limit and slack == 0):
                kept += [replace(need, condition=c) for c in self._before_zero(need.condition, slack)]
            else:
                kept.append(replace(need, condition=compare(slack, need.condition.relation, 0)))
        known = {need.condition for need in kept}
        source = f"the limit as {self.names} falls to 0"
        return (*kept, *(Requirement(c, source) for c in dict.fromkeys(self.needs) if c not in known))

    def _before_zero(self, condition: Compare, limit: _Limit) -> list[Compare]:
        """Conditions without the absent states under which this one holds on the way to 0."""
        if limit is _Trend.UP or (limit is _Trend.DOWN and condition.relation == "!="):
            return []
        factors = sp.Mul.make_args(sp.factor_terms(condition.slack))
        rest = sp.Mul(*(factor for factor in factors if not self._sign(factor).is_positive))
        any_positive = {y: sp.exp(symbol(f"log({y.name})")) for y in self.absent}
        return [] if rest == 1 else [compare(rest.xreplace(any_positive), condition.relation, 0)]

    def consequences(self, domain: Iterable[Condition]) -> list[Compare]:
        """What conditions on the absent states say of the parameters: 0 < y < N gives N > 0."""
        found = []
        for part in conjuncts(AllOf(tuple(domain))):
            if isinstance(part, Compare) and part.relation not in ("=", "!="):
                limit = part.slack.xreplace(dict.fromkeys(self.absent, sp.S.Zero))
                if limit.free_symbols and self._sign(limit - part.slack).is_nonnegative:
                    found.append(compare(limit, ">" if part.strict else ">=", 0))
        return found

    def _sign(self, formula: sp.Expr) -> sp.Expr:
        """The formula in symbols that carry their known signs, for SymPy's sign rules."""
        return formula.xreplace(self.signed)

    def _limit(self, node: sp.Expr) -> _Limit:
        if not node.has(*self.absent):
            return node
        if node.is_Symbol:
            return sp.S.Zero
        if isinstance(node, Probability):
            events = node.operand.atoms(sp.Rel)
            at_zero = {e: e.func(self.value(e.lhs), self.value(e.rhs), evaluate=False) for e in events}
            return Probability(node.operand.xreplace(at_zero))
        if node.is_Pow:
            return self._power(node)
        if node.is_Mul:
            return self._product(node)
        parts = [self._limit(argument) for argument in node.args]
        trends = {part for part in parts if isinstance(part, _Trend)}
        if trends:
            return self._beyond_continuity(node, parts, trends)
        if isinstance(node, sp.log):
            if parts[0] == 0:
                return self._singular(_Trend.DOWN)
            self._need(compare(parts[0], ">", 0))
        if isinstance(node, JumpIntegral):
            return integral(parts[0], node.measure)
        if isinstance(node, Operator) and parts[0] == 0 and not isinstance(node, Generator | Noise):
            return sp.S.Zero
        return node.func(*parts)

    def _beyond_continuity(self, node: sp.Expr, parts: list[_Limit], trends: set[_Trend]) -> _Limit:
        if isinstance(node, sp.sin | sp.cos):
            return _Trend.BOUNDED
        if node.is_Add:
            rest = trends - {_Trend.BOUNDED}
            return _Trend.UNKNOWN if len(rest) > 1 else rest.pop() if rest else _Trend.BOUNDED
        if isinstance(node, sp.exp):
            if parts[0] is _Trend.DOWN:
                return sp.S.Zero
            return _Trend.BOUNDED if self._sign(node.args[0]).is_nonpositive else parts[0]
        if isinstance(node, sp.Abs):
            return _Trend.UP if parts[0] is _Trend.DOWN else parts[0]
        if isinstance(node, sp.log) and parts[0] is _Trend.UP:
            return _Trend.UP
        if isinstance(node, sp.Min | sp.Max):
            idle = _Trend.UP if isinstance(node, sp.Min) else _Trend.DOWN
            finite = [part for part in parts if part is not idle]
            if trends == {idle}:
                return node.func(*finite) if finite else idle
        return _Trend.UNKNOWN

    def _power(self, node: sp.Expr) -> _Limit:
        base, exponent = self._limit(node.base), self._limit(node.exp)
        if isinstance(exponent, _Trend):
            return _Trend.UNKNOWN
        sign = self._sign(exponent)
        if base is _Trend.UP or (base is _Trend.DOWN and exponent.is_Integer and exponent < 0):
            return sp.S.Zero if sign.is_negative else _Trend.UP if sign.is_positive else _Trend.UNKNOWN
        if isinstance(base, _Trend):
            whole = exponent.is_Integer and exponent > 0
            return base if whole and base is _Trend.BOUNDED else _Trend.UNKNOWN
        if base != 0:
            if not exponent.is_Integer:
                self._need(compare(base, ">=" if exponent.is_Rational and exponent > 0 else ">", 0))
            elif exponent < 0:
                self._need(compare(base, "!=", 0))
            return base**exponent
        if sign.is_positive:
            self.singular |= not exponent.is_Rational
            return sp.S.Zero
        if self._hopeful and not sign.is_nonpositive:
            self._need(compare(exponent, ">", 0))
            self.singular = True
            return sp.S.Zero
        grows = sign.is_negative and self._sign(node).is_positive
        return self._singular(_Trend.UP if grows else _Trend.UNKNOWN)

    def _product(self, node: sp.Expr) -> _Limit:
        parts = [self._limit(factor) for factor in node.args]
        trends = [part for part in parts if isinstance(part, _Trend)]
        finite = sp.Mul(*(part for part in parts if not isinstance(part, _Trend)))
        if not trends:
            return finite
        if set(trends) == {_Trend.BOUNDED}:
            return sp.S.Zero if finite == 0 else _Trend.BOUNDED
        sign = self._sign(finite)
        if set(trends) <= {_Trend.UP, _Trend.DOWN} and (sign.is_positive or sign.is_negative):
            return _Trend.DOWN if (trends.count(_Trend.DOWN) + bool(sign.is_negative)) % 2 else _Trend.UP
        limit = self._vanishing_product(node)
        sums = [f for f, part in zip(node.args, parts, strict=True) if f.is_Add and isinstance(part, _Trend)]
        if limit is _Trend.UNKNOWN and len(sums) == 1:  # y*(a - log(y)), term by term
            rest = sp.Mul(*(factor for factor in node.args if factor is not sums[0]))
            return self._limit(sp.Add(*(rest * term for term in sums[0].args)))
        return limit

    def _vanishing_product(self, node: sp.Expr) -> _Limit:
        """Two forms of 0 * infinity: u*log(y) with u a positive power of y, and u*v/(u + w) with u, w > 0."""
        factors = list(node.args)
        for factor in factors:
            others = [other for other in factors if other is not factor]
            if isinstance(factor, sp.log) and factor.args[0] in self.absent:
                y = factor.args[0]
                powers = [
                    f
                    for f in others
                    if f.as_base_exp()[0] == y and self._sign(f.as_base_exp()[1]).is_positive
                ]
                rest = self._limit(sp.Mul(*(f for f in others if f not in powers)))
                if powers and (rest is _Trend.BOUNDED or not isinstance(rest, _Trend)):
                    return sp.S.Zero
            if factor.is_Pow and factor.exp == -1 and factor.base.is_Add and self._limit(factor.base) == 0:
                terms = factor.base.args
                if all(self._sign(term).is_positive for term in terms):  # then each term/sum lies in (0, 1)
                    rests = [self._limit(sp.Mul(*others) / term) for term in terms]
                    if any(rest == 0 for rest in rests):
                        return sp.S.Zero
                    if any(rest is _Trend.BOUNDED or not isinstance(rest, _Trend) for rest in rests):
                        return _Trend.BOUNDED
        return _Trend.UNKNOWN

    def _singular(self, trend: _Trend) -> _Trend:
        self.singular = True
        return trend

    def _need(self, condition: Compare) -> None:
        if not self._sign(condition.left).is_positive:
            self.needs.append(condition)


def _shown(formula: sp.Expr) -> str:
    return f"`{plain(formula)}`"


def _is_zero(formula: sp.Expr) -> bool:
    """Zero as it stands, or once multiplied out, if that is cheap."""
    degree = sum(abs(p.exp) for p in formula.atoms(sp.Pow) if p.base.is_Add and p.exp.is_Rational)
    return bool(formula == 0 or (degree + len(formula.atoms(sp.Add)) <= 12 and sp.expand(formula) == 0))


def _signed_symbols(known: Iterable[Condition]) -> dict[sp.Basic, sp.Expr]:
    """Stand-ins for the symbols that a condition such as `m > 0` or `inf[c] > 0` bounds below."""
    signed: dict[sp.Basic, sp.Expr] = {}
    for part in (part for condition in known for part in conjuncts(condition)):
        if not isinstance(part, Compare) or part.relation in ("=", "!="):
            continue
        low, high = (part.left, part.right) if part.relation in ("<", "<=") else (part.right, part.left)
        high = high.operand if isinstance(high, Inf) else high
        low = low.xreplace(signed)
        if high.is_Symbol and low.is_nonnegative:
            if part.strict or low.is_positive:
                signed[high] = sp.Dummy(positive=True)
            else:
                signed.setdefault(high, sp.Dummy(nonnegative=True))
    return signed


def without(model: Model, absent: Sequence[sp.Symbol], given: Iterable[Condition] = ()) -> Model:
    """The model of the other species. 0 must be a solution for the absent ones."""
    absence = Absence(absent, [*model.domain, *(h.condition for h in model.assume), *given])
    kept = [i for i, x in enumerate(model.states) if x not in absent]
    for i, x in enumerate(model.states):
        if i not in kept:
            for term in (model.drift[i], *model.diffusion[i], *(jump.sizes[i] for jump in model.jumps)):
                if not _is_zero(rest := absence.value(term)):
                    raise AbsenceError(
                        f"{x} does not stay at 0: its equation keeps the term {_shown(rest)} there"
                    )
    states = tuple(model.states[i] for i in kept)
    domain = [mapped(c, absence.value) for c in model.domain if symbols_in(c).intersection(states)]
    implied = absence.consequences(c for c in model.domain if symbols_in(c).isdisjoint(states))
    assume = [h for h in model.assume if not symbols_in(h.condition).intersection(absence.absent)]
    assume += [Hypothesis(c, plain(c)) for c in implied if c not in [h.condition for h in assume]]
    reduced = replace(
        model,
        states=states,
        drift=tuple(absence.value(model.drift[i]) for i in kept),
        diffusion=tuple(tuple(map(absence.value, model.diffusion[i])) for i in kept),
        jumps=tuple(replace(j, sizes=tuple(absence.value(j.sizes[i]) for i in kept)) for j in model.jumps),
        domain=tuple(dict.fromkeys(domain)),
        assume=tuple(assume),
        absent=(*model.absent, *absent),
    )
    return replace(reduced, requirements=absence.requirements(model.requirements, by_limit=True))

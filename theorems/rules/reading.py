"""From a claim's statements to goals."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import sympy as sp

from symbolic.conditions import Compare, Condition, compare, conjuncts, sides, symbols_in
from symbolic.context import Context, Effort
from symbolic.operators import (
    Expectation,
    Lim,
    LimInf,
    Limit,
    LimSup,
    Operator,
    varies_with_mark,
    varies_with_time,
)
from symbolic.prover.explicit import prove
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement
from symbolic.symbols import Start
from theorems.kinds import is_random
from theorems.rules.goals import NEGATED, Goal, Strength, When

_Choice: TypeAlias = Literal["large", "very negative", "small"]
_WHEN: dict[type, When] = {LimSup: "limsup", LimInf: "liminf", Lim: "lim"}


class Unreadable(Exception):
    """No rule has a conclusion of this form. The message completes "no rule applies, because"."""


@dataclass(frozen=True)
class SmallMoment:
    """limsup E[base^(-theta)] <= K for every small theta > 0."""

    base: sp.Expr


Target: TypeAlias = Goal | Property | SmallMoment


@dataclass
class Reader:
    """Each constant of `exists` must be best chosen the same way in every statement that it is in."""

    context: Context
    constants: tuple[sp.Symbol, ...]
    conditions: tuple[Condition, ...]
    chosen: dict[sp.Symbol, _Choice] = field(default_factory=dict)

    def targets(self, statements: tuple[Statement, ...]) -> list[Target]:
        """Targets whose proofs together prove the statements."""
        parts: list[Compare | Property] = []
        for statement in statements:
            if isinstance(statement, Asymptotic | OutsideCompact):
                raise Unreadable("a pointwise statement shares a constant with a theorem")
            for part in [statement] if isinstance(statement, Property) else conjuncts(statement):
                if not isinstance(part, Compare | Property):
                    raise Unreadable("the statement is an `or` of results about paths")
                if isinstance(part, Compare) and not any(map(self._random, sides(part))):
                    self.conditions += (part,)
                else:
                    parts.append(part)
        found = [t for part in parts for t in ([part] if isinstance(part, Property) else self._read(part))]
        for condition in self.conditions:
            if len(symbols_in(condition) & set(self.constants)) != 1:
                raise Unreadable("each condition under `exists` must bound one constant")
            if not symbols_in(condition) & set(self.chosen):
                raise Unreadable("a constant under `exists` is not the bound of a limit")
        return found

    def _random(self, formula: sp.Expr) -> bool:
        return is_random(formula, self.context.states)

    def _sign(self, formula: sp.Expr) -> int:
        if not (varies_with_time(formula) or formula.has(*self.context.states, *self.constants)):
            for sign in (1, -1):
                if prove(self.context, compare(sign * formula, ">", 0), Effort.QUICK):
                    return sign
        raise Unreadable("a factor of the limit or of its bound is not a constant of known sign")

    def _read(self, comparison: Compare) -> list[Target]:
        left, right = comparison.left, comparison.right
        if comparison.relation == "!=":
            raise Unreadable("the statement uses !=")
        if comparison.relation in (">", ">=") or (comparison.relation == "=" and not self._random(left)):
            return self._read(comparison.mirrored())
        if left.is_infinite or right.is_infinite:
            return [self._infinite(comparison)]
        if comparison.relation == "=":
            if (left - right).has(*self.constants):
                raise Unreadable("a limit is set equal to a constant that is to be found")
            return [
                self._upper(left - right, False, settled=True),
                self._upper(right - left, False, settled=True),
            ]
        if isinstance(left, LimInf) and right == LimSup(left.operand) and not comparison.strict:
            return [Property("global")]
        return [self._upper(left - right, comparison.strict)]

    def _infinite(self, comparison: Compare) -> Goal:
        left, right = comparison.left, comparison.right
        if comparison.relation == "=" and isinstance(left, Limit):
            when = _WHEN[type(left)]
            when, quantity = (NEGATED[when], -left.operand) if right == sp.oo else (when, left.operand)
            goal = Goal(quantity, "limsup" if when == "lim" else when, strength=Strength.SINKS)
        elif comparison.relation == "<" and (right == sp.oo) != (left == -sp.oo):
            when, quantity, _ = self._isolate(left if right == sp.oo else -right)
            goal = Goal(quantity, when, strength=Strength.FINITE)
        else:
            raise Unreadable("infinity can only be a limit's value or a strict bound")
        if goal.quantity.has(*self.constants):
            raise Unreadable("a constant under `exists` is not the bound of a limit")
        return goal

    def _isolate(self, excess: sp.Expr) -> tuple[When, sp.Expr, sp.Expr]:
        """excess <= 0 as when(quantity) <= bound."""
        limits = [node for node in excess.atoms(Limit) if self._random(node)]
        if len(limits) > 1:
            raise Unreadable("the statement compares several limits")
        when: When
        if not limits:
            terms = sp.Add.make_args(excess)
            quantity = sp.Add(*(term for term in terms if self._random(term)))
            bound, when = quantity - excess, "always"
        else:
            value = sp.Dummy(real=True)
            linear = excess.xreplace({limits[0]: value})
            enclosed = any(node.has(limits[0]) for node in excess.atoms(Operator) - {limits[0]})
            factor = value if enclosed else linear.diff(value)
            if factor.has(value):
                raise Unreadable("the limit stands inside a function")
            sign, when = self._sign(factor), _WHEN[type(limits[0])]
            quantity, bound = sign * limits[0].operand, -linear.xreplace({value: sp.S.Zero}) / (sign * factor)
            when = when if sign > 0 else NEGATED[when]
            if varies_with_time(bound):
                raise Unreadable("the bound of a limit varies with time")
        if bound.has(*self.context.states) or varies_with_mark(bound):
            raise Unreadable("the bound depends on a state or on the mark")
        return when, quantity, bound

    def _upper(self, excess: sp.Expr, strict: bool, settled: bool = False) -> Target:
        """`settled`: the opposite bound is claimed too, so the limit exists if both hold."""
        when, quantity, bound = self._isolate(excess)
        when = "limsup" if settled and when == "lim" else when
        if not excess.has(*self.constants):
            return Goal(quantity, when, bound, Strength.MARGIN if strict else Strength.EXACT)
        slopes = {constant: bound.diff(constant) for constant in self.constants if bound.has(constant)}
        if not slopes or any(slope.has(*self.constants) for slope in slopes.values()):
            raise Unreadable("the bound is not linear in the constants under `exists`")
        base = bound.xreplace(dict.fromkeys(slopes, sp.S.Zero))
        if (
            quantity.has(Start)
            or any(s.has(Start) for s in slopes.values())
            or (when != "always" and base.has(Start))
        ):
            raise Unreadable("a constant under `exists` would have to depend on the start")
        if when == "always":
            if len(slopes) > 1 or quantity.has(*self.constants) or strict:
                raise Unreadable("a bound at every time may hold one constant under `exists`, with <=")
            ((constant, slope),) = slopes.items()
            self._choose(constant, "large")
            return Goal(quantity, when, base, Strength.CONSTANT, slope)
        for constant, slope in slopes.items():
            bounded_below = any(side < 0 for side, _ in self._limits_of(constant))
            self._choose(
                constant, "large" if self._sign(slope) > 0 else "small" if bounded_below else "very negative"
            )
        small = all(self.chosen[constant] == "small" for constant in slopes)
        if quantity.has(*self.constants):
            return self._small_moment(quantity, when, small)
        return (
            Goal(quantity, when, base, Strength.MARGIN)
            if small
            else Goal(quantity, when, strength=Strength.CONSTANT)
        )

    def _small_moment(self, quantity: sp.Expr, when: When, small_bound: bool) -> SmallMoment:
        if isinstance(quantity, Expectation) and when in ("limsup", "liminf") and not small_bound:
            base, exponent = quantity.operand.as_base_exp()
            if not base.has(*self.constants):
                for sign in (1, -1):
                    if sign * exponent in self.constants:
                        self._choose(sign * exponent, "small")
                        return SmallMoment(base**-sign)
        raise Unreadable("a constant under `exists` stands inside the limit")

    def _limits_of(self, constant: sp.Symbol) -> list[tuple[int, sp.Expr]]:
        """(-1, a) for each condition that bounds the constant below by a, and (1, a) for each above."""
        found = []
        for part in (part for condition in self.conditions for part in conjuncts(condition)):
            if constant in symbols_in(part):
                if not isinstance(part, Compare) or part.relation in ("=", "!="):
                    raise Unreadable("a condition under `exists` is not a bound")
                part = part if part.left == constant else part.mirrored()
                moving = (
                    varies_with_time(part.right)
                    or varies_with_mark(part.right)
                    or part.right.has(Start, *self.context.states)
                )
                if part.left != constant or moving or part.right.has(*self.constants):
                    raise Unreadable("a condition under `exists` is not a bound by a constant")
                if part.relation == ">=" and part.right == 0:
                    found.append((-2, part.right))  # 0 itself is allowed, so a margin is not what is claimed
                else:
                    found.append((1 if part.relation in ("<", "<=") else -1, part.right))
        return found

    def _choose(self, constant: sp.Symbol, choice: _Choice) -> None:
        limits = self._limits_of(constant)
        if choice == "small":
            allowed = any(side == -1 for side, _ in limits) and all(
                self._sign(value) > 0 if side > 0 else (side, value) == (-1, 0) for side, value in limits
            )
        else:
            allowed = all((side < 0) == (choice == "large") for side, _ in limits)
        if not allowed or self.chosen.setdefault(constant, choice) != choice:
            raise Unreadable(f"the conditions on {constant} leave no best way to choose it")

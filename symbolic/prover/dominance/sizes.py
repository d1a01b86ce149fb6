"""The sign and the order of growth of a formula, along a sequence of points and times, as z3 formulas.

The order of f is log|f|, up to bounded amounts: positive where |f| tends to infinity, negative where it tends
to 0. Each rule here is true of every sequence, so a situation that the rules exclude cannot arise.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations

import sympy as sp

from symbolic.context import Context
from symbolic.operators import Inf, JumpIntegral, Sup
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.closure import Closure
from symbolic.prover.dominance.expansion import saturation
from symbolic.prover.dominance.exponents import Exponents, moving_power
from symbolic.prover.dominance.factors import factored, factors, is_integer_power
from symbolic.prover.dominance.logic import (
    ZERO,
    Node,
    Session,
    Unsupported,
    every,
    implies,
    no,
    related,
    same,
    some,
)
from symbolic.prover.dominance.orders import Gap, Order, Size, at_most, below, level, scaled
from symbolic.prover.dominance.series import Excess
from symbolic.prover.finiteness import is_integrable
from symbolic.prover.signs import Sign, sign

FAR = Fraction(10**24)  # any factor would be sound: the true ratio of the two orders of a Gap is infinite
MOST_GAPS_COMPARED = 4


def _minus_one(argument: sp.Expr) -> sp.Expr | None:
    """u - 1, where the 1 cancels: for 1 + v, and for a quotient of sums."""
    if argument.is_Add:
        return argument - 1 if 1 in argument.args else None
    powers = [part.as_base_exp()[1] for part in sp.Mul.make_args(argument)]
    return factored(argument - 1) if sorted(powers, key=str) == [-1, 1] else None


class Sizes:
    """Sizes of formulas in one session. The tables say how each was built, which `faces` follows."""

    def __init__(
        self, context: Context, closure: Closure, session: Session, exponents: Exponents, depth: int
    ):
        self.context, self.closure, self.session, self.exponents = context, closure, session, exponents
        self.zero: Order = (ZERO,) * depth
        self.one = Size(True, False, self.zero)
        self.gaps: dict[sp.Expr, Gap] = {}
        self.products: dict[sp.Expr, Sequence[sp.Expr]] = {}
        self.powers: dict[sp.Expr, tuple[sp.Expr, sp.Expr]] = {}
        self.fading: set[sp.Expr] = set()  # bounded coefficients that may tend to 0
        self.sums: dict[sp.Expr, tuple[Sequence[sp.Expr], Order]] = {}  # the summands and their top order
        self.mixed: set[sp.Expr] = set()  # the sums whose summands may differ in sign
        self.near_one: dict[sp.Expr, sp.Expr] = {}  # log(1 + v) -> v
        self._states = frozenset(context.states)
        self._known: dict[sp.Expr, Size] = {}

    def has_state(self, formula: sp.Expr) -> bool:
        return not self._states.isdisjoint(symbols_of(formula))

    def new_order(self) -> Order:
        return tuple(self.session.number() for _ in self.zero)

    def magnitude(self, order: Order) -> Order:
        result, opposite = self.new_order(), scaled(Fraction(-1), order)
        self.session.add(at_most(self.zero, result), some(level(result, order), level(result, opposite)))
        return result

    def of(self, formula: sp.Expr) -> Size:
        if formula not in self._known:
            self._known[formula] = (
                self._moving(formula) if self.has_state(formula) else self._coefficient(formula)
            )
        return self._known[formula]

    def _signed(self, known: Sign, order: Order) -> Size:
        positive = known.positive or (not known.nonpositive and self.session.flag())
        if known.nonzero:
            return Size(positive, no(positive), order)
        negative = not known.nonnegative and self.session.flag()
        self.session.add(no(every(positive, negative)))
        return Size(positive, negative, order)

    def _product(self, formula: sp.Expr, parts: Sequence[sp.Expr]) -> Size:
        self.products[formula] = parts
        size = self.one
        for part in parts:
            size = size * self.of(part)
        return size

    def _coefficient(self, formula: sp.Expr) -> Size:
        if formula.is_Rational:
            return Size(bool(formula > 0), bool(formula < 0), self.zero)
        if is_integer_power(formula):
            return self._power(formula)
        number, parts = factors(formula) if formula.is_Add else (1, ())
        if formula.is_Mul or (formula.is_Add and (len(parts) != 1 or parts[0][1] != 1)):
            split = formula.args if formula.is_Mul else (number, *(part**power for part, power in parts))
            loose = [part for part in split if self.of(part) not in (self.one, -self.one)]
            direction = self.closure.uniform_sign(formula) if len(loose) > 1 else 0  # as under a*b > 0
            return (
                Size(direction > 0, direction < 0, self.zero) if direction else self._product(formula, split)
            )
        if not varies(formula):
            return self._constant(formula)
        if direction := self.closure.uniform_sign(formula):
            return Size(direction > 0, direction < 0, self.zero)
        if not self.closure.is_tame(formula):
            return self._moving(formula)
        known = sign(self.closure.source, formula)
        if formula.is_Pow and not varies(formula.exp):
            return self._power(formula)
        if formula.is_Add and all(sign(self.closure.source, part).nonnegative for part in formula.args):
            return self._sum(formula)
        self.fading.add(formula)
        size = self._signed(known, self.new_order())
        self.session.add(at_most(size.order, self.zero))
        return size

    def _constant(self, formula: sp.Expr) -> Size:
        for node in formula.atoms(JumpIntegral):
            if not is_integrable(self.closure.source, node.operand, node.measure):
                raise Unsupported("a jump integral may be infinite")
        known = sign(self.closure.source, formula)
        if (known.positive or known.negative) or not self.exponents.knows(formula):
            return self._signed(known, self.zero)
        value = self.exponents.node(formula)  # theta - 1 vanishes just where x^theta ties with x
        positive = not known.nonpositive and related(ZERO, "<", value)
        return Size(positive, not known.nonnegative and related(value, "<", ZERO), self.zero)

    def _moving(self, formula: sp.Expr) -> Size:
        if formula.is_Symbol:
            return self._signed(sign(self.context, formula), self.new_order())
        if formula.is_Mul:
            return self._product(formula, formula.args)
        if (found := saturation(formula)) is not None:
            level_, exponent = found
            if level_ != 1:
                return self._product(formula, (level_, 1 - sp.exp(exponent)))
            return self._saturation(exponent)
        if formula.is_Add:
            return self._sum(formula)
        if formula.is_Pow and not (self.has_state(formula.exp) or varies(formula.exp)):
            return self._power(formula)
        if isinstance(formula, sp.log):
            return self._logarithm(formula)
        if isinstance(formula, sp.exp):
            return self._exponential(formula)
        if isinstance(formula, Excess):
            return self._excess(*formula.args)
        if isinstance(formula, sp.Abs):
            inside = self.of(formula.args[0])
            return Size(inside.nonzero, False, inside.order)
        raise Unsupported("no rule gives the growth of one of its parts")

    def _power(self, formula: sp.Expr) -> Size:
        base, power = self.of(formula.base), formula.exp
        self.powers[formula] = formula.base, power
        exponent = self.exponents.node(power)
        order = scaled(exponent, base.order)
        if power.is_Integer:
            self.session.add(bool(power > 0) or base.nonzero)  # or else the formula is not defined
            return (
                Size(base.positive, base.negative, order)
                if power.is_odd
                else Size(base.nonzero, False, order)
            )
        if base.negative is not False and not sign(self.context, formula.base).nonnegative:
            raise Unsupported("the base of a power may be negative")
        self.session.add(no(base.negative))
        return Size(some(base.positive, related(exponent, "<=", ZERO)), False, order)

    def _sum(self, formula: sp.Expr) -> Size:
        """Among the summands and minus their sum, the top order is reached with both signs."""
        fixed = [part for part in formula.args if not self.has_state(part)]
        parts = formula.args
        if 1 < len(fixed) < len(parts):
            parts = (sp.Add(*fixed), *(part for part in parts if self.has_state(part)))
        members = [self.of(part) for part in parts]
        top = self.new_order()
        self.sums[formula] = parts, top
        if all(member.negative is False for member in members):
            size = Size(some(*(member.positive for member in members)), False, top)
        elif all(member.positive is False for member in members):
            size = Size(False, some(*(member.negative for member in members)), top)
        else:
            self.mixed.add(formula)
            size = self._signed(sign(self.context, formula), self.new_order())
        members.append(-size)
        rises = some(*(every(member.positive, level(member.order, top)) for member in members))
        falls = some(*(every(member.negative, level(member.order, top)) for member in members))
        self.session.add(*(implies(member.nonzero, at_most(member.order, top)) for member in members))
        self.session.add(implies(some(*(member.nonzero for member in members)), every(rises, falls)))
        return size

    def _logarithm(self, formula: sp.Expr) -> Size:
        argument = formula.args[0]
        inside, order = self.of(argument), self.new_order()
        positive, negative = self.session.flag(), self.session.flag()
        steady = level(inside.order, self.zero)
        self.session.add(
            inside.positive,
            no(every(positive, negative)),
            implies(below(self.zero, inside.order), positive),
            implies(below(inside.order, self.zero), negative),
            implies(steady, at_most(order, self.zero)),
        )
        self.add_gap(formula, Gap(no(steady), order, self.magnitude(inside.order)))
        if (difference := _minus_one(argument)) is not None:  # log(1 + v) is like v, for v of order at most 0
            self.near_one[formula] = difference
            excess = self.of(difference)
            self.session.add(same(positive, excess.positive), same(negative, excess.negative))
            self.session.add(implies(every(steady, excess.nonzero), level(order, excess.order)))
        return Size(positive, negative, order)

    def _exponential(self, formula: sp.Expr) -> Size:
        parts = sp.Mul.make_args(formula.args[0])
        rate = sp.Mul(*(part for part in parts if not (self.has_state(part) or varies(part))))
        if rate != 1 and self.of(rate).nonzero is True:
            unit = sp.exp(
                sp.Mul(*(part for part in parts if self.has_state(part) or varies(part))), evaluate=False
            )
            self.powers[formula] = unit, rate
            return Size(True, False, scaled(self.exponents.node(rate), self.of(unit).order))
        inside, order = self.of(formula.args[0]), self.new_order()
        grows = every(inside.nonzero, below(self.zero, inside.order))
        self.session.add(
            some(grows, level(order, self.zero)),
            implies(grows, same(inside.positive, below(self.zero, order))),
        )
        self.add_gap(formula, Gap(grows, inside.order, self.magnitude(order)))
        if (power := moving_power(formula, self._states)) and self.closure.is_tame(power[1]):
            self.session.add(
                related(self.exponents.node(Inf(power[1])), "<=", self.exponents.node(Sup(power[1])))
            )
            base = self.of(power[0]).order  # x^f lies between x^inf[f] and x^sup[f]
            low, high = (scaled(self.exponents.node(end(power[1])), base) for end in (Inf, Sup))
            self.session.add(
                some(*(every(at_most(a, order), at_most(order, b)) for a, b in ((low, high), (high, low))))
            )
        return Size(True, False, order)

    def _saturation(self, exponent: sp.Expr) -> Size:
        """1 - exp(u) is like -u where u is bounded, like 1 as u falls and like -exp(u) as u rises."""
        inside, order = self.of(exponent), self.new_order()
        grows = below(self.zero, inside.order)
        self.session.add(
            some(grows, level(order, inside.order)),
            implies(every(grows, inside.negative), level(order, self.zero)),
        )
        if inside.positive is not False:
            rising = self.of(sp.exp(exponent, evaluate=False))
            self.session.add(implies(every(grows, inside.positive), level(order, rising.order)))
        return Size(inside.negative, inside.positive, order)

    def _excess(self, ratio: sp.Expr, power: sp.Expr) -> Size:
        """(1 + r)^p - 1 is like p*r where r is bounded; as r grows, like r^p or -1."""
        inside, order = self.of(ratio), self.new_order()
        grows, powered = below(self.zero, inside.order), scaled(self.exponents.node(power), inside.order)
        self.session.add(some(grows, level(order, inside.order)))
        self.session.add(implies(grows, some(level(order, powered), level(order, self.zero))))
        signs = inside * self.of(power)
        return Size(signs.positive, signs.negative, order)

    def add_gap(self, key: sp.Expr, gap: Gap) -> None:
        self.gaps[key] = gap
        apart = every(below(self.zero, gap.small), at_most(scaled(FAR, gap.small), gap.large))
        self.session.add(implies(gap.active, apart))

    def compare_gaps(self) -> None:
        """If log(u) outgrows log(v), then u outgrows every power of v."""
        gaps = [gap for key, gap in self.gaps.items() if isinstance(key, sp.log | sp.exp)]
        for first, second in permutations(gaps if len(gaps) <= MOST_GAPS_COMPARED else (), 2):
            ahead = every(first.active, second.active, below(second.small, first.small))
            self.session.add(implies(ahead, at_most(scaled(FAR, second.large), first.large)))

    def focus(self, gaps: Sequence[Gap]) -> Node:
        """With two levels, the widest of these gaps can be put between the levels: no exponent bridges it."""
        if len(self.zero) == 1:
            return True
        flat = (implies(gap.active, related(gap.small[0], "=", ZERO)) for gap in gaps)
        steep = (every(gap.active, related(ZERO, "<", gap.large[0])) for gap in gaps)
        return every(*flat, some(no(some(*(gap.active for gap in gaps))), *steep))

"""Rigorous numerical enclosures of an example's int[], sup[], inf[] and long-run averages, by Arb."""

import heapq
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import count
from operator import add, mul
from typing import TypeAlias

import flint
import sympy as sp
from flint import acb, arb, fmpq

from symbolic.context import Context
from symbolic.model import JumpLaw
from symbolic.operators import Average, Extremum, JumpIntegral, Limit, Operator, Sup, outside
from symbolic.prover.algebra.normal_form import proved_sign
from symbolic.prover.algebra.scope import rebound, varies
from symbolic.prover.values.long_run import eventual, period_of
from symbolic.symbols import MARK, TIME, Mark, mark_of

Point: TypeAlias = Mapping[sp.Symbol, acb]

PRECISION = 64  # bits
BOXES = 1500
TAIL_SCALE = 10**6


class _Enclosing:
    def __init__(self, laws: tuple[tuple[str, JumpLaw], ...], constant: Callable[[sp.Expr], arb]) -> None:
        self.context, self.laws = Context(laws=laws), dict(laws)
        self._constant, self._constants = constant, dict[sp.Expr, acb]()
        self._tails: dict[sp.Expr, tuple[acb, acb, arb] | None] = {}

    def constant(self, formula: sp.Expr) -> acb:
        if formula not in self._constants:
            self._constants[formula] = acb(self._constant(formula))
        return self._constants[formula]

    def value(self, formula: sp.Expr, point: Point, analytic: bool) -> acb:
        """With `analytic`, the ball is finite only if the formula is holomorphic on the given balls."""
        if not varies(formula):
            return self.constant(formula)
        if formula.is_Symbol:
            return point.get(formula, acb("nan"))
        if isinstance(formula, JumpIntegral):
            return self.integral(formula, point, analytic)
        parts = [self.value(part, point, analytic) for part in formula.args]
        first = parts[0]
        if formula.is_Add or formula.is_Mul:
            return reduce(add if formula.is_Add else mul, parts)
        if formula.is_Pow and formula.exp.is_Integer and abs(formula.exp) <= 64:
            return reduce(mul, [first if formula.exp > 0 else 1 / first] * abs(int(formula.exp)))
        if formula.is_Pow:
            return first.pow(parts[1], analytic=analytic)
        if isinstance(formula, sp.log):
            return first.log(analytic=analytic)
        if isinstance(formula, sp.exp | sp.sin | sp.cos):
            return getattr(first, formula.func.__name__)()
        if isinstance(formula, sp.Abs):
            return first.real_abs(analytic)
        if isinstance(formula, sp.Max | sp.Min):
            pick = acb.real_max if isinstance(formula, sp.Max) else acb.real_min
            return reduce(lambda a, b: pick(a, b, analytic), parts)
        return acb("nan")

    def integral(self, node: JumpIntegral, point: Point, analytic: bool) -> acb:
        law = self.laws.get(node.measure)
        if law is None:
            return acb("nan")
        rate, arguments = self.constant(law.rate), [self.constant(argument) for argument in law.arguments]
        if law.mark == "constant":
            return rate * self.value(node.operand, {**point, MARK: arguments[0]}, analytic)

        def weighted(z: acb, inner: bool) -> acb:
            return self.value(node.operand, {**point, MARK: z}, analytic or inner) * _density(
                law, arguments, z
            )

        limit = 150 if any(ball.rad() > 1e-9 for ball in point.values()) else 20_000
        if law.mark == "uniform":
            return rate * acb.integral(weighted, *arguments, eval_limit=limit)
        if node not in self._tails:
            self._tails[node] = self._cut(node, law, arguments)
        if (cut := self._tails[node]) is None or analytic:  # the bound on the tail is for real times
            return acb("nan")
        return rate * (acb.integral(weighted, cut[0], cut[1], eval_limit=limit) + arb(0, cut[2].upper()))

    def _cut(self, node: JumpIntegral, law: JumpLaw, arguments: list[acb]) -> tuple[acb, acb, arb] | None:
        """Limits of integration, and a bound on the rest, for an integrand of at most quadratic growth.

        By Cauchy-Schwarz the tail of 1 + z^2 is at most sqrt(E[(1 + z^2)^2]*P[tail]), with P[tail] < e^-140.
        """
        mark = mark_of(node.measure)
        integrand = rebound(node.operand, {MARK: mark}, JumpIntegral, Extremum)
        envelope = TAIL_SCALE * (1 + mark**2)
        if not all(proved_sign(self.context, envelope + side * integrand).nonnegative for side in (1, -1)):
            return None
        if law.mark == "normal":
            mean, spread = arguments
            ends, size = (mean - 17 * spread, mean + 17 * spread), abs(mean.real) + 2 * spread.real
        else:
            ends, size = (acb(0), 141 / arguments[0]), 3 / arguments[0].real
        return *ends, TAIL_SCALE * (1 + size * size) * arb(-70).exp()  # size is at least the L4 norm of z

    def average(self, formula: sp.Expr) -> arb:
        settled = eventual(self.context, formula)
        period = None if settled is None else period_of(settled)
        if settled is None or period is None:
            return arb.nan()
        length = self.constant(period)
        total = acb.integral(
            lambda t, analytic: self.value(settled, {TIME: t}, analytic), 0, length, eval_limit=5000
        )
        return _real(total / length)

    def supremum(self, formula: sp.Expr) -> arb:
        """Split the box with the highest upper bound, until that comes close to a value that is taken."""
        period = period_of(formula)
        names = {n for n in outside(formula, (Extremum, Limit)) if n == TIME or isinstance(n, Mark)}
        ranges = {TIME: (sp.S.Zero, period)} if TIME in names and period is not None else {}
        for mark in sorted(names - {TIME}, key=str):
            if (law := self.laws.get(mark.measure)) and law.mark in ("uniform", "constant"):
                ranges[mark] = (law.arguments[0], law.arguments[-1])
        if len(ranges) < len(names):
            return arb.nan()

        def over(box: Iterable[tuple[fmpq, fmpq]]) -> arb:
            point = {
                name: self.constant(low) + self.constant(high - low) * arb(start).union(arb(end))
                for (name, (low, high)), (start, end) in zip(ranges.items(), box, strict=True)
            }
            return _real(self.value(formula, point, False))

        order, best = count(), arb.neg_inf()
        boxes = [(-float("inf"), next(order), arb.pos_inf(), 0, ((fmpq(0), fmpq(1)),) * len(ranges))]
        for _ in range(BOXES // 10 if formula.has(JumpIntegral) else BOXES):
            _, _, _, depth, box = heapq.heappop(boxes)
            axis = depth % len(box)
            start, end = box[axis]
            for side in ((start, (start + end) / 2), ((start + end) / 2, end)):
                half = (*box[:axis], side, *box[axis + 1 :])
                taken, bound = over(((a + b) / 2,) * 2 for a, b in half), over(half)
                best = taken.lower() if taken.lower() > best else best
                top = bound.upper() if bound.is_finite() else arb.pos_inf()
                heapq.heappush(boxes, (-float(top), next(order), top, depth + 1, half))
            if boxes[0][2] - best < 1e-9:
                break
        return best.union(max(entry[2] for entry in boxes))


def _real(ball: acb) -> arb:
    return ball.real if ball.is_finite() and ball.imag.contains(0) else arb.nan()


def _density(law: JumpLaw, arguments: list[acb], z: acb) -> acb:
    if law.mark == "uniform":
        return 1 / (arguments[1] - arguments[0])
    if law.mark == "exponential":
        return arguments[0] * (-arguments[0] * z).exp()
    standard = (z - arguments[0]) / arguments[1]
    return (-standard * standard / 2).exp() / (arguments[1] * (2 * acb.pi()).sqrt())


def enclose_operator(
    node: Operator, laws: tuple[tuple[str, JumpLaw], ...], constant: Callable[[sp.Expr], arb]
) -> arb:
    """A ball around an operator that is defined and has no free symbol; nan if none is found."""
    enclosing = _Enclosing(laws, constant)
    with flint.ctx.workprec(PRECISION):
        if isinstance(node, JumpIntegral):
            return _real(enclosing.integral(node, {}, False))
        if isinstance(node, Extremum) and varies(node.operand):
            side = 1 if isinstance(node, Sup) else -1
            return side * enclosing.supremum(side * node.operand)
        if isinstance(node, Limit) and isinstance(node.operand, Average):
            return enclosing.average(node.operand.operand)
    return arb.nan()

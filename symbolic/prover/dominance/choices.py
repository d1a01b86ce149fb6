"""Guesses for the constants of an `exists`. Nothing here is trusted: `existence` checks each guess."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, product

import sympy as sp

from symbolic.conditions import Compare, Condition, compare, conjuncts, symbols_in
from symbolic.context import Context
from symbolic.generator import NotDifferentiable, derivative
from symbolic.prover.algebra.scope import symbols_of, varies
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.factors import factored, factors, in_order
from symbolic.prover.dominance.goals import Extreme
from symbolic.prover.sampling import plausible
from symbolic.prover.signs import sign

MOST_BALANCES = 3
MOST_COMBINATIONS = 4096


@dataclass(frozen=True)
class Option:
    value: sp.Expr  # where there is an extreme or a small exponent, a formula in it
    extreme: Extreme | None = None
    small_exponent: bool = False


@dataclass(frozen=True, eq=False)
class Choice:
    values: Mapping[sp.Symbol, sp.Expr]
    extremes: tuple[Extreme, ...] = ()
    small_exponent: sp.Symbol | None = None  # chosen before all the extremes


@dataclass(frozen=True)
class Range:
    low: sp.Expr | None
    high: sp.Expr | None
    closed: frozenset[sp.Expr]  # the ends that are allowed

    def inside(self) -> sp.Expr:
        if self.low is None:
            return sp.S.One if self.high is None else self.high - 1
        return self.low + 1 if self.high is None else (self.low + self.high) / 2

    def towards(self, constant: sp.Symbol, direction: int) -> Option:
        """The end of the range, or as near to it as need be."""
        end, other = (self.high, self.low) if direction > 0 else (self.low, self.high)
        if end is not None and end in self.closed:
            return Option(end)
        plain = end == 0 and direction < 0 if end is not None else direction > 0
        name = constant if plain else sp.Dummy("delta" if end is not None else "M", real=True)
        if end is None:
            return Option(direction * name, Extreme(name, large=True))
        width = 1 if other is None or other.is_number or plain else direction * (end - other)
        return Option(end - direction * width * name, Extreme(name, large=False))


def _linear(formula: sp.Expr, constant: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) if the formula is a*constant + b."""
    if constant not in symbols_of(formula) or not formula.is_polynomial(constant):
        return None
    slope = factored(formula.diff(constant))
    return None if slope == 0 or slope.has(constant) else (slope, formula.xreplace({constant: sp.S.Zero}))


def _range(context: Context, constant: sp.Symbol, conditions: Sequence[Compare]) -> Range:
    lows, highs, closed = [], [], set()
    for condition in conditions:
        if condition.relation != "!=" and (line := _linear(condition.slack, constant)):
            end, slope = factored(-line[1] / line[0]), sign(context, line[0])
            lows += [end] if slope.positive or condition.relation == "=" else []
            highs += [end] if slope.negative or condition.relation == "=" else []
            closed |= set() if condition.strict else {end}
    low, high = sp.Max(*lows) if lows else None, sp.Min(*highs) if highs else None
    closed |= {end for end, ends in ((low, lows), (high, highs)) if ends and closed.issuperset(ends)}
    return Range(low, high, frozenset(closed))


def _helps(context: Context, formulas: Sequence[sp.Expr], constant: sp.Symbol) -> int:
    """1 if a larger constant seems to lower every formula, -1 if a smaller one does, and otherwise 0."""
    try:
        slopes = [derivative(formula, constant) for formula in formulas]
    except NotDifferentiable:
        return 0
    for direction in (1, -1):
        signs = (compare(direction * slope, "<=", 0) for slope in slopes if slope != 0)
        if all(bool(c.left <= 0) if c.left.is_Rational else plausible(context, c) for c in signs):
            return direction
    return 0


def _balances(
    context: Context, formulas: Sequence[sp.Expr], constant: sp.Symbol, later: set[sp.Symbol]
) -> list[sp.Expr]:
    """Values that make the two parts of a coefficient equal in size, mixed terms first: k*c1 = c2."""
    found = []
    for formula in formulas:
        for _, coefficient in sorted(
            expander(context).terms(formula).items(), key=lambda term: -len(term[0])
        ):
            for part, _ in factors(coefficient)[1]:
                line = _linear(part.xreplace(dict.fromkeys(later, sp.S.Zero)), constant)
                if line and line[1] != 0 and not varies(root := factored(-line[1] / line[0])):
                    found.append(-root if sign(context, root).negative else root)
    return list(dict.fromkeys(found))[:MOST_BALANCES]


def _exponent_options(
    constant: sp.Symbol, span: Range, others: Sequence[sp.Expr], roots: Sequence[sp.Expr]
) -> list[Option]:
    values = [span.inside(), *span.closed, sp.Integer(2), *(root / 2 for root in roots), *roots]
    values += [sp.Max(*(sp.Abs(power) for power in others)) + 1] if others else []
    options = [Option(value) for value in dict.fromkeys(values)]
    if span.low is None or span.low == 0:
        options.insert(1, Option(constant, small_exponent=True))
    return options


def choices(
    context: Context,
    formulas: Sequence[sp.Expr],
    constants: Sequence[sp.Symbol],
    conditions: Sequence[Condition],
) -> Iterator[Choice]:
    """Likely choices first. Each of the formulas is to be kept down."""
    plain = [part for condition in conditions for part in conjuncts(condition) if isinstance(part, Compare)]
    allowed = context.assuming(*conditions)
    powers = in_order({p.exp for f in formulas for p in f.atoms(sp.Pow) if p.base.has(*context.states)})
    exponents = [c for c in constants if any(power.has(c) for power in powers)]
    helps = {c: 0 if c in exponents else _helps(allowed, formulas, c) for c in constants}
    additive = [c for c in constants if all(is_additive(f, c) or not f.has(c) for f in formulas)]
    ranked = sorted(constants, key=lambda c: (c not in exponents, c in additive, helps[c] != 0, helps[c]))
    menus = []
    for index, constant in enumerate(ranked):
        later = set(ranked[index + 1 :])
        span = _range(allowed, constant, [c for c in plain if later.isdisjoint(symbols_in(c))])
        if helps[constant]:
            first = span.towards(constant, helps[constant])
            menus.append(
                [first] if constant in additive and len(formulas) == 1 else [first, Option(span.inside())]
            )
            continue
        roots = _balances(allowed, formulas, constant, later)
        if constant in exponents:
            menus.append(
                _exponent_options(constant, span, [p for p in powers if not p.has(*constants)], roots)
            )
        else:
            ends = [span.towards(constant, direction) for direction in (1, -1)]
            menus.append(
                list(
                    dict.fromkeys(
                        [Option(span.inside()), *map(Option, roots[:1]), *ends, *map(Option, roots)]
                    )
                )
            )
    picks = islice(product(*(range(len(menu)) for menu in menus)), MOST_COMBINATIONS)
    costs = [1 if helps[constant] == 0 else 4 for constant in ranked]  # where one end is best, stay there
    for pick in sorted(picks, key=lambda pick: sum(k * cost for k, cost in zip(pick, costs, strict=True))):
        yield from _assembled({c: menu[k] for c, menu, k in zip(ranked, menus, pick, strict=True)}, additive)


def _assembled(options: Mapping[sp.Symbol, Option], additive: Sequence[sp.Symbol]) -> Iterator[Choice]:
    values: dict[sp.Symbol, sp.Expr] = {}
    for constant, option in options.items():
        values[constant] = option.value.xreplace(values)
    small = [constant for constant, option in options.items() if option.small_exponent]
    free = tuple(o.extreme for c, o in options.items() if o.extreme and c not in additive)
    last = tuple(o.extreme for c, o in options.items() if o.extreme and c in additive)
    if len(small) <= 1:
        for order in dict.fromkeys([free, free[::-1]]):
            yield Choice(values, order + last, small[0] if small else None)


def is_additive(formula: sp.Expr, constant: sp.Symbol) -> bool:
    """Whether the formula is a number times the constant, plus what does not contain it."""
    holders = [part for part in sp.Add.make_args(formula) if constant in symbols_of(part)]
    return len(holders) == 1 and holders[0].as_coeff_Mul()[1] == constant

"""A model in its own coordinates, by Ito's formula: everything that a kernel is generated from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp

from numeric.coordinates import Chart, Coordinate
from numeric.errors import SimulationError
from numeric.formulas.arithmetic import Arithmetic, Value
from numeric.formulas.evaluator import Evaluator, Logs
from numeric.formulas.nodes import kept
from numeric.formulas.slopes import slope, symbols_of
from numeric.templates import Binder, Template, law_symbols
from symbolic.model import Matrix, Model
from symbolic.operators import integral
from symbolic.symbols import MARK, TIME

Row = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Jump:
    measure: str
    mark: str  # the kind of its law
    moves: Row  # what a jump adds to each coordinate; not finite if it leaves the domain


@dataclass(frozen=True)
class Watch:
    """A condition of the domain that no coordinate enforces, relative to the size of its terms."""

    slack: sp.Expr
    drift: sp.Expr
    variance: sp.Expr


@dataclass(frozen=True, eq=False)
class System:
    """dy_i = drift_i dt + sum_k loadings_ik dW_k + jumps, in the leaves of the coordinates."""

    coordinates: tuple[Coordinate, ...]
    drift: Row
    loadings: Matrix
    correlation: Matrix
    jumps: tuple[Jump, ...]
    watches: tuple[Watch, ...]
    integrands: Row
    maxima: Row
    constants: tuple[tuple[sp.Symbol, sp.Expr], ...]  # the kernel's data: each symbol, with its meaning
    short_rules: Matrix  # integrals over marks, each with the Gauss sum that stands in for it

    def covariance(self, i: int, j: int) -> sp.Expr:
        return _covariation(self.loadings[i], self.loadings[j], self.correlation)

    def at(
        self, ops: Arithmetic, values: Mapping[sp.Expr, Value], y: Sequence[Value], size: Logs = Logs.CLAMPED
    ) -> Evaluator:
        """The formulas at the coordinates y. `values` has the constants and the time."""
        pairs = list(zip(self.coordinates, y, strict=True))
        plain = {c.leaf: value for c, value in pairs if c.plain}
        return Evaluator(ops, {**values, **plain}, {c.leaf: value for c, value in pairs if not c.plain}, size)

    @cached_property
    def variances(self) -> Row:
        return tuple(self.covariance(i, i) for i in range(len(self.coordinates)))


def _covariation(left: Row, right: Row, correlation: Matrix) -> sp.Expr:
    terms = [
        a * correlation[k][m] * b
        for k, a in enumerate(left)
        if a != 0
        for m, b in enumerate(right)
        if b != 0 and correlation[k][m] != 0
    ]
    return kept(sp.Add(*terms))


@lru_cache(maxsize=256)
def system_of(model: Model, template: Template, chart: Chart, integrands: Row, maxima: Row) -> System:
    bind = Binder(template, frozenset(model.states))
    # Between jumps, a compensated measure pulls against its own mean.
    drift = [
        bind(rate - sp.Add(*(integral(jump.sizes[i], jump.name) for jump in model.jumps if jump.compensated)))
        for i, rate in enumerate(model.drift)
    ]
    used = [k for k in range(len(model.noises)) if any(row[k] != 0 for row in model.diffusion)]
    noise = tuple(tuple(bind(row[k]) for k in used) for row in model.diffusion)
    correlation = tuple(tuple(chart(bind(model.correlation[k][m])) for m in used) for k in used)

    rows = [
        _ito(c, chart, f, g, correlation) for c, f, g in zip(chart.coordinates, drift, noise, strict=True)
    ]
    jumps = tuple(
        Jump(
            name,
            mark,
            tuple(_move(c, chart, bind(s)) for c, s in zip(chart.coordinates, jump.sizes, strict=True)),
        )
        for jump, (name, mark) in zip(model.jumps, template.marks, strict=True)
        if any(size != 0 for size in jump.sizes)
    )
    watches = tuple(_watch(bind(slack), chart, drift, noise, correlation) for slack in chart.watched)
    integrands, maxima = (tuple(chart(bind(f)) for f in formulas) for formulas in (integrands, maxima))

    unmarked = [*integrands, *maxima, *(f for rate, row in rows for f in (rate, *row))]
    unmarked += [f for row in correlation for f in row] + [f for w in watches for f in vars(w).values()]
    if MARK in _symbols(unmarked):
        raise SimulationError("the mark z has a value only in a jump term and inside int[]")
    names = _symbols([*unmarked, *(f for jump in jumps for f in (*jump.moves, *law_symbols(jump.measure)))])
    names -= {TIME, MARK, *(c.leaf for c in chart.coordinates)}
    return System(
        coordinates=chart.coordinates,
        drift=tuple(rate for rate, _ in rows),
        loadings=tuple(row for _, row in rows),
        correlation=correlation,
        jumps=jumps,
        watches=watches,
        integrands=integrands,
        maxima=maxima,
        constants=tuple((name, bind.meaning(name)) for name in sorted(names, key=lambda s: s.name)),
        short_rules=tuple(bind.short_rules),
    )


def _symbols(formulas: Iterable[sp.Expr]) -> set[sp.Symbol]:
    return set().union(*map(symbols_of, formulas))


def _ito(c: Coordinate, chart: Chart, drift: sp.Expr, noise: Row, correlation: Matrix) -> tuple[sp.Expr, Row]:
    """The drift and loadings of y, from d log(d) = dd/d - (dd/d)^2/2 for the distance d to each edge."""
    if c.plain:
        return chart(drift), tuple(kept(chart(g)) for g in noise)
    rate, loadings = sp.S.Zero, tuple(sp.S.Zero for _ in noise)
    for edge in c.edges:
        relative = tuple(g if g == 0 else kept(chart(c.over(g, edge))) for g in noise)
        rate += (
            chart(c.over(drift, edge)) - edge.direction * _covariation(relative, relative, correlation) / 2
        )
        loadings = tuple(total + g for total, g in zip(loadings, relative, strict=True))
    return rate, loadings


def _move(c: Coordinate, chart: Chart, size: sp.Expr) -> sp.Expr:
    if c.plain:
        return chart(size)
    return chart(sp.Add(*(e.direction * sp.log(1 + e.direction * c.over(size, e)) for e in c.edges)))


def _size(slack: sp.Expr) -> sp.Expr:
    """What a slack is small against: the terms whose difference it is."""
    if isinstance(slack, sp.Max | sp.Min):
        return sp.Add(*map(_size, slack.args))
    return sp.Add(*(sp.Abs(term, evaluate=False) for term in slack.args)) if slack.is_Add else sp.S.One


def _watch(slack: sp.Expr, chart: Chart, drift: list[sp.Expr], noise: Matrix, correlation: Matrix) -> Watch:
    def relative(formula: sp.Expr) -> sp.Expr:
        return kept(chart(formula / _size(slack)))

    states = [c.state for c in chart.coordinates]
    gradient = [slope(slack, x) for x in states]
    rate = slope(slack, TIME) + sp.Add(*(s * f for s, f in zip(gradient, drift, strict=True)))
    for i, first in enumerate(gradient):
        for j, x in enumerate(states):
            if (second := slope(first, x)) != 0:
                rate += second * _covariation(noise[i], noise[j], correlation) / 2
    columns = zip(*noise, strict=True)
    row = tuple(
        relative(sp.Add(*(s * g for s, g in zip(gradient, column, strict=True)))) for column in columns
    )
    return Watch(relative(slack), relative(rate), _covariation(row, row, correlation))

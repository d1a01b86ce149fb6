"""The usual families of Lyapunov functions, with their weights solved for."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice, zip_longest

import sympy as sp

from symbolic.generator import covariance
from symbolic.prover.signs import sign
from symbolic.symbols import TIME
from theorems.rules.domain import gaps, positive_states
from theorems.rules.search.shapes import ceilings, degrees, highest, lowest, split
from theorems.rules.system import LARGE, Item, System

HALF = sp.Rational(1, 2)
Weights = tuple[sp.Expr, ...]


def distinct(items: Iterable[Item]) -> Iterator[Item]:
    seen = set()
    for item in items:
        if item not in seen:
            seen.add(item)
            yield item


def size(system: System, state: sp.Symbol) -> sp.Expr:
    """A positive formula that grows like |state|."""
    own = [gap for gap in gaps(system) if gap.free_symbols & set(system.states) == {state}]
    own.sort(key=lambda gap: not gap.diff(state).is_positive)
    return own[0] if own else sp.sqrt(1 + state**2)


def _interactions(system: System) -> list[dict[sp.Expr, sp.Expr]]:
    """For each species, the terms of its drift that involve another."""
    rows = zip(system.states, system.model.drift, strict=True)
    others = [(set(system.states) - {state}, split(system, drift)) for state, drift in rows]
    return [{shape: c for shape, c in parts.items() if shape.has(*rest)} for rest, parts in others]


def _food_chain(system: System) -> Weights:
    """Weights under which what a consumer gains is at most what its resource loses."""
    losses = [split(system, drift) for drift in system.model.drift]
    sources: list[list[tuple[int, sp.Expr]]] = []
    for consumer, gains in enumerate(_interactions(system)):
        sources.append([])
        for shape, gain in gains.items():
            losers = (i for i, row in enumerate(losses) if i != consumer and shape in row)
            loser = next((i for i in losers if sign(system.context, losses[i][shape]).negative), None)
            if loser is not None and sign(system.context, gain).positive:
                sources[-1].append((loser, highest(sp.cancel(-gain / losses[loser][shape]))))
    weights: dict[int, sp.Expr] = {}
    while len(weights) < len(sources):
        waiting = [i for i in range(len(sources)) if i not in weights]
        i = next((i for i in waiting if all(j in weights for j, _ in sources[i])), waiting[0])
        needs = {ratio / weights[j] for j, ratio in sources[i] if j in weights}
        weights[i] = 1 / sp.Add(*needs) if needs else sp.S.One
    return tuple(weights[i] for i in range(len(sources)))


def _symmetric(system: System) -> Weights:
    """Weights that give a shared interaction the same size in both equations, as for mutualists."""
    rows, weights = _interactions(system), [sp.S.One]
    for j in range(1, len(rows)):
        shared = ((i, rows[i][s] / rows[j][s]) for i in range(j) for s in rows[j] if s in rows[i])
        i, ratio = next(((i, r) for i, r in shared if sign(system.context, r).positive), (0, sp.S.One))
        weights.append(weights[i] * lowest(ratio))
    return tuple(weights)


@lru_cache(maxsize=256)
def weightings(system: System) -> tuple[Weights, ...]:
    plain = (sp.S.One,) * len(system.states)
    return tuple(dict.fromkeys([_food_chain(system), plain, _symmetric(system)]))


def totals(system: System, power: sp.Expr = sp.S.One) -> Iterator[sp.Expr]:
    """Weighted sums of the states' sizes, each raised to the power."""
    for weights in weightings(system):
        yield sp.Add(*(k * size(system, x) ** power for k, x in zip(weights, system.states, strict=True)))


def sums(system: System, formula: sp.Expr) -> Iterator[sp.Expr]:
    """The sum of the sizes of the states in the formula, then the weighted totals."""
    own = sp.Add(*(size(system, state) for state in system.states if formula.has(state)))
    return distinct([own, *totals(system)])


def power_sum(system: System, power: sp.Expr) -> sp.Expr:
    return sp.Add(*(size(system, state) ** power for state in system.states))


def _inflow_free(system: System) -> list[sp.Expr]:
    """Monomials that bound a species' per-capita losses, and that a barrier at 0 has to be paid with."""
    found = []
    for state in positive_states(system):
        for shape in split(system, system.drift(sp.log(state))):
            bounds = [
                c.as_independent(*system.states)[1] for c in ceilings(system, shape) if not c.has(state)
            ]
            found += bounds[:1] if 1 not in bounds else []
    return list(distinct(found))


def coercive(system: System) -> Iterator[sp.Expr]:
    """Functions that may tend to infinity at the whole edge of the domain."""
    logarithms = -sp.Add(*map(sp.log, gaps(system)))
    reciprocals = sp.Add(*(1 / gap for gap in gaps(system)))
    sums = list(totals(system))
    if not gaps(system):
        yield sp.Add(*(state**2 for state in system.states))
    yield from (total + logarithms for total in sums)
    yield power_sum(system, HALF) + logarithms
    yield power_sum(system, sp.S(2)) + logarithms
    yield from (total + reciprocals for total in sums)
    yield from (total + logarithms + sp.Add(*_inflow_free(system)) for total in sums)
    yield from (total + logarithms + reciprocals for total in totals(system, sp.S(2)))


def recurrent(system: System) -> Iterator[sp.Expr]:
    """Functions whose drift may be negative near the whole edge of the domain."""
    logarithms = -sp.Add(*map(sp.log, gaps(system)))
    yield logarithms
    yield from coercive(system)
    yield from (total**2 + logarithms for total in totals(system))
    yield from _volterra(system)


def weighted_hints(system: System) -> Iterator[sp.Expr]:
    """One hint with a large weight, plus the others and a function that is large at infinity."""
    own = [hint for hint in system.hints if hint != sp.Add(*(h for h in system.hints if h != hint))]
    for hint in own:
        others = sp.Add(*(other for other in own if other != hint))
        yield from (
            LARGE * hint + rest for rest in distinct([others, *(others + t**2 for t in totals(system))])
        )


def _volterra(system: System) -> Iterator[sp.Expr]:
    """sum k_i*(x_i - x_i^* log(x_i)) about the equilibrium of a Lotka-Volterra drift."""
    states = system.states
    if len(states) > 3 or positive_states(system) != list(states):
        return
    rates = [sp.expand(drift / state) for drift, state in zip(system.model.drift, states, strict=True)]
    noise = [sp.expand(covariance(system.model)[i][i] / state**2) for i, state in enumerate(states)]
    slopes = sp.Matrix(rates).jacobian(states)
    if slopes.has(*states) or any(variance.has(*states) for variance in noise) or slopes.det() == 0:
        return
    origin = dict.fromkeys(states, sp.S.Zero)
    centre = [sp.factor(c) for c in slopes.LUsolve(-sp.Matrix(rates).xreplace(origin))]
    for weights in weightings(system):
        yield sp.Add(*(k * (x - c * sp.log(x)) for k, x, c in zip(weights, states, centre, strict=True)))


def of_degree(system: System, power: sp.Expr, involved: Iterable[sp.Symbol]) -> Iterator[sp.Expr]:
    yield sp.Add(*(size(system, state) ** power for state in involved))
    if power == 1:
        yield from totals(system)
        return
    yield power_sum(system, power)
    if len(system.states) > 1 and not (power - 1).is_negative:
        yield from ((1 + total) ** power for total in totals(system))


def covering(system: System, formula: sp.Expr, shifts: tuple[int, ...] = (0, 1, 2)) -> Iterator[sp.Expr]:
    """Functions that may grow at least like the formula. A shift is added to the formula's degree."""
    involved = [state for state in system.states if formula.has(state)]
    found = [degree for degree in degrees(system, formula) if not sign(system.context, degree).nonpositive]
    singular = any(sign(system.context, degree).negative for degree in degrees(system, formula))
    if len(found) > 1:
        found.append(sp.Add(*found))

    def functions() -> Iterator[sp.Expr]:
        yield from system.hints
        if singular:
            own = sp.powdenest(sp.expand_power_base(formula, force=True), force=True)
            yield own
            sums = (*totals(system), power_sum(system, HALF))
            damped = (total for total in sums if system.bounded_despite(system.drift(total), total))
            yield from (own + total for total in islice(damped, 1))
        shifted = [degree + shift for degree in found for shift in shifts]
        powers = [*(p for p in shifted if not sign(system.context, p).nonpositive), sp.S.One, HALF, sp.S(2)]
        families = [of_degree(system, power, involved) for power in distinct(powers)]
        yield from (f for simplest in zip_longest(*families) for f in simplest if f is not None)
        if found:
            yield formula

    return (function for function in distinct(functions()) if function.has(*system.states))


def hinted(hints: Iterable[sp.Expr], states: tuple[sp.Symbol, ...]) -> tuple[sp.Expr, ...]:
    """The hints without factors such as exp(t), then their sum, then what stands under their logarithms."""
    own = [hint.as_independent(TIME, as_Add=False)[0] for hint in hints]
    inner = [hint.args[0] for hint in own if isinstance(hint, sp.log)]
    return tuple(f for f in distinct([*own, sp.Add(*own), *inner]) if f.has(*states))


def escaping(system: System) -> Iterator[sp.Expr]:
    """Bounded functions that are largest at a part of the edge."""
    yield from system.hints
    for total in totals(system):
        yield from ((total / (1 + total)) ** power for power in (1, 2, 8))
    if gaps(system) == list(system.states):
        mean = sp.Mul(*system.states) ** sp.Rational(1, len(system.states))
        yield mean / (1 + mean)
    yield from (sp.exp(-rate * gap) for gap in gaps(system) for rate in (1, 16))
    yield from (1 / (1 + gap) for gap in gaps(system))

"""Invasion rates: how fast log(x) grows, on average, while x is rare and the residents follow their own law.

Their signs are the true threshold between extinction and coexistence. They inform; no proof rests on them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Literal

import numpy as np
import sympy as sp

from numeric.constants import long_run_mean, number, over_time
from numeric.coordinates import chart_of
from numeric.ensemble import simulate
from numeric.errors import SimulationError
from numeric.marks import Floats
from numeric.paths import Ensemble, Status
from numeric.stationary import stationary_means
from symbolic.absent import Absence, AbsenceError, without
from symbolic.conditions import Condition, compare
from symbolic.model import Example, Model
from symbolic.operators import Operator, varies_with_time
from theorems import boundary_laws as laws
from theorems.paper import Paper

Method = Literal["exact", "quadrature", "simulation"]
States = tuple[sp.Symbol, ...]

MAX_SPECIES = 8  # each subset of them is a boundary
_RARE = sp.Symbol("rare#", positive=True)  # an invader whose limit at 0 could not be found in symbols
_PATHS, _HORIZON, _TOLERANCE, _MAX_STEPS = 64, 1000.0, 0.0025, 3_000_000
_STANDARD_ERRORS = 3.5  # a 99.9% interval from that many paths
_LARGEST_TREND = 2.0  # in the mean of a resident's logarithm, from one half of the run to the next


@dataclass(frozen=True)
class InvasionRate:
    invader: sp.Symbol
    residents: States  # none at the origin
    rate: float  # NaN if the residents could not be simulated
    method: Method
    interval: tuple[float, float] | None = None  # of a simulated rate, or of an average that does not settle
    exact: sp.Expr | None = None


def invasion_rates(paper: Paper, example: Example, seed: int = 0) -> tuple[InvasionRate, ...]:
    """Each species' rate against the origin and each surviving community without it, the smallest first.

    A species is a positive state that stays at 0 once there. Any other state is resident in every community.
    """
    model = paper.model_for(example)
    signs = tuple(compare(name, ">", 0) for name, value in example.values.items() if value.is_positive)
    edged = [c.state for c in chart_of(model, example)[0].coordinates if c.lower == 0]
    species = [x for x in edged if _without(model, (x,), signs) is not None]
    if len(species) > MAX_SPECIES:
        raise SimulationError(f"invasion rates are found for up to {MAX_SPECIES} species, not {len(species)}")
    found: list[InvasionRate] = []
    for present in (subset for size in range(len(species)) for subset in combinations(species, size)):
        absent = tuple(x for x in species if x not in present)
        community, growth = _without(model, absent, signs), _rare_growth(model, absent, signs)
        if community is not None:
            inner = [rate for rate in found if set(rate.residents) < set(community.states)]
            inner = [rate for rate in inner if rate.invader in present]
            numerical = frozenset(x for x, rate in growth.items() if rate.has(_RARE))
            growth = {x: _in_the_limit(rate, model, example) for x, rate in growth.items()}
            found += _Boundary(community, example, present, growth, numerical, inner, seed).rates()
    return tuple(found)


@lru_cache(maxsize=1024)
def _without(model: Model, absent: States, signs: tuple[Condition, ...]) -> Model | None:
    """None if 0 is no solution for them. They go one at a time, so that a ratio of two has a limit."""
    try:
        for x in reversed(absent):
            model = without(model, [x], signs)
    except AbsenceError:
        return None
    return model


@lru_cache(maxsize=1024)
def _rare_growth(model: Model, absent: States, signs: tuple[Condition, ...]) -> dict[sp.Symbol, sp.Expr]:
    """The growth rate of each absent species when it alone is brought back, in a vanishing number."""
    growth, known = {}, [*model.domain, *(h.condition for h in model.assume), *signs]
    for x in absent:
        if (joined := _without(model, tuple(other for other in absent if other != x), signs)) is not None:
            rate = laws.growth_rate(joined, x)
            try:
                growth[x] = Absence([x], known).value(rate)
            except AbsenceError:
                growth[x] = rate.xreplace({x: _RARE})
    return growth


def _in_the_limit(rate: sp.Expr, model: Model, example: Example) -> sp.Expr:
    """The rate with the invader at exp(-5000); infinite if it is still moving there, as Gompertz's is."""
    if not rate.has(_RARE):
        return rate
    rare, rarer = (rate.xreplace({_RARE: sp.exp(-depth)}) for depth in (5000, 10_000))
    near, far = (over_time(f.xreplace(example.start), model, example, np.ones(1))[0] for f in (rare, rarer))
    if math.isinf(far) or abs(far - near) > 1e-3 * (1 + abs(near)):
        return sp.oo if far == math.inf or far > near else -sp.oo
    return rare


@dataclass(frozen=True)
class _Boundary:
    model: Model  # of the residents
    example: Example
    species: States  # the residents that could be absent
    growth: dict[sp.Symbol, sp.Expr]  # of each invader
    numerical: frozenset[sp.Symbol]  # the invaders that are at exp(-5000) there, rather than at 0
    inner: Sequence[InvasionRate]  # of these species, against the smaller communities among the residents
    seed: int

    def rates(self) -> list[InvasionRate]:
        survives = bool(self.growth) and self._survives()
        if survives is None:
            return [InvasionRate(x, self.model.states, math.nan, "simulation") for x in self.growth]
        return [self._rate(x) for x in self.growth] if survives else []

    def _survives(self) -> bool | None:
        """None if the simulation could not follow the residents."""
        if not self.model.states:
            return True
        if not self._deterministic:
            # Noise brings paths near every smaller community, and one that nobody invades keeps them.
            smaller = {rate.residents for rate in self.inner}
            if not all(any(r.rate > 0 for r in self.inner if r.residents == each) for each in smaller):
                return False
            if self._quadrature is not None:
                return True
        if lost := self._run.failures:
            return None if set(lost) <= {Status.OUT_OF_STEPS, Status.UNDEFINED} else False
        trends = [np.diff(self._halves(size), axis=0)[0] for size in self._sizes]
        if self._deterministic or len(self.species) > 2:
            return all(abs(trend).mean() < _LARGEST_TREND for trend in trends)
        # For up to two species the test above is sharp, and it only remains to rule out endless growth.
        return all(trend.mean() < _LARGEST_TREND + _STANDARD_ERRORS * _stderr(trend) for trend in trends)

    def _rate(self, x: sp.Symbol) -> InvasionRate:
        residents = self.model.states
        if (mean := self._closed_form(laws.at_values(self.growth[x], self.model, self.example))) is not None:
            if varies_with_time(mean):
                rate, change = long_run_mean(mean, self.model, self.example)
                interval = (rate - change, rate + change) if change > 1e-4 else None
                return InvasionRate(x, residents, rate, "quadrature", interval)
            rate = number(mean, self.model, self.example)
            if mean.has(Operator) or x in self.numerical:
                return InvasionRate(x, residents, rate, "quadrature")
            return InvasionRate(x, residents, rate, "exact", exact=mean)
        if self._quadrature is not None:
            return InvasionRate(x, residents, self._quadrature[list(self.growth).index(x)], "quadrature")
        halves = self._halves(self.growth[x])
        rate, unsettled = float(halves.mean()), abs(float(np.diff(halves.mean(axis=1))[0])) / 2
        error = _STANDARD_ERRORS * _stderr(halves.mean(axis=0)) + unsettled
        return InvasionRate(x, residents, rate, "simulation", (rate - error, rate + error))

    def _closed_form(self, growth: sp.Expr) -> sp.Expr | None:
        """A formula without states that has the same long-run mean."""
        model, example = self.model, self.example
        if not growth.has(*model.states):
            return growth
        if (mean := laws.gamma_mean(growth, model, example)) is not None:
            return mean
        if self._deterministic:
            end = [float(self._run.values(x)[-1, 0]) for x in model.states]
            if point := laws.equilibrium(model, example, end):
                return growth.xreplace(point)
        balances = [
            (laws.growth_rate if x in self.species else laws.mean_drift)(model, x) for x in model.states
        ]
        return laws.balanced(growth, [laws.at_values(f, model, example) for f in balances], model.states)

    @cached_property
    def _deterministic(self) -> bool:
        return laws.is_deterministic(self.model, self.example)

    @cached_property
    def _quadrature(self) -> list[float] | None:
        if len(self.model.states) > 1 or self._deterministic:
            return None
        return stationary_means(self.model, self.example, list(self.growth.values()))

    @property
    def _sizes(self) -> list[sp.Expr]:
        return [sp.log(x) if x in self.species else sp.log(1 + x**2) / 2 for x in self.model.states]

    @cached_property
    def _run(self) -> Ensemble:
        """Long against the slowest invasion that built this community. The first fifth is burn-in."""
        slowest = min((rate.rate for rate in self.inner if rate.rate > 0), default=1.0)
        horizon = _HORIZON / min(max(slowest, 0.02), 1.0)
        return simulate(
            self.model,
            self.example,
            paths=1 if self._deterministic else _PATHS,
            horizon=horizon,
            seed=self.seed,
            tolerance=_TOLERANCE,
            max_steps=_MAX_STEPS,
            checkpoints=[0.2 * horizon, 0.6 * horizon],
            integrands=[*self.growth.values(), *self._sizes],
        )

    def _halves(self, formula: sp.Expr) -> Floats:
        """The formula's time average over each half of the run, [half, path]."""
        return np.diff(self._run.integral(formula), axis=0) / np.diff(self._run.times)[:, None]


def _stderr(values: Floats) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0

"""The values of a family's knobs at which some conditions hold and others fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp

from symbolic.conditions import AllOf, Condition, sides, symbols_in
from symbolic.model import Matrix
from symbolic.operators import JumpIntegral
from symbolic.symbols import TIME, Mark
from theorems.strategies.floats import (
    FEW_TIMES,
    FINE_PERIOD,
    LONG_RUN,
    MANY_TIMES,
    ONE_PERIOD,
    Evaluation,
    Floats,
    Times,
    state_grid,
)
from theorems.strategies.knobs import Family, Knob

_UNDEFINED = -2.0  # below every margin, so that the search leaves such points first


@dataclass(frozen=True)
class Demand:
    """A condition that is to hold for every t, mark and state, or else to fail for some."""

    condition: Condition
    holds: bool = True
    clearance: float = 0.0  # by how much it must fail, to be sure that rounding is not the cause


@dataclass(frozen=True, eq=False)
class Region:
    family: Family
    demands: tuple[Demand, ...]
    correlation: Matrix
    states: tuple[sp.Symbol, ...]
    domain: tuple[Condition, ...]

    @cached_property
    def knobs(self) -> tuple[sp.Symbol, ...]:
        in_demands = {knob for demand in self.demands for knob in self._knobs_in(demand.condition)}
        return tuple(dict.fromkeys([*self.family.knobs, *sorted(in_demands, key=str)]))

    @cached_property
    def bearing(self) -> tuple[frozenset[int], ...]:
        """For each row of `margins`, the positions of the knobs that it depends on."""
        rows = [self._knobs_in(demand.condition) for demand in self.demands]
        rows.append({knob for row in self.correlation for entry in row for knob in entry.atoms(Knob)})
        return tuple(frozenset(k for k, knob in enumerate(self.knobs) if knob in row) for row in rows)

    def margins(
        self, values: Sequence[Floats], rows: Sequence[int] | None = None, fine: bool = False
    ) -> Floats:
        """[row, candidate], at least 0 where met: a row for each demand, then one for the correlations.

        `values` holds, for each knob, one number or one for each candidate. `fine` takes denser grids.
        """
        symbols = {
            knob: np.reshape(value, (-1, 1, 1, 1)) for knob, value in zip(self.knobs, values, strict=True)
        }
        grid = state_grid(self.states, 4096 if fine else 128) if any(self.on_states) else {}
        times = (FINE_PERIOD if self._times is ONE_PERIOD else LONG_RUN) if fine else self._times
        times = FEW_TIMES if any(self.on_states) else times
        evaluation = Evaluation({**symbols, **grid}, self.family.template.laws, times)
        rows = range(len(self.bearing)) if rows is None else rows
        found = np.empty((len(rows), max((np.size(value) for value in values), default=1)))
        with np.errstate(all="ignore"):
            for position, row in enumerate(rows):
                is_demand = row < len(self.demands)
                found[position] = (
                    self._margin(row, evaluation) if is_demand else self._definiteness(evaluation)
                )
        return np.nan_to_num(found, nan=_UNDEFINED, posinf=1.0)

    def _margin(self, row: int, evaluation: Evaluation) -> Floats:
        demand, on_states = self.demands[row], self.on_states[row]
        margin = evaluation.margin(demand.condition, relative=on_states)
        if on_states and self.domain:
            margin = np.where(evaluation.margin(AllOf(self.domain), relative=True) >= 0, margin, np.inf)
        worst: Floats = margin.min(axis=(1, 2, 3))
        return worst if demand.holds else -worst - demand.clearance

    def _definiteness(self, evaluation: Evaluation) -> Floats:
        """The least eigenvalue of the correlation matrix."""
        size = len(self.correlation)
        if not size:
            return np.ones(1)
        entries = np.broadcast_arrays(*(evaluation.value(e) for row in self.correlation for e in row))
        matrices = np.nan_to_num(np.stack(entries, axis=-1), nan=9, posinf=9, neginf=9)
        least = np.linalg.eigvalsh(matrices.reshape(len(matrices), -1, size, size))[..., 0].min(axis=1)
        return np.asarray(least / (1 + np.abs(least)) + 1e-13)

    def _knobs_in(self, condition: Condition) -> set[sp.Symbol]:
        formulas, laws = sides(condition), self.family.template.laws
        for measure in {node.measure for side in formulas for node in side.atoms(JumpIntegral, Mark)}:
            formulas += [laws[measure].rate, *laws[measure].arguments]
        if symbols_in(condition) & set(self.states):
            formulas += [side for edge in self.domain for side in sides(edge)]
        return {knob for formula in formulas for knob in formula.atoms(Knob)}

    @cached_property
    def on_states(self) -> tuple[bool, ...]:
        return tuple(bool(symbols_in(demand.condition) & set(self.states)) for demand in self.demands)

    @cached_property
    def _times(self) -> Times:
        formulas = [side for demand in self.demands for side in sides(demand.condition)]
        periodic = not any(formula.xreplace({sp.sin(TIME): sp.Dummy()}).has(TIME) for formula in formulas)
        return ONE_PERIOD if periodic else MANY_TIMES

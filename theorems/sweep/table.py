"""The results of a sweep. They hold only numbers and text, so that they can be saved."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction

from theorems.results import Verdict
from theorems.sweep.plan import Plan

OUTSIDE, UNFINISHED, PATHS_LOST, UNCLEAR = "outside the model", "unfinished", "paths lost", "unclear"

_ANSWERS = {True: "holds", False: "fails", None: "unknown"}


class Fate(StrEnum):
    PERSISTS = "persists"
    DIES = "dies out"
    GROWS = "grows"
    UNCLEAR = "unclear"


@dataclass(frozen=True)
class Behaviour:
    """One state, over the second half of the horizon."""

    fate: Fate
    rate: float  # of exponential growth
    rate_stderr: float
    mean: float | None  # None if it overflows


@dataclass(frozen=True)
class Invasion:
    rate: float
    method: str


@dataclass(frozen=True)
class Cell:
    index: int  # into Plan.points
    outcome: str
    hypotheses: dict[str, bool | None] = field(default_factory=dict)
    states: dict[str, Behaviour] = field(default_factory=dict)
    invasions: dict[str, Invasion] = field(default_factory=dict)  # by names such as "y into x"
    failed_paths: int = 0
    note: str = ""

    def noting(self, *notes: str) -> "Cell":
        return replace(self, note="; ".join(filter(None, (self.note, *notes))))


@dataclass(frozen=True, repr=False)
class SweepTable:
    paper: str
    title: str
    command: str  # that reproduces it
    plan: Plan
    cells: tuple[Cell, ...]  # one for each of the plan's points
    verdicts: Mapping[str, Verdict]  # of the theorems whose hypotheses hold in some cell

    @property
    def invasions(self) -> list[str]:
        return list(dict.fromkeys(name for cell in self.cells for name in cell.invasions))

    def region(self, theorem: str) -> frozenset[int]:
        """The cells in which the theorem's hypotheses are known to hold."""
        return frozenset(cell.index for cell in self.cells if cell.hypotheses.get(theorem))

    def rows(self) -> list[dict[str, object]]:
        """One for each cell, all with the same keys; None where there is no value."""
        states = list(dict.fromkeys(name for cell in self.cells for name in cell.states))
        invasions = self.invasions
        cells = zip(self.plan.points, self.cells, strict=True)
        return [self._row(point, cell, states, invasions) for point, cell in cells]

    def _row(
        self, point: tuple[Fraction, ...], cell: Cell, states: list[str], invasions: list[str]
    ) -> dict[str, object]:
        row: dict[str, object] = {a.parameter: float(v) for a, v in zip(self.plan.axes, point, strict=True)}
        row["path outcome"] = cell.outcome
        for theorem in self.plan.theorems:
            row[f"hypotheses {theorem}"] = _ANSWERS[cell.hypotheses[theorem]] if cell.hypotheses else None
        for state in states:
            for column in ("fate", "rate", "rate_stderr", "mean"):
                row[f"{column} {state}"] = getattr(cell.states.get(state), column, None)
        for name in invasions:
            for column in ("rate", "method"):
                row[f"invasion {column} {name}"] = getattr(cell.invasions.get(name), column, None)
        return row | {"failed paths": cell.failed_paths, "cell note": cell.note}

    def csv(self) -> str:
        rows, text = self.rows(), io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()

    def __repr__(self) -> str:
        return f"<sweep of {self.paper}: {self.title}, {len(self.cells)} cells>"

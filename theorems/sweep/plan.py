"""What a sweep is to do."""

import difflib
import hashlib
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from symbolic.conditions import comparisons, symbols_in
from symbolic.errors import ItocheckError
from symbolic.model import Example
from theorems.kinds import is_theorem
from theorems.paper import Case, Claim, Paper
from theorems.sweep.grid import Axis, parse_axis

MAX_CELLS = 100_000
DEFAULT_POINTS = 12


@dataclass(frozen=True)
class Plan:
    example: str
    axes: tuple[Axis, ...]
    theorems: tuple[str, ...]  # the claims whose hypotheses are mapped
    paths: int
    horizon: float
    seed: int

    @property
    def points(self) -> list[tuple[Fraction, ...]]:
        """The values at each cell. The last axis runs fastest."""
        return list(itertools.product(*(axis.values for axis in self.axes)))

    def example_at(self, paper: Paper, point: Sequence[Fraction]) -> Example:
        example = paper.examples[self.example]
        names = {name.name: name for name in example.values}
        changes = {names[a.parameter]: sp.Rational(v) for a, v in zip(self.axes, point, strict=True)}
        return replace(example, values={**example.values, **changes})


def case_for(claim: Claim, example: Example) -> Case | None:
    """The claim at the example's size, unless it is about fixed values."""
    return next((c for c in claim.cases if c.model.sizes == example.sizes and c.example is None), None)


def choose_theorems(paper: Paper, example: Example, claim_ids: Sequence[str] = ()) -> tuple[str, ...]:
    """The named claims, or else every general claim about the paths of the whole model."""
    for claim_id in claim_ids:
        if case_for(paper.claim(claim_id), example) is None:
            raise ItocheckError(f"{claim_id} is about one example or another size, so a sweep cannot map it")
    cases = {claim.id: case_for(claim, example) for claim in paper.claims if is_theorem(claim)}
    general = [claim_id for claim_id, case in cases.items() if case and not case.model.absent]
    return tuple(dict.fromkeys(claim_ids or general))


def choose_axes(paper: Paper, example: Example, vary: Sequence[str] = ()) -> tuple[Axis, ...]:
    """The axes asked for; else those of the file's [[sweep]] for this example; else a guess."""
    vary = vary or next((sweep.vary for sweep in paper.sweeps if sweep.example == example.name), ())
    axes = tuple(map(parse_axis, vary or _guess(paper, example)))
    known = [name.name for name in example.values]
    for axis in axes:
        if axis.parameter not in known:
            close = difflib.get_close_matches(axis.parameter, known) or known
            raise ItocheckError(f"{paper.id} has no parameter {axis.parameter!r}; try {', '.join(close)}")
    if len(axes) > 2 or len({axis.parameter for axis in axes}) < len(axes):
        raise ItocheckError("a sweep varies one parameter, or two different ones")
    if (cells := math.prod(len(axis.values) for axis in axes)) > MAX_CELLS:
        raise ItocheckError(f"the grid has {cells:,} cells, and the limit is {MAX_CELLS:,}")
    return axes


def _guess(paper: Paper, example: Example) -> list[str]:
    """The noise intensity and the drift parameter that most hypotheses name, each from 1/4 to 3 times."""
    model = paper.model_for(example)
    cases = [case_for(paper.claim(claim_id), example) for claim_id in choose_theorems(paper, example)]
    given = {hypothesis.condition for case in cases if case for hypothesis in case.given}
    equalities = [c for h in model.assume for c in comparisons(h.condition) if c.relation == "="]
    pinned = {name for condition in equalities for name in symbols_in(condition)}
    free = [p for p in model.parameters if p not in pinned and example.values[p].is_Rational]
    ranked = sorted(
        (p for p in free if example.values[p] != 0), key=lambda p: -sum(p in symbols_in(c) for c in given)
    )
    noisy = [p for p in ranked if any(entry.has(p) for row in model.diffusion for entry in row)]
    drifting = [p for p in ranked if p not in noisy and any(rate.has(p) for rate in model.drift)]
    chosen = list(dict.fromkeys([*noisy[:1], *drifting, *noisy]))[:2]
    if not chosen:
        raise ItocheckError("say what to vary, as in --vary a=0.5:2:10")
    ends = {p: sorted([example.values[p] / 4, example.values[p] * 3]) for p in chosen}
    return [f"{p.name}={low}:{high}:{DEFAULT_POINTS}" for p, (low, high) in ends.items()]


def fingerprint(paper: Paper, plan: Plan) -> dict[str, str]:
    """Everything that the cells depend on, under names that a message can use."""
    example = paper.examples[plan.example]
    model = paper.model_for(example)
    cases = {claim_id: case_for(paper.claim(claim_id), example) for claim_id in plan.theorems}
    parts = {
        "model": (
            (model.states, model.coefficients, model.correlation, model.domain),
            [(jump.name, jump.compensated) for jump in model.jumps],
            [hypothesis.condition for hypothesis in model.assume],
        ),
        "example": [
            sorted(map(repr, table.items())) for table in (example.values, example.start, example.laws)
        ],
        "grid": [(axis.parameter, axis.values) for axis in plan.axes],
        "set of hypotheses": [
            (key, [h.condition for h in case.given]) for key, case in cases.items() if case
        ],
        "number of paths": plan.paths,
        "horizon": float(plan.horizon),
        "seed": plan.seed,
    }
    return {name: hashlib.sha256(repr(part).encode()).hexdigest()[:16] for name, part in parts.items()}

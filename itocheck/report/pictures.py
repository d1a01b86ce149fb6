"""Which pictures an example, a claim and a sweep get, and their captions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import sympy as sp

from itocheck.derivation.blocks import Line, Math, Reference
from itocheck.derivation.model import example_line
from itocheck.derivation.steps import formulas_of
from itocheck.derivation.voice import assignments
from itocheck.plots.histograms import histogram_figure, settled_states
from itocheck.plots.paths import SHOWN_PATHS, paths_figure, quantity_figure
from itocheck.plots.plane import plane_figure
from itocheck.plots.running import running_figure
from itocheck.report.gallery import Gallery, Picture, failed
from numeric.constants import number
from numeric.ensemble import simulate
from numeric.observations import integrands_of
from numeric.paths import Ensemble
from symbolic.conditions import Compare
from symbolic.generator import apply_operators
from symbolic.model import Example, Model
from symbolic.operators import Expectation, Generator, Limit, Probability
from symbolic.printing.layout import Notation
from symbolic.symbols import TIME, Start
from theorems.kinds import is_theorem
from theorems.paper import Case, Paper
from theorems.results import Outcome, Result, Verdict

PATHS, HORIZON, CHECKPOINTS = 64, 100.0, 600
_MOST_STEPS = 400_000  # for one path: a stiff example must not hold up the report
_MOST_QUANTITIES, _MOST_PLANES, _MOST_RUNNING = 3, 1, 2


@dataclass(frozen=True, eq=False)
class _Use:
    """A theorem that speaks of an example, with the values that it gives its `for_all` symbols there."""

    result: Result
    case: Case
    extra: dict[sp.Symbol, sp.Expr]

    @property
    def notation(self) -> Notation:
        return Notation(self.case.definitions, self.case.model.states)

    def concrete(self, formula: sp.Expr) -> sp.Expr | None:
        """None if a symbol in it has no value, as a constant under `exists` has none."""
        model = self.case.model
        formula = apply_operators(model, formula).xreplace(self.extra)
        known = {*model.states, *model.parameters, *model.functions, TIME}
        names = {*(jump.name for jump in model.jumps), "z"}
        valued = (s in known or isinstance(s, Start) or s.name in names for s in formula.free_symbols)
        return formula if all(valued) else None

    def setting_words(self, formula: sp.Expr) -> Line:
        used = {name: value for name, value in self.extra.items() if formula.has(name)}
        return (", with ", *assignments(used, Notation(decimals=True))) if used else ()


def example_pictures(
    paper: Paper, example: Example, results: Sequence[Result], seed: int, gallery: Gallery
) -> list[Picture]:
    model = paper.model_for(example)
    try:
        uses = list(_uses(paper, example, results))
        quantities = list(_quantities(uses, example).items())[:_MOST_QUANTITIES]
        ensemble = _ensemble(model, example, [quantity for quantity, _ in quantities], seed)
        settled = settled_states(ensemble)
    except Exception as error:  # reported on the page, like any other failing plot
        return [failed("Sample paths", ("Sample paths.",), error)]
    notes = "".join(f" {warning[:1].upper()}{warning[1:].rstrip('.')}." for warning in ensemble.warnings)
    caption: Line = (f"The first {SHOWN_PATHS} of {PATHS} sample paths.{notes}",)
    pictures = [gallery.add("Sample paths", caption, partial(paths_figure, ensemble, model.states))]
    for quantity, (use, typed, bounds) in quantities:
        caption = (Math(use.notation.layout(typed)), " on the same paths", *use.setting_words(typed))
        caption += ("; ", Reference(use.result.claim), " speaks of its limit.")
        draw = partial(quantity_figure, ensemble, quantity, bounds, use.notation)
        pictures.append(gallery.add("Claimed quantity", caption, draw))
    if settled:
        rest = " The other states show no settled spread by then." if len(settled) < len(model.states) else ""
        span = f"{ensemble.times[-1] / 2:.3g} and {ensemble.times[-1]:.3g}"
        caption = (f"Long-run histogram, over the paths between the times {span}.{rest}",)
        pictures.append(gallery.add("Histogram", caption, partial(histogram_figure, ensemble, settled)))
    for use, function, drift in list(_drifts(uses))[: _MOST_PLANES if len(model.states) == 2 else 0]:
        caption = (Math(use.notation.layout(Generator(function))), " of ", Reference(use.result.claim))
        caption += (
            *use.setting_words(function),
            ", at time 0. It is negative where blue, and 0 on any black line.",
        )
        pictures.append(
            gallery.add("Generator over the plane", caption, partial(plane_figure, ensemble, drift))
        )
    return pictures


def running_pictures(case: Case, result: Result, paper: Paper, gallery: Gallery) -> list[Picture]:
    """Trials that disagree come first, then those at the paper's own examples."""
    trials = [trial for trial in (result.simulation.trials if result.simulation else ()) if trial.running]
    trials.sort(key=lambda t: (t.outcome is not Outcome.DISAGREES, t.example.name not in paper.examples))
    notation, pictures = Notation(case.definitions, case.model.states), []
    for trial in trials[: max(_MOST_RUNNING, len(case.statements))]:
        named = trial.example.name in paper.examples
        where: Line = (f"the example {trial.example.name}",) if named else example_line(trial.example)
        caption = ("Running estimate at ", *where, f" ({trial.outcome}): {trial.reason.rstrip('.')}.")
        pictures.append(gallery.add("Running estimate", caption, partial(running_figure, trial, notation)))
    return pictures


def _ensemble(model: Model, example: Example, quantities: Sequence[sp.Expr], seed: int) -> Ensemble:
    """If every path is lost early, a shorter run shows how."""

    def run(horizon: float) -> Ensemble:
        return simulate(
            model,
            example,
            paths=PATHS,
            horizon=horizon,
            seed=seed,
            checkpoints=np.linspace(0, horizon, CHECKPOINTS + 1).tolist(),
            integrands=integrands_of(quantities),
            max_steps=_MOST_STEPS,
        )

    ensemble = run(HORIZON)
    last = float(ensemble.stopped_at[:SHOWN_PATHS].max())
    return run(1.05 * last) if 0 < last < HORIZON / 2 else ensemble


def _uses(paper: Paper, example: Example, results: Sequence[Result]) -> Iterator[_Use]:
    """Claims about this very example, then the theorems that were simulated at it."""
    general = []
    for result in results:
        claim = paper.claim(result.claim)
        trials = result.simulation.trials if result.simulation else ()
        tried = next((trial.example for trial in trials if trial.example.name == example.name), None)
        for case in claim.cases if is_theorem(claim) else ():
            if case.model.sizes != example.sizes or case.model.absent:
                continue
            extra = {name: tried.values[name] for name in case.for_all if tried and name in tried.values}
            if case.example and case.example.name == example.name:
                yield _Use(result, case, extra)
            elif tried or not (case.example or case.given):
                general.append(_Use(result, case, extra))
    yield from sorted(general, key=lambda use: (paper.claim(use.result.claim).ours, not use.case.given))


def _quantities(uses: Sequence[_Use], example: Example) -> dict[sp.Expr, tuple[_Use, sp.Expr, list[float]]]:
    """What stands under a pathwise limit: its first claim, its form there, and the bounds claimed there."""
    found: dict[sp.Expr, tuple[_Use, sp.Expr, list[float]]] = {}
    for use in uses:
        comparisons = [statement for statement in use.case.statements if isinstance(statement, Compare)]
        for limit, bound in (pair for c in comparisons for pair in ((c.left, c.right), (c.right, c.left))):
            states = use.case.model.states
            if not isinstance(limit, Limit) or limit.has(Expectation, Probability) or bound.has(*states):
                continue
            quantity, level = use.concrete(limit.operand), use.concrete(bound)
            if (
                quantity is None
                or level is None
                or level.has(Limit)
                or quantity.is_Atom
                or not quantity.has(*states)
            ):
                continue
            owner, _, bounds = found.setdefault(quantity, (use, limit.operand, []))
            value = number(level, use.case.model, example)
            bounds += [value] if owner is use and np.isfinite(value) else []
    return found


def _drifts(uses: Sequence[_Use]) -> Iterator[tuple[_Use, sp.Expr, sp.Expr]]:
    """The functions of both species that the proofs applied the generator to, the last step's first."""
    for use in uses:
        sizes = use.case.model.sizes
        proofs = [f.proof for f in use.result.findings if f.proof and f.sizes == sizes]
        steps = (
            [step for proof in proofs for step in proof.steps()]
            if use.result.verdict is Verdict.PROVED
            else []
        )
        items = (item for step in reversed(steps) for item in (step.statement, *step.explanation))
        nodes = (node for item in items for f in formulas_of(item) for node in sp.ordered(f.atoms(Generator)))
        for function in dict.fromkeys(
            [*(node.operand for node in nodes), *(h.function for h in use.case.hints)]
        ):
            if function.free_symbols >= set(use.case.model.states):
                drift = use.concrete(Generator(function))
                if drift is not None:
                    yield use, function, drift

"""A paper, with a method for each command. Each imports its work when it is called."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from itocheck import defaults
from itocheck.api.example import Example
from itocheck.api.formulas import Formula, inward
from itocheck.api.model import Model
from itocheck.api.results import Results
from itocheck.checking import CheckOptions, check_papers
from itocheck.derivation.model import typical
from itocheck.selection import Selection, find_example, find_papers, select
from itocheck.wording import counted, heading, inert
from itocheck.workers.pool import start_workers
from symbolic.errors import ItocheckError
from symbolic.printing.text import plain
from theorems import paper as internal
from theorems.loader import parse_paper

if TYPE_CHECKING:
    from itocheck.derivation.document import Document
    from itocheck.simulating import Paths
    from theorems.probe_results import ClaimProbe
    from theorems.sweep.table import SweepTable


class Paper:
    """A model and the claims made about it. `load` and `loads` make one."""

    def __init__(self, paper: internal.Paper) -> None:
        self._paper = paper
        self.id: str = paper.id
        self.title: str = paper.title
        self.claims: tuple[str, ...] = tuple(claim.id for claim in paper.claims)
        self.warnings: tuple[str, ...] = paper.warnings
        self.examples: dict[str, Example] = {name: Example(found) for name, found in paper.examples.items()}
        self.models: tuple[Model, ...] = tuple(Model(paper, model) for model in paper.models)

    @property
    def model(self) -> Model:
        """Of a family, the smallest member in which species interact, as in `derive`."""
        return Model(self._paper, typical(self._paper.models))

    def conditions(self, claim: str) -> tuple[str, ...]:
        """The conditions of a claim, as `probe` and `breaking` name them."""
        from theorems.strategies.public import conditions_of

        self._select([claim])
        return conditions_of(self._paper, claim)

    def check(
        self,
        *claims: str,
        simulation: bool = True,
        seed: int = defaults.SEED,
        timeout: float = defaults.TIMEOUT,
        jobs: int | None = None,
    ) -> Results:
        """Check the named claims, or all."""
        selection = self._select(claims)
        with start_workers(jobs=jobs, timeout=timeout, seed=seed) as pool:
            (checked,) = check_papers(pool, [selection], CheckOptions(simulation, seed, timeout))
        return Results(checked)

    def derive(
        self,
        *claims: str,
        lyapunov: Formula | None = None,
        simulation: bool = True,
        seed: int = defaults.SEED,
        timeout: float = defaults.TIMEOUT,
        jobs: int | None = None,
    ) -> "Document":
        """The derivations of the named claims, of all, or of Ito's formula for `lyapunov`."""
        from itocheck.deriving import derive_claims, derive_lyapunov

        if claims and lyapunov is not None:
            raise ItocheckError("give claims or lyapunov, not both")
        with start_workers(jobs=jobs, timeout=timeout, seed=seed) as pool:
            if lyapunov is None:
                return derive_claims(pool, self._select(claims), CheckOptions(simulation, seed, timeout))[0]
            if not isinstance(lyapunov, str):
                lyapunov = inward(lyapunov, self._paper, typical(self._paper.models))
            return derive_lyapunov(pool, self._paper, lyapunov, timeout)

    def simulate(
        self,
        example: str | Example | None = None,
        *,
        observe: Formula | Iterable[Formula] = (),
        paths: int = defaults.PATHS,
        horizon: float = defaults.HORIZON,
        step: float | None = None,
        seed: int = defaults.SEED,
        points: int | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> "Paths":
        """Paths are kept at `points` evenly spaced times, or else only at the horizon."""
        from itocheck.simulating import SimulateOptions, simulate_example, usual_observations

        found = example._example if isinstance(example, Example) else find_example(self._paper, example)
        model = self._paper.model_for(found)
        typed = [observe] if isinstance(observe, Formula) else observe
        formulas = [(formula, inward(formula, self._paper, model)) for formula in typed]
        observed = [(given if isinstance(given, str) else plain(ours), ours) for given, ours in formulas]
        options = SimulateOptions(paths, horizon, seed, step, points, jobs, scheduler)
        return simulate_example(model, found, observed or usual_observations(model), options)

    def probe(
        self,
        *claims: str,
        seed: int = defaults.SEED,
        timeout: float = defaults.TIMEOUT,
        jobs: int | None = None,
    ) -> "dict[str, ClaimProbe]":
        """What becomes of each claim's conclusion without each of its conditions, by claim id."""
        from itocheck.probing import probe_claims

        selection = self._select(claims)
        with start_workers(jobs=jobs, timeout=timeout, seed=seed) as pool:
            return {probe.claim: probe for probe in probe_claims(pool, [selection], seed, timeout)[0]}

    def analyze(self, example: str | None = None, *, timeout: float = defaults.WHOLE_PAPER_TIMEOUT) -> str:
        """The text of a paper file with the theorems that were found; `loads` reads it."""
        from itocheck.analyzing import analyze_paper

        with start_workers(jobs=1, timeout=timeout) as pool:
            return analyze_paper(pool, self._paper, example, timeout)

    def sweep(
        self,
        example: str | None = None,
        vary: str | Iterable[str] = (),
        *,
        claims: str | Iterable[str] = (),
        paths: int = defaults.SWEEP_PATHS,
        horizon: float = defaults.SWEEP_HORIZON,
        seed: int = defaults.SEED,
        out: str | os.PathLike[str] | None = None,
        force: bool = False,
        timeout: float = defaults.TIMEOUT,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> "SweepTable":
        """`vary` holds one or two axes such as "a=0.5:2:10". Only with `out` is anything saved or resumed."""
        from itocheck.sweeps.run import plan_sweep, run_sweep

        paper, folder = self._paper, None if out is None else Path(out)
        plan = plan_sweep(paper, example, _many(vary), _many(claims), paths=paths, horizon=horizon, seed=seed)
        with start_workers(jobs=jobs, timeout=timeout, seed=seed) as pool:
            return run_sweep(
                pool, paper, plan, out=folder, force=force, scheduler=scheduler, timeout=timeout
            ).table

    def _select(self, claims: Iterable[str]) -> Selection:
        return select([self._paper], list(claims))[0]

    def __repr__(self) -> str:
        return inert(f"<Paper {heading(self.id, self.title)}, {counted(len(self.claims), 'claim')}>")

    def _repr_html_(self) -> str:
        from itocheck.notebook import model_html

        return model_html(self._paper)


def load(paper: str | os.PathLike[str]) -> Paper:
    """A paper file, or a bundled paper by its id."""
    return Paper(find_papers([paper])[0])


def loads(text: str, id: str = "paper") -> Paper:
    """A paper from the text of a file."""
    return Paper(parse_paper(text, id))


def write_report(
    *papers: Paper,
    out: str | os.PathLike[str],
    force: bool = False,
    simulation: bool = True,
    probe: bool = True,
    sweep: bool = True,
    seed: int = defaults.SEED,
    timeout: float = defaults.TIMEOUT,
    jobs: int | None = None,
) -> Path:
    """Write the HTML report on these papers, or on all the bundled ones. Returns its index.html."""
    from itocheck import reporting

    found, options = (
        [paper._paper for paper in papers] or find_papers([]),
        CheckOptions(simulation, seed, timeout),
    )
    with start_workers(jobs=jobs, timeout=timeout, seed=seed) as pool:
        reporting.write_report(pool, found, Path(out), options, probe=probe, sweep=sweep, force=force)
    return Path(out) / reporting.INDEX


def _many(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)

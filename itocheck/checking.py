"""Check claims in worker processes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from itocheck.defaults import SEED, TIMEOUT
from itocheck.selection import Selection
from itocheck.workers.jobs import Ending, Job
from itocheck.workers.pool import Pool
from theorems.kinds import is_theorem
from theorems.paper import Claim, Paper
from theorems.results import Outcome, Result, Simulation, Verdict


@dataclass(frozen=True)
class CheckOptions:
    simulation: bool = True
    seed: int = SEED
    timeout: float = TIMEOUT


@dataclass(frozen=True)
class CheckedPaper:
    paper: Paper
    results: tuple[Result, ...]  # in the order of the file

    @property
    def passed(self) -> bool:
        return all(result.passed for result in self.results)


def check_papers(
    pool: Pool,
    selections: Sequence[Selection],
    options: CheckOptions,
    on_result: Callable[[Result], None] | None = None,
) -> list[CheckedPaper]:
    wanted = [(selection.paper, claim) for selection in selections for claim in selection.claims]
    jobs = {_job(paper, claim, options): (paper, claim) for paper, claim in wanted}
    # Theorems take longest, and leave the steps that they cite memoised, so they go first.
    order = sorted(jobs, key=lambda job: (not is_theorem(jobs[job][1]), -len(job.covers)))
    results: dict[Claim, Result] = {}
    for ending in pool.run(order):
        paper, claim = jobs[ending.job]
        results[claim] = _result_of(paper, claim, ending, options.seed)
        if on_result:
            on_result(results[claim])
    return [CheckedPaper(s.paper, tuple(results[claim] for claim in s.claims)) for s in selections]


def _job(paper: Paper, claim: Claim, options: CheckOptions) -> Job:
    simulated = options.simulation and is_theorem(claim)
    return Job(
        "itocheck.tasks:check_claim",
        paper,
        {"claim_id": claim.id, "seed": options.seed, "simulation": options.simulation},
        timeout=options.timeout,
        imports=("theorems.trials.run",) if simulated else (),
        key=claim,
        covers=frozenset(_cited(paper, claim, set())),
    )


def _cited(paper: Paper, claim: Claim, seen: set[str]) -> Iterator[Claim]:
    for step in claim.using:
        if step not in seen:
            seen.add(step)
            yield paper.claim(step)
            yield from _cited(paper, paper.claim(step), seen)


def _result_of(paper: Paper, claim: Claim, ending: Ending, seed: int) -> Result:
    result: Result | None = ending.value
    if result is None:
        result = Result(paper.id, claim.id, Verdict.UNKNOWN, claim.expect, f"The check {ending.failure}.")
    elif ending.failure and result.simulation is None and is_theorem(claim):
        cut_short = Simulation(Outcome.INCONCLUSIVE, f"The simulation {ending.failure}.", seed)
        result = replace(result, simulation=cut_short)
    return replace(result, seconds=ending.seconds)

"""Probe the hypotheses of claims in worker processes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from itocheck.selection import Selection
from itocheck.workers.jobs import Ending, Job
from itocheck.workers.pool import Pool
from theorems.kinds import is_theorem
from theorems.paper import Claim, Paper
from theorems.probe_results import ClaimProbe, Effect


def probe_claims(
    pool: Pool,
    selections: Sequence[Selection],
    seed: int,
    timeout: float,
    on_probe: Callable[[ClaimProbe], None] | None = None,
) -> list[tuple[ClaimProbe, ...]]:
    """The probes of each selection, in the order of its file."""
    wanted = [(selection.paper, claim) for selection in selections for claim in selection.claims]
    jobs = {
        Job("theorems.probe:probe_gradually", paper, {"claim_id": claim.id, "seed": seed}, timeout): (
            paper,
            claim,
        )
        for paper, claim in sorted(wanted, key=lambda pair: not is_theorem(pair[1]))
    }
    probes = {}
    for ending in pool.run(jobs):
        paper, claim = jobs[ending.job]
        probes[claim] = _probe_of(paper, claim, ending, seed)
        if on_probe:
            on_probe(probes[claim])
    return [tuple(probes[claim] for claim in selection.claims) for selection in selections]


def _probe_of(paper: Paper, claim: Claim, ending: Ending, seed: int) -> ClaimProbe:
    """What was found before a timeout or a crash is kept."""
    probe: ClaimProbe | None = ending.value
    cause = f"The probe {ending.failure}."
    if probe is None:
        return ClaimProbe(paper.id, claim.id, seed, None, cause, ())
    conditions = (replace(c, reason=cause) if c.effect is Effect.UNFINISHED else c for c in probe.conditions)
    return replace(probe, conditions=tuple(conditions))

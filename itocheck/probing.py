"""Probe the hypotheses of claims in worker processes."""

from collections.abc import Callable, Sequence

from itocheck.selection import Selection
from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
from theorems.kinds import is_theorem
from theorems.probe_results import ClaimProbe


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
        Job("theorems.probe:probe_claim", paper, {"claim_id": claim.id, "seed": seed}, timeout): (
            paper,
            claim,
        )
        for paper, claim in sorted(wanted, key=lambda pair: not is_theorem(pair[1]))
    }
    probes = {}
    for ending in pool.run(jobs):
        paper, claim = jobs[ending.job]
        probes[claim] = ending.value or ClaimProbe(
            paper.id, claim.id, seed, None, f"The probe {ending.failure}.", ()
        )
        if on_probe:
            on_probe(probes[claim])
    return [tuple(probes[claim] for claim in selection.claims) for selection in selections]

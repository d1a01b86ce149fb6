"""The functions that run inside workers. Each takes a paper first."""

from collections.abc import Iterator

from theorems.checker import decide_claim, is_simulated, simulate_claim
from theorems.paper import Paper
from theorems.results import Result


def check_claim(paper: Paper, claim_id: str, seed: int, simulation: bool) -> Iterator[Result]:
    """The exact result comes first, so it survives whatever happens to the simulation."""
    result = decide_claim(paper, claim_id)
    yield result
    if simulation and is_simulated(paper.claim(claim_id)):
        yield simulate_claim(paper, result, seed)

"""The functions that run inside workers."""

from collections.abc import Iterator, Sequence
from typing import Any

from theorems.checker import decide_claim, simulate_claim, without_simulation
from theorems.kinds import is_theorem
from theorems.paper import Paper
from theorems.results import Result


def check_claim(paper: Paper, claim_id: str, seed: int, simulation: bool) -> Iterator[Result]:
    """The exact result comes first, so it survives whatever happens to the simulation."""
    result = decide_claim(paper, claim_id)
    yield result
    if is_theorem(paper.claim(claim_id)):
        yield simulate_claim(paper, result, seed) if simulation else without_simulation(result)


def build_pages(
    contents: Sequence[tuple[Any, ...]], seed: int, command: str, version: str
) -> dict[str, bytes]:
    """Each entry of `contents` holds the fields of a PaperReport, whose module only this worker imports."""
    from itocheck.report.site import PaperReport, build_site

    return build_site(
        [PaperReport(*fields) for fields in contents], seed=seed, command=command, version=version
    )

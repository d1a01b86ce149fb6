"""Search for theorems in a worker process."""

from itocheck.selection import find_example
from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
from theorems.paper import Paper


def analyze_paper(pool: Pool, paper: Paper, example: str | None, timeout: float) -> str:
    if example is not None:
        find_example(paper, example)
    text: str = pool.call(Job("theorems.analyze.paper_file:analyze", paper, {"example": example}, timeout))
    return text

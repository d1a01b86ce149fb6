"""Derivations, built in worker processes."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from itocheck.checking import CheckedPaper, CheckOptions, check_papers
from itocheck.defaults import WHOLE_PAPER_TIMEOUT
from itocheck.derivation.document import Document
from itocheck.selection import Selection
from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
from theorems.kinds import is_theorem
from theorems.paper import Paper
from theorems.results import Result, Verdict


def derive_claims(
    pool: Pool, selection: Selection, options: CheckOptions, on_result: Callable[[Result], None] | None = None
) -> tuple[Document, CheckedPaper]:
    """Only theorems that exact reasoning leaves open are simulated: elsewhere it would change no verdict."""
    paper = selection.paper
    (exact,) = check_papers(pool, [selection], replace(options, simulation=False), on_result)
    results = {result.claim: result for result in exact.results}
    undecided = [c for c in selection.claims if results[c.id].verdict is Verdict.UNKNOWN and is_theorem(c)]
    if options.simulation:
        (simulated,) = check_papers(pool, [Selection(paper, tuple(undecided))], options)
        results |= {result.claim: result for result in simulated.results}
    checked = CheckedPaper(paper, tuple(results.values()))
    timeout = max(options.timeout, WHOLE_PAPER_TIMEOUT)
    job = Job("itocheck.derivation.build:derive_paper", paper, {"results": checked.results}, timeout)
    return pool.call(job), checked


def derive_lyapunov(pool: Pool, paper: Paper, formula: str | sp.Expr, timeout: float) -> Document:
    job = Job("itocheck.derivation.build:derive_function", paper, {"formula": formula}, timeout)
    document: Document = pool.call(job)
    return document

"""Gather everything that a report shows, and write its pages."""

import shlex
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TypeAlias

from itocheck import __version__, defaults
from itocheck.checking import CheckedPaper, CheckOptions, check_papers
from itocheck.files import ensure_writable, write_file
from itocheck.probing import probe_claims
from itocheck.selection import Selection, command_name, select
from itocheck.sweeps.run import plan_sweep, run_sweep
from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
from theorems.kinds import is_theorem
from theorems.paper import Paper

INDEX = "index.html"

# Opens a stage of so many steps under a label, and gives the function to call after each step.
Stages: TypeAlias = Callable[[str, int], AbstractContextManager[Callable[[object], None]]]


def _silent(label: str, steps: int) -> AbstractContextManager[Callable[[object], None]]:
    return nullcontext(lambda _: None)


def write_report(
    pool: Pool,
    papers: Sequence[Paper],
    out: Path,
    options: CheckOptions,
    *,
    probe: bool = True,
    sweep: bool = True,
    force: bool = False,
    stage: Stages = _silent,
) -> list[CheckedPaper]:
    """Probes and sweeps simulate, so they are left out when `options` turns simulation off."""
    ensure_writable(out / INDEX, force=force)
    probe, sweep = probe and options.simulation, sweep and options.simulation
    plans = {
        paper: [plan_sweep(paper, s.example, s.vary, seed=options.seed) for s in paper.sweeps if sweep]
        for paper in papers
    }
    with stage("Checking claims", sum(len(paper.claims) for paper in papers)) as advance:
        checked = check_papers(pool, select(papers), options, advance)
    theorems = [Selection(p, tuple(c for c in p.claims if probe and is_theorem(c))) for p in papers]
    with stage("Probing theorems", sum(len(selection.claims) for selection in theorems)) as advance:
        probes = probe_claims(pool, theorems, options.seed, options.timeout, advance)
    contents = []
    with stage("Sweeping", sum(len(plan.points) for paper in papers for plan in plans[paper])) as advance:
        for each, probed in zip(checked, probes, strict=True):
            verdicts = {result.claim: result.verdict for result in each.results}
            runs = [
                run_sweep(pool, each.paper, plan, timeout=options.timeout, verdicts=verdicts, on_cell=advance)
                for plan in plans[each.paper]
            ]
            contents.append((each.paper, each.results, probed, tuple(run.table for run in runs)))
    details = {
        "seed": options.seed,
        "command": _command(papers, options, probe, sweep),
        "version": __version__,
    }
    timeout = max(options.timeout, defaults.WHOLE_PAPER_TIMEOUT) * len(papers)
    with stage("Drawing pages", 0):
        files: dict[str, bytes] = pool.call(Job("itocheck.tasks:build_pages", contents, details, timeout))
    for name in files:
        ensure_writable(out / name, force=force)
    for name in sorted(files, key=lambda name: name == INDEX):  # a site with an index is complete
        write_file(out / name, files[name], force=force)
    return checked


def _command(papers: Sequence[Paper], options: CheckOptions, probe: bool, sweep: bool) -> str:
    words = ["itocheck", "report", *map(command_name, papers), "--out", "report", "--seed", str(options.seed)]
    if options.timeout != defaults.TIMEOUT:
        words += ["--timeout", f"{options.timeout:g}"]
    switches = (
        {"--no-probe": probe, "--no-sweep": sweep} if options.simulation else {"--no-simulation": False}
    )
    return shlex.join(words + [switch for switch, wanted in switches.items() if not wanted])

"""Run a sweep, here or on a cluster."""

import itertools
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from itocheck import defaults
from itocheck.checking import CheckOptions, check_papers
from itocheck.files import ensure_writable, write_file
from itocheck.limits import require_positive, require_whole
from itocheck.selection import command_name, find_example, select
from itocheck.sweeps.journal import Journal
from itocheck.workers.cluster import Cluster
from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
from theorems.paper import Paper
from theorems.results import Verdict
from theorems.sweep.plan import Plan, choose_axes, choose_theorems, fingerprint
from theorems.sweep.table import UNFINISHED, Cell, SweepTable

JOURNAL, TABLE, DIAGRAM = "cells.jsonl", "sweep.csv", "sweep.png"
MIN_PATHS, MAX_PATHS = 8, 100_000


@dataclass(frozen=True)
class SweepRun:
    table: SweepTable
    resumed: int  # cells that an earlier run had saved
    unfinished: int  # cells that timed out or crashed; they are not saved, so the next run tries them again


def plan_sweep(
    paper: Paper,
    example: str | None,
    vary: Sequence[str] = (),
    claim_ids: Sequence[str] = (),
    *,
    paths: int = defaults.SWEEP_PATHS,
    horizon: float = defaults.SWEEP_HORIZON,
    seed: int = defaults.SEED,
) -> Plan:
    require_whole("paths", paths, MIN_PATHS, MAX_PATHS)
    require_positive("horizon", horizon)
    select([paper], claim_ids)
    found = find_example(paper, example)
    axes, theorems = choose_axes(paper, found, vary), choose_theorems(paper, found, claim_ids)
    return Plan(found.name, axes, theorems, paths, horizon, seed)


def run_sweep(
    pool: Pool,
    paper: Paper,
    plan: Plan,
    *,
    out: Path | None = None,
    force: bool = False,
    scheduler: str | None = None,
    timeout: float = defaults.TIMEOUT,
    verdicts: Mapping[str, Verdict] | None = None,
    on_cell: Callable[[Cell], None] | None = None,
) -> SweepRun:
    """With `out`, cells are saved as they finish, and the table and the diagram at the end."""
    with nullcontext(pool) if scheduler is None else Cluster(scheduler) as workers:
        journal = _open_journal(paper, plan, out, force) if out else None
        cells = dict(journal.cells) if journal else {}
        resumed, unfinished, total = len(cells), 0, len(plan.points)
        saved = [(cell, True) for cell in cells.values()]
        for cell, finished in itertools.chain(saved, _survey(workers, paper, plan, set(cells), timeout)):
            if journal and finished and cell.index not in cells:
                journal.add(cell)
            cells[cell.index] = cell
            unfinished += not finished
            if on_cell:
                on_cell(cell)
    ordered = tuple(cells[index] for index in range(total))
    table = SweepTable(paper.id, _title(paper, plan), _command(paper, plan), plan, ordered, {})
    applying = [theorem for theorem in plan.theorems if table.region(theorem)]
    verdicts = verdicts or _verdicts(pool, paper, applying, timeout)
    table = replace(table, verdicts={theorem: verdicts[theorem] for theorem in applying})
    if out:
        _write(table, out, overwrite=resumed < total)
    return SweepRun(table, resumed, unfinished)


def _open_journal(paper: Paper, plan: Plan, out: Path, force: bool) -> Journal:
    for name in (JOURNAL, TABLE, DIAGRAM):
        ensure_writable(out / name, force=force or (out / JOURNAL).exists())
    return Journal(out / JOURNAL, fingerprint(paper, plan), force=force)


def _survey(
    workers: Pool | Cluster, paper: Paper, plan: Plan, saved: set[int], timeout: float
) -> Iterator[tuple[Cell, bool]]:
    jobs = {
        Job(
            "theorems.sweep.cell:survey", paper, {"plan": plan, "index": index, "point": point}, timeout
        ): index
        for index, point in enumerate(plan.points)
        if index not in saved
    }
    for ending in workers.run(jobs):
        cell: Cell = ending.value or Cell(jobs[ending.job], UNFINISHED)
        if ending.failure:
            cell = cell.noting(f"the cell {ending.failure}")
        yield cell, not ending.failure


def _verdicts(pool: Pool, paper: Paper, theorems: Sequence[str], timeout: float) -> dict[str, Verdict]:
    selections = select([paper], theorems) if theorems else []
    papers = check_papers(pool, selections, CheckOptions(simulation=False, timeout=timeout))
    return {result.claim: result.verdict for checked in papers for result in checked.results}


def _write(table: SweepTable, out: Path, overwrite: bool) -> None:
    """A run that found every cell saved leaves the files alone: the user may have edited them."""
    from itocheck.plots.canvas import to_png
    from itocheck.sweeps.diagram import phase_diagram

    if overwrite or not (out / TABLE).exists():
        write_file(out / TABLE, table.csv(), force=True)
    if overwrite or not (out / DIAGRAM).exists():
        write_file(out / DIAGRAM, to_png(phase_diagram(table)), force=True)


def _title(paper: Paper, plan: Plan) -> str:
    varied = [axis.text for axis in plan.axes]
    for sweep in paper.sweeps:
        if (
            sweep.title
            and sweep.example == plan.example
            and [t.replace(" ", "") for t in sweep.vary] == varied
        ):
            return sweep.title
    return f"{plan.example}, varying {' and '.join(axis.parameter for axis in plan.axes)}"


def _command(paper: Paper, plan: Plan) -> str:
    words = ["itocheck", "sweep", command_name(paper), "--example", plan.example]
    words += [word for axis in plan.axes for word in ("--vary", axis.text)]
    if plan.theorems != choose_theorems(paper, paper.examples[plan.example]):
        words += [word for theorem in plan.theorems for word in ("--claim", theorem)]
    words += ["--paths", str(plan.paths), "--horizon", f"{plan.horizon:.15g}", "--seed", str(plan.seed)]
    return shlex.join(words)

"""The output of `itocheck sweep`."""

import re
from collections import Counter
from pathlib import Path

from itocheck.cli.terminal import console, emit, literal, rows, step_counter, tell
from itocheck.documents import dumps
from itocheck.sweeps.run import DIAGRAM, TABLE, run_sweep
from itocheck.wording import counted
from itocheck.workers.pool import Pool
from theorems.paper import Paper
from theorems.sweep.plan import Plan
from theorems.sweep.table import SweepTable


def run(
    pool: Pool,
    paper: Paper,
    plan: Plan,
    *,
    timeout: float,
    scheduler: str | None,
    out: Path | None,
    force: bool,
    as_json: bool,
) -> bool:
    out = out or Path(re.sub(r"[^\w.-]+", "-", f"sweep-{paper.id}-{plan.example}"))
    with step_counter("Sweeping", len(plan.points)) as advance:
        done = run_sweep(
            pool, paper, plan, out=out, force=force, scheduler=scheduler, timeout=timeout, on_cell=advance
        )
    table = done.table
    if as_json:
        document = {
            "paper": paper.id,
            "command": table.command,
            "verdicts": table.verdicts,
            "cells": table.rows(),
        }
        emit(dumps(document))
    else:
        _print(table)
    if done.resumed:
        tell(f"{counted(done.resumed, 'cell')} came from an earlier run.")
    tell(f"The table is {out / TABLE}, and the diagram is {out / DIAGRAM}")
    if done.unfinished:
        tell(f"{counted(done.unfinished, 'cell')} timed out or crashed; see the table. Run again to retry.")
    return not done.unfinished


def _print(table: SweepTable) -> None:
    out = console()
    axes = " and ".join(axis.text for axis in table.plan.axes)
    heading = f"{table.paper}, example {table.plan.example}: {counted(len(table.cells), 'cell')} over {axes}"
    out.print(literal(heading, "bold"))
    out.print("\nWhat the paths do:")
    outcomes = Counter(cell.outcome for cell in table.cells).most_common()
    rows(out, [(literal(outcome), literal(counted(count, "cell"))) for outcome, count in outcomes])
    if table.verdicts:
        out.print("\nWhere the hypotheses of each theorem hold, and what the paths do there:")
        rows(
            out,
            [
                (literal(t), literal(verdict), literal(_reach(table, t)))
                for t, verdict in table.verdicts.items()
            ],
        )
    if idle := [theorem for theorem in table.plan.theorems if theorem not in table.verdicts]:
        out.print("\nIn no cell were the hypotheses of these shown to hold:")
        rows(out, [(literal(", ".join(idle)),)])


def _reach(table: SweepTable, theorem: str) -> str:
    region = table.region(theorem)
    if len(region) == sum(bool(cell.hypotheses) for cell in table.cells):
        return "everywhere"
    totals = Counter(cell.outcome for cell in table.cells)
    inside = Counter(table.cells[index].outcome for index in sorted(region)).most_common()
    return "; ".join(f"{count} of the {totals[outcome]} cells of '{outcome}'" for outcome, count in inside)

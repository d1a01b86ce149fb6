"""The commands and their options.

Each imports its work only when it runs, so `--help` is quick; and only after starting a worker, so that
the two processes load their modules side by side.
"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from itocheck import __version__, defaults
from itocheck.cli import options as opt
from itocheck.files import ensure_writable
from itocheck.workers.pool import start_workers

app = typer.Typer(
    name="itocheck",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"


def _ensure_writable(out: Path | None, force: bool) -> None:
    if out:
        ensure_writable(out, force=force)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"itocheck {__version__}")
        raise typer.Exit


@app.callback()
def itocheck(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Check theorems about stochastic population models.

    Exit status: 0 when every claim has its expected verdict, 1 when one has not, 2 for bad input.
    """


@app.command()
def check(
    papers: opt.PaperNames = None,
    claim: opt.Claims = None,
    no_simulation: opt.NoSimulation = False,
    seed: opt.Seed = defaults.SEED,
    timeout: opt.Timeout = defaults.TIMEOUT,
    jobs: opt.Jobs = None,
    json: opt.Json = False,
    verbose: opt.Verbose = False,
) -> None:
    """Prove, refute or simulate each claim."""
    with start_workers("itocheck.tasks", jobs=jobs, timeout=timeout, seed=seed) as pool:
        from itocheck.checking import CheckOptions
        from itocheck.cli.check import run

        options = CheckOptions(not no_simulation, seed, timeout)
        passed = run(pool, papers or [], claim or [], options, as_json=json, verbose=verbose)
    raise typer.Exit(0 if passed else 1)


@app.command()
def derive(
    paper: opt.PaperName,
    claim: opt.Claims = None,
    lyapunov: opt.Lyapunov = None,
    form: Annotated[Format, typer.Option("--format", help="LaTeX is a whole document.")] = Format.TEXT,
    ascii_only: opt.Ascii = False,
    out: opt.OutFile = None,
    force: opt.Force = False,
    no_simulation: opt.NoSimulation = False,
    seed: opt.Seed = defaults.SEED,
    timeout: opt.Timeout = defaults.TIMEOUT,
    jobs: opt.Jobs = None,
) -> None:
    """Print the derivations, step by step."""
    _ensure_writable(out, force)
    with start_workers("itocheck.tasks", jobs=jobs, timeout=timeout, seed=seed) as pool:
        from itocheck.checking import CheckOptions
        from itocheck.cli.derive import run

        options = CheckOptions(not no_simulation, seed, timeout)
        passed = run(
            pool,
            paper,
            claim or [],
            lyapunov,
            options,
            form=form,
            ascii_only=ascii_only,
            out=out,
            force=force,
        )
    raise typer.Exit(0 if passed else 1)


@app.command()
def simulate(
    paper: opt.PaperName,
    example: opt.ExampleName = None,
    observe: opt.Observe = None,
    paths: opt.Paths = defaults.PATHS,
    horizon: opt.Horizon = defaults.HORIZON,
    step: opt.Step = None,
    seed: opt.Seed = defaults.SEED,
    save: opt.Save = None,
    plot: opt.Plot = None,
    points: opt.Points = None,
    force: opt.Force = False,
    jobs: opt.Jobs = None,
    scheduler: opt.Scheduler = None,
    json: opt.Json = False,
) -> None:
    """Simulate paths of an example."""
    from itocheck.cli.simulate import run
    from itocheck.simulating import SimulateOptions

    options = SimulateOptions(paths, horizon, seed, step, points, jobs, scheduler)
    run(paper, example, observe or [], options, save=save, plot=plot, force=force, as_json=json)


@app.command()
def probe(
    paper: opt.PaperName,
    claim: opt.Claims = None,
    seed: opt.Seed = defaults.SEED,
    timeout: opt.Timeout = defaults.TIMEOUT,
    jobs: opt.Jobs = None,
    json: opt.Json = False,
) -> None:
    """Break each hypothesis, and see if the conclusion fails."""
    with start_workers("theorems.probe", jobs=jobs, timeout=timeout, seed=seed) as pool:
        from itocheck.cli.probe import run

        run(pool, paper, claim or [], seed, timeout, as_json=json)


@app.command()
def report(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for index.html and the other pages.")],
    papers: opt.PaperNames = None,
    force: opt.Force = False,
    no_probe: Annotated[bool, typer.Option("--no-probe", help="Leave out the probes of theorems.")] = False,
    no_sweep: Annotated[bool, typer.Option("--no-sweep", help="Leave out the phase diagrams.")] = False,
    no_simulation: opt.NoSimulation = False,
    seed: opt.Seed = defaults.SEED,
    timeout: opt.Timeout = defaults.TIMEOUT,
    jobs: opt.Jobs = None,
) -> None:
    """Write HTML pages that work offline."""
    with start_workers("itocheck.tasks", jobs=jobs, timeout=timeout, seed=seed) as pool:
        from itocheck.checking import CheckOptions
        from itocheck.cli.check import print_summary
        from itocheck.cli.terminal import console, step_counter, tell, warn_about
        from itocheck.reporting import INDEX, write_report
        from itocheck.selection import find_papers

        found, options = warn_about(find_papers(papers or [])), CheckOptions(not no_simulation, seed, timeout)
        checked = write_report(
            pool, found, out, options, probe=not no_probe, sweep=not no_sweep, force=force, stage=step_counter
        )
    print_summary(console(), checked)
    tell(f"Wrote {out / INDEX}")
    raise typer.Exit(0 if all(paper.passed for paper in checked) else 1)


@app.command()
def analyze(
    paper: opt.PaperName,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="Add its invasion rates.")] = None,
    out: opt.OutFile = None,
    force: opt.Force = False,
    timeout: opt.WholeTimeout = defaults.WHOLE_PAPER_TIMEOUT,
) -> None:
    """Find and prove theorems; print them as a paper file."""
    _ensure_writable(out, force)
    with start_workers("theorems.analyze.paper_file", jobs=1, timeout=timeout) as pool:
        from itocheck.analyzing import analyze_paper
        from itocheck.cli.terminal import deliver, step_counter, warn_about
        from itocheck.selection import find_papers

        (found,) = warn_about(find_papers([paper]))
        with step_counter("Searching for theorems", 0):
            text = analyze_paper(pool, found, example, timeout)
    deliver(text, out, force=force)


@app.command()
def sweep(
    paper: opt.PaperName,
    example: opt.ExampleName = None,
    vary: opt.Vary = None,
    claim: opt.Claims = None,
    paths: opt.Paths = defaults.SWEEP_PATHS,
    horizon: opt.Horizon = defaults.SWEEP_HORIZON,
    seed: opt.Seed = defaults.SEED,
    out: opt.SweepFolder = None,
    force: Annotated[bool, typer.Option("--force", help="Discard what is saved, and start again.")] = False,
    timeout: opt.CellTimeout = defaults.TIMEOUT,
    jobs: opt.Jobs = None,
    scheduler: opt.Scheduler = None,
    json: opt.Json = False,
) -> None:
    """Map theorems and outcomes over a grid of parameters."""
    with start_workers("theorems.sweep.cell", jobs=jobs, timeout=timeout, seed=seed) as pool:
        from itocheck.cli.sweep import run
        from itocheck.cli.terminal import warn_about
        from itocheck.selection import find_papers
        from itocheck.sweeps.run import plan_sweep

        (found,) = warn_about(find_papers([paper]))
        plan = plan_sweep(found, example, vary or [], claim or [], paths=paths, horizon=horizon, seed=seed)
        finished = run(
            pool, found, plan, timeout=timeout, scheduler=scheduler, out=out, force=force, as_json=json
        )
    raise typer.Exit(0 if finished else 1)


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="Where to write it.")] = Path("paper.toml"),
    force: opt.Force = False,
) -> None:
    """Write a commented starter file."""
    from itocheck.cli.terminal import deliver

    deliver(Path(__file__).with_name("starter.toml").read_text(encoding="utf-8"), file, force=force)


@app.command("list")
def list_papers(papers: opt.PaperNames = None, json: opt.Json = False) -> None:
    """Show the bundled papers and their claims."""
    from itocheck.cli.catalog import run

    run(papers or [], as_json=json)


@app.command()
def schema(out: opt.OutFile = None, force: opt.Force = False) -> None:
    """Print the JSON Schema of a paper file, for editors."""
    import json

    from itocheck.cli.terminal import deliver
    from theorems.reading.schema import json_schema

    deliver(json.dumps(json_schema(), indent=2), out, force=force)

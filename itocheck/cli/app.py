"""The commands and their options. Each imports its work only when it runs, so `--help` is quick."""

from typing import Annotated

import typer

from itocheck import __version__, defaults
from itocheck.cli import options as opt
from itocheck.limits import validate

app = typer.Typer(
    name="itocheck",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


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
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Give the reason for every verdict.")
    ] = False,
) -> None:
    """Prove, refute or simulate each claim."""
    from itocheck.workers.pool import Pool

    validate(seed=seed, timeout=timeout, jobs=jobs)
    with Pool(jobs, imports=["itocheck.tasks"]) as pool:
        from itocheck.checking import CheckOptions
        from itocheck.cli.check import run

        options = CheckOptions(not no_simulation, seed, timeout)
        passed = run(pool, papers or [], claim or [], options, as_json=json, verbose=verbose)
    raise typer.Exit(0 if passed else 1)

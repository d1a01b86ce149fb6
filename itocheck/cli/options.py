"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

PaperName = Annotated[
    str, typer.Argument(metavar="PAPER", help="A paper file, or the id of a bundled paper.")
]
PaperNames = Annotated[
    list[str] | None,
    typer.Argument(metavar="[PAPER]...", help="Paper files or bundled ids. Default: all the bundled papers."),
]
Claims = Annotated[
    list[str] | None, typer.Option("--claim", metavar="ID", help="Only this claim. Repeatable.")
]
ExampleName = Annotated[
    str | None,
    typer.Option("--example", metavar="NAME", help="The example to take values from, if there are several."),
]
NoSimulation = Annotated[bool, typer.Option("--no-simulation", help="Simulate no paths.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of every random choice.")]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="The time allowed for each claim.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cores to use. Default: all.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite existing files.")]
OutFile = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write to a file instead.")]
Paths = Annotated[int, typer.Option(metavar="N", help="The number of paths.")]
Horizon = Annotated[float, typer.Option(metavar="T", help="The time at which paths end.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
]

"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from itocheck.defaults import POINTS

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
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Give the reason for every verdict.")]
WholeTimeout = Annotated[float, typer.Option(metavar="SECONDS", help="The time allowed for the search.")]
CellTimeout = Annotated[float, typer.Option(metavar="SECONDS", help="The time allowed for each cell.")]

Lyapunov = Annotated[
    str | None, typer.Option(metavar="FORMULA", help="Apply Ito's formula to this function.")
]
Ascii = Annotated[bool, typer.Option("--ascii", help="Spell out Greek letters and symbols in text.")]

Observe = Annotated[
    list[str] | None,
    typer.Option(metavar="FORMULA", help="Taken at the horizon, such as x, avg[x] or log(x)/t. Repeatable."),
]
Step = Annotated[float | None, typer.Option(metavar="H", help="Take fixed steps. Default: adaptive ones.")]
Save = Annotated[Path | None, typer.Option(metavar="FILE", help="Save the paths, as .csv or .npz.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Plot the paths, as .png or .pdf.")]
Points = Annotated[
    int | None, typer.Option(metavar="N", help=f"Times at which to save or plot a path. Default: {POINTS}.")
]

Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=LOW:HIGH:POINTS",
        help="An axis; give one or two. Add :log for a logarithmic one, or list values as NAME=1,2,5.",
    ),
]
SweepFolder = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where to save, and to resume. Default: sweep-PAPER-EXAMPLE."),
]

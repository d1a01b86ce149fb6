"""The output of `itocheck simulate`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from itocheck import defaults
from itocheck.cli.terminal import console, emit, literal, progress_bar, rows, tell, warn_about
from itocheck.selection import find_example, find_papers
from itocheck.simulating import (
    DATA_SUFFIXES,
    PLOT_SUFFIXES,
    Observation,
    Paths,
    SimulateOptions,
    ensure_output,
    simulate_example,
    usual_observations,
)
from itocheck.wording import counted
from theorems.loader import parse_formula

_PLOTTED_PATHS = 1024


def run(
    name: str,
    example_name: str | None,
    observe: Sequence[str],
    options: SimulateOptions,
    *,
    save: Path | None,
    plot: Path | None,
    force: bool,
    as_json: bool,
) -> None:
    (paper,) = warn_about(find_papers([name]))
    example = find_example(paper, example_name)
    model = paper.model_for(example)
    formulas = [(text, parse_formula(paper, text, model).function) for text in observe]
    for path, suffixes in ((save, DATA_SUFFIXES), (plot, PLOT_SUFFIXES)):
        if path:
            ensure_output(path, suffixes, force=force)
    recorded = replace(options, points=defaults.POINTS if options.points is None else options.points)
    with progress_bar("Simulating") as show:
        wanted = formulas or usual_observations(model)
        paths = simulate_example(model, example, wanted, recorded if save else options, show)
    if save:
        paths.save(save, force=force)
    if plot and save:
        paths.plot(plot, force=force)
    elif plot:  # a picture needs few paths, so memory stays small however many were observed
        few = replace(recorded, paths=min(options.paths, _PLOTTED_PATHS))
        with progress_bar("Plotting") as show:
            simulate_example(model, example, [], few, show).plot(plot, force=force)
    for warning in paths.warnings:
        tell(f"warning: {warning}")
    if as_json:
        emit(paths.to_json())
    else:
        _print(f"{paper.id}, example {example.name}", paths, options)
    for path in filter(None, (save, plot)):
        tell(f"Wrote {path}")


def _print(title: str, paths: Paths, options: SimulateOptions) -> None:
    out = console()
    stepping = "adaptive steps" if options.step is None else f"steps of {options.step:g}"
    out.print(literal(f"{title}: {counted(paths.paths, 'path')} to t = {options.horizon:g}", "bold"))
    rows(out, [(literal(o.formula), literal(_estimate(o))) for o in paths.observations])
    out.print(f"Means at the horizon, with standard errors. {paths.steps:,} {stepping}, seed {options.seed}.")
    causes = ", ".join(f"{count:,} {cause.replace('_', ' ')}" for cause, count in paths.failures.items())
    if paths.failed_paths:
        out.print(
            f"{counted(paths.failed_paths, 'path')} failed ({causes}); the means leave them out.", style="red"
        )
    else:
        out.print("No path failed.")


def _estimate(observation: Observation) -> str:
    if math.isnan(observation.mean):
        return "undefined"
    error = f" +- {observation.stderr:.2g}" if math.isfinite(observation.stderr) else ""
    return f"{observation.mean:.6g}{error}"

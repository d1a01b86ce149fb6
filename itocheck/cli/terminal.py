"""Printing. Text from a paper file goes through `literal` or `inert`, so it can never steer a terminal."""

import io
import itertools
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from rich.console import Console
from rich.text import Text

from itocheck.files import write_file
from itocheck.wording import inert
from theorems.paper import Paper

PIPE_WIDTH = 110
_GLUE = "\ue000"  # stands for a space at which a line may not break


def literal(text: str, style: str = "") -> Text:
    """One paragraph, in which brackets are not markup."""
    return Text(" ".join(inert(text).split()), style=style)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def console(stream: TextIO | None = None) -> Console:
    made = _Console(file=stream or sys.stdout, markup=False, emoji=False, highlight=False)
    if not made.file.isatty() and "COLUMNS" not in os.environ:
        made.width = PIPE_WIDTH
    return made


def layout(out: Console, labels: Sequence[Sequence[Text]]) -> tuple[list[int], int]:
    """The width of each column of labels, and the margin at which the text after them starts."""
    columns = [sorted(label.cell_len for label in column) for column in zip(*labels, strict=True)]
    for widths in ([c[-1] for c in columns], [c[len(c) * 3 // 4] for c in columns]):  # fit all, or most
        margin = 2 + sum(width + 2 for width in widths)
        if margin <= out.width // 2:
            return widths, margin
    return [0] * len(columns), 6


def rows(out: Console, lines: Sequence[Sequence[Text]]) -> None:
    """Indented columns, of which the last wraps. After labels that are too wide, it goes underneath."""
    widths, margin = layout(out, [line[:-1] for line in lines])
    for *labels, last in lines:
        lead = Text("  ")
        for label, width in zip(labels, widths, strict=True):
            lead += label + " " * (max(width - label.cell_len, 0) + 2)
        body = [Text(" " * margin) + part for part in _wrapped(out, last, max(out.width - margin, 10))]
        for line in [lead, *body] if lead.cell_len > margin else [lead + body[0][margin:], *body[1:]]:
            line.rstrip()
            out.print(line)


def _wrapped(out: Console, text: Text, width: int) -> Iterator[Text]:
    """Lines that keep an assignment such as `a = 1` together."""
    glued = text.copy()
    glued.plain = re.sub(r"(?<=\w) = (?=\S{1,12}(\s|$))", f"{_GLUE}={_GLUE}", text.plain)
    for line in glued.wrap(out, width):
        line.plain = line.plain.replace(_GLUE, " ")
        yield line


def emit(text: str) -> None:
    """A finished document, on standard output."""
    sys.stdout.write(inert(text).rstrip("\n") + "\n")


def tell(text: str) -> None:
    """A warning, an error or a notice, on standard error."""
    sys.stderr.write(inert(text).rstrip("\n") + "\n")


def warn_about(papers: list[Paper]) -> list[Paper]:
    for paper in papers:
        for warning in paper.warnings:
            tell(warning)
    return papers


def deliver(text: str, out: Path | None, *, force: bool, is_source: bool = True) -> None:
    """To a file, or else to standard output. Source code that is redirected stays UTF-8 on any console."""
    if out:
        write_file(out, text.rstrip("\n") + "\n", force=force)
        tell(f"Wrote {out}")
        return
    if is_source and not sys.stdout.isatty() and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    emit(text)


@contextmanager
def progress_bar(label: str, steps: int | None = None) -> Iterator[Callable[[float], None]]:
    """A function that takes the steps done, or else the fraction. It draws only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = (
        label,
        BarColumn(),
        MofNCompleteColumn() if steps else TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=console(sys.stderr), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1 if steps is None else steps or None)
        yield lambda done: bar.update(task, completed=done)


@contextmanager
def step_counter(label: str, steps: int) -> Iterator[Callable[[object], None]]:
    """A function to call after each step. With 0 steps, the bar only shows that work is going on."""
    done = itertools.count(1)
    with progress_bar(label, steps) as show:
        yield lambda _: show(next(done))

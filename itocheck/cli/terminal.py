"""Printing. Text from a paper file goes through `literal` or `inert`, so it can never steer a terminal."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from rich.console import Console
from rich.text import Text

from itocheck.wording import inert

PIPE_WIDTH = 110
MIN_COLUMN = 36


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


def rows(out: Console, lines: Sequence[Sequence[Text]]) -> None:
    """Indented columns, of which the last wraps. Where it would be too narrow, it goes underneath."""
    widths = [max(cell.cell_len for cell in column) for column in zip(*lines, strict=True)][:-1]
    margin = 2 + sum(width + 2 for width in widths)
    stacked = out.width - margin < MIN_COLUMN
    if stacked:
        margin = 6
    for *labels, last in lines:
        lead = Text("  ")
        for label, width in zip(labels, widths, strict=True):
            lead += label + " " * (2 if stacked else width - label.cell_len + 2)
        body = [Text(" " * margin) + part for part in last.wrap(out, max(out.width - margin, 10))]
        printed = [lead, *body] if stacked else [lead + body[0][margin:], *body[1:]]
        for line in printed:
            line.rstrip()
            out.print(line)


def emit(text: str) -> None:
    """A finished document, on standard output."""
    sys.stdout.write(inert(text).rstrip("\n") + "\n")


def tell(text: str) -> None:
    """A warning, an error or a notice, on standard error."""
    sys.stderr.write(inert(text).rstrip("\n") + "\n")


@contextmanager
def progress_bar(label: str, total: float = 1.0) -> Iterator[Callable[[float], None]]:
    """A function that takes how much of `total` is done. It draws only on a terminal, and leaves no trace."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    amount = TaskProgressColumn() if total == 1 else MofNCompleteColumn()
    columns = (label, BarColumn(), amount, TimeElapsedColumn())
    with Progress(*columns, console=console(sys.stderr), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)

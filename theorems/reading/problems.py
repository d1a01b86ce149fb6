"""The faults of a file, collected so that they can be reported together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from unicodedata import combining, east_asian_width

from symbolic.errors import ItocheckError
from symbolic.parser.errors import FormulaError, Source
from symbolic.parser.formulas import blaming
from theorems.reading.layout import Key, Layout

_WIDTH = 100  # of the excerpt of a long line
_SHOWN = 40


@dataclass(frozen=True, order=True)
class Problem:
    line: int  # from 1; 0 when it concerns the whole file
    column: int
    message: str
    remedy: str = ""
    excerpt: str = ""  # the line, and a caret under it

    def report(self, file: str, severity: str = "error") -> str:
        place = f"{file}:{self.line}:{self.column}" if self.line else file
        remedy = self.remedy and f"  {_printable(self.remedy).strip()}"
        return "\n".join(
            filter(None, [_printable(f"{place}: {severity}: {self.message}"), self.excerpt, remedy])
        )


class PaperError(ItocheckError):
    """A file cannot be read. `problems` holds each fault, and str() is the full report."""

    def __init__(self, file: str, problems: tuple[Problem, ...]) -> None:
        super().__init__(file, problems)
        self.file, self.problems = file, problems

    def __str__(self) -> str:
        reports = [problem.report(self.file) for problem in self.problems[:_SHOWN]]
        if len(self.problems) > 1:
            hidden = f"; the first {_SHOWN} are shown" if len(self.problems) > _SHOWN else ""
            reports.append(f"{len(self.problems)} errors in {self.file}{hidden}")
        return "\n\n".join(reports)


def file_error(file: str, message: str, remedy: str = "") -> PaperError:
    return PaperError(file, (Problem(0, 0, message, remedy),))


def problem_at(text: str, span: tuple[int, int], message: str, remedy: str = "") -> Problem:
    start = min(span[0], len(text))
    first = text.rfind("\n", 0, start) + 1
    number, line = text.count("\n", 0, start) + 1, text[first:].partition("\n")[0]
    column = start - first
    skipped = max(0, column - _WIDTH // 2) if len(line) > _WIDTH else 0
    shown = _printable(line[skipped : skipped + _WIDTH])
    before, marked = shown[: column - skipped], shown[column - skipped : span[1] - first - skipped]
    lead, tail = "..." * bool(skipped), "..." * (len(line) > skipped + _WIDTH)
    caret = " " * _cells(lead + before) + "^" * max(1, _cells(marked))
    excerpt = f"{number:>5} | {lead}{shown}{tail}\n{'':>5} | {caret}"
    return Problem(number, column + 1, message, remedy, excerpt)


def _cells(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


class Problems:
    """Errors and warnings, each placed by the key of the value that it concerns."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, text
        self.layout = Layout(text)
        self.errors: dict[tuple[int, int], Problem] = {}  # one for each place, however many sizes hit it
        self.warnings: dict[tuple[int, str], Problem] = {}
        self.claim = ""  # the id of the claim that is being read
        self.count = 0  # of errors met, repeats included

    def error(self, key: Key, message: str, remedy: str = "", *, on_key: bool = False) -> None:
        self.add(self.layout.key_span(key) if on_key else self.layout.span(key), message, remedy)

    def add(self, span: tuple[int, int], message: str, remedy: str = "") -> None:
        self.count += 1
        if span not in self.errors:
            self.errors[span] = problem_at(self.text, span, message, remedy)

    def warn(self, key: Key, message: str, remedy: str = "") -> None:
        problem = problem_at(self.text, self.layout.span(key), message, remedy)
        self.warnings.setdefault((problem.line, message), problem)

    @contextmanager
    def at(self, key: Key, text: object = "", *, on_key: bool = False) -> Iterator[None]:
        """Records a FormulaError raised inside, which concerns the text at `key` unless it says otherwise."""
        source = Source(str(text), key)
        try:
            with blaming(source):
                yield
        except FormulaError as error:
            assert error.source is not None and isinstance(error.source.key, tuple)
            for fault in (error, *error.others):
                if self.claim and error.source.key[0] != "claim":
                    fault.remedy = f"The claim `{self.claim}` uses this. {fault.remedy}"
                if on_key and error.source is source:
                    self.error(key, fault.message, fault.remedy, on_key=True)
                else:
                    self.add(self.layout.span(error.source.key, fault.span), fault.message, fault.remedy)

    def raise_errors(self) -> None:
        if self.errors:
            raise PaperError(self.file, tuple(sorted(self.errors.values())))

"""What a worker is asked to do, and what comes of it."""

import traceback
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from symbolic.errors import ItocheckError


class Unfinished(ItocheckError):
    """A job ran out of time or crashed. The input is not at fault."""


def summary_of(error: BaseException) -> str:
    """A bug of ours, in one line."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    message = " ".join(str(error).split())[:200]
    return f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}: {message}".rstrip(": ")


@dataclass(frozen=True, eq=False)
class Job:
    """The call `function(subject, **options)`. A generator may yield early results, then better ones."""

    function: str  # "module:name", so that only the worker has to import it
    subject: object  # usually a paper; it is sent to each worker once
    options: Mapping[str, object] = field(default_factory=dict)
    timeout: float | None = None
    imports: tuple[str, ...] = ()  # loaded before the clock starts
    reports_progress: bool = False  # the function takes `progress`, and calls it with the fraction done
    key: Hashable = None
    covers: frozenset[Hashable] = frozenset()  # keys of the jobs that a worker has memoised after this one


@dataclass(frozen=True, eq=False)
class Ending:
    job: Job
    value: Any = None  # the last that the job gave
    seconds: float = 0.0
    failure: str = ""  # why it did not finish, such as "timed out after 5 s"
    error: ItocheckError | None = None  # set when the job refused its input

    def result(self) -> Any:
        if self.failure:
            raise self.error or Unfinished(f"the work {self.failure}")
        return self.value

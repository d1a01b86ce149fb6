"""What a worker is asked to do, and what comes of it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from symbolic.errors import ItocheckError


class Unfinished(ItocheckError):
    """A job ran out of time or crashed. The input is not at fault."""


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

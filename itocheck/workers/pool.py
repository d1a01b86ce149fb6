"""Jobs, spread over worker processes."""

import itertools
import os
import queue
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

from itocheck.defaults import SEED
from itocheck.limits import validate
from itocheck.workers.jobs import Ending, Job
from itocheck.workers.process import Inbox, Worker

# Windows delivers Ctrl-C only between waits, so no wait is long.
_POLL_SECONDS = 0.1


def start_workers(module: str = "", *, jobs: int | None, timeout: float, seed: int = SEED) -> "Pool":
    """A pool for a user's settings, which are checked first."""
    validate(seed=seed, timeout=timeout, jobs=jobs)
    return Pool(jobs, imports=[module] if module else [])


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Pool:
    """Up to `size` workers. The first starts at once and loads `imports` while the caller prepares."""

    def __init__(self, size: int | None = None, imports: Sequence[str] = ()) -> None:
        self._size = size or available_cores()
        self._imports = imports
        self._inbox: Inbox = queue.SimpleQueue()
        self._workers = [Worker(self._inbox, imports)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        self._workers = []

    def run(self, jobs: Iterable[Job], progress: Callable[[float], None] | None = None) -> Iterator[Ending]:
        """The ending of every job, as each comes. Jobs start in the order given, memoised ones sooner."""
        waiting = list(jobs)
        try:
            while waiting or any(worker.job for worker in self._workers):
                self._hand_out(waiting)
                yield from self._wait(progress)
        finally:
            for worker in self._workers:
                if worker.job:
                    worker.kill()
            self._workers = [worker for worker in self._workers if worker.alive]

    def call(self, job: Job, progress: Callable[[float], None] | None = None) -> Any:
        """The value of one job. If it does not finish, that is an ItocheckError."""
        (ending,) = self.run([job], progress)
        return ending.result()

    def _hand_out(self, waiting: list[Job]) -> None:
        self._workers = [worker for worker in self._workers if worker.alive]
        idle = [worker for worker in self._workers if worker.job is None]
        while len(idle) < len(waiting) and len(self._workers) < self._size:
            self._workers.append(Worker(self._inbox, self._imports))
            idle.append(self._workers[-1])
        for worker in idle[: len(waiting)]:
            job = self._next_for(worker, waiting)
            waiting.remove(job)
            worker.start(job)

    def _next_for(self, worker: Worker, waiting: list[Job]) -> Job:
        """A job that this worker has memoised; else one that no other has; else the first."""
        elsewhere = set().union(*(other.memoised for other in self._workers))
        own = (job for job in waiting if job.key in worker.memoised) if waiting[0].key else ()
        return next(itertools.chain(own, (job for job in waiting if job.key not in elsewhere), waiting))

    def _wait(self, progress: Callable[[float], None] | None) -> Iterator[Ending]:
        try:
            worker, packed = self._inbox.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            pass
        else:
            if worker.alive and (ending := worker.hear(packed, progress)):
                yield ending
        # A reply that is already here was in time, however slow this process has been to read it.
        if self._inbox.empty():
            for worker in self._workers:
                if worker.alive and time.monotonic() > worker.deadline:
                    yield worker.time_out()

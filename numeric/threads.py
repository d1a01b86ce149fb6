"""Batches of paths on threads, with progress and interrupts handled in the caller's thread."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial

Report = Callable[[float], None]

_LARGEST_BATCH = 1024
_GROUP = 16  # a multiple of every kernel's lanes
_POLL_SECONDS = 0.05  # also what lets Ctrl-C through on Windows, where an endless wait cannot be interrupted


class _Cancelled(Exception):
    pass


def run_batches(
    work: Callable[[range, Report], None], paths: int, jobs: int, progress: Report | None
) -> None:
    rounds = -(-paths // (jobs * _LARGEST_BATCH))
    size = -(-paths // (jobs * rounds * _GROUP)) * _GROUP
    batches = [range(first, min(first + size, paths)) for first in range(0, paths, size)]
    tell = progress or (lambda _: None)
    if jobs == 1 or len(batches) == 1:
        for batch in batches:
            work(batch, partial(lambda b, share: tell((b.start + share * len(b)) / paths), batch))
    else:
        _on_threads(work, batches, jobs, lambda done: tell(done / paths))
    tell(1.0)


def _on_threads(work: Callable[[range, Report], None], batches: list[range], jobs: int, tell: Report) -> None:
    done, cancelled = [0.0] * len(batches), threading.Event()

    def report(index: int, share: float) -> None:
        done[index] = share * len(batches[index])
        if cancelled.is_set():
            raise _Cancelled

    pool = ThreadPoolExecutor(min(jobs, len(batches)))
    try:
        pending = {pool.submit(work, batch, partial(report, k)) for k, batch in enumerate(batches)}
        while pending:
            finished, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            tell(sum(done))
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)

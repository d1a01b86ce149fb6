"""One worker process, as the command sees it.

It is a fresh interpreter on every platform. Unlike a child of `multiprocessing`, it never imports the
user's main script, and a daemonic process may start it.
"""

import logging
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from itocheck.workers.jobs import Ending, Job, Unfinished, summary_of
from itocheck.workers.wire import Event, pack, receive, send, unpack
from symbolic.errors import ItocheckError

# A message as it was packed, or None when the worker has exited.
Inbox: TypeAlias = "queue.SimpleQueue[tuple[Worker, bytes | None]]"

START_UP_SECONDS = 300.0

_log = logging.getLogger("itocheck")


class Worker:
    def __init__(self, inbox: Inbox, imports: Sequence[str]) -> None:
        self.job: Job | None = None
        self.memoised: set[Hashable] = set()
        self.alive = True
        self._subjects: dict[int, object] = {}  # held, so that no other object can take one's id
        self._value: Any = None
        self._sent = 0.0
        self._started: float | None = None
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115 (closed by kill)
        launched: Future[subprocess.Popen[bytes]] = Future()
        self._reader = threading.Thread(target=self._attend, args=(imports, launched, inbox), daemon=True)
        self._reader.start()
        self._process = launched.result()

    def _attend(
        self, imports: Sequence[str], launched: "Future[subprocess.Popen[bytes]]", inbox: Inbox
    ) -> None:
        # Linux kills the child when the thread that started it ends, so it is started here.
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "itocheck.workers.child", *imports],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._stderr,
                env=_environment(),
            )
        except OSError as error:
            launched.set_exception(Unfinished(f"cannot start a worker process: {error}"))
            return
        launched.set_result(process)
        assert process.stdout
        with process.stdout:
            while (packed := receive(process.stdout)) is not None:
                inbox.put((self, packed))
        process.wait()
        inbox.put((self, None))

    def start(self, job: Job) -> None:
        self.job, self._value, self._started, self._sent = job, None, None, time.monotonic()
        self.memoised |= job.covers
        is_new = id(job.subject) not in self._subjects
        self._subjects[id(job.subject)] = job.subject
        request = replace(job, subject=job.subject if is_new else None, key=None, covers=frozenset())
        assert self._process.stdin
        with suppress(OSError):  # if it has died, the reader is about to say so
            send(self._process.stdin, pack((request, id(job.subject), is_new)))

    @property
    def deadline(self) -> float:
        if self.job is None:
            return float("inf")
        if self._started is None:
            return self._sent + START_UP_SECONDS
        return float("inf") if self.job.timeout is None else self._started + self.job.timeout

    def hear(self, packed: bytes | None, progress: Callable[[float], None] | None) -> Ending | None:
        """Take in one message; the ending, if the job is over."""
        if packed is None:
            return self._exited()
        try:
            event, payload = unpack(packed)
        except Exception as error:
            self.kill()
            return self._end(f"sent a result that cannot be read ({summary_of(error)})")
        match event:
            case Event.STARTED:
                self._started = time.monotonic()
            case Event.PROGRESS if progress:
                progress(payload)
            case Event.VALUE:
                self._value = payload
            case Event.DONE:
                return self._end()
            case Event.REFUSED:
                return self._end(f"was refused: {payload}", payload)
            case Event.CRASHED:
                summary, trace = payload
                _log.debug("a job crashed in its worker:\n%s", trace)
                return self._end(f"hit an internal error ({summary})")
        return None

    def _exited(self) -> Ending | None:
        if time.monotonic() > self.deadline:
            return self.time_out()
        last_words = self._last_words()
        self.kill()
        return self._end(f"crashed its worker ({last_words})") if self.job else None

    def time_out(self) -> Ending:
        assert self.job
        self.kill()
        if self._started is None:
            return self._end(f"found no worker that would start within {START_UP_SECONDS:g} s")
        return self._end(f"timed out after {self.job.timeout:g} s")

    def kill(self) -> None:
        self.alive = False
        self._process.kill()
        self._reader.join()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        self._stderr.close()

    def _end(self, failure: str = "", error: ItocheckError | None = None) -> Ending:
        assert self.job
        seconds = 0.0 if self._started is None else time.monotonic() - self._started
        job, self.job = self.job, None
        return Ending(job, self._value, seconds, failure, error)

    def _last_words(self) -> str:
        code = self._process.returncode
        size = self._stderr.seek(0, os.SEEK_END)
        self._stderr.seek(max(size - 4000, 0))
        printed = self._stderr.read().decode(errors="replace").strip()
        _log.debug("a worker ended with status %s after printing:\n%s", code, printed)
        status = f"signal {-code}" if code < 0 else f"exit status {code}"
        return f"{status}: {printed.splitlines()[-1][:200]}" if printed else status


def _environment() -> dict[str, str]:
    return {
        "OPENBLAS_NUM_THREADS": "1",
        **os.environ,
        "PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path),
        "PYTHONHASHSEED": "0",  # sets of formulas are walked in the same order in every worker
    }

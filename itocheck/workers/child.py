"""The main program of a worker: it runs the jobs that arrive on standard input, one at a time."""

import ctypes
import faulthandler
import importlib
import os
import pkgutil
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Generator
from contextlib import suppress
from typing import IO

from itocheck.workers.jobs import summary_of
from itocheck.workers.wire import Event, pack, receive, send, unpack
from symbolic.errors import ItocheckError

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 10.0


class Server:
    def __init__(self, replies: IO[bytes]) -> None:
        self._replies = replies
        self._lock = threading.Lock()  # the kernel reports progress from its own threads
        # A paper stays the same object from job to job, so what is memoised about it is found again.
        self._subjects: dict[int, object] = {}

    def reply(self, event: Event, payload: object = None) -> None:
        packed = pack((event, payload))
        with self._lock:
            send(self._replies, packed)

    def serve(self, packed: bytes) -> None:
        try:
            self._run(packed)
        except ItocheckError as error:
            self.reply(Event.REFUSED, _portable(error))
        except Exception as error:
            self.reply(Event.CRASHED, (summary_of(error), traceback.format_exc()))
        else:
            self.reply(Event.DONE)
        finally:
            faulthandler.cancel_dump_traceback_later()

    def _run(self, packed: bytes) -> None:
        job, number, is_new = unpack(packed)
        if is_new:
            self._subjects[number] = job.subject
        for module in job.imports:
            importlib.import_module(module)
        function = pkgutil.resolve_name(job.function)
        options = dict(job.options)
        if job.reports_progress:
            options["progress"] = lambda fraction: self.reply(Event.PROGRESS, fraction)
        if job.timeout is not None:
            # This watchdog needs no GIL, so it also ends an orphan that is stuck in a C library.
            faulthandler.dump_traceback_later(job.timeout + _GRACE_SECONDS, exit=True)
        self.reply(Event.STARTED)
        returned = function(self._subjects[number], **options)
        for value in returned if isinstance(returned, Generator) else [returned]:
            self.reply(Event.VALUE, value)


def _portable(error: ItocheckError) -> ItocheckError:
    """The error itself if it survives pickling, and otherwise its message."""
    with suppress(Exception):
        if str(unpack(pack(error))) == str(error):
            return error
    return ItocheckError(str(error))


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off descriptors 0 and 1, where a library could read or print into them."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    while (packed := receive(requests)) is not None:
        inbox.put(packed)
    os._exit(0)  # the pipe closes however the command ends


def main(imports: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the command's to handle
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, replies = _take_pipes()
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    for module in imports:
        with suppress(Exception):  # the job that needs the module reports the failure
            importlib.import_module(module)
    server = Server(replies)
    while True:
        server.serve(inbox.get())


if __name__ == "__main__":
    main(sys.argv[1:])

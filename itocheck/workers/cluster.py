"""Jobs, spread over a Dask cluster. Each of its threads hands them to a killable worker of its own."""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self

from itocheck import __version__
from itocheck.workers.jobs import Ending, Job
from itocheck.workers.pool import Pool
from itocheck.workers.wire import pack, unpack
from symbolic.errors import ItocheckError

CONNECT_SECONDS = 10
WORKER_SECONDS = 60

_local = threading.local()


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise ItocheckError('--scheduler needs Dask: pip install "itocheck[cluster]"') from None
        if not address.strip():
            raise ItocheckError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise ItocheckError(f"cannot reach a Dask scheduler at {address}: {error}") from error
        try:
            self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            self.close()
            raise ItocheckError(f"the Dask scheduler at {address} has no workers") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._client.close()

    def run(self, jobs: Iterable[Job]) -> Iterator[Ending]:
        """The ending of every job, as each comes. Dask runs again whatever a lost machine was doing."""
        from distributed import as_completed

        subjects: dict[int, Any] = {}
        submitted = {}
        for job in jobs:
            if id(job.subject) not in subjects:
                # A task, unlike scattered data, survives the loss of the machine that holds it.
                subjects[id(job.subject)] = self._client.submit(bytes, pack(job.subject))
            request = pack(replace(job, subject=None, key=None, covers=frozenset()))
            future = self._client.submit(
                _run_here, __version__, subjects[id(job.subject)], request, pure=False
            )
            submitted[future] = job
        for future in as_completed(list(submitted), loop=self._client.loop):
            job = submitted.pop(future)
            try:
                ending = replace(unpack(future.result()), job=job)
            except ItocheckError:
                raise
            except Exception as error:
                ending = Ending(job, failure=f"failed on the cluster ({type(error).__name__}: {error})")
            yield ending


@lru_cache(maxsize=4)
def _subject(packed: bytes) -> object:
    return unpack(packed)


def _run_here(version: str, subject: bytes, request: bytes) -> bytes:
    if version != __version__:
        raise ItocheckError(f"the cluster has itocheck {__version__}, and this machine has {version}")
    if not hasattr(_local, "pool"):
        _local.pool = Pool(1)
    job = unpack(request)
    (ending,) = _local.pool.run([replace(job, subject=_subject(subject))])
    return pack(replace(ending, job=job))

"""Calls spread over this machine's cores.

loky starts each worker as a new interpreter. So a user's script needs no `__main__` guard, and a worker
shares no locks with a server's threads, as a fork would.
"""

import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any

import loky

from ductlab import startup
from seapath import InputError, progress
from seapath.installation import code_fingerprint

Call = Callable[[], Any]

REPORT_EVERY_S = 0.2
#: Each pool holds seven open files, and a process is usually allowed 1,024.
_MAX_WORKERS = 100
_ENVIRONMENT = {
    # There is a worker for each core already.
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    # Handing every freed array back to the system slows the solvers.
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    # A user's `random.py` in the current folder must not hide Python's own.
    "PYTHONSAFEPATH": "1",
}


def core_count() -> int:
    """The cores that this process may use, within any container's quota."""
    return min(loky.cpu_count(), _MAX_WORKERS)


class Workers:
    """`count` processes, alive until `close`. With `caller_works`, the calling thread takes calls too.

    Each process is a pool of its own, since a pool loses every call in it when one of its processes dies.
    """

    def __init__(self, count: int, *, caller_works: bool) -> None:
        self._caller_works = caller_works
        self._closed: Future[None] = Future()
        self._waiting: queue.SimpleQueue[tuple[int, Call] | None] = queue.SimpleQueue()
        self._ended: queue.Queue[tuple[int, Any] | Exception] = queue.Queue()
        self._feeders = [threading.Thread(target=self._keep_one_busy, daemon=True) for _ in range(count)]
        for feeder in self._feeders:
            feeder.start()

    def spread(self, calls: Sequence[Call]) -> Iterator[tuple[int, Any]]:
        """The index and result of each call as it ends; None for a call whose worker died.

        It keeps reporting 0 while it waits, so that it can be cancelled.
        """
        for task in enumerate(calls):
            self._waiting.put(task)
        for _ in calls:
            yield self._next_ended()

    def close(self) -> None:
        self._closed.set_result(None)
        for _ in self._feeders:
            self._waiting.put(None)
        for feeder in self._feeders:
            feeder.join()

    def _next_ended(self) -> tuple[int, Any]:
        while True:
            progress.report(0)
            with suppress(queue.Empty):
                if self._caller_works and self._ended.empty() and (task := self._waiting.get_nowait()):
                    return task[0], task[1]()
            with suppress(queue.Empty):
                ended = self._ended.get(timeout=REPORT_EVERY_S)
                if isinstance(ended, Exception):
                    raise ended
                return ended

    def _keep_one_busy(self) -> None:
        try:
            while not self._closed.done():
                pool = loky.ProcessPoolExecutor(
                    1, initializer=startup.prepare_worker, initargs=(os.getpid(),), env=_ENVIRONMENT
                )
                try:
                    self._feed(pool)
                finally:
                    pool.shutdown(kill_workers=True)
        except Exception as error:
            self._ended.put(error)

    def _feed(self, pool: loky.Executor) -> None:
        """Until the process dies or the work is closed."""
        # No call is taken before the worker is ready, since the caller might finish it sooner.
        if self._result(pool, code_fingerprint) != code_fingerprint():
            raise InputError("Ductlab's files have changed since this program started. Restart it.")
        while task := self._waiting.get():
            try:
                self._ended.put((task[0], self._result(pool, task[1])))
            except loky.BrokenProcessPool:
                self._caller_works = False  # What killed a worker might kill the caller.
                self._ended.put((task[0], None))
                return

    def _result(self, pool: loky.Executor, call: Call) -> Any:
        future = pool.submit(call)
        wait([future, self._closed], return_when=FIRST_COMPLETED)
        if self._closed.done():
            raise progress.Cancelled
        return future.result()

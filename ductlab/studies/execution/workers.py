"""Calls spread over this machine's cores, by processes that are reached through pipes alone."""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import cloudpickle

from seapath import InputError, progress
from seapath.installation import code_fingerprint

Call = Callable[[], Any]

REPORT_EVERY_S = 0.2
#: A call that has killed so many workers is given up.
_MAX_TRIES = 3
_ENVIRONMENT = {
    # There is a worker for each core already.
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    # Handing every freed array back to the system slows the solvers.
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}
_PIPE_ERRORS = (EOFError, OSError, pickle.UnpicklingError)


def core_count() -> int:
    """The cores that this process may use, within any container's quota."""
    from dask.system import CPU_COUNT

    return CPU_COUNT


class Workers:
    """`count` processes, alive until `close`. With `caller_works`, the calling thread takes calls too."""

    def __init__(self, count: int, *, caller_works: bool) -> None:
        self._caller_works, self._closed = caller_works, False
        self._waiting: queue.SimpleQueue[tuple[int, Call, int] | None] = queue.SimpleQueue()
        self._ended: queue.Queue[tuple[int, Any] | Exception] = queue.Queue()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._feeders = [threading.Thread(target=self._keep_one_busy, daemon=True) for _ in range(count)]
        for feeder in self._feeders:
            feeder.start()

    def spread(self, calls: Sequence[Call]) -> Iterator[tuple[int, Any]]:
        """The index and result of each call as it ends; None for a call that kept killing its worker.

        It keeps reporting 0 while it waits, so that it can be cancelled.
        """
        for index, call in enumerate(calls):
            self._waiting.put((index, call, 1))
        for _ in calls:
            yield self._next_ended()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        for _ in self._feeders:
            self._waiting.put(None)
        for feeder in self._feeders:
            feeder.join()

    def _next_ended(self) -> tuple[int, Any]:
        while True:
            progress.report(0)
            if self._caller_works and self._ended.empty() and (task := self._task_for_caller()):
                return task[0], task[1]()
            with suppress(queue.Empty):
                ended = self._ended.get(timeout=REPORT_EVERY_S)
                if isinstance(ended, Exception):
                    raise ended
                return ended

    def _task_for_caller(self) -> tuple[int, Call, int] | None:
        try:
            task = self._waiting.get_nowait()
        except queue.Empty:
            return None
        if task and task[2] > 1:  # It has killed a worker, and might kill the caller.
            self._waiting.put(task)
            return None
        return task

    def _keep_one_busy(self) -> None:
        try:
            while not self._closed:
                with suppress(BrokenPipeError), tempfile.TemporaryFile() as log, self._start(log) as process:
                    self._feed(process, log)
        except Exception as error:
            self._ended.put(error)

    def _start(self, log: Any) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker_process.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=os.environ | _ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        with self._lock:
            self._processes.append(process)
            if self._closed:
                process.kill()
        return process

    def _feed(self, process: subprocess.Popen[bytes], log: Any) -> None:
        """Until the process dies or the work is closed."""
        assert process.stdin and process.stdout
        try:
            code = pickle.load(process.stdout)
        except _PIPE_ERRORS:
            log.seek(0)
            raise RuntimeError(f"A worker did not start:\n{log.read().decode(errors='replace')}") from None
        if code != code_fingerprint():
            raise InputError("Ductlab's files have changed since this program started. Restart it.")
        while task := self._waiting.get():
            index, call, tries = task
            try:
                # Pickled twice, so that the worker reads its pipe without importing anything.
                pickle.dump(cloudpickle.dumps(call), process.stdin)
                process.stdin.flush()
                self._ended.put((index, pickle.load(process.stdout)))
            except _PIPE_ERRORS:
                if tries < _MAX_TRIES:
                    self._waiting.put((index, call, tries + 1))
                else:
                    self._ended.put((index, None))
                return

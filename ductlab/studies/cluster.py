"""Calls spread over a Dask cluster: an existing one, or one started on this machine for the purpose."""

import os
import queue
import subprocess
import sys
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from ductlab.studies.cluster_check import check_scheduler, check_workers
from seapath import InputError, progress
from seapath.parsing import quoted

_REPORT_EVERY_S = 0.2
_CONNECT_TIMEOUT_S = 5
#: Calls in flight for each worker thread: enough to keep it busy, and few enough to bound memory.
_CALLS_PER_THREAD = 3
_WORKER_ENVIRONMENT = {
    # There is a worker for each core already.
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    # Dask's default hands every freed array back to the system, which slows the solvers.
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}


def core_count() -> int:
    """The cores that this process may use, within any container's quota."""
    from dask.system import CPU_COUNT

    return CPU_COUNT


def spread(calls: Sequence[Callable[[], Any]], scheduler: str | None) -> Generator[tuple[int, Any]]:
    """The index and result of each call as it ends; None for a call that kept killing its worker.

    It keeps reporting 0 while it waits, so that it can be cancelled. Closing it stops the work.
    """
    place = nullcontext(scheduler) if scheduler else _local_cluster(min(core_count(), len(calls)))
    with place as address, _connected(address) as client:
        yield from _results(client, calls)


@contextmanager
def _local_cluster(workers: int) -> Iterator[str]:
    """The address of a cluster on loopback, whose processes end with this block."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("cluster_host.py")), str(workers)]
    environment = os.environ | _WORKER_ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, env=environment
        ) as host,
        ThreadPoolExecutor(1) as reader,
    ):
        try:
            assert host.stdout is not None
            announcement = reader.submit(host.stdout.readline)
            while not wait([announcement], _REPORT_EVERY_S).done:
                progress.report(0)
            if not announcement.result():
                log.seek(0)
                raise RuntimeError(f"Dask did not start:\n{log.read().decode(errors='replace')}")
            yield announcement.result().decode().strip()
        finally:
            host.kill()


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A client whose work is cancelled when this block ends."""
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        check_scheduler(client)
        yield client


def _results(client: Any, calls: Sequence[Callable[[], Any]]) -> Iterator[tuple[int, Any]]:
    from distributed import KilledWorker

    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, int] = {}
    checked: set[str] = set()
    submitted = 0
    while running or submitted < len(calls):
        progress.report(0)
        try:
            # Asked each time, since workers may join or leave.
            threads = client.nthreads()
            if joined := list(threads.keys() - checked):
                check_workers(client, joined)
                checked.update(joined)
            room = _CALLS_PER_THREAD * sum(threads.values()) - len(running)
            for call in calls[submitted : submitted + max(room, 0)]:
                future = client.submit(_call_on_worker, call, pure=False)
                future.add_done_callback(ended.put)
                running[future], submitted = submitted, submitted + 1
            future = ended.get(timeout=_REPORT_EVERY_S)
            result = future.result()
        except queue.Empty:
            continue
        except KilledWorker:
            result = None
        except (CancelledError, OSError):
            raise InputError("The connection to the Dask scheduler was lost. Run the study again.") from None
        yield running.pop(future), result


def _call_on_worker(call: Callable[[], Any]) -> Any:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_cancelled(fraction: float) -> None:
        # Dask cannot interrupt a running task; it only marks it.
        if task.state == "cancelled":
            raise progress.Cancelled

    with progress.listening(stop_if_cancelled):
        return call()

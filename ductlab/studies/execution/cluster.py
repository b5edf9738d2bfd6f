"""Calls spread over an existing Dask cluster."""

import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from ductlab.studies.execution.cluster_check import check_scheduler, check_workers
from ductlab.studies.execution.workers import REPORT_EVERY_S
from seapath import InputError, progress
from seapath.schema.messages import quoted

_CONNECT_TIMEOUT_S = 5
#: Calls in flight for each worker thread: enough to keep it busy, and few enough to bound memory.
_CALLS_PER_THREAD = 3


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client whose work is cancelled when this block ends."""
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        check_scheduler(client)
        yield client


def spread(client: Any, calls: Sequence[Callable[[], Any]]) -> Iterator[tuple[int, Any]]:
    """As `Workers.spread`."""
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
            future = ended.get(timeout=REPORT_EVERY_S)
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

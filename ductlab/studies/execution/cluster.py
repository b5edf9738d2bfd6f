"""Calls spread over an existing Dask cluster."""

import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from ductlab.studies.execution.workers import REPORT_EVERY_S
from seapath import InputError, __version__, progress
from seapath.installation import code_fingerprint
from seapath.schema.messages import quoted

_CONNECT_TIMEOUT_S = 5
#: Calls in flight for each worker thread: enough to keep it busy, and few enough to bound memory.
_CALLS_PER_THREAD = 3
#: Filled on each worker, since Dask cannot interrupt a running task.
_cancelled_clients: set[str] = set()


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client whose work is cancelled when this block ends."""
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        _check_code("scheduler", client.run_on_scheduler(_code_probe()))
        try:
            yield client
        except (progress.Cancelled, KeyboardInterrupt):
            with suppress(OSError):
                client.run(_cancel_on_worker, client.id, on_error="ignore")
            raise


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
                for address, found in client.run(_code_probe(), workers=joined, on_error="ignore").items():
                    _check_code(f"worker at {address}", found)
                checked.update(joined)
            room = _CALLS_PER_THREAD * sum(threads.values()) - len(running)
            for call in calls[submitted : submitted + max(room, 0)]:
                future = client.submit(_call_on_worker, call, client.id, pure=False)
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


def _code_probe() -> Callable[[], str]:
    # Defined in here so that it is sent by value, and runs where Ductlab is missing.
    def installed() -> str:
        try:
            import ductlab.studies.execution.outcome
            from seapath.installation import code_fingerprint

            return f"has Ductlab {ductlab.__version__} (code {code_fingerprint()})"
        except ImportError as error:
            return f"lacks the Python package {(error.name or str(error)).partition('.')[0]}"

    return installed


def _check_code(who: str, found: str) -> None:
    """A worker that cannot unpickle a task dies, and the study would hang."""
    ours = f"Ductlab {__version__} (code {code_fingerprint()})"
    if found != f"has {ours}":
        raise InputError(f"The cluster's {who} {found}. Install {ours} there, as it is here, and restart it.")


def _cancel_on_worker(client_id: str) -> None:
    _cancelled_clients.add(client_id)


def _call_on_worker(call: Callable[[], Any], client_id: str) -> Any:
    def stop_if_cancelled(fraction: float) -> None:
        if client_id in _cancelled_clients:
            raise progress.Cancelled

    with progress.listening(stop_if_cancelled):
        return call()

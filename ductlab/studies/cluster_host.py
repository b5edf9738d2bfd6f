"""A script that holds a Dask scheduler and its workers on loopback, until its standard input closes.

Being a program of its own, it needs no `__main__` guard in the user's script, and it keeps Dask's logging and
signal handling out of a server. The workers die with it, and it dies with whoever holds the pipe.
"""

import asyncio
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Any

from distributed import Nanny, Scheduler, Worker

LOOPBACK = "127.0.0.1"
#: Low enough in priority that a server's sliders stay live beside a study.
NICENESS = 5
#: Imported by every process at once, since the first task would stall each of them in turn for it.
PRELOAD = "ductlab.studies.sweep"


class _NoWebPages:
    """Dask opens an HTTP port even with its dashboard off, and has no setting against it."""

    def start_http_server(self, *arguments: Any, **options: Any) -> None:
        pass


class _Scheduler(_NoWebPages, Scheduler):
    pass


class _Worker(_NoWebPages, Worker):
    pass


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


async def _serve(workers: int) -> None:
    # Workers inherit standard output, and must not hold open the pipe on which the parent awaits the address.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as parent:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        scheduler = await _Scheduler(host=LOOPBACK, port=0, dashboard=False)
        # A nanny starts its worker again if it dies. Workers hold no data, so they need no memory limit.
        options = {"host": LOOPBACK, "nthreads": 1, "memory_limit": 0, "worker_class": _Worker}
        nannies = [Nanny(scheduler.address, preload=[PRELOAD], **options) for _ in range(workers)]
        await asyncio.gather(*nannies, asyncio.to_thread(import_module, PRELOAD))
        print(scheduler.address, file=parent)
    await scheduler.finished()


if __name__ == "__main__":
    # Ctrl-C reaches the whole process group, and the parent needs its scheduler to close in good order.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    asyncio.run(_serve(int(sys.argv[1])))

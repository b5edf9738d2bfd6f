"""The start of a process that is Ductlab's own: a command, or a study's worker."""

import gc
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module

import psutil

#: Low enough in priority that a server's sliders stay live beside a study.
_NICENESS = 5


def preload(module: str) -> None:
    """Import with the garbage collector off: searching new modules would take a third of the time."""
    gc.disable()
    import_module(module)
    gc.freeze()
    gc.enable()


def prepare_worker(caller_pid: int) -> None:
    # Ctrl-C reaches the whole process group, and the caller ends its workers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_after, args=[caller_pid], daemon=True).start()
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)
    preload("pe_compare.methods")


def _exit_after(pid: int) -> None:
    """A caller that is killed cannot end its workers."""
    with suppress(psutil.NoSuchProcess):
        caller = psutil.Process(pid)
        while caller.is_running() and caller.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    psutil.Process().kill()

"""A script that makes the pickled calls on its standard input, and writes back what they return.

Being a program of its own, it needs no `__main__` guard in the user's script, and it shares no locks with a
server's threads, as a fork would. It ends when its input closes, even in the middle of a call.
"""

import os
import pickle
import queue
import signal
import sys
import threading

from ductlab import startup
from seapath.installation import code_fingerprint

#: Low enough in priority that a server's sliders stay live beside a study.
NICENESS = 5
#: Imported before the worker asks for a call, which the caller might otherwise have finished sooner.
PRELOAD = "ductlab.studies.sweep_jobs"


def _receive(calls: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    # Whatever a library prints must stay out of the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=[calls], daemon=True).start()
    startup.preload(PRELOAD)
    answer = code_fingerprint()  # The first says that the worker is ready, and with which code.
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        answer = pickle.loads(calls.get())()


if __name__ == "__main__":
    # Ctrl-C reaches the whole process group, and the caller ends its workers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    _serve()

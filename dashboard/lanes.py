"""Queues that keep heavy work from crowding out everybody's sliders."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

from seapath import progress

#: Work estimated below this starts at once.
QUICK_SECONDS = 1.0
#: Work estimated above this runs one job at a time, so that it cannot hold up the jobs of a few seconds.
LONG_SECONDS = 10.0
_POLL_SECONDS = 0.1

#: Set while the current job waits its turn, for whoever shows its status.
waiting: ContextVar[threading.Event | None] = ContextVar("waiting", default=None)


class Lane:
    """First come, first served, `width` jobs at a time. A job can be cancelled while it waits."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._line: deque[object] = deque()
        self._moved = threading.Condition()

    @contextmanager
    def turn(self) -> Iterator[None]:
        ticket, flag = object(), waiting.get() or threading.Event()
        try:
            with self._moved:
                self._line.append(ticket)
                while self._line.index(ticket) >= self._width:
                    flag.set()
                    progress.report(0.0)
                    self._moved.wait(_POLL_SECONDS)
            flag.clear()
            yield
        finally:
            with self._moved:
                self._line.remove(ticket)
                self._moved.notify_all()


_MEDIUM, _LONG = Lane(2), Lane(1)


def turn_for(seconds: float) -> AbstractContextManager[None]:
    """Wait, if need be, until work of this length may run."""
    if seconds < QUICK_SECONDS:
        return nullcontext()
    return (_MEDIUM if seconds < LONG_SECONDS else _LONG).turn()

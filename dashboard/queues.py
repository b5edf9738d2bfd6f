"""Queues that keep heavy work from crowding out everybody's sliders."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar, copy_context
from typing import TypeVar

from seapath import progress

T = TypeVar("T")
#: Work estimated below this takes turns. Side by side it would mostly fight for Python's lock.
BRIEF_SECONDS = 0.1
#: Other work estimated below this starts at once.
QUICK_SECONDS = 1.0
#: Work estimated above this runs one job at a time, so that it cannot hold up the jobs of a few seconds.
LONG_SECONDS = 10.0
_POLL_SECONDS = 0.1

#: Set while the current job waits its turn, for whoever shows its status.
waiting: ContextVar[threading.Event | None] = ContextVar("waiting", default=None)


class JobQueue:
    """First come, first served, `width` jobs at a time. A job can be cancelled while it waits.

    One that has waited `patience_s` runs regardless.
    """

    def __init__(self, width: int, patience_s: float = math.inf) -> None:
        self._width, self._patience_s = width, patience_s
        self._line: deque[object] = deque()
        self._moved = threading.Condition()

    @property
    def full(self) -> bool:
        return len(self._line) >= self._width

    @contextmanager
    def turn(self) -> Iterator[None]:
        ticket, flag = object(), waiting.get() or threading.Event()
        try:
            with self._moved:
                self._line.append(ticket)
                deadline = time.monotonic() + self._patience_s
                while self._line.index(ticket) >= self._width and time.monotonic() < deadline:
                    flag.set()
                    progress.report(0.0)
                    self._moved.wait(_POLL_SECONDS)
            flag.clear()
            yield
        finally:
            with self._moved:
                self._line.remove(ticket)
                self._moved.notify_all()


#: A job that was wrongly thought brief must not hold up everybody's sliders for long.
_BRIEF = JobQueue(1, patience_s=0.5)
_MEDIUM, _LONG = JobQueue(2), JobQueue(1)


def turn_for(seconds: float) -> AbstractContextManager[None]:
    """Wait, if need be, until work of this length may run."""
    if seconds < BRIEF_SECONDS:
        return _BRIEF.turn()
    if seconds < QUICK_SECONDS:
        return nullcontext()
    return _heavy_queue(seconds).turn()


def _heavy_queue(seconds: float) -> JobQueue:
    return _MEDIUM if seconds < LONG_SECONDS else _LONG


class _Overran(progress.Cancelled):
    pass


def solved_in_turn(seconds: float, solve: Callable[[], T]) -> T:
    """Work that would have to queue is first tried for a moment, so that a refusal never waits.

    It then starts afresh, rather than hold its memory in the queue.
    """
    if seconds >= QUICK_SECONDS and _heavy_queue(seconds).full:
        deadline, outside = time.monotonic() + QUICK_SECONDS, copy_context()

        def stop_in_time(_: float) -> None:
            outside.run(progress.report, 0.0)
            if time.monotonic() > deadline:
                raise _Overran

        with suppress(_Overran), progress.listening(stop_in_time):
            return solve()
    with turn_for(seconds):
        return solve()

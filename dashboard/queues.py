"""Share the server between its visitors' jobs, by the time that each has taken and not by an estimate.

New jobs take turns. One that lasts gives way to them whenever it reports progress.
One that has worked for seconds needs a place in a queue, which bounds the memory in use.
"""

import heapq
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from seapath import progress

T = TypeVar("T")
#: A new job has the server to itself for this long. Side by side, jobs mostly fight for Python's lock.
TURN_SECONDS = 0.15
#: How long a job counts as new.
NEW_SECONDS = 0.5
#: Past these seconds of work, two jobs run at a time, and then one.
MEDIUM_SECONDS, LONG_SECONDS = 1.0, 10.0
#: A job gives way for at most this many times as long as it works, so that it ends on a busy server too.
_GIVES_WAY = 4
#: After a new job, the server draws and sends its result.
_DRAWING_SECONDS = 0.05
_POLL_SECONDS = 0.02
#: Less progress than this says too little about the whole.
_MIN_FRACTION_TO_ESTIMATE = 0.05

_changed = threading.Condition()
_new: list["Ticket"] = []
_medium: list["Ticket"] = []
_long: list["Ticket"] = []
_ticket: ContextVar["Ticket"] = ContextVar("ticket")


class _QueueFull(progress.Cancelled):
    pass


class Ticket:
    """One job's share of the server. `waiting` says what it waits for, if that is worth saying."""

    _last_new_ended = -math.inf

    def __init__(self, is_cancelled: Callable[[], bool]) -> None:
        self.fraction, self.waiting = 0.0, ""
        self._is_cancelled = is_cancelled
        self._line: list[Ticket] = []
        self._started = math.inf
        self._expected_s = 0.0
        self._cpu_at_start = self._cpu_at_report = 0.0
        self._is_study = False

    def run(self, work: Callable[[], T]) -> T:
        """Work that finds its queue full starts again in its turn, rather than wait with its memory held."""
        _ticket.set(self)
        try:
            self._join(_new)
            while True:
                self._cpu_at_start = self._cpu_at_report = time.thread_time()
                with suppress(_QueueFull), progress.listening(self._listen):
                    return work()
                self._wait()
        finally:
            self.leave()

    def leave(self) -> None:
        with _changed:
            if self._line is _new:
                Ticket._last_new_ended = time.monotonic()
            with suppress(ValueError):
                self._line.remove(self)
            self._line = []
            _changed.notify_all()

    def enter_as_study(self, seconds: float) -> None:
        self._is_study, self._expected_s = True, seconds
        self._join(_medium if seconds < LONG_SECONDS else _long)

    def _join(self, line: list["Ticket"], *, or_stop: bool = False) -> None:
        with _changed:
            self.leave()
            self._line = line
            line.append(self)
            if not self._may_run():
                self._started = math.inf
                if or_stop:
                    raise _QueueFull
            elif or_stop:
                return
        self._wait()

    def _ahead(self) -> list["Ticket"]:
        return self._line[: self._line.index(self)]

    def age_s(self) -> float:
        return time.monotonic() - self._started

    def _may_run(self) -> bool:
        if self._line is _new:
            return all(each.age_s() > TURN_SECONDS for each in self._ahead())
        return len(self._ahead()) < self._width()

    def _width(self) -> int:
        return 2 if self._line is _medium else 1

    def _wait(self) -> None:
        self.fraction = 0.0
        with _changed:
            while not self._may_run():
                self._stop_if_cancelled()
                self.waiting = "" if self._line is _new else self._place_and_wait()
                _changed.wait(_POLL_SECONDS)
            self._started, self.waiting = time.monotonic(), ""

    def remaining_s(self) -> float:
        if self.fraction >= _MIN_FRACTION_TO_ESTIMATE:
            return self.age_s() * (1 / self.fraction - 1)
        return max(self._expected_s - max(self.age_s(), 0), MEDIUM_SECONDS)

    def _place_and_wait(self) -> str:
        ahead, free_in_s = self._ahead(), [0.0] * self._width()
        for each in ahead:
            heapq.heapreplace(free_in_s, free_in_s[0] + each.remaining_s())
        seconds = 5 * max(1, math.ceil(free_in_s[0] / 5))
        wait = f"{seconds} s" if seconds < 100 else f"{seconds / 60:.0f} minutes"
        return f"Waiting for other jobs: number {len(ahead) - self._width() + 1} in the queue, about {wait}"

    def _stop_if_cancelled(self) -> None:
        if self._is_cancelled():
            raise progress.Cancelled

    def _listen(self, fraction: float) -> None:
        self._stop_if_cancelled()
        self.fraction, cpu_s = fraction, time.thread_time()
        if self._line is _new and self.age_s() < NEW_SECONDS:
            self._cpu_at_report = cpu_s
            return
        worked_s = cpu_s - self._cpu_at_start
        line = _long if worked_s > LONG_SECONDS else _medium if worked_s > MEDIUM_SECONDS else None
        if line is not None and line is not self._line and self._line is not _long and not self._is_study:
            self._expected_s = worked_s / fraction if fraction >= _MIN_FRACTION_TO_ESTIMATE else 2 * worked_s
            self._join(line, or_stop=True)
        self._give_way(time.monotonic() + _GIVES_WAY * (cpu_s - self._cpu_at_report))
        self._cpu_at_report = time.thread_time()

    def _give_way(self, until: float) -> None:
        with _changed:
            while (now := time.monotonic()) < until and (
                now < Ticket._last_new_ended + _DRAWING_SECONDS
                or any(each.age_s() < NEW_SECONDS for each in _new)
            ):
                self._stop_if_cancelled()
                _changed.wait(min(_POLL_SECONDS, until - now))


@contextmanager
def turn_for(seconds: float) -> Iterator[None]:
    """Within a job, wait until a study of this length may run. Its work is in other processes, and unseen."""
    _ticket.get().enter_as_study(seconds)
    yield


def step_aside() -> None:
    """Within a job that only waits for something else, let the next one start."""
    _ticket.get().leave()

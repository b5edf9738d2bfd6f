"""Run a visitor's work off the event loop, one job at a time."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import Context
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from dashboard import queues
from dashboard.history import Action, as_part_of, current_action, end_action
from dashboard.window.busy import Busy
from seapath import InputError

#: How often a running job is looked at. One that ends sooner is never cancelled and never shown as busy,
#: so plots follow a slider while it is dragged.
_TICK_SECONDS = 0.25
#: Most of these threads only ever wait in a queue.
_POOL = ThreadPoolExecutor(max_workers=64, thread_name_prefix="ductlab")
#: With no server, each job's last step waits here for `finish_jobs`.
_unserved: deque[Callable[[], None]] = deque()
_log = logging.getLogger(__name__)


@dataclass
class Job:
    """`work` runs on a thread and must not touch the page; `show` then gets its result on the page.

    On a busy server `work` may be stopped and called again.
    """

    label: str
    work: Callable[[], Any]
    show: Callable[[Any], None]
    cancelled: bool = False
    #: What the result counts as part of, for Undo.
    action: Action = field(default_factory=current_action)

    def __post_init__(self) -> None:
        self.ticket = queues.Ticket(lambda: self.cancelled)


def finish_jobs() -> None:
    """With no server, as in a test: wait for every job and show its result, until none is left.

    It also ends the visitor's action, so that the next change is a new step for Undo.
    """
    end_action(current_action())
    while _unserved:
        _unserved.popleft()()


class Runner:
    """The newest request wins, unless `keeps_all`: a download is no reason to drop the pin before it.

    Its state changes only under the page's lock, which Bokeh may hold on any thread.
    """

    def __init__(self, on_error: Callable[[Exception], None], *, keeps_all: bool = False) -> None:
        self.busy = Busy()
        self._on_error, self._keeps_all = on_error, keeps_all
        self._document = pn.state.curdoc
        self._queue: deque[Job] = deque()
        self._request = 0
        self._running: Job | None = None

    def submit(self, *jobs: Job) -> None:
        """Run these in order."""
        if not self._keeps_all:
            self._request += 1
            self._queue.clear()
        self._queue.extend(jobs)
        self._start_next()

    def cancel(self) -> None:
        self._queue.clear()
        if self._running:
            self._running.cancelled = True

    def _start_next(self) -> None:
        if self._queue and not self._running:
            job = self._running = self._queue.popleft()
            started = job, _POOL.submit(Context().run, job.ticket.run, job.work), self._request
            if self._document and self._document.session_context:
                with set_curdoc(self._document):
                    pn.state.execute(partial(self._watch, *started))
            else:
                _unserved.append(partial(self._finish, *started))

    async def _watch(self, job: Job, future: Future[Any], request: int) -> None:
        ended = asyncio.gather(asyncio.wrap_future(future), return_exceptions=True)
        while not (await asyncio.wait([ended], timeout=_TICK_SECONDS))[0]:
            job.cancelled |= request != self._request or self._visitor_left()
            self._on_page(self.busy.show, job.ticket.waiting or job.label, job.ticket.fraction)
        self._on_page(self._finish, job, future, request)

    def _finish(self, job: Job, future: Future[Any], request: int) -> None:
        job.action.undoable &= not job.action.only_navigated
        with as_part_of(job.action):
            self._deliver(job, future, request)

    def _deliver(self, job: Job, future: Future[Any], request: int) -> None:
        error, self._running = future.exception(), None
        self.busy.hide()
        failed = error is not None and not job.cancelled and request == self._request
        if failed and not self._keeps_all:
            self._queue.clear()
        self._start_next()
        if failed:
            if not isinstance(error, InputError):
                _log.error("%s failed", job.label, exc_info=error)
                error = RuntimeError(f"{job.label} failed inside Ductlab. The server's log has the details.")
            self._on_error(error)
        elif error is None and not job.cancelled:
            job.show(future.result())

    def _connected(self) -> bool:
        context = self._document.session_context
        return context is not None and not context.destroyed and context.session.connection_count > 0

    def _visitor_left(self) -> bool:
        return self._document.session_context is None or (pn.state.loaded and not self._connected())

    def _on_page(self, action: Callable[..., None], *arguments: Any) -> None:
        """Change the page under its lock, and send the changes as one message."""

        async def act() -> None:  # a coroutine runs on the event loop, where Panel sends at once
            with set_curdoc(self._document):
                if pn.state.loaded:
                    with pn.io.hold(self._document):
                        action(*arguments)
                elif self._connected():
                    # Panel drops held changes while the browser is still building the page.
                    pn.state.onload(lambda: self._on_page(action, *arguments))
                else:
                    action(*arguments)

        if self._document.session_context is not None:
            self._document.add_next_tick_callback(act)

"""Run a visitor's work off the event loop, one job at a time."""

import asyncio
import logging
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from dataclasses import dataclass, field
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from dashboard import queues
from dashboard.connection import ensure_sent
from dashboard.widgets.readouts import Busy
from ductlab import solving
from seapath import InputError, progress

#: How often a running job is looked at. One that ends sooner is never cancelled and never shown as busy,
#: so plots follow a slider while it is dragged.
_TICK_SECONDS = 0.25
#: Most of these threads only ever wait in a queue.
_POOL = ThreadPoolExecutor(max_workers=64, thread_name_prefix="ductlab")
_log = logging.getLogger(__name__)


@dataclass
class Job:
    """`work` runs on a thread and must not touch the page; `show` then gets its result on the page."""

    label: str
    work: Callable[[], Any]
    show: Callable[[Any], None]
    fraction: float = 0.0
    cancelled: bool = False
    waiting: threading.Event = field(default_factory=threading.Event)

    def run(self) -> Any:
        queues.waiting.set(self.waiting)
        solving.queueing.set(queues.solved_in_turn)
        with progress.listening(self._listen):
            return self.work()

    def _listen(self, fraction: float) -> None:
        if self.cancelled:
            raise progress.Cancelled
        self.fraction = fraction


class Runner:
    """The newest request wins, unless `keeps_all`: a download is no reason to drop the pin before it."""

    def __init__(self, on_error: Callable[[Exception], None], *, keeps_all: bool = False) -> None:
        self.busy = Busy()
        self._on_error, self._keeps_all = on_error, keeps_all
        self._document = pn.state.curdoc
        self._queue: deque[Job] = deque()
        self._request = 0
        self._running: Job | None = None
        self._task: asyncio.Task[None] | None = None

    def submit(self, *jobs: Job) -> None:
        """Run these in order."""
        if not self._keeps_all:
            self._request += 1
            self._queue.clear()
        self._queue.extend(jobs)
        if self._task is None or self._task.done():
            self._task = asyncio.ensure_future(self._drain())

    def cancel(self) -> None:
        self._queue.clear()
        if self._running:
            self._running.cancelled = True

    async def _drain(self) -> None:
        while self._queue:
            job = self._running = self._queue.popleft()
            request = self._request
            future = asyncio.get_running_loop().run_in_executor(_POOL, Context().run, job.run)
            while not (await asyncio.wait([future], timeout=_TICK_SECONDS))[0]:
                if self._visitor_left():
                    self.cancel()
                job.cancelled |= request != self._request
                label = "Waiting for another visitor's job" if job.waiting.is_set() else job.label
                self._on_page(self.busy.show, label, job.fraction)
            self._running = None
            # Read here, since a page that has gone never would, and asyncio logs an unread error.
            error = future.exception()
            self._on_page(self._finish, job, None if error else future.result(), error, request)

    def _finish(self, job: Job, result: Any, error: Exception | None, request: int) -> None:
        self.busy.hide()
        if job.cancelled:
            return
        if error is None:
            job.show(result)
        elif request == self._request:
            if not self._keeps_all:
                self._queue.clear()
            if not isinstance(error, InputError):
                _log.error("%s failed", job.label, exc_info=error)
                error = RuntimeError(f"{job.label} failed inside Ductlab. The server's log has the details.")
            self._on_error(error)

    def _connected(self) -> bool:
        context = self._document.session_context
        return context is not None and not context.destroyed and context.session.connection_count > 0

    def _visitor_left(self) -> bool:
        with set_curdoc(self._document):
            return pn.state.loaded and not self._connected()

    def _on_page(self, action: Callable[..., None], *arguments: Any) -> None:
        """Change the page under its lock, and send the changes as one message."""

        def act() -> None:
            with set_curdoc(self._document):
                if pn.state.loaded:
                    with pn.io.hold(self._document):
                        action(*arguments)
                    ensure_sent(self._document)
                elif self._connected():
                    # Panel drops held changes while the browser is still building the page.
                    pn.state.onload(lambda: self._on_page(action, *arguments))
                else:
                    action(*arguments)

        if self._document.session_context is not None:
            self._document.add_next_tick_callback(act)

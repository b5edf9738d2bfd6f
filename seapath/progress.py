"""Progress and cancellation of long work, without an argument threaded through every solver."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float], None]
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


class Cancelled(Exception):
    """Raised by a listener to stop the work that reports to it."""


def report(fraction: float) -> None:
    """Say how much of the work is done. Call it every 0.1 s or so: it is where work is cancelled."""
    listener = _listener.get()
    if listener is not None:
        listener(fraction)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the reports made inside this block, on this thread, to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(index: int, count: int) -> Iterator[None]:
    """Count the work inside this block as part `index` of `count` equal parts."""
    outer = _listener.get()
    report(index / count)
    with listening(outer and (lambda fraction: outer((index + fraction) / count))):
        yield

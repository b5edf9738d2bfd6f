"""The visitor's websocket."""

import asyncio
from contextlib import suppress

import panel as pn
from bokeh.document import Document
from panel.io import document as dispatch

_RECHECK_SECONDS = 0.05


def send_without_delay() -> None:
    """Turn off Nagle's algorithm, which holds the last of a reply's frames back for 40 ms.

    Bokeh has no public way to its sockets, and the page works without this.
    """
    with suppress(AttributeError):
        for connection in pn.state.curdoc.session_context.session._subscribed_connections:
            connection._socket.set_nodelay(True)


def ensure_sent(document: Document) -> None:
    """See that the changes which Panel has queued do leave, or the page would go on showing an old result.

    When one write ends just as another is queued, Panel 1.9 stops its sender, and the second waits for the
    next change. It has no public way to its queue.
    """
    with suppress(AttributeError):
        if document in dispatch._WRITE_MSGS:
            if document not in dispatch._WRITE_BLOCK:
                dispatch.schedule_write_events(document, [], [])
            asyncio.get_running_loop().call_later(_RECHECK_SECONDS, ensure_sent, document)

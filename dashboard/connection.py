"""The visitor's websocket."""

from contextlib import suppress

import panel as pn


def send_without_delay() -> None:
    """Turn off Nagle's algorithm, which holds the last of a reply's frames back for 40 ms.

    Bokeh has no public way to its sockets, and the page works without this.
    """
    with suppress(AttributeError):
        for connection in pn.state.curdoc.session_context.session._subscribed_connections:
            connection._socket.set_nodelay(True)

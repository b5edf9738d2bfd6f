"""The visitor's address bar, keyboard, downloads folder and connection."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

_LONGEST_STEM = 60
_STYLE = """
dialog { max-width: min(420px, 75vw); margin-top: 70px; padding: 16px 20px; font-size: 14px; outline: none;
         border: 2px solid #b3261e; border-radius: 8px; }
dialog::backdrop { background: #e6e6e6b0; backdrop-filter: grayscale(1); }
h2 { margin: 0 0 8px; font-size: 17px; color: #b3261e; }
"""


def file_name(title: str, suffix: str) -> str:
    """A name that is safe on any file system, from a user's title."""
    stem = re.sub(r"[\W_]+", "-", title)[:_LONGEST_STEM].strip("-").lower()
    return f"ductlab-{stem}{suffix}" if stem else f"ductlab{suffix}"


class Browser(JSComponent):
    """Writes the address itself, where Panel's Location would add to the history for every slider move."""

    address = param.Dict(
        doc="The query and fragment as `text`. A new `entry` makes a new one in the history."
    )
    fragment = param.String(doc="The fragment that the page was opened with, which no request carries.")
    view = param.String(doc="The open view. A new one starts at the top of the page, where this stands.")
    narrow = param.Boolean(False, doc="Whether the window is a phone's.")

    _stylesheets = (_STYLE,)
    _esm = "browser.js"

    def __init__(self) -> None:
        super().__init__(margin=0)
        self._listeners: dict[str, Callable[[str], None]] = {}

    def on(self, kind: str, listener: Callable[[str], None]) -> None:
        """`opened` gives an address that the visitor has gone to in this page; `shortcut`, undo or redo."""
        self._listeners[kind] = listener

    def _handle_msg(self, message: dict[str, Any]) -> None:
        for kind in message.keys() & self._listeners.keys():
            pn.state.onload(partial(self._listeners[kind], str(message[kind])))

    def send_heartbeat(self) -> None:
        """It also flushes Panel's queue, in which Panel 1.9 can leave a change until the next one."""
        self._send_msg({})

    def save(self, name: str, content: bytes) -> None:
        self._send_msg({"name": name, "content": content})

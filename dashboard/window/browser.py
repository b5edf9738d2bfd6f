"""The visitor's address bar, downloads folder and tab."""

import base64
import re

import param
from panel.custom import JSComponent

_LONGEST_STEM = 60


def file_name(title: str, suffix: str) -> str:
    """A name that is safe on any file system, from a user's title."""
    stem = re.sub(r"[\W_]+", "-", title)[:_LONGEST_STEM].strip("-").lower()
    return f"ductlab-{stem}{suffix}" if stem else f"ductlab{suffix}"


class Browser(JSComponent):
    """Replaces the address, where Panel's Location would add a step to the history for every slider move."""

    address = param.String(None, allow_None=True, doc="The query and the fragment to show.")
    fragment = param.String(doc="The fragment that the page was opened with, which no request carries.")
    keep = param.String(None, allow_None=True, doc="Text for the tab to keep through a reload.")
    was_kept = param.String(doc="What the tab kept from before this page was loaded.")
    view = param.String(doc="The open view. A new one starts at the top of the page, where this stands.")
    narrow = param.Boolean(False, doc="Whether the window is a phone's.")

    _esm = "browser.js"

    def flush(self) -> None:
        """Send an empty message. Panel 1.9 can leave a change in its queue until the next one is sent."""
        self._send_msg({})

    def save(self, name: str, content: bytes) -> None:
        self._send_msg({"name": name, "content": base64.b64encode(content).decode()})

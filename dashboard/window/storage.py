"""What a browser's tab keeps for the page: a small index, and the parts that it lists."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from seapath.readers.text import MEGABYTE

#: A part travels to the browser when it changes, and back after each reload.
MAX_PART_BYTES = 64 * MEGABYTE
_MAX_PARTS = 16


class Storage(JSComponent):
    """Calls `restore` once, with the index and the parts that the tab had kept."""

    index = param.String(doc="A JSON object, whose `parts` has each part's version by its name.")

    _esm = "storage.js"

    def __init__(self, restore: Callable[[Mapping[str, Any], Mapping[str, bytes]], None]) -> None:
        super().__init__(margin=0)
        self._restore = restore
        self._received: defaultdict[str, bytearray] | None = defaultdict(bytearray)

    def put(self, name: str, version: str, content: bytes) -> None:
        self._send_msg({"name": name, "version": version, "content": content})

    def _handle_msg(self, message: dict[str, Any]) -> None:
        """The parts come in pieces, since Bokeh drops a connection whose message passes 20 MB."""
        if (received := self._received) is None:
            return
        if "index" in message:
            self._received = None
            parts = {name: bytes(content) for name, content in received.items()}
            pn.state.onload(partial(self._restore, json.loads(message["index"]), parts))
        elif len(received) < _MAX_PARTS and len(received[message["name"]]) <= MAX_PART_BYTES:
            received[message["name"]] += message["piece"]

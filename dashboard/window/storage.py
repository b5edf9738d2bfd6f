"""What a browser's tab keeps for the page: a small index, and the parts that it lists."""

import json
from collections import defaultdict, deque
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
    """Calls `restore` once, with the index and the parts that the tab had kept.

    Parts travel in pieces, each sent once the last has arrived, so that sliders stay live on a slow network.
    """

    piece_bytes = param.Integer(MEGABYTE, constant=True)
    index = param.String(doc="A JSON object, whose `parts` has each part's version by its name.")

    _esm = "storage.js"

    def __init__(self, restore: Callable[[Mapping[str, Any], Mapping[str, bytes]], None]) -> None:
        super().__init__(margin=0)
        self._restore = restore
        self._received: defaultdict[str, bytearray] | None = defaultdict(bytearray)
        self._unsent: deque[dict[str, Any]] = deque()

    def put(self, name: str, version: str, content: bytes) -> None:
        was_idle, size = not self._unsent, len(content)
        self._unsent.extend(
            {"name": name, "version": version, "piece": content[at : at + self.piece_bytes], "size": size}
            for at in range(0, size, self.piece_bytes)
        )
        if was_idle:
            self._send_msg(self._unsent[0])

    def _handle_msg(self, message: dict[str, Any]) -> None:
        pn.state.onload(partial(self._take, message))

    def _take(self, message: dict[str, Any]) -> None:
        if (received := self._received) is None:  # the browser has the piece that was sent last
            self._unsent.popleft()
            if self._unsent:
                self._send_msg(self._unsent[0])
        elif "index" in message:
            self._received = None
            self._restore(
                json.loads(message["index"]), {name: bytes(each) for name, each in received.items()}
            )
        else:
            if len(received) < _MAX_PARTS and len(received[message["name"]]) <= MAX_PART_BYTES:
                received[message["name"]] += message["piece"]
            self._send_msg({})
